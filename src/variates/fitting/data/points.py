"""Sorted values with weights, and their statistics."""

import attrs
import numpy as np

from variates.basics.array_types import Floats
from variates.basics.cached import cached

_FEW = 1000  # Condensing fewer points saves nothing.
_EVEN_GROUPS = 128
_GROWTH = 1.25  # Of the groups' sizes, from single values at the ends.


@attrs.frozen(eq=False, slots=False)
class Points:
    """Values in order, each with a positive weight."""

    values: Floats
    weights: Floats

    @classmethod
    def merged(cls, values: Floats, weights: Floats | None) -> "Points":
        """From values in any order, with ties. None gives each a weight of 1."""
        if weights is None:
            distinct, counts = np.unique(values, return_counts=True)
            return cls(distinct, counts.astype(np.float64))
        distinct, places = np.unique(values, return_inverse=True)
        return cls(distinct, np.bincount(places, weights).astype(np.float64))

    @cached
    def total(self) -> float:
        """The sum of the weights."""
        return float(self.weights.sum())

    def average(self, terms: Floats) -> float:
        """The weighted mean of a term for each value."""
        return float((self.weights * terms).sum() / self.total)

    def deviation(self, centre: float) -> float:
        """The root mean square distance from `centre`, whose squares need not be floats."""
        distances = self.values - centre
        largest = float(np.abs(distances).max())
        return largest and largest * self.average((distances / largest) ** 2) ** 0.5

    @cached
    def mean(self) -> float:
        """The mean, corrected for its own rounding."""
        rough = self.average(self.values)
        return rough + self.average(self.values - rough)

    @cached
    def std(self) -> float:
        """The standard deviation, or for a single value a stand-in above 0."""
        return self.deviation(self.mean) or abs(self.mean) or 1.0

    @cached
    def spread(self) -> float:
        """The interquartile range, or `std` if that is 0."""
        return self.quantile(0.75) - self.quantile(0.25) or self.std

    def quantile(self, q: float) -> float:
        """The value at a share `q` of the weight, or midway between two that tie for it."""
        running = self._running
        below, above = (running.searchsorted(q * running[-1], side) for side in ("left", "right"))
        return float(self.values[below] + (self.values[above] - self.values[below]) / 2)

    def inside(self, low: float, high: float) -> "Points":
        """The points strictly between two ends, or if there are none then one that is."""
        kept = (low < self.values) & (self.values < high)
        if kept.any():
            return Points(self.values[kept], self.weights[kept])
        return Points(np.array([min(low + 1, (low + high) / 2)]), np.ones(1))

    def isolated_at(self, centre: float, width: float) -> bool:
        """Whether one value is within a few widths of `centre`, and the others are far beyond."""
        place = int(self.values.searchsorted(centre))
        near = np.sort(np.abs(self.values[max(place - 2, 0) : place + 2] - centre))
        return len(near) > 1 and bool(near[0] < 10 * width < 1e-5 * near[1])

    def condensed(self, whole: bool) -> "Points":
        """Two points for each group of neighbours, by Gauss's rule, so three moments are kept.

        The extremes stay as they are. With `whole` the new points are rounded.
        """
        count = len(self.values)
        if count <= _FEW:
            return self
        tail = _GROWTH ** np.arange(np.log(count / 16) / np.log(_GROWTH))
        even = np.linspace(0, count, _EVEN_GROUPS + 1)
        edges = np.unique(np.concatenate([tail, even, count - tail]).round().astype(np.int64))
        starts, sizes = edges[:-1], np.diff(edges)
        lows, highs = self.values[starts], self.values[edges[1:] - 1]
        widths = np.where(highs > lows, highs - lows, 1)
        t = (self.values - np.repeat(lows, sizes)) / np.repeat(widths, sizes)
        totals = np.add.reduceat(self.weights, starts)
        mean = np.add.reduceat(self.weights * t, starts) / totals
        t -= np.repeat(mean, sizes)
        squares = self.weights * t * t
        var, third = (np.add.reduceat(terms, starts) / totals for terms in (squares, squares * t))
        lean = third / np.where(var > 0, 2 * var, 1)
        sides = np.array([[-1], [1]])
        reach = np.sqrt(lean * lean + var)
        excess = lean / np.where(var > 0, 2 * reach, 1)
        values = np.clip(lows + widths * (mean + lean + sides * reach), lows, highs).ravel()
        weights = (totals * (0.5 - sides * excess)).ravel()
        return Points.merged(
            (values.round() if whole else values)[weights > 0], weights[weights > 0]
        )

    @cached
    def _running(self) -> Floats:
        return np.cumsum(self.weights)
