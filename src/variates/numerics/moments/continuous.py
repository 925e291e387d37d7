"""Moments of a continuous distribution, as integrals of its two tails about the median.

A tail is bounded and monotone, so it has no pole or narrow peak to miss. Beyond where floats can
follow it, it is taken as a generalised Pareto tail through three quantiles, whose shape also
tells which moments diverge.
"""

import math
from typing import NamedTuple

import numpy as np

from variates.basics.array_types import Floats
from variates.numerics.quadrature.adaptive import refine
from variates.numerics.quadrature.chebyshev import Function, rule

_ORDERS = np.arange(1, 5)
_DEEPEST = 2.0**-800
_FARTHEST = 1e300


class Summary(NamedTuple):
    """The moments that a distribution reports. The kurtosis is the excess."""

    mean: float
    std: float
    var: float
    skewness: float
    kurtosis: float


def tail_moments(
    cdf: Function,
    sf: Function,
    ppf: Function,
    isf: Function,
    support: tuple[float, float],
    breakpoints: Floats,
) -> Summary:
    """A moment that diverges is infinite, and one that is undefined is NaN."""
    low, high = support
    first, median, last = ppf(np.array([0.01, 0.5, 0.99]))
    if math.isinf(median):
        return Summary(median, math.inf, math.inf, math.nan, math.nan)
    unit = 2.0 ** math.frexp(max(min(last - first, _FARTHEST), math.ulp(median)))[1]
    upper = _one_side(sf, isf, median, high, breakpoints, unit)
    lower = _one_side(lambda x: cdf(-x), lambda q: -ppf(q), -median, -low, -breakpoints, unit)
    m1, m2, m3, m4 = upper + (-1) ** _ORDERS * lower
    mean = median + unit * m1
    if not np.isfinite(m2):
        spread = math.nan if np.isnan(m1) else math.inf
        return Summary(mean, spread, spread, math.nan, math.nan)
    var = m2 - m1 * m1
    third = m3 - 3 * m1 * m2 + 2 * m1**3
    fourth = m4 - 4 * m1 * m3 + 6 * m1 * m1 * m2 - 3 * m1**4 if np.isfinite(m4) else m4
    std = np.sqrt(var)
    return Summary(mean, unit * std, unit * var * unit, third / var / std, fourth / var / var - 3)


def _one_side(
    tail: Function, inverse: Function, median: float, end: float, breakpoints: Floats, unit: float
) -> Floats:
    """E[max(X − median, 0)^k] for k from 1 to 4, in units."""
    last = min(inverse(np.array([_DEEPEST]))[0], end, max(_FARTHEST, median))
    before = tail(np.array([np.nextafter(last, -np.inf)]))[0]
    # A tail worked out as 1 − cdf ends in a step the size of its rounding error.
    noise = before if 2 * _DEEPEST < before < 1e-12 and last < _FARTHEST else 0.0
    level, beyond = max(_DEEPEST, noise), np.zeros(4)
    if end == math.inf:
        level = min(max(level, noise * 2**17, before), 2.0**-8)
        level = 2.0 ** math.ceil(math.log2(level))
        last, beyond = _remainder(inverse, level, median, unit, 2e-3 if level > 1e-30 else 1e-9)
    finite = np.isfinite(beyond)
    if not finite[0] or last <= median:
        return beyond
    levels = 2.0 ** -np.r_[1.25:4:0.25, 4:40, 40:800:8]
    edges = np.concatenate(([median, last], inverse(levels[levels > level]), breakpoints))
    edges = np.concatenate((edges, median + unit * 4.0 ** np.arange(500)))
    edges = np.unique(edges[(edges >= median) & (edges <= last)])
    panels = refine(tail, edges, noise=min(2 * noise, 1e-15), outside=(0, level * (last - median)))
    width = (panels.right - panels.left) / unit
    distance = ((panels.left - median) / unit)[:, None] + width[:, None] * rule().nodes
    for k in _ORDERS[finite]:
        root = np.abs(panels.values) ** (1 / k)  # Taken first, so that no power overflows.
        areas = ((distance * root) ** (k - 1) * (root * width[:, None])) @ rule().weights
        beyond[k - 1] += k * areas.sum()
    return beyond


def _remainder(
    inverse: Function, level: float, median: float, unit: float, doubt: float
) -> tuple[float, Floats]:
    """Where the tail falls to `level`, and what each moment has beyond there."""
    near, middle, far = inverse(level * np.array([64.0, 8.0, 1.0]))
    if far == math.inf:
        return far, np.full(4, math.inf)
    if not near < middle < far:
        return far, np.zeros(4)
    shape = math.log((far - middle) / (middle - near)) / math.log(8)  # Pickands's estimate.
    scale = (far - middle) * (
        shape / -math.expm1(-shape * math.log(8)) if shape else 1 / math.log(8)
    )
    beyond = np.full(4, math.inf)
    for k in _ORDERS[_ORDERS * shape < 1 - doubt]:
        start, spread = np.array([far - median, scale]) / unit * level ** (1 / k)
        excess = np.cumprod(spread * _ORDERS / (1 - _ORDERS * shape))
        beyond[k - 1] = sum(
            math.comb(k, j) * start ** (k - j) * excess[j - 1] for j in range(1, k + 1)
        )
    return far, beyond
