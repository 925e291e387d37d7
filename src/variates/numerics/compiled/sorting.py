"""Millions of computed values with their masses, put in order faster than NumPy can."""

import numpy as np

from variates.basics.array_types import Floats, Ints
from variates.basics.atoms import ROUNDINGS
from variates.numerics.compiled.decorators import kernel

_SHORT_RUN = 24  # Is left to a last pass of insertions.
_IN_CACHE, _STREAMS = 2**14, 2**10  # The most buckets for a run that fits the cache, or does not.


def in_order(values: Floats, masses: Floats, scale: float | None = None) -> tuple[Floats, Floats]:
    """Sorted in place, with values that differ only by rounding as one, as in `one_spelling`."""
    if not len(values):
        return values, masses
    runs = np.empty((len(values) // _SHORT_RUN + 1, 2), np.int64)
    _distribute(values, masses, np.empty((len(values), 2)), np.empty(_IN_CACHE + 1, np.int64), runs)
    scale = max(min(-values.min(), values.max()), 0.0) if scale is None else scale
    count = _insert(values, masses, float(scale))
    shrunk = count < len(values) / 2
    return np.array(values[:count], copy=shrunk), np.array(masses[:count], copy=shrunk)


@kernel
def _distribute(values: Floats, masses: Floats, spare: Floats, ends: Ints, runs: Ints) -> None:
    """Deal each long run into equal buckets between its own extremes, until none is left."""
    runs[0, 0], runs[0, 1], waiting = 0, len(values), 1
    while waiting:
        waiting -= 1
        start, stop = runs[waiting, 0], runs[waiting, 1]
        x, p = values[start:stop], masses[start:stop]
        low = high = x[0]
        for value in x:
            low, high = min(low, value), max(high, value)
        buckets = len(x) if len(x) <= _IN_CACHE else _STREAMS
        scale = (buckets - 0.5) / (high - low)
        if not 0 < scale < np.inf:
            continue
        for k in range(buckets + 1):
            ends[k] = 0
        for value in x:
            ends[np.uint32((value - low) * scale) + 1] += 1
        for k in range(buckets):
            if ends[k + 1] > _SHORT_RUN:
                runs[waiting, 0], runs[waiting, 1] = start + ends[k], start + ends[k] + ends[k + 1]
                waiting += 1
            ends[k + 1] += ends[k]
        for i in range(len(x)):
            bucket = np.uint32((x[i] - low) * scale)
            place = np.uint64(ends[bucket])
            spare[place, 0], spare[place, 1] = x[i], p[i]
            ends[bucket] += 1
        for i in range(len(x)):
            x[i], p[i] = spare[i, 0], spare[i, 1]


@kernel
def _insert(values: Floats, masses: Floats, cancelling: float) -> int:
    """Finish the order and merge. It returns how many values are left."""
    for i in range(1, len(values)):
        value, mass, j = values[i], masses[i], i
        while j and values[j - 1] > value:
            values[j], masses[j] = values[j - 1], masses[j - 1]
            j -= 1
        values[j], masses[j] = value, mass
    last = 0
    for i in range(1, len(values)):
        if values[i] - values[last] > min(ROUNDINGS * (abs(values[i]) + cancelling), 0.5):
            last += 1
            values[last], masses[last] = values[i], masses[i]
        else:
            masses[last] += masses[i]
    return last + 1
