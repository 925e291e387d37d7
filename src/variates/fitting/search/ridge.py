"""Settling what Newton's method could not: whether a long, low ridge has a top."""

import math

import numpy as np

from variates.basics.array_types import Floats
from variates.fitting.search.height import Height, Peak
from variates.fitting.search.line import Knots, LineSearch
from variates.fitting.search.newton import Newton

# With less curvature than this, a ridge's bend in the plane can pass for a maximum.
_CLEAR_CURVATURE = 1e-3
_LEAST_DROP = 1e-10
_FAR = 3
_MOST_FAILURES = 3


def is_curved(newton: Newton, peak: Peak[Floats]) -> bool:
    """Whether the function clearly bends in every direction where a climb ended."""
    flattest = newton.steps[:, 0]
    return bool(newton.target_bend(peak.height) > _CLEAR_CURVATURE * (flattest @ flattest))


def settled(newton: Newton, peak: Peak[Floats]) -> Peak[Floats]:
    """The end of a climb from the origin, once a doubtful one is checked by its profile.

    The profile is the best that the other coordinates can do for each value of the flattest one.
    """
    curved = is_curved(newton, peak)
    if not math.isfinite(peak.height.value) or (peak.reached and curved):
        return peak
    # A climb that stalled with nothing flat around it has met a corner, across the shortest step.
    stalled = curved and np.abs(peak.place).max() < _FAR
    axis = int(np.abs(newton.steps[:, -1 if stalled else 0]).argmax())
    end = float(peak.place[axis])
    known = {0.0: 0 * peak.place, end: peak.place}
    failures: list[float] = []
    across = Newton(newton.surface, Newton.first_steps(len(peak.place) - 1), newton.least_bend)

    def profile(t: float) -> Peak[Floats]:
        if t == end and peak.reached:
            return peak
        if len(failures) == _MOST_FAILURES:  # Several parameters are running away at once.
            return Peak(peak.place, Height(math.nan), False)
        across.surface = lambda rest: newton.surface(np.insert(rest, axis, t))
        top = across.climb(np.delete(_on_line(known, t), axis))
        place = np.insert(top.place, axis, t)
        if not top.reached:
            failures.append(t)
            across.steps = Newton.first_steps(len(top.place))
            if not top.height.above(peak.height):  # It has not shown that the ridge is lower here.
                return Peak(place, Height(math.nan), False)
        known[t] = place
        return top._replace(place=place)

    way = 2.0 ** np.arange(math.log2(max(abs(end) / 1.5, 1)))
    points = [end - 1, end, end + 1] if peak.reached else [0, *np.copysign(way, end), end]
    top = LineSearch(profile, Knots(np.unique(points))).maximum()
    if not math.isfinite(top.height.value):
        return peak._replace(reached=False)
    if top.reached and peak.reached and not top.height.above(peak.height):
        top = peak
    if top.reached and not stalled:  # Rounding can leave a bump on a level ridge.
        sides = (profile(float(top.place[axis]) + step).height.value for step in (-1, 1))
        return top._replace(
            reached=not any(side > top.height.value - _LEAST_DROP for side in sides)
        )
    return top


def _on_line(known: dict[float, Floats], t: float) -> Floats:
    """A guess at the ridge, from the two nearest points that are known to be on it."""
    nearest = sorted(known, key=lambda other: abs(other - t))
    near = nearest[0]
    far = next((other for other in nearest if abs(other - near) > abs(t - near) / 8), None)
    if far is None:
        return known[near]
    return known[near] + (known[far] - known[near]) * (t - near) / (far - near)
