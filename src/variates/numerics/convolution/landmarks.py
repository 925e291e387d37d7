"""The points that a table must not miss: where a density is not smooth, and where it peaks."""

from collections.abc import Sequence

import numpy as np

from variates.basics.array_types import Floats
from variates.numerics.convolution.panels import ANCHOR, NOTHING, ROUNDING
from variates.numerics.quadrature.log_integrals import InaccurateError

# The rows of an array of landmarks. The mass within t of one goes as t**ORDER: 0 for an atom, 1
# for a jump, 2 for a kink and inf for a peak. Only a peak has a WIDTH. WEIGHT is a log probability.
PLACE, ORDER, WIDTH, WEIGHT = range(4)

_SMOOTH, _ROUGH, _FEW = 6.5, 3.5, 40  # Orders that are worth an anchor, if few or if many.
_MOST_PAIRS, _MOST_ANCHORS = 2**21, 2**12
_NEIGHBOURS = np.arange(1, 100)


def landmarks(places: Floats, order: float, width: float = 0, weight: Floats | float = 0) -> Floats:
    """Landmarks that are all of one kind."""
    marks = np.empty((4, len(places)))
    marks[PLACE], marks[ORDER], marks[WIDTH], marks[WEIGHT] = places, order, width, weight
    return marks


def of_sum(first: Floats, second: Floats, log_weight: float) -> Floats:
    """The landmarks of a sum: places, orders and weights add."""
    if first.shape[1] * second.shape[1] > _MOST_PAIRS:
        raise InaccurateError("its density has too many jumps and peaks")
    marks = first[:, :, None] + second[:, None]
    marks[WIDTH] = np.hypot(first[WIDTH, :, None], second[WIDTH])
    marks[WEIGHT] += log_weight
    return marks.reshape(4, -1)


def thinned(
    groups: Sequence[Floats], ends: tuple[float, float], floor: float
) -> tuple[Floats, Floats]:
    """The singular points that matter, as landmarks, and the places of a table's anchors."""
    marks = np.hstack(groups)
    marks = marks[:, marks[WEIGHT] > floor]
    singular = _merged(marks[:, marks[ORDER] < _SMOOTH])
    if singular.shape[1] > _FEW:
        singular = singular[:, singular[ORDER] < _ROUGH]
    for end in filter(np.isfinite, ends):
        singular[PLACE, np.abs(singular[PLACE] - end) <= ROUNDING * abs(end)] = end
    anchors = np.union1d(singular[PLACE], [end for end in ends if np.isfinite(end)])
    peaks = marks[:, (marks[ORDER] == np.inf) & (marks[PLACE] > ends[0]) & (marks[PLACE] < ends[1])]
    octaves = np.ceil(np.log2(peaks[WIDTH] + 64 * ROUNDING * np.abs(peaks[PLACE]) + 1e-270) / 2)
    for octave in np.unique(octaves).tolist():  # The narrowest first. One anchor serves many.
        places, reach = peaks[PLACE, octaves == octave], 4.0**octave
        places = places[
            anchors.searchsorted(places - reach) == anchors.searchsorted(places + reach)
        ]
        places = places[np.unique(np.floor(places / (2 * reach)), return_index=True)[1]]
        anchors = np.union1d(anchors, places)
    if len(anchors) > _MOST_ANCHORS:
        raise InaccurateError("its density has too many jumps and peaks")
    return singular, anchors


def _merged(marks: Floats) -> Floats:
    """Singular points in order, with those that only rounding keeps apart made one."""
    if marks.shape[1] < 2:
        return marks
    marks = marks[:, marks[PLACE].argsort()]
    places = marks[PLACE]
    starts = np.flatnonzero(np.append(True, np.diff(places) > ROUNDING * np.abs(places[1:])))
    merged: Floats = marks[:, starts]
    merged[ORDER] = np.minimum.reduceat(marks[ORDER], starts)
    merged[WEIGHT] = np.maximum.reduceat(marks[WEIGHT], starts)
    return merged


def peaks_of(panels: Floats, offsets: Floats, logs: Floats) -> Floats:
    """The local maxima of a log density, from its values at the nodes of its panels."""
    x, logs = (panels[:, ANCHOR, None] + offsets).ravel(), logs.ravel()
    steps = np.concatenate(([NOTHING], np.rint(np.maximum(logs, -1e15) * 2**10), [NOTHING]))
    changes = np.flatnonzero(np.diff(steps))
    rising = steps[changes + 1] > steps[changes]
    tops = np.flatnonzero(rising[:-1] & ~rising[1:])
    at = (changes[tops] + changes[tops + 1] - 1) // 2
    width = np.zeros(len(at))
    for side in -_NEIGHBOURS, _NEIGHBOURS:
        near = np.clip(at[:, None] + side, 0, len(x) - 1)
        apart = np.abs(logs[near] - logs[at, None]) > 0.5
        apart[:, -1] = True
        width = np.maximum(width, np.abs(x[near[np.arange(len(at)), apart.argmax(axis=1)]] - x[at]))
    width = np.maximum(width, 1e-300)
    return np.stack((x[at], np.full(len(at), np.inf), width, logs[at] + np.log(width)))
