"""Empirical tests of a sequence of uniforms. Each gives a two-sided p-value.

Counts that are too even fail as surely as counts that are too uneven: that is how a generator
shows that it has used up much of its period.
"""

import math
from collections.abc import Callable

import numpy as np

from variates.basics.array_types import Floats, Ints

_GAP_CHANCE = 1 / 8
_LONGEST_GAP = 40
_CYCLE_WINDOW = 16


def uniformity(u: Floats) -> float:
    """Chi-square on 65,536 equal cells."""
    return _cells(u, dim=1, side=65536)


def pairs(u: Floats) -> float:
    """Chi-square on separate pairs, in 128² cells."""
    return _cells(u, dim=2, side=128)


def triples(u: Floats) -> float:
    """Chi-square on separate triples, in 32³ cells."""
    return _cells(u, dim=3, side=32)


def runs(u: Floats) -> float:
    """The number of runs up and down, against its normal limit."""
    rising = u[1:] > u[:-1]
    count = 1 + np.count_nonzero(rising[1:] != rising[:-1])
    mean, variance = (2 * u.size - 1) / 3, (16 * u.size - 29) / 90
    return math.erfc(abs(count - mean) / math.sqrt(2 * variance))


def gaps(u: Floats) -> float:
    """Chi-square on the waits between visits to [0, 1/8), which should be geometric."""
    waits = np.diff(np.flatnonzero(u < _GAP_CHANCE)) - 1
    if waits.size == 0:
        return 0.0
    counts = np.bincount(np.minimum(waits, _LONGEST_GAP), minlength=_LONGEST_GAP + 1)
    chances = (1 - _GAP_CHANCE) ** np.arange(_LONGEST_GAP + 1.0)
    chances[:-1] *= _GAP_CHANCE
    return _chi_square(counts, waits.size * chances)


def cycles(u: Floats) -> float:
    """0 if the last 16 values have come before, which by chance they never would, else 1."""
    starts = np.arange(u.size - _CYCLE_WINDOW)
    for offset, value in enumerate(u[-_CYCLE_WINDOW:]):
        starts = starts[u[offset:][starts] == value]
    return 0.0 if starts.size else 1.0


BATTERY: dict[str, Callable[[Floats], float]] = {
    test.__name__: test for test in (uniformity, pairs, triples, runs, gaps, cycles)
}


def _cells(u: Floats, dim: int, side: int) -> float:
    count = u.size // dim
    cell = np.zeros(count, np.int64)
    for axis in range(dim):
        cell = cell * side + (u[axis::dim][:count] * side).astype(np.int64)
    return _chi_square(np.bincount(cell, minlength=side**dim), count / side**dim)


def _chi_square(counts: Ints, expected: Floats | float) -> float:
    from scipy.special import chdtr, chdtrc

    statistic = np.sum((counts - expected) ** 2 / expected)
    freedom = counts.size - 1
    return min(1.0, 2 * float(min(chdtr(freedom, statistic), chdtrc(freedom, statistic))))
