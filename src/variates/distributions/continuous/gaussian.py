"""What the normal and the lognormal share."""

import numpy as np

from variates.distributions.continuous.family import ContinuousFamily
from variates.distributions.typevars import Name
from variates.numerics.arrays import Reals
from variates.numerics.standard_normal import log_ndtr, ndtr


class GaussianFamily(ContinuousFamily[Name]):
    """A family that a rising function `_standard` turns into the standard normal."""

    def _standard(self, x: Reals) -> Reals:
        raise NotImplementedError

    def _pdf(self, x: Reals) -> Reals:
        return np.exp(self._logpdf(x))

    def _cdf(self, x: Reals) -> Reals:
        return ndtr(self._standard(x))

    def _sf(self, x: Reals) -> Reals:
        return ndtr(-self._standard(x))

    def _logcdf(self, x: Reals) -> Reals:
        return log_ndtr(self._standard(x))

    def _logsf(self, x: Reals) -> Reals:
        return log_ndtr(-self._standard(x))
