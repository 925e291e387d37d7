"""Many paths of a point process, held in one array."""

import operator
from collections.abc import Iterator
from typing import TYPE_CHECKING, SupportsFloat

import numpy as np

from variates.basics.array_types import Floats, Ints
from variates.distributions.core.gateway import operations
from variates.inputs.numbers import real_number
from variates.numerics.compiled.decorators import kernel

if TYPE_CHECKING:
    from matplotlib.axes import Axes


class Paths:
    """Independent paths of a process, from `PoissonProcess.paths`.

    It has a length, and indexing or iterating gives each path's event times, read-only.

    Attributes:
        horizon: The time at which every path ends.

    Examples:
        >>> paths = vt.PoissonProcess(1.5).paths(1000, 10, source=1)
        >>> len(paths), paths.count(4, 5).shape
        (1000, (1000,))
    """

    def __init__(self, times: Floats, ends: Ints, horizon: float) -> None:
        self._times, self._ends, self.horizon = times, ends, horizon

    def count(self, start: SupportsFloat = 0, end: SupportsFloat | None = None) -> Ints:
        """Each path's number of events after `start`, up to and at `end`: by default, all."""
        low, high = interval(start, self.horizon if end is None else end)
        if high > self.horizon:
            raise ValueError(f"end must be at most the horizon {self.horizon:g}, got {high:g}")
        counts = np.empty(len(self), np.int64)
        # U = 0 puts an event at time 0, which belongs to the first interval.
        _count(self._times, self._ends, -1.0 if low == 0 < high else low, high, counts)
        return counts

    def plot(
        self, *, ax: "Axes | None" = None, label: str | None = None, **style: object
    ) -> "Axes":
        """Draw the running count of the first 50 paths, and a rug of events if there is one path.

        It needs the `plot` extra, and gives the Matplotlib axes. `label` names the paths in the
        legend, and `style` is Matplotlib's arguments for them, such as `color`.
        """
        return operations.plot_paths(self, ax, label, style)

    def __len__(self) -> int:
        return len(self._ends)

    def __getitem__(self, index: int) -> Floats:
        if not -len(self) <= operator.index(index) < len(self):
            raise IndexError(f"index must name one of the {len(self):,} paths, got {index}")
        index %= len(self)
        path = self._times[self._ends[index - 1] if index else 0 : self._ends[index]]
        path.flags.writeable = False
        return path

    def __iter__(self) -> Iterator[Floats]:
        return map(self.__getitem__, range(len(self)))

    def __repr__(self) -> str:
        return f"<Paths: {len(self):,} on [0, {self.horizon:g}], {len(self._times):,} events>"


def non_negative(name: str, value: SupportsFloat) -> float:
    """One finite float, 0 or more."""
    number = real_number(name, value)
    if number < 0:
        raise ValueError(f"{name} must be 0 or more, got {number:g}")
    return number + 0.0


def interval(start: SupportsFloat, end: SupportsFloat) -> tuple[float, float]:
    """Two times in order."""
    low, high = non_negative("start", start), non_negative("end", end)
    if high < low:
        raise ValueError(f"end must not be before start, got start={low:g} and end={high:g}")
    return low, high


@kernel
def _count(times: Floats, ends: Ints, low: float, high: float, counts: Ints) -> None:
    first = 0
    for path in range(ends.size):
        events, first = times[first : ends[path]], ends[path]
        inside = 0
        for i in range(events.size):
            inside += (low < events[i]) & (events[i] <= high)
        counts[path] = inside
