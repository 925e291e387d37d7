"""Chooses the clocks for a rate that is a number, a table or a function, and keeps them."""

import functools
import math
from collections.abc import Callable, Iterable

import numpy as np

from variates.basics.array_types import Bools, Floats
from variates.inputs.functions import UserFunction
from variates.numerics.panels.from_function import forgiving
from variates.simulation.processes.bursts import CELLS
from variates.simulation.processes.cumulative_rates import (
    Clock,
    Integrated,
    Staircase,
    Steady,
    checked_rates,
    windows,
)
from variates.simulation.processes.rate_table import RateTable, Tabulated

_TABLES_KEPT = 32
_BOUND_CHECKS = 256


class Clocks:
    """A process's clocks: those of its events or, where a method `thins`, of its candidates."""

    def __init__(
        self, rate: float | Callable[..., object], bound: float | None, vectorized: bool | None
    ) -> None:
        self._rate, self._bound = rate, bound
        self.is_function = callable(rate) and not isinstance(rate, RateTable)
        if callable(rate):
            self._function = UserFunction("rate", rate, vectorized if self.is_function else True)
            integrated = functools.partial(
                Integrated, UserFunction("rate", forgiving(rate), vectorized)
            )
            self._integrated = functools.lru_cache(_TABLES_KEPT)(integrated)
            self._staircase = functools.lru_cache(_TABLES_KEPT)(Staircase)

    def mass(self, start: float, end: float) -> float:
        """The expected count between two times."""
        if isinstance(self._rate, RateTable):
            return self._rate.mass(start, end)
        if callable(self._rate):
            return self._integrated(start, end, CELLS).mass
        return self._rate * (end - start)

    def until(self, end: float, *, thins: bool) -> Clock:
        """One clock from time 0."""
        if thins and self._bound is not None:
            clock = Steady(self._bound, end)
            if callable(self._rate) and 0 < end < math.inf:
                # Candidates alone may be too few to show that the bound is wrong.
                times = (np.arange(_BOUND_CHECKS) + 0.5) * (end / _BOUND_CHECKS)
                checked_rates(self._function, clock, times, self._bound)
            return clock
        if not callable(self._rate):
            return Steady(self._rate, end)
        if isinstance(self._rate, RateTable):
            top, last = float(self._rate.rates.max()), min(end, self._rate.end)
            return Steady(top, last) if thins else Tabulated(self._rate, end)
        table = self._integrated(0.0, end, CELLS)
        return self._staircase(table) if thins else table

    def unending(self, *, thins: bool) -> Iterable[Clock]:
        """Clocks that follow one another, with no horizon."""
        if not self.is_function or (thins and self._bound is not None):
            return [self.until(math.inf, thins=thins)]
        clocks = windows(self._integrated)
        return map(self._staircase, clocks) if thins else clocks

    def accepted(self, clock: Clock, times: Floats, marks: Floats) -> Bools:
        """Which candidates thinning keeps: those whose mark is below rate over bound."""
        assert isinstance(clock, Steady | Staircase)
        heights = clock.heights(times)
        if callable(self._rate):
            return marks * heights < checked_rates(self._function, clock, times, heights)
        return marks * heights < self._rate
