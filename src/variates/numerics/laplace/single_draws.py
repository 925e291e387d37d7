"""The part of a sum in which one draw comes from a density and all the others are atoms.

It has the jumps and kinks of the densities themselves, which no transform could follow. So it is
worked out exactly at each point, and taken out of the transform. Use it with NumPy's warnings off.
"""

from collections.abc import Iterator, Sequence

import numpy as np

from variates.basics.array_types import Floats
from variates.numerics.convolution.counts import Spectrum
from variates.numerics.convolution.lists import Masses
from variates.numerics.laplace.heaviest import NONE, ZERO, Heaviest
from variates.numerics.laplace.terms import Line, Term, Transform, spectrum_of

_MOST_LISTED, _MOST_FOR_ONE, _MOST_BESIDE_JUMPS = 2**15, 2**10, 2**18
_POINTS_AT_ONCE = 2**16


class SingleDraws:
    """Beside each density, only the heaviest sums of atoms are listed. The rest are left in.

    Beside a density that jumps, more are listed if the atoms are `scattered`.

    Attributes:
        mass: The probability of what is listed.
    """

    def __init__(self, terms: Sequence[tuple[Term, int]], scattered: bool) -> None:
        dense = [k for k, (term, _) in enumerate(terms) if term.draw.components]
        discrete = [k for k, (term, _) in enumerate(terms) if not term.draw.components]
        jumping = [k for k in dense if scattered and terms[k][0].draw.jumps()[1].any()]
        self._terms, scale = terms, max(term.scale for term, _ in terms)
        for_one = _MOST_FOR_ONE * (8 if scattered else 1)
        usual = Heaviest(min(_MOST_LISTED // len(dense), for_one), scale)
        most = _MOST_BESIDE_JUMPS // max(len(jumping), 2) if jumping else 0
        self._lists = Heaviest(most, scale) if most > usual.most else usual
        alone = sum(count for _, count in terms) == 1
        self._atoms = [ZERO if alone else self._lists.beside(term, 0) for term, _ in terms]
        found = self._leaving_each_out(dense, self._with(discrete, ZERO))
        self._beside = [next(found) if term.draw.components else NONE for term, _ in terms]
        for k in set(dense) - set(jumping):
            self._beside[k] = usual.of(*self._beside[k])
        self._chances = [float(masses.sum()) for _, masses in self._beside]
        self.mass = self.envelope(0.0)

    def _leaving_each_out(self, which: list[int], others: Masses) -> Iterator[Masses]:
        """By halves, so that n terms take n log n additions."""
        lists = self._lists
        if len(which) == 1:
            (term, count), atoms = self._terms[which[0]], self._atoms[which[0]]
            own = lists.add(lists.times(atoms, count - 1), lists.beside(term, 1))
            values, masses = lists.add(others, own)
            yield values, masses * count
            return
        halves = which[: len(which) // 2], which[len(which) // 2 :]
        for inside, outside in halves, halves[::-1]:
            yield from self._leaving_each_out(inside, self._with(outside, others))

    def _with(self, which: list[int], atoms: Masses) -> Masses:
        """Some atoms, plus those of these terms."""
        lists = self._lists
        for k in which:
            if len(atoms[0]):
                atoms = lists.add(atoms, lists.times(self._atoms[k], self._terms[k][1]))
        return atoms

    def envelope(self, frequency: float) -> float:
        """What it accounts for of the product of the terms' envelopes."""
        pairs = zip((term.draw for term, _ in self._terms), self._chances, strict=True)
        return sum((draw.envelope(frequency) - draw.atom_mass) * chance for draw, chance in pairs)

    def __call__(self, name: str, x: Floats) -> Floats:
        """The `pdf`, `cdf`, `sf` or `area` under the cdf, times `mass`."""
        total = np.zeros(len(x))
        for (term, _), (values, masses) in zip(self._terms, self._beside, strict=True):
            step = _POINTS_AT_ONCE // (len(values) + 1) + 1
            for weight, density, factor, shift in term.draw.components if len(values) else ():
                weight *= factor ** {"pdf": -1, "area": 1}.get(name, 0)
                for start in range(0, len(x), step):
                    own = (x[start : start + step, None] - (values + shift)) / factor
                    found = density.areas(own) if name == "area" else density.functions(name, own)
                    total[start : start + step] += weight * (found * masses).sum(axis=1)
        return total

    def transform(self, k: int, own: Transform, line: Line, log_scale: float) -> Spectrum:
        """Of the part in which term k has the density, divided by exp(`log_scale`)."""
        (values, masses), draw = self._beside[k], own.of_draw or own
        masses = np.exp(np.log(masses) - line.rate * values + (draw.log_scale - log_scale))
        return draw.density * spectrum_of(values, masses, line)
