"""Equally likely integers, by search and by rejection."""

import numpy as np

from variates.basics.array_types import Floats, Reals
from variates.numerics.compiled.decorators import inline
from variates.numerics.compiled.intrinsics import leading_zeros, unsigned
from variates.samplers.drivers.stepwise import ACCEPT, REJECT, STARVED, State, Step, Stepwise

# Only the leading bits of a uniform are used, since a small generator has no more that are good.
_BITS_A_UNIFORM = 16


@inline
def discrete_uniform_sequential(u: float, low: int, high: int) -> int:
    count, index = float(high - low + 1), 0
    while (index + 1) / count <= u:
        index += 1
    return low + index


def bit_rejection(low: Reals, high: Reals) -> Stepwise:
    """Take as many random bits as `high − low` has, and try again if they exceed it."""
    return Stepwise(_one_candidate, (low, high), dtype=np.int64, mean=4)


@inline
def _one_candidate(u: Floats, at: int, state: State, low: int, high: int) -> Step:
    span = unsigned(high) - unsigned(low)
    bits = 64 - leading_zeros(span)
    stop = at + max(1, (bits + _BITS_A_UNIFORM - 1) // _BITS_A_UNIFORM)
    if stop > u.size:
        return STARVED, at, low, state
    offset = 0
    for i in range(at, stop):
        taken = min(bits, _BITS_A_UNIFORM)
        offset, bits = (offset << taken) | int(u[i] * (1 << taken)), bits - taken
    value = np.int64(unsigned(low) + unsigned(offset))
    return ACCEPT if unsigned(offset) <= span else REJECT, stop, value, state
