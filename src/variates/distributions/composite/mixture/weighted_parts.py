"""The functions and moments of a distribution that is a weighted mean of others."""

import math
from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np

from variates.basics.array_types import Array, Bools, Floats, Reals
from variates.basics.atoms import snap_between
from variates.basics.cached import cached
from variates.basics.float_limits import UNDERFLOWING
from variates.distributions.composite.operands import is_continuous, is_discrete, typed_ends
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
    """Distributions with weights that add up to 1, whose logs are finite even if they underflow."""

    distributions: Sequence[Distribution]
    weights: Floats
    logs: Floats


def parts_from_logs(distributions: Sequence[Distribution], logs: Iterable[float]) -> Parts:
    """The parts for weights that are known by their logs, up to a constant."""
    shifted = np.fromiter(logs, np.float64)
    shifted -= np.logaddexp.reduce(shifted)
    return Parts(distributions, np.exp(shifted), shifted)


class WeightedParts(Distribution):
    """A mixin for a distribution that defines `_parts`. Every function takes one pass over them."""

    @cached
    def _parts(self) -> Parts:
        raise NotImplementedError

    @cached
    def _on_integers(self) -> bool:
        return all(part._on_integers for part in self._parts.distributions)

    @property
    def _density_accuracy(self) -> DensityAccuracy:
        return min(part._density_accuracy for part in self._parts.distributions)

    def _support(self) -> tuple[Reals, Reals]:
        lows, highs = zip(*(part.support() for part in self._parts.distributions), strict=True)
        return typed_ends(self, min(lows), max(highs))

    @cached
    def _inexact_parts(self) -> list[Distribution]:
        return [part for part in self._parts.distributions if part._has_inexact_atoms]

    @property
    def _has_inexact_atoms(self) -> bool:
        return bool(self._inexact_parts)

    @cached
    def _atom_scale(self) -> float:
        return max((part._atom_scale for part in self._inexact_parts), default=0.0)

    @cached
    def _whole_parts(self) -> list[Distribution]:
        """Those with whole atoms, which an inexact part may spell in another way."""
        parts = self._parts.distributions if self._inexact_parts else []
        return [part for part in parts if not (part._has_inexact_atoms or is_continuous(part))]

    def _snapped_by(self, part: Distribution, x: Floats) -> Floats:
        if not self._whole_parts or part._has_inexact_atoms:
            return part._snap_to_atoms(x)
        snapped = np.array(snap_between(x, np.floor(x), np.floor(x) + 1, self._atom_scale))
        if np.any(moved := snapped != x):
            held = part._function("logpmf", snapped[moved]) > -np.inf
            snapped[moved] = np.where(held, snapped[moved], np.asarray(x)[moved])
        return snapped

    def _snap_to_atoms(self, x: Floats) -> Floats:
        """Parts may round one atom differently. The highest of their values stands for it."""
        highest = np.full(np.shape(x), -np.inf)
        for part in self._inexact_parts + self._whole_parts:
            own = self._snapped_by(part, x)
            np.fmax(highest, own, out=highest, where=own != x)
        if np.any(lowered := (highest > -np.inf) & (highest < x)):
            points = np.asarray(x)[lowered]
            logs = self._log_mean(p._function("logpmf", points) for p in self._parts.distributions)
            highest[lowered] = np.where(logs > -np.inf, points, highest[lowered])
        return np.where(highest > -np.inf, highest, x)

    def _as_spelled(self, x: Floats) -> Floats:
        """The points, less those that name an atom without being it."""
        return np.where(self._snap_to_atoms(x) == x, x, np.inf) if self._inexact_parts else x

    def _of_part(self, part: Distribution, name: str, x: Floats) -> Floats:
        shared = name.endswith("pmf") and len(self._parts.distributions) > 1
        return part._function(name, self._snapped_by(part, x) if shared else x)

    @cached
    def _excess_weight(self) -> float:
        return math.fsum([*self._parts.weights, -1])

    def _mean_of(self, name: str, x: Floats) -> Floats:
        # With the roundings kept, k equal parts of n give k/n: a gap's level is what one expects.
        total, lost = np.zeros((2, len(x)))
        for part, weight in zip(self._parts.distributions, self._parts.weights, strict=True):
            if weight > 0:
                term = weight * self._of_part(part, name, x)
                larger, smaller = np.maximum(total, term), np.minimum(total, term)
                total = larger + smaller
                lost += (larger - total) + smaller
        return np.where(total < np.inf, total + (lost - total * self._excess_weight), total)

    def _log_mean(self, logs: Iterable[Floats]) -> Floats:
        total: Reals = -np.inf
        for log, log_weight in zip(logs, self._parts.logs, strict=True):
            total = np.logaddexp(total, log + log_weight)
        return np.asarray(total)

    def _log_of(self, name: str, x: Floats, complement: str = "") -> Floats:
        values = self._mean_of(name, x)
        logs = np.log(values)
        if np.any(extreme := (values < UNDERFLOWING) | (values == np.inf)):
            far = x[extreme]
            logs[extreme] = self._log_mean(
                self._of_part(p, f"log{name}", far) for p in self._parts.distributions
            )
        if complement and np.any(large := values > 0.5):
            logs[large] = np.log1p(-self._mean_of(complement, x[large]))
        return logs

    def _pmf(self, x: Floats) -> Floats:
        return self._mean_of("pmf", self._as_spelled(x))

    def _pdf(self, x: Floats) -> Floats:
        return self._mean_of("pdf", x)

    def _cdf(self, x: Floats) -> Floats:
        return self._mean_of("cdf", x)

    def _sf(self, x: Floats) -> Floats:
        return self._mean_of("sf", x)

    def _logpmf(self, x: Floats) -> Floats:
        return self._log_of("pmf", self._as_spelled(x))

    def _logpdf(self, x: Floats) -> Floats:
        return self._log_of("pdf", x)

    def _logcdf(self, x: Floats) -> Floats:
        return self._log_of("cdf", x, "sf")

    def _logsf(self, x: Floats) -> Floats:
        return self._log_of("sf", x, "cdf")

    def _log_between(self, low: Floats, high: Floats, closed: bool | Bools = False) -> Floats:
        return self._log_mean(
            part._log_between(low, high, closed) for part in self._parts.distributions
        )

    def _support_within(self, low: float, high: float) -> tuple[float, float] | None:
        lows = [self._snapped_by(p, np.array(low)) for p in self._inexact_parts + self._whole_parts]
        low = float(np.min([low, *lows]))
        spans = [span for p in self._parts.distributions if (span := p._support_within(low, high))]
        return (min(s[0] for s in spans), max(s[1] for s in spans)) if spans else None

    def _atoms(self, low: float, high: float, most: int = MOST_ATOMS) -> tuple[Array, Floats]:
        values: list[Array] = [np.empty(0, np.int64)]
        masses = [np.empty(0)]
        for part, weight in zip(self._parts.distributions, self._parts.weights, strict=True):
            own_values, own_masses = part._atoms(low, high, most)
            values.append(own_values)
            masses.append(weight * own_masses)
            if sum(map(len, values[-64:])) > most or part is self._parts.distributions[-1]:
                distinct, places = np.unique(np.concatenate(values), return_inverse=True)
                totals = np.bincount(places, np.concatenate(masses)).astype(np.float64)
                values, masses = [distinct], [totals]
                if len(distinct) > most:
                    raise TooManyAtomsError(most)
        if self._inexact_parts and len(self._parts.distributions) > 1:
            named = self._snap_to_atoms(values[0].astype(np.float64))
            values[0], places = np.unique(named, return_inverse=True)
            masses[0] = np.bincount(places, masses[0]).astype(np.float64)
        return values[0][masses[0] > 0], masses[0][masses[0] > 0]

    def _mean_excess(self, x: float) -> float | None:
        total = 0.0
        for part, weight in zip(self._parts.distributions, self._parts.weights, strict=True):
            if (own := part._mean_excess(x) if part._ends[1] > x else 0.0) is None:
                return None
            total += float(weight) * own
        return total

    def _breakpoints(self) -> Floats:
        dense = (part for part in self._parts.distributions if not is_discrete(part))
        edges = (np.append(part._breakpoints(), part._ends) for part in dense)
        points = np.unique(np.concatenate([[], *edges]))
        inner: Floats = points[(points > self._ends[0]) & (points < self._ends[1])]
        return inner

    @cached
    def _peak_hints(self) -> Floats:
        return np.unique(np.concatenate([part._knots for part in self._parts.distributions]))

    @cached
    def _decomposition(self) -> Decomposition:
        sides = [part._decomposition for part in self._parts.distributions]
        atoms = self._side(DiscreteParts, [(s.discrete, s.log_discrete) for s in sides])
        density = self._side(ContinuousParts, [(s.continuous, s.log_continuous) for s in sides])
        return Decomposition(*atoms, *density)

    def _side(
        self, kind: "type[_OfParts]", sides: Sequence[tuple[Distribution | None, float]]
    ) -> tuple[Distribution | None, float]:
        """The parts' sides of one kind as a mixture, and the log of its weight."""
        held = [side for side, _ in sides if side]
        logs = [own + log for (side, own), log in zip(sides, self._parts.logs, strict=True) if side]
        side = kind(parts_from_logs(held, logs)) if len(held) > 1 else next(iter(held), None)
        return side, float(np.logaddexp.reduce(logs, initial=-np.inf))

    @cached
    def _summary(self) -> Summary:
        distributions, weights, _ = self._parts
        weights = np.maximum(weights, math.ulp(0.0))
        means, stds = np.array([(part.mean(), part.std()) for part in distributions]).T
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
        shapes = np.array([(part.skewness(), part.kurtosis() + 3) for part in distributions])
        skews, kurts = np.where(stds[:, None] > 0, shapes, 0).T
        d, s = offsets / unit, stds / unit
        wdd, wss = weights * d * d, weights * s * s
        var = math.fsum(wdd + wss)
        third = np.sum(wss * (s * skews + 3 * d) + wdd * d)
        fourth = np.sum(wss * (s * s * kurts + 4 * d * s * skews + 6 * d * d) + wdd * d * d)
        kurtosis = math.inf if np.isinf(kurts).any() else fourth / var**2 - 3
        return summary(mean, unit * math.sqrt(var), third / var**1.5, kurtosis)


def parts_of(distribution: Distribution) -> Parts:
    """A mixture's parts, or else a distribution's atoms and its density."""
    if isinstance(distribution, WeightedParts):
        return distribution._parts
    atoms, log_atoms, density, log_density = distribution._decomposition
    sides = [(side, log) for side, log in ((atoms, log_atoms), (density, log_density)) if side]
    return parts_from_logs([side for side, _ in sides], [log for _, log in sides])


class _OfParts(WeightedParts):
    """A mixture that composites work with, and users never see."""

    def __init__(self, parts: Parts) -> None:
        self.__dict__["_parts"] = parts


class DiscreteParts(_OfParts, DiscreteDistribution):
    pass


class ContinuousParts(_OfParts, ContinuousDistribution):
    pass


class MixedParts(_OfParts, MixedDistribution):
    pass


def as_mixture(distribution: Distribution) -> MixedParts:
    """A distribution as the mixture of `parts_of` it."""
    return MixedParts(parts_of(distribution))
