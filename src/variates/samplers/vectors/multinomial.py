"""Multinomial samplers: a chain of binomials, or one category for each trial."""

import math
from collections.abc import Callable

import numpy as np

from variates.basics.array_types import Floats, Ints
from variates.numerics.compiled.decorators import kernel
from variates.numerics.compiled.intrinsics import select, unsigned
from variates.samplers.core.limits import affordable
from variates.samplers.core.sampler import Sampler
from variates.samplers.discrete.count_search import (
    SMALLEST_VARIANCE,
    binomial_quick,
    binomial_search,
)
from variates.samplers.drivers.block_kernels import UNDECIDED
from variates.samplers.vectors.sampler import VectorSampler, transformed

_LONGEST_CDF = 128
_ENTRIES_A_ROW = 8  # A table is worth building up to this many entries for each row drawn.
_CDF_ERROR = 1e-12


class ConditionalBinomials(VectorSampler):
    """Each count is a binomial of the trials still left, by inversion.

    `chances[j]` is category j's share of itself and the later ones. The quick routes leave a
    uniform that is near a step of the cdf to `exact(trials, chance)`, so they all agree.
    """

    def __init__(self, n: int, chances: Floats, exact: Callable[[Ints, float], Sampler]) -> None:
        super().__init__(len(chances), len(chances) - 1)
        self._n, self._chances, self._exact = n, chances, exact

    def transform(self, uniforms: Floats) -> Ints:
        rows, levels = len(uniforms), uniforms.T.copy()
        counts, table = np.empty((self.variables, rows), np.int64), np.empty(_ENTRIES_A_ROW * rows)
        left = counts[-1]
        left[:], j = self._n, 0
        while (j := _run_chain(levels, self._chances, table, counts, j)) < len(levels):
            open_rows = np.flatnonzero(counts[j] == UNDECIDED)
            exact = self._exact(left[open_rows], float(self._chances[j]))
            counts[j, open_rows] = transformed(exact, levels[j, open_rows])
            left -= counts[j]
            j += 1
        return counts


class CategoricalTrials(VectorSampler):
    """Counts `n` draws of a sampler that gives a category's index for one uniform."""

    def __init__(self, n: int, categories: int, index: Sampler) -> None:
        affordable(n)
        super().__init__(categories, n)
        self._index = index

    def transform(self, uniforms: Floats) -> Ints:
        rows = len(uniforms)
        drawn = transformed(self._index, uniforms.reshape(-1)).reshape(uniforms.shape)
        places = (drawn * rows + np.arange(rows)[:, None]).reshape(-1)
        return np.bincount(places, minlength=self.variables * rows).reshape(-1, rows)


@kernel
def _run_chain(levels: Floats, chances: Floats, table: Floats, counts: Ints, first: int) -> int:
    """Go on from category `first`, and give the first that is left with an undecided count."""
    left = counts[-1]
    for j in range(first, len(levels)):
        u, p, out = levels[j], chances[j], counts[j]
        if p == 0.0 or p == 1.0:
            for i in range(out.size):
                out[i] = int(p) * left[i]
        elif not _by_table(u, left, p, table, out):
            for i in range(out.size):
                # Under this condition the compiler drops the formula's other half, for few trials.
                few = left[i] * p * (1.0 - p) < SMALLEST_VARIANCE
                out[i] = select(few, UNDECIDED, binomial_quick(u[i], left[i], p))
        undecided = False
        for i in range(out.size):
            if out[i] == UNDECIDED:
                out[i] = binomial_search(u[i], left[i], p)
                undecided |= out[i] == UNDECIDED
        if undecided:
            return j
        for i in range(out.size):
            left[i] -= out[i]
    return len(levels)


@kernel
def _by_table(u: Floats, left: Ints, p: float, table: Floats, out: Ints) -> bool:
    """Bisect the cdf of the rarer outcome, tabulated for each number of trials, if that pays."""
    fewest = most = left[0]
    for i in range(left.size):
        fewest, most = min(fewest, left[i]), max(most, left[i])
    rarer, length = min(p, 1.0 - p), 4
    while length < most * rarer + 4.0 * math.sqrt(most * rarer) + 3.0:
        length *= 2
    if length > _LONGEST_CDF or (most - fewest + 1) * length > table.size:
        return False
    for trials in range(fewest, most + 1):
        cdf, mass = table[(trials - fewest) * length :], math.exp(trials * math.log1p(-rarer))
        cdf[0] = 0.0  # Entry k is P(X < k).
        for k in range(1, length):
            cdf[k] = cdf[k - 1] + mass
            mass *= (trials - k + 1) * (rarer / ((1.0 - rarer) * k))
    for i in range(out.size):
        out[i] = (left[i] - fewest) * length
    step = length >> 1
    while step:  # All the rows take each step together, so that none waits for its own last load.
        for i in range(out.size):
            v = u[i] if p <= 0.5 else 1.0 - u[i]
            out[i] += step * (table[unsigned(out[i] + step)] <= v)
        step >>= 1
    for i in range(out.size):
        v, at = u[i] if p <= 0.5 else 1.0 - u[i], out[i]
        k = at & (length - 1)
        above = table[unsigned(at + (k < length - 1))]
        sure = (table[unsigned(at)] + _CDF_ERROR < v) & (v < above - _CDF_ERROR)
        out[i] = select(sure, k if p <= 0.5 else left[i] - k, UNDECIDED)
    return True
