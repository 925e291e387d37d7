"""Clipping: the arguments, and the form of the result."""

import math

import numpy as np

from variates.distributions.composite.array_bounds import has_arrays, read_array_bounds
from variates.distributions.composite.clipping.arrays import (
    ArrayClipped,
    DiscreteArrayClipped,
    MixedArrayClipped,
)
from variates.distributions.composite.clipping.clipped import Clipped, DiscreteClipped, MixedClipped
from variates.distributions.composite.operands import (
    is_discrete,
    point_mass,
    read_bounds,
    require_part,
)
from variates.distributions.core.distribution import Distribution
from variates.inputs.parameters import refuse_unless

_FINITE = "low and high must leave a finite value"


def clipped(d: Distribution, low: object, high: object) -> Distribution:
    """`d.clip(low, high)`."""
    if has_arrays(d, low, high):
        return _array_clipped(d, low, high)
    low, high = read_bounds(low, high)
    require_part(d, "clip")
    refuse_unless(low < math.inf and high > -math.inf, _FINITE, low, high)
    low, high = d._snap_to_atoms(np.array([low, high])).tolist()
    first, last = (min(max(end, low), high) for end in d._ends)
    if first == last:
        return point_mass(first)
    if (first, last) == d._ends:
        return d
    base = d.base if isinstance(d, Clipped) else d
    low = first if first > base._ends[0] else -math.inf
    high = last if last < base._ends[1] else math.inf
    return (DiscreteClipped if is_discrete(base) else MixedClipped)(base, low, high)


def _array_clipped(d: Distribution, low: object, high: object) -> Distribution:
    base = d.base if isinstance(d, ArrayClipped) else d
    start, stop = read_array_bounds(base, low, high, "clip")
    refuse_unless((start < math.inf) & (stop > -math.inf), _FINITE, start, stop)
    if isinstance(d, ArrayClipped):
        start, stop = np.clip(d.low, start, stop), np.clip(d.high, start, stop)
    return (DiscreteArrayClipped if is_discrete(base) else MixedArrayClipped)(base, start, stop)
