"""Sums of lists of masses, of either sign, of which only the heaviest are kept."""

import math
from collections.abc import Sequence

import numpy as np

from variates.basics.array_types import Floats
from variates.numerics.convolution.counts import Algebra
from variates.numerics.convolution.lists import Masses
from variates.numerics.laplace.terms import Term

ZERO: Masses = np.zeros(1), np.ones(1)  # The sum of no draws.
NONE: Masses = np.empty(0), np.empty(0)

_NEGLIGIBLE = 1e-13
_MOST_COUNTS = 2**9


class Heaviest(Algebra[Masses]):
    """At `most` so many masses. Values that differ only by the rounding of `scale` are one."""

    def __init__(self, most: int, scale: float) -> None:
        super().__init__(lambda products: self.convolved([products[0][1:]]), ZERO)
        self.most, self._grain = most, 2.0**-40 * scale

    def of(self, values: Floats, masses: Floats) -> Masses:
        """In no order."""
        kept = np.flatnonzero(np.abs(masses) > _NEGLIGIBLE)
        if len(kept) > self.most:
            kept = kept[np.sort(np.argpartition(-np.abs(masses[kept]), self.most)[: self.most])]
        return values[kept], masses[kept]

    def convolved(self, pairs: Sequence[tuple[Masses, Masses]]) -> Masses:
        """The total of each pair's convolution."""
        values = np.concatenate([np.add.outer(x, y).ravel() for (x, _), (y, _) in pairs])
        masses = np.concatenate([np.multiply.outer(p, q).ravel() for (_, p), (_, q) in pairs])
        if len(values) > 1:
            _, where, places = np.unique(np.rint(values / self._grain), True, True)
            values, masses = values[where], np.bincount(places, masses).astype(np.float64)
        return self.of(values, masses)

    def beside(self, term: Term, dense: int) -> Masses:
        """The sum of a term's atoms, in each way that so many of its draws come from a density."""
        count, draw = term.count, term.draw
        for _ in range(dense):
            count = count.derivative()
        logs = count.logs + np.where(count.counts, count.counts * np.log(draw.atom_mass), 0)
        heavy = count.counts[logs > math.log(_NEGLIGIBLE)]
        if not len(heavy) or np.ptp(heavy) > _MOST_COUNTS:
            return NONE
        count = count.between(int(heavy[0]), int(heavy[-1]))
        atoms, total = self.of(draw.values, draw.masses), NONE
        for weight in (np.exp(count.logs[::-1]) / math.factorial(dense)).tolist():
            total = self.convolved([(total, atoms), (ZERO, (ZERO[0], weight * ZERO[1]))])
        return self.add(total, self.times(atoms, count.first))
