"""Moving a measure onto a periodic grid, for a Fourier transform, and reading a grid off again.

Each bit of mass is spread by a B-spline, whose own transform is known and can be divided out.
"""

import functools
import math

import numpy as np

from variates.basics.array_types import Floats
from variates.numerics.compiled.decorators import inline, kernel
from variates.numerics.convolution.counts import Spectrum
from variates.numerics.convolution.integrals import log_areas
from variates.numerics.convolution.panels import (
    ANCHOR,
    HIGH,
    LOW,
    NOTHING,
    SERIES,
    SPAN,
    TERMS,
    TOP,
    value_in,
)

_ORDER = 8
_POINTS = 6


@functools.cache
def _gauss() -> Floats:
    nodes, weights = np.polynomial.legendre.leggauss(_POINTS)
    return np.array([(nodes + 1) / 2, np.log(weights / 2)])


@functools.cache
def _spline() -> Floats:
    """Row j is the spline's weight for the jth cell, as a polynomial in the place within a cell."""
    pieces = np.zeros((_ORDER, _ORDER))
    for j in range(_ORDER):
        for k in range(_ORDER - j):
            start = np.polynomial.Polynomial([_ORDER - 1 - j - k, 1]) ** (_ORDER - 1)
            pieces[j] += (-1) ** k * math.comb(_ORDER, k) * start.coef
    return pieces / math.factorial(_ORDER - 1)


def quadrature(panels: Floats, low: float, high: float, step: float) -> tuple[Floats, Floats]:
    """Points and log masses for a density between two points, in pieces within cells of `step`."""
    start = np.maximum(panels[:, LOW], low - panels[:, ANCHOR])
    stop = np.minimum(panels[:, HIGH], high - panels[:, ANCHOR])
    used = (start < stop) & (panels[:, TOP] > NOTHING / 4)
    panels, start, stop = panels[used], start[used], stop[used]
    # So close to its anchor that a power law's mass might as well be on it, a panel is one point.
    span, rising = panels[:, SPAN], panels[:, HIGH] > 0
    orders = np.clip(1 + 2 * panels[:, SERIES + 1] / span, 0, 2) * (panels[:, TERMS] <= 2)
    reach = step * np.exp(-33 / (1 + np.where(span, orders, 0)))
    reach *= (panels[:, TERMS] > 1) | (span != 0)
    cuts = np.clip(np.where(rising, reach, -reach), start, stop)
    close = np.where(rising, start, cuts), np.where(rising, cuts, stop)
    lumped = np.flatnonzero(close[0] < close[1])
    lumps = log_areas(panels[lumped], np.arange(len(lumped)), close[0][lumped], close[1][lumped])
    start, stop = np.where(rising, cuts, start), np.where(rising, stop, cuts)
    terms = int(panels[:, TERMS].max(initial=1))
    slopes = np.abs(panels[:, SERIES + 1 : SERIES + terms]) @ np.arange(1, terms) ** 2
    pieces = np.maximum(np.minimum(slopes, 400), 2.5 * np.abs(span)) + panels[:, TERMS] / 2
    size = int((pieces + (stop - start) / step + 4).sum()) * _POINTS
    x, logs = np.empty((2, size))
    count = _nodes(panels, start, stop, np.maximum(pieces, 1), step, _gauss(), x, logs)
    return np.append(x[:count], panels[lumped, ANCHOR]), np.append(logs[:count], lumps)


def transform(x: Floats, masses: Floats, step: float, cells: int, finer: int) -> Spectrum:
    """The lowest quarter of the discrete Fourier transform of masses at any points.

    A grid that is `finer` by a power of 2 makes it accurate enough to be raised to a high power.
    """
    grid = np.zeros(cells * finer)
    _spread(x * (finer / step), masses, _spline(), grid)
    return np.asarray(np.fft.rfft(grid)[: cells // 4] / _spline_transform(cells, finer))


def coefficients(spectrum: Spectrum, cells: int) -> Floats:
    """The grid from which `read` gives the function with this transform."""
    return np.fft.irfft(spectrum / _spline_transform(cells), cells)


def read(grid: Floats, places: Floats) -> Floats:
    """A grid's function, at places in cells."""
    values = np.empty(len(places))
    _gather(grid, np.array(places, np.float64), _spline(), values)
    return values


@functools.lru_cache(maxsize=4)
def _spline_transform(cells: int, finer: int = 1) -> Floats:
    return np.sinc(np.arange(cells // 4) / (cells * finer)) ** _ORDER


@kernel
def _nodes(
    panels: Floats,
    start: Floats,
    stop: Floats,
    pieces: Floats,
    step: float,
    rule: Floats,
    x: Floats,
    logs: Floats,
) -> int:
    count = 0
    for k in range(len(panels)):
        anchor, left = panels[k, ANCHOR], start[k]
        cell = np.floor((anchor + left) / step)
        growth = math.expm1(panels[k, SPAN] / pieces[k])
        while left < stop[k] and count < len(x):
            own = left * growth if growth else (panels[k, HIGH] - panels[k, LOW]) / pieces[k]
            right = min(left + own, stop[k])
            edge = (cell + 1) * step - anchor
            if edge <= right:
                right, cell = max(edge, left), cell + 1
            log_width = math.log(right - left)
            for n in range(_POINTS if right > left else 0):
                offset = left + (right - left) * rule[0, n]
                x[count] = anchor + offset
                logs[count] = value_in(panels, k, offset) + rule[1, n] + log_width
                count += 1
            left = stop[k] if left + own == left else right
    return count


@inline
def _weight(spline: Floats, j: int, share: float) -> float:
    weight = 0.0
    for power in range(1, _ORDER + 1):
        weight = weight * share + spline[j, _ORDER - power]
    return weight


@kernel
def _spread(places: Floats, masses: Floats, spline: Floats, grid: Floats) -> None:
    for i in range(len(places)):
        whole = np.floor(places[i])
        share, first = places[i] - whole, int(whole) + 1 - _ORDER // 2
        for j in range(_ORDER):
            grid[(first + j) & (len(grid) - 1)] += _weight(spline, j, share) * masses[i]


@kernel
def _gather(grid: Floats, places: Floats, spline: Floats, values: Floats) -> None:
    for i in range(len(places)):
        whole = np.floor(places[i])
        share, first, total = places[i] - whole, int(whole) + 1 - _ORDER // 2, 0.0
        for j in range(_ORDER):
            total += _weight(spline, j, share) * grid[(first + j) & (len(grid) - 1)]
        values[i] = total
