"""A pmf with gaps or a zigzag, as smooth ones on the residue classes of a period."""

import math
from typing import NamedTuple

import numpy as np

from variates.basics.array_types import Floats
from variates.basics.float_limits import UNDERFLOWING
from variates.numerics.moments.continuous import Summary
from variates.numerics.moments.discrete import summary_from_sides
from variates.numerics.quadrature.chebyshev import Function
from variates.numerics.quadrature.intervals import log_over_intervals

_ORDERS = 1, 2, 3, 4
_FAR_EDGES = np.array([-1e90, -1e60, -1e30, 1e30, 1e60, 1e90])
_MOST_CLASSES = 64
_MOST_KINKS = 16
_ATOMS_READ = 2**11


class Lattice(NamedTuple):
    """The integers that leave one of `residues` when divided by `period`. By default, all."""

    period: int = 1
    residues: tuple[int, ...] = (0,)

    def log_sums(
        self, logpmf: Function, start: Floats, stop: Floats, *, underflows: bool = False
    ) -> Floats:
        """The log of the mass of each start ≤ k < stop, by quadrature within each residue class."""
        logs, knots = np.full(len(start), -np.inf), np.empty(0)
        for residue in self.residues:
            first, last = (np.ceil((end - residue) / self.period) for end in (start, stop))
            if (some := first < last).any():
                along = logpmf if self.period == 1 else self._along(logpmf, residue)
                # Neighbouring intervals often hold the same members of a class.
                first, last = first[some], last[some]
                new = np.append(True, (first[1:] != first[:-1]) | (last[1:] != last[:-1]))
                more = log_over_intervals(
                    along, first[new], last[new], knots, whole=True, underflows=underflows
                )
                logs[some] = np.logaddexp(logs[some], more[new.cumsum() - 1])
        return logs

    def _along(self, logpmf: Function, residue: int) -> Function:
        """The log of the jth mass. Where floats skip the class, its tail goes on as a power."""
        limit = 2.0 ** (52 - self.period.bit_length())

        def along(j: Floats) -> Floats:
            near = j.clip(-limit, limit)
            logs = logpmf(near * self.period + residue)
            if (far := (near != j) & (logs > -np.inf)).any():
                fall = logpmf(near[far] / 2 * self.period + residue) - logs[far]
                logs[far] -= fall * np.log2(j[far] / near[far])
            return logs

        return along


class GappedPmf(NamedTuple):
    """Masses listed from `below[-1]` until `above[0]`, and the lattice that they follow beyond.

    `below` and `above` are edges for quadrature there. With no lattice, the list is all there is.
    """

    masses: Floats
    below: Floats
    above: Floats
    lattice: Lattice | None
    logpmf: Function

    def log_sums(self, start: Floats, stop: Floats) -> Floats:
        """The log of the mass of each start ≤ k < stop."""
        first, last = self.below[-1], self.above[0]
        places = (np.column_stack((start, stop)).clip(first, last) - first).astype(np.int64)
        order = places[:, 0].argsort()  # The runs between the intervals are added up too.
        listed = np.empty(len(start))
        listed[order] = np.add.reduceat(np.append(self.masses, 0), places[order].ravel())[::2]
        logs = np.empty(len(start))
        np.log(np.where(places[:, 0] < places[:, 1], listed, 0), out=logs)
        if self.lattice is None:
            return logs
        for outside in (start, stop.clip(max=first)), (start.clip(min=last), stop):
            np.logaddexp(logs, self.lattice.log_sums(self.logpmf, *outside), out=logs)
        faint = logs < math.log(UNDERFLOWING)
        logs[faint] = self.lattice.log_sums(self.logpmf, start[faint], stop[faint])
        return logs

    def summary(self, centre: float) -> Summary:
        """The moments, by way of a centre near the median."""
        live, sides = np.flatnonzero(self.masses), []
        for side, bounds in (-1, (-math.inf, centre)), (1, (centre + 1, math.inf)):
            distances = np.maximum(side * (self.below[-1] + live - centre), 0)
            moments = np.array([distances**order @ self.masses[live] for order in _ORDERS])
            for edges in self.below, self.above:
                moments += [self._far_moment(edges.clip(*bounds), centre, n) for n in _ORDERS]
            sides.append(np.log(moments))
        return summary_from_sides(centre, *sides)

    def _far_moment(self, edges: Floats, centre: float, order: int) -> float:
        def weighted(k: Floats) -> Floats:
            logs: Floats = self.logpmf(k) + order * np.log(np.abs(k - centre))
            return logs

        if self.lattice is None or edges[0] == edges[-1]:
            return 0.0
        far = np.clip(_FAR_EDGES, edges[0], edges[-1])
        edges = np.sort(np.append(edges[np.abs(edges) < 1e30], far))
        parts = np.exp(self.lattice.log_sums(weighted, edges[:-1], edges[1:]))
        reach = np.maximum(-edges[:-1], edges[1:])
        last, before = (parts[reach == end].sum() for end in _FAR_EDGES[[-1, -2]])
        # The rest of a power law is a geometric series, if it converges.
        if last and not last < (1 - 1e-6) * before:
            return math.inf
        return float(parts.sum() + (last and last * last / (before - last)))


def lattice_of(sides: list[tuple[Floats, Floats]]) -> Lattice | None:
    """The pattern of the outermost masses, if any, from each side's values and masses outwards."""
    period, atoms = 1, []
    for values, masses in sides:
        places = np.flatnonzero(masses > UNDERFLOWING)
        places = places[max(len(places) // 4, len(places) - _ATOMS_READ) :]
        if len(places) > 1:
            stride = int(np.gcd.reduce(np.diff(places)))
            run = masses[places[0] : places[-1] + 1 : stride]
            cycles = range(len(run) // len(places), min(_MOST_CLASSES, len(run) // 64 or 1) + 1)
            cycle = next((cycle for cycle in cycles if _is_smooth(run, cycle)), 0)
            if not cycle:
                return None
            period = math.lcm(period, stride * cycle)
            atoms += values[places].tolist()
    return Lattice(period, tuple(sorted({int(k % period) for k in atoms})) or (0,))


def _is_smooth(masses: Floats, cycle: int) -> bool:
    rows = masses[: len(masses) // cycle * cycle].reshape(-1, cycle)
    logs = np.log(np.maximum(rows, UNDERFLOWING))
    bends = np.diff(logs, 2, axis=0)
    # A sharp bend that the next one reverses is a gap or a zigzag.
    return int(np.count_nonzero(bends[1:] * bends[:-1] < -1e-9)) <= _MOST_KINKS
