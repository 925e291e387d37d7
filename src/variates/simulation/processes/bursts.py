"""An even scan of a rate, which finds the jumps and bursts that quadrature would step over."""

import itertools
import math
from typing import NamedTuple

import numpy as np

from variates.basics.array_types import Bools, Floats, Ints
from variates.numerics.panels.table import Panels
from variates.numerics.quadrature.chebyshev import Function

# A prime, so that the points meet a recurring burst at ever different phases.
CELLS = 100_003

_BLOCK = 8  # The nodes of a panel this many cells wide are less than a cell apart.
_MOST_FINER = 64
_RECURRING = 3


class Scan(NamedTuple):
    """Edges for panels that miss nothing, and the width of the narrowest burst, if it was close."""

    edges: Floats
    narrowest: float


def scan(rate: Function, start: float, end: float, cells: int) -> Scan:
    """Look at the rate in each cell. If that only grazed some bursts, look again more finely.

    Raises:
        ValueError: If bursts recur that are too narrow for that too.
    """
    with np.errstate(all="ignore"):
        edges, widths = _scan(rate, start, end, cells)
        cell = (end - start) / cells
        unseen = widths < cell / _MOST_FINER
        _refuse_recurring(unseen, start, end)
        narrowest = float(widths[~unseen].min(initial=math.inf))
        if narrowest < cell:
            parts = np.linspace(start, end, math.ceil(1.1 * cell / narrowest) + 1).tolist()
            finer = (_scan(rate, low, high, cells)[0] for low, high in itertools.pairwise(parts))
            edges = np.concatenate((edges, *finer))
    return Scan(edges, narrowest)


def refuse_stray_bursts(panels: Panels, cells: int) -> None:
    """Raise if quadrature has run into bursts that the scan could not see: there may be more."""
    start, end = panels.left[0], panels.right[-1]
    jumps = panels.left[panels.right - panels.left <= 4 * np.spacing(panels.left)]
    widths, cell = np.diff(jumps), (end - start) / cells
    _refuse_recurring((2**20 * math.ulp(end) < widths) & (widths < cell / _MOST_FINER), start, end)


def _refuse_recurring(unseen: Bools, start: float, end: float) -> None:
    if np.count_nonzero(unseen) >= _RECURRING:
        raise ValueError(
            f"rate has recurring bursts, or noise, too narrow to be found from t = {start:g} to "
            f"{end:g}; use PoissonProcess.from_table, a shorter horizon, or thinning with a bound"
        )


def _scan(rate: Function, start: float, end: float, cells: int) -> tuple[Floats, Floats]:
    t = np.linspace(start, end, cells + 1)
    if t[1] - t[0] < 2**10 * math.ulp(end):  # Quadrature itself sees nearly every float.
        return np.empty(0), np.empty(0)
    t[0], t[-1] = np.nextafter(start, end), np.nextafter(end, start)
    values = np.nan_to_num(rate(t), posinf=0, neginf=0)
    sizes = np.abs(values)
    noise = 1e-9 * sizes + 1e-12 * np.minimum(sizes.mean(), 1e3 * np.median(sizes[::97]))
    # What a high difference leaves is too sharp for the first panels to be sure of seeing.
    rough = np.flatnonzero(np.abs(np.diff(values, 8)) > noise[4:-4]) + 4
    if not rough.size:
        return np.empty(0), np.empty(0)
    marked = np.zeros(cells + 1, np.bool_)
    for offset in range(-4, 5):
        marked[rough + offset] = True
    blocks = np.flatnonzero(np.logical_or.reduceat(marked, np.arange(0, cells + 1, _BLOCK)))
    bounds = np.union1d(blocks, blocks + 1) * _BLOCK
    peaks = _narrow_peaks(values, np.flatnonzero(marked))
    edges = t[bounds[(bounds > 0) & (bounds < cells)]], t[peaks], _jumps(rate, t, values, marked)
    return np.concatenate(edges), _widths(rate, t, values, peaks)


def _jumps(rate: Function, t: Floats, values: Floats, marked: Bools) -> Floats:
    """The first float after each jump, by bisecting cells that change unlike their neighbours."""
    steps = np.pad(np.diff(values), 1)
    cells = np.flatnonzero(marked[:-1])
    before, step, after = steps[cells], steps[cells + 1], steps[cells + 2]
    odd = np.minimum(np.abs(step - before), np.abs(step - after)) > np.abs(step) / 4
    cells = cells[odd & (np.abs(step) > 1e-9 * np.abs(values[cells]))]
    low, high, at_low, at_high = t[cells], t[cells + 1], values[cells], values[cells + 1]
    least, found = np.abs(at_high - at_low) / 8, [np.empty(0)]
    for _ in range(80):
        middle = (low + high) / 2
        live, split = np.abs(at_high - at_low) > least, (low < middle) & (middle < high)
        if not (keep := live & split).all():
            found.append(high[live & ~split])
            low, middle, high, at_low, at_high, least = (
                column[keep] for column in (low, middle, high, at_low, at_high, least)
            )
        if not middle.size:
            break
        at_middle = rate(middle)
        left = np.abs(at_middle - at_low) > np.abs(at_high - at_middle)
        low, at_low = np.where(left, low, middle), np.where(left, at_low, at_middle)
        high, at_high = np.where(left, middle, high), np.where(left, at_middle, at_high)
    return np.concatenate(found)


def _narrow_peaks(values: Floats, among: Ints) -> Ints:
    """Peaks and dips that stand out from points four cells away hardly more than from two."""
    at = among[(among >= 4) & (among < len(values) - 4)]
    here, found = values[at], np.zeros(len(at), np.bool_)
    noise = 1e-7 * np.maximum(np.abs(here), np.abs(values).mean())
    for sign in 1, -1:
        one, two, four = (
            np.minimum(sign * (here - values[at - k]), sign * (here - values[at + k]))
            for k in (1, 2, 4)
        )
        found |= (one >= -two / 8) & (two > noise) & (four < 1.5 * two)
    return at[found]


def _widths(rate: Function, t: Floats, values: Floats, peaks: Ints) -> Floats:
    """How wide each peak is, halfway up, to a thousandth of a cell."""
    sides = np.array([peaks - 2, peaks + 2]).ravel()
    inner, outer, top = np.tile(t[peaks], 2), t[sides], np.tile(values[peaks], 2)
    for _ in range(12):
        middle = (inner + outer) / 2
        within = (rate(middle) - top) / (values[sides] - top) < 0.5
        inner, outer = np.where(within, middle, inner), np.where(within, outer, middle)
    widths: Floats = np.subtract(*outer.reshape(2, -1)[::-1])
    return widths
