"""Variates by a formula in one or two uniforms. All are branch-free, and so vectorise."""

import math

from variates.numerics.compiled.decorators import inline
from variates.numerics.compiled.intrinsics import bits_of, multiply_add, select
from variates.numerics.compiled.vector_maths import (
    ROUNDER,
    as_integer,
    cos_turns,
    exp,
    floor,
    log,
    log1p,
    times_exp,
)
from variates.numerics.special.normal_quantile import middle_normal_quantile, normal_quantile
from variates.samplers.drivers.block_kernels import UNDECIDED
from variates.samplers.drivers.parametrised import nonzero

_SUBNORMAL_LIFT = 2.0**54


@inline
def standard_exponential(u: float) -> float:
    """−log(1 − U)."""
    return 0.0 - log1p(-u)


@inline
def log_of_uniform(u: float) -> float:
    """log U, finite at 0 and right for a subnormal U too."""
    tiny = u < 2.0**-1022
    lifted = log(select(tiny, nonzero(u) * _SUBNORMAL_LIFT, u))
    return lifted - select(tiny, math.log(_SUBNORMAL_LIFT), 0.0)


@inline
def bernoulli_inversion(u: float, p: float) -> int:
    return int(u >= 1.0 - p)


@inline
def bernoulli_threshold(u: float, p: float) -> int:
    return int(u < p)


@inline
def geometric_inversion(u: float, p: float, start: int) -> int:
    """The failures are ⌊log(1 − U)/log(1 − p)⌋, unless U is within rounding of a step."""
    rate = select(p < 1.0, standard_exponential(p), 1e300)
    quotient = standard_exponential(u) * (1.0 / rate)
    failures = floor(quotient)
    clearance = min(quotient - failures, failures + 1.0 - quotient) * rate * (1.0 - u)
    return select(clearance > 2.0**-49, as_integer(failures) + start, UNDECIDED)


@inline
def index_below(u: float, count: float) -> int:
    """⌊U·count⌋, with the steps exactly where the rounded fractions k/count put them."""
    ceiling = -floor(-u * count)
    return as_integer(ceiling - select(ceiling / count > u, 1.0, 0.0))


@inline
def discrete_uniform_inversion(u: float, low: int, high: int) -> int:
    return low + index_below(u, float(high - low + 1))


@inline
def discrete_uniform_quick(u: float, low: int, high: int) -> int:
    """The same with no division, unless U is within rounding of a step."""
    count = float(high - low + 1)
    centred = multiply_add(u, count, -0.5)
    rounded = centred + ROUNDER
    sure = abs(centred - (rounded - ROUNDER)) < 0.5 - count * 2.0**-50
    return select(sure, bits_of(rounded) + (low - bits_of(ROUNDER)), UNDECIDED)


@inline
def uniform_inversion(u: float, low: float, high: float) -> float:
    return min(multiply_add(u, high - low, low), high)


@inline
def exponential_inversion(u: float, rate: float) -> float:
    return multiply_add(log1p(-u), -1.0 / rate, 0.0)  # Adding 0 turns −0 into 0.


@inline
def exponential_negative_log(u: float, rate: float) -> float:
    return -log_of_uniform(u) / rate


@inline
def pareto_from_exponential(e: float, scale: float, shape: float) -> float:
    return times_exp(scale, e / shape)


@inline
def pareto_inversion(u: float, scale: float, shape: float) -> float:
    return pareto_from_exponential(standard_exponential(u), scale, shape)


@inline
def weibull_from_exponential(e: float, shape: float, scale: float) -> float:
    return select(e > 0.0, times_exp(scale, log_of_uniform(e) / shape), 0.0)


@inline
def weibull_inversion(u: float, shape: float, scale: float) -> float:
    return weibull_from_exponential(standard_exponential(u), shape, scale)


@inline
def triangular_inversion(u: float, low: float, mode: float, high: float) -> float:
    width = high - low
    below, above = (mode - low) / width, (high - mode) / width
    rising = u < below
    reach = width * math.sqrt(select(rising, u * below, (1.0 - u) * above))
    return select(rising, min(low + reach, mode), max(high - reach, mode))


@inline
def triangular_minmax(u: float, v: float, low: float, mode: float, high: float) -> float:
    """Stein and Keblis: a weighted mean of the smaller and the larger of two uniforms."""
    return min(low + (high - mode) * min(u, v) + (mode - low) * max(u, v), high)


@inline
def triangular_attempt(u: float, v: float, low: float, mode: float, high: float) -> float:
    """A point in the bounding box, kept if it is under the triangle."""
    peak = (mode - low) / (high - low)
    under = select(u < peak, v * peak < u, v * (1.0 - peak) < 1.0 - u)
    return select(under, uniform_inversion(u, low, high), math.nan)


@inline
def normal_inversion(u: float, mu: float, sigma: float) -> float:
    return multiply_add(normal_quantile(nonzero(u)), sigma, mu)


@inline
def middle_normal_inversion(u: float, mu: float, sigma: float) -> float:
    return multiply_add(middle_normal_quantile(u), sigma, mu)


@inline
def normal_box_muller(u: float, v: float, mu: float, sigma: float) -> float:
    return multiply_add(math.sqrt(-2.0 * log_of_uniform(u)) * cos_turns(v), sigma, mu)


@inline
def lognormal_inversion(u: float, mu: float, sigma: float) -> float:
    return exp(normal_inversion(u, mu, sigma))


@inline
def middle_lognormal_inversion(u: float, mu: float, sigma: float) -> float:
    return exp(middle_normal_inversion(u, mu, sigma))


@inline
def lognormal_box_muller(u: float, v: float, mu: float, sigma: float) -> float:
    return exp(normal_box_muller(u, v, mu, sigma))
