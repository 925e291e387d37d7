"""Families for tails and extremes, whose support ends where a parameter says."""

import math
from collections.abc import Collection
from typing import ClassVar

import numpy as np

from variates.basics.array_types import Floats
from variates.fitting.data.observations import Observations
from variates.fitting.data.points import Points
from variates.fitting.estimators.base import Estimator, Irregular
from variates.fitting.estimators.chart import (
    Axes,
    Axis,
    Chart,
    Parameters,
    log_odds,
    outwards,
    shift,
    stretch,
)
from variates.fitting.estimators.positive import Positive, logs_about_median
from variates.fitting.search.line import Knots, knots_within
from variates.numerics.special.logs import log_ratio

_LEAST_GUESS = -0.5


def starts_at_first(data: Observations) -> bool:
    """Whether a support loses nothing by starting as late as it can, at `data.first`."""
    lows, highs, _ = data.intervals
    return not np.any((lows < data.first) & (highs < data.window[1]))


def threshold_knots(data: Observations, floor: float = -math.inf) -> Knots:
    """For the start of a support. Before the window, all starts are alike."""
    low = max(data.window[0], floor)
    ends = (data.first, low) if low > floor else (data.first,)
    return Knots(knots_within(data.marks, low, data.first, *ends), low, data.first)


def _at_threshold(
    name: str, data: Observations, found: Parameters, free: Collection[str]
) -> Irregular:
    """The smallest value errs by so little that the other parameters' errors still hold."""
    if name not in free:
        return Irregular()
    names = [name] if found[name] == data.first else free
    return Irregular(names, f"the support starts at {name}")


def _lifetimes(data: Observations) -> tuple[Floats, Floats] | None:
    """The exact values and lower bounds, with weights, if a hazard is then events over exposure."""
    if not data.only_right_censored or data.window[1] < math.inf:
        return None
    exact, bounds = data.exact, data.right_censored
    return np.append(exact.values, bounds.values), np.append(exact.weights, bounds.weights)


def _hazard(data: Observations, weights: Floats, times: Floats) -> float:
    return float(data.exact.total / (weights * np.maximum(times, 0)).sum())


class ExponentialEstimator(Positive):
    takes_ends = True

    def closed_form(self, data: Observations, held: Parameters) -> Parameters:
        if (lifetimes := _lifetimes(data)) is None:
            return {}
        return {"rate": _hazard(data, lifetimes[1], lifetimes[0] - max(data.window[0], 0))}

    def guesses(self, data: Observations, held: Parameters) -> list[Parameters]:
        start = max(data.window[0], 0)
        return [{"rate": 1 / (data.typical.inside(start, math.inf).mean - start)}]

    def axes(self, data: Observations, held: Parameters) -> Axes:
        return {"rate": stretch()}

    def standard(self, t: float) -> Parameters:
        return {"rate": 1}


class ParetoEstimator(Positive):
    def support_given(self, held: Parameters) -> tuple[float, float]:
        return held.get("scale", 0), math.inf

    def closed_form(self, data: Observations, held: Parameters) -> Parameters:
        if "scale" not in held and not starts_at_first(data):
            return {}
        found = {"scale": held.get("scale", data.first)}
        if (lifetimes := _lifetimes(data)) is not None:
            start = max(found["scale"], data.window[0])
            logs = np.asarray(log_ratio(np.maximum(lifetimes[0], start), start))
            found["shape"] = _hazard(data, lifetimes[1], logs)
        return found

    def knots(self, data: Observations, held: Parameters) -> tuple[str, Knots] | None:
        return None if "scale" in held else ("scale", threshold_knots(data, 0))

    def guesses(self, data: Observations, held: Parameters) -> list[Parameters]:
        return [{"scale": data.first, "shape": 1 / logs_about_median(self.typical(data))[1].std}]

    def axes(self, data: Observations, held: Parameters) -> Axes:
        return {"shape": stretch()}

    def irregular(self, data: Observations, found: Parameters, free: Collection[str]) -> Irregular:
        return _at_threshold("scale", data, found, free)

    def standard(self, t: float) -> Parameters:
        return {"scale": 1, "shape": math.exp(t)}

    def with_moments(self, mean: float, std: float) -> Parameters:
        shape = 1 + math.hypot(1, mean / std)
        return {"scale": mean * (1 - 1 / shape), "shape": shape}


class ExtremeValueEstimator(Estimator):
    """The generalized extreme-value family. Below shape −1 its density has a pole at the top."""

    locations = ("loc",)
    scales = True
    shape_range = -4, 4
    has_threshold: ClassVar[bool] = False

    def closed_form(self, data: Observations, held: Parameters) -> Parameters:
        moves_top = held.keys() < set(self.names) and "scale" not in held
        if moves_top and held.get("shape", 0) < -1 and not data.censored:
            raise self.no_maximum("it grows without bound as the support's end nears the data")
        return {}

    def guesses(self, data: Observations, held: Parameters) -> list[Parameters]:
        points = data.typical
        gumbel = {"shape": 0, "loc": points.mean - 0.45 * points.std, "scale": 0.78 * points.std}
        low, middle, high = (points.quantile(math.exp(-t)) for t in (4, 1, 1 / 4))
        if not low < middle < high:
            return [gumbel]
        shape = held.get("shape", max(math.log((high - middle) / (middle - low), 4), _LEAST_GUESS))
        scale = (high - middle) * _over_growth(shape, math.log(4))
        reach = max(shape * (middle - data.first), shape * (middle - data.last))
        return [{"shape": shape, "loc": middle, "scale": max(scale, 1.02 * reach)}, gumbel]

    def axes(self, data: Observations, held: Parameters) -> Axes:
        return {"shape": stretch(-1), "scale": stretch(), "loc": shift("scale")}

    def charts(self, data: Observations, held: Parameters) -> list[Chart]:
        """Where an end of the support presses on the data, its distance is a better coordinate."""
        charts = super().charts(data, held)
        guess, name = charts[0].centre, "scale" if "loc" in held or self.has_threshold else "loc"
        heavy = guess["shape"] > 0.5 and not self.has_threshold
        shape = held.get("shape", guess["shape"] if heavy else min(guess["shape"], -0.3))
        edge = data.first if heavy else data.last
        if name in held or (shape >= 0 and not heavy) or shape * (guess["loc"] - edge) <= 0:
            return charts
        end = edge + (edge - guess["loc"]) / 10
        centre = guess | {"shape": shape, "scale": held.get("scale", shape * (guess["loc"] - end))}
        if name == "loc":
            centre["loc"] = end + centre["scale"] / shape
        axes = {"shape": stretch() if heavy else _negative_shape}
        axes |= {key: axis for key, axis in charts[0].axes.items() if key not in ("shape", name)}
        chart = Chart(centre, axes | {name: _by_gap(name, edge)}).holding(held)
        return [chart, *charts[1:]] if heavy or guess["shape"] < -0.2 else [*charts, chart]

    def spike(self, data: Observations, stop: Parameters) -> str:
        shape, loc, scale = stop["shape"], stop["loc"], stop["scale"]
        if shape < -0.999:
            return "shape falls to -1, and the support's end nears the largest value"
        pressed = shape > 1 and shape * (data.first - loc) + scale < 1e-11 * scale
        if pressed or data.exact.isolated_at(loc, scale):
            return "shape grows, and the density piles up at the smallest value"
        return ""

    def irregular(self, data: Observations, found: Parameters, free: Collection[str]) -> Irregular:
        if found["shape"] > -0.5:  # Smith's (1985) condition.
            return Irregular()
        return Irregular(free, "at shape -0.5 or below, the end of the support rules the fit")

    def standard(self, t: float) -> Parameters:
        return {"shape": math.sinh(t)}


class GeneralizedParetoEstimator(ExtremeValueEstimator):
    has_threshold = True

    def support_given(self, held: Parameters) -> tuple[float, float]:
        return held.get("loc", -math.inf), math.inf

    def closed_form(self, data: Observations, held: Parameters) -> Parameters:
        # The excess over a higher threshold has the same shape, and some other scale.
        falls = not data.truncated and held.get("shape", 0) >= -1
        late = starts_at_first(data) and ("scale" not in held or falls)
        found = super().closed_form(data, held) | ({"loc": data.first} if late else {})
        if held.get("shape") == -1 and data.complete:
            found["scale"] = float(np.nextafter(data.last - (found | held)["loc"], math.inf))
        return found

    def knots(self, data: Observations, held: Parameters) -> tuple[str, Knots] | None:
        knots = threshold_knots(data)
        if "loc" in held or (len(knots.points) == 1 and not data.truncated):
            return None
        return "loc", knots._replace(low=-math.inf) if "scale" in held else knots

    def axes(self, data: Observations, held: Parameters) -> Axes:
        loc = outwards(data.first, -data.typical.spread)
        return {**super().axes(data, held), "loc": loc}

    def guesses(self, data: Observations, held: Parameters) -> list[Parameters]:
        loc = held.get("loc", data.first - data.typical.spread / 2)
        start = max(loc, data.window[0])
        above = data.typical.inside(start, math.inf)
        excess = Points(above.values - start, above.weights)
        middle, high = excess.quantile(0.5), excess.quantile(0.75)
        shape = held.get("shape", math.log2(max(high / middle - 1, 2**_LEAST_GUESS)))
        scale = max(middle * _over_growth(shape, math.log(2)), 1.02 * shape * (loc - data.last))
        exponential = {"shape": 0, "loc": loc, "scale": excess.mean}
        return [{"shape": shape, "loc": loc, "scale": scale}, exponential]

    def irregular(self, data: Observations, found: Parameters, free: Collection[str]) -> Irregular:
        short = super().irregular(data, found, free)
        if short.names or data.window[0] < found["loc"] < data.marks[0]:
            return short
        return _at_threshold("loc", data, found, free)


def _negative_shape(value: float, u: float, centre: Parameters, now: Parameters) -> float:
    return -log_odds()(-value, u, centre, now)


def _by_gap(name: str, edge: float) -> Axis:
    """`loc` or `scale`, by the log of the gap between the data and the end of the support."""

    def axis(value: float, u: float, centre: Parameters, now: Parameters) -> float:
        gap = (centre["loc"] - edge - centre["scale"] / centre["shape"]) * math.exp(u)
        if name == "loc":
            return edge + (gap + now["scale"] / now["shape"])
        return now["shape"] * (now["loc"] - edge - gap)

    return axis


def _over_growth(shape: float, t: float) -> float:
    """shape / (exp(shape·t) − 1), and its limit at shape 0."""
    return float(shape / np.expm1(shape * t)) if shape else 1 / t
