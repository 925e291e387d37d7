"""What maxima, minima and order statistics share: the result is one of the operands' draws."""

import math
from collections.abc import Sequence

import numpy as np

from variates.basics.array_types import Array, Floats, Reals
from variates.basics.cached import cached
from variates.distributions.composite.operands import FromLogs, is_discrete
from variates.distributions.core.distribution import Distribution
from variates.distributions.core.part import (
    MOST_ATOMS,
    Decomposition,
    DensityAccuracy,
    TooManyAtomsError,
)
from variates.distributions.discrete.categorical import Categorical
from variates.distributions.kinds.continuous import ContinuousDistribution
from variates.distributions.kinds.discrete import DiscreteDistribution
from variates.distributions.kinds.mixed import MixedDistribution

_LOST_IN_ROUNDING = 1e-15


class Selection(FromLogs, Distribution):
    """A subclass defines `_operands`, and the logs of its tails, density and mass."""

    @property
    def _operands(self) -> Sequence[Distribution]:
        raise NotImplementedError

    @cached
    def _depth(self) -> int:
        return 1 + max(operand._depth for operand in self._operands)

    @cached
    def _on_integers(self) -> bool:
        return all(operand._on_integers for operand in self._operands)

    @property
    def _density_accuracy(self) -> DensityAccuracy:
        return min(operand._density_accuracy for operand in self._operands)

    @cached
    def _atom_scale(self) -> float:
        return max(operand._atom_scale for operand in self._operands)

    def _require_samplable(self) -> None:
        for operand in self._operands:
            operand._require_samplable()

    def _atoms(self, low: float, high: float, most: int = MOST_ATOMS) -> tuple[Array, Floats]:
        if self._on_integers and not any(isinstance(o, Categorical) for o in self._operands):
            return super()._atoms(low, high, most)
        low, high = max(low, self._ends[0]), min(high, self._ends[1])
        values = np.unique(np.concatenate([o._atoms(low, high, most)[0] for o in self._operands]))
        if len(values) > most:
            raise TooManyAtomsError(most)
        masses = self._function("pmf", values)
        return values[masses > 0].astype(self._dtype), masses[masses > 0]

    def _breakpoints(self) -> Floats:
        if is_discrete(self):
            return np.empty(0)
        found: list[Array] = [np.empty(0)]
        for operand in self._operands:
            found += operand._breakpoints(), np.array(operand._ends)
            found.append(operand._atoms(*self._ends)[0])  # Its steps scale the density.
        points = np.unique(np.concatenate(found))
        inner: Floats = points[(points > self._ends[0]) & (points < self._ends[1])]
        return inner

    @cached
    def _peak_hints(self) -> Floats:
        own = self._function("ppf", np.array([0.001, 0.1, 0.5, 0.9, 0.999]))
        hints = np.concatenate([own, *(operand._peak_hints for operand in self._operands)])
        return np.unique(hints.clip(*self._ends))


class DiscreteSelection(Selection, DiscreteDistribution):
    """A `Selection` among discrete operands."""


class ContinuousSelection(Selection, ContinuousDistribution):
    """A `Selection` that has no atoms."""


class MixedSelection(Selection, MixedDistribution):
    """A `Selection` with atoms and a density."""

    @cached
    def _decomposition(self) -> Decomposition:
        values, masses = self._atoms(*self._ends)
        if not (share := math.fsum(masses)):
            return Decomposition(None, -math.inf, BetweenAtoms(self, None, 0.0), 0.0)
        atoms = Categorical(masses, values)
        if share > 1 - _LOST_IN_ROUNDING:
            return Decomposition(atoms, 0.0, None, -math.inf)
        rest = BetweenAtoms(self, atoms, share)
        return Decomposition(atoms, math.log(share), rest, math.log1p(-share))


class BetweenAtoms(ContinuousDistribution):
    """A mixed distribution, given that the draw is none of its atoms, which have this share."""

    def __init__(self, whole: Distribution, atoms: Categorical | None, share: float) -> None:
        self._whole, self._listed, self._share = whole, atoms, share

    def _support(self) -> tuple[Reals, Reals]:
        return self._whole._ends

    def _tail(self, name: str, x: Floats) -> Floats:
        tail = self._whole._function(name, x)
        if self._listed is not None:
            tail = tail - self._share * self._listed._function(name, x)
        return np.clip(tail / (1 - self._share), 0, 1)

    def _cdf(self, x: Floats) -> Floats:
        return self._tail("cdf", x)

    def _sf(self, x: Floats) -> Floats:
        return self._tail("sf", x)

    def _logpdf(self, x: Floats) -> Floats:
        return self._whole._function("logpdf", x) - math.log1p(-self._share)

    def _breakpoints(self) -> Floats:
        return self._whole._breakpoints()
