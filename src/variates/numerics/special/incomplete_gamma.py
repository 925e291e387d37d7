"""The tails of the gamma and Poisson distributions: the regularised incomplete gamma functions."""

import math

from variates.numerics.compiled.decorators import inline, kernel
from variates.numerics.compiled.intrinsics import fma
from variates.numerics.special import saddle_point
from variates.numerics.special.beta_expansions import (
    MOST_STEPS,
    SMALL_SHAPE,
    TOLERANCE,
    central_tail,
    is_central,
    log_product,
    lower_fraction,
    small_shape_tail,
)
from variates.numerics.special.saddle_point import deviance, log_peak
from variates.numerics.special.tail_functions import LOWER, UPPER, Tail, formulas, read_tail


@inline
def _upper_fraction(a: float, excess: float) -> float:
    """The g in Γ(a, z) = z^a·e^−z / g: Legendre's continued fraction, by Steed's method."""
    first = 1.0 - excess
    ratio = 1.0 / (first + 2.0)
    change = (a - 1.0) * ratio
    total, n = first + change, 2.0
    while n < MOST_STEPS and abs(change) > TOLERANCE * total:
        carried = (a - n) * ratio * n
        ratio = 1.0 / (first + 2.0 * n + carried)
        change *= -carried * ratio
        total += change
        n += 1.0
    return total


@kernel
def gamma_tail(a: float, x: float, rate: float, excess: float) -> Tail:
    """A tail of the gamma distribution of shape a at z = x·rate, where `excess` is a − z."""
    fall = deviance(a, x, rate, excess)
    side = LOWER if excess > -1.0 else UPPER
    if fall == math.inf:
        return side, -math.inf, 1.0, 1.0
    if a < SMALL_SHAPE and side == LOWER:
        return small_shape_tail(a, x * rate, 0.0, a * log_product(x, rate), math.exp(-x * rate))
    exponent = log_peak(a) - fall
    if is_central(a, fall):
        w, root = math.copysign(math.sqrt(2.0 * fall), side * excess), math.sqrt(a)
        term = math.exp(exponent)
        return side, 0.0, central_tail(w, -side / root, 0.0, term * root), term * a
    if side == UPPER:
        fraction = _upper_fraction(a, excess)
        if a < 1e-300 * fraction:
            return UPPER, exponent + math.log(a), 1.0 / fraction, 1.0
        return UPPER, exponent, a / fraction, a
    return LOWER, exponent, (a + 1.0) / lower_fraction(a, x * rate, 0.0, 1.0, excess), a


@inline
def _gamma(x: float, shape: float, rate: float, side: float, as_log: float) -> float:
    return read_tail(gamma_tail(shape, x, rate, fma(-x, rate, shape)), side, as_log != 0.0)


@inline
def _poisson(k: float, rate: float, side: float, as_log: float) -> float:
    # There are at most k events exactly when event k + 1 comes late.
    tail = LOWER, -math.inf, 1.0, 1.0
    if k < math.inf:
        tail = gamma_tail(k + 1.0, rate, 1.0, (k - rate) + 1.0)
    return read_tail(tail, -side, as_log != 0.0)


GAMMA = formulas(saddle_point.gamma_pdf, saddle_point.gamma_logpdf, _gamma)
POISSON = formulas(saddle_point.poisson_pmf, saddle_point.log_poisson_term, _poisson, counts=True)
