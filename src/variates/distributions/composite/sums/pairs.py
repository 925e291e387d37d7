"""What stands behind a sum with a density, or a sum of counts too spread out to list."""

import contextlib
import math
from collections.abc import Sequence

import numpy as np

from variates.basics.array_types import Bools, Floats, Reals
from variates.basics.cached import cached
from variates.distributions.composite.operands import FromLogs, is_discrete
from variates.distributions.composite.sums.integral import Convolution
from variates.distributions.composite.sums.log_tabulated import LogTabulated, orders_of
from variates.distributions.composite.sums.surrogates import surrogate
from variates.distributions.core.distribution import Distribution
from variates.distributions.core.part import DensityAccuracy
from variates.distributions.core.tails import ROUNDED_TAIL
from variates.distributions.kinds.continuous import ContinuousDistribution
from variates.distributions.kinds.discrete import DiscreteDistribution
from variates.numerics.quadrature.log_integrals import InaccurateError

_MOST_SINGULAR, _FEW_SINGULAR = 1000, 32
_SMOOTH, _ROUGH = 12, 3


class _Pair(FromLogs):
    """The sum of two distributions, worked out afresh at each point."""

    def __init__(self, first: Distribution, second: Distribution) -> None:
        self._first, self._second, self._logs = first, second, Convolution(first, second)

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

    def __init__(self, first: Distribution, second: Distribution) -> None:
        if second._density_accuracy is DensityAccuracy.DIFFERENCES:  # Asked for every atom.
            with contextlib.suppress(InaccurateError):
                second = surrogate(second)
        super().__init__(first, second)

    def _breakpoints(self) -> Floats:
        points = _singular_points([(self._first, self._second)], 2**14)[0]
        inner: Floats = points[(points > self._ends[0]) & (points < self._ends[1])]
        return inner


class Tabulated(LogTabulated):
    """A weighted mean of sums of two terms, as a table that is quick to add to again."""

    def __init__(
        self, pairs: Sequence[tuple[Distribution, Distribution]], log_weights: Sequence[float]
    ) -> None:
        first, second = pairs[int(np.argmax(log_weights))]
        for part in first, second:
            if not is_discrete(part) and 0 < 1e8 * part._bulk_width < abs(part._middle):
                raise InaccurateError("a term is too narrow for the floats so far from 0")
        place = first._middle + second._middle, math.hypot(first._bulk_width, second._bulk_width)
        distributions = {id(part): part for pair in pairs for part in pair}
        surrogates = {key: surrogate(part) for key, part in distributions.items()}
        pairs = [(surrogates[id(a)], surrogates[id(b)]) for a, b in pairs]
        ends = np.array([np.add(first._ends, second._ends) for first, second in pairs])
        self._span = float(ends[:, 0].min()), float(ends[:, 1].max())
        self._singular = _singular_points(pairs, _MOST_SINGULAR)

        def tabulate(floor: float) -> None:
            convolutions = [Convolution(*pair, floor) for pair in pairs]
            self._terms = list(zip(convolutions, log_weights, strict=True))
            self._tabulate(self._convolved, *place, floor)
            del self._terms

        floor = max(float(np.logaddexp(a._log_noise_floor, b._log_noise_floor)) for a, b in pairs)
        try:
            tabulate(floor)
        except InaccurateError:
            if not -math.inf < floor < math.log(ROUNDED_TAIL / 2):
                raise
            # A formula may cancel or oscillate far out. Then an absolute accuracy has to do.
            tabulate(math.log(ROUNDED_TAIL))

    def _convolved(self, z: Floats, upper: Bools) -> Floats:
        logs = np.full((2, len(z)), -np.inf)
        for convolution, log_weight in self._terms:
            tails = np.empty(len(z))
            tails[upper] = convolution("logsf", z[upper], deep=False)
            tails[~upper] = convolution("logcdf", z[~upper], deep=False)
            logs = np.logaddexp(
                logs, np.stack((convolution("logpdf", z, deep=False), tails)) + log_weight
            )
        return logs


def _singular_points(
    pairs: Sequence[tuple[Distribution, Distribution]], most: int
) -> tuple[Floats, Floats]:
    """`orders_of` for sums, where both the points and the orders add. The mildest are left out."""
    sums = [
        [np.add.outer(a, b).ravel() for a, b in zip(*map(orders_of, p), strict=True)] for p in pairs
    ]
    points, orders = np.hstack(sums)
    rising = np.argsort(points)
    points, orders = points[rising], orders[rising]
    starts = np.flatnonzero(np.diff(points, prepend=-np.inf) > 256 * np.spacing(np.abs(points)))
    if not len(starts):
        return points, orders
    last = points[-1]
    points, orders = points[starts], np.minimum.reduceat(orders, starts)
    points[-1] = last  # Of points that differ by rounding, the outermost may be an end.
    kept = orders <= _SMOOTH
    if kept.sum() > _FEW_SINGULAR:
        kept = orders <= _ROUGH
    kept &= kept.cumsum() <= most
    return points[kept], orders[kept]
