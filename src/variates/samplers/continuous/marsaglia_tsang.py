"""Marsaglia and Tsang's gamma sampler: the cube of a shifted normal, nearly always accepted."""

import math

from variates.basics.array_types import Reals
from variates.numerics.compiled.decorators import inline
from variates.numerics.compiled.intrinsics import polynomial, select
from variates.numerics.compiled.vector_maths import log1p, times_exp
from variates.numerics.special.normal_quantile import normal_quantile
from variates.samplers.continuous.closed_forms import log_of_uniform
from variates.samplers.core.limits import smallest
from variates.samplers.drivers.attempts import Attempts
from variates.samplers.drivers.parametrised import nonzero

# (log(1 + t) − t + t²/2 − t³/3)/t⁴, for the small t at which the left side cancels.
_LOG_REMAINDER = (-1 / 4, 1 / 5, -1 / 6, 1 / 7)


def marsaglia_tsang(shape: Reals, rate: Reals) -> Attempts:
    """The sampler, without the work for shapes below 1 if there are none."""
    attempt = gamma_attempt if smallest(shape) < 1 else _attempt_from_one_up
    return Attempts(attempt, (shape, rate), mean_attempts=1.05)


@inline
def _candidate(u: float, v: float, shape: float) -> tuple[float, float]:
    """A candidate for a shape of 1 or more, and by how much log V passes the test, if positive."""
    d = shape - 1.0 / 3.0
    t = normal_quantile(nonzero(u)) * (1.0 / (3.0 * math.sqrt(d)))
    # With z = 3√d·t, the usual z²/2 + d − d(1 + t)³ + 3d·log(1 + t) is 3d times this remainder.
    remainder = select(
        abs(t) < 1e-3,
        (t * t) * (t * t) * polynomial(t, _LOG_REMAINDER),
        log1p(t) - t * polynomial(t, (1.0, -1 / 2, 1 / 3)),
    )
    margin = select(t > -1.0, 3.0 * (d * remainder) - log_of_uniform(v), -1.0)
    return d * (1.0 + t) ** 3, margin


@inline
def _attempt_from_one_up(u: float, v: float, shape: float, rate: float) -> float:
    x, margin = _candidate(u, v, shape)
    return select(margin > 0.0, x / rate, math.nan)


@inline
def gamma_attempt(u: float, v: float, shape: float, rate: float) -> float:
    """A gamma variate of any shape, or NaN.

    Below shape 1 it is a variate of shape + 1 times exp(−E/shape), for an exponential E. Given
    acceptance, the margin is exactly such an E, independent of the candidate.
    """
    boosted = shape < 1.0
    x, margin = _candidate(u, v, select(boosted, shape + 1.0, shape))
    x = select(boosted, x * times_exp(1.0 / rate, -margin / shape), x / rate)
    return select(margin > 0.0, x, math.nan)
