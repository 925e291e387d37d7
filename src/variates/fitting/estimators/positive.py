"""Smooth families on the positive numbers, and the beta."""

import math
from collections.abc import Mapping
from typing import ClassVar

import numpy as np

from variates.fitting.data.observations import Observations
from variates.fitting.data.points import Points
from variates.fitting.estimators.base import Estimator
from variates.fitting.estimators.chart import (
    Axes,
    Parameters,
    in_proportion,
    log_shift,
    shift,
    stretch,
)
from variates.numerics.special.logs import log_ratio


class Positive(Estimator):
    """A family with a shape and a scale, unless it says otherwise."""

    support = 0.0, math.inf
    scales = True

    def typical(self, data: Observations) -> Points:
        """The points to guess from."""
        return data.typical.inside(*self.support)

    def standard(self, t: float) -> Parameters:
        return {"shape": math.exp(t)}


def logs_about_median(points: Points) -> tuple[float, Points]:
    """The median, and the logs of the ratios to it, which keep their digits at any offset."""
    median = points.quantile(0.5)
    return median, Points(np.asarray(log_ratio(points.values, median)), points.weights)


def _gamma_shape(logs: Points) -> float:
    """Minka's approximation to the best shape, from the log of the mean over the geometric mean."""
    top = float(logs.values.max())
    gap = top - logs.mean + math.log(logs.average(np.exp(logs.values - top)))
    gap = gap if logs.std > 1e-3 and gap > 0 else logs.std**2 / 2
    return (3 - gap + math.sqrt((gap - 3) ** 2 + 24 * gap)) / (12 * gap)


class GammaEstimator(Positive):
    def guesses(self, data: Observations, held: Parameters) -> list[Parameters]:
        points = self.typical(data)
        shape = _gamma_shape(logs_about_median(points)[1])
        return [{"shape": shape, "rate": shape / points.mean}]

    def axes(self, data: Observations, held: Parameters) -> Axes:
        return {"shape": stretch(), "rate": in_proportion("shape")}

    def with_moments(self, mean: float, std: float) -> Parameters:
        return {"shape": (mean / std) ** 2, "rate": mean / std / std}


class InverseGammaEstimator(Positive):
    def guesses(self, data: Observations, held: Parameters) -> list[Parameters]:
        median, logs = logs_about_median(self.typical(data))
        shape = _gamma_shape(Points(-logs.values[::-1], logs.weights[::-1]))
        return [{"shape": shape, "scale": shape * median / logs.average(np.exp(-logs.values))}]

    def axes(self, data: Observations, held: Parameters) -> Axes:
        return {"shape": stretch(), "scale": in_proportion("shape")}

    def with_moments(self, mean: float, std: float) -> Parameters:
        shape = 2 + (mean / std) ** 2
        return {"shape": shape, "scale": mean * (shape - 1)}


class WeibullEstimator(Positive):
    def guesses(self, data: Observations, held: Parameters) -> list[Parameters]:
        median, logs = logs_about_median(self.typical(data))
        shape = math.pi / math.sqrt(6) / logs.std
        return [{"shape": shape, "scale": median * math.exp(logs.mean + np.euler_gamma / shape)}]

    def axes(self, data: Observations, held: Parameters) -> Axes:
        return {"shape": stretch(), "scale": log_shift(data.truncated and "shape" not in held)}


class LogLogisticEstimator(Positive):
    def guesses(self, data: Observations, held: Parameters) -> list[Parameters]:
        median, logs = logs_about_median(self.typical(data))
        return [{"shape": math.pi / math.sqrt(3) / logs.std, "scale": median}]

    def axes(self, data: Observations, held: Parameters) -> Axes:
        return {"shape": stretch(), "scale": log_shift()}


class LogNormalEstimator(Positive):
    shape_range = -38, 6

    def closed_form(self, data: Observations, held: Parameters) -> Parameters:
        if not data.complete:
            return {}
        median, logs = logs_about_median(data.exact)
        centre = held["mu"] - math.log(median) if "mu" in held else logs.mean
        return {"mu": math.log(median) + centre, "sigma": logs.deviation(centre)}

    def guesses(self, data: Observations, held: Parameters) -> list[Parameters]:
        median, logs = logs_about_median(self.typical(data))
        return [{"mu": math.log(median) + logs.mean, "sigma": logs.std}]

    def axes(self, data: Observations, held: Parameters) -> Axes:
        return {"sigma": stretch(), "mu": shift("sigma", natural=data.truncated)}

    def standard(self, t: float) -> Parameters:
        return {"mu": 0, "sigma": math.exp(t)}

    def with_moments(self, mean: float, std: float) -> Parameters:
        var = math.log1p((std / mean) ** 2)
        return {"mu": math.log(mean) - var / 2, "sigma": math.sqrt(var)}


class InverseGaussianEstimator(Positive):
    shape_range = -30, 48

    def closed_form(self, data: Observations, held: Parameters) -> Parameters:
        return self._best(data.exact, held.get("mu", data.exact.mean)) if data.complete else {}

    def guesses(self, data: Observations, held: Parameters) -> list[Parameters]:
        points = self.typical(data)
        mu = points.mean
        return [self._best(points, mu) if len(points.values) > 1 else {"mu": mu, "shape": mu}]

    def axes(self, data: Observations, held: Parameters) -> Axes:
        return {"mu": stretch(), "shape": stretch()}

    def standard(self, t: float) -> Parameters:
        return {"mu": 1, "shape": math.exp(t)}

    def with_moments(self, mean: float, std: float) -> Parameters:
        return {"mu": mean, "shape": mean * (mean / std) ** 2}

    @staticmethod
    def _best(points: Points, mu: float) -> Parameters:
        excess = points.values - mu
        dispersion = points.average(excess / mu * (excess / points.values))
        return {"mu": mu, "shape": mu / dispersion if dispersion else math.inf}


class ChiSquaredEstimator(Positive):
    scales = False

    def guesses(self, data: Observations, held: Parameters) -> list[Parameters]:
        median, logs = logs_about_median(self.typical(data))
        level = math.log(median) + logs.mean - math.log(2)  # This is digamma(df/2).
        return [{"df": 2 * math.exp(level) + 1 if level > -2 else -2 / level}]

    def axes(self, data: Observations, held: Parameters) -> Axes:
        return {"df": stretch()}

    def standard(self, t: float) -> Parameters:
        return {"df": math.exp(t)}

    def with_moments(self, mean: float, std: float) -> Parameters:
        return {"df": mean}


class FEstimator(Positive):
    scales = False
    limits: ClassVar[Mapping[str, str]] = {"df1": "InverseGamma", "df2": "Gamma"}

    def guesses(self, data: Observations, held: Parameters) -> list[Parameters]:
        median, logs = logs_about_median(self.typical(data))
        size = logs.deviation(-math.log(median)) or 1.0
        df = 4 / size**2 + 2 / size
        return [{"df1": df, "df2": df}]

    def axes(self, data: Observations, held: Parameters) -> Axes:
        return {"df1": stretch(), "df2": stretch()}

    def with_moments(self, mean: float, std: float) -> Parameters:
        df2 = 2 * mean / (mean - 1)
        return {"df1": 2 * (df2 - 2) / ((std / mean) ** 2 * (df2 - 4) - 2), "df2": df2}


class BetaEstimator(Positive):
    support = 0.0, 1.0
    scales = False

    def guesses(self, data: Observations, held: Parameters) -> list[Parameters]:
        points = self.typical(data)
        mean = points.mean
        total = max(mean / points.std * (1 - mean) / points.std - 1, 0.01)
        return [{"a": mean * total, "b": max(1 - mean, 1e-16) * total}]

    def axes(self, data: Observations, held: Parameters) -> Axes:
        if "b" in held:
            return {"a": in_proportion("b")}
        return {"a": stretch(), "b": in_proportion("a")}

    def with_moments(self, mean: float, std: float) -> Parameters:
        total = mean / std * (1 - mean) / std - 1
        if 0 < mean < 1 and not total > 0:
            most = math.sqrt(mean * (1 - mean))
            raise ValueError(f"std must be below sqrt(mean * (1 - mean)) = {most:g}")
        return {"a": mean * total, "b": (1 - mean) * total}
