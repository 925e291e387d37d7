"""Beta quantiles. The search is for x or for 1 − x, whichever is at most 1/2."""

import math

from variates.basics.array_types import Floats, Reals
from variates.numerics.compiled.decorators import inline, kernel
from variates.numerics.special.halley import quantile_search, rough_normal_isf
from variates.numerics.special.incomplete_beta import SMOOTH_BETA, beta_tail
from variates.numerics.special.saddle_point import beta_excess, log_split_peak
from variates.numerics.special.smooth_functions import (
    smooth_quantiles,
)
from variates.numerics.special.tail_functions import LOWER, UPPER, Tail, read_tail


@inline
def _evaluate(x: float, a: float, b: float) -> tuple[Tail, float]:
    excess = beta_excess(a, b, x)
    side, exponent, factor, density = beta_tail(a, b, x, excess)
    return (side, exponent, factor, density / (1.0 - x)), (excess + x) / (1.0 - x)


_search = quantile_search(_evaluate)


@inline
def _guess(q: float, side: float, a: float, b: float) -> float:
    # Near 0 the cdf is x^a/(a·B(a, b)).
    total, log_q = a + b, math.log(q)
    log_rest = log_split_peak(a, b) + (b - 1.0) * math.log1p(a / b)
    power = a / total * math.exp(((log_q if side == LOWER else math.log1p(-q)) - log_rest) / a)
    guess = 0.0
    if a >= 1.0 and b >= 1.0:  # Paulson: the cube root of the odds is a ratio of two normals.
        z, u, v = -side * rough_normal_isf(log_q), 1.0 / (9.0 * a), 1.0 / (9.0 * b)
        top, bottom = 1.0 - u, 1.0 - v
        square = bottom * bottom - v * z * z
        root = (top * bottom + z * math.sqrt(u * square + v * top * top)) / square
        odds = a * root * root * root
        guess = odds / (b + odds) if root > 0.0 else 0.0
    elif a == 0.5 and b >= 1.0 and (side == UPPER or q > 0.05):  # Student's t, by Bartlett's log.
        z = rough_normal_isf(math.log(0.5) + (log_q if side == UPPER else math.log1p(-q)))
        guess = -math.expm1(z * z / (0.5 - 2.0 * b))
    elif side == UPPER and b >= 1.0:  # Far out, sf is about a·(1 − x)^b over a slow factor.
        far = math.log(a) - log_q
        guess = -math.expm1((math.log(far) * (1.0 - a) - far) / b) if far > 1.0 else 0.0
    guess = guess if guess > power else power
    return guess if guess < 0.5 else 0.5


@kernel
def quantile_from_nearer_end(q: float, a: float, b: float, side: float) -> tuple[float, bool]:
    """The distance of a quantile from 0 or from 1, and whether it is from 1."""
    if q > 0.5:
        q, side = 1.0 - q, -side
    if q == 0.0:
        return 0.0, side == UPPER
    at_half = read_tail(beta_tail(a, b, 0.5, 0.5 * (a - b)), side, False)
    if at_half == q:
        return 0.5, False
    mirrored = (at_half < q) == (side == LOWER)
    if mirrored:
        a, b, side = b, a, -side
    return _search(math.log(q), side, a, b, _guess(q, side, a, b), 0.5), mirrored


@inline
def _quantile(q: float, a: float, b: float, side: float, _: float) -> float:
    if a == 1.0 and b == 1.0:
        return q if side == LOWER else 1.0 - q
    x, mirrored = quantile_from_nearer_end(q, a, b, side)
    return 1.0 - x if mirrored else x


@inline
def _anchor_tail(x: float, a: float, b: float) -> Tail:
    """The uniform's quantiles are exact without cells."""
    return (LOWER, 0.0, 0.0, 0.0) if a == 1.0 and b == 1.0 else _evaluate(x, a, b)[0]


_quantiles = smooth_quantiles(SMOOTH_BETA._replace(tail=_anchor_tail), _quantile)


def beta_ppf(q: Reals, a: Reals, b: Reals) -> Floats:
    """The x with cdf(x) = q."""
    return _quantiles(q, a, b, LOWER)


def beta_isf(q: Reals, a: Reals, b: Reals) -> Floats:
    """The x with sf(x) = q."""
    return _quantiles(q, a, b, UPPER)
