"""Many integrals of signed functions at once, by Clenshaw and Curtis's rule on adaptive panels."""

import functools
from collections.abc import Callable

import numpy as np

from variates.basics.array_types import Floats, Ints

_DEGREE, _SPLIT = 16, 4
_MOST_PANELS = 2**18
_DEEPEST = 26  # A jump is then placed to the last bit.
_ACCEPTABLE = 1e-7


class UnsettledError(ValueError):
    """An integral cannot be had to a fair accuracy."""


@functools.cache
def _rule() -> tuple[Floats, Floats, Floats]:
    """Nodes on [0, 1], their weights, and the rows that give the last Chebyshev coefficients."""
    nodes = -np.cos(np.pi * np.arange(_DEGREE + 1) / _DEGREE)
    to_series = np.linalg.inv(np.polynomial.chebyshev.chebvander(nodes, _DEGREE))
    weights = 1 / (1 - np.arange(0, _DEGREE + 1, 2) ** 2) @ to_series[::2]
    return (nodes + 1) / 2, weights, to_series[-3:].astype(np.float64)


def signed_integrals(
    f: Callable[[Floats, Ints], Floats],
    low: Floats,
    high: Floats,
    sizes: Floats,
    *,
    panels: int,
    tolerance: float,
    noise: Floats,
) -> tuple[Floats, Floats]:
    """The integrals of f and of |f| over each [low, high], each begun as so many `panels`.

    `f(x, which)` gets a column of points for each entry of `which`. Errors are relative to the
    integral of |f| plus `sizes`, and `noise` is the relative error of f's own values.
    """
    nodes, weights, last_terms = _rule()
    count = len(low)
    owners, start, width, pieces = np.arange(count), low, high - low, panels
    totals, magnitudes = np.zeros((2, count))
    for depth in range(_DEEPEST + 1):
        width = np.repeat(width / pieces, pieces)
        start = np.repeat(start, pieces) + width * np.tile(np.arange(pieces), len(start))
        owners, pieces = np.repeat(owners, pieces), _SPLIT
        values = f(start + width * nodes[:, None], owners)
        areas, absolute = width * (weights @ values), width * (weights @ np.abs(values))
        errors = width * np.abs(last_terms @ values).max(axis=0)
        scale = sizes + magnitudes + np.bincount(owners, absolute, count)
        rough = errors > tolerance * scale[owners] + noise[owners] * absolute
        if depth == _DEEPEST or rough.sum() > max(_MOST_PANELS // _SPLIT, 4 * count):
            # What is left is noise or a fine staircase, whose errors cancel as a random walk's do.
            if np.any(np.bincount(owners, errors**2, count) ** 0.5 > _ACCEPTABLE * scale):
                raise UnsettledError(f"it is too rough to integrate to {_ACCEPTABLE:g}")
            rough[:] = False
        totals += np.bincount(owners[~rough], areas[~rough], count)
        magnitudes += np.bincount(owners[~rough], absolute[~rough], count)
        if not rough.any():
            break
        owners, start, width = owners[rough], start[rough], width[rough]
    return totals, magnitudes
