"""Tells from a sample's most extreme values whether its variance is likely to be infinite.

The excesses over a high threshold follow a generalised Pareto distribution, and their variance is
infinite from shape 1/2 up. A lognormal or a narrow peak can look like that at one depth, but its
shape falls further out, so the shape is fitted at several depths.
"""

import math
import warnings

import numpy as np

from variates.basics.array_types import Floats

KEPT = 10_000  # The most values that a fit looks at.

_CRITICAL = 0.5
_LEAST_MARGIN = 0.05
_FEWEST = 20
_FEWEST_DISTINCT = 5
_FALLING_ALLOWANCE = 0.1  # Added to the critical shape for a tail that is seen to be lightening.


class HeavyTailWarning(RuntimeWarning):
    """The values behind an estimate seem to have infinite variance, so its error is unreliable.

    Examples:
        >>> import warnings
        >>> with warnings.catch_warnings(action="ignore", category=vt.HeavyTailWarning):
        ...     estimate = vt.expect(lambda x: x, vt.Pareto(1, 1.2), source=1)
    """


def warn_of_heavy_tail(shape: float | None, subject: str, remedy: str, stacklevel: int) -> None:
    """Warn if there is a shape. `stacklevel` counts from the caller."""
    if shape:
        message = (
            f"{subject} has a heavy tail (of index about {1 / shape:.2g}) and seems to have "
            f"infinite variance, so the standard error is not to be trusted; try {remedy}"
        )
        warnings.warn(message, HeavyTailWarning, stacklevel=stacklevel + 1)


def largest(first: Floats, second: Floats) -> Floats:
    """The `KEPT` largest values of two arrays, in no order."""
    if not second.size:
        return first
    if first.size == KEPT:
        second = second[second > first.min()]
    both = np.concatenate([first, second])
    return both if both.size <= KEPT else np.partition(both, -KEPT)[-KEPT:].copy()


def heavy_shape(extremes: Floats, count: int) -> float | None:
    """The tail's shape if it is too heavy, given the largest of `count` values."""
    depth = min(max(int(3 * math.sqrt(count)), 600), count // 10, KEPT // 5, extremes.size - 1)
    if depth < _FEWEST:
        return None
    falling = np.sort(extremes)[::-1]
    shape, error = _fit(falling, depth)
    if not shape > _CRITICAL + max(1.5 * error, _LEAST_MARGIN):
        return None
    wider, _ = _fit(falling, min(count // 10, 10 * depth, falling.size - 1))
    if wider > shape + 2 * error and shape < _CRITICAL + _FALLING_ALLOWANCE:
        return None
    while (depth := depth // 2) >= _FEWEST:
        deeper, error = _fit(falling, depth)
        if deeper < _CRITICAL - 2.5 * error:
            return None
    return shape


def _fit(falling: Floats, depth: int) -> tuple[float, float]:
    """Zhang and Stephens's estimate of the shape, and its standard error at the critical shape.

    Both are NaN where ties leave too little to fit, as they do for an indicator.
    """
    with np.errstate(all="ignore"):
        excess = falling[:depth] - falling[depth]
        excess = excess[excess > 0]
        count = excess.size
        if count < _FEWEST or np.count_nonzero(np.diff(excess)) < _FEWEST_DISTINCT:
            return math.nan, math.nan
        excess = np.maximum(excess / excess[0], 1e-100)
        trials = 20 + math.isqrt(count)
        steps = np.sqrt(trials / (np.arange(trials) + 0.5)) - 1
        slopes = steps / (3 * excess[3 * count // 4]) - 1  # Trial values of shape over scale.
        shapes = np.log1p(np.outer(slopes, excess)).mean(axis=1)
        likelihoods = count * (np.log(slopes / shapes) - shapes)
        weights = np.nan_to_num(np.exp(likelihoods - np.nanmax(likelihoods)))
        slope = np.average(slopes, weights=weights)
        return float(np.log1p(slope * excess).mean()), (1 + _CRITICAL) / math.sqrt(count)
