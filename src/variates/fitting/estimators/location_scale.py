"""Families on the whole line."""

import math
from collections.abc import Collection, Mapping
from typing import ClassVar

import numpy as np

from variates.fitting.data.observations import Observations
from variates.fitting.estimators.base import Estimator, Irregular
from variates.fitting.estimators.chart import Axes, Parameters, shift, stretch
from variates.fitting.search.line import Knots, knots_within


class LocationScale(Estimator):
    """A light-tailed family with `loc` and `scale`, such as the logistic or Gumbel's."""

    locations = ("loc",)
    scales = True

    def guesses(self, data: Observations, held: Parameters) -> list[Parameters]:
        standard = self.member({})
        scale = data.typical.std / standard.std()
        return [{"loc": data.typical.mean - scale * standard.mean(), "scale": scale}]

    def axes(self, data: Observations, held: Parameters) -> Axes:
        return {"scale": stretch(), "loc": shift("scale")}


class NormalEstimator(Estimator):
    locations = ("mu",)
    scales = True

    def closed_form(self, data: Observations, held: Parameters) -> Parameters:
        if not data.complete:
            return {}
        mu = held.get("mu", data.exact.mean)
        return {"mu": mu, "sigma": data.exact.deviation(mu)}

    def guesses(self, data: Observations, held: Parameters) -> list[Parameters]:
        return [{"mu": data.typical.mean, "sigma": data.typical.std}]

    def axes(self, data: Observations, held: Parameters) -> Axes:
        return {"sigma": stretch(), "mu": shift("sigma", natural=data.truncated)}


class LaplaceEstimator(LocationScale):
    def closed_form(self, data: Observations, held: Parameters) -> Parameters:
        if not data.complete:
            return {}
        loc = held.get("loc", data.exact.quantile(0.5))
        return {"loc": loc, "scale": data.exact.average(np.abs(data.exact.values - loc))}

    def knots(self, data: Observations, held: Parameters) -> tuple[str, Knots] | None:
        # Outside the window, every location gives the same exponential.
        points = knots_within(data.marks, *data.window, *data.window)
        return None if "loc" in held else ("loc", Knots(points, *data.window))

    def irregular(self, data: Observations, found: Parameters, free: Collection[str]) -> Irregular:
        if "loc" not in free or not data.exact.total:
            return Irregular()
        # Only for complete data is the scale's error the same whether or not loc is known.
        return Irregular(["loc"] if data.complete else free, "the likelihood has corners in loc")


class CauchyEstimator(LocationScale):
    def guesses(self, data: Observations, held: Parameters) -> list[Parameters]:
        # With a scale that is too small for the data, each cluster has a maximum of its own.
        points = data.typical
        levels = np.arange(0.02, 1, 0.04) if "scale" in held and "loc" not in held else [0.5]
        places = dict.fromkeys(map(points.quantile, levels))
        return [{"loc": loc, "scale": points.spread / 2} for loc in places]

    def spike(self, data: Observations, stop: Parameters) -> str:
        narrow = data.exact.isolated_at(stop["loc"], stop["scale"])
        return "scale shrinks around one value, which is too large a share of the data" * narrow


class StudentEstimator(CauchyEstimator):
    limits: ClassVar[Mapping[str, str]] = {"df": "Normal"}
    shape_range = -3, 25

    def guesses(self, data: Observations, held: Parameters) -> list[Parameters]:
        light = {"df": 10, "loc": data.typical.mean, "scale": data.typical.std}
        return [light, *(guess | {"df": 1} for guess in super().guesses(data, held))]

    def axes(self, data: Observations, held: Parameters) -> Axes:
        return {"df": stretch(), **super().axes(data, held)}

    def standard(self, t: float) -> Parameters:
        return {"df": math.exp(t)}
