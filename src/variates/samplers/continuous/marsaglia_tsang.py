"""Marsaglia and Tsang's gamma sampler: the cube of a shifted normal, nearly always accepted."""

import math

from variates.basics.array_types import Reals
from variates.numerics.compiled.decorators import inline
from variates.numerics.compiled.intrinsics import polynomial, select
from variates.numerics.compiled.vector_maths import log1p, times_exp
from variates.numerics.special.normal_quantile import middle_normal_quantile, normal_quantile
from variates.samplers.continuous.closed_forms import log_of_uniform
from variates.samplers.core.limits import smallest
from variates.samplers.drivers.attempts import Attempts
from variates.samplers.drivers.parametrised import nonzero

# (log(1 + t) − t + t²/2 − t³/3)/t⁴, for the small t at which the left side cancels.
_LOG_REMAINDER = (-1 / 4, 1 / 5, -1 / 6, 1 / 7)


def marsaglia_tsang(shape: Reals, rate: Reals) -> Attempts:
    """The sampler, without the work for shapes below 1 if there are none."""
    quick = _middle_attempt if smallest(shape) < 1 else _squeezed_attempt
    return Attempts(quick, (shape, rate), mean_attempts=1.05, retry=_retry)


@inline
def _candidate(z: float, shape: float) -> tuple[float, float, float]:
    """The candidate d(1 + t)³ for a shape of 1 or more, with its d and t."""
    d = shape - 1.0 / 3.0
    t = z * (1.0 / (3.0 * math.sqrt(d)))
    return d * ((1.0 + t) * (1.0 + t) * (1.0 + t)), d, t


@inline
def _attempt(z: float, v: float, shape: float, rate: float) -> float:
    """A gamma variate of any shape from the normal z, or NaN.

    Below shape 1 it is a variate of shape + 1 times exp(−E/shape), for an exponential E. Given
    acceptance, the margin by which log V passes is exactly such an E, independent of the candidate.
    """
    boosted = shape < 1.0
    x, d, t = _candidate(z, select(boosted, shape + 1.0, shape))
    # With z = 3√d·t, the usual z²/2 + d − d(1 + t)³ + 3d·log(1 + t) is 3d times this remainder.
    remainder = select(
        abs(t) < 1e-3,
        (t * t) * (t * t) * polynomial(t, _LOG_REMAINDER),
        log1p(t) - t * polynomial(t, (1.0, -1 / 2, 1 / 3)),
    )
    margin = 3.0 * (d * remainder) - log_of_uniform(v)
    x = select(boosted, x * times_exp(1.0 / rate, -margin / shape), x / rate)
    return select((t > -1.0) & (margin > 0.0), x, math.nan)


@inline
def gamma_attempt(u: float, v: float, shape: float, rate: float) -> float:
    """A gamma variate of any shape, or NaN."""
    return _attempt(normal_quantile(nonzero(u)), v, shape, rate)


@inline
def _middle_attempt(u: float, v: float, shape: float, rate: float) -> float:
    return _attempt(middle_normal_quantile(u), v, shape, rate)


@inline
def _retry(u: float, v: float, shape: float, rate: float) -> float:
    """It keeps to the middle formula where it can, so both quick attempts give the same bits."""
    z = middle_normal_quantile(u)
    return _attempt(select(math.isnan(z), normal_quantile(nonzero(u)), z), v, shape, rate)


@inline
def _squeezed_attempt(u: float, v: float, shape: float, rate: float) -> float:
    """Accepts without logarithms: log V ≤ V − 1, and the remainder is ≥ −t⁴/(4·min(1, 1 + t))."""
    x, d, t = _candidate(middle_normal_quantile(u), shape)
    sure = (1.0 - v) * min(1.0, 1.0 + t) > 0.75 * d * ((t * t) * (t * t))
    return select(sure, x / rate, math.nan)
