"""The base of the laws that have a density."""

from typing import Any, ClassVar

import numpy as np

from variates.distributions.base import Distribution
from variates.distributions.sampling import MethodTable
from variates.distributions.typevars import Name, Numbers, of_points
from variates.numerics.arrays import Floats, Reals
from variates.numerics.normal_quantile import SMALLEST_UNIFORM
from variates.samplers.transform import QuantileInversion


class ContinuousDistribution(Distribution[Name, float, Floats]):
    """A law with a density."""

    _METHODS: ClassVar[MethodTable] = {"inversion": lambda law: QuantileInversion(law._invert)}

    @of_points
    def pdf(self, x: Numbers) -> Reals:
        """The probability density."""
        return self._evaluate("pdf", self._pdf, x)

    @of_points
    def logpdf(self, x: Numbers) -> Reals:
        """The logarithm of `pdf`, finite where that underflows."""
        return self._evaluate("logpdf", self._logpdf, x)

    def _pdf(self, x: Reals) -> Reals:
        raise NotImplementedError

    def _logpdf(self, x: Reals) -> Reals:
        return np.log(self._pdf(x))

    def _invert(self, u: Floats) -> Any:
        """`ppf` of uniforms, finite at 0 too."""
        return self.ppf(np.where((u == 0) & (self._ends[0] == -np.inf), SMALLEST_UNIFORM, u))
