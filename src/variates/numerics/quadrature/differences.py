"""The slope of a tail probability, by extrapolated differences."""

import numpy as np

from variates.basics.array_types import Floats
from variates.numerics.quadrature.chebyshev import Function

_SHRINK = 2.0
_MOST_STEPS, _MOST_ORDERS = 48, 6
_GOOD = 1e-11


def slope(
    function: Function, x: Floats, scales: tuple[Floats, Floats], edges: Floats, noise: float
) -> Floats:
    """The size of the derivative at x, from values that cross none of the sorted `edges`.

    Central differences come first, from the first of `scales` down. Where an edge or a kink spoils
    them, one side is tried alone, from the second. `noise` is the values' absolute error.
    """
    at = np.searchsorted(edges, x, "right").clip(1, len(edges) - 1)
    behind, ahead = np.minimum([x - edges[at - 1], edges[at] - x], scales[1]) / 2
    both = np.minimum(np.minimum(behind, ahead), scales[0] / 2)
    best, error = np.zeros(len(x)), np.full(len(x), np.inf)
    for step, back, forth in (both, 1, 1), (ahead, 0, 1), (behind, 1, 0):
        which = np.flatnonzero((step > 0) & ~(error <= 100 * _GOOD * best))
        value, doubt = _extrapolate(function, x[which], step[which], back, forth, noise)
        # An estimate that contradicts a sound one has stepped over some detail.
        better = (doubt < error[which] / 4) & ~(np.abs(value - best[which]) > 4 * error[which])
        best[which[better]], error[which[better]] = value[better], doubt[better]
    return best


def _extrapolate(
    function: Function, x: Floats, step: Floats, back: int, forth: int, noise: float
) -> tuple[Floats, Floats]:
    """Ridders's method: the best entry of Richardson's table, and its error."""
    best, error = np.zeros(len(x)), np.full(len(x), np.inf)
    step = np.maximum(2.0 ** np.floor(np.log2(step)), np.spacing(np.abs(x)))
    which = np.arange(len(x))
    previous: list[Floats] = []
    for _ in range(_MOST_STEPS):
        if not which.size:
            break
        low, high = x - back * step, x + forth * step
        first, second = function(np.concatenate((low, high))).reshape(2, -1)
        rounding = (4e-16 * np.maximum(first, second) + noise) / (high - low)
        row = [np.abs(second - first) / (high - low)]
        if not previous:
            best[which] = np.nan_to_num(row[0])
        for order, coarser in enumerate(previous[:_MOST_ORDERS], 1):
            row.append(row[-1] + (row[-1] - coarser) / (_SHRINK ** (order * (back + forth)) - 1))
            doubt = np.abs(row[-1] - coarser) + rounding
            better = doubt < error[which]
            best[which[better]], error[which[better]] = row[-1][better], doubt[better]
        going = (error[which] > _GOOD * best[which]) & (error[which] > 2 * rounding)
        going &= step > np.spacing(np.abs(x))
        which, x, step = which[going], x[going], step[going] / _SHRINK
        previous = [entry[going] for entry in row]
    return np.maximum(best, 0), error
