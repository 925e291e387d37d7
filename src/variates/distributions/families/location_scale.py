"""The bases of the families whose last two parameters shift and stretch a standard member."""

import math

import numpy as np

from variates.basics.array_types import Floats, Reals
from variates.distributions.core.typevars import Name, Real
from variates.distributions.families.base import ClosedForm
from variates.distributions.families.continuous import ContinuousFamily
from variates.numerics.special.logs import log_ratio


class LocationScaleFamily(ContinuousFamily[Name, Real]):
    """The distribution of loc + scale·Z, where any earlier parameters shape Z."""

    def _support(self) -> tuple[Reals, Reals]:
        return -math.inf, math.inf

    def _standard(self, x: Floats) -> Floats:
        loc, scale = self._floats[-2:]
        return (x - loc) / scale

    def _log_distance(self, x: Floats) -> Floats:
        """log |Z|, which is finite even where Z overflows."""
        loc, scale = self._floats[-2:]
        return log_ratio(np.abs(x - loc), scale)

    def _affine(self, times: float, over: float, plus: float) -> ClosedForm | None:
        return self._moved(times, over, plus) if times > 0 else None

    def _moved(self, times: float, over: float, plus: float) -> ClosedForm:
        *shapes, loc, scale = self._parameters
        moved = *shapes, loc * times / over + plus, scale * abs(times) / over
        return self._family(*moved)


class SymmetricFamily(LocationScaleFamily[Name, Real]):
    """A family that is its own mirror image about `loc`, and so defines only one tail."""

    def _tail(self, x: Floats) -> Floats:
        """The probability beyond x, on its side of the centre."""
        raise NotImplementedError

    def _log_tail(self, x: Floats) -> Floats:
        raise NotImplementedError

    def _distance(self, tail: Floats) -> Floats:
        """How far from the centre such a tail starts."""
        raise NotImplementedError

    def _cdf(self, x: Floats) -> Floats:
        return np.abs((x >= self._floats[-2]) - self._tail(x))  # The tail, or 1 less it.

    def _sf(self, x: Floats) -> Floats:
        return np.abs((x <= self._floats[-2]) - self._tail(x))

    def _logcdf(self, x: Floats) -> Floats:
        logs = self._log_tail(x)
        return np.where(x < self._floats[-2], logs, np.log1p(-np.exp(logs)))

    def _logsf(self, x: Floats) -> Floats:
        logs = self._log_tail(x)
        return np.where(x > self._floats[-2], logs, np.log1p(-np.exp(logs)))

    def _ppf(self, q: Floats) -> Floats:
        return self._floats[-2] + self._offset(q)

    def _isf(self, q: Floats) -> Floats:
        return self._floats[-2] - self._offset(q)

    def _offset(self, q: Floats) -> Floats:
        return np.copysign(self._distance(np.minimum(q, 1 - q)), q - 0.5)

    def _mean(self) -> Reals:
        return self._floats[-2]

    def _skewness(self) -> Reals:
        return 0.0

    def _affine(self, times: float, over: float, plus: float) -> ClosedForm:
        return self._moved(times, over, plus)
