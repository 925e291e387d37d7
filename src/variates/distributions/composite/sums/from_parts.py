"""What sums and compound sums share: functions that come from their atoms and their density."""

import contextlib
import math

import numpy as np

from variates.basics.array_types import Floats, Reals
from variates.basics.cached import cached
from variates.distributions.composite.mean_excess import capped_mean
from variates.distributions.composite.mixture.weighted_parts import MixedParts, WeightedParts
from variates.distributions.composite.operands import typed_ends
from variates.distributions.composite.sums.representations.bulk import KinkedSum
from variates.distributions.composite.sums.representations.term_lists import lists_of
from variates.distributions.composite.sums.representations.tiers import (
    FLOORS,
    MARGIN,
    TieredDensity,
)
from variates.distributions.core.distribution import Distribution
from variates.distributions.core.part import TooManyAtomsError
from variates.distributions.kinds.continuous import ContinuousDistribution
from variates.distributions.kinds.discrete import DiscreteDistribution
from variates.numerics.convolution.lists import TooLongError, denominator
from variates.numerics.moments.continuous import Summary
from variates.numerics.quadrature.log_integrals import InaccurateError
from variates.numerics.quadrature.weighted_points import WeightedPoints
from variates.numerics.roots.bisection import first_float
from variates.samplers.combinators.mapped_variates import MappedVariates
from variates.samplers.core.sampler import Sampler

_LEAST_IN_BODY = math.exp(FLOORS[0] + MARGIN)
# Atoms may be too many to list, and are not asked where they are this small a share of a tail.
_FAINT_ATOMS = 1e-10


class FromParts(WeightedParts):
    """A mixin for a distribution whose `_parts` are its atoms, its density, or both in turn."""

    @cached
    def _only_part(self) -> Distribution | None:
        parts = self._parts.distributions
        return parts[0] if len(parts) == 1 else None

    def _mean_of(self, name: str, x: Floats) -> Floats:
        if (part := self._only_part) is not None:
            return part._function(name, x)
        if name not in ("cdf", "sf") or (weight := self._parts.weights[0]) > _FAINT_ATOMS:
            return super()._mean_of(name, x)
        atoms, density = self._parts.distributions
        values = density._function(name, x)
        if np.any(felt := weight > _FAINT_ATOMS * values):
            values[felt] += weight * (atoms._function(name, x[felt]) - values[felt])
        return values

    @cached
    def _inexact_parts(self) -> list[Distribution]:
        parts, weights, _ = self._parts
        pairs = zip(parts, weights > _FAINT_ATOMS, strict=True)
        return [part for part, felt in pairs if felt and part._has_inexact_atoms]

    def _log_of(self, name: str, x: Floats, complement: str = "") -> Floats:
        part = self._only_part
        return (
            super()._log_of(name, x, complement)
            if part is None
            else part._function(f"log{name}", x)
        )

    def _ppf(self, q: Floats) -> Floats:
        return self._quantiles("ppf", q)

    def _isf(self, q: Floats) -> Floats:
        return self._quantiles("isf", q)

    def _quantiles(self, name: str, q: Floats) -> Floats:
        if self._only_part is not None:
            return self._only_part._function(name, q)
        (atoms, density), (weight, share) = self._parts.distributions, self._parts.weights
        if atoms._ends[1] <= density._ends[0] and atoms._ends[0] == atoms._ends[1]:
            # One atom below all the rest, as for no claims, needs no search.
            lower, upper = (q, 1 - q) if name == "ppf" else (1 - q, q)
            small = (lower < 0.5) & (lower > weight)
            large = (lower >= 0.5) & ((lower > weight) if name == "ppf" else (upper < share))
            x = np.full(len(q), atoms._ends[0])
            x[small] = density._function("ppf", np.minimum((lower[small] - weight) / share, 1))
            x[large] = density._function("isf", np.minimum(upper[large] / share, 1))
            return x
        x = self._bracketed(name, q)
        near, far = np.isnan(x) & (q >= _LEAST_IN_BODY), np.isnan(x) & (q < _LEAST_IN_BODY)
        if near.any():
            x[near] = self._body._function(name, q[near])
        if far.any():
            x[far] = (Distribution._ppf if name == "ppf" else Distribution._isf)(self, q[far])
        return x

    def _bracketed(self, name: str, q: Floats) -> Floats:
        """Between the density's quantiles with all of the atoms below and with none; or NaN."""
        density, (weight, share) = self._parts.distributions[1], self._parts.weights
        if not isinstance(density, TieredDensity) or density.bulk is None:
            return np.full(len(q), np.nan)
        levels = np.append(q - weight, q).clip(0, share) / share
        low, high = np.sort(density.bulk(name, levels).reshape(2, -1), axis=0)
        found = np.flatnonzero(~np.isnan(high))
        tail, sign = ("cdf", 1) if name == "ppf" else ("sf", -1)
        high[found] = first_float(
            lambda x, which: sign * self._function(tail, x) >= sign * q[found[which]],
            low[found],
            high[found],
        )
        return np.asarray(high)

    @cached
    def _body(self) -> Distribution:
        """A search tries points far out in the tails, where a rough answer will do."""
        parts = [p.body if isinstance(p, TieredDensity) else p for p in self._parts.distributions]
        return MixedParts(self._parts._replace(distributions=parts))

    def _summary_within(self, low: float, high: float) -> Summary | None:
        return None if self._only_part is None else self._only_part._summary_within(low, high)

    def _mean_excess(self, x: float) -> float | None:
        density = self._parts.distributions[-1]
        if isinstance(density, TieredDensity) and density.bulk is not None:
            with np.errstate(all="ignore"), contextlib.suppress(TooManyAtomsError):
                area = density.bulk("area", np.array([x]))[0]
                if math.isnan(area) and isinstance(body := density.body, KinkedSum):
                    area = body.source("area", np.array([x]))[0]
                area *= self._parts.weights[-1]
                if self._only_part is None and self._parts.weights[0] > _FAINT_ATOMS:
                    area += self._parts.weights[0] * (
                        x - capped_mean(self._parts.distributions[0], x)
                    )
                if not math.isnan(area):  # A term's own moments may be slow.
                    mean = density.bulk.mean
                    return float((self.mean() if math.isnan(mean) else mean) - x + area)
        return None if self._only_part is None else self._only_part._mean_excess(x)

    @property
    def _weighted_points(self) -> WeightedPoints | None:
        discrete = isinstance(self, DiscreteDistribution)
        return self._parts.distributions[0]._weighted_points if discrete else None

    def _drawn(self) -> list[Distribution]:
        """The distributions whose draws are added."""
        raise NotImplementedError

    @property
    def _has_inexact_atoms(self) -> bool:
        return not (self._on_integers or isinstance(self, ContinuousDistribution))

    @cached
    def _unit(self) -> int:
        """The m for which all the atoms are multiples of 1/m, or 0."""
        atoms = [side for part in self._drawn() if (side := part._decomposition.discrete)]
        with np.errstate(all="ignore"), contextlib.suppress(TooLongError):
            lists = lists_of([part for part in atoms if not part._on_integers], FLOORS[0])
            return denominator(np.concatenate([[0], *(values for values, _ in lists)]))
        return 0

    def _rounded(self, x: Floats) -> Floats:
        """Sums of multiples of 1/m, put back on the multiple that rounding has moved them off."""
        if not self._unit:
            return x
        with np.errstate(all="ignore"):
            nearest = np.rint(x * self._unit) / self._unit
            reach = 1e-13 * np.maximum(np.abs(x), 1 / self._unit)
            on_atom = (np.abs(nearest - x) <= reach) | isinstance(self, DiscreteDistribution)
        return np.where(on_atom & np.isfinite(nearest), nearest, x)

    def _spelt(self, low: float, high: float) -> tuple[Reals, Reals]:
        """The ends of the support, as the same floats as the atoms there."""
        if self._has_inexact_atoms:
            ends = self._rounded(np.array([low, high], np.float64))
            if not self._unit and self._inexact_parts:
                with contextlib.suppress(InaccurateError):
                    ends = self._parts.distributions[0]._snap_to_atoms(ends)
            low, high = ends.tolist()
        return typed_ends(self, low, high)

    def _on_atoms(self, adding: Sampler, shift: float = 0.0) -> Sampler:
        if not self._has_inexact_atoms:
            return adding
        return MappedVariates(adding, lambda x: self._rounded(x + shift), np.float64)

    @property
    def _inverts_quickly(self) -> bool:
        return False

    @property
    def _slow_tails(self) -> bool:
        return isinstance(self._only_part, DiscreteDistribution) and self._only_part._slow_tails

    @cached
    def _log_noise_floor(self) -> float:
        return max(part._log_noise_floor for part in self._parts.distributions)

    @cached
    def _peak_hints(self) -> Floats:
        return np.unique(np.concatenate([part._peak_hints for part in self._parts.distributions]))
