"""The tails of a distribution on the integers, from its pmf alone."""

import math
from collections.abc import Callable

import numpy as np

from variates.basics.array_types import Floats
from variates.basics.cached import cached
from variates.distributions.kinds.pmf_gaps import GappedPmf, Lattice, lattice_of
from variates.numerics.compiled.running_sums import running_sums
from variates.numerics.quadrature.log_integrals import FARTHEST

_USUAL_LIST, _LONGEST_LIST = 2**16, 2**22
_TOLERANCE = 1e-8
# How many values are listed singly, and how many cells each doubling of the distance then gets.
_ATTEMPTS = (_USUAL_LIST, 1), (_LONGEST_LIST, 1), (_USUAL_LIST, 2**5), (_USUAL_LIST, 2**10)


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
        self._lattice, self._has_gaps, self._irregular = Lattice(), False, False
        for self._listed, pieces in _ATTEMPTS:
            if self._listed > _USUAL_LIST and not self._has_gaps:
                continue
            self._edges, masses, self._complete = self._cells(pieces)
            masses = self._sharpened(masses)
            total = math.fsum(masses)
            if self._complete or self._has_pattern or total > 1 - _TOLERANCE:
                break
        if not abs(total - 1) <= _TOLERANCE:
            raise self._wrong_total(masses)
        self._cell_masses, self._total = masses, float(running_sums(masses)[-1])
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

    @cached
    def gapped(self) -> GappedPmf | None:
        """The sums that plain quadrature would get wrong, if the pmf has gaps."""
        reach = self._origin + np.array([-self._listed, self._listed])
        first, last = self._edges.searchsorted(reach.clip(self._edges[0], self._edges[-1]))
        masses = self._cell_masses[first:last]
        holes = np.any(np.diff(np.flatnonzero(masses > 1e-100)) > 1)
        if not (self._has_pattern or (holes and self._complete)):
            return None
        # The cells stop where the masses fade, but a moment may not.
        below = np.append(self._low, self._edges[: first + 1]) if first else self._edges[:1]
        above = self._edges[last:]
        above = np.append(above, self._high + 1) if len(above) > 1 else above
        return GappedPmf(
            masses, below, above, None if self._irregular else self._lattice, self._logpmf
        )

    @property
    def _has_pattern(self) -> bool:
        """Whether the gaps, or a zigzag, go on to the end of the list."""
        return self._lattice.period > 1 or self._irregular

    def _sums(self, start: Floats, stop: Floats) -> Floats:
        return np.exp(self._lattice.log_sums(self._logpmf, start, stop, underflows=True))

    def _wrong_total(self, masses: Floats) -> ValueError:
        if self._irregular or (self._has_gaps and not (self._complete or self._has_pattern)):
            listed = math.fsum(masses[np.abs(self._edges[:-1] - self._origin) < self._listed])
            return ValueError(
                f"the pmf of {self._name} must add up to 1, but it has gaps, and its first "
                f"{self._listed:,} values add up to {listed:.10g}; if the rest lies further out, "
                "define cdf, or use Categorical"
            )
        hint = "; if its mass lies far out, narrow support() or define cdf" * (not self._complete)
        return ValueError(
            f"the pmf of {self._name} must add up to 1, got {math.fsum(masses):.10g}{hint}; "
            "if its formula underflows or overflows, define logpmf in its place"
        )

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
        return abs(k - self._origin) < self._listed

    def _cells(self, pieces: int) -> tuple[Floats, Floats, bool]:
        """The cells' edges and masses, and whether they cover the whole support."""
        reaches = {1: self._high - self._origin + 1, -1: self._origin - self._low}
        found: dict[int, list[tuple[Floats, Floats]]] = {1: [], -1: []}
        near, total, active = 0.0, 0.0, {side for side in reaches if reaches[side] > 0}
        while active and near < FARTHEST:
            if near < self._listed:
                steps = np.arange(near, near + max(8, near // 4) + 1)
            elif self._irregular:
                break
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
                if distances[-1] == reaches[side] or (faded and reaches[side] > self._listed):
                    active.remove(side)
            if near < self._listed <= steps[-1]:
                self._find_gaps({side: found[side] for side in active})
            near = steps[-1]
        (down, lower), (up, upper) = (
            map(np.concatenate, zip(*found[side] or [(np.empty(0),) * 2], strict=True))
            for side in (-1, 1)
        )
        edges = self._origin + np.concatenate((-down[::-1], [0.0], up))
        return edges, np.concatenate((lower[::-1], upper)), not active and near <= 2 * self._listed

    def _find_gaps(self, found: dict[int, list[tuple[Floats, Floats]]]) -> None:
        """Quadrature takes over from the list, and must step over the gaps that this shows."""
        sides = []
        for side, runs in found.items():
            distances, masses = map(np.concatenate, zip(*runs, strict=True))
            sides.append((self._origin + side * distances - (side > 0), masses))
            self._has_gaps |= bool(np.any((masses[:-1] > 1e-100) & (masses[1:] == 0)))
        lattice = lattice_of(sides)
        self._lattice, self._irregular = lattice or Lattice(), self._has_gaps and lattice is None
        # Irregular gaps can only be listed. Regular ones make the cdf a staircase, which is then
        # asked for at every step when it is summed.
        if any(masses[len(masses) // 2 :].sum() > 1e-30 for _, masses in sides):
            regular = _LONGEST_LIST // 4 if self._lattice.period > 1 else 0
            if self._listed < (_LONGEST_LIST if self._irregular else regular):
                self._listed *= 2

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
