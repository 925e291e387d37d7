"""A rate that is constant between edges, and its clock."""

import math
from typing import NamedTuple, Self

import attrs
import numpy as np

from variates.basics.array_types import Floats, Reals
from variates.basics.cached import cached, uncached_state
from variates.inputs.columns import edge_column, number_column
from variates.inputs.numbers import real_array, true_or_false
from variates.inputs.parameters import comparable, frozen, non_negative, refuse_unless
from variates.numerics.compiled.running_sums import running_sums


class _Steps(NamedTuple):
    """Where the rate is above 0, from time 0 on or in the first period."""

    starts: Floats
    stops: Floats
    rates: Floats
    levels: Floats  # The expected count before each step, and then in all.


@attrs.frozen(slots=False, repr=False)
class RateTable:
    """The rate as a function of time. It is `rates[i]` from `edges[i]` until `edges[i + 1]`."""

    edges: Floats = attrs.field(eq=comparable)
    rates: Floats = attrs.field(eq=comparable)
    periodic: bool

    @classmethod
    def read(cls, edges: object, rates: object, periodic: object) -> Self:
        """From what a user gave."""
        repeats = true_or_false("periodic", periodic)
        times = edge_column("edges", edges, open_ends=not repeats)
        heights = np.asarray(non_negative("rates", number_column("rates", rates)))
        if len(heights) != len(times) - 1:
            raise ValueError(
                f"rates must be one fewer than the {len(times)} edges, one for each interval "
                f"between them, got {len(heights)}"
            )
        table = cls(frozen(times), heights, repeats)
        bounded = np.isfinite(table._steps.levels[1:]) | np.isinf(table._steps.stops)
        refuse_unless(bounded.all(), "rates must give a count that fits a float64", heights.max())
        return table

    def __call__(self, t: Reals) -> Reals:
        times = real_array("t", t)
        if self.periodic:
            times = (times - self.edges[0]) % self._period + self.edges[0]
            times = np.minimum(times, np.nextafter(self.edges[-1], -np.inf))
        rates: Floats = np.pad(self.rates, 1)[self.edges.searchsorted(times, "right")]
        return rates if np.ndim(rates) else float(rates)

    def __repr__(self) -> str:
        edges, rates = (_shown(column) for column in (self.edges, self.rates))
        return f"{edges}, {rates}{', periodic=True' * self.periodic}"

    def __getstate__(self) -> dict[str, object]:
        return uncached_state(self)

    @property
    def end(self) -> float:
        """The time from which the rate stays 0."""
        stops = self._steps.stops
        return 0.0 if not stops.size else math.inf if self.periodic else float(stops[-1])

    def mass(self, start: float, end: float) -> float:
        """The expected count between two times."""
        if not self.periodic or not self.end:
            return self._mass_within(start, end)
        if math.isinf(end):
            return math.inf
        (first, start), (last, end) = divmod(start, self._period), divmod(end, self._period)
        if first == last:
            return self._mass_within(start, end)
        whole = (last - first - 1) * float(self._steps.levels[-1])
        return self._mass_within(start, self._period) + whole + self._mass_within(0, end)

    def times(self, levels: Floats) -> Floats:
        """The time by which each count is expected."""
        starts, stops, rates, before = self._steps
        if not rates.size:
            return np.zeros(len(levels))
        periods = np.floor(levels / before[-1]) if self.periodic else 0
        if self.periodic:
            levels = np.maximum(levels - periods * before[-1], 0)
        at = before[1:-1].searchsorted(levels, "right")
        times = starts[at] + (levels - before[at]) / rates[at]
        np.minimum(times, np.nextafter(stops, 0)[at], out=times, where=times < math.inf)
        return times + periods * self._period if self.periodic else times

    @property
    def _period(self) -> float:
        return float(self.edges[-1] - self.edges[0])

    @cached
    def _steps(self) -> _Steps:
        edges, rates, end = self.edges, self.rates, math.inf
        if self.periodic:  # Two periods that cover the one from time 0.
            end, moved = self._period, edges - edges[0] // self._period * self._period
            edges, rates = np.append(moved[:-1] - end, moved), np.tile(rates, 2)
        edges = edges.clip(0, end)
        live = (rates > 0) & (edges[:-1] < edges[1:])
        starts, stops, rates = edges[:-1][live], edges[1:][live], rates[live]
        with np.errstate(over="ignore"):
            masses = rates * (stops - starts)
        levels = np.where(np.isinf(masses), np.inf, running_sums(masses) if live.any() else masses)
        return _Steps(starts, stops, rates, np.append(0.0, levels))

    def _mass_within(self, start: float, end: float) -> float:
        starts, stops, rates, _ = self._steps
        own = slice(stops.searchsorted(start, "right"), starts.searchsorted(end))
        with np.errstate(over="ignore"):
            return float(rates[own] @ (stops[own].clip(max=end) - starts[own].clip(min=start)))


class Tabulated:
    """The clock of a table, from time 0."""

    def __init__(self, table: RateTable, end: float) -> None:
        self._table, self.end, self.mass = table, end, table.mass(0, end)

    def times(self, levels: Floats) -> Floats:
        """The time of each level."""
        return np.minimum(self._table.times(levels), self.end)


def _shown(column: Floats) -> str:
    if len(column) <= 32:
        return repr(column.tolist())
    return f"[{column[0]}, {column[1]}, <{len(column) - 3:,} more>, {column[-1]}]"
