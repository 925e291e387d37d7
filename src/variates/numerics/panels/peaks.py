"""The peaks of a density that is known by its logarithm, whose slopes lead to them from afar."""

import itertools
import math
from typing import NamedTuple

import numpy as np

from variates.basics.array_types import Floats
from variates.numerics.panels.from_function import first_edges
from variates.numerics.quadrature.chebyshev import Function

_MOST_PEAKS, _MOST_ZOOMS = 64, 300
_ZOOM = np.linspace(0, 1, 18)


class Peaks(NamedTuple):
    """Edges for panels that close in on the peaks, and roughly the log of the integral."""

    edges: Floats
    log_mass: float


def find_peaks(log_density: Function, low: float, high: float, scan: float) -> Peaks:
    """Scan the range, then zoom in on each local maximum until its neighbours are nearly level."""

    def at(x: Floats) -> Floats:
        logs = log_density(x)
        return np.where(np.isfinite(logs), logs, -np.inf)

    with np.errstate(all="ignore"):
        x = _scan_points(low, high, scan)
        logs = at(x)
        if math.isinf(end := {0: low, len(x) - 1: high}.get(int(logs.argmax()), 0.0)):
            x = np.union1d(x, math.copysign(1, end) * 10.0 ** np.arange(17, 301))
            logs = at(x := x[(low < x) & (x < high)])
        edges = np.empty(0)
        for _ in range(_MOST_ZOOMS):
            drops = np.array([logs[1:-1] - logs[:-2], logs[1:-1] - logs[2:]])
            tops = np.flatnonzero((drops.min(axis=0) >= 0) & (drops.max(axis=0) > 1))
            tops = tops[np.argsort(logs[tops + 1])[-_MOST_PEAKS:]]
            fresh = np.setdiff1d(x[tops, None] + np.outer(x[tops + 2] - x[tops], _ZOOM[1:-1]), x)
            if not fresh.size:
                break
            x, order = np.unique(np.append(x, fresh), return_index=True)
            logs, edges = np.append(logs, at(fresh))[order], np.append(edges, fresh)
        masses = np.minimum(logs[:-1], logs[1:]) + np.log(np.diff(x))
        return Peaks(edges, float(np.logaddexp.reduce(masses, initial=-np.inf)))


def _scan_points(low: float, high: float, scan: float) -> Floats:
    """Those at which quadrature starts, and more that close in on 0 and on the finite ends."""
    ends = sorted({low, high, min(max(0.0, low), high)})
    steps = np.outer([-1, 1], 10.0 ** np.r_[-300:-20:4, -20:3]).ravel()
    parts = [first_edges(*pair, 4 * scan) for pair in itertools.pairwise(ends)]
    parts += [end + steps * max(abs(end), 1) for end in ends if math.isfinite(end)]
    parts.append(np.nextafter([low, high], [high, low])[np.isfinite([low, high])])
    x = np.unique(np.concatenate(parts))
    inside: Floats = x[(low < x) & (x < high)]
    return inside if len(inside) else np.array([low])
