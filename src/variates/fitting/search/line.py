"""The maximum of a function of one variable that may have corners, or no maximum at all."""

import math
from collections.abc import Callable
from typing import Generic, NamedTuple

import numpy as np

from variates.basics.array_types import Floats
from variates.fitting.search.height import Peak, Place

_SCAN = 17
_MOST_EXTENSIONS = 30
_PROBE = 1e-5  # Of a gap: how far in to look for a rise.


class Knots(NamedTuple):
    """Sorted points between which a function is smooth, and how far it may go beyond them."""

    points: Floats
    low: float = -math.inf
    high: float = math.inf
    whole: bool = False  # Whether it takes only whole numbers.
    jagged: int = 1  # How many knots may lie between a local maximum and a better one.


class LineSearch(Generic[Place]):
    """A scan of the knots, a golden section among them, and then Brent's method in a gap."""

    def __init__(self, function: Callable[[float], Peak[Place]], knots: Knots) -> None:
        self._function, self._knots = function, knots
        self._seen: dict[float, Peak[Place]] = {}

    def maximum(self) -> Peak[Place]:
        """The highest point. It is `reached` only if the function is lower on both sides."""
        points = self._knots.points
        self._among(len(points), lambda index: float(points[index]), self._knots.jagged)
        for side, limit in (1, self._knots.high), (-1, self._knots.low):
            if (end := self._runs_off(side, limit)) is not None:
                return self._seen[end]._replace(reached=False)
        best = self._best
        neighbours = [x for x in self._seen if x < best], [x for x in self._seen if x > best]
        ends = max(neighbours[0], default=best), min(neighbours[1], default=best)
        for end in ends:
            self._within(best, end)
        peak = self._seen[self._best]
        walled = any(math.isnan(self._seen[end].height.value) for end in ends)
        return peak._replace(reached=peak.reached and not walled)

    def _at(self, x: float) -> float:
        if x not in self._seen:
            self._seen[x] = self._function(x)
        return self._seen[x].height.rank

    @property
    def _best(self) -> float:
        return max(self._seen, key=self._at)

    def _among(self, count: int, point: Callable[[int], float], jagged: int) -> None:
        """Visit the best of `count` points, and its neighbours."""

        def value(index: int) -> float:
            return self._at(point(index))

        scan = sorted({round(index * (count - 1) / (_SCAN - 1)) for index in range(_SCAN)})
        values = [-math.inf, *map(value, scan), -math.inf]
        tops = [k for k in range(len(scan)) if values[k] <= values[k + 1] >= values[k + 2]]
        found = []
        for top in sorted(tops, key=lambda k: -values[k + 1])[:2]:
            low, best, high = scan[max(top - 1, 0)], scan[top], scan[min(top + 1, len(scan) - 1)]
            while abs(far := max(low - best, high - best, key=abs)) > 1:
                trial = best + round(0.382 * far)
                if value(trial) > value(best):
                    best, trial = trial, best
                low, high = (trial, high) if trial < best else (low, trial)
            found.append(best)
        best, centre = max(found, key=value), -1
        while best != centre:
            centre = best
            near = range(max(best - jagged, 0), min(best + jagged + 1, count))
            best = max(sorted(near, key=lambda index: abs(index - centre)), key=value)

    def _runs_off(self, side: int, limit: float) -> float | None:
        """Go outwards until the function falls. If it never does, give the farthest point."""
        valid = [x for x in self._seen if not math.isnan(self._seen[x].height.value)]
        if not valid:
            return self._best
        end, step = side * max(side * x for x in valid), max(valid) - min(valid)
        step = step or max(abs(end), 1)
        for _ in range(_MOST_EXTENSIONS):
            last = self._seen[end].height
            if end == limit or self._seen[self._best].height.above(last):
                return None
            trial = end + side * min(step, 0.875 * abs(limit - end))
            if self._knots.whole:
                trial = float(end + side * max(math.floor(abs(trial - end)), 1))
            self._at(trial)
            height = self._seen[trial].height
            if math.isnan(height.value):
                step /= 4
            elif height.above(last) or self._seen[self._best].height.above(height):
                end, step = trial, 2 * step
            else:
                return trial
        return end

    def _within(self, knot: float, end: float) -> None:
        """Visit the top of the gap from a knot to `end`, if the function rises into it."""
        from scipy.optimize import minimize_scalar

        gap, base = end - knot, self._at(knot)
        if self._knots.whole:
            self._among(round(abs(gap)) + 1, lambda index: min(knot, end) + index, 1)
        elif self._at(knot + _PROBE * gap) > base:
            minimize_scalar(
                lambda share: min(base - self._at(knot + float(share) * gap), 1e10),
                bounds=(0, 1),
                method="bounded",
                options={"xatol": 1e-8},
            )


def knots_within(points: Floats, low: float, high: float, *ends: float) -> Floats:
    """The points strictly between `low` and `high`, with those of `ends` that are finite."""
    inner = points[(low < points) & (points < high)]
    return np.union1d(inner, [end for end in ends if math.isfinite(end)])
