"""Samplers for a density that is held as a table of panels."""

import math

import numpy as np

from variates.basics.array_types import Floats, Ints
from variates.numerics.compiled.decorators import inline
from variates.numerics.panels.kernels import Columns, density_at, panel_at, place, quantile
from variates.numerics.panels.table import PanelTable
from variates.numerics.special.normal_quantile import SMALLEST_UNIFORM
from variates.samplers.core.limits import affordable, require
from variates.samplers.core.sampler import Envelope
from variates.samplers.drivers.attempts import Attempts
from variates.samplers.drivers.transform import Transform
from variates.samplers.tables.guide_table import bisect


def panel_inversion(table: PanelTable, low: float) -> Transform:
    """The quantile of U. `low` is the lower end of the support."""
    return Transform(_inversion, (table.columns, SMALLEST_UNIFORM if low == -math.inf else 0.0))


def panel_composition(table: PanelTable, lows: Floats) -> Transform:
    """U picks one of the pieces that start at `lows`, and V is inverted within it."""
    first = np.unique(np.searchsorted(table.panels.left, np.append(lows, math.inf)))
    masses = np.add.reduceat(table.panels.mass, first[:-1])
    least = SMALLEST_UNIFORM if lows[0] == -math.inf else 0.0
    pieces = table.below[first[1:]], first, masses
    return Transform(_composition, (table.columns, pieces, least), width=2)


def panel_rejection(table: PanelTable, low: float, high: float) -> Attempts:
    """Rejection from the box that spans the support and is as tall as the density's peak."""
    width = high - low
    require(math.isfinite(width), "it needs a finite support, to put a box around the density")
    peak = table.peak()
    require(math.isfinite(peak), "it needs a bounded density, and this one has a pole")
    bound = affordable(2 * peak * width) / 2
    sampler = Attempts(_attempt, (table.columns, low, width, peak), bound)
    sampler._envelope = Envelope(
        bound,
        lambda x: np.full(len(x), peak),
        lambda source, count: low + width * source.random(count),
    )
    return sampler


@inline
def _inversion(u: float, columns: Columns, least: float) -> float:
    return quantile(u if u else least, columns)


@inline
def _composition(
    u: float, v: float, columns: Columns, pieces: tuple[Floats, Ints, Floats], least: float
) -> float:
    mass, below, above = columns[2], columns[6], columns[7]
    levels, first, masses = pieces
    piece = bisect(u, (levels,))
    start, stop = first[piece], first[piece + 1]
    if v == 0 and piece == 0:
        v = least
    if stop == start + 1:
        return place(start, v, 1 - v, columns)
    lower, upper = v * masses[piece], (1 - v) * masses[piece]
    panel = min(max(panel_at(min(below[start] + lower, 1.0), columns), start), stop - 1)
    lower = max(lower - (below[panel] - below[start]), 0.0)
    upper = max(upper - (above[panel + 1] - above[stop]), 0.0)
    return place(panel, lower / mass[panel], upper / mass[panel], columns)


@inline
def _attempt(u: float, v: float, columns: Columns, low: float, width: float, peak: float) -> float:
    x = low + width * u
    return x if v * peak < density_at(x, columns) else math.nan
