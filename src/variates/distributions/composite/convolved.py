"""The laws that stand behind a sum with a density, or a sum of counts too spread out to list."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from variates.distributions.composite.convolution import (
    LIKELY,
    MOST_SCATTERED,
    Convolution,
    poles_of,
)
from variates.distributions.composite.parts import FromLogs, is_discrete
from variates.distributions.continuous.base import ContinuousDistribution
from variates.distributions.discrete.base import DiscreteDistribution
from variates.distributions.structure import TooManyAtomsError
from variates.numerics.arrays import Bools, Floats, Reals
from variates.numerics.cached import cached
from variates.numerics.intervals import log_over_intervals
from variates.numerics.log_table import DENSITY, TAIL, InaccurateError, LogTable
from variates.numerics.logs import log1mexp

_ACCURACY = 2e-10
_MOST_SINGULAR, _FEW_SINGULAR = 1000, 32
_SMOOTH, _ROUGH = 12, 3


class _Pair(FromLogs):
    """The sum of two laws, worked out afresh at each point."""

    def __init__(self, first: Any, second: Any) -> None:
        self._first, self._second, self._logs = first, second, Convolution(first, second)

    def _support(self) -> tuple[Reals, Reals]:
        low, high = np.add(self._first._ends, self._second._ends)
        return low, high

    def _log_lower(self, x: Floats) -> Floats:
        return np.minimum(self._logs("logcdf", x), 0)

    def _log_upper(self, x: Floats) -> Floats:
        return np.minimum(self._logs("logsf", x), 0)

    def _logpdf(self, x: Reals) -> Reals:
        return self._logs("logpdf", x)

    def _logpmf(self, x: Reals) -> Reals:
        return self._logs("logpmf", x)

    def _tail(self, name: str, other: str, x: Floats) -> Floats:
        tail = np.exp(self._logs(name, x, deep=False))
        large = tail > 0.6
        tail[large] = -np.expm1(self._logs(other, x[large], deep=False))
        return tail

    def _cdf(self, x: Reals) -> Reals:
        return self._tail("logcdf", "logsf", x)

    def _sf(self, x: Reals) -> Reals:
        return self._tail("logsf", "logcdf", x)

    def _pdf(self, x: Reals) -> Reals:
        return np.exp(self._logs("logpdf", x, deep=False))

    @cached
    def _landmarks(self) -> Floats:
        return np.unique(np.add.outer(self._first._knots[:64], self._second._knots[:64]))


class DiscretePair(_Pair, DiscreteDistribution[Any, Any, Any]):
    """The sum of two laws on the integers."""

    @property
    def _slow_tails(self) -> bool:
        return True

    @cached
    def _extent(self) -> tuple[float, float]:
        low, high = np.add(self._first._extent, self._second._extent)
        return low, high


class ContinuousPair(_Pair, ContinuousDistribution[Any]):
    """The sum of a discrete law and a continuous one."""

    def _breakpoints(self) -> Floats:
        points = _singular_points([(self._first, self._second)], 2**14)[0]
        inner: Floats = points[(points > self._ends[0]) & (points < self._ends[1])]
        return inner


class Tabulated(ContinuousDistribution[Any]):
    """A weighted mean of sums of two laws, as a table that is quick enough to be added to again.

    The density and the tails are convolved apart, and checked against each other.
    """

    def __init__(self, pairs: Sequence[tuple[Any, Any]], log_weights: Sequence[float]) -> None:
        self._terms = [(Convolution(*p), log) for p, log in zip(pairs, log_weights, strict=True)]
        ends = np.array([np.add(first._ends, second._ends) for first, second in pairs])
        self._span = low, high = float(ends[:, 0].min()), float(ends[:, 1].max())
        self._singular = _singular_points(pairs, _MOST_SINGULAR)
        first, second = pairs[int(np.argmax(log_weights))]
        singular = np.union1d(self._singular[0], [e for e in self._span if math.isfinite(e)])
        centre = first._middle + second._middle
        scale = max(math.hypot(first._breadth, second._breadth), 2**12 * math.ulp(centre), 1e-250)
        for law in first, second:
            if not is_discrete(law) and 0 < 1e8 * law._breadth < abs(law._middle):
                raise InaccurateError("a term is too narrow for the floats so far from 0")
        margin = min(scale, high - low) / 64
        centre = min(max(centre, low + margin), high - margin)
        near = singular[np.abs(singular - centre) < margin / 2]
        self._table = LogTable(
            self._convolved, self._span, singular, near[0] if len(near) else centre, scale
        )
        self._log_total = 0.0
        self._check(np.array([centre + margin / math.pi]), singular, scale)
        del self._terms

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

    def _check(self, point: Floats, singular: Floats, scale: float) -> None:
        tails = self._convolved(np.repeat(point, 2), np.array([False, True]))[TAIL]
        self._log_total = float(np.logaddexp(*tails))
        edges = self._table.edges[np.abs(self._table.edges) < 1e299]
        left, right = edges[:-1], edges[1:]
        sharp = left < right
        for pole in singular:  # Too close to one, the floats are too far apart to integrate over.
            reach = max(1e-5 * abs(pole), 1e-280)
            sharp &= (right < pole - reach) | (left > pole + reach)
        left, right = left[sharp], right[sharp]
        areas = np.exp(log_over_intervals(self._logpdf, left, right, np.empty(0), whole=False))
        error = abs(self._log_total) + np.abs((self._cdf(right) - self._cdf(left)) - areas).max(
            initial=0
        )
        if not error < _ACCURACY + 64 * math.ulp(point[0]) / scale:
            raise InaccurateError(f"its density and its cdf disagree by {error:.1g}")

    def _support(self) -> tuple[Reals, Reals]:
        return self._span

    def _logpdf(self, x: Reals) -> Reals:
        return self._table(DENSITY, x) - self._log_total

    def _log_tail(self, x: Floats, upper: bool) -> Floats:
        logs = np.minimum(self._table(TAIL, x) - self._log_total, 0)
        other = (x >= self._table.centre) != upper
        logs[other] = log1mexp(logs[other])
        return logs

    def _logcdf(self, x: Reals) -> Reals:
        return self._log_tail(x, False)

    def _logsf(self, x: Reals) -> Reals:
        return self._log_tail(x, True)

    def _breakpoints(self) -> Floats:
        points = self._singular[0]
        return points[(points > self._span[0]) & (points < self._span[1])]

    def _roughly(self, level: float) -> float:
        nodes = self._table.nodes
        return float(np.interp(level, np.maximum.accumulate(self.cdf(nodes)), nodes))

    @cached
    def _middle(self) -> float:
        return self._roughly(0.5)

    @cached
    def _breadth(self) -> float:
        return self._roughly(0.9) - self._roughly(0.1)

    @cached
    def _landmarks(self) -> Floats:
        nodes, logs = self._table.nodes[1:-1], self._table.logs[DENSITY]
        peaks = (logs[1:-1] > np.maximum(logs[:-2], logs[2:]) + 1e-9) & (logs[1:-1] > -700)
        for point in self._singular[0]:
            peaks &= np.abs(nodes - point) > 1e-6 * (abs(point) + self._breadth)
        return nodes[peaks] if peaks.any() else np.array([self._middle])


def _orders(law: Any) -> tuple[Floats, Floats]:
    """Where a law is not smooth, and at most what power of the distance its mass there goes as."""
    if isinstance(law, Tabulated):
        return law._singular
    if is_discrete(law):
        try:
            values, masses = law._atoms(*law._ends, MOST_SCATTERED)
        except TooManyAtomsError:
            values, masses = law._atoms(law._middle - 2**11, law._middle + 2**11)
        values = values[masses > LIKELY]
        return values.astype(np.float64), np.zeros(len(values))
    points = np.union1d(law._breakpoints(), [end for end in law._ends if math.isfinite(end)])
    orders, (poles, powers) = np.ones(len(points)), poles_of(law)
    orders[points.searchsorted(poles)] = powers
    return points, orders


def _singular_points(pairs: Sequence[tuple[Any, Any]], most: int) -> tuple[Floats, Floats]:
    """The same for sums, where both the points and the orders add. The mildest are left out."""
    sums = [
        [np.add.outer(a, b).ravel() for a, b in zip(*map(_orders, p), strict=True)] for p in pairs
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
