"""The tails of a distribution on the integers, from its pmf alone."""

import math
from collections.abc import Callable

import numpy as np

from variates.basics.array_types import Floats
from variates.numerics.compiled.running_sums import running_sums
from variates.numerics.quadrature.intervals import log_over_intervals
from variates.numerics.quadrature.log_integrals import FARTHEST

_LONGEST_LIST = 2**16
_TOLERANCE = 1e-8
_PIECES_A_DOUBLING = (1, 2**5, 2**10)
_NO_KNOTS = np.empty(0)


class SummedPmf:
    """Running sums over the support, cut into cells: single values at first, then ever longer runs.

    The pmf is only asked about values further out once the nearer ones have shown that it is
    needed there, since a formula with a factorial in it fails or takes for ever far from home.
    """

    def __init__(
        self,
        name: str,
        pmf: Callable[[Floats], Floats],
        logpmf: Callable[[Floats], Floats],
        low: float,
        high: float,
    ) -> None:
        self._name, self._pmf, self._logpmf, self._low, self._high = name, pmf, logpmf, low, high
        self._origin = low if low > -math.inf else high if high < math.inf else 0.0
        for pieces in _PIECES_A_DOUBLING:
            self._edges, masses, complete = self._cells(pieces)
            total = math.fsum(masses)
            if complete or total > 1 - _TOLERANCE:
                break
        masses = self._sharpened(masses)
        total = math.fsum(masses)
        if not abs(total - 1) <= _TOLERANCE:
            hint = "" if complete else "; if its mass lies far out, narrow support() or define cdf"
            raise ValueError(f"the pmf of {name} must add up to 1, got {total:.10g}{hint}")
        self._total = float(running_sums(masses)[-1])
        self._below = np.append(0.0, running_sums(masses))
        self._above = np.append(running_sums(masses[::-1])[::-1], 0.0)

    def cdf(self, k: Floats) -> Floats:
        """P(X ≤ k)."""
        k = np.clip(k + 1, self._edges[0], self._edges[-1])
        cell = self._edges.searchsorted(k, "right") - 1
        tails: Floats = (self._below[cell] + self._sums(self._edges[cell], k)) / self._total
        return np.minimum(tails, 1)

    def sf(self, k: Floats) -> Floats:
        """P(X > k)."""
        k = np.clip(k + 1, self._edges[0], self._edges[-1])
        cell = self._edges.searchsorted(k)
        tails: Floats = (self._above[cell] + self._sums(k, self._edges[cell])) / self._total
        return np.minimum(tails, 1)

    def _sums(self, start: Floats, stop: Floats) -> Floats:
        sums, some = np.zeros(len(start)), start < stop
        if some.any():
            logs = log_over_intervals(
                self._logpmf, start[some], stop[some], _NO_KNOTS, whole=True, underflows=True
            )
            sums[some] = np.exp(logs)
        return sums

    def _sharpened(self, masses: Floats) -> Floats:
        """Splits the cells that hold much, so that a sum over part of one cannot miss its peak."""
        while np.any(heavy := (masses > 1 / 64) & (np.diff(self._edges) > 1)):
            start, stop = self._edges[:-1][heavy], self._edges[1:][heavy]
            edges = np.union1d(self._edges, np.floor(np.linspace(start, stop, 17)))
            if len(edges) == len(self._edges):
                break
            parents = self._edges.searchsorted(edges[:-1], "right") - 1
            self._edges, masses, split = edges, masses[parents], heavy[parents]
            masses[split] = self._sums(edges[:-1][split], edges[1:][split])
        return masses

    def lists(self, k: float) -> bool:
        """Whether k is among the values that have cells of their own."""
        return abs(k - self._origin) < _LONGEST_LIST

    def _cells(self, pieces: int) -> tuple[Floats, Floats, bool]:
        """The cells' edges and masses, and whether they cover the whole support."""
        reaches = {1: self._high - self._origin + 1, -1: self._origin - self._low}
        found: dict[int, list[tuple[Floats, Floats]]] = {1: [], -1: []}
        near, total, active = 0.0, 0.0, {side for side in reaches if reaches[side] > 0}
        while active and near < FARTHEST:
            if near < _LONGEST_LIST:
                steps = np.arange(near, near + max(8, near // 4) + 1)
            elif total > 1 - _TOLERANCE:
                steps = near * 2.0 ** np.arange(min(32, 1000 - int(math.log2(near))))
            elif near < 2.0**64 or (pieces == 1 and total > 0):
                steps = np.floor(np.linspace(near, 2 * near, pieces + 1))
            else:
                break
            for side in sorted(active):
                distances = np.unique(np.minimum(steps, reaches[side]))
                masses = self._masses(distances, side, ending=total > 1 - 1e-13)
                found[side].append((distances[1:], masses))
                total += masses.sum()
                faded = total > 1 - _TOLERANCE and not masses.any() and near > 0
                if distances[-1] == reaches[side] or (faded and reaches[side] > _LONGEST_LIST):
                    active.remove(side)
            near = steps[-1]
        (down, lower), (up, upper) = (
            map(np.concatenate, zip(*found[side] or [(_NO_KNOTS,) * 2], strict=True))
            for side in (-1, 1)
        )
        edges = self._origin + np.concatenate((-down[::-1], [0.0], up))
        return edges, np.concatenate((lower[::-1], upper)), not active and near <= 2 * _LONGEST_LIST

    def _masses(self, distances: Floats, side: int, ending: bool) -> Floats:
        """The mass between successive distances. Once `ending`, an overflow means that it is 0."""
        ends = self._origin + side * distances
        start, stop = (ends[:-1], ends[1:]) if side > 0 else (ends[1:], ends[:-1])
        try:
            masses = self._pmf(start) if np.all(stop - start == 1) else self._sums(start, stop)
        except (OverflowError, ValueError):
            if not ending:
                raise
            return np.zeros(len(start))
        if ending:
            masses = np.where(masses <= 1, masses, 0.0)
        if not np.all(valid := (masses >= 0) & (masses <= 1 + _TOLERANCE)):
            first = valid.argmin()
            raise ValueError(
                f"the pmf of {self._name} must give probabilities, "
                f"got {masses[first]} at {start[first]:.0f}"
            )
        return masses
