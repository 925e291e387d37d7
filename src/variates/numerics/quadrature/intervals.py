"""Integrals and sums of a positive function over intervals, in logarithms."""

from collections.abc import Callable

import numpy as np

from variates.basics.array_types import Floats, Ints, Reals
from variates.numerics.quadrature.log_integrals import FARTHEST, blur, log_integrals

_STRETCHES = 2**13


def log_over_intervals(
    log_f: Callable[[Floats], Floats],
    low: Floats,
    high: Floats,
    knots: Floats,
    *,
    whole: bool,
    underflows: bool = False,
) -> Floats:
    """The log of the integral over each [low, high], or of the sum over low ≤ k < high.

    The function may jump or peak at the `knots`, which are sorted. An end may be infinite.
    If it `underflows`, its logs come from plain values, which lose their digits near 1e-320.
    """
    low, high = np.maximum(low, -FARTHEST), np.minimum(high, FARTHEST)
    first, last = knots.searchsorted(low, "right"), knots.searchsorted(high)
    pieces = np.maximum(last - first, 0) + 1
    if len(low) > 1 and pieces.sum() > _STRETCHES:
        halves = slice(len(low) // 2), slice(len(low) // 2, None)
        return np.concatenate(
            [
                log_over_intervals(
                    log_f, low[h], high[h], knots, whole=whole, underflows=underflows
                )
                for h in halves
            ]
        )
    owners = np.repeat(np.arange(len(low)), pieces)
    place = np.arange(len(owners)) - (np.cumsum(pieces) - pieces - first)[owners]
    padded = np.concatenate(([-np.inf], knots, [np.inf]))
    left, right = (
        np.maximum(padded[place], low[owners]),
        np.minimum(padded[place + 1], high[owners]),
    )
    # Each piece is measured from its end nearer to 0, where the floats are closer together.
    falling = np.abs(right) < np.abs(left)
    origin, sign = np.where(falling, right - whole, left), np.where(falling, -1.0, 1.0)
    lowest = left if whole else np.nextafter(left, right)
    highest = right if whole else np.nextafter(right, left)

    def along(t: Floats, i: Ints, _: Floats) -> tuple[Floats, Reals]:
        x = np.clip(origin[i, None] + sign[i, None] * t, lowest[i, None], highest[i, None])
        logs = log_f(x.ravel()).reshape(x.shape)
        if underflows:
            return logs, np.exp(np.minimum(-742 - logs[:, 1:], 1))
        return logs, 0.0 if whole else blur(t, x, logs)

    width = right - left
    # A stretch that starts at 0 is split by a fixed ratio, which is slow across the float range.
    start = width if whole else np.minimum(width, 2.0**20 * np.maximum(np.abs(origin), 1))
    if not whole and np.any(at_zero := (origin == 0) & (width > 1e-200)):
        sides = np.unique(sign[at_zero])
        nearer, further = log_f(np.outer([1e-300, 1e-200], sides).ravel()).reshape(2, -1)
        start[at_zero & np.isin(sign, sides[nearer > further + 1])] = 1e-300  # A pole.
    origin, sign, lowest, highest = (np.tile(a, 2) for a in (origin, sign, lowest, highest))
    return log_integrals(
        along,
        np.concatenate((np.zeros(len(width)), start)),
        np.concatenate((start, width)),
        owners=np.tile(owners, 2),
        count=len(low),
        whole=whole,
    )
