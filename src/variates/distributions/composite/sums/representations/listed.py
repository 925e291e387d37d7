"""Discrete sums as lists of masses: with a way to the far tails."""

import math
from collections.abc import Callable, Sequence
from typing import TypeAlias

import numpy as np

from variates.basics.array_types import Array, Floats, Reals
from variates.basics.cached import cached
from variates.basics.float_limits import UNDERFLOWING
from variates.distributions.composite.operands import FromTable
from variates.distributions.core.distribution import Distribution
from variates.distributions.core.part import MOST_ATOMS
from variates.distributions.discrete.categorical import Categorical
from variates.distributions.kinds.discrete import DiscreteDistribution
from variates.numerics.convolution.lists import Masses
from variates.numerics.quadrature.weighted_points import Function, WeightedPoints

Terms: TypeAlias = Sequence[tuple[Distribution, int]]
FarLogs: TypeAlias = Callable[[str, Floats], Floats]  # `logpmf`, `logcdf` or `logsf`, by name.

_LONG = 2**16
_NOISE, _NEGLIGIBLE = 1e-15, 1e-9


def in_units(values: Array, unit: int) -> Floats:
    """Multiples of 1/unit as whole numbers, so that 0.1 + 0.2 is 0.3. Unit 0 leaves any values."""
    return np.rint(values * float(unit)) if unit else values.astype(np.float64)


def table_of(listed: Masses, unit: int, whole: bool) -> Categorical:
    """The distribution with these masses, at values that are in units."""
    values, masses = listed[0][listed[1] > 0], listed[1][listed[1] > 0]
    exact = whole and np.abs(values).max() < 2**62
    return Categorical(masses, values.astype(np.int64) if exact else values / (unit or 1))


def listed_points(table: Categorical, ends: tuple[float, float]) -> WeightedPoints:
    """Sums over the table of a sum's body, unless the tails that it leaves out may matter."""

    def mean(f: Function) -> float | None:
        values, masses = table._atoms(-math.inf, math.inf)
        heights = f(values.astype(np.float64))
        size = (masses * np.abs(heights)).sum()
        # What lies beyond either end is less than the last few hundredths of the range hold.
        outer = len(masses) // 32 + 1
        sides = zip((slice(outer), slice(-outer, None)), table._ends, ends, strict=True)
        cut = [side for side, last, end in sides if last != end]
        doubt = sum(masses[side].sum() * np.abs(heights[side]).max() for side in cut)
        doubt += _NOISE * np.abs(heights).max()
        return float((masses * heights).sum()) if doubt < _NEGLIGIBLE * size < math.inf else None

    def sketch() -> Masses:
        values, masses = table._atoms(-math.inf, math.inf)
        return values.astype(np.float64), masses

    return WeightedPoints(mean, sketch if len(table.values) > _LONG else None)


class Listed(FromTable, DiscreteDistribution):
    """A table of masses, with another way to the logs of the tails below `reliable`."""

    def __init__(
        self, table: Categorical, ends: tuple[float, float], far: FarLogs, reliable: float
    ) -> None:
        self._listed, self._span, self._far_logs, self._reliable = table, ends, far, reliable

    @cached
    def _table(self) -> Categorical | None:
        return self._listed if self._reliable < UNDERFLOWING**0.5 else None

    @property
    def _on_integers(self) -> bool:
        return self._listed._on_integers

    def _support(self) -> tuple[Reals, Reals]:
        return self._span

    def _atoms(self, low: float, high: float, most: int = MOST_ATOMS) -> tuple[Array, Floats]:
        if self._table is None and self._on_integers:
            return super()._atoms(low, high, most)
        return self._listed._atoms(low, high, most)

    def _snap_to_atoms(self, x: Floats) -> Floats:
        return self._listed._snap_to_atoms(x)

    def _ppf(self, q: Floats) -> Floats:
        return self._listed.ppf(q) if q.min() > self._reliable else Distribution._ppf(self, q)

    def _isf(self, q: Floats) -> Floats:
        return self._listed.isf(q) if q.min() > self._reliable else Distribution._isf(self, q)

    @cached
    def _extent(self) -> tuple[float, float]:
        return self._listed._ends if self._table is not None else self._span

    @cached
    def _peak_hints(self) -> Floats:
        return np.array([self._middle])

    def _log_mass(self, x: Floats) -> Floats:
        return self._logs("logpmf", x)

    def _log_lower(self, x: Floats) -> Floats:
        return self._logs("logcdf", x)

    def _log_upper(self, x: Floats) -> Floats:
        return self._logs("logsf", x)

    def _logs(self, name: str, x: Floats) -> Floats:
        logs = self._listed._function(name, x)
        low, high = self._listed.values[self._listed._masses > self._reliable][[0, -1]]
        far = ((x < low) & (name != "logsf")) | ((x >= high) & (name != "logcdf"))
        if far.any():
            logs[far] = self._far_logs(name, x[far])
        return logs
