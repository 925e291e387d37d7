"""Sums of powers of whole numbers, and the tails of Zipf's distribution."""

import math

import numpy as np

from variates.numerics.compiled.decorators import inline, kernel
from variates.numerics.compiled.elementwise import elementwise
from variates.numerics.special.saddle_point import STIRLING
from variates.numerics.special.tail_functions import LOWER, UPPER, Tail, count_formulas, read_tail

# Bernoulli's number 2m over (2m)!, from m = 1.
_EULER_MACLAURIN = np.array([term / math.factorial(2 * m) for m, term in enumerate(STIRLING)])
# While terms are added one by one, each is under 0.64 of the one before or there are few of them.
_MOST_TERMS = 128


@kernel
def _power_sum(first: float, last: float, s: float) -> float:
    """The sum of (j/first)^−s for whole j from `first` to `last`, which may be infinite."""
    if s == 0.0:
        return last - first + 1.0
    total, term, j = 0.0, 1.0, first
    for _ in range(_MOST_TERMS):
        if j > last or term < 1e-18 * total:
            break
        if j >= 12.0 + 2.0 * abs(s):
            return total + term * _smooth_sum(j, last, s)
        total, j = total + term, j + 1.0
        term = math.pow(j / first, -s)
    return total


@inline
def _smooth_sum(first: float, last: float, s: float) -> float:
    span = math.log1p((last - first) / first)
    growth, end = (1.0 - s) * span, math.pow(last / first, -s)
    if growth > 1.0:
        integral = (last * end - first) / (1.0 - s)
    else:
        integral = first * (math.expm1(growth) / (1.0 - s) if s != 1.0 else span)
    corrections, at_first, at_last = 0.0, s / first, end * s / last
    for m in range(_EULER_MACLAURIN.size):
        corrections += _EULER_MACLAURIN[m] * (at_first - at_last)
        rise = s + (2 * m + 1)
        at_first *= rise / first * ((rise + 1.0) / first)
        at_last *= rise / last * ((rise + 1.0) / last)
    return integral + ((1.0 + end) / 2 + corrections)


@inline
def _tail(k: float, s: float, n: float, rest: float) -> Tail:
    total = 1.0 + rest
    if k >= n:
        return UPPER, -math.inf, 1.0, 0.0
    head = _power_sum(1.0, k, s) if rest >= 1.0 else total
    if head <= total / 2:
        return LOWER, 0.0, head / total, 0.0
    if k > 1e100 and k > 1e20 * s:  # The sum is its integral, which alone may overflow.
        return UPPER, (1.0 - s) * math.log(k), 1.0 / ((s - 1.0) * total), 0.0
    first, share = math.pow(k + 1.0, -s), _power_sum(k + 1.0, n, s) / total
    if first < 1e-290:
        return UPPER, -s * math.log(k + 1.0), share, 0.0
    return UPPER, 0.0, first * share, 0.0


@kernel
def zipf_tail(k: float, s: float, n: float, rest: float, side: float, as_log: float) -> float:
    """A tail or its log, where `rest` is the sum of j^−s from 2 to n."""
    return read_tail(_tail(k, s, n, rest), side, as_log != 0.0)


@inline
def _logpmf(k: float, s: float, n: float, rest: float) -> float:
    return -s * math.log(k) - math.log1p(rest)


@inline
def _pmf(k: float, s: float, n: float, rest: float) -> float:
    return math.pow(k, -s) / (1.0 + rest)


ZIPF = count_formulas(zipf_tail, _logpmf, _pmf)
power_sum = elementwise(_power_sum)
