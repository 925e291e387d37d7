"""Clipping: the arguments, and the form of the result."""

import math

import numpy as np

from variates.distributions.composite.clipping.clipped import Clipped, DiscreteClipped, MixedClipped
from variates.distributions.composite.operands import (
    is_discrete,
    point_mass,
    read_bounds,
    require_part,
)
from variates.distributions.core.distribution import Distribution


def clipped(d: Distribution, low: object, high: object) -> Distribution:
    """`d.clip(low, high)`."""
    low, high = read_bounds(low, high)
    require_part(d, "clip")
    if low == math.inf or high == -math.inf:
        raise ValueError(f"low and high must leave a finite value, got {low}, {high}")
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
