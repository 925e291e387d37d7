"""Many integrals or sums of positive functions at once, in logarithms, to a relative accuracy.

A stretch is a range of distances t from a point that the caller chose, such as a mode or a pole.
It is split in proportion where it spans orders of magnitude, so that a power law over the whole
float range, or a sum of 10¹⁵ smooth terms, takes a few hundred values.
"""

from collections.abc import Callable
from typing import TypeAlias

import numpy as np

from variates.basics.array_types import Bools, Floats, Ints, Reals
from variates.numerics.quadrature.rules import NODES, lobatto, whole_offsets, whole_sums

# Takes a row of distances for each panel, the stretch that each row belongs to, and the weights
# of the nodes. It gives the log of the function there, and the noise in that (see `blur`).
LogIntegrand: TypeAlias = Callable[[Floats, Ints, Floats], tuple[Floats, Reals]]

FARTHEST = 1e300

_EPSILON = 2.0**-52
_RESOLVED = 3e-10  # The rule's error is about the square of the highest coefficients.
_NEGLIGIBLE = 1e-15
_ROWS = 2**10
_MOST_PANELS = 2**9
_MOST_WHOLE_PANELS = 2**17


class InaccurateError(ValueError):
    """An integral or a table could not be made as accurate as it has to be."""


def log_integrals(
    log_f: LogIntegrand,
    near: Floats,
    far: Floats,
    *,
    owners: Ints | None = None,
    count: int | None = None,
    whole: bool = False,
    slack: float = 0.0,
    floor: Reals = -np.inf,
) -> Floats:
    """The log of each of `count` totals. Stretch i adds its integral to total `owners[i]`.

    Args:
        log_f: The integrand.
        near: Where each stretch starts, 0 or more.
        far: Where it ends. An empty stretch adds nothing.
        owners: By default each stretch is its own total.
        count: The number of totals.
        whole: Whether to sum over the integers with near ≤ t < far instead.
        slack: The relative error allowed in the log of a total that underflows.
        floor: The log of an absolute error that is too small to matter, for each total.
    """
    owners = np.arange(len(near)) if owners is None else owners
    count = len(near) if count is None else count
    stretch = np.flatnonzero(near < far)
    near, far = near[stretch], np.minimum(far[stretch], FARTHEST)
    totals, floors = np.full(count, -np.inf), np.broadcast_to(floor, count)
    before, stalls = np.full(len(stretch), np.inf), np.zeros(len(stretch), np.int64)
    allowed = (_MOST_WHOLE_PANELS if whole else _MOST_PANELS) + 8 * np.bincount(owners, None, count)
    with np.errstate(all="ignore"):
        while stretch.size:
            rows = [slice(start, start + _ROWS) for start in range(0, len(stretch), _ROWS)]
            value, assured, error, bound, noise = np.hstack(
                [_measure(log_f, near[r], far[r], stretch[r], whole) for r in rows]
            )
            owner = owners[stretch]
            estimate = np.logaddexp(totals, log_sums(assured, owner, count))[owner]
            share = np.exp(bound - estimate)
            noise = noise + np.where(estimate < -900, -slack * estimate, 0)
            done = ~(error > np.maximum(_RESOLVED, noise)) | ~(error * share > _NEGLIGIBLE)
            done |= np.log(error) + bound < floors[owner]
            # A function with noise of its own shows as splitting that no longer helps.
            stalls = stalls + ((error > before / 2) & (error * share < 1e-9))
            middle = _middles(near, far, whole)
            done |= (stalls > 3) | ~((near < middle) & (middle < far))
            crowded = np.bincount(owner[~done], None, count) > allowed
            if np.any(crowded[owner] & ~done & (error * share > 1e-11)):
                raise InaccurateError(
                    f"a {'pmf' if whole else 'density'} is too rough or too noisy to be "
                    f"{'summed' if whole else 'integrated'} accurately over so wide a range"
                )
            done |= crowded[owner]
            totals = np.logaddexp(totals, log_sums(value[done], owner[done], count))
            near = np.concatenate((near[~done], middle[~done]))
            far = np.concatenate((middle[~done], far[~done]))
            stretch, before, stalls = (np.tile(a[~done], 2) for a in (stretch, error, stalls))
    return totals


def blur(t: Floats, points: Floats, logs: Floats) -> Floats:
    """How far the rounding of the points can move the logs, at each node but the first."""
    change = np.minimum(np.abs(logs[:, 1:] - logs[:, :-1]), 1)
    blurs: Floats = 2 * _EPSILON * change * np.abs(points[:, 1:] / (t[:, 1:] - t[:, :-1]))
    return blurs


def log_sums(logs: Floats, owners: Ints, count: int) -> Floats:
    """For each owner, the log of the sum of its exp(logs)."""
    top = np.full(count, -np.inf)
    np.maximum.at(top, owners, logs)
    top[~np.isfinite(top)] = 0
    sums: Floats = top + np.log(np.bincount(owners, np.exp(logs - top[owners]), count))
    return sums


def _spans_magnitudes(near: Floats, far: Floats) -> Bools:
    return (far > 4 * near) & (near > 0)


def _middles(near: Floats, far: Floats, whole: bool) -> Floats:
    middle = np.where(_spans_magnitudes(near, far), near**0.5 * far**0.5, near / 2 + far / 2)
    if whole:
        return np.floor(np.where(near == 0, np.minimum(middle, 4 * NODES), middle))
    return np.where(near == 0, np.where(far < 1e-300, 0, far / 8), middle)


def _measure(log_f: LogIntegrand, near: Floats, far: Floats, stretch: Ints, whole: bool) -> Floats:
    """Each panel's log value, a low estimate of that, relative error, log bound and noise."""
    width = far - near
    if whole:
        offsets = whole_offsets(width)
        t, slope = near[:, None] + offsets, np.broadcast_to(width[:, None], offsets.shape)
        weights = slope / NODES
    else:
        nodes, rule = lobatto()
        t = near[:, None] + width[:, None] * nodes
        slope = np.repeat(width[:, None], NODES, 1)
        wide = np.flatnonzero(_spans_magnitudes(near, far))
        start = np.log(near[wide, None])
        span = np.log(far[wide, None]) - start
        t[wide] = np.where(
            span < 700, near[wide, None] * np.exp(span * nodes), np.exp(start + span * nodes)
        )
        t[:, -1] = far
        slope[wide] = t[wide] * span
        weights = slope * rule[0]
    logs, blurs = log_f(t, stretch, weights)
    if np.isnan(logs).any():
        raise ValueError("a distribution's pdf, pmf or cdf gave NaN inside its support")
    scaled = logs + np.log(slope)
    bound = scaled.max(axis=1)
    heights = np.exp(scaled - np.where(np.isfinite(bound), bound, 0)[:, None])
    sums = whole_sums(width, offsets, heights) if whole else rule @ heights.T
    error = np.abs(sums[1]) + np.abs(sums[2])
    noise = 4 * _EPSILON * np.abs(bound) + np.fmax.reduce(heights[:, 1:] * blurs, 1, initial=0)
    value = bound + np.log(np.maximum(sums[0], 0))
    # A panel that is not resolved may be vastly too large, and must not make others look small.
    assured = np.where(error < 0.01 * sums[0], value, logs.max(axis=1) if whole else value - 25)
    return np.stack((value, assured, error, bound, noise))
