"""The jumps, kinks and poles of a function that does not say where they are."""

import numpy as np

from variates.basics.array_types import Floats
from variates.numerics.quadrature.chebyshev import Function

_STEPS = 32
_FEWEST_ZOOMS, _MOST_ZOOMS = 3, 24
_ROUNDS = 4


def rough_points(function: Function, cuts: Floats, known: Floats, noise: float) -> Floats:
    """Points between the `cuts`, other than the `known` ones, where the function is not smooth.

    Each round finds at most one in each cell. `noise` is the absolute error of the values.
    Use it with NumPy's warnings off.
    """
    found = known
    for _ in range(_ROUNDS):
        edges, walls = np.union1d(cuts, found), np.concatenate(([-np.inf], found, [np.inf]))
        at, overlap = walls.searchsorted(edges[:-1], "right"), np.diff(edges) / 7
        left = np.maximum(edges[:-1] - overlap, np.nextafter(walls[at - 1], np.inf))
        right = np.minimum(edges[1:] + overlap, np.nextafter(walls[at], -np.inf))
        before = len(found)
        for low, high in _windows(function, left, right, noise):
            margin = 4 * (high - low) + 1e-12 * abs(low)
            if not np.any((found > low - margin) & (found < high + margin)):
                found = np.union1d(found, [_roundest(low, high)])
        if len(found) == before:
            break
    return np.setdiff1d(found, known)


def _windows(function: Function, left: Floats, right: Floats, noise: float) -> list[list[float]]:
    """Zoom in while one fourth difference stands out, which it soon stops doing if smooth."""
    windows: list[list[float]] = []
    for zoom in range(_MOST_ZOOMS + 1):
        if not len(left):
            break
        x = left[:, None] + np.outer(right - left, np.arange(_STEPS + 1) / _STEPS)
        values = np.nan_to_num(function(x), posinf=1e300)
        bends = np.abs(np.diff(values, 4))
        usual = 30 * np.median(bends, axis=1) + 64 * (2.0**-52 * values.max(axis=1) + noise)
        going = (bends.max(axis=1) > usual) & (np.diff(x) > 0).all(axis=1) & (zoom < _MOST_ZOOMS)
        if zoom >= _FEWEST_ZOOMS:
            windows += np.column_stack((left, right))[~going].tolist()
        rows, top = np.flatnonzero(going), bends[going].argmax(axis=1)
        left, right = x[rows, np.maximum(top - 1, 0)], x[rows, np.minimum(top + 5, _STEPS)]
    return windows[::-1]  # The sharpest first.


def _roundest(low: float, high: float) -> float:
    """The number between these with the fewest digits, since formulas change at round ones."""
    if low <= 0 <= high:
        return 0.0
    rounded = (float(f"{low / 2 + high / 2:.{digits}e}") for digits in range(17))
    return next(x for x in rounded if low <= x <= high)
