"""Quantile functions of several variables, as polynomials in a copula's score.

The scores within reach are cut into equal cells. A cell's row holds its lowest value, six
coefficients of the distance from that, and its highest value. A cell that its polynomial does not
fit, as at a kink or a gap, holds NaN and is inverted exactly, as are the far tails. Rows are made
when first needed, and depend on the cell alone, so a value never depends on what was drawn before.
"""

import math
import threading
from collections.abc import Callable, Sequence
from typing import TypeAlias

import numpy as np

from variates.basics.array_types import Bools, Floats, Ints
from variates.numerics.compiled.decorators import inline, kernel
from variates.numerics.compiled.intrinsics import multiply_add, polynomial, select, unsigned
from variates.samplers.tables.interpolation_table import TOLERANCE
from variates.samplers.vectors.scores import Scores

Quantile: TypeAlias = Callable[[Floats], Floats]

_CELLS = 320  # Eight to each halving of an independent score.
_NODES, _ROW = 7, 8
# Chebyshev's nodes, and then the points between them at which a polynomial is checked.
_PLACES = (1 - np.cos(np.pi * np.array([*range(_NODES), 0.5, 2.5, 5.5]) / (_NODES - 1))) / 2
_MARGIN = 10  # Between those points the misfit may be larger, most of all beside a kink.
_FEW_ROWS, _FEW_CALLS = 32, 2  # Up to these, only the cells that are hit are fitted.


class QuantileTables:
    """Gives x with |F(x) − U| ≤ `TOLERANCE`. Variables with the same function share a table.

    A variable whose function is None is left unwritten.
    """

    def __init__(self, scores: Scores, quantiles: Sequence[Quantile | None]) -> None:
        self._scores, self._quantiles = scores, [q for q in dict.fromkeys(quantiles) if q]
        places = {quantile: place for place, quantile in enumerate(self._quantiles)}
        self._which = np.array([places[q] if q else -1 for q in quantiles], np.int64)
        # The first and last rows are for the scores beyond reach.
        self._tables = np.full((len(places), _CELLS + 2, _ROW), np.nan)
        self._fitted = np.zeros((len(places), _CELLS + 2), np.bool_)
        self._fitted[:, [0, -1]] = True
        self._density = _CELLS / (2 * scores.reach)
        self._calls, self._lock = 0, threading.Lock()

    def __call__(self, scores: Floats) -> Floats:
        """The values, in an array like `scores`, which has a line for each variable."""
        if self._calls <= _FEW_CALLS:
            self._fit_cells_for(scores)
        values, missed = np.empty_like(scores), np.zeros(len(scores), np.bool_)
        if _look_up(scores, self._tables, self._which, self._density, values, missed):
            for j in np.flatnonzero(missed):
                rows = np.flatnonzero(np.isnan(values[j]))
                quantile = self._quantiles[self._which[j]]
                values[j, rows] = quantile(self._scores.levels(scores[j, rows]))
        return values

    def _fit_cells_for(self, scores: Floats) -> None:
        with self._lock, np.errstate(all="ignore"):
            wanted = ~self._fitted
            few = scores.shape[1] <= _FEW_ROWS and self._calls < _FEW_CALLS
            if few:
                hit, tabulated = np.zeros_like(wanted), self._which >= 0
                cells = np.empty(scores.shape, np.int64)
                _find_cells(scores.reshape(-1), self._density, cells.reshape(-1))
                hit[self._which[tabulated, None], cells[tabulated]] = True
                wanted &= hit
            needed = np.flatnonzero(wanted.any(axis=0))
            levels = np.empty((_CELLS + 2, len(_PLACES)))
            positions = needed[:, None] - (_CELLS // 2 + 1) + _PLACES
            levels[needed] = self._scores.levels(positions / self._density)
            for table in np.flatnonzero(wanted.any(axis=1)):
                chosen = np.flatnonzero(wanted[table])
                u, rows = levels[chosen], np.empty((len(chosen), _ROW))
                _fit(u, self._quantiles[table](u.reshape(-1)).reshape(u.shape), rows)
                self._tables[table, chosen], self._fitted[table, chosen] = rows, True
            self._calls = self._calls + 1 if few else _FEW_CALLS + 1


@inline
def _position(score: float, density: float) -> float:
    """The cell's number, plus the place within it."""
    position = multiply_add(score, density, _CELLS / 2 + 1)
    position = select(position > 0.0, position, 0.0)
    result: float = select(position < _CELLS + 1.0, position, _CELLS + 1.0)
    return result


@inline
def _evaluate(row: Floats, t: float) -> float:
    x = row[0] + t * polynomial(t, (row[1], row[2], row[3], row[4], row[5], row[6]))
    x = select(x > row[0], x, row[0])
    result: float = select(x < row[7], x, row[7])
    return result


@kernel
def _find_cells(scores: Floats, density: float, cells: Ints) -> None:
    for i in range(scores.size):
        cells[i] = int(_position(scores[i], density))


@kernel
def _look_up(
    scores: Floats, tables: Floats, which: Ints, density: float, values: Floats, missed: Bools
) -> bool:
    any_missed = False
    for j in range(len(scores)):
        if which[j] < 0:
            continue
        table, given, column = tables[which[j]], scores[j], values[j]
        for i in range(column.size):  # Apart, the first and last steps vectorise.
            column[i] = _position(given[i], density)
        for i in range(column.size):
            cell = int(column[i])
            column[i] = _evaluate(table[unsigned(cell)], column[i] - cell)
        gaps = 0
        for i in range(column.size):
            gaps += math.isnan(column[i])
        missed[j] = gaps > 0
        any_missed |= gaps > 0
    return any_missed


@kernel
def _fit(levels: Floats, values: Floats, rows: Floats) -> None:
    """Newton's divided differences, turned into powers, and checked."""
    for cell in range(len(rows)):
        u, x, row = levels[cell], values[cell], rows[cell]
        slope = math.inf  # The least, of x against u.
        for k in range(1, _NODES):
            row[k] = x[k] - x[0]
            slope = min(slope, (x[k] - x[k - 1]) / (u[k] - u[k - 1]))
        row[0] = 0.0
        for order in range(1, _NODES):
            for k in range(_NODES - 1, order - 1, -1):
                row[k] = (row[k] - row[k - 1]) / (_PLACES[k] - _PLACES[k - order])
        for order in range(_NODES - 2, 0, -1):
            for k in range(order, _NODES - 1):
                row[k] -= _PLACES[order] * row[k + 1]
        row[0], row[7] = x[0], x[_NODES - 1]
        fits = math.isfinite(row[1]) and slope >= 0.0
        for k in range(_NODES, len(x)):
            allowed = slope * (TOLERANCE / _MARGIN) + abs(x[k]) * 2.0**-51
            fits &= abs(_evaluate(row, _PLACES[k]) - x[k]) <= allowed
        if not fits:
            row[7] = math.nan
