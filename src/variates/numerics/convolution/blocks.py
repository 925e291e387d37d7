"""Σ mass · f(x − value) over a long list, where f is smooth on all but a few blocks of it."""

import math

import numpy as np
from numpy.polynomial import chebyshev

from variates.basics.array_types import Floats, Ints
from variates.basics.cached import cached
from variates.numerics.quadrature.chebyshev import Function

_NODES = 16
_VALUES_AT_ONCE = 2**16
_MISFIT = 1e-12


class BlockedList:
    """Sorted values and their masses. A block acts on a polynomial as weights on a few nodes do."""

    def __init__(self, values: Floats, masses: Floats) -> None:
        self._values, self._masses = values, masses
        self._size = max(2 * math.isqrt(len(values)), 4 * _NODES)
        self._nodes = chebyshev.chebpts2(_NODES)
        self._to_series = np.linalg.inv(chebyshev.chebvander(self._nodes, _NODES - 1))

    def sums(self, f: Function, tail: Function, x: Floats, first: Ints, stop: Ints) -> Floats:
        """Over a range of the list for each x. `tail` is smooth only where f is."""
        sums = np.zeros(len(x))
        short = stop - first < 4 * self._size
        sums[short] = self._one_by_one(f, x[short], first[short], stop[short])
        for i in np.flatnonzero(~short).tolist():
            sums[i] = self._by_blocks(f, tail, x[i], first[i], stop[i])
        return sums

    def _one_by_one(self, f: Function, x: Floats, first: Ints, stop: Ints) -> Floats:
        sums = np.zeros(len(x))
        batches = np.flatnonzero(np.diff(np.cumsum(stop - first) // _VALUES_AT_ONCE)) + 1
        for points in np.split(np.arange(len(x)), batches):
            lengths = (stop - first)[points]
            owners = np.repeat(np.arange(len(points)), lengths)
            k = np.arange(len(owners)) + (stop[points] - np.cumsum(lengths))[owners]
            terms = f(x[points][owners] - self._values[k]) * self._masses[k]
            sums[points] = np.bincount(owners, terms, len(points))
        return sums

    def _by_blocks(self, f: Function, tail: Function, x: float, first: int, stop: int) -> float:
        blocks = np.arange(-(-first // self._size), stop // self._size)
        places, weights = (each[blocks] for each in self._rule)
        heights = f(x - places)
        tails = heights if tail is f else tail(x - places)
        misfits = np.abs(np.einsum("bn,cn->bc", tails, self._to_series[-3:])).sum(axis=1)
        smooth = misfits <= _MISFIT * tails.max(axis=1)
        starts = blocks[smooth] * self._size
        gaps = np.append(first, starts + self._size), np.append(starts, stop)
        rest = self._one_by_one(f, np.full(len(starts) + 1, x), *gaps)
        return float((heights * weights)[smooth].sum() + rest.sum())

    @cached
    def _rule(self) -> tuple[Floats, Floats]:
        """The nodes and weights of each whole block."""
        whole = len(self._values) // self._size * self._size
        values, masses = (a[:whole].reshape(-1, self._size) for a in (self._values, self._masses))
        low, width = values[:, :1], values[:, -1:] - values[:, :1]
        moments = [
            own @ chebyshev.chebvander(t, _NODES - 1)
            for own, t in zip(masses, 2 * (values - low) / width - 1, strict=True)
        ]
        return low + width * (self._nodes + 1) / 2, np.array(moments) @ self._to_series
