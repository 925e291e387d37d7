"""The incomplete beta function, as the tails of the beta, binomial and negative binomial."""

import math

import numpy as np

from variates.numerics.compiled.decorators import inline, kernel
from variates.numerics.compiled.intrinsics import fma
from variates.numerics.special import saddle_point
from variates.numerics.special.beta_expansions import (
    SMALL_SHAPE,
    central_tail,
    is_central,
    log_gamma_step,
    log_product,
    lower_fraction,
    small_shape_tail,
)
from variates.numerics.special.exact_binomial import MOST_TRIALS, exact_at_most, is_summable
from variates.numerics.special.saddle_point import (
    STIRLING_FROM,
    beta_excess,
    deviance,
    log_split_peak,
)
from variates.numerics.special.smooth_functions import (
    Smooth,
    bits_for,
    smooth_formulas,
)
from variates.numerics.special.tail_functions import LOWER, UPPER, Tail, count_formulas, read_tail
from variates.numerics.taylor.cells import Place, place
from variates.numerics.taylor.series import Slope

_SHORT_SUM = 8  # Up to this a + b, the exact sum for whole shapes is quick enough without cells.


@kernel
def beta_tail(a: float, b: float, x: float, excess: float) -> Tail:
    """A tail of the beta distribution at x, where `excess` is a − (a + b)·x."""
    side, y, total = LOWER, 1.0 - x, a + b
    if excess < x - y or y == 0.0:  # The upper tail is the lower tail of the mirrored distribution.
        side, a, b, x, y, excess = UPPER, b, a, y, x, -excess
    if x == 0.0:
        return side, -math.inf, 1.0, 1.0
    halfway = a == b and x == y and excess == 0.0
    if a < SMALL_SHAPE and not halfway:
        log_scale = a * log_product(x, b + STIRLING_FROM) + log_gamma_step(b, a)
        decay = math.exp(b * math.log1p(-x))
        held, exponent, factor, density = small_shape_tail(a, b * x, x, log_scale, decay)
        return side * held, exponent, factor, density
    fall = deviance(a, total, x, excess) + deviance(b, total, y, -excess)
    exponent, share = log_split_peak(a, b) - fall, b / total
    density = a * share
    if halfway:
        return side, 0.0, 0.5, density * math.exp(exponent)
    if is_central(a if a < b else b, fall):
        w, root = math.copysign(math.sqrt(2.0 * fall), excess), math.sqrt(density)
        term = math.exp(exponent)
        tail = central_tail(w, (a - b) / total / root, 1.0 / total, term * root)
        return side, 0.0, tail, term * density
    fraction = lower_fraction(a, b * x, x, y, excess)
    if share < 1e-300:
        exponent += math.log(b) + math.log((a + 1.0) / total)
        return side, exponent, 1.0 / fraction, a / (a + 1.0)
    return side, exponent, share * ((a + 1.0) / fraction), density


@inline
def power_tail(side: float, power: float, log_base: float) -> Tail:
    """The smaller tail, where the one on `side` is base^power."""
    log_tail = power * log_base
    if log_tail < -0.7:
        return side, log_tail, 1.0, 0.0
    if log_tail > -1e-307:
        return -side, math.log(power) + math.log(-log_base), 1.0, 0.0
    return -side, 0.0, -math.expm1(log_tail), 0.0


@kernel
def _best_tail(a: float, b: float, x: float, excess: float) -> Tail:
    """`beta_tail`, or a closed form where there is one. That has 0 for its density."""
    trials, y = a + b - 1.0, 1.0 - x
    whole = a == np.floor(a) and b == np.floor(b) and trials <= MOST_TRIALS
    # Summing is the quickest way even where it is not exact, so long as nothing underflows.
    if whole and (x * y > 1e-5 or is_summable(trials, x)):
        held, k, p, q = UPPER, a - 1.0, x, y
        if a - 0.5 >= trials * x:
            held, k, p, q = LOWER, b - 1.0, y, x
        near, far = exact_at_most(k, trials, p, q)
        tail = (held, 0.0, near, 0.0) if near <= far else (-held, 0.0, far, 0.0)
    elif a == 1.0 or b == 1.0:  # One tail is a power, of x or of 1 − x.
        held, power, log_base = (LOWER, a, math.log(x)) if b == 1.0 else (UPPER, b, math.log1p(-x))
        tail = power_tail(held, power, log_base)
    elif a == 0.5 and b == 0.5 and x != 0.5:  # The arcsine distribution.
        held, p = (LOWER, x) if x < 0.5 else (UPPER, y)
        tail = held, 0.0, math.asin(math.sqrt(p)) / (0.5 * math.pi), 0.0
    else:
        tail = beta_tail(a, b, x, excess)
    return tail


@inline
def _read(a: float, b: float, x: float, excess: float, side: float, as_log: float) -> float:
    return read_tail(_best_tail(a, b, x, excess), side, as_log != 0.0)


@inline
def _past_the_end(side: float, as_log: float) -> float:
    value = 1.0 if side == LOWER else 0.0
    return math.log(value) if as_log else value


@inline
def _beta(x: float, a: float, b: float, side: float, as_log: float) -> float:
    return _read(a, b, x, beta_excess(a, b, x), side, as_log)


@kernel
def _density(x: float, a: float, b: float, _: float, as_log: float) -> float:
    if not as_log and ((x == 0.0 and a == 1.0) or (x == 1.0 and b == 1.0)):
        return b if x == 0.0 else a
    log_density = saddle_point.beta_logpdf(x, a, b)
    return log_density if as_log else math.exp(log_density)


@inline
def _locate(x: float, a: float, b: float) -> Place:
    return place(x, bits_for(min(a, b)), True)


@inline
def _slope(x: float, a: float, b: float) -> Slope:
    i, j, odds = a - 1.0, b - 1.0, x / (1.0 - x)
    return (
        saddle_point.beta_mode_excess(a, b, x) / (1.0 - x),
        -(i + j) * odds,
        0.0,
        1.0 - odds,
        -odds,
    )


@inline
def _anchor_tail(x: float, a: float, b: float) -> Tail:
    if a == 1.0 or b == 1.0 or (a + b <= _SHORT_SUM and a == np.floor(a) and b == np.floor(b)):
        return LOWER, 0.0, 0.0, 0.0
    side, exponent, factor, density = _best_tail(a, b, x, beta_excess(a, b, x))
    density = density / (1.0 - x) if density else x * _density(x, a, b, 0.0, 0.0)
    return side, exponent, factor, density


@inline
def _binomial(k: float, n: float, p: float, side: float, as_log: float) -> float:
    if k >= n:
        return _past_the_end(side, as_log)
    return _read(k + 1.0, n - k, p, fma(-n, p, k) + (1.0 - p), -side, as_log)


@inline
def _negative_binomial(k: float, n: float, p: float, side: float, as_log: float) -> float:
    if n + k == math.inf:
        return _past_the_end(side, as_log)
    return _read(n, k + 1.0, p, beta_excess(n, k, p) - p, side, as_log)


SMOOTH_BETA = Smooth(_locate, _slope, _anchor_tail)
BETA = smooth_formulas(SMOOTH_BETA, _density, _beta)
BINOMIAL = count_formulas(_binomial, saddle_point.log_binomial_term, saddle_point.binomial_pmf)
NEGATIVE_BINOMIAL = count_formulas(
    _negative_binomial, saddle_point.negative_binomial_logpmf, saddle_point.negative_binomial_pmf
)
