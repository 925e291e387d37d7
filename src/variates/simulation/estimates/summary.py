"""What is kept of a run of values: enough for their mean, their spread and their tails."""

import math
from typing import NamedTuple

import numpy as np

from variates.basics.array_types import Floats
from variates.numerics.compiled.decorators import kernel
from variates.numerics.compiled.intrinsics import select
from variates.simulation.estimates.heavy_tails import heavy_shape, largest

_NONE: Floats = np.empty(0)

# A block's tail is kept only if one value holds this share of the sum of squares. With infinite
# variance one nearly always does, and other integrands are spared the cost.
_CONSPICUOUS = 0.01


class Summary(NamedTuple):
    """Values are dealt to lanes in turn. Sums are taken from one of the values, `origin`, so
    that nothing cancels when the mean dwarfs the spread.
    """

    size: int
    origin: float
    shares: Floats  # Each lane's sum, over `size`. They add up to the mean.
    deviation: float  # The root mean square about the mean.
    highs: Floats
    lows: Floats  # Negated.
    constant: bool = False  # Whether the function's values were all equal,
    boolean: bool = False  # and whether they were all booleans.

    @property
    def mean(self) -> float:
        """The mean of all the values."""
        return self.origin + float(self.shares.sum())

    @property
    def heavy_shape(self) -> float | None:
        """The shape of a tail that is too heavy for a finite variance, if there is one."""
        return heavy_shape(self.highs, self.size) or heavy_shape(self.lows, self.size)

    def merged(self, other: "Summary") -> "Summary":
        """The summary of both runs."""
        size = self.size + other.size
        own, others = self.size / size, other.size / size
        moved = other.shares + (other.origin - self.origin) / len(self.shares)
        apart = float((moved - self.shares).sum())
        deviation = math.hypot(
            math.sqrt(own) * self.deviation,
            math.sqrt(others) * other.deviation,
            math.sqrt(own * others) * apart,
        )
        shares = own * self.shares + others * moved
        highs, lows = largest(self.highs, other.highs), largest(self.lows, other.lows)
        constant = self.constant and other.constant and self.origin == other.origin
        boolean = self.boolean and other.boolean
        return Summary(size, self.origin, shares, deviation, highs, lows, constant, boolean)


def summarise(values: Floats, lanes: int) -> Summary:
    """The summary of one block of finite values."""
    origin, size, unit = float(values[0]), len(values), 1.0
    sums = np.zeros((4, lanes))
    total, squares, high, low = _fold(values, origin, *sums)
    reach = max(high, -low)
    if reach and not 1e-140 < reach < 1e140:  # The squares have overflowed or underflowed.
        unit, sums = float(np.abs(values).max()), np.zeros((4, lanes))
        total, squares, high, low = _fold(values / unit, origin / unit, *sums)
    mean = total / size
    squares = max(squares - total * mean, 0.0)
    notable = math.sqrt(_CONSPICUOUS * squares)
    highs = largest(_NONE, values) if high - mean > notable else _NONE
    lows = largest(_NONE, -values) if mean - low > notable else _NONE
    deviation = math.sqrt(squares / size) * unit
    return Summary(size, origin, sums[0] * (unit / size), deviation, highs, lows)


@kernel
def _fold(
    values: Floats, origin: float, sums: Floats, squares: Floats, highs: Floats, lows: Floats
) -> tuple[float, float, float, float]:
    """Lanes let the loop be vectorised with its additions in one order on every machine."""
    for start in range(0, values.size, sums.size):
        dealt = values[start : start + sums.size]
        for lane in range(dealt.size):
            offset = dealt[lane] - origin
            sums[lane] += offset
            squares[lane] += offset * offset
            highs[lane] = select(offset > highs[lane], offset, highs[lane])
            lows[lane] = select(offset < lows[lane], offset, lows[lane])
    total = square = high = low = 0.0
    for lane in range(sums.size):
        total, square = total + sums[lane], square + squares[lane]
        high, low = max(high, highs[lane]), min(low, lows[lane])
    return total, square, high, low
