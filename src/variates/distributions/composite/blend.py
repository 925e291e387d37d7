"""The functions and moments of a law that is a weighted mean of others."""

import math
from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

import numpy as np

from variates.distributions.composite.parts import sides_of, typed_ends
from variates.distributions.continuous.base import ContinuousDistribution
from variates.distributions.discrete.base import DiscreteDistribution
from variates.distributions.mixed import MixedDistribution, Sides
from variates.distributions.structure import MOST_ATOMS, Grade, Structure, TooManyAtomsError
from variates.numerics.arrays import Array, Floats, Reals
from variates.numerics.cached import cached
from variates.numerics.count_moments import summary
from variates.numerics.floats import UNDERFLOWING
from variates.numerics.tail_moments import Summary


class Parts(NamedTuple):
    """Laws with weights that add up to 1. The logs are finite even where a weight underflows."""

    laws: Sequence[Any]
    weights: Floats
    logs: Floats


def parts_from_logs(laws: Sequence[Any], logs: Iterable[float]) -> Parts:
    """The parts for weights that are known by their logs, up to a constant."""
    shifted = np.fromiter(logs, np.float64)
    shifted -= np.logaddexp.reduce(shifted)
    return Parts(laws, np.exp(shifted), shifted)


class Blend(Structure):
    """A mixin for a law that defines `_parts`. Every function takes one pass over them."""

    @cached
    def _parts(self) -> Parts:
        raise NotImplementedError

    @property
    def _density_grade(self) -> Grade:
        return Grade(min(law._density_grade for law in self._parts.laws))

    def _support(self) -> tuple[Reals, Reals]:
        lows, highs = zip(*(law.support() for law in self._parts.laws), strict=True)
        return typed_ends(self, min(lows), max(highs))

    def _mean_of(self, name: str, x: Floats) -> Floats:
        # Wider sums make k equal parts of n give k/n, so that a gap's level is what one expects.
        total, weights = np.zeros(len(x), np.longdouble), np.longdouble(0)
        for law, weight in zip(self._parts.laws, self._parts.weights, strict=True):
            if weight > 0:
                total += np.longdouble(weight) * law._function(name, x)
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
            logs[extreme] = self._log_mean(p._function(f"log{name}", far) for p in self._parts.laws)
        if complement and np.any(large := values > 0.5):
            logs[large] = np.log1p(-self._mean_of(complement, x[large]))
        return logs

    def _pmf(self, x: Reals) -> Reals:
        return self._mean_of("pmf", x)

    def _pdf(self, x: Reals) -> Reals:
        return self._mean_of("pdf", x)

    def _cdf(self, x: Reals) -> Reals:
        return self._mean_of("cdf", x)

    def _sf(self, x: Reals) -> Reals:
        return self._mean_of("sf", x)

    def _logpmf(self, x: Reals) -> Reals:
        return self._log_of("pmf", x)

    def _logpdf(self, x: Reals) -> Reals:
        return self._log_of("pdf", x)

    def _logcdf(self, x: Reals) -> Reals:
        return self._log_of("cdf", x, "sf")

    def _logsf(self, x: Reals) -> Reals:
        return self._log_of("sf", x, "cdf")

    def _log_between(self, low: Floats, high: Floats, closed: Reals = False) -> Floats:
        return self._log_mean(law._log_between(low, high, closed) for law in self._parts.laws)

    def _trimmed(self, low: float, high: float) -> tuple[float, float] | None:
        spans = [span for law in self._parts.laws if (span := law._trimmed(low, high))]
        return (min(s[0] for s in spans), max(s[1] for s in spans)) if spans else None

    def _atoms(self, low: float, high: float, most: int = MOST_ATOMS) -> tuple[Array, Floats]:
        values, masses = [np.empty(0, np.int64)], [np.empty(0)]
        for law, weight in zip(self._parts.laws, self._parts.weights, strict=True):
            own_values, own_masses = law._atoms(low, high, most)
            values.append(own_values)
            masses.append(weight * own_masses)
            if sum(map(len, values[-64:])) > most or law is self._parts.laws[-1]:
                distinct, places = np.unique(np.concatenate(values), return_inverse=True)
                totals = np.bincount(places, np.concatenate(masses)).astype(np.float64)
                values, masses = [distinct], [totals]
                if len(distinct) > most:
                    raise TooManyAtomsError(most)
        return values[0][masses[0] > 0], masses[0][masses[0] > 0]

    def _breakpoints(self) -> Floats:
        laws = [law for law in self._parts.laws if not isinstance(law, DiscreteDistribution)]
        points = np.unique(
            np.concatenate([[], *(np.append(p._breakpoints(), p._ends) for p in laws)])
        )
        inner: Floats = points[(points > self._ends[0]) & (points < self._ends[1])]
        return inner

    @cached
    def _landmarks(self) -> Floats:
        return np.unique(np.concatenate([law._knots for law in self._parts.laws]))

    @cached
    def _sides(self) -> Sides:
        sides = [sides_of(law) for law in self._parts.laws]
        found: list[Any] = []
        for place, kind in (0, DiscreteBlend), (2, ContinuousBlend):
            pairs = zip(sides, self._parts.logs, strict=True)
            held = [(s[place], s[place + 1] + log) for s, log in pairs if s[place] is not None]
            laws, logs = [law for law, _ in held], [log for _, log in held]
            side = kind(parts_from_logs(laws, logs)) if len(laws) > 1 else next(iter(laws), None)
            found += side, float(np.logaddexp.reduce(logs, initial=-np.inf))
        return Sides(*found)

    @cached
    def _summary(self) -> Summary:
        laws, weights, _ = self._parts
        weights = np.maximum(weights, math.ulp(0.0))
        means, stds = np.array([(law.mean(), law.std()) for law in laws]).T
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
        shapes = np.array([(law.skewness(), law.kurtosis() + 3) for law in laws])
        skews, kurts = np.where(stds[:, None] > 0, shapes, 0).T
        d, s = offsets / unit, stds / unit
        wdd, wss = weights * d * d, weights * s * s
        var = math.fsum(wdd + wss)
        third = np.sum(wss * (s * skews + 3 * d) + wdd * d)
        fourth = np.sum(wss * (s * s * kurts + 4 * d * s * skews + 6 * d * d) + wdd * d * d)
        kurtosis = math.inf if np.isinf(kurts).any() else fourth / var**2 - 3
        return summary(mean, unit * math.sqrt(var), third / var**1.5, kurtosis)


class _OfParts(Blend):
    """A blend that composites work with, and users never see."""

    def __init__(self, parts: Parts) -> None:
        self.__dict__["_parts"] = parts


class DiscreteBlend(_OfParts, DiscreteDistribution[Any, Any, Any]):
    @cached
    def _on_integers(self) -> bool:
        return all(law._on_integers for law in self._parts.laws)


class ContinuousBlend(_OfParts, ContinuousDistribution[Any]):
    pass


class MixedBlend(_OfParts, MixedDistribution[Any]):
    pass
