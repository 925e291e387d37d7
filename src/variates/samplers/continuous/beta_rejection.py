"""Rejection samplers for the beta distribution."""

import math

import numpy as np

from variates.basics.array_types import Reals
from variates.numerics.compiled.decorators import inline
from variates.numerics.compiled.intrinsics import select
from variates.numerics.compiled.vector_maths import exp, expm1, log, log1p
from variates.samplers.continuous.closed_forms import log_of_uniform
from variates.samplers.core.limits import affordable, largest, require, smallest
from variates.samplers.drivers.attempts import Attempts

_LARGEST_EXPONENT = 700.0


def cheng(a: Reals, b: Reals) -> Attempts:
    """The beta sampler with Cheng's log-logistic proposal."""
    return Attempts(cheng_attempt, (a, b), mean_attempts=cheng_cost(a, b))


def cheng_cost(a: Reals, b: Reals) -> float:
    """A bound on the mean attempts a variate. It withdraws the method where that is inaccurate."""
    lesser, greater = (np.minimum(a, b), np.maximum(a, b)) if np.ndim(a + b) else sorted((a, b))
    require(
        smallest(lesser) >= 1e-100 and largest(lesser) <= 1e16 and largest(greater) <= 1e100,
        "its test is accurate only for a and b from 1e-100 to 1e100, one of them at most 1e16",
    )
    return 1.5 if smallest(lesser) >= 1 else 4


def johnk(a: Reals, b: Reals) -> Attempts:
    """Jöhnk's method, which is quick only for small a and b."""
    from scipy.special import betaln

    require(min(smallest(a), smallest(b)) >= 1e-300, "it needs a and b of at least 1e-300")
    with np.errstate(over="ignore", invalid="ignore"):
        attempts = np.exp(np.log(1 / a + 1 / b) - betaln(a, b))
    return Attempts(_johnk_attempt, (a, b), mean_attempts=affordable(2 * attempts) / 2)


@inline
def _logistic(t: float) -> float:
    odds = exp(-abs(t))
    return select(t > 0.0, 1.0, odds) / (1.0 + odds)


@inline
def cheng_log_ratio(u: float, v: float, a: float, b: float) -> float:
    """The log of a beta variate's odds over a/b, or NaN."""
    # The test is written about the lesser parameter, where its terms do not cancel.
    lesser, total = min(a, b), a + b
    spread = select(lesser <= 1.0, 1.0 / lesser, math.sqrt((total - 2.0) / (2.0 * a * b - total)))
    log_u, log_rest = log_of_uniform(u), log1p(-u)
    t = spread * (log_u - log_rest)
    capped = min(t, _LARGEST_EXPONENT)
    log_mixture = log1p(lesser / total * expm1(capped)) + (t - capped)
    log_ratio = lesser * t - total * log_mixture - (math.log(4.0) + log_u + log_rest)
    return select(log_of_uniform(v) < log_ratio, select(a <= b, t, -t), math.nan)


@inline
def cheng_attempt(u: float, v: float, a: float, b: float) -> float:
    """A beta variate, or NaN."""
    log_odds = log(min(a, b) / max(a, b))
    return _logistic(cheng_log_ratio(u, v, a, b) + select(a <= b, log_odds, -log_odds))


@inline
def _johnk_attempt(u: float, v: float, a: float, b: float) -> float:
    """X/(X + Y) for X = U^(1/a) and Y = V^(1/b), if X + Y ≤ 1; in logs, since they underflow."""
    log_x, log_y = log_of_uniform(u) / a, log_of_uniform(v) / b
    inside = exp(min(log_x, log_y)) <= -expm1(max(log_x, log_y))
    return select(inside, _logistic(log_x - log_y), math.nan)
