"""The incomplete gamma functions, as the tails of the gamma, inverse gamma and Poisson."""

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
from variates.numerics.special.smooth_functions import (
    Smooth,
    bits_for,
    smooth_formulas,
)
from variates.numerics.special.tail_functions import LOWER, UPPER, Tail, count_formulas, read_tail
from variates.numerics.taylor.cells import Place, place
from variates.numerics.taylor.series import Slope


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
def _locate(x: float, shape: float, _: float) -> Place:
    return place(x, bits_for(shape), False)


@inline
def _gamma_slope(x: float, shape: float, rate: float) -> Slope:
    return fma(-x, rate, shape - 1.0) + ((shape - (shape - 1.0)) - 1.0), -x * rate, 0.0, 1.0, 0.0


@inline
def _gamma_tail(x: float, shape: float, rate: float) -> Tail:
    return gamma_tail(shape, x, rate, fma(-x, rate, shape))


@inline
def _gamma(x: float, shape: float, rate: float, side: float, as_log: float) -> float:
    return read_tail(_gamma_tail(x, shape, rate), side, as_log != 0.0)


@kernel
def _gamma_density(x: float, shape: float, rate: float, _: float, as_log: float) -> float:
    if shape == 1.0 and x * rate < 1.0 and not as_log:  # So that at 0 it is the rate itself.
        return rate * math.exp(-x * rate)
    log_density = saddle_point.gamma_logpdf(x, shape, rate)
    return log_density if as_log else math.exp(log_density)


@inline
def _reciprocal_excess(x: float, shape: float, scale: float) -> float:
    """shape − scale/x, without the rounding of the quotient."""
    return fma(shape, x, -scale) / x if shape * x < math.inf else shape - scale / x


@inline
def _inverse_gamma_slope(x: float, shape: float, scale: float) -> Slope:
    return -1.0 - _reciprocal_excess(x, shape, scale), -1.0 - shape, 0.0, 2.0, 1.0


@inline
def _inverse_gamma_tail(x: float, shape: float, scale: float) -> Tail:
    excess = _reciprocal_excess(x, shape, scale)
    side, exponent, factor, density = gamma_tail(shape, 1.0 / x, scale, excess)
    return -side, exponent, factor, density


@inline
def _inverse_gamma(x: float, shape: float, scale: float, side: float, as_log: float) -> float:
    return read_tail(_inverse_gamma_tail(x, shape, scale), side, as_log != 0.0)


@kernel
def _inverse_gamma_density(x: float, shape: float, scale: float, _: float, as_log: float) -> float:
    log_density = -math.inf
    if x != 0.0:
        fall = deviance(shape, 1.0 / x, scale, _reciprocal_excess(x, shape, scale))
        log_density = log_peak(shape) - fall + (math.log(shape) - math.log(x))
    return log_density if as_log else math.exp(log_density)


@inline
def _poisson(k: float, rate: float, side: float, as_log: float) -> float:
    # There are at most k events exactly when event k + 1 comes late.
    tail = LOWER, -math.inf, 1.0, 1.0
    if k < math.inf:
        tail = gamma_tail(k + 1.0, rate, 1.0, (k - rate) + 1.0)
    return read_tail(tail, -side, as_log != 0.0)


GAMMA = smooth_formulas(Smooth(_locate, _gamma_slope, _gamma_tail), _gamma_density, _gamma)
INVERSE_GAMMA = smooth_formulas(
    Smooth(_locate, _inverse_gamma_slope, _inverse_gamma_tail),
    _inverse_gamma_density,
    _inverse_gamma,
)
POISSON = count_formulas(_poisson, saddle_point.log_poisson_term, saddle_point.poisson_pmf)
