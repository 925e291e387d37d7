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
_PAIRS_IF_FULL, _MOST_PAIRS = 2**20, 2**24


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
        products = [self._products(*pair) for pair in pairs]
        values, masses = (np.concatenate(column) for column in zip(*products, strict=True))
        if len(values) > 1 and np.ptp(values) < len(values) and np.all(values == np.rint(values)):
            low = values.min()  # Whole numbers that crowd together need no sorting.
            masses = np.bincount((values - low).astype(np.int64), masses).astype(np.float64)
            values = low + np.arange(len(masses))
        elif len(values) > 1:
            _, where, places = np.unique(np.rint(values / self._grain), True, True)
            values, masses = values[where], np.bincount(places, masses).astype(np.float64)
        return self.of(values, masses)

    def _products(self, first: Masses, second: Masses) -> Masses:
        """Every pair, or the heaviest if they are many. Few coincide where a list is full."""
        (x, p), (y, q) = sorted((first, second), key=lambda listed: len(listed[0]))
        room = _PAIRS_IF_FULL if len(y) >= self.most else _MOST_PAIRS
        if len(x) * len(y) <= room:
            (x, p), (y, q) = first, second
            return np.add.outer(x, y).ravel(), np.multiply.outer(p, q).ravel()
        order = np.argsort(-np.abs(q), kind="stable")
        sizes, least = -np.abs(q[order]), _NEGLIGIBLE
        while (counts := sizes.searchsorted(-least / np.abs(p))).sum() > room:
            least *= 1.5
        i = np.repeat(np.arange(len(x)), counts)
        j = order[np.arange(len(i)) - np.repeat(counts.cumsum() - counts, counts)]
        return x[i] + y[j], p[i] * q[j]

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
        # Each power is scaled by the most that it could still count for, so that it dies out early.
        weights = np.exp(count.logs) / math.factorial(dense)
        tops = np.maximum.accumulate(weights[::-1])[::-1]
        values, masses = self.times(atoms, count.first)
        power = self.of(values, masses * tops[0])
        for k, top in enumerate(tops.tolist()):
            if k:
                power = self.add((power[0], power[1] * (top / tops[k - 1])), atoms)
            if not len(power[0]):
                break
            total = self.convolved(
                [(total, ZERO), ((power[0], power[1] * (weights[k] / top)), ZERO)]
            )
        return total
