"""What the normal and the lognormal share."""

import numpy as np

from variates.basics.array_types import Floats, Reals
from variates.distributions.core.typevars import Name, Real
from variates.distributions.families.continuous import ContinuousFamily
from variates.numerics.special.standard_normal import log_ndtr, ndtr


class GaussianFamily(ContinuousFamily[Name, Real]):
    """A family that a rising function `_standard` turns into the standard normal."""

    def _standard(self, x: Reals) -> Reals:
        raise NotImplementedError

    def _pdf(self, x: Floats) -> Floats:
        return np.exp(self._logpdf(x))

    def _cdf(self, x: Floats) -> Floats:
        return ndtr(self._standard(x))

    def _sf(self, x: Floats) -> Floats:
        return ndtr(-self._standard(x))

    def _logcdf(self, x: Floats) -> Floats:
        return log_ndtr(self._standard(x))

    def _logsf(self, x: Floats) -> Floats:
        return log_ndtr(-self._standard(x))
