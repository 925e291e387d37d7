"""What can be learnt from a distribution's two tails: intervals' probabilities, and noise."""

import math
from collections.abc import Callable
from typing import TypeAlias

import numpy as np

from variates.basics.array_types import Floats
from variates.numerics.special.logs import log1mexp

Functions: TypeAlias = Callable[[str, Floats], Floats]  # A distribution's functions, by name.

ROUNDED_TAIL = 1e-14  # A smaller tail has hardly a digit, if it is a difference from 1.
# A difference of two tails is trusted when it is at least this share of them.
_LOG_FAIR_SHARE = math.log(1 / 32)
_FLOOR_LEVELS = math.pi / 3 * 10.0 ** -np.r_[6:30, 30:281:5]


def log_difference(
    function: Functions,
    middle: float,
    low: Floats,
    high: Floats,
    total: Callable[[Floats, Floats], Floats],
) -> Floats:
    """log P(low < X ≤ high) from the smaller tails, or from `total` where they would cancel."""

    def at(name: str, x: Floats) -> Floats:  # One end of many intervals is often the same.
        return function(name, x[:1] if x[0] == x[-1] and np.all(x == x[0]) else x)

    upper = low >= middle
    larger, smaller = np.empty((2, len(low)))
    for name, side, inner, outer in ("logsf", upper, low, high), ("logcdf", ~upper, high, low):
        if side.any():
            larger[side], smaller[side] = at(name, inner[side]), at(name, outer[side])
    share = log1mexp(np.fmin(smaller - larger, 0))
    logs = np.where(low < high, larger + share, -np.inf)
    wide = ~upper & (logs > -0.5)
    if wide.any():
        logs[wide] = np.log1p(-(np.exp(smaller[wide]) + at("sf", high[wide])))
    cancelled = (low < high) & (share < _LOG_FAIR_SHARE) & (larger > -np.inf)
    if cancelled.any():
        logs[cancelled] = total(low[cancelled], high[cancelled])
    return logs


def log_noise_floor(
    function: Functions, ends: tuple[float, float], faintest: float, differenced: bool
) -> float:
    """The log of the last level at which the tails, quantiles and density still agree."""
    floor = ROUNDED_TAIL if differenced else _FLOOR_LEVELS[-1]
    for quantile, tail, end in zip(("ppf", "isf"), ("cdf", "sf"), ends, strict=True):
        x = function(quantile, _FLOOR_LEVELS)
        density, grain = function("pdf", x), np.spacing(np.abs(x))
        miss = np.abs(function(tail, x) - _FLOOR_LEVELS)
        sound = (miss < _FLOOR_LEVELS / 100 + 4 * density * grain) & (density > faintest)
        sound |= ~(np.abs(x - end) > 2**12 * grain + 1e-290)  # The floats end first.
        if not sound.all():
            floor = max(floor, _FLOOR_LEVELS[max(sound.argmin() - 1, 0)])
    return math.log(floor)
