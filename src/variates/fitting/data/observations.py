"""Exact values and intervals, with their frequencies."""

import math
from typing import NamedTuple

import attrs
import numpy as np

from variates.basics.array_types import Floats
from variates.basics.cached import cached
from variates.fitting.data.points import Points


class Intervals(NamedTuple):
    """Values that are only known to have low < X ≤ high."""

    lows: Floats
    highs: Floats
    weights: Floats


@attrs.frozen(eq=False, slots=False)
class Observations:
    """Data in the form that a likelihood needs: sorted, with ties merged into weights.

    Only values with `window[0] < X ≤ window[1]` were recorded, and every interval is inside that.
    For counts the lower ends are therefore one less than the user's, which are inclusive.
    """

    exact: Points
    intervals: Intervals
    window: tuple[float, float]
    discrete: bool

    @classmethod
    def between(
        cls,
        lower: Floats,
        upper: Floats,
        weights: Floats | None,
        window: tuple[float, float],
        discrete: bool,
    ) -> "Observations":
        """From the closed interval that each value is in, in any order."""
        if lower is upper:
            nothing = Intervals(*np.empty((3, 0)))
            return cls(Points.merged(lower, weights), nothing, window, discrete)
        weights = np.ones(len(lower)) if weights is None else weights
        lows, highs = np.maximum(lower - discrete, window[0]), np.minimum(upper, window[1])
        exact = highs - discrete <= lows
        inexact = _merged(lows[~exact], highs[~exact], weights[~exact])
        return cls(Points.merged(highs[exact], weights[exact]), inexact, window, discrete)

    @cached
    def size(self) -> float:
        """The total frequency."""
        return self.exact.total + float(self.intervals.weights.sum())

    @property
    def censored(self) -> bool:
        """Whether any value is not exact."""
        return len(self.intervals.lows) > 0

    @property
    def truncated(self) -> bool:
        """Whether the window has a finite end."""
        return self.window != (-math.inf, math.inf)

    @property
    def complete(self) -> bool:
        """Whether the data are neither censored nor truncated."""
        return not (self.censored or self.truncated)

    @cached
    def right_censored(self) -> Points:
        """The lower ends of the intervals that have no other."""
        lows, highs, weights = self.intervals
        chosen = highs == self.window[1]
        return Points(lows[chosen], weights[chosen])

    @cached
    def left_censored(self) -> Points:
        """The upper ends of the intervals that have only that one."""
        lows, highs, weights = self.intervals
        chosen = (lows == self.window[0]) & (highs < self.window[1])
        return Points(highs[chosen], weights[chosen])

    @cached
    def two_sided(self) -> Intervals:
        """The other intervals."""
        lows, highs, weights = self.intervals
        chosen = (lows > self.window[0]) & (highs < self.window[1])
        return Intervals(lows[chosen], highs[chosen], weights[chosen])

    @property
    def only_right_censored(self) -> bool:
        """Whether each value is exact or a lower bound."""
        return len(self.right_censored.values) == len(self.intervals.lows)

    @cached
    def first(self) -> float:
        """The highest that a support can start."""
        return float(np.append(self.exact.values[:1], self.intervals.highs).min())

    @cached
    def last(self) -> float:
        """The lowest that a support can end."""
        lowest = self.intervals.lows[-1:] + self.discrete
        return float(np.append(self.exact.values[-1:], lowest).max())

    @cached
    def marks(self) -> Floats:
        """The exact values and the finite ends of intervals, sorted and distinct."""
        if not self.censored:
            return self.exact.values
        marks: Floats = np.unique(np.concatenate([self.exact.values, *self.intervals[:2]]))
        return marks[np.isfinite(marks)]

    @cached
    def condensed(self) -> "Observations":
        """Nearly the same likelihood from far fewer points, or `self` if there are few."""
        parts = self.exact, self.left_censored, self.right_censored
        exact, left, right = (part.condensed(whole=self.discrete) for part in parts)
        if exact is parts[0] and left is parts[1] and right is parts[2]:
            return self
        low, high = self.window
        intervals = _merged(
            np.concatenate([np.full(len(left.values), low), right.values, self.two_sided.lows]),
            np.concatenate([left.values, np.full(len(right.values), high), self.two_sided.highs]),
            np.concatenate([left.weights, right.weights, self.two_sided.weights]),
        )
        return Observations(exact, intervals, self.window, self.discrete)

    @cached
    def typical(self) -> Points:
        """A point for each observation, to guess from: an interval's middle, or its one end."""
        few = self.condensed
        lows, highs, weights = few.two_sided
        parts = few.exact, few.left_censored, few.right_censored
        values = np.concatenate([(lows + self.discrete + highs) / 2, *(p.values for p in parts)])
        weights = np.concatenate([weights, *(part.weights for part in parts)])
        return Points.merged(values[np.isfinite(values)], weights[np.isfinite(values)])


def _merged(lows: Floats, highs: Floats, weights: Floats) -> Intervals:
    order = np.lexsort((highs, lows))
    lows, highs = lows[order], highs[order]
    new = np.ones(len(lows), bool)
    new[1:] = (lows[1:] != lows[:-1]) | (highs[1:] != highs[:-1])
    return Intervals(lows[new], highs[new], np.add.reduceat(weights[order], np.flatnonzero(new)))
