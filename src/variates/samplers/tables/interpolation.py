"""Inversion by a table of polynomials, for any continuous distribution."""

import numpy as np

from variates.basics.array_types import Floats, Ints
from variates.numerics.compiled.decorators import inline
from variates.numerics.compiled.intrinsics import multiply_add, polynomial, select, unsigned
from variates.numerics.quadrature.chebyshev import Function
from variates.samplers.drivers.transform import Transform
from variates.samplers.tables.interpolation_table import CELLS, tabulate

_ROW = 8


class Interpolation(Transform):
    """Finds the polynomial of most cells of u by direct indexing, and of split cells by bisection.

    Attributes:
        error: The largest |F(x) − u| measured at set-up, with an allowance for rounding x.
    """

    def __init__(self, cdf: Function, ppf: Function, breakpoints: Floats) -> None:
        edges, rows, self.error = tabulate(cdf, ppf, breakpoints)
        first = np.searchsorted(edges, np.arange(CELLS + 1) / CELLS)
        direct = np.where(np.diff(first)[:, None] == 1, rows[first[:-1]], np.nan)
        super().__init__(_invert, ((direct.ravel(), rows.ravel(), edges, first),))


@inline
def _evaluate(rows: Floats, row: int, t: float) -> float:
    at = _ROW * row
    low, high = float(rows[unsigned(at)]), float(rows[unsigned(at + 7)])
    terms = (
        rows[unsigned(at + 1)],
        rows[unsigned(at + 2)],
        rows[unsigned(at + 3)],
        rows[unsigned(at + 4)],
        rows[unsigned(at + 5)],
        rows[unsigned(at + 6)],
    )
    x = low + polynomial(t, terms)
    x = select(x > low, x, low)
    return select(x < high, x, high)


@inline
def _invert(u: float, tables: tuple[Floats, Floats, Floats, Ints]) -> float:
    direct, rows, edges, first = tables
    cell = int(u * CELLS)
    x = _evaluate(direct, cell, multiply_add(u, float(CELLS), -float(cell)))
    if x == x:
        return x
    row, span = first[cell], first[cell + 1] - first[cell]
    while span > 1:
        half = span >> 1
        row += half * (edges[unsigned(row + half)] <= u)
        span -= half
    return _evaluate(rows, row, (u - edges[row]) / (edges[row + 1] - edges[row]))
