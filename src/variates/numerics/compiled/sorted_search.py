"""Bisection without branches. NumPy's own mispredicts every other step on unsorted points."""

import numpy as np

from variates.basics.array_types import Array, Ints
from variates.numerics.compiled.decorators import kernel
from variates.numerics.compiled.elementwise import flat_slice
from variates.numerics.compiled.intrinsics import unsigned

_MANY = 2**14  # Fewer points would not repay compiling.
_TOGETHER = 256


def last_at_most(values: Array, x: Array) -> Ints:
    """For each point but NaN, the last place in the sorted `values` that is not above it, or −1."""
    if x.size < _MANY or not {values.dtype.type, x.dtype.type} <= {np.int64, np.float64}:
        return values.searchsorted(x, "right") - 1
    places = np.zeros(x.size, np.int64)
    values, points = (flat_slice(a, a.shape, 0, a.size) for a in (values, x))
    _bisect(values, points, places)
    return places.reshape(x.shape)


@kernel
def _bisect(values: Array, x: Array, places: Ints) -> None:
    """Each step is taken for many points in turn, so that none waits for the one before."""
    for start in range(0, x.size, _TOGETHER):
        points, found = x[start : start + _TOGETHER], places[start : start + _TOGETHER]
        left = values.size
        while left > 1:
            half = left >> 1
            for i in range(points.size):
                found[i] += half * (values[unsigned(found[i] + half)] <= points[i])
            left -= half
        for i in range(points.size):
            found[i] -= values[unsigned(found[i])] > points[i]
