"""A distribution with atoms, shifted and scaled."""

import math
from fractions import Fraction

import numpy as np

from variates.basics.array_types import Array, Floats
from variates.basics.atoms import snap_between
from variates.basics.cached import cached
from variates.distributions.composite.transform.affine import Affine, ContinuousAffine
from variates.distributions.composite.transform.monotone_atoms import (
    DiscreteMonotone,
    MonotoneWithAtoms,
    expectation_over,
)
from variates.distributions.core.definition import MethodTable
from variates.distributions.core.part import Decomposition, Expect, Integrand
from variates.distributions.kinds.discrete import DiscreteDistribution
from variates.distributions.kinds.mixed import MIXED_METHODS, MixedDistribution
from variates.samplers.core.limits import LARGEST_COUNT, too_large_to_count

_LONGEST_DECIMAL = 10**9


class AffineWithAtoms(Affine, MonotoneWithAtoms):
    """A value is the lower of what the map gives in floats and in decimals: 0.3 for `0.1 * 3`."""

    @property
    def _on_integers(self) -> bool:
        return self.base._on_integers and self.over == 1 and self.times % 1 == self.plus % 1 == 0

    @property
    def _atom_scale(self) -> float:
        scale = self.base._atom_scale * abs(self.times) / self.over + abs(self.plus)
        return 0.0 if self._on_integers else scale

    @cached
    def _decimals(self) -> tuple[float, float, float] | None:
        """Whole a, b and c for which the map, as it was written, is (a·k + b)/c."""
        times, over, plus = (Fraction(repr(float(v))) for v in (self.times, self.over, self.plus))
        common = math.lcm((times / over).denominator, plus.denominator)
        a, b = int(times / over * common), int(plus * common)
        if self._on_integers or max(abs(a), abs(b), common) > _LONGEST_DECIMAL:
            return None
        return float(a), float(b), float(common)

    def _forward(self, x: Array) -> Floats:
        if self._decimals is None:
            return super()._forward(x)
        a, b, c = self._decimals
        with np.errstate(over="ignore"):
            return np.minimum(super()._forward(x), (x * a + b) / c + 0.0)


class DiscreteAffine(AffineWithAtoms, DiscreteMonotone):
    """An `Affine` of a discrete distribution."""

    base: DiscreteDistribution

    def _forward_variates(self, x: Array) -> Array:
        # The product must be exact too.
        if self._on_integers and (size := np.abs(x * self.times).max(initial=0)) >= LARGEST_COUNT:
            raise self._inexact_count(size)
        return super()._forward_variates(x)

    def _require_samplable(self) -> None:
        super()._require_samplable()
        if self.base._fits_counts and not self._fits_counts:
            raise too_large_to_count(self)

    def _expectation_from(
        self, expect: Expect, f: Integrand, start: Floats | None
    ) -> Floats | None:
        if not (self._rising and self.base._on_integers):
            return None
        return expectation_over(self.base, self._forward, expect, f, start)

    def _cut(self, y: Floats) -> Floats:
        if self._on_integers and np.all(np.abs(y) + abs(self.plus) < 2**52):
            exact: Floats = self._backward(np.floor(y))
            return np.floor(exact) if self.times > 0 else np.ceil(exact) - 1
        return super()._cut(y)

    def _snap_to_atoms(self, x: Floats) -> Floats:
        if self._on_integers or not self.base._on_integers:
            return super()._snap_to_atoms(x)
        with np.errstate(all="ignore"):
            k = np.rint(self._backward(x))
            nearest, step = self._forward(k), abs(self.times) / self.over
            below = np.where(nearest <= x, nearest, nearest - step)
            above = np.where(nearest <= x, nearest + step, nearest)
        return snap_between(x, below, above, self._atom_scale)


class MixedAffine(AffineWithAtoms, MixedDistribution):
    """An `Affine` of a distribution with both atoms and a density."""

    @cached
    def _decomposition(self) -> Decomposition:
        sides, line = self.base._decomposition, (self.times, self.over, self.plus)
        return sides._replace(
            discrete=sides.discrete and DiscreteAffine(sides.discrete, *line),
            continuous=sides.continuous and ContinuousAffine(sides.continuous, *line),
        )

    def _logpmf(self, x: Floats) -> Floats:
        atoms, log_weight, _, _ = self._decomposition
        return atoms._function("logpmf", x) + log_weight if atoms else np.full(len(x), -np.inf)

    def _pmf(self, x: Floats) -> Floats:
        return np.exp(self._logpmf(x))

    def _logpdf(self, x: Floats) -> Floats:
        logs = self.base._function("logpdf", np.clip(self._backward(x), *self.base._ends))
        return logs + (math.log(self.over) - math.log(abs(self.times)))

    def _pdf(self, x: Floats) -> Floats:
        return np.exp(self._logpdf(x))

    def _own_methods(self) -> MethodTable:
        return {} if self._rising else MIXED_METHODS
