"""The transform of a whole sum, and the range that it spreads over."""

import math
from collections.abc import Sequence
from typing import TypeAlias

import numpy as np

from variates.basics.array_types import Floats
from variates.numerics.convolution.counts import ListedCount, Spectrum
from variates.numerics.convolution.cumulants import Cumulants, in_blocks
from variates.numerics.convolution.lists import Masses, mixed_sums
from variates.numerics.scattered.pairs import Pairs
from variates.numerics.scattered.spectra import FEW_ATOMS, Grid, Periods

Term: TypeAlias = tuple[Masses, int | ListedCount]  # A list, and how many draws there are from it.

_LOG_OUTSIDE = -33.0
_LUMPS = 2**11


class Factors:
    """The terms of a sum. Short lists are merged, so that fewer are transformed.

    Attributes:
        transforms: The time that they all take, in fast Fourier transforms.
        draws: The most that any term can have.
    """

    def __init__(self, terms: Sequence[Term]) -> None:
        self._random = [(listed, n) for listed, n in terms if isinstance(n, ListedCount)]
        fixed = [(listed, n) for listed, n in terms if not isinstance(n, ListedCount)]
        self._fixed = list[tuple[Masses, int]]()
        for listed, count in sorted(fixed, key=lambda term: (term[1], len(term[0][0]))):
            last, held = self._fixed[-1] if self._fixed else (listed, 0)
            if held == count and len(last[0]) * len(listed[0]) <= FEW_ATOMS:
                self._fixed[-1] = mixed_sums([(1.0, last, listed)]), count
            else:
                self._fixed.append((listed, count))
        self.transforms = sum(min(len(x) / 50 + 0.1, 1.2) for (x, _), _ in self._fixed)
        self.transforms += 4 * len(self._random)
        self.draws = max(
            n.first + len(n.logs) if isinstance(n, ListedCount) else n for _, n in terms
        )

    def less(self, pairs: Sequence[Pairs], grid: Grid | Periods) -> Spectrum:
        """The sum's transform, less those of some of its atoms."""
        spectrum = np.ones(grid.frequencies, np.complex128)
        for listed, count in self._fixed:
            own = grid.transform(listed)
            spectrum *= np.power(own, count, out=own) if count > 1 else own
        for listed, random in self._random:
            spectrum *= random.generating_function(grid.transform(listed))
        for pair in pairs:
            own = grid.transform(pair.long)
            spectrum -= np.multiply(own, grid.transform(pair.short), out=own)
        return spectrum

    def span(self) -> tuple[float, float]:
        """The ends of the support, or else points that next to nothing is beyond."""
        spans = [
            _span([listed], np.outer(count.counts[[0, -1]], listed[0][[0, -1]]), *in_blocks(count))
            for listed, count in self._random
        ]
        if self._fixed:
            lists, counts = (
                [each for each, _ in self._fixed],
                np.array([n for _, n in self._fixed], float),
            )
            spans.append(_span(lists, counts @ [values[[0, -1]] for values, _ in lists], counts))
        low, high = (math.fsum(ends) for ends in zip(*spans, strict=True))
        return low, high


def _span(
    lists: Sequence[Masses], corners: Floats, counts: Floats, logs: Floats | None = None
) -> tuple[float, float]:
    cumulants = Cumulants([_coarsened(listed) for listed in lists], counts, logs)
    low, high = cumulants.range(cumulants.at(0.0), _LOG_OUTSIDE)
    return max(low, float(corners.min())), min(high, float(corners.max()))


def _coarsened(listed: Masses) -> tuple[Floats, Floats]:
    """Fewer values with log masses. Each mass is shared out so that the tails can only grow."""
    values, masses = listed
    if len(values) > 4 * _LUMPS:
        even = np.linspace(values[0], values[-1], _LUMPS)
        knots = np.union1d(values[:: len(values) // _LUMPS], even)
        cells = (knots.searchsorted(values, "right") - 1).clip(max=len(knots) - 2)
        upper = masses * (values - knots[cells]) / np.diff(knots)[cells]
        shared = np.bincount(np.append(cells, cells + 1), np.append(masses - upper, upper))
        return knots[: len(shared)][shared > 0], np.log(shared[shared > 0])
    return values, np.log(masses)
