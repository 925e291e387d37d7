"""The base of the named continuous families."""

from collections.abc import Callable

from variates.basics.array_types import Floats, Reals
from variates.distributions.core.typevars import Name, Real
from variates.distributions.families.base import Family
from variates.distributions.kinds.continuous import ContinuousDistribution
from variates.samplers.drivers.transform import QuantileInversion, Transform


class ContinuousFamily(Family[Name, Real, Floats, Real], ContinuousDistribution[Name, Real]):
    """A subclass has its parameters as fields, its functions as hooks, and a method table."""

    def _inversion(self, formula: Callable[..., float] | None = None) -> Reals:
        """Inversion by a compiled formula, with `ppf` for what is beyond it, or by `ppf` alone."""
        if formula is None:
            return QuantileInversion(self._invert_with, self._parameters)
        return Transform(formula, self._parameters, settle=self._invert_with)

    def _invert_with(self, u: Floats, *parameters: Reals) -> Reals:
        return self._with(*parameters)._invert(u)
