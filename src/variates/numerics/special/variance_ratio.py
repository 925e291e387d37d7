"""Tails and quantiles of the ratio f of two gamma variates of mean 1, with shapes a and b.

That is the F distribution, and with a = 1/2 the square of Student's t. The beta variate
x = af/(af + b) is never formed near 1, and f comes with its log because it may be beyond float64.
"""

import math

import numpy as np

from variates.basics.array_types import Floats, Reals
from variates.numerics.compiled.decorators import inline, kernel
from variates.numerics.compiled.elementwise import elementwise
from variates.numerics.compiled.intrinsics import fma
from variates.numerics.special.beta_quantile import quantile_from_nearer_end
from variates.numerics.special.incomplete_beta import beta_tail, power_tail
from variates.numerics.special.saddle_point import log_harmonic, log_split_peak, split_deviance
from variates.numerics.special.smooth_functions import (
    Smooth,
    bits_for,
    smooth_formulas,
    smooth_quantiles,
)
from variates.numerics.special.tail_functions import LOWER, UPPER, Tail, read_tail
from variates.numerics.taylor.cells import Place, place
from variates.numerics.taylor.series import Slope

# Below this x, the lower tail is a multiple of x^a for any shapes up to the greatest.
_LEAST_X, _GREATEST_SHAPE = 1e-300, 1e250
_LOG_LEAST_X = math.log(_LEAST_X)


def half(df: Reals) -> Reals:
    """The shape for these degrees of freedom. Past the greatest, no probability changes."""
    shape: Floats = np.clip(df / 2, 1e-305, _GREATEST_SHAPE)
    return shape if np.ndim(df) else float(shape)


@kernel
def _as_beta(f: float, log_f: float, a: float, b: float) -> tuple[bool, float, float, float]:
    """Whether 1 − x is below x, the smaller of the two, and the `excess` that goes with it.

    One below `_LEAST_X` is raised to that. The last value is the log of its share of it, or 0.
    """
    log_odds = math.log(a) - math.log(b) + log_f
    if -abs(log_odds) < _LOG_LEAST_X:
        excess = (b if log_odds > 0.0 else a) - (a + b) * _LEAST_X
        return log_odds > 0.0, _LEAST_X, excess, -abs(log_odds) - _LOG_LEAST_X
    in_range = abs(log_f) < 700.0 and abs(log_odds - log_f) < 700.0
    odds = a / b * f if in_range else math.exp(log_odds)
    if odds <= 1.0:
        return False, odds / (1.0 + odds), a * (1.0 - f) / (1.0 + odds), 0.0
    x = 1.0 / (1.0 + odds)
    return True, x, a * (f - 1.0) * x if f < 2.0 else b * (1.0 - 1.0 / f) * (odds * x), 0.0


@kernel
def _tail(f: float, log_f: float, a: float, b: float) -> Tail:
    mirrored, x, excess, shortfall = _as_beta(f, log_f, a, b)
    if mirrored:
        a, b = b, a
    tail = beta_tail(a, b, x, excess)
    if shortfall:
        tail = power_tail(LOWER, 1.0, read_tail(tail, LOWER, True) + a * shortfall)
    side, exponent, factor, density = tail
    return -side if mirrored else side, exponent, factor, density


@inline
def _anchor_tail(f: float, a: float, b: float) -> Tail:
    return _tail(f, math.log(f), a, b)


@inline
def _read(f: float, a: float, b: float, side: float, as_log: float) -> float:
    return read_tail(_anchor_tail(f, a, b), side, as_log != 0.0)


@inline
def _read_far(log_f: float, a: float, b: float, as_log: float) -> float:
    return read_tail(_tail(math.inf, log_f, a, b), UPPER, as_log != 0.0)


@kernel
def _density(f: float, a: float, b: float, _: float, as_log: float) -> float:
    if f == 0.0:
        log_density = 0.0 if a == 1.0 else (1.0 - a) * math.inf
    else:
        log_f = math.log(f)
        mirrored, x, excess, shortfall = _as_beta(f, log_f, a, b)
        if mirrored:
            a, b = b, a
        log_term = log_split_peak(a, b) - split_deviance(a, b, x, excess) + a * shortfall
        log_density = log_term + log_harmonic(a, b) - log_f
    return log_density if as_log else math.exp(log_density)


@inline
def _locate(f: float, a: float, b: float) -> Place:
    return place(f, bits_for(min(a, b)), False)


@inline
def _slope(f: float, a: float, b: float) -> Slope:
    odds = a * f / b
    x = odds / (1.0 + odds)
    peak = (fma(-a, f, a - 1.0) + ((a - (a - 1.0)) - 1.0) - odds) / (1.0 + odds)
    return peak, -x - a * f / (1.0 + odds), 0.0, 1.0 + x, x


@kernel
def _log_quantile(q: float, a: float, b: float, side: float) -> float:
    x, mirrored = quantile_from_nearer_end(q, a, b, side)
    if mirrored:
        a, b, side = b, a, -side
    if x > _LEAST_X:
        log_f = math.log(x / (1.0 - x) * b / a)
    else:
        least = beta_tail(a, b, _LEAST_X, a - (a + b) * _LEAST_X)
        wanted = math.log(q) if side == LOWER else math.log1p(-q)
        log_x = _LOG_LEAST_X + (wanted - read_tail(least, LOWER, True)) / a
        log_f = log_x + (math.log(b) - math.log(a))
    return -log_f if mirrored else log_f


@inline
def _quantile(q: float, a: float, b: float, side: float, _: float) -> float:
    return math.exp(_log_quantile(q, a, b, side))


_SMOOTH = Smooth(_locate, _slope, _anchor_tail)
VARIANCE_RATIO = smooth_formulas(_SMOOTH, _density, _read)
ratio_quantile = smooth_quantiles(_SMOOTH, _quantile)
# For an f beyond float64: the upper tail at `(log_f, a, b, as_log)`, and the log of a quantile.
far_tail = elementwise(_read_far)
log_quantile = elementwise(_log_quantile)
