"""Censoring new values the way that the data were, for the bootstrap."""

import numpy as np

from variates.basics.array_types import Floats, Ints
from variates.fitting.data.empirical import Empirical
from variates.fitting.data.observations import Observations
from variates.sources.core.source import UniformSource


class Censoring:
    """An estimate of how values come to be reported as intervals.

    If censoring says nothing more about a value, each value in an interval is as likely to be
    reported as that interval. The chance is the share of the data that were, over the share that
    the empirical distribution puts there. For right-censoring this is the Kaplan–Meier estimate of
    the censoring times, and for binned data it is the same bins.
    """

    def __init__(self, data: Observations, empirical: Empirical) -> None:
        self._data = data
        lows, highs, weights = data.intervals
        starts, stops = empirical.cells_in(lows, highs)
        chances = weights / data.size / (empirical.levels[stops] - empirical.levels[starts])
        by_high = np.argsort(highs)
        self._highs, self._reach = highs[by_high], np.maximum.accumulate(highs)
        self._opened = np.append(0, np.cumsum(chances))
        self._closed = np.append(0, np.cumsum(chances[by_high]))

    def applied(self, x: Floats, source: UniformSource) -> Observations:
        """The observations that would have been made of the values `x`."""
        data = self._data
        if not data.censored:
            return Observations.between(x, x, None, data.window, data.discrete)
        opened, closed = data.intervals.lows.searchsorted(x), self._highs.searchsorted(x)
        covered = opened > closed
        lower, upper = x.copy(), x.copy()
        if data.exact.total:
            covered &= source.random(len(x)) < self._opened[opened] - self._closed[closed]
        else:  # Nothing is seen exactly, so a gap between the intervals acts as one more.
            edges = np.concatenate([data.window[:1], data.marks, data.window[1:]])
            above = edges.searchsorted(x).clip(1)
            lower, upper = edges[above - 1] + data.discrete, edges[above]
        chosen = self._choose(x[covered], opened[covered], source)
        lower[covered] = data.intervals.lows[chosen] + data.discrete
        upper[covered] = data.intervals.highs[chosen]
        return Observations.between(lower, upper, None, data.window, data.discrete)

    def _choose(self, x: Floats, stops: Ints, source: UniformSource) -> Ints:
        """An interval around each value, by rejection from the run of those that might be."""
        chosen, pending = np.empty(len(x), np.int64), np.arange(len(x))
        starts = self._reach.searchsorted(x)
        while pending.size:
            first, stop = starts[pending], stops[pending]
            low, high = self._opened[first], self._opened[stop]
            drawn = self._opened.searchsorted(low + source.random(len(low)) * (high - low), "right")
            chosen[pending] = drawn = np.clip(drawn - 1, first, stop - 1)
            pending = pending[self._data.intervals.highs[drawn] < x[pending]]
        return chosen
