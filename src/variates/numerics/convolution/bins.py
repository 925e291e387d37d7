"""Densities that are flat between edges, as data give them, and the exact sum of two."""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from variates.basics.array_types import Floats
from variates.numerics.compiled.decorators import kernel
from variates.numerics.convolution.densities import Density
from variates.numerics.convolution.landmarks import landmarks
from variates.numerics.convolution.panels import ANCHOR, HIGH, LOW, NOTHING, SERIES, TERMS, TOP
from variates.numerics.quadrature.log_integrals import InaccurateError
from variates.numerics.quadrature.rules import NODES

_MOST_EDGES = 2**21


class Bins(NamedTuple):
    """Edges in order, and the density between each two."""

    edges: Floats
    heights: Floats

    def mirrored(self) -> "Bins":
        """Those of −X."""
        return Bins(-self.edges[::-1], self.heights[::-1].copy())

    def table(self, scale: float, floor: float) -> Density:
        """The same as a table, which needs no fitting."""
        panels, logs = np.zeros((len(self.edges), SERIES + NODES)), np.log(self.heights)
        panels[:, ANCHOR], panels[:-1, HIGH], panels[:, TERMS] = self.edges, np.diff(self.edges), 1
        panels[:, TOP] = panels[:, SERIES] = np.maximum(np.append(logs, logs[-1]), NOTHING)
        panels[-2, HIGH] /= 2  # Half of the last bin is measured from its end, for the tail there.
        panels[-1, LOW] = -panels[-2, HIGH]
        low, high = self.edges[[0, -1]].tolist()
        return Density(panels, landmarks(self.edges, 1), (low, high), scale, floor)


def bins_through(cdf: Callable[[Floats], Floats], edges: Floats, error: float) -> Bins:
    """Bins whose cdf is within about `error` of one given, by halving those between `edges`."""
    found, levels = [edges], [cdf(edges)]
    x, y = (np.array([ends[:-1], ends[1:]]) for ends in (edges, levels[0]))
    while x.size:
        if sum(map(len, found)) > _MOST_EDGES:
            raise InaccurateError("a term's cdf has kinks too fine to follow")
        found.append(x[0] + np.outer([0.25, 0.5, 0.75], x[1] - x[0]))
        levels.append(cdf(found[-1].ravel()).reshape(3, -1))
        misses = np.abs(levels[-1] - y[0] - np.outer([0.25, 0.5, 0.75], y[1] - y[0])).max(axis=0)
        x, y = (
            np.vstack((e[0], i[-1], e[1]))[:, misses > error] for e, i in ((x, found), (y, levels))
        )
        x, y = (np.array([rows[:-1].ravel(), rows[1:].ravel()]) for rows in (x, y))
        found[-1], levels[-1] = found[-1].ravel(), levels[-1].ravel()
    edges, order = np.unique(np.concatenate(found), return_index=True)
    below = np.maximum.accumulate(np.concatenate(levels)[order])
    return Bins(edges, np.diff(below) / np.diff(edges) / (below[-1] - below[0]))


def sum_of_two(first: Bins, second: Bins, x: Floats) -> Floats:
    """The density of the sum and its first three integrals, in one pass over the bins a point."""
    out, widths = np.empty((4, len(x))), np.diff(second.edges)
    levels = np.zeros((len(second.edges), 4))  # The same four of the second, at its edges.
    levels[:-1, 0] = second.heights
    for k in 1, 2, 3:
        rises = sum(levels[:-1, k - n] * widths**n / math.factorial(n) for n in range(1, k + 1))
        levels[1:, k] = np.cumsum(rises)
    _overlaps(*first, second.edges, levels, x.copy(), out)
    return out


@kernel
def _overlaps(a: Floats, own: Floats, b: Floats, levels: Floats, x: Floats, out: Floats) -> None:
    for n in range(len(x)):
        i, j, left, pdf, cdf, once, twice = 0, len(b) - 1, a[0], 0.0, 0.0, 0.0, 0.0
        while i < len(own) and j >= 0:
            meets = x[n] - b[j]  # Where the rest, x less the first term, leaves bin j.
            right = max(min(a[i + 1], meets), left)
            mass, t, spread = (
                own[i] * (right - left),
                meets - (left + right) / 2,
                (right - left) ** 2,
            )
            height, below, area = levels[j, 0], levels[j, 1], levels[j, 2]
            square, cube = t * t / 2 + spread * (1 / 24), t * (t * t * (1 / 6) + spread * (1 / 24))
            pdf += mass * height
            cdf += mass * (below + height * t)
            once += mass * (area + below * t + height * square)
            twice += mass * (levels[j, 3] + area * t + below * square + height * cube)
            ends = a[i + 1] <= meets
            i, j, left = i + ends, j - (not ends), right
        out[0, n], out[1, n], out[2, n], out[3, n] = pdf, cdf, once, twice
