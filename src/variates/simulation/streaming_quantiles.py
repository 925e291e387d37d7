"""Quantiles of a stream too long to keep."""

import itertools
import zlib
from collections.abc import Iterable, Iterator
from typing import Self, overload

import numpy as np

from variates.basics.array_types import Floats, Reals
from variates.distributions.core.typevars import Number, Numbers
from variates.inputs.columns import number_column
from variates.inputs.numbers import describe, real_array
from variates.inputs.parameters import refuse_unless

_TOP_CAPACITY, _LEAST_CAPACITY, _SHRINK = 2**13, 2**6, 2 / 3
_BUDGET = 3 * _TOP_CAPACITY + 64 * _LEAST_CAPACITY  # More than all the levels' capacities.
_BATCH, _SINGLES = 2**16, 2**10


class StreamingQuantiles:
    """Quantiles of any number of values, in about 250 kB, with a rank error under 0.1%.

    This is the sketch of Karnin, Lang and Liberty. Values at level $h$ stand for $2^h$ each, and
    a full level is sorted and sends every other value up. It uses only the order of the values,
    so its error is the same for sorted, heavy-tailed and discrete streams. Every answer is one of
    the values given, and is exact for up to 25,000 of them. The same calls give the same answers.

    Examples:
        >>> first, second = vt.StreamingQuantiles(), vt.StreamingQuantiles()
        >>> first.update(range(1, 51))
        >>> second.update(range(51, 101))
        >>> first.merge(second).quantile([0, 0.5, 0.99])
        array([ 1., 50., 99.])
    """

    def __init__(self) -> None:
        self._levels: list[Floats] = [np.empty(0)]  # The arrays are never changed in place.
        self._singles: list[float] = []  # Values given one by one, waiting to join level 0.
        self._low, self._high = np.inf, -np.inf

    @property
    def count(self) -> int:
        """How many values have been given."""
        return len(self._singles) + sum(len(v) << height for height, v in enumerate(self._levels))

    def update(self, values: Numbers) -> None:
        """Take in a number, or an array or iterable of them. If one is missing, none is."""
        if isinstance(values, float | int) and -1e308 < values < 1e308:
            self._singles.append(float(values))
            if len(self._singles) >= _SINGLES:
                vars(self).update(vars(self._settled()))
            return
        draft = self._settled()
        for batch in _batches(values):
            draft._take(batch)
        vars(self).update(vars(draft))

    def merge(self, other: "StreamingQuantiles") -> Self:
        """Take in all that `other` has seen, which is left as it is. Gives this sketch."""
        if not isinstance(other, StreamingQuantiles):
            raise TypeError(f"other must be a StreamingQuantiles, got {describe(other)}")
        draft, other = self._settled(), other._settled()
        pairs = itertools.zip_longest(draft._levels, other._levels, fillvalue=np.empty(0))
        draft._levels = _compacted([np.concatenate(pair) for pair in pairs])
        draft._low, draft._high = min(draft._low, other._low), max(draft._high, other._high)
        vars(self).update(vars(draft))
        return self

    @overload
    def quantile(self, q: Number) -> float: ...
    @overload
    def quantile(self, q: Iterable[object]) -> Floats: ...
    def quantile(self, q: Numbers) -> Reals:
        """The smallest value with a share `q` or more of all the values at or below it.

        `q` is a number or an array. 0 and 1 give the exact minimum and maximum.
        """
        shares = real_array("q", q)
        refuse_unless(~((shares < 0) | (shares > 1)), "q must be a probability from 0 to 1", shares)
        if not self.count:
            raise ValueError("quantile needs at least one value; call update first")
        sketch = self._settled()
        values = np.concatenate(sketch._levels)
        weights = np.repeat(2.0 ** np.arange(len(sketch._levels)), list(map(len, sketch._levels)))
        order = np.argsort(values)
        ranks = np.cumsum(weights[order]) / self.count
        found = values[order[np.minimum(np.searchsorted(ranks, shares), len(order) - 1)]]
        cases = [shares == 0, shares == 1, np.isnan(shares)]
        found = np.select(cases, [sketch._low, sketch._high, np.nan], found)
        return found if found.ndim else float(found)

    def __copy__(self) -> Self:
        twin = object.__new__(type(self))
        vars(twin).update(vars(self), _singles=self._singles[:])
        return twin

    def __repr__(self) -> str:
        return f"<StreamingQuantiles of {self.count:,} values>"

    def _settled(self) -> Self:
        """A copy with no values waiting. Work is done on one, so that a failure loses nothing."""
        twin = self.__copy__()
        twin._singles = []
        twin._take(np.array(self._singles, np.float64))
        return twin

    def _take(self, batch: Floats) -> None:
        if not batch.size:
            return
        self._low, self._high = batch.min(initial=self._low), batch.max(initial=self._high)
        self._levels = _compacted([np.concatenate([self._levels[0], batch]), *self._levels[1:]])


def _batches(values: object) -> Iterator[Floats]:
    if isinstance(values, Iterator | range):
        remaining = iter(values)
        while batch := list(itertools.islice(remaining, _BATCH)):
            yield number_column("values", batch, flatten=True)
        return
    flat = number_column("values", values, flatten=True)
    for start in range(0, flat.size, _BATCH):
        yield flat[start : start + _BATCH]


def _compacted(levels: list[Floats]) -> list[Floats]:
    """Halve the lowest full level until the sketch fits its budget."""
    while sum(map(len, levels)) > _BUDGET:
        height = next(
            height
            for height, level in enumerate(levels)
            if len(level) >= _LEAST_CAPACITY + _TOP_CAPACITY * _SHRINK ** (len(levels) - 1 - height)
        )
        if height == len(levels) - 1:
            levels.append(np.empty(0))
        ordered = np.sort(levels[height])
        odd = len(ordered) % 2
        # Errors cancel if a coin picks the half. A checksum is one that needs no source.
        coin = zlib.crc32(ordered[:: len(ordered) // 16].tobytes(), sum(map(len, levels))) & 1
        levels[height] = ordered[:odd].copy()
        levels[height + 1] = np.concatenate([levels[height + 1], ordered[odd + coin :: 2]])
    return levels
