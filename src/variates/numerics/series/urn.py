"""The hypergeometric and beta-binomial distributions, as one 2 × 2 table.

| | Hypergeometric (`drift` 1) | Beta-binomial (`drift` 0) |
|---|---|---|
| top row | good ones drawn, and left | successes, and failures |
| bottom row | bad ones drawn, and left | a, and b |

The first cell is the count, and the bottom row moves with it by `drift`. A mass is in Loader's
saddle-point form. A tail adds masses one by one where they change quickly, and by the
Euler–Maclaurin formula where they do not, so it takes microseconds at any size.
"""

import math
from typing import TypeAlias

import numpy as np

from variates.numerics.compiled.decorators import inline, kernel
from variates.numerics.compiled.intrinsics import fma
from variates.numerics.special.exact_binomial import MOST_TRIALS, combinations
from variates.numerics.special.saddle_point import deviance, log_harmonic, log_split_peak
from variates.numerics.special.tail_functions import LOWER, UPPER, Tail, count_formulas, read_tail

Table: TypeAlias = tuple[float, float, float, float]

_NEGLIGIBLE = 2.0**-54
# Masses are smooth enough to integrate this far from an end, if their log's slope is this small.
_MARGIN, _GENTLE = 256, 0.02
_NODES, _WEIGHTS = map(np.ascontiguousarray, np.polynomial.legendre.leggauss(16))


@inline
def table_at(k: float, top: float, left: float, right: float, drift: float) -> Table:
    """The table for a count k, from the top row's total and the bottom row at a count of 0."""
    return k, top - k, left - drift * k, right + drift * k


@inline
def moved(table: Table, steps: float, drift: float) -> Table:
    """The table for a count that is higher by `steps`."""
    w, x, y, z = table
    return w + steps, x - steps, y - drift * steps, z + drift * steps


@inline
def mirrored(table: Table) -> Table:
    """The same table, with the second cell as the count."""
    w, x, y, z = table
    return x, w, z, y


@inline
def room_below(table: Table, drift: float) -> float:
    """How far the count can fall."""
    return min(table[0], table[3]) if drift else table[0]


@inline
def ratio_below(table: Table, drift: float) -> float:
    """The mass of the next lower count, over this one's."""
    w, x, y, z = table
    above, below = (z, y + 1.0) if drift else (x + z, (w - 1.0) + y)
    return w * above / ((x + 1.0) * below)


@inline
def _excess(table: Table) -> float:
    """The count less its mean, were the rows independent of the columns."""
    w, x, y, z = table
    return (fma(w, z, -(x * y)) - fma(x, y, -(x * y))) / (w + x + y + z)


@kernel
def _log_term(table: Table, excess: float, drift: float) -> float:
    w, x, y, z = table
    top, bottom, total = w + x, y + z, w + x + y + z
    left, right = (w + y) / total, (x + z) / total
    peak = log_split_peak(w, x) + (log_split_peak(y, z) - log_split_peak(w + y, x + z))
    if not drift:
        peak += log_harmonic(y, z) - log_harmonic(w + y, x + z)
    fall = deviance(w, top, left, excess) + deviance(x, top, right, -excess)
    return peak - (fall + deviance(y, bottom, left, -excess) + deviance(z, bottom, right, excess))


@inline
def log_mass(table: Table, drift: float) -> float:
    """The log of a table's probability, to a small absolute error."""
    return _log_term(table, _excess(table), drift)


@inline
def _slope(table: Table, steps: float, drift: float) -> float:
    return abs(math.log(ratio_below(moved(table, -steps, drift), drift)))


@inline
def _end_correction(table: Table, drift: float) -> float:
    """What a sum that stops half a step below the count has over the integral, in its masses."""
    above, below = 1.0 / ratio_below(moved(table, 1.0, drift), drift), ratio_below(table, drift)
    further = below * ratio_below(moved(table, -1.0, drift), drift)
    return (17 / 5760) * (above - further - 3.0 * (1.0 - below)) - (1.0 - below) / 24


@kernel
def _at_most(table: Table, drift: float) -> tuple[float, float]:
    """The chance of this count or a lower one, as the log of its mass and a multiple of that."""
    exponent, total, mass = log_mass(table, drift), 1.0, 1.0
    rate = 1.0 if drift else (table[2] + table[3]) / (table[0] + table[1] + table[2] + table[3])
    while True:
        for _ in range(_MARGIN):
            if not _NEGLIGIBLE * total < mass * room_below(table, drift):
                return exponent, total
            mass *= ratio_below(table, drift)
            table, total = moved(table, -1.0, drift), total + mass
        room = room_below(table, drift)
        if room < 2 * _MARGIN or _slope(table, 0.0, drift) > _GENTLE:
            continue
        if _slope(table, float(_MARGIN), drift) > 2.0 * _GENTLE:
            continue
        total += mass * _end_correction(table, drift)
        while room > _MARGIN and _NEGLIGIBLE * total < mass * room:
            # A panel keeps its own width from both ends, and its masses within a few powers of e.
            width = min(room - _MARGIN, np.floor(room / 2), room_below(mirrored(table), drift))
            while width * (_slope(table, 0.0, drift) + _slope(table, width, drift)) > 24.0:
                width = np.floor(width / 2)
            excess = _excess(table)
            for i in range(_NODES.size):
                steps = -0.5 - width * (1.0 + _NODES[i]) / 2
                log_term = _log_term(moved(table, steps, drift), excess + rate * steps, drift)
                total += width / 2 * _WEIGHTS[i] * math.exp(log_term - exponent)
            table = moved(table, -width, drift)
            room, mass = room_below(table, drift), math.exp(log_mass(table, drift) - exponent)
        total -= mass * _end_correction(table, drift)


@inline
def _is_countable(table: Table) -> bool:
    """Whether floats hold the numbers of ways exactly, so that quantiles break ties as on paper."""
    w, x, y, z = table
    return w + x + y + z <= MOST_TRIALS and bool(y == np.floor(y) and z == np.floor(z))


@inline
def _ways(table: Table, drift: float) -> tuple[float, float]:
    """The equally likely ways to this table, and to any."""
    w, x, y, z = table
    if drift:
        return combinations(w + x, w) * combinations(y + z, y), combinations(w + x + y + z, w + y)
    ways = combinations(w + y - 1.0, w) * combinations(x + z - 1.0, x)
    return ways, combinations(w + x + y + z - 1.0, w + x)


@kernel
def _tail(table: Table, drift: float) -> Tail:
    """The chance of this count or a lower one, or its complement."""
    w, x, y, z = table
    above = mirrored(moved(table, 1.0, drift))
    if room_below(mirrored(table), drift) <= 0.0:
        return UPPER, -math.inf, 1.0, 0.0
    if (w == above[0] and y == above[2]) or (drift and w + 1.0 == y and z + 1.0 == x):  # Symmetry.
        return LOWER, 0.0, 0.5, 0.0
    if _is_countable(table):
        lower, every = 0.0, _ways(table, drift)[1]
        for steps in range(int(room_below(table, drift)) + 1):
            lower += _ways(moved(table, -float(steps), drift), drift)[0]
    elif not drift and y == 1.0 and z == 1.0:
        lower, every = w + 1.0, w + x + 1.0
        if x < lower:
            return UPPER, 0.0, x / every, 0.0
    else:
        side = LOWER if _excess(table) < 0.0 else UPPER
        exponent, factor = _at_most(table if side == LOWER else above, drift)
        if exponent + math.log(factor) > -0.1:
            side = -side
            exponent, factor = _at_most(table if side == LOWER else above, drift)
        return side, exponent, factor, 0.0
    side = LOWER if 2.0 * lower < every else UPPER
    return side, 0.0, (lower if side == LOWER else every - lower) / every, 0.0


@inline
def _read(
    k: float, top: float, left: float, right: float, drift: float, side: float, as_log: float
) -> float:
    return read_tail(_tail(table_at(k, top, left, right, drift), drift), side, as_log != 0.0)


@inline
def _logpmf(k: float, top: float, left: float, right: float, drift: float) -> float:
    table = table_at(k, top, left, right, drift)
    result = log_mass(table, drift)
    if result < -0.05:
        return result
    rest = 0.0  # Near 1, the digits of the log are in the other masses.
    for end in (table, mirrored(table)):
        if room_below(end, drift) > 0.0:
            exponent, factor = _at_most(moved(end, -1.0, drift), drift)
            rest += factor * math.exp(exponent)
    return math.log1p(0.0 - rest)


@inline
def _pmf(k: float, top: float, left: float, right: float, drift: float) -> float:
    table = table_at(k, top, left, right, drift)
    if _is_countable(table):
        ways, every = _ways(table, drift)
        return ways / every
    return min(math.exp(log_mass(table, drift)), 1.0)


URN = count_formulas(_read, _logpmf, _pmf)
