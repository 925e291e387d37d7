"""A distribution whose values beyond two bounds are moved onto them."""

import math
from typing import ClassVar

import attrs
import numpy as np

from variates.basics.array_types import Array, Bools, Floats, Reals
from variates.basics.atoms import snap
from variates.basics.cached import cached
from variates.distributions.composite.mixture.weighted_parts import (
    Parts,
    WeightedParts,
    parts_from_logs,
)
from variates.distributions.composite.operands import log_probability, point_mass, typed_ends
from variates.distributions.composite.transform.mapped import Mapped
from variates.distributions.core.distribution import Distribution
from variates.distributions.kinds.discrete import DiscreteDistribution
from variates.distributions.kinds.mixed import MixedDistribution
from variates.inputs.numbers import INT64_MAX, INT64_MIN


class Censored(Mapped):
    """The functions of min(max(X, low), high), which are those of X but for the two atoms."""

    _PLAIN_NAME: ClassVar[str] = "clipped distribution"

    low: Reals
    high: Reals

    def _forward(self, x: Array) -> Floats:
        return np.clip(x, self.low, self.high)

    def _cdf(self, x: Floats) -> Floats:
        return self.base._function("cdf", x)

    def _sf(self, x: Floats) -> Floats:
        return self.base._function("sf", x)

    def _logcdf(self, x: Floats) -> Floats:
        return self.base._function("logcdf", x)

    def _logsf(self, x: Floats) -> Floats:
        return self.base._function("logsf", x)

    def _pdf(self, x: Floats) -> Floats:
        return self.base._function("pdf", x)

    def _logpdf(self, x: Floats) -> Floats:
        return self.base._function("logpdf", x)

    def _mass(self, log: str, x: Floats) -> Floats:
        masses = self.base._function(f"{log}pmf", x)
        if np.any(at_high := x == self.high):
            beyond = self.base._function(f"{log}sf", np.asarray(self.high))
            masses = np.where(at_high, (np.logaddexp if log else np.add)(masses, beyond), masses)
        if np.any(at_low := x == self.low):
            masses = np.where(
                at_low, self.base._function(f"{log}cdf", np.asarray(self.low)), masses
            )
        return np.where(np.equal(*self._ends), 0.0 if log else 1.0, masses)

    def _pmf(self, x: Floats) -> Floats:
        return self._mass("", x)

    def _logpmf(self, x: Floats) -> Floats:
        return self._mass("log", x)

    def _ppf(self, q: Floats) -> Floats:
        return self._forward(self.base._function("ppf", q))

    def _isf(self, q: Floats) -> Floats:
        return self._forward(self.base._function("isf", q))


@attrs.frozen(slots=False, repr=False)
class Clipped(Censored, WeightedParts):
    """The result of `clip`. A bound that changes nothing is infinite."""

    base: Distribution
    low: float
    high: float

    def __repr__(self) -> str:
        bounds = zip(("low", "high"), typed_ends(self, self.low, self.high), strict=True)
        given = ", ".join(f"{name}={bound!r}" for name, bound in bounds if math.isfinite(bound))
        return f"{self.base._as_operand()}.clip({given})"

    def _support(self) -> tuple[Reals, Reals]:
        return typed_ends(self, *self._forward(np.array(self.base._ends)))

    @cached
    def _on_integers(self) -> bool:
        return self.base._on_integers and all(map(_is_whole, (self.low, self.high)))

    @cached
    def _parts(self) -> Parts:
        """The two atoms, and what lies between."""
        parts: list[Distribution] = []
        logs = []
        with np.errstate(all="ignore"):
            if self.base._support_within(self.low, self.high):
                parts.append(self.base.truncate(self.low, self.high))
                logs.append(log_probability(self.base, self.low, self.high))
            below = self.base._at("logcdf", math.nextafter(self.low, -math.inf))
        for bound, log in (self.low, below), (self.high, self.base._at("logsf", self.high)):
            if log > -math.inf:
                parts.append(point_mass(bound))
                logs.append(log)
        return parts_from_logs(parts, logs)

    @property
    def _has_inexact_atoms(self) -> bool:
        whole_bounds = _is_whole(self.low) and _is_whole(self.high)
        return self.base._has_inexact_atoms or not whole_bounds

    @property
    def _atom_scale(self) -> float:
        return self.base._atom_scale

    def _snap_to_atoms(self, x: Floats) -> Floats:
        bounds = np.array([bound for bound in (self.low, self.high) if math.isfinite(bound)])
        return snap(self.base._snap_to_atoms(x), bounds) if self._has_inexact_atoms else x

    def _log_between(self, low: Floats, high: Floats, closed: bool | Bools = False) -> Floats:
        from_bottom = (low < self.low) | (closed & (low == self.low))
        empty = (high < self.low) | (low > self.high) | ((low == self.high) & ~np.asarray(closed))
        stop = np.where(high >= self.high, np.inf, high)
        logs = self.base._log_between(np.where(from_bottom, -np.inf, low), stop, closed)
        return np.where(empty | (low > high), -np.inf, logs)

    def _forward_variates(self, x: Array) -> Array:
        if self._on_integers:  # Counts past 2**53 stay exact.
            low, high = (int(min(max(end, INT64_MIN), INT64_MAX)) for end in (self.low, self.high))
            return x.clip(low, high)
        return self._forward(x)


def _is_whole(bound: float) -> bool:
    return math.isinf(bound) or bound % 1 == 0


class DiscreteClipped(Clipped, DiscreteDistribution):
    """A `Clipped` discrete distribution."""


class MixedClipped(Clipped, MixedDistribution):
    """A `Clipped` distribution that has a density."""
