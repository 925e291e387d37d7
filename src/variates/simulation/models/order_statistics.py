"""Order statistics of an array that is neither copied nor reordered."""

import numpy as np

from variates.basics.array_types import Floats, Ints

_BLOCK = 2**18
_MOST_PIVOTS = 2**16


class OrderStatistics:
    """Counts the values around each of some pivots once, and then sorts only the gaps it needs."""

    def __init__(self, values: Floats) -> None:
        self._blocks = [values[start : start + _BLOCK] for start in range(0, len(values), _BLOCK)]
        step = -(-len(values) // _MOST_PIVOTS) | 1
        self._pivots = np.unique(np.append(values[::step], (values.min(), values.max())))
        self._below, self._up_to = np.zeros((2, len(self._pivots)), np.int64)
        for block in map(np.sort, self._blocks):
            self._below += block.searchsorted(self._pivots, "left")
            self._up_to += block.searchsorted(self._pivots, "right")

    def at(self, ranks: Ints) -> Floats:
        """The values of these ranks, which count from 0."""
        places = self._up_to.searchsorted(ranks, "right")
        found = self._pivots[places]
        between = ranks < self._below[places]
        if between.any():
            gaps, gap = np.unique(places[between], return_inverse=True)
            inside = self._in_gaps(self._pivots[gaps - 1], self._pivots[gaps])
            ends = np.cumsum(self._below[gaps] - self._up_to[gaps - 1])
            found[between] = inside[ends[gap] - (self._below[gaps][gap] - ranks[between])]
        return found

    def _in_gaps(self, lows: Floats, highs: Floats) -> Floats:
        """The values strictly inside any of these intervals, sorted."""
        pieces = []
        for block in self._blocks:
            near = np.sort(block[(lows[0] < block) & (block < highs[-1])])
            spans = zip(near.searchsorted(lows, "right"), near.searchsorted(highs), strict=True)
            pieces.append(np.concatenate([near[first:stop] for first, stop in spans]))
        return np.sort(np.concatenate(pieces))
