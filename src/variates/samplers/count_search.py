"""Inversion for Poisson, binomial and their kin, with no table.

Each formula knows its own error. A uniform that falls within that error of a step of the cdf is
left undecided, for the law's exact cdf to settle, so all routes to a value agree.
"""

import math

from variates.numerics.compiling import inline
from variates.numerics.machine import fma
from variates.numerics.normal_quantile import normal_quantile
from variates.numerics.vector_maths import floor
from variates.samplers.counting import LIFT
from variates.samplers.transform import UNDECIDED

_EPSILON = 2.0**-52

# The expansion is used from this variance up, and the search up to this mean.
SMALLEST_VARIANCE = 10.0
LONGEST_SEARCH = 300.0


@inline
def search_up(u: float, log_first: float, factor: float, base: float, slope: float) -> int:
    """Add masses from 0 up until they pass U, with p(k+1) = p(k)·factor·(base + slope·k)/(k+1)."""
    # Where the first mass underflows, the sum starts lifted and is let down as it grows.
    lifts = floor(-log_first / math.log(LIFT)) if log_first < -600.0 else 0.0
    mass = total = math.exp(log_first + lifts * math.log(LIFT))
    k = 0.0
    while lifts > 0.0:
        if total >= 1.0:
            mass, total, lifts = mass / LIFT, total / LIFT, lifts - 1.0
        else:
            mass *= factor * (base + slope * k) / (k + 1.0)
            k, total = k + 1.0, total + mass
    first_error = _EPSILON * (16.0 - 8.0 * log_first)
    target = u - first_error
    while total <= target and mass > _EPSILON * total:
        mass *= factor * (base + slope * k) / (k + 1.0)
        k, total = k + 1.0, total + mass
    error = first_error + 4.0 * _EPSILON * k
    return int(k) if u + error < total and (k == 0.0 or total - mass < u - error) else UNDECIDED


@inline
def _expansion(u: float, mean: float, mean_error: float, dispersion: float, slack: float) -> int:
    """The Cornish–Fisher quantile, corrected for continuity, as Giles uses it.

    The dispersion is variance/mean, which fixes the higher cumulants in all three families.
    """
    w = normal_quantile(u)
    variance = mean * dispersion
    deviation, square = math.sqrt(variance), w * w
    third, fourth = 2.0 * dispersion - 1.0, 1.0 + 6.0 * dispersion * (dispersion - 1.0)
    last_term = fourth * (square - 3.0) / 24 - third * third * (2.0 * square - 5.0) / 36 - 1 / 24
    whole = floor(mean)
    offset = (mean - whole + mean_error) + 0.5 + deviation * w
    offset += third * (square - 1.0) * (1 / 6) + w * last_term / deviation
    error = (1 / 40 + square * (1 / 80 + square * (1 / 160))) * max(third, 1.0) ** 3 / variance
    error += 2e-12 * deviation + slack
    steps = floor(offset)
    if square < 16.0 and error < offset - steps < 1.0 - error and whole + steps > 2.0:
        return int(whole + steps)
    return UNDECIDED


@inline
def poisson_sequential(u: float, rate: float) -> int:
    return search_up(u, -rate, rate, 1.0, 0.0)


@inline
def poisson_inversion(u: float, rate: float) -> int:
    k = _expansion(u, rate, 0.0, 1.0, 0.0) if rate >= SMALLEST_VARIANCE else UNDECIDED
    return poisson_sequential(u, rate) if k == UNDECIDED and rate <= LONGEST_SEARCH else k


@inline
def binomial_sequential(u: float, n: int, p: float) -> int:
    if p == 1.0:
        return n
    return search_up(u, n * math.log1p(-p), p / (1.0 - p), float(n), -1.0)


@inline
def binomial_inversion(u: float, n: int, p: float) -> int:
    mean, k = n * p, UNDECIDED
    if mean * (1.0 - p) >= SMALLEST_VARIANCE:
        k = _expansion(u, mean, fma(float(n), p, -mean), 1.0 - p, 0.0)
    if k != UNDECIDED or min(mean, n - mean) > LONGEST_SEARCH:
        return k
    # The search starts from whichever end is nearer.
    k = binomial_sequential(u if p <= 0.5 else 1.0 - u, n, min(p, 1.0 - p))
    return k if p <= 0.5 or k == UNDECIDED else n - k


@inline
def negative_binomial_sequential(u: float, n: float, p: float) -> int:
    return search_up(u, n * math.log(p), 1.0 - p, n, 1.0)


@inline
def negative_binomial_inversion(u: float, n: float, p: float) -> int:
    mean, k = n * (1.0 - p) / p, UNDECIDED
    if n * (1.0 - p) >= SMALLEST_VARIANCE * (2.0 - p) ** 2:
        k = _expansion(u, mean, 0.0, 1.0 / p, 4.0 * _EPSILON * mean)
    if k == UNDECIDED and max(mean, 1.0 / p) <= LONGEST_SEARCH:
        return negative_binomial_sequential(u, n, p)
    return k


@inline
def geometric_sequential(u: float, p: float, start: int) -> int:
    failures = negative_binomial_sequential(u, 1.0, p)
    return failures if failures == UNDECIDED else failures + start
