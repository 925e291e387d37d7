"""Discrete sums as lists of masses: in full, or as a head with a heavy tail, or blurred."""

import math
from collections.abc import Callable, Sequence
from typing import TypeAlias

import numpy as np

from variates.basics.array_types import Array, Floats, Reals
from variates.basics.cached import cached
from variates.basics.float_limits import UNDERFLOWING
from variates.distributions.composite.operands import FromTable
from variates.distributions.composite.sums.representations.fourier import FromFourier
from variates.distributions.core.distribution import Distribution
from variates.distributions.core.part import MOST_ATOMS, TooManyAtomsError
from variates.distributions.discrete.categorical import Categorical
from variates.distributions.kinds.discrete import DiscreteDistribution
from variates.numerics.convolution.lists import Masses
from variates.numerics.quadrature.log_integrals import InaccurateError

Terms: TypeAlias = Sequence[tuple[Distribution, int]]
FarLogs: TypeAlias = Callable[[str, Floats], Floats]  # `logpmf`, `logcdf` or `logsf`, by name.


def in_units(values: Array, unit: int) -> Floats:
    """Multiples of 1/unit as whole numbers, so that 0.1 + 0.2 is 0.3. Unit 0 leaves any values."""
    return np.rint(values * float(unit)) if unit else values.astype(np.float64)


def table_of(listed: Masses, unit: int, whole: bool) -> Categorical:
    """The distribution with these masses, at values that are in units."""
    values, masses = listed[0][listed[1] > 0], listed[1][listed[1] > 0]
    exact = whole and np.abs(values).max() < 2**62
    return Categorical(masses, values.astype(np.int64) if exact else values / (unit or 1))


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


class HeavyTailed(DiscreteDistribution):
    """Masses listed up to a limit, and beyond it a tail that one large draw accounts for.

    That approximation is compared with the list at the limit, and refused if it is too far off.
    """

    def __init__(self, head: Categorical, limit: float, tail: Callable[[Floats], Floats]) -> None:
        self._head, self._limit, self._approximate = head, limit, tail
        self._beyond = float(head.sf(limit))
        self._at_limit = float(tail(np.array([limit]))[0])
        self.error = abs(self._at_limit - self._beyond)
        self.usable = True

    def _support(self) -> tuple[Reals, Reals]:
        return self._head._ends[0], math.inf

    def _tail(self, x: Floats) -> Floats:
        if not self.usable and len(x):
            raise InaccurateError(
                f"the tail of this sum is too heavy to be worked out beyond {self._limit:,.0f}; "
                "its moments and the method 'convolution' still work"
            )
        # The difference at the limit fades out, so that the two halves meet.
        tail = self._approximate(x)
        return tail * (1 + (self._beyond / self._at_limit - 1) * tail / self._at_limit)

    def _sf(self, x: Floats) -> Floats:
        values, far = self._head._function("sf", x), x > self._limit
        values[far] = self._tail(x[far])
        return values

    def _cdf(self, x: Floats) -> Floats:
        values, far = self._head._function("cdf", x), x > self._limit
        values[far] = 1 - self._tail(x[far])
        return values

    def _pmf(self, x: Floats) -> Floats:
        values, far = self._head._function("pmf", x), x > self._limit
        half = np.floor(x[far] * 2.0**-18)  # A difference over one step would cancel.
        values[far] = (self._tail(x[far] - half - 1) - self._tail(x[far] + half)) / (2 * half + 1)
        return values

    def _ppf(self, q: Floats) -> Floats:
        return self._quantiles("ppf", q)

    def _isf(self, q: Floats) -> Floats:
        return self._quantiles("isf", q)

    def _quantiles(self, name: str, q: Floats) -> Floats:
        x = self._head._function(name, q)
        if np.any(far := x > self._limit):
            x[far] = (Distribution._ppf if name == "ppf" else Distribution._isf)(self, q[far])
        return x


class Blurred(DiscreteDistribution):
    """Atoms too many to list, each lighter than the error of the cdf that `smooth` has.

    They are `step` apart from `first`, or scattered if the step is 0.
    """

    def __init__(self, smooth: FromFourier, first: float, step: float, whole: bool) -> None:
        self._smooth, self._first, self._step, self._whole = smooth, first, step, whole

    @property
    def _on_integers(self) -> bool:
        return self._whole

    def _support(self) -> tuple[Reals, Reals]:
        return -math.inf, math.inf

    def _below(self, x: Floats) -> Floats:
        """The last value at or below each point."""
        if not self._step:
            return x
        return self._first + self._step * np.floor((x - self._first) / self._step + 2.0**-20)

    def _cdf(self, x: Floats) -> Floats:
        return self._smooth._function("cdf", self._below(x) + self._step / 2)

    def _sf(self, x: Floats) -> Floats:
        return self._smooth._function("sf", self._below(x) + self._step / 2)

    def _pmf(self, x: Floats) -> Floats:
        on_lattice = np.abs(x - self._below(x)) <= 2.0**-20 * self._step
        return self._smooth._function("pdf", x) * self._step * on_lattice

    def _ppf(self, q: Floats) -> Floats:
        return self._below(self._smooth._function("ppf", q) + self._step / 2)

    def _isf(self, q: Floats) -> Floats:
        return self._below(self._smooth._function("isf", q) + self._step / 2)

    def _mean_excess(self, x: float) -> float:
        return self._smooth.area_above(x)

    def _snap_to_atoms(self, x: Floats) -> Floats:
        return x

    def _atoms(self, low: float, high: float, most: int = MOST_ATOMS) -> tuple[Array, Floats]:
        if not self._whole:
            raise TooManyAtomsError(most)
        return super()._atoms(low, high, most)
