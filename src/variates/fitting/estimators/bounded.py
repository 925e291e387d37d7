"""Families between two ends that are parameters."""

import math
from collections.abc import Collection

import numpy as np

from variates.basics.array_types import Floats
from variates.fitting.data.observations import Observations
from variates.fitting.estimators.base import Estimator, Irregular
from variates.fitting.estimators.chart import Axes, Chart, Parameters, between_ends, outwards
from variates.fitting.estimators.tails import starts_at_first
from variates.fitting.search.line import Knots, knots_within

# A triangle's likelihood has a peak at every value, and their heights wander over this many.
_JAGGED = 32


class Bounded(Estimator):
    """A family from `low` to `high`."""

    locations = "low", "mode", "high"
    scales = True

    def support_given(self, held: Parameters) -> tuple[float, float]:
        return held.get("low", -math.inf), held.get("high", math.inf)

    def irregular(self, data: Observations, found: Parameters, free: Collection[str]) -> Irregular:
        return Irregular(free, "the likelihood is not smooth in the ends of the support")


class UniformEstimator(Bounded):
    def closed_form(self, data: Observations, held: Parameters) -> Parameters:
        return _ends_at_data(data)

    def knots(self, data: Observations, held: Parameters) -> tuple[str, Knots] | None:
        # A count's interval is held by the value before its first, and corners are at both.
        marks = np.union1d(data.marks, data.marks + self.discrete)
        if "low" not in held:
            name, low, high = "low", data.window[0] + self.discrete, data.first
        elif "high" not in held:
            name, low, high = "high", data.last, data.window[1]
        else:
            return None
        return name, Knots(knots_within(marks, low, high, low, high), low, high, self.discrete)

    def guesses(self, data: Observations, held: Parameters) -> list[Parameters]:
        return [dict(zip(self.names, _ends_around(data, held), strict=True))]


class DiscreteUniformEstimator(UniformEstimator):
    discrete = fits_one_value = True

    def guesses(self, data: Observations, held: Parameters) -> list[Parameters]:
        low, high = _ends_around(data, held)
        return [{"low": math.floor(low), "high": math.ceil(high)}]

    def with_moments(self, mean: float, std: float) -> Parameters:
        half = (math.sqrt(12 * std**2 + 1) - 1) / 2
        return {"low": round(mean - half), "high": round(mean + half)}


class ThreePoint(Bounded):
    """A family with a `mode` between its ends."""

    shape_range = 0, 1

    def guesses(self, data: Observations, held: Parameters) -> list[Parameters]:
        low, high = _ends_around(data, held)
        share = min(max(1.5 * (data.typical.mean - low) / (high - low) - 0.25, 0.1), 0.9)
        return [{"low": low, "mode": held.get("mode", low + share * (high - low)), "high": high}]

    def axes(self, data: Observations, held: Parameters) -> Axes:
        unit = data.typical.std
        return {
            "low": outwards(min(data.first, held.get("mode", math.inf)), -unit),
            "high": outwards(max(data.last, held.get("mode", -math.inf)), unit),
            "mode": between_ends,
        }

    def standard(self, t: float) -> Parameters:
        return {"low": 0, "mode": t, "high": 1}


class TriangularEstimator(ThreePoint):
    def closed_form(self, data: Observations, held: Parameters) -> Parameters:
        if "mode" not in held:
            return {}
        mode = held["mode"]
        if data.complete and len(held) == 1:
            return _triangle_ends(data, mode)
        # A side that is all outside the window could be of any length.
        unseen = {"low": mode <= data.window[0], "high": mode >= data.window[1]}
        return {end: mode for end in unseen if unseen[end]}

    def knots(self, data: Observations, held: Parameters) -> tuple[str, Knots] | None:
        if "mode" in held:
            return None
        low, high = self.support_given(held)
        low, high = max(low, data.window[0]), min(high, data.window[1])
        points = knots_within(data.marks, low, high, low, high)
        return "mode", Knots(points, low, high, jagged=_JAGGED)

    def irregular(self, data: Observations, found: Parameters, free: Collection[str]) -> Irregular:
        return Irregular(free, "the likelihood is not smooth in the mode or the ends")


class PERTEstimator(ThreePoint):
    def charts(self, data: Observations, held: Parameters) -> list[Chart]:
        """With the mode at an end the density is positive there, which makes a separate maximum."""
        (inner,) = super().charts(data, held)
        if "mode" in held:
            return [inner]
        # There, moving the end up to the data only removes probability that no value has.
        known = _ends_at_data(data) | held
        corners = []
        for end in "low", "high":
            axes = {name: axis for name, axis in inner.axes.items() if name != "mode"}
            corner = Chart(inner.centre, axes, ties={"mode": end})
            corners.append(corner.holding({end: known[end]}) if end in known else corner)
        return [*corners, inner]

    def irregular(self, data: Observations, found: Parameters, free: Collection[str]) -> Irregular:
        # An end is regular if the density leaves it more gently than a straight line.
        share = (found["mode"] - found["low"]) / (found["high"] - found["low"])
        if ("low" in free and share <= 0.25) or ("high" in free and share >= 0.75):
            return super().irregular(data, found, free)
        return Irregular(() if 0 < share < 1 else free, "the mode is at an end")


def _ends_at_data(data: Observations) -> Parameters:
    """The ends that can close in on the data without cutting into an interval."""
    lows, highs, _ = data.intervals
    ends_at_last = not np.any((highs > data.last) & (lows > data.window[0]))
    found = {"low": data.first} if starts_at_first(data) else {}
    return found | ({"high": data.last} if ends_at_last else {})


def _ends_around(data: Observations, held: Parameters) -> tuple[float, float]:
    """Ends with a little room for the data and the held parameters, unless they are held."""
    inside = [x for x in (data.first, data.last, *held.values()) if math.isfinite(x)]
    margin = data.typical.std / math.sqrt(len(data.marks))
    return held.get("low", min(inside) - margin), held.get("high", max(inside) + margin)


def _triangle_ends(data: Observations, mode: float) -> Parameters:
    """The best ends for a mode, from complete data, by Newton's method on the two gaps.

    With d the distances from the mode on a side of length s, each side that has any values solves
    Σ w·d/(s − d) · width/s = Σ w over both sides.
    """
    values, weights = data.exact.values, data.exact.weights
    unit = max(data.last, mode) - min(data.first, mode)
    left, right = values.searchsorted(mode), values.searchsorted(mode, "right")
    sides: list[tuple[Floats, Floats]] = []  # The distances from the extreme, and w·d.
    for part, extreme in (slice(left), data.first), (slice(right, None), data.last):
        moments = weights[part] * np.abs(values[part] - mode) / (unit * data.size)
        sides.append((np.abs(values[part] - extreme) / unit, moments))
    reach = np.maximum([mode - data.first, data.last - mode], 0) / unit
    used = np.flatnonzero(reach)
    gaps = reach / math.sqrt(len(values))
    for _ in range(200 * bool(unit)):
        lengths = reach + gaps
        width = lengths.sum()
        misses, slopes = np.zeros(2), np.eye(2)
        for side in used:
            inverses = 1 / (sides[side][0] + gaps[side])
            terms = sides[side][1] * inverses
            total = terms.sum()
            misses[side] = np.log(total * width / lengths[side])
            slopes[side] = 1 / width
            slopes[side, side] -= terms @ inverses / total + 1 / lengths[side]
        gaps, before = np.maximum(gaps - np.linalg.solve(slopes, misses), gaps / 4), gaps
        if np.all(np.abs(gaps - before) <= 1e-7 * gaps):
            low = min(data.first - unit * gaps[0], math.nextafter(data.first, -math.inf))
            high = max(data.last + unit * gaps[1], math.nextafter(data.last, math.inf))
            return {"low": low if reach[0] else mode, "high": high if reach[1] else mode}
    return {}
