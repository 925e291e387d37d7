"""The functions and moments of a distribution that is a weighted mean of others."""

import math
from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

import numpy as np

from variates.basics.array_types import Array, Bools, Floats, Reals
from variates.basics.cached import cached
from variates.basics.float_limits import UNDERFLOWING
from variates.distributions.composite.operands import typed_ends
from variates.distributions.core.distribution import Distribution
from variates.distributions.core.part import (
    MOST_ATOMS,
    Decomposition,
    DensityAccuracy,
    TooManyAtomsError,
)
from variates.distributions.kinds.continuous import ContinuousDistribution
from variates.distributions.kinds.discrete import DiscreteDistribution
from variates.distributions.kinds.mixed import MixedDistribution
from variates.numerics.moments.continuous import Summary
from variates.numerics.moments.discrete import summary


class Parts(NamedTuple):
    """Distributions with weights that add up to 1. The logs are finite even where a weight underflows."""

    distributions: Sequence[Any]
    weights: Floats
    logs: Floats


def parts_from_logs(distributions: Sequence[Any], logs: Iterable[float]) -> Parts:
    """The parts for weights that are known by their logs, up to a constant."""
    shifted = np.fromiter(logs, np.float64)
    shifted -= np.logaddexp.reduce(shifted)
    return Parts(distributions, np.exp(shifted), shifted)


class WeightedParts(Distribution):
    """A mixin for a distribution that defines `_parts`. Every function takes one pass over them."""

    @cached
    def _parts(self) -> Parts:
        raise NotImplementedError

    @property
    def _density_accuracy(self) -> DensityAccuracy:
        return DensityAccuracy(
            min(distribution._density_accuracy for distribution in self._parts.distributions)
        )

    def _support(self) -> tuple[Reals, Reals]:
        lows, highs = zip(
            *(distribution.support() for distribution in self._parts.distributions), strict=True
        )
        return typed_ends(self, min(lows), max(highs))

    def _mean_of(self, name: str, x: Floats) -> Floats:
        # Wider sums make k equal parts of n give k/n, so that a gap's level is what one expects.
        total, weights = np.zeros(len(x), np.longdouble), np.longdouble(0)
        for distribution, weight in zip(
            self._parts.distributions, self._parts.weights, strict=True
        ):
            if weight > 0:
                total += np.longdouble(weight) * distribution._function(name, x)
                weights += weight
        return (total / weights).astype(np.float64)

    def _log_mean(self, logs: Iterable[Floats]) -> Floats:
        total: Any = -np.inf
        for log, log_weight in zip(logs, self._parts.logs, strict=True):
            total = np.logaddexp(total, log + log_weight)
        return np.asarray(total)

    def _log_of(self, name: str, x: Floats, complement: str = "") -> Floats:
        values = self._mean_of(name, x)
        logs = np.log(values)
        if np.any(extreme := (values < UNDERFLOWING) | (values == np.inf)):
            far = x[extreme]
            logs[extreme] = self._log_mean(
                p._function(f"log{name}", far) for p in self._parts.distributions
            )
        if complement and np.any(large := values > 0.5):
            logs[large] = np.log1p(-self._mean_of(complement, x[large]))
        return logs

    def _pmf(self, x: Floats) -> Floats:
        return self._mean_of("pmf", x)

    def _pdf(self, x: Floats) -> Floats:
        return self._mean_of("pdf", x)

    def _cdf(self, x: Floats) -> Floats:
        return self._mean_of("cdf", x)

    def _sf(self, x: Floats) -> Floats:
        return self._mean_of("sf", x)

    def _logpmf(self, x: Floats) -> Floats:
        return self._log_of("pmf", x)

    def _logpdf(self, x: Floats) -> Floats:
        return self._log_of("pdf", x)

    def _logcdf(self, x: Floats) -> Floats:
        return self._log_of("cdf", x, "sf")

    def _logsf(self, x: Floats) -> Floats:
        return self._log_of("sf", x, "cdf")

    def _log_between(self, low: Floats, high: Floats, closed: bool | Bools = False) -> Floats:
        return self._log_mean(
            distribution._log_between(low, high, closed)
            for distribution in self._parts.distributions
        )

    def _support_within(self, low: float, high: float) -> tuple[float, float] | None:
        spans = [
            span
            for distribution in self._parts.distributions
            if (span := distribution._support_within(low, high))
        ]
        return (min(s[0] for s in spans), max(s[1] for s in spans)) if spans else None

    def _atoms(self, low: float, high: float, most: int = MOST_ATOMS) -> tuple[Array, Floats]:
        values, masses = [np.empty(0, np.int64)], [np.empty(0)]
        for distribution, weight in zip(
            self._parts.distributions, self._parts.weights, strict=True
        ):
            own_values, own_masses = distribution._atoms(low, high, most)
            values.append(own_values)
            masses.append(weight * own_masses)
            if sum(map(len, values[-64:])) > most or distribution is self._parts.distributions[-1]:
                distinct, places = np.unique(np.concatenate(values), return_inverse=True)
                totals = np.bincount(places, np.concatenate(masses)).astype(np.float64)
                values, masses = [distinct], [totals]
                if len(distinct) > most:
                    raise TooManyAtomsError(most)
        return values[0][masses[0] > 0], masses[0][masses[0] > 0]

    def _breakpoints(self) -> Floats:
        distributions = [
            distribution
            for distribution in self._parts.distributions
            if not isinstance(distribution, DiscreteDistribution)
        ]
        points = np.unique(
            np.concatenate([[], *(np.append(p._breakpoints(), p._ends) for p in distributions)])
        )
        inner: Floats = points[(points > self._ends[0]) & (points < self._ends[1])]
        return inner

    @cached
    def _peak_hints(self) -> Floats:
        return np.unique(
            np.concatenate([distribution._knots for distribution in self._parts.distributions])
        )

    @cached
    def _decomposition(self) -> Decomposition:
        sides = [distribution._decomposition for distribution in self._parts.distributions]
        found: list[Any] = []
        for place, kind in (0, DiscreteParts), (2, ContinuousParts):
            pairs = zip(sides, self._parts.logs, strict=True)
            held = [(s[place], s[place + 1] + log) for s, log in pairs if s[place] is not None]
            distributions, logs = (
                [distribution for distribution, _ in held],
                [log for _, log in held],
            )
            side = (
                kind(parts_from_logs(distributions, logs))
                if len(distributions) > 1
                else next(iter(distributions), None)
            )
            found += side, float(np.logaddexp.reduce(logs, initial=-np.inf))
        return Decomposition(*found)

    @cached
    def _summary(self) -> Summary:
        distributions, weights, _ = self._parts
        weights = np.maximum(weights, math.ulp(0.0))
        means, stds = np.array(
            [(distribution.mean(), distribution.std()) for distribution in distributions]
        ).T
        if not np.isfinite(means).all():
            mean = means[~np.isfinite(means)].sum()
            return summary(mean, abs(mean), math.nan, math.nan)
        # Offsets from the likeliest part keep their digits, however far from 0 the parts are.
        offsets = means - means[weights.argmax()]
        offsets -= math.fsum(weights * offsets)
        mean = math.fsum(weights * means)
        unit = np.max(np.sqrt(weights) * np.hypot(stds, offsets))
        if not 0 < unit < math.inf:
            return summary(mean, unit, math.nan, math.nan)
        shapes = np.array(
            [
                (distribution.skewness(), distribution.kurtosis() + 3)
                for distribution in distributions
            ]
        )
        skews, kurts = np.where(stds[:, None] > 0, shapes, 0).T
        d, s = offsets / unit, stds / unit
        wdd, wss = weights * d * d, weights * s * s
        var = math.fsum(wdd + wss)
        third = np.sum(wss * (s * skews + 3 * d) + wdd * d)
        fourth = np.sum(wss * (s * s * kurts + 4 * d * s * skews + 6 * d * d) + wdd * d * d)
        kurtosis = math.inf if np.isinf(kurts).any() else fourth / var**2 - 3
        return summary(mean, unit * math.sqrt(var), third / var**1.5, kurtosis)


class _OfParts(WeightedParts):
    """A blend that composites work with, and users never see."""

    def __init__(self, parts: Parts) -> None:
        self.__dict__["_parts"] = parts


class DiscreteParts(_OfParts, DiscreteDistribution):
    @cached
    def _on_integers(self) -> bool:
        return all(distribution._on_integers for distribution in self._parts.distributions)


class ContinuousParts(_OfParts, ContinuousDistribution):
    pass


class MixedParts(_OfParts, MixedDistribution):
    pass
