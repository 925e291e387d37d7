"""Densities that are flat between edges, as data give them, and the exact sum of two."""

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
    """The cdf and the density of the sum, in one pass over both terms' bins for each point."""
    out = np.empty((2, len(x)))
    below = np.append(0, np.cumsum(second.heights * np.diff(second.edges)))
    _overlaps(*first, second.edges, np.append(second.heights, 0), below, x.copy(), out)
    return out


@kernel
def _overlaps(
    a: Floats, own: Floats, b: Floats, other: Floats, below: Floats, x: Floats, out: Floats
) -> None:
    for n in range(len(x)):
        i, j, left, cdf, pdf = 0, len(b) - 1, a[0], 0.0, 0.0
        while i < len(own) and j >= 0:
            meets = x[n] - b[j]  # Where the rest, x less the first term, leaves bin j.
            right = max(min(a[i + 1], meets), left)
            mass = own[i] * (right - left)
            cdf += mass * (below[j] + other[j] * (meets - (left + right) / 2))
            pdf += mass * other[j]
            ends = a[i + 1] <= meets
            i, j, left = i + ends, j - (not ends), right
        out[0, n], out[1, n] = cdf, pdf
