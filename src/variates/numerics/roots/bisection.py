"""Searches for the point where a monotone condition first holds, for many problems at once.

A condition is called as `reached(x, which)`: x holds a trial point for each of the problems
numbered in `which`. It is taken to hold at `high`.
"""

from collections.abc import Callable
from typing import TypeAlias

import numpy as np

from variates.basics.array_types import Bools, Floats, Ints
from variates.basics.float_limits import LARGEST

Condition: TypeAlias = Callable[[Floats, Ints], Bools]

_MAGNITUDE = np.int64(2**63 - 1)


def first_float(reached: Condition, low: Floats, high: Floats) -> Floats:
    """The smallest float in [low, high] that is reached. The ends may be infinite.

    It halves the number of floats in the bracket, so 64 steps settle any magnitude.
    """
    failing, holding = rank(low) - 1, rank(high)
    which = np.flatnonzero(failing + 1 < holding)
    while which.size:
        middle = halfway(failing[which], holding[which])
        holds = reached(rank(middle).view(np.float64), which)
        holding[which[holds]] = middle[holds]
        failing[which[~holds]] = middle[~holds]
        which = which[failing[which] + 1 < holding[which]]
    return rank(holding).view(np.float64) + 0.0


def first_integer(reached: Condition, guess: Floats, low: Floats, high: Floats) -> Floats:
    """The smallest whole float in [low, high] that is reached. The ends may be infinite.

    It steps away from the guess, further each time, until the answer is bracketed, and then
    bisects. A right guess costs two trials.
    """
    with np.errstate(over="ignore", invalid="ignore"):
        failing = np.minimum(low - 1.0, np.nextafter(low, -np.inf))
        holding = np.array(high, np.float64)
        trial = np.clip(np.floor(np.nan_to_num(guess)), low, high)
        step = np.maximum(1.0, np.abs(trial) * 2.0**-52)
        which, growth = np.arange(trial.size), 2.0
        while which.size:
            holds = reached(trial, which)
            left = failing[which] = np.where(holds, failing[which], trial)
            right = holding[which] = np.where(holds, trial, holding[which])
            middle = np.floor(left / 2 + right / 2)  # Infinite until there is a bracket.
            trial = np.where(holds, np.fmax(trial - step, middle), np.fmin(trial + step, middle))
            trial = np.clip(trial, -LARGEST, LARGEST)
            unsettled = (left < trial) & (trial < right)
            which, trial, step = which[unsettled], trial[unsettled], step[unsettled] * growth
            growth = min(2.0 * growth, 2.0**32)
    return holding


def halfway(left: Ints, right: Ints) -> Ints:
    """The mean, rounded down, without overflow."""
    mean: Ints = (left >> 1) + (right >> 1) + (left & right & 1)
    return mean


def rank(x: Floats | Ints) -> Ints:
    """Floats to integers in the same order; applied to those, it gives back the floats' bits."""
    bits = np.ascontiguousarray(x).view(np.int64)
    return bits ^ ((bits >> 63) & _MAGNITUDE)
