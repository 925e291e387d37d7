"""Zipf counts, from the integral of x^−s that their masses follow."""

import math

import numpy as np

from variates.basics.array_types import Floats, Reals
from variates.numerics.compiled.decorators import inline
from variates.numerics.compiled.intrinsics import select
from variates.numerics.compiled.vector_maths import exp, floor, log1p
from variates.numerics.series.zeta import zipf_tail
from variates.numerics.special.tail_functions import LOWER
from variates.samplers.core.limits import LARGEST_COUNT
from variates.samplers.drivers.block_kernels import UNDECIDED
from variates.samplers.drivers.stepwise import ACCEPT, REJECT, State, Step, Stepwise

_ROUNDING = 1e-13  # A bound on that of the cdf and of the formula, as a probability.


def area_to(end: Reals, s: Reals) -> Reals:
    """The integral of x^−s from 1 to `end`."""
    with np.errstate(all="ignore"):
        area = np.where(s == 1, np.log(end), np.expm1((1 - s) * np.log(end)) / (1 - s))
    return area if area.ndim else float(area)


def inversion_arguments(s: Reals, n: Reals, rest: Reals) -> tuple[Reals, ...]:
    """The arguments of the inversions: the last is the area to n + 1/2, with its end correction."""
    return s, n, rest, area_to(n + 0.5, s) + s / 24 * (n + 0.5) ** (-s - 1)


@inline
def _point_of(area: float, s: float) -> float:
    """The inverse of `area_to`, or NaN past the whole area."""
    growth = (1.0 - s) * area
    x = exp(select(s == 1.0, area, log1p(growth) * (1.0 / (1.0 - s))))
    return select(growth > -1.0, x, math.nan)


@inline
def zipf_quick(u: float, s: float, n: float, rest: float, whole_area: float) -> int:
    """By the midpoint rule, the cdf steps past k where the area reaches k + 1/2 + s/24k."""
    total = 1.0 + rest
    area = whole_area - (1.0 - u) * total
    x = _point_of(area, s)
    slope = 1.0 / x
    offset = x + 0.5 - s / 24 * slope
    error = ((s + 1.0) * slope) ** 3 / 400 + _ROUNDING * total * x / (1.0 + (1.0 - s) * area)
    k, past_first = max(floor(offset), 2.0), u - 1.0 / total
    sure = ((offset - k > error) | (k == 2.0)) & (offset - k < 1.0 - error) & (k <= n)
    later = select(sure & (past_first > _ROUNDING), int(k), UNDECIDED)
    return select(past_first < -_ROUNDING, 1, later)


@inline
def zipf_search(u: float, s: float, n: float, rest: float, whole_area: float) -> int:
    """Search the exact cdf from that estimate, in steps that double and then halve."""
    low, high = 0.0, min(n, float(LARGEST_COUNT))
    trial, step = floor(_point_of(whole_area - (1.0 - u) * (1.0 + rest), s)), 1.0
    while high - low > 1.0:
        if not low < trial < high:
            trial = floor(low / 2 + high / 2)
        if zipf_tail(trial, s, n, rest, LOWER, 0.0) > u:
            high, trial = trial, trial - step
        else:
            low, trial = trial, trial + step
        step *= 2.0
    return int(high) if high < LARGEST_COUNT else UNDECIDED


def rejection_inversion(s: Reals, n: Reals) -> Stepwise:
    """Hörmann and Derflinger's method: one uniform is both the proposal and its test."""
    last = min(n, float(LARGEST_COUNT)) if isinstance(n, float) else np.minimum(n, LARGEST_COUNT)
    parameters = (s, last, area_to(1.5, s), area_to(last + 0.5, s))
    return Stepwise(_step, parameters, dtype=np.int64, mean=1.03)


@inline
def _step(u: Floats, at: int, state: State, s: float, n: float, start: float, end: float) -> Step:
    """The count 1 has a strip of area 1 to itself. Any other k owns the last k^−s of its strip."""
    area = u[at] * (end - start + 1.0) - 1.0
    if area < 0.0:
        return ACCEPT, at + 1, 1, state
    x = _point_of(start + area, s)
    if not x < n + 0.5:
        return REJECT, at + 1, 0, state
    k = max(floor(x + 0.5), 2.0)
    if x >= k:
        return ACCEPT, at + 1, int(k), state
    # The area from x to k + 1/2, in units of k^−s.
    span, lead = math.log1p((k - x + 0.5) / x), x * math.pow(x / k, -s)
    beyond = lead * (span if s == 1.0 else math.expm1((1.0 - s) * span) / (1.0 - s))
    return ACCEPT if beyond <= 1.0 else REJECT, at + 1, int(k), state
