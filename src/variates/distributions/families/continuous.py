"""The bases of the named continuous families."""

from collections.abc import Callable
from typing import ClassVar

import numpy as np

from variates.basics.array_types import Floats, Reals
from variates.distributions.core.typevars import Name, Real
from variates.distributions.families.base import Family
from variates.distributions.kinds.continuous import ContinuousDistribution
from variates.numerics.special.elementary import exp, expm1
from variates.numerics.special.logs import log1mexp
from variates.numerics.special.standard_normal import log_ndtr, ndtr
from variates.numerics.special.tail_functions import Formulas
from variates.samplers.core.sampler import Sampler
from variates.samplers.drivers.transform import QuantileInversion, Transform


class ContinuousFamily(Family[Name, Real, Floats, Real], ContinuousDistribution[Name, Real]):
    """A subclass has its parameters as fields, its functions as hooks, and a method table."""

    def _pdf(self, x: Floats) -> Floats:
        return np.exp(self._logpdf(x))

    def _inversion(
        self, formula: Callable[..., float] | None = None, retry: Callable[..., float] | None = None
    ) -> Sampler:
        """Inversion by a compiled formula, with `ppf` for what is beyond it, or by `ppf` alone."""
        if formula is None:
            return QuantileInversion(self._invert_with, self._parameters)
        return Transform(formula, self._parameters, retry=retry, settle=self._invert_with)

    def _invert_with(self, u: Floats, *parameters: Reals) -> Floats:
        return self._with(*parameters)._invert(u)


class CompiledFamily(ContinuousFamily[Name, Real]):
    """A family whose density and tails are compiled."""

    _FORMULAS: ClassVar[Formulas]

    def _pdf(self, x: Floats) -> Floats:
        return self._FORMULAS.density(x, *self._arguments)

    def _logpdf(self, x: Floats) -> Floats:
        return self._FORMULAS.log_density(x, *self._arguments)

    def _cdf(self, x: Floats) -> Floats:
        return self._FORMULAS.cdf(x, *self._arguments)

    def _sf(self, x: Floats) -> Floats:
        return self._FORMULAS.sf(x, *self._arguments)

    def _logcdf(self, x: Floats) -> Floats:
        return self._FORMULAS.logcdf(x, *self._arguments)

    def _logsf(self, x: Floats) -> Floats:
        return self._FORMULAS.logsf(x, *self._arguments)


class HazardFamily(ContinuousFamily[Name, Real]):
    """A family whose tails come from `_logsf`, which is minus its cumulative hazard."""

    def _cdf(self, x: Floats) -> Floats:
        return 0.0 - expm1(self._logsf(x))

    def _sf(self, x: Floats) -> Floats:
        return exp(self._logsf(x))

    def _logcdf(self, x: Floats) -> Floats:
        return log1mexp(self._logsf(x))


class GaussianFamily(ContinuousFamily[Name, Real]):
    """A family that a rising function `_standard` turns into the standard normal."""

    def _standard(self, x: Floats) -> Floats:
        raise NotImplementedError

    def _cdf(self, x: Floats) -> Floats:
        return ndtr(self._standard(x))

    def _sf(self, x: Floats) -> Floats:
        return ndtr(-self._standard(x))

    def _logcdf(self, x: Floats) -> Floats:
        return log_ndtr(self._standard(x))

    def _logsf(self, x: Floats) -> Floats:
        return log_ndtr(-self._standard(x))
