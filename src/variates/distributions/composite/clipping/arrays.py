"""Clipping where the parameters or the bounds are arrays."""

import math
from typing import ClassVar

import numpy as np

from variates.basics.array_types import Floats, Reals
from variates.basics.atoms import snap_between
from variates.basics.cached import cached
from variates.distributions.composite.array_bounds import ArrayBounded
from variates.distributions.composite.clipping.clipped import Censored
from variates.distributions.composite.truncation.arguments import array_truncated
from variates.distributions.composite.truncation.arrays import ArrayTruncated
from variates.distributions.core.part import Expect, Integrand
from variates.distributions.kinds.discrete import DiscreteDistribution
from variates.distributions.kinds.mixed import MixedDistribution
from variates.samplers.combinators.mapped_variates import ClippedVariates
from variates.samplers.core.sampler import Sampler

_LARGEST_BOUND = 2.0**63 - 1024


class ArrayClipped(ArrayBounded, Censored):
    """Its moments are those of the two atoms, mixed with the truncated distribution's."""

    _OPERATION: ClassVar[str] = "clip"

    def _support(self) -> tuple[Reals, Reals]:
        low, high = self.base._ends
        return np.clip(low, self.low, self.high), np.clip(high, self.low, self.high)

    @cached
    def _has_inexact_atoms(self) -> bool:
        return not all(np.all(np.floor(bound) == bound) for bound in (self.low, self.high))

    @property
    def _on_integers(self) -> bool:
        return self.base._on_integers and not self._has_inexact_atoms

    def _snap_to_atoms(self, x: Floats) -> Floats:
        return snap_between(x, np.asarray(self.low), np.asarray(self.high))

    def _through(self, name: str) -> Sampler:
        low, high = np.asarray(self.low), np.asarray(self.high)
        if self._on_integers:
            low, high = (
                np.array(b.clip(-_LARGEST_BOUND, _LARGEST_BOUND), np.int64) for b in (low, high)
            )
        return ClippedVariates(self.base.sampler(name), low, high, self._dtype)

    @cached
    def _shares(self) -> tuple[Floats, Floats, Floats, ArrayTruncated]:
        """The probability below the bounds, above them and between them, and what is between."""
        low, high = (
            np.maximum(self.low, self.base._ends[0]),
            np.minimum(self.high, self.base._ends[1]),
        )
        held = np.ceil(low) <= high if self.base._on_integers else low < high
        between = array_truncated(
            self.base, np.where(held, low, -np.inf), np.where(held, high, np.inf)
        )
        below = self.base._function("cdf", np.nextafter(self.low, -np.inf))
        above = self.base._function("sf", np.asarray(self.high))
        return below, above, np.where(held, np.exp(between._log_total), 0), between

    def _expectation_from(self, expect: Expect, f: Integrand, start: Floats | None) -> Floats:
        """Quadrature would step over the atoms on the bounds, so they are taken apart."""
        below, above, inside, between = self._shares
        total = np.zeros(self._batch)
        for bound, share in (self.low, below), (self.high, above):
            atoms, masses = np.broadcast_to(bound, self._batch), np.broadcast_to(share, self._batch)
            if len(held := np.flatnonzero((masses > 0) & (start is None or atoms > start))):
                total[held] += masses[held] * f(atoms[held], held)
        if len(rest := np.flatnonzero(inside > 0)):
            first = None if start is None else start[rest]
            part = expect(between._entries(rest), lambda x, which: f(x, rest[which]), first)
            total[rest] += inside[rest] * part
        return total

    def _about(self, centre: Reals, order: int) -> Floats:
        """E (Y − centre)^order."""
        below, above, inside, between = self._shares
        offset = between.mean() - centre
        middle = offset**order + sum(
            math.comb(order, j) * between._about_mean(j) * offset ** (order - j)
            for j in range(2, order + 1)
        )
        terms = (
            (below, np.power(self.low - centre, order)),
            (above, np.power(self.high - centre, order)),
            (inside, middle),
        )
        return np.asarray(sum(np.where(weight > 0, weight * term, 0) for weight, term in terms))

    @cached
    def _centre(self) -> Floats:
        return np.where(np.equal(*self._ends), self._ends[0], self._about(0.0, 1))

    def _mean(self) -> Reals:
        return self._centre

    def _about_mean(self, order: int) -> Floats:
        return np.where(np.isinf(self._centre), np.inf, self._about(self._centre, order))


class DiscreteArrayClipped(ArrayClipped, DiscreteDistribution):
    """An `ArrayClipped` distribution on the integers."""


class MixedArrayClipped(ArrayClipped, MixedDistribution):
    """An `ArrayClipped` continuous distribution."""
