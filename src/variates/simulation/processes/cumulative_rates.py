"""Every Poisson process is one of rate 1 on a different clock.

A clock covers a stretch of time. It maps *levels*, the arrivals of a process of rate 1 on
[0, `mass`], to times; `mass` is the expected number of them.
"""

import contextlib
import itertools
import math
from collections.abc import Callable, Iterator
from typing import TypeAlias

import numpy as np

from variates.basics.array_types import Floats, Reals
from variates.numerics.panels.from_function import density_panels
from variates.numerics.panels.table import Panels, PanelTable, join
from variates.numerics.quadrature.chebyshev import Function, points
from variates.simulation.processes.bursts import CELLS, refuse_stray_bursts, scan
from variates.simulation.processes.rate_table import Tabulated

_HEADROOM = 1.05
_ROUNDING = 1e-12
_SPLIT, _MOST_SPLITS = 8, 3
_FULL_WINDOW = 2**13  # In events, or in panels that quadrature had to add.
_FEWEST_CELLS, _MOST_CELLS = 2**12 + 3, 2**19
_QUIET_WINDOWS, _QUIET_MASS = 60, 1e-3


class Steady:
    """A constant rate from time 0."""

    def __init__(self, rate: float, end: float) -> None:
        self.rate, self.end, self.mass = rate, end, rate * end if rate else 0.0

    def times(self, levels: Floats) -> Floats:
        """The time of each level."""
        times = levels / self.rate
        return np.minimum(times, self.end, out=times)

    def heights(self, times: Floats) -> Reals:
        """The rate at these times."""
        return self.rate


class Integrated:
    """A rate that varies, through a table of its integral, after a scan of so many cells."""

    def __init__(self, rate: Function, start: float, end: float, cells: int) -> None:
        self.rate, self.start, self.end = rate, start, end
        self.hints, self.narrowest = scan(rate, start, end, cells)
        self.panels = _panels(rate, start, end, self.hints, _MOST_SPLITS) if start < end else None
        self._table = None
        if self.panels is not None and self.panels.mass.any():
            refuse_stray_bursts(self.panels, cells)
            self._table = PanelTable(self.panels)
        self.mass = self._table.total if self._table else 0.0

    def times(self, levels: Floats) -> Floats:
        """The time of each level."""
        if self._table is None:
            return np.full(len(levels), self.end)
        return self._table.ppf(np.minimum(levels / self.mass, 1))


class Staircase:
    """Steps that stay a little above a varying rate, for thinning when no bound is given."""

    def __init__(self, under: Integrated) -> None:
        self.end = under.end
        left = _step_starts(under)
        self._edges = np.append(left, under.end)
        peaks = np.zeros(len(left))
        if under.mass:
            nodes = points(left, self._edges[1:])
            values = under.rate(nodes.ravel())
            peaks = np.fmax.reduce(values.reshape(nodes.shape), axis=1, initial=0)
        # A time may round onto the next step, so each is as high as its neighbours.
        padded = np.pad(peaks, 1)
        with np.errstate(all="ignore"):
            self._heights = _HEADROOM * np.max([padded[:-2], peaks, padded[2:]], axis=0)
            self._levels = np.append(0, np.cumsum(self._heights * np.diff(self._edges)))
        self.mass = float(self._levels[-1])
        if not self.mass <= 1e3 * under.mass:
            raise ValueError(
                f"method 'thinning' needs a bounded rate, but rate has a pole near "
                f"t = {left[peaks.argmax()]:.6g}; use method='inversion'"
            )

    def times(self, levels: Floats) -> Floats:
        """The time of each level."""
        times: Floats = np.interp(levels, self._levels, self._edges)
        return times

    def heights(self, times: Floats) -> Reals:
        """The steps' rate at these times."""
        heights: Floats = self._heights[np.searchsorted(self._edges[1:-1], times)]
        return heights


Clock: TypeAlias = Steady | Integrated | Staircase | Tabulated


def windows(integrated: Callable[[float, float, int], Integrated]) -> Iterator[Integrated]:
    """Clocks that follow one another from time 0, and raise once the rate has died away.

    Each is scanned as finely as a horizon at its start would be. Narrow bursts keep the scan fine
    enough for them, until they have stayed away for three times as long as they were about.
    """
    start, width, quiet, quiet_mass = 0.0, 1.0, 0, 0.0
    narrowest, last_burst = math.inf, 0.0
    while quiet < _QUIET_WINDOWS and math.isfinite(start + width):
        cell = min((start or 1 / 4) / CELLS, narrowest / 1.5)
        width = min(width, cell * _MOST_CELLS)
        window = integrated(start, start + width, max(math.ceil(width / cell) | 1, _FEWEST_CELLS))
        yield window
        start += width
        if window.narrowest < math.inf:
            narrowest, last_burst = min(narrowest, window.narrowest), start
        elif start > 4 * last_burst:
            narrowest = math.inf
        panels = math.inf if window.panels is None else len(window.panels.left) - len(window.hints)
        if max(window.mass, panels) < _FULL_WINDOW:
            width *= 2
        quiet, quiet_mass = quiet + (narrowest == math.inf), quiet_mass + window.mass
        if quiet_mass > _QUIET_MASS:
            quiet, quiet_mass = 0, 0.0
    raise ValueError(
        f"rate has died away: no more events came up to t = {start:.3g}; "
        "use sample(horizon) for a process with finitely many"
    )


def checked_rates(rate: Function, clock: Clock, times: Floats, heights: Reals) -> Floats:
    """The rate at these times, which must be from 0 up to `heights`."""
    values = rate(times)
    good = (values >= -_ROUNDING * heights) & (values <= (1 + _ROUNDING) * heights)
    if good.all():
        return values
    at = good.argmin()
    got = f"got {values[at]:.6g} at t = {times[at]:.6g}"
    if not values[at] >= 0:
        raise ValueError(f"rate must be a number that is not negative, {got}")
    if isinstance(clock, Steady):
        raise ValueError(f"rate must not exceed the bound {clock.rate:g}, {got}")
    raise ValueError(f"rate has a peak too narrow to be found, {got}; give a bound")


def _step_starts(under: Integrated) -> Floats:
    """Steps decide the events that a seed gives, so the scan moves them only if they miss mass."""
    if under.panels is None:
        return np.array([under.start])
    if under.hints.size:
        with contextlib.suppress(ValueError):
            plain = density_panels(under.rate, under.start, under.end)
            if math.isclose(plain.mass.sum(), under.mass, rel_tol=1e-9):
                return plain.left
    return under.panels.left


def _panels(rate: Function, start: float, end: float, hints: Floats, splits: int) -> Panels:
    try:
        return density_panels(rate, start, end, hints=hints)
    except ValueError as error:
        message = str(error)
        if "the density" not in message:
            raise
        if not (splits and "cannot be integrated" in message):
            raise ValueError(message.replace("the density", "rate").replace("x =", "t =")) from None
    # Thousands of cycles or jumps are more than one table holds.
    parts = itertools.pairwise(np.linspace(start, end, _SPLIT + 1).tolist())
    return join([_panels(rate, low, high, hints, splits - 1) for low, high in parts])
