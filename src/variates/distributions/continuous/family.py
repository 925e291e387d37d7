"""The base of the named continuous families."""

from collections.abc import Callable

from variates.distributions.continuous.base import ContinuousDistribution
from variates.distributions.family import Family
from variates.distributions.typevars import Name
from variates.numerics.arrays import Floats, Reals
from variates.samplers.transform import QuantileInversion, Transform


class ContinuousFamily(Family, ContinuousDistribution[Name]):
    """A subclass has its parameters as fields, its functions as hooks, and a method table."""

    def _inversion(self, formula: Callable[..., float] | None = None) -> Reals:
        """Inversion by a compiled formula, with `ppf` for what is beyond it, or by `ppf` alone."""
        if formula is None:
            return QuantileInversion(self._invert_with, self._parameters)
        return Transform(formula, self._parameters, settle=self._invert_with)

    def _invert_with(self, u: Floats, *parameters: Reals) -> Reals:
        return self._with(*parameters)._invert(u)
