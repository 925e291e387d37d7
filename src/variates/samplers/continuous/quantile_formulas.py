"""Variates of the symmetric and extreme-value families. All are branch-free, and so vectorise."""

import math

from variates.numerics.compiled.decorators import inline
from variates.numerics.compiled.intrinsics import fma, polynomial, select
from variates.numerics.compiled.vector_maths import cos_turns, exp, expm1, log, times_exp
from variates.samplers.continuous.closed_forms import log_of_uniform, standard_exponential
from variates.samplers.drivers.parametrised import nonzero

# sin(πt)/t in powers of t², for |t| ≤ 1/2.
_SINE = tuple((-1) ** k * math.pi ** (2 * k + 1) / math.factorial(2 * k + 1) for k in range(11))


@inline
def cauchy_inversion(u: float, loc: float, scale: float) -> float:
    """The tangent as a ratio of two sines, each exact where it vanishes."""
    u = nonzero(u)
    offset, tail = u - 0.5, min(u, 1.0 - u)
    top, bottom = offset * polynomial(offset * offset, _SINE), tail * polynomial(tail * tail, _SINE)
    return fma(top / bottom, scale, loc)


@inline
def cauchy_attempt(u: float, v: float, loc: float, scale: float) -> float:
    """The slope to a point of the half disc."""
    across, up = nonzero(u), 2.0 * v - 1.0
    return select(across * across + up * up <= 1.0, fma(up / across, scale, loc), math.nan)


@inline
def laplace_inversion(u: float, loc: float, scale: float) -> float:
    u = nonzero(u)
    return fma(log_of_uniform(2.0 * min(u, 1.0 - u)), select(u < 0.5, scale, -scale), loc)


@inline
def laplace_difference(u: float, v: float, loc: float, scale: float) -> float:
    """The difference of two exponentials, by one logarithm."""
    return fma(log((1.0 - v) / (1.0 - u)), scale, loc)


@inline
def _logit(u: float) -> float:
    return log_of_uniform(u / (1.0 - u))


@inline
def logistic_inversion(u: float, loc: float, scale: float) -> float:
    return fma(_logit(u), scale, loc)


@inline
def log_logistic_inversion(u: float, shape: float, scale: float) -> float:
    return times_exp(scale, _logit(u) / shape)


@inline
def _standard_gumbel(u: float) -> float:
    return -log(-log_of_uniform(u))


@inline
def gumbel_inversion(u: float, loc: float, scale: float) -> float:
    return fma(_standard_gumbel(u), scale, loc)


@inline
def _expanded(y: float, shape: float, loc: float, scale: float, end: float) -> float:
    """loc + scale·(e^(shape·y) − 1)/shape, from the endpoint when that is the nearer."""
    t = shape * y
    from_loc = fma(select(abs(t) > 1e-17, expm1(t) * (1.0 / shape), y), scale, loc)
    x = select(t < -1.0, fma(exp(t), scale / shape, end), from_loc)
    return select(t < 709.0, x, math.nan)


@inline
def extreme_value_inversion(u: float, shape: float, loc: float, scale: float, end: float) -> float:
    return _expanded(_standard_gumbel(u), shape, loc, scale, end)


@inline
def generalized_pareto_inversion(
    u: float, shape: float, loc: float, scale: float, end: float
) -> float:
    return _expanded(standard_exponential(u), shape, loc, scale, end)


@inline
def student_bailey(u: float, v: float, df: float, loc: float, scale: float) -> float:
    """Bailey's counterpart of Box and Muller's formula: one coordinate of a bivariate t."""
    growth, cosine = log_of_uniform(u) * (-1.0 / df), cos_turns(v)
    # The radius is √(df·(e^(2·growth) − 1)), with the factor that may overflow applied last.
    distance = times_exp(scale * abs(cosine) * math.sqrt(-df * expm1(-2.0 * growth)), growth)
    return loc + math.copysign(distance, cosine)
