"""The corners that a sum's density has where two draws come from densities with jumps.

They are what a transform follows worst, once the single draws are out. So a simple function with
the same corners is taken out too, and put back at each point. Use it with NumPy's warnings off.
"""

import functools
import math
from collections.abc import Sequence

import numpy as np

from variates.basics.array_types import Floats
from variates.numerics.convolution.counts import Algebra, Spectrum
from variates.numerics.convolution.lists import Masses
from variates.numerics.laplace.heaviest import NONE, ZERO, Heaviest
from variates.numerics.laplace.terms import Line, Term, spectrum_of

_MOST_LISTED = 2**11

_Series = tuple[Masses, Masses, Masses]  # Atoms, jumps and corners: the terms in 1, 1/s and 1/s².


class Corners:
    """At each of the largest, the change in slope times x·exp(−x/scale)."""

    def __init__(self, terms: Sequence[tuple[Term, int]]) -> None:
        widths = [c.factor * c.density.scale for term, _ in terms for c in term.draw.components]
        self._scale = float(np.median(widths))
        lists = Heaviest(_MOST_LISTED, max(term.scale for term, _ in terms))

        def product(first: _Series, second: _Series) -> _Series:
            atoms, jumps, corners = (
                lists.convolved([(first[i], second[k - i]) for i in range(k + 1)]) for k in range(3)
            )
            return atoms, jumps, corners

        algebra = Algebra[_Series](lambda pairs: product(*pairs[0][1:]), (ZERO, NONE, NONE))
        total: _Series = ZERO, NONE, NONE
        for term, count in terms:
            places, sizes = term.draw.jumps()
            jumps = lists.of(places, sizes * self._scale)
            none, one, two = (
                lists.add(lists.beside(term, k), lists.times(jumps, k)) for k in range(3)
            )
            total = product(total, algebra.times((none, one, two), count))
        order = total[2][0].argsort()
        self._places, self._masses = total[2][0][order], total[2][1][order]

    def __bool__(self) -> bool:
        return bool(len(self._places))

    @functools.cached_property
    def _totals(self) -> Floats:
        """At each corner, of those up to it at a distance z: 1, z, exp(−z) and z·exp(−z)."""
        totals, steps = [(0.0, 0.0, 0.0, 0.0)], np.diff(self._places, prepend=self._places[0])
        for z, mass in zip((steps / self._scale).tolist(), self._masses.tolist(), strict=True):
            (a, b, c, d), decay = totals[-1], math.exp(-z)
            totals.append((a + mass, b + z * a, c * decay + mass, (d + z * c) * decay))
        return np.array(totals).T

    def __call__(self, integrals: int, x: Floats) -> Floats:
        """The function, integrated 0, 1 or 2 times."""
        passed = self._places.searchsorted(x)
        z = np.maximum(x - self._places[np.maximum(passed - 1, 0)], 0) / self._scale
        (a, b, c, d), decay = self._totals[:, passed], np.exp(-z)
        b, c, d = b + z * a, c * decay, (d + z * c) * decay
        total: Floats = (d, a - c - d, b - 2 * a + 2 * c + d)[integrals]
        return total * self._scale ** (integrals - 1)

    def transform(self, line: Line, log_scale: float) -> Spectrum:
        """Divided by exp(`log_scale`)."""
        masses = self._masses * np.exp(-line.rate * self._places - log_scale)
        return spectrum_of(self._places, masses, line) / (1 + self._scale * line.points()) ** 2
