"""Adaptive quadrature of non-negative functions, on many panels at once.

Each panel is made accurate relative to the smaller of the areas on its two sides, so sums of
panels keep their digits far into both tails.
"""

from typing import NamedTuple

import numpy as np

from variates.basics.array_types import Bools, Floats
from variates.numerics.quadrature.chebyshev import Function, misfit, points, rule, undo_rounding

_QUARTERS = np.arange(5) / 4
_MOST_PANELS = 2**16
_UNDERFLOW = 1e-312


class Quadrature(NamedTuple):
    """Panels in order, with the function at each one's nodes and the error of its area."""

    left: Floats
    right: Floats
    values: Floats
    error: Floats
    undefined: Bools  # Whether a value was NaN or infinite. Those count as 0.

    @property
    def areas(self) -> Floats:
        """The integral over each panel."""
        return (self.values @ rule().weights) * (self.right - self.left)


def refine(
    function: Function, edges: Floats, *, outside: tuple[float, float] = (0, 0), noise: float = 0
) -> Quadrature:
    """Quarter the panels between finite, rising `edges` until polynomials fit the function.

    Call it with NumPy's warnings off.

    Args:
        function: Takes and gives a 1-d array.
        edges: The first panels. What falls between their nodes is not seen.
        outside: The area below the first edge, and above the last.
        noise: The absolute error of the function's values.
    """
    left, right = edges[:-1], edges[1:]
    budget = _MOST_PANELS + len(left)
    rounds: list[Quadrature] = []
    done_left, done_area = np.empty(0), np.empty(0)
    parent_roughness = None
    while True:
        x = points(left, right)
        values = np.array(function(x.ravel())).reshape(x.shape)
        undefined: Bools = np.zeros(len(left), np.bool_)
        if not (finite := np.isfinite(values)).all():
            undefined, values = np.asarray(~finite.all(axis=1)), np.where(finite, values, 0.0)
        columns = np.ascontiguousarray(values.T)
        least, most = columns.min(axis=0), columns.max(axis=0)
        undo_rounding(values, x, left, right)
        width, gap = right - left, misfit(values)
        area, error, roughness = (values @ rule().weights) * width, gap * width, gap / most
        side, total = _smaller_side(left, area, done_left, done_area, outside)

        # However faint, a value that stands out from its neighbours may be the foot of a peak.
        explored = (roughness <= 1e-3) | (width <= 1e-9 * np.abs(left))
        fits = (roughness <= 1e-13) | (explored & (error <= 1e-16 * side))
        # A steep panel that holds most of a tail would lose that tail's far end to rounding.
        good = fits & ((area <= 64 * side) | (most <= 8 * least))
        good &= (least > 0) | (most * np.abs(x[:, 0]) <= 1e-6 * total)  # Find where a gap starts.
        good |= (most <= _UNDERFLOW + 64 * noise) | (~fits & (gap <= _UNDERFLOW + noise))
        if parent_roughness is not None:
            # A kink spoils one quarter of a panel. What spoils them all alike is rounding noise.
            stalled = ~fits & (roughness > parent_roughness / 16)
            steep = np.flatnonzero(stalled & (most > 8 * least))
            stalled[steep] = _turns(columns.T[steep]) > 2
            noisy = np.repeat(stalled.reshape(-1, 4).sum(axis=1) >= 2, 4) & stalled
            good |= noisy & ((error <= 1e-15 * total) | (roughness <= 1e-10))
            good |= noisy & (roughness <= 1e-6) & (len(left) > 2**12)
        single = np.nextafter(left, right) >= right
        values[single & (least == 0)] = 0  # A gap takes all the floats where the function is 0.
        good |= single
        budget -= 4 * int(np.count_nonzero(~good))
        if budget < 0 or not np.isfinite(total):
            good[:] = True

        keep = good & (width > 0)
        rounds.append(Quadrature(*(a[keep] for a in (left, right, values, error, undefined))))
        if good.all():
            break
        done_left = np.concatenate((done_left, left[keep]))
        done_area = np.concatenate((done_area, area[keep]))
        cuts = left[~good, None] + width[~good, None] * _QUARTERS
        cuts[:, -1] = right[~good]
        left, right = cuts[:, :-1].ravel(), cuts[:, 1:].ravel()
        parent_roughness = np.repeat(roughness[~good], 4)
    order = np.argsort(np.concatenate([panels.left for panels in rounds]), kind="stable")
    return Quadrature(*(np.concatenate(column)[order] for column in zip(*rounds, strict=True)))


def _turns(values: Floats) -> Floats:
    """How often each row changes between rising and not rising."""
    turns: Floats = np.diff(np.diff(values) > 0).sum(axis=1)
    return turns


def _smaller_side(
    left: Floats, area: Floats, done_left: Floats, done_area: Floats, outside: tuple[float, float]
) -> tuple[Floats, float]:
    """For each new panel the smaller of the areas before and after it; and the whole area."""
    order = np.argsort(np.concatenate((left, done_left)), kind="stable")
    areas = np.concatenate(([outside[0]], np.concatenate((area, done_area))[order], [outside[1]]))
    below, above = np.cumsum(areas), np.cumsum(areas[::-1])[::-1]
    side = np.empty(len(order))
    side[order] = np.minimum(below[:-2], above[2:])
    return side[: len(left)], float(below[-1])
