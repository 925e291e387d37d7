"""Iterators over blocks of values, which Python and compiled code can read in turn."""

import itertools
import threading
from abc import ABC, abstractmethod
from array import array
from collections.abc import Iterator
from typing import Generic, NoReturn, Self, TypeVar

import numpy as np
from numba.extending import typeof_impl

from variates.basics.array_types import DType, Floats, Shape
from variates.basics.cached import cached
from variates.samplers.core.compiled_stream import StreamType, held

T = TypeVar("T")

_FIRST_LOAN, _LARGEST_LOAN = 16, 2**12


class Buffer(ABC):
    """A block of values, of which `values[at:stop]` are still to be read.

    Each side reads on its own, at full speed, and calls here only when it runs dry. Python is lent
    some values as a list's iterator, in `loan`. Compiled code is lent the rest as the two indices
    in `window`. Whoever calls first takes back what the other has left, so the order is kept.
    """

    held = held  # Compiled code reaches it through the buffer.

    def __init__(self, dtype: DType, longest: int, shape: Shape = ()) -> None:
        self.values, self.shape = np.empty((0, *shape), dtype), shape  # A value may be an array.
        self.longest, self.lock = longest, threading.RLock()
        self.at = self.stop = 0
        self.loan: list[Iterator[object]] = [iter(())]
        self.window = array("q", (0, 0))
        self._loan_size = _LARGEST_LOAN

    @cached
    def addresses(self) -> tuple[int, int, Shape]:
        """Where compiled code finds the window and the values, which then never move; a shape."""
        with self.lock:
            self.reserve(self.longest)
            return self.window.buffer_info()[0], self.values.ctypes.data, self.shape

    def reserve(self, length: int) -> None:
        """Make room for a block. A model may have very many streams, each of them short."""
        if length > len(self.values):
            longer = np.empty((length, *self.shape), self.values.dtype)
            longer[: len(self.values)] = self.values
            self.values = longer

    def lend_to_python(self) -> NoReturn:
        """Renew the loan, and stop, so that the stream's chain goes on to it."""
        with self.lock:
            self._restock()
            run = self.values[self.at : min(self.at + self._loan_size, self.stop)]
            lent = [row.copy() for row in run] if self.shape else run.tolist()
            self.loan[0], self.at = iter(lent), self.at + len(lent)
            self._loan_size = min(4 * self._loan_size, _LARGEST_LOAN)
        raise StopIteration

    def lend_to_compiled(self) -> object:
        """The next value, with the window opened on the rest, or None at the end."""
        with self.lock:
            self._restock()
            if not self.stop:
                return None
            value = self.values[self.at].copy() if self.shape else self.values.item(self.at)
            self._loan_size = _FIRST_LOAN
            self.window[0], self.window[1], self.at = self.at + 1, self.stop, self.stop
            return value

    def take_back(self) -> None:
        """End both loans."""
        window = self.window
        self.at -= len(list(self.loan[0])) + window[1] - window[0]
        window[1] = window[0] = 0

    def _restock(self) -> None:
        self.take_back()
        if self.at == self.stop:
            self.at, self.stop = 0, self._refill()

    @abstractmethod
    def _refill(self) -> int:
        """Put the next block at the start of `values`, and give its length: 0 at the end."""


class BufferedIterator(itertools.chain, Generic[T]):  # type: ignore[type-arg]
    """As a `chain`, it runs no Python code for most values."""

    _numba_type_: StreamType

    @classmethod
    def _reading(cls, buffer: Buffer, *, endless: bool = True) -> Self:
        # An error in the iterator of iterators would end a chain for good; one in `renew` does not.
        renew: Iterator[object] = map(Buffer.lend_to_python, itertools.repeat(buffer))
        turns: Iterator[list[Iterator[object]]] = itertools.cycle([[renew], buffer.loan])
        if not endless:
            turns = itertools.takewhile(lambda turn: turn is not buffer.loan or buffer.stop, turns)
        self: Self = cls.from_iterable(itertools.chain.from_iterable(turns))  # type: ignore[assignment]
        vars(self)["_buffer"] = buffer
        return self


class _BlockBuffer(Buffer):
    def __init__(self, blocks: Iterator[Floats]) -> None:
        super().__init__(np.float64, _LARGEST_LOAN)
        self._blocks, self._left = blocks, np.empty(0)

    def _refill(self) -> int:
        if not len(self._left):
            self._left = next(filter(len, self._blocks), self._left)
        block, self._left = self._left[: self.longest], self._left[self.longest :]
        self.reserve(len(block))
        self.values[: len(block)] = block
        return len(block)


class BlockStream(BufferedIterator[float]):
    """The floats in some arrays, one after another. Each array is asked for when it is needed."""

    def __new__(cls, blocks: Iterator[Floats]) -> Self:
        self = cls._reading(_BlockBuffer(blocks), endless=False)
        self._numba_type_ = StreamType.of(np.dtype(np.float64), 0)
        return self

    def __reduce__(self) -> NoReturn:
        raise TypeError("only the stream of a distribution can be copied or pickled")


def _numba_type(stream: BufferedIterator[object], _: object) -> StreamType:
    if not hasattr(stream, "_numba_type_"):
        raise TypeError(
            "compiled code can read only a stream of numbers, and this one gives labels; "
            "stream their indices instead, from Categorical(weights)"
        )
    return stream._numba_type_


typeof_impl.register(BufferedIterator, _numba_type)
