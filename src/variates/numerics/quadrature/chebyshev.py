"""A function on short panels, each fitted by a polynomial through Chebyshev points.

The points include a panel's ends, so that a jump close to one is still seen.
"""

import functools
from collections.abc import Callable
from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.polynomial import chebyshev

from variates.basics.array_types import Floats

Function: TypeAlias = Callable[[Floats], Floats]

DEGREE = 16


class Rule(NamedTuple):
    """Nodes on [0, 1], and matrices that multiply rows of values at them."""

    nodes: Floats
    weights: Floats
    to_series: Floats
    to_slopes: Floats
    series_to_powers: Floats


@functools.cache
def rule() -> Rule:
    """Clenshaw and Curtis's rule."""
    t = -np.cos(np.pi * np.arange(DEGREE + 1) / DEGREE)
    to_series = np.asarray(np.linalg.inv(chebyshev.chebvander(t, DEGREE)).T, np.float64)
    basis = np.eye(DEGREE + 1)
    areas = np.array([0 if k % 2 else 1 / (1 - k * k) for k in range(DEGREE + 1)])
    slopes = 2 * chebyshev.chebval(t, chebyshev.chebder(basis))
    powers = basis.copy()
    powers[1, :2] = -1, 2
    for k in range(2, DEGREE + 1):
        powers[k] = 4 * np.roll(powers[k - 1], 1) - 2 * powers[k - 1] - powers[k - 2]
    return Rule((t + 1) / 2, to_series @ areas, to_series, to_series @ slopes, powers)


def points(left: Floats, right: Floats) -> Floats:
    """A row of nodes for each panel. The ends move in by one float: a pole may sit on them."""
    x = left[:, None] + (right - left)[:, None] * rule().nodes
    x[:, 0], x[:, -1] = np.nextafter(left, right), np.nextafter(right, left)
    return x


def undo_rounding(values: Floats, x: Floats, left: Floats, right: Floats) -> None:
    """Move values from the floats `x` to the exact nodes, which matters far from 0."""
    width = right - left
    grain = np.spacing(np.maximum(np.abs(left), np.abs(right))) / width
    first, last = values[:, 0], values[:, -1]
    change = np.abs(first - last) + np.abs(first - values[:, DEGREE // 2])
    rows = np.flatnonzero((grain < 2**-10) & (grain * change > 2e-15 * (first + last)))
    if rows.size:
        shift = (x[rows] - left[rows, None]) / width[rows, None] - rule().nodes
        exact = seen = values[rows]
        for _ in range(3):
            slopes = exact @ rule().to_slopes
            exact = seen - shift * (slopes + shift / 2 * (slopes @ rule().to_slopes))
        values[rows] = np.where(np.isfinite(exact), np.maximum(exact, 0), seen)


def misfit(values: Floats) -> Floats:
    """About how far each polynomial is from its function: the size of its last terms."""
    last: Floats = np.abs(rule().to_series[:, -3:].T @ values.T).max(axis=0)
    return last


def running_integrals(values: Floats) -> tuple[Floats, Floats]:
    """Rows c such that Σ c[k]·s^(k+1) is the area within s of the left end, and of the right.

    A panel that no polynomial fits is made level.
    """
    mean = values @ rule().weights
    unit = np.where(mean > 0, mean, 1.0)[:, None]
    series = (values / unit - 1) @ rule().to_series
    series[:, 0] += 1
    series[(np.abs(series[:, -3:]).max(axis=1) > 1e-5) | (mean == 0)] = np.eye(1, DEGREE + 1)
    order = np.arange(DEGREE + 1)
    integrate = rule().series_to_powers / (order + 1)
    return series @ integrate, (series * (-1.0) ** order) @ integrate
