"""Sums with a discrete term that is too spread out to list, worked out afresh at each point."""

import numpy as np

from variates.basics.array_types import Floats, Reals
from variates.basics.cached import cached
from variates.distributions.composite.operands import FromLogs
from variates.distributions.composite.sums.summation import LIKELY, MOST_SCATTERED, Summation
from variates.distributions.core.distribution import Distribution
from variates.distributions.core.part import DensityAccuracy, TooManyAtomsError
from variates.distributions.kinds.continuous import ContinuousDistribution
from variates.distributions.kinds.discrete import DiscreteDistribution

_MOST_BREAKPOINTS = 2**14


class _Pair(FromLogs):
    """The sum of two distributions, worked out afresh at each point."""

    def __init__(self, first: Distribution, second: Distribution) -> None:
        self._first, self._second, self._logs = first, second, Summation(first, second)

    @property
    def _density_accuracy(self) -> DensityAccuracy:
        return DensityAccuracy(self._second._density_accuracy)

    def _support(self) -> tuple[Reals, Reals]:
        low, high = np.add(self._first._ends, self._second._ends)
        return low, high

    def _log_lower(self, x: Floats) -> Floats:
        return np.minimum(self._logs("logcdf", x), 0)

    def _log_upper(self, x: Floats) -> Floats:
        return np.minimum(self._logs("logsf", x), 0)

    def _logpdf(self, x: Floats) -> Floats:
        return self._logs("logpdf", x)

    def _logpmf(self, x: Floats) -> Floats:
        return self._logs("logpmf", x)

    def _tail(self, name: str, other: str, x: Floats) -> Floats:
        tail = np.exp(self._logs(name, x, deep=False))
        large = tail > 0.6
        tail[large] = -np.expm1(self._logs(other, x[large], deep=False))
        return tail

    def _cdf(self, x: Floats) -> Floats:
        return self._tail("logcdf", "logsf", x)

    def _sf(self, x: Floats) -> Floats:
        return self._tail("logsf", "logcdf", x)

    def _pdf(self, x: Floats) -> Floats:
        return np.exp(self._logs("logpdf", x, deep=False))

    @cached
    def _peak_hints(self) -> Floats:
        return np.unique(np.add.outer(self._first._knots[:64], self._second._knots[:64]))


class DiscretePair(_Pair, DiscreteDistribution):
    """The sum of two distributions on the integers."""

    @property
    def _slow_tails(self) -> bool:
        return True

    @cached
    def _extent(self) -> tuple[float, float]:
        low, high = np.add(self._first._extent, self._second._extent)
        return low, high


class ContinuousPair(_Pair, ContinuousDistribution):
    """The sum of a discrete distribution and a continuous one."""

    @cached
    def _log_noise_floor(self) -> float:
        return self._second._log_noise_floor

    def _breakpoints(self) -> Floats:
        """Those that the likely atoms give."""
        first, own = self._first, np.append(self._second._breakpoints(), self._second._ends)
        try:
            values, masses = first._atoms(*first._ends, MOST_SCATTERED)
        except TooManyAtomsError:
            values, masses = first._atoms(first._middle - 2**11, first._middle + 2**11)
        points = np.unique(np.add.outer(values[masses > LIKELY][:_MOST_BREAKPOINTS], own))
        return points[(points > self._ends[0]) & (points < self._ends[1])][:_MOST_BREAKPOINTS]
