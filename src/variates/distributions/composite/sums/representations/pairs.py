"""Sums of two terms, too spread out or too rough for a table, worked out afresh at each point."""

import math
from collections.abc import Sequence

import numpy as np

from variates.basics.array_types import Floats, Reals
from variates.basics.cached import cached
from variates.distributions.composite.mean_excess import mean_excesses
from variates.distributions.composite.operands import FromLogs
from variates.distributions.composite.sums.representations.summation import (
    LIKELY,
    MOST_SCATTERED,
    Summation,
)
from variates.distributions.core.distribution import Distribution
from variates.distributions.core.part import DensityAccuracy, TooManyAtomsError
from variates.distributions.kinds.continuous import ContinuousDistribution
from variates.distributions.kinds.discrete import DiscreteDistribution
from variates.numerics.convolution.bins import Bins, sum_of_two
from variates.numerics.convolution.densities import Density
from variates.numerics.convolution.integrals import log_convolution
from variates.numerics.convolution.panels import NOTHING
from variates.numerics.roots.tail_grid import TailGrid
from variates.numerics.scattered.three_histograms import ThreeHistograms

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

    def _ppf(self, q: Floats) -> Floats:
        return self._quantile_grid.ppf(q)

    def _isf(self, q: Floats) -> Floats:
        return self._quantile_grid.isf(q)

    @property
    def _is_slow(self) -> bool:
        return self._logs.is_by_quadrature

    @cached
    def _quantile_grid(self) -> TailGrid:
        """A fine one would take seconds where each point is a long sum."""
        if not self._is_slow:
            return self._grid
        first, second = self._first, self._second
        steps = (first._bulk_width + second._bulk_width) * 4.0 ** np.arange(-1, 4)
        points = first._middle + second._middle + np.concatenate((-steps, [0], steps))
        functions = self._unmended("cdf"), self._unmended("sf")
        return TailGrid(*functions, *self._ends, np.empty(0), only=points)

    def _mean_excess(self, x: float) -> float | None:
        """The kinks that many atoms give are more than quadrature could follow."""
        first, second = self._first, self._second
        if not math.isfinite(first._ends[1]) or x > first._ends[1] + second._at("isf", 1e-9):
            return None
        try:
            values, masses = first._atoms(*first._ends, MOST_SCATTERED)
        except TooManyAtomsError:
            return None
        if isinstance(second, BinPair):
            return float((masses * second.mean_excesses(x - values)).sum())
        return float((masses * mean_excesses(second, x - values)).sum())

    def _breakpoints(self) -> Floats:
        """Those that the likely atoms give."""
        first, own = self._first, np.append(self._second._breakpoints(), self._second._ends)
        try:
            values, masses = first._atoms(*first._ends, MOST_SCATTERED)
        except TooManyAtomsError:
            values, masses = first._atoms(first._middle - 2**11, first._middle + 2**11)
        points = np.unique(np.add.outer(values[masses > LIKELY][:_MOST_BREAKPOINTS], own))
        return points[(points > self._ends[0]) & (points < self._ends[1])][:_MOST_BREAKPOINTS]


class BinPair(ContinuousDistribution):
    """The sum of two histograms, exactly."""

    def __init__(self, first: Bins, second: Bins) -> None:
        self._bins, self._mirrored = (first, second), (first.mirrored(), second.mirrored())

    def _support(self) -> tuple[Reals, Reals]:
        low, high = self._bins[0].edges[[0, -1]] + self._bins[1].edges[[0, -1]]
        return low, high

    def _pdf(self, x: Floats) -> Floats:
        return np.asarray(sum_of_two(*self._bins, x)[0])

    def _cdf(self, x: Floats) -> Floats:
        return np.minimum(sum_of_two(*self._bins, x), 1)[1, :]

    def _sf(self, x: Floats) -> Floats:
        return np.minimum(sum_of_two(*self._mirrored, -x), 1)[1, :]

    def _mean_excess(self, x: float) -> float:
        return float(self.mean_excesses(np.array([x]))[0])

    def mean_excesses(self, x: Floats) -> Floats:
        """E max(X − x, 0) at each point."""
        return np.asarray(sum_of_two(*self._mirrored, -x)[2])

    @cached
    def _log_noise_floor(self) -> float:
        return -math.inf

    @cached
    def _peak_hints(self) -> Floats:
        return np.array([self._middle])


class BinTriple(ContinuousDistribution):
    """The sum of three histograms, with its cdf good to the tolerance."""

    def __init__(self, terms: Sequence[Bins], tolerance: float) -> None:
        self._origin = math.fsum(bins.edges[0] for bins in terms)
        moved = {id(bins): bins._replace(edges=bins.edges - bins.edges[0]) for bins in terms}
        self._sum = ThreeHistograms([moved[id(bins)] for bins in terms], tolerance)

    def _support(self) -> tuple[Reals, Reals]:
        return self._origin, self._origin + self._sum.high

    def _pdf(self, x: Floats) -> Floats:
        return self._sum.pdf(x - self._origin)

    def _cdf(self, x: Floats) -> Floats:
        return self._sum.cdf(x - self._origin)

    def _sf(self, x: Floats) -> Floats:
        return 1 - self._cdf(x)

    def _mean_excess(self, x: float) -> float:
        return self._sum.mean_excess(x - self._origin)

    @cached
    def _log_noise_floor(self) -> float:
        return math.log(1e-12)


class TablePair(FromLogs, ContinuousDistribution):
    """The sum of two tabulated densities, by quadrature at each point. The first may be rough."""

    def __init__(self, first: Density, second: Density) -> None:
        self._tables = first, second
        self._lower = first.panels, second.log_cdf()
        self._upper = first.mapped(-1.0, 0.0).panels, second.mapped(-1.0, 0.0).log_cdf()

    def _support(self) -> tuple[Reals, Reals]:
        low, high = np.add(self._tables[0].ends, self._tables[1].ends)
        return low, high

    def _logpdf(self, x: Floats) -> Floats:
        return _convolved(*(table.panels for table in self._tables), x=x)

    def _log_lower(self, x: Floats) -> Floats:
        return np.minimum(_convolved(*self._lower, x=x), 0)

    def _log_upper(self, x: Floats) -> Floats:
        return np.minimum(_convolved(*self._upper, x=-x), 0)

    @cached
    def _log_noise_floor(self) -> float:
        return max(table.floor for table in self._tables)


def _convolved(first: Floats, second: Floats, *, x: Floats) -> Floats:
    logs = log_convolution(first, second, np.zeros(len(x)), x.reshape(-1, 1).clip(-1e300, 1e300))
    return np.where(logs > NOTHING / 4, logs, -np.inf)[:, 0]
