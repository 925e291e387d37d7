"""Inversion for Poisson, binomial and negative binomial counts, by recurrence and by expansion.

Each formula knows its own error. A uniform that falls within that error of a step of the cdf is
left undecided, for the distribution's exact cdf to settle, so all routes to a value agree. The
`_quick` formulas are branch-free and vectorise; the `_search` ones take up most of what they leave.
"""

import math

import numpy as np

from variates.basics.array_types import Floats
from variates.basics.float_limits import LIFT
from variates.numerics.compiled.decorators import inline
from variates.numerics.compiled.intrinsics import fma, select
from variates.numerics.compiled.vector_maths import as_integer, exp, floor, log, log1p
from variates.numerics.special.normal_quantile import normal_quantile
from variates.samplers.drivers.block_kernels import UNDECIDED

_EPSILON = 2.0**-52

# The expansion is used from this variance up. Below it, most values are among the first few.
SMALLEST_VARIANCE = 10.0
_FIRST_FEW = 24


def cdf_from_ratios(ratios: Floats) -> tuple[Floats, float]:
    """The cdf whose masses have these successive ratios, and a bound on its error.

    The masses are multiplied out from the mode, so none overflows.
    """
    mode = np.count_nonzero(ratios > 1)
    below, above = np.cumprod(1 / ratios[:mode][::-1])[::-1], np.cumprod(ratios[mode:])
    sums = np.cumsum(np.concatenate((below, [1.0], above)))
    return sums / sums[-1], 1e-12 + 4 * _EPSILON * len(sums)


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
def _among_first_few(u: float, log_first: float, factor: float, base: float, slope: float) -> int:
    """`search_up` with a fixed number of steps: it counts the partial sums that U has passed."""
    mass, passed, clearance = exp(log_first), 0.0, 1.0
    for k in range(_FIRST_FEW):
        u -= mass
        passed += select(u >= 0.0, 1.0, 0.0)
        clearance = min(clearance, abs(u))
        mass *= (base + slope * k) * (factor * (1.0 / (k + 1)))
    return select((u < 0.0) & (clearance > 1e-12), as_integer(passed), UNDECIDED)


@inline
def _expansion(u: float, mean: float, mean_error: float, dispersion: float, slack: float) -> int:
    """The dispersion is variance/mean, which fixes the higher cumulants in all three families."""
    third, fourth = 2.0 * dispersion - 1.0, 1.0 + 6.0 * dispersion * (dispersion - 1.0)
    return cornish_fisher(u, (mean, mean * dispersion, third, fourth), mean_error, slack)


@inline
def cornish_fisher(
    u: float, cumulants: tuple[float, float, float, float], mean_error: float, slack: float
) -> int:
    """The Cornish–Fisher quantile, corrected for continuity, as Giles uses it.

    The third and fourth cumulants are given over the variance.
    """
    mean, variance, third, fourth = cumulants
    w = normal_quantile(u)
    deviation, square = math.sqrt(variance), w * w
    last_term = fourth * (square - 3.0) / 24 - third * third * (2.0 * square - 5.0) / 36 - 1 / 24
    whole = floor(mean)
    offset = (mean - whole + mean_error) + 0.5 + deviation * w
    offset += third * (square - 1.0) * (1 / 6) + w * last_term / deviation
    # Twice Giles's bound for |w| < 3. Out to |w| = 5 the error stays under two thirds of this.
    error = (1 / 20 + square * (1 / 40 + square * (1 / 80))) * max(third, 1.0) ** 3 / variance
    error += (1e-12 + _EPSILON / (1.0 - u)) * deviation + slack  # The cdf's own rounding.
    steps = floor(offset)
    sure = (square < 25.0) & (error < offset - steps) & (offset - steps < 1.0 - error)
    return select(sure & (whole + steps > 2.0), as_integer(whole + steps), UNDECIDED)


@inline
def _worth_searching(u: float, steps: float) -> bool:
    """Long searches pay only near a step of the expansion, which gets rarer as they get longer."""
    return steps <= 300.0 or (steps <= 1e4 and 1e-7 < u < 1.0 - 1e-7)


@inline
def poisson_sequential(u: float, rate: float) -> int:
    return search_up(u, -rate, rate, 1.0, 0.0)


@inline
def poisson_quick(u: float, rate: float) -> int:
    few = _among_first_few(u, -rate, rate, 1.0, 0.0)
    return select(rate < SMALLEST_VARIANCE, few, _expansion(u, rate, 0.0, 1.0, 0.0))


@inline
def poisson_search(u: float, rate: float) -> int:
    return poisson_sequential(u, rate) if _worth_searching(u, rate) else UNDECIDED


@inline
def binomial_sequential(u: float, n: int, p: float) -> int:
    if p == 1.0:
        return n
    return search_up(u, n * math.log1p(-p), p / (1.0 - p), float(n), -1.0)


@inline
def _from_nearer_end(u: float, p: float) -> tuple[float, float]:
    """Above p = ½ it is the failures that are few, so they are what is counted."""
    return select(p <= 0.5, u, 1.0 - u), min(p, 1.0 - p)


@inline
def _as_successes(count: int, n: int, p: float) -> int:
    return select((p <= 0.5) | (count == UNDECIDED), count, n - count)


@inline
def binomial_quick(u: float, n: int, p: float) -> int:
    v, rarer = _from_nearer_end(u, p)
    few = _among_first_few(v, n * log1p(-rarer), rarer / (1.0 - rarer), float(n), -1.0)
    mean = n * p
    many = _expansion(u, mean, fma(float(n), p, -mean), 1.0 - p, 0.0)
    return select(mean * (1.0 - p) < SMALLEST_VARIANCE, _as_successes(few, n, p), many)


@inline
def binomial_search(u: float, n: int, p: float) -> int:
    v, rarer = _from_nearer_end(u, p)
    if not _worth_searching(u, n * rarer):
        return UNDECIDED
    return _as_successes(binomial_sequential(v, n, rarer), n, p)


@inline
def negative_binomial_sequential(u: float, n: float, p: float) -> int:
    return search_up(u, n * math.log(p), 1.0 - p, n, 1.0)


@inline
def negative_binomial_quick(u: float, n: float, p: float) -> int:
    few = _among_first_few(u, n * log(p), 1.0 - p, n, 1.0)
    mean = n * (1.0 - p) / p
    many = _expansion(u, mean, 0.0, 1.0 / p, 4.0 * _EPSILON * mean)
    return select(n * (1.0 - p) < SMALLEST_VARIANCE * (2.0 - p) ** 2, few, many)


@inline
def negative_binomial_search(u: float, n: float, p: float) -> int:
    steps = max(n * (1.0 - p), 1.0) / p
    return negative_binomial_sequential(u, n, p) if steps <= 1000.0 else UNDECIDED


@inline
def geometric_sequential(u: float, p: float, start: int) -> int:
    failures = negative_binomial_sequential(u, 1.0, p)
    return failures if failures == UNDECIDED else failures + start


@inline
def geometric_search(u: float, p: float, start: int) -> int:
    failures = negative_binomial_search(u, 1.0, p)
    return failures if failures == UNDECIDED else failures + start
