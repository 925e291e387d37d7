r"""Compiled integrals over tables of log densities, each to a relative accuracy.

The density of a sum at z is $\int f(x) g(z - x) dx$. The panels of f and g cut that line into
segments, on each of which the integrand is the exponential of two polynomials.
"""

import math

import numpy as np

from variates.basics.array_types import Floats, Ints
from variates.numerics.compiled import vector_maths
from variates.numerics.compiled.decorators import inline, kernel
from variates.numerics.compiled.intrinsics import select
from variates.numerics.convolution.panels import (
    ANCHOR,
    HIGH,
    LOW,
    NOTHING,
    SERIES,
    SPAN,
    TERMS,
    TOP,
    rebased,
)
from variates.numerics.quadrature.rules import NODES, lobatto

# A segment's columns: a panel of each table, the offsets in them at its two ends, and the log of
# a bound on its integral. The two offsets add up to a constant.
_FIRST, _SECOND, _U0, _U1, _V0, _V1, _BOUND = range(7)

_NEGLIGIBLE = 30.0  # In logs, beside the total.
_TOLERANCE = 1e-12
_MOST_SPLITS = 200
_EMPTY = NOTHING / 4


def log_convolution(first: Floats, second: Floats, anchors: Floats, offsets: Floats) -> Floats:
    """The log density of the sum, at a row of offsets from each anchor."""
    panels, out = np.concatenate((first, second)), np.empty(offsets.shape)
    _convolve(panels, len(first), anchors.copy(), offsets, *_workspace(len(panels)), out)
    return out


def log_areas(panels: Floats, which: Ints, low: Floats, high: Floats) -> Floats:
    """The logs of the integrals between offsets, each within the panel that `which` names."""
    one = np.zeros((1, panels.shape[1]))
    one[0, [HIGH, TERMS]] = 1e302, 1
    out = np.empty(len(which))
    _areas(np.concatenate((panels, one)), which, low.copy(), high.copy(), *_workspace(1), out)
    return out


def _workspace(segments: int) -> tuple[Floats, Floats, Floats]:
    rule = np.vstack(lobatto())
    return rule, np.empty((segments + _MOST_SPLITS + 2, _BOUND + 1)), np.empty((5, NODES))


@inline
def _log_add(a: float, b: float) -> float:
    return max(a, b) + math.log1p(math.exp(-abs(a - b)))


@inline
def _width(u0: float, u1: float, v0: float, v1: float) -> float:
    """From the offsets that are smaller, and so finer."""
    return abs(u1 - u0) if max(abs(u0), abs(u1)) <= max(abs(v0), abs(v1)) else abs(v1 - v0)


@inline
def _put(
    stack: Floats, at: int, i: int, j: int, u0: float, u1: float, v0: float, v1: float, top: float
) -> None:
    stack[at, _FIRST], stack[at, _SECOND] = i, j
    stack[at, _U0], stack[at, _U1], stack[at, _V0], stack[at, _V1] = u0, u1, v0, v1
    stack[at, _BOUND] = top + math.log(_width(u0, u1, v0, v1))


@kernel
def _add_panel(panels: Floats, k: int, offsets: Floats, logs: Floats) -> None:
    """Add panel k's polynomial at the offsets to the logs. It overwrites the offsets."""
    low, span, series = panels[k, LOW], panels[k, SPAN], panels[k, SERIES:]
    if span:
        inverse, rate = 1 / low, 4 / span
        for n in range(len(logs)):
            offsets[n] = vector_maths.log(offsets[n] * inverse) * rate - 2
    else:
        rate = 4 / (panels[k, HIGH] - low)
        for n in range(len(logs)):
            offsets[n] = (offsets[n] - low) * rate - 2
    if panels[k, TERMS] <= 2:
        constant, slope = series[0], series[1] / 2
        for n in range(len(logs)):
            logs[n] += constant + slope * offsets[n]
        return
    for n in range(len(logs)):  # Clenshaw's recurrence, of a fixed length so that it vectorises.
        twice, last, second = offsets[n], 0.0, 0.0
        for j in range(1, NODES):
            last, second = twice * last + (series[NODES - j] - second), last
        logs[n] += 0.5 * twice * last - second + series[0]


@inline
def _stretch(panels: Floats, k: int, start: float, stop: float) -> float:
    """The ratio of a segment's ends, or 1 if the panel is smooth in the offset itself."""
    power = 2 * panels[k, SERIES + 1] / panels[k, SPAN]
    whole = panels[k, TERMS] <= 2 and -0.5 < power < 6.5 and abs(power - np.rint(power)) < 1e-11
    ratio = abs(start / stop) if panels[k, SPAN] and not whole else 1.0
    return max(ratio, 1 / ratio)


@kernel
def _integrate(panels: Floats, count: int, rule: Floats, stack: Floats, work: Floats) -> float:
    """The log of the total over the first `count` segments, which are split as needed."""
    total, splits = NOTHING, 0
    u, v, logs, heights, spare = work[0], work[1], work[2], work[3], work[4]
    shares, nodes = rule[0], len(u)
    while count:
        count -= 1
        if stack[count, _BOUND] < total - _NEGLIGIBLE:
            continue
        i, j = int(stack[count, _FIRST]), int(stack[count, _SECOND])
        u0, u1, v0, v1 = stack[count, _U0], stack[count, _U1], stack[count, _V0], stack[count, _V1]
        if _stretch(panels, j, v0, v1) > _stretch(panels, i, u0, u1):
            i, j, u0, u1, v0, v1 = j, i, v0, v1, u0, u1
        if abs(u1) < abs(u0):
            u0, u1, v0, v1 = u1, u0, v1, v0
        width, top = _width(u0, u1, v0, v1), panels[i, TOP] + panels[j, TOP]
        if _stretch(panels, j, v0, v1) > 4 and abs(v1) < abs(v0):  # Fine at both of its ends.
            _put(stack, count, i, j, u0, u0 / 2 + u1 / 2, v0, v0 / 2 + v1 / 2, top)
            _put(stack, count + 1, i, j, u0 / 2 + u1 / 2, u1, v0 / 2 + v1 / 2, v1, top)
            count += 2
            continue
        if _stretch(panels, i, u0, u1) > 4:
            span = math.log(u1 / u0)
            log_length = math.log(abs(u0) * span)
            for n in range(nodes):
                u[n] = u0 * vector_maths.exp(span * shares[n])
            for n in range(NODES):
                v[n], logs[n] = v0 - (u[n] - u0), span * shares[n]
        else:
            span, log_length = 1.0, math.log(width)
            for n in range(NODES):
                u[n], v[n], logs[n] = u0 + (u1 - u0) * shares[n], v0 + (v1 - v0) * shares[n], 0.0
        u[NODES - 1], v[NODES - 1] = u1, v1
        for n in range(NODES):
            heights[n], spare[n] = u[n], v[n]
        _add_panel(panels, i, heights, logs)
        _add_panel(panels, j, spare, logs)
        peak = 0
        for n in range(NODES):
            peak = n if logs[n] > logs[peak] else peak
        highest = logs[peak]
        # Between two nodes, the integrand may rise by a part of its fall to the next one.
        fall = highest - min(logs[max(peak - 1, 0)], logs[min(peak + 1, NODES - 1)])
        if highest + log_length + fall / 2 < total - _NEGLIGIBLE or highest < _EMPTY:
            continue
        for n in range(nodes):
            fallen = logs[n] - highest
            heights[n] = vector_maths.exp(select(fallen < -700.0, -700.0, fallen))
        mean = second_last = last = 0.0
        for n in range(NODES):
            mean += rule[1, n] * heights[n]
            second_last += rule[2, n] * heights[n]
            last += rule[3, n] * heights[n]
        value, error = highest + log_length + math.log(mean), (abs(second_last) + abs(last)) / mean
        share = math.exp(min(value + fall / 2 - total, 0.0))
        noise = abs(highest) * (1e-15 if highest > -2000 else 1e-11)
        # The error is about the square of the last coefficients, once they have begun to fall.
        squared = error * (max(error, math.exp(-800 / span)) if span > 30 else error)
        if squared * share < _TOLERANCE or error < noise or splits >= _MOST_SPLITS:
            total = _log_add(total, value)
            continue
        least = min(max(highest, total - log_length) - _NEGLIGIBLE - 4, highest)
        start, stop = 0, NODES - 1
        while start + 1 < peak and logs[start + 1] < least:
            start += 1
        while stop - 1 > peak and logs[stop - 1] < least:
            stop -= 1
        splits += 1
        if shares[stop] - shares[start] > 0.5:
            cut = (start + stop) // 2
            other = stop if peak <= cut else start  # The half with the peak is done first.
            _put(stack, count, i, j, u[cut], u[other], v[cut], v[other], top)
            start, stop, count = cut, start + stop - other, count + 1
        _put(stack, count, i, j, u[start], u[stop], v[start], v[stop], top)
        count += 1
    return total


@kernel
def _segments(panels: Floats, split: int, anchor: float, offset: float, stack: Floats) -> int:
    """List the segments for one point, with the most promising last. It gives their number."""
    i, j, count, best = 0, len(panels) - 1, 0, 0
    u0 = v0 = math.nan
    while i < split and j >= split:
        both = rebased(anchor, offset, panels[i, ANCHOR], panels[j, ANCHOR])
        low, high, other_low, other_high = (
            panels[i, LOW],
            panels[i, HIGH],
            panels[j, LOW],
            panels[j, HIGH],
        )
        if u0 != u0:  # The two tables have yet to meet.
            if _excess(high, other_high, both) <= 0:
                i += 1
                continue
            if _excess(low, other_low, both) >= 0:
                j -= 1
                continue
            starts = _excess(low, other_high, both) > 0
            u0, v0 = (low, both - low) if starts else (both - other_high, other_high)
            u0, v0 = min(max(u0, low), high), max(min(v0, other_high), other_low)
        ends = _excess(high, other_low, both) < 0
        u1, v1 = (high, both - high) if ends else (both - other_low, other_low)
        u1, v1 = min(max(u1, u0), high), max(min(v1, v0), other_low)
        top = panels[i, TOP] + panels[j, TOP]
        if top > _EMPTY and _width(u0, u1, v0, v1) > 0:
            _put(stack, count, i, j, u0, u1, v0, v1, top)
            best = count if stack[count, _BOUND] > stack[best, _BOUND] else best
            count += 1
        # The next segment starts at the very same offset, so that rounding leaves no gap.
        if ends:
            i += 1
            u0, v0 = panels[i, LOW], v1
        else:
            j -= 1
            u0, v0 = u1, panels[j, HIGH]
    for column in range(_BOUND + 1 if count else 0):
        stack[best, column], stack[count - 1, column] = (
            stack[count - 1, column],
            stack[best, column],
        )
    return count


@inline
def _excess(a: float, b: float, total: float) -> float:
    """a + b − total, in the order that keeps the smaller of the two."""
    return (a - total) + b if abs(a) > abs(b) else (b - total) + a


@kernel
def _convolve(
    panels: Floats,
    split: int,
    anchors: Floats,
    offsets: Floats,
    rule: Floats,
    stack: Floats,
    work: Floats,
    out: Floats,
) -> None:
    for row in range(len(anchors)):
        for n in range(offsets.shape[1]):
            count = _segments(panels, split, anchors[row], offsets[row, n], stack)
            out[row, n] = _integrate(panels, count, rule, stack, work)


@kernel
def _areas(
    panels: Floats,
    which: Ints,
    low: Floats,
    high: Floats,
    rule: Floats,
    stack: Floats,
    work: Floats,
    out: Floats,
) -> None:
    for n in range(len(which)):
        _put(stack, 0, which[n], len(panels) - 1, low[n], high[n], 1e301, 1e301, 0.0)
        stack[0, _BOUND] = 0.0
        out[n] = _integrate(panels, int(low[n] < high[n]), rule, stack, work)
