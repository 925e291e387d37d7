"""The sums of a value from each of two lists, counted in one pass over the shorter."""

from typing import NamedTuple

import numpy as np

from variates.basics.array_types import Floats, Ints
from variates.numerics.compiled.decorators import kernel
from variates.numerics.convolution.lists import Masses

_STRIDE = 16


class Split(NamedTuple):
    """The masses below an interval, in it and above it, and the highest value in it."""

    below: float
    inside: float
    above: float
    passed: float  # Of the pairs that are not above it.
    highest: float


class Pairs:
    """Two lists in order. Their masses need not add up to 1.

    Attributes:
        total: The mass of all the pairs.
    """

    def __init__(self, first: Masses, second: Masses) -> None:
        self.short, self.long = (first, second)[:: 1 if len(first[0]) <= len(second[0]) else -1]
        self._tails = np.empty(len(self.long[0]) + 1)
        self._long_total = _nearer_tails(self.long[1], self._tails)
        self.total = float(self.short[1].sum()) * self._long_total

    def split(self, low: float, high: float) -> Split:
        """At an interval that holds few pairs, with both its ends."""
        out, places = np.empty(4), self._places(high)
        _split(*self.short, *self.long, self._tails, self._long_total, places, low, out)
        below, inside, above, highest = out.tolist()
        return Split(below, inside, above, float(places.sum()), highest)

    def between(self, low: float, high: float, most: int) -> Masses | None:
        """Those above `low` and up to `high`, in no order; None if they are more than `most`."""
        starts = self._places(low)
        counts = self._places(high) - starts
        if counts.sum() > most:
            return None
        some = np.flatnonzero(counts)
        starts, counts = starts[some], counts[some]
        i = np.repeat(some, counts)
        j = np.arange(len(i)) + np.repeat(starts - (counts.cumsum() - counts), counts)
        return self.short[0][i] + self.long[0][j], self.short[1][i] * self.long[1][j]

    def around(self, x: float) -> tuple[float, float]:
        """The highest sum up to x and the lowest above it, or infinities if there are none."""
        places, padded = self._places(x), np.concatenate(([-np.inf], self.long[0], [np.inf]))
        below, above = (self.short[0] + padded[places + k] for k in (0, 1))
        return float(below.max()), float(above.min())

    def mean_excess(self, x: float) -> float:
        """Σ mass·max(value − x, 0)."""
        return _mean_excess(*self.short, self.long[0], self._tails, self._long_total, x)

    def _places(self, x: float) -> Ints:
        """For each value in the short list, how many in the long one keep the sum up to x."""
        places = np.empty(len(self.short[0]), np.int64)
        _find_places(self.short[0], self.long[0], x, places)
        return places


@kernel
def _nearer_tails(masses: Floats, tails: Floats) -> float:
    """The mass before each place, or minus that from it on, so that both ends keep their digits."""
    middle, whole = len(tails) // 2, 0.0
    for sign in (1, -1):
        total = lost = 0.0
        tails[0 if sign > 0 else len(masses)] = 0.0
        for k in range(middle if sign > 0 else len(masses) - middle):
            i = k if sign > 0 else len(masses) - 1 - k
            larger, smaller = max(total, masses[i]), min(total, masses[i])
            total = larger + smaller
            lost += (larger - total) + smaller
            tails[i + (sign > 0)] = sign * (total + lost)
        whole += total + lost
    tails[middle] = -abs(tails[middle]) * (middle < len(masses))
    return whole


@kernel
def _find_places(a: Floats, b: Floats, x: float, places: Ints) -> None:
    j = len(b)
    for i in range(len(a)):
        while j >= _STRIDE and a[i] + b[np.uint64(j - _STRIDE)] > x:
            j -= _STRIDE
        while j and a[i] + b[np.uint64(j - 1)] > x:
            j -= 1
        places[i] = j


@kernel
def _split(
    a: Floats,
    p: Floats,
    b: Floats,
    q: Floats,
    tails: Floats,
    total: float,
    places: Ints,
    low: float,
    out: Floats,
) -> None:
    below, inside, above, highest, middle = 0.0, 0.0, 0.0, -np.inf, len(tails) // 2
    for start in range(0, len(a), 1024):  # In blocks, or the roundings would pile up.
        under = over = 0.0
        for i in range(start, min(start + 1024, len(a))):
            j = places[i]
            over += p[i] * ((total if j < middle else 0.0) - tails[j])
            while j and a[i] + b[j - 1] >= low:
                j -= 1
                inside, highest = inside + p[i] * q[j], max(highest, a[i] + b[j])
            under += p[i] * ((0.0 if j < middle else total) + tails[j])
        below, above = below + under, above + over
    out[0], out[1], out[2], out[3] = below, inside, above, highest


@kernel
def _mean_excess(a: Floats, p: Floats, b: Floats, tails: Floats, whole: float, x: float) -> float:
    j, mass, excess, total = len(b), 0.0, 0.0, 0.0  # The excess is over the last value passed.
    for i in range(len(a)):
        while j and a[i] + b[j - 1] > x:
            j -= 1
            excess += mass * (b[min(j + 1, len(b) - 1)] - b[j])
            mass = (whole if j < len(tails) // 2 else 0.0) - tails[j]
        total += p[i] * (excess + mass * (a[i] + b[min(j, len(b) - 1)] - x))
    return total
