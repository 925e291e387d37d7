"""Families of counts."""

import math
from collections.abc import Collection, Mapping
from typing import ClassVar

import numpy as np

from variates.fitting.data.observations import Observations
from variates.fitting.estimators.base import Estimator, Irregular
from variates.fitting.estimators.chart import (
    Axes,
    Parameters,
    in_proportion,
    log_odds,
    outwards,
    stretch,
)
from variates.fitting.search.line import Knots


class Count(Estimator):
    """A family on 0, 1, 2, ..., or up to `n`."""

    support = 0.0, math.inf
    takes_ends = discrete = True

    def mean_above(self, data: Observations, start: float) -> float:
        """A guess at the mean excess over the lowest value, above 0."""
        return max(data.typical.mean - start, 0) or 0.5


def _may_all_be(data: Observations, count: float) -> bool:
    """Whether a distribution with one value gives every observation a probability of 1."""
    return data.last <= count <= data.first and data.window[0] < count <= data.window[1]


class PoissonEstimator(Count):
    def closed_form(self, data: Observations, held: Parameters) -> Parameters:
        if data.complete:
            return {"rate": data.exact.mean}
        return {"rate": 0} if _may_all_be(data, 0) else {}

    def guesses(self, data: Observations, held: Parameters) -> list[Parameters]:
        return [{"rate": self.mean_above(data, 0)}]

    def axes(self, data: Observations, held: Parameters) -> Axes:
        return {"rate": stretch()}

    def with_moments(self, mean: float, std: float) -> Parameters:
        return {"rate": mean}


class BernoulliEstimator(Count):
    support = 0.0, 1.0

    def closed_form(self, data: Observations, held: Parameters) -> Parameters:
        n = held.get("n", 1)
        if data.complete and n:
            return {"p": data.exact.mean / n}
        return next(({"p": p} for p in (0, 1) if _may_all_be(data, p * n)), {})

    def guesses(self, data: Observations, held: Parameters) -> list[Parameters]:
        return [{"p": min(self.mean_above(data, 0) / max(held.get("n", 1), 1), 0.99)}]

    def axes(self, data: Observations, held: Parameters) -> Axes:
        return {"p": log_odds()}

    def with_moments(self, mean: float, std: float) -> Parameters:
        return {"p": mean}


class BinomialEstimator(BernoulliEstimator):
    support = 0.0, math.inf
    needs_fixed = ("n",)

    def support_given(self, held: Parameters) -> tuple[float, float]:
        return 0, held["n"]

    def with_moments(self, mean: float, std: float) -> Parameters:
        if not std**2 < mean:
            raise ValueError("its variance is always below its mean")
        n = max(round(mean**2 / (mean - std**2)), math.ceil(mean))
        return {"n": n, "p": mean / n}


class GeometricEstimator(Count):
    optional = ("start",)

    def settings(self, data: Observations) -> Parameters:
        return {"start": int(data.first >= 1 and data.intervals.lows.min(initial=0) != -1)}

    def support_given(self, held: Parameters) -> tuple[float, float]:
        return held["start"], math.inf

    def closed_form(self, data: Observations, held: Parameters) -> Parameters:
        if not data.only_right_censored or data.window[1] < math.inf:
            return {"p": 1} if _may_all_be(data, held["start"]) else {}
        before = max(held["start"] - 1, data.window[0])
        parts = data.exact, data.right_censored
        trials = sum((part.weights * np.maximum(part.values - before, 0)).sum() for part in parts)
        return {"p": float(data.exact.total / trials)}

    def guesses(self, data: Observations, held: Parameters) -> list[Parameters]:
        return [{"p": 1 / (1 + self.mean_above(data, max(held["start"], data.window[0] + 1)))}]

    def axes(self, data: Observations, held: Parameters) -> Axes:
        return {"p": log_odds()}

    def with_moments(self, mean: float, std: float) -> Parameters:
        start = 0 if std > mean else 1
        return {"p": 1 / (mean + 1 - start), "start": start}


class NegativeBinomialEstimator(Count):
    limits: ClassVar[Mapping[str, str]] = {"n": "Poisson"}

    def closed_form(self, data: Observations, held: Parameters) -> Parameters:
        if "n" in held and data.complete:
            return {"p": held["n"] / (held["n"] + data.exact.mean)}
        if data.complete and not held:
            mean, var = data.exact.mean, data.exact.std**2
            if var <= mean * (1 + 1e-14):
                raise self.no_maximum(
                    f"the counts' variance, {var:.4g}, is not above their mean, {mean:.4g}; "
                    "fit a Poisson or a Binomial, or fix n"
                )
        return {"p": 1} if "n" in held and _may_all_be(data, 0) else {}

    def guesses(self, data: Observations, held: Parameters) -> list[Parameters]:
        mean = self.mean_above(data, 0)
        return [self.with_moments(mean, max(data.typical.std, math.sqrt(1.1 * mean)))]

    def axes(self, data: Observations, held: Parameters) -> Axes:
        return {"n": stretch(), "p": log_odds("n")}

    def with_moments(self, mean: float, std: float) -> Parameters:
        if not std**2 > mean:
            raise ValueError("its variance is always above its mean")
        return {"n": mean**2 / (std**2 - mean), "p": mean / std**2}


class BetaBinomialEstimator(Count):
    needs_fixed = ("n",)
    limits: ClassVar[Mapping[str, str]] = {"a": "Binomial"}

    def support_given(self, held: Parameters) -> tuple[float, float]:
        return 0, held["n"]

    def guesses(self, data: Observations, held: Parameters) -> list[Parameters]:
        n = max(held["n"], 2)
        p = min(self.mean_above(data, 0) / n, 1 - 0.1 / n)
        correlation = (data.typical.std**2 / (n * p * (1 - p)) - 1) / (n - 1)
        total = 1 / min(max(correlation, 0.1 / n), 0.9) - 1
        return [{"a": p * total, "b": (1 - p) * total}]

    def axes(self, data: Observations, held: Parameters) -> Axes:
        return {"a": stretch(), "b": in_proportion("a")}


class HypergeometricEstimator(Count):
    """One of `good` and `bad`, given the other: the capture-recapture estimate."""

    needs_fixed = ("draws",)

    def support_given(self, held: Parameters) -> tuple[float, float]:
        draws = held["draws"]
        return max(draws - held.get("bad", draws), 0), min(draws, held.get("good", draws))

    def guesses(self, data: Observations, held: Parameters) -> list[Parameters]:
        if not held.keys() & {"good", "bad"}:
            raise ValueError(
                f"{self.name}'s good or bad must be fixed, as well as draws, "
                "as in fixed={'draws': 10, 'good': 50}"
            )
        return [{"good": held["draws"], "bad": held["draws"]}]

    def knots(self, data: Observations, held: Parameters) -> tuple[str, Knots] | None:
        if "good" not in held:
            name, least = "good", max(data.last, held["draws"] - held["bad"], 0)
        elif "bad" not in held:
            name, least = "bad", max(held["draws"] - min(data.first, held["good"]), 0)
        else:
            return None
        return name, Knots(least + np.array([0.0, 1.0]), least, whole=True)

    def irregular(self, data: Observations, found: Parameters, free: Collection[str]) -> Irregular:
        return Irregular(free, "it is a whole number")


class ZipfEstimator(Count):
    """With no highest rank, `n` is held as infinity, which the family reads as None."""

    support = 1.0, math.inf
    optional = ("n",)
    shape_range = -20, 4

    def settings(self, data: Observations) -> Parameters:
        return {"n": math.inf}

    def support_given(self, held: Parameters) -> tuple[float, float]:
        return 1, held["n"]

    def guesses(self, data: Observations, held: Parameters) -> list[Parameters]:
        start = max(data.window[0], 0) + 0.5
        points = data.typical.inside(start, math.inf)
        return [{"exponent": 1 + 1 / points.average(np.log(points.values / start))}]

    def axes(self, data: Observations, held: Parameters) -> Axes:
        return {"exponent": stretch(1) if held["n"] == math.inf else outwards(0, 1)}

    def irregular(self, data: Observations, found: Parameters, free: Collection[str]) -> Irregular:
        return Irregular(() if found["exponent"] else free, "it is at the end of its range")

    def standard(self, t: float) -> Parameters:
        return {"exponent": 2 + math.exp(t)}
