"""Endless iterators of variates, which Python and compiled code can read in turn."""

import copy
import functools
import itertools
import operator
import threading
from array import array
from collections.abc import Iterator
from typing import Generic, NoReturn, Protocol, Self, TypeVar

import numpy as np
from numba.extending import typeof_impl

from variates.basics.array_types import Array, DType, Shape
from variates.basics.cached import cached
from variates.samplers.core.compiled_stream import StreamType, held
from variates.sources.core.source import UniformSource

T = TypeVar("T")

# Where a source is shared, a block's length decides who gets which uniforms, so neither may change.
# The long one hides more of Python's cost. It is for `Xoshiro`, and for a seed's own source.
SHARED_BLOCK, LONG_BLOCK = 2**12, 2**14
_FIRST_LOAN, _LARGEST_LOAN = 16, 2**12


class Streamable(Protocol):
    """What a stream asks of a sampler."""

    _batch: Shape
    _block: int
    _dtype: DType

    def stream(self, *, source: UniformSource) -> Iterator[object]: ...
    def _fill(self, source: UniformSource, out: Array) -> None: ...
    def _sample(self, size: None, source: UniformSource, workers: int) -> object: ...


class Buffer:
    """A block of variates, of which `values[at:stop]` are still to be read.

    Each side reads on its own, at full speed, and calls here only when it runs dry. Python is lent
    some values as a list's iterator, in `loan`. Compiled code is lent the rest as the two indices
    in `window`. Whoever calls first takes back what the other has left, so the order is kept.
    """

    held = held  # Compiled code reaches it through the buffer.

    def __init__(self, sampler: Streamable, source: UniformSource, block: int) -> None:
        self.sampler, self.source, self.lock = sampler, source, threading.RLock()
        # Given uniforms are read exactly, so that a calculation done by hand can be followed.
        given = source._remaining is not None and source._dimension is None
        self.longest = 1 if given or sampler._batch else min(block, sampler._block)
        self.values = np.empty(0, object if sampler._batch else sampler._dtype)
        self.at = self.stop = 0
        self.loan: list[Iterator[object]] = [iter(())]
        self.window = array("q", (0, 0))
        self._loan_size = _LARGEST_LOAN

    @cached
    def addresses(self) -> tuple[int, int]:
        """Where compiled code finds the window and the values, which then never move."""
        with self.lock:
            self.reserve(self.longest)
            return self.window.buffer_info()[0], self.values.ctypes.data

    def reserve(self, length: int) -> None:
        """Make room for a block. A model may have very many streams, each of them short."""
        if length > len(self.values):
            longer = np.empty(length, self.values.dtype)
            longer[: len(self.values)] = self.values
            self.values = longer

    def lend_to_python(self) -> NoReturn:
        """Renew the loan, and stop, so that the stream's chain goes on to it."""
        with self.lock:
            self._restock()
            lent = self.values[self.at : min(self.at + self._loan_size, self.stop)].tolist()
            self.loan[0], self.at = iter(lent), self.at + len(lent)
            self._loan_size = min(4 * self._loan_size, _LARGEST_LOAN)
        raise StopIteration

    def lend_to_compiled(self) -> object:
        """The next variate, with the window opened on the rest."""
        with self.lock:
            self._restock()
            value, self._loan_size = self.values.item(self.at), _FIRST_LOAN
            self.window[0], self.window[1], self.at = self.at + 1, self.stop, self.stop
            return value

    def take_back(self) -> None:
        """End both loans."""
        window = self.window
        self.at -= len(list(self.loan[0])) + window[1] - window[0]
        window[1] = window[0] = 0

    def _restock(self) -> None:
        self.take_back()
        if self.at < self.stop:
            return
        sampler, source = self.sampler, self.source
        count = min(4 * self.stop or 1, self.longest)  # A short run draws little.
        if source._dimension:
            count = max(1, min(count, (source._remaining or 0) // source._dimension))
        self.reserve(count)
        try:
            if sampler._batch:
                self.values[0] = sampler._sample(None, source, 1)
            else:
                sampler._fill(source, self.values[:count])
        except StopIteration as error:  # From a user's code. It would read as the stream's end.
            raise RuntimeError(f"drawing from {source!r} raised StopIteration") from error
        self.at, self.stop = 0, count


class Stream(itertools.chain, Generic[T]):  # type: ignore[type-arg]
    """What `stream()` gives. As a `chain`, it runs no Python code for most values."""

    _buffer: Buffer
    _numba_type_: StreamType

    def __new__(cls, sampler: Streamable, source: UniformSource, block: int) -> Self:
        buffer = Buffer(sampler, source, block)
        # An error in the iterator of iterators would end a chain for good; one in `renew` does not.
        renew: Iterator[object] = map(Buffer.lend_to_python, itertools.repeat(buffer))
        turns = itertools.chain.from_iterable(itertools.cycle([[renew], buffer.loan]))
        self: Self = cls.from_iterable(turns)  # type: ignore[assignment]
        self._buffer = buffer
        if np.dtype(sampler._dtype) in (np.float64, np.int64):
            self._numba_type_ = StreamType.of(np.dtype(sampler._dtype), len(sampler._batch))
        return self

    def __repr__(self) -> str:
        return f"<stream of {self._buffer.sampler!r} from {self._buffer.source!r}>"

    def __copy__(self) -> Self:
        with self._buffer.lock:
            twin = type(self)(self._buffer.sampler, copy.copy(self._buffer.source), 1)
            twin.__setstate__(self.__getstate__())
        return twin

    def __reduce__(self) -> tuple[object, ...]:
        reopen = functools.partial(self._buffer.sampler.stream, source=self._buffer.source)
        return operator.call, (reopen,), self.__getstate__()

    def __getstate__(self) -> tuple[int, int, Array]:
        """The longest block; the present one, which sets the next; and its unread values."""
        buffer = self._buffer
        with buffer.lock:
            buffer.take_back()
            return buffer.longest, buffer.stop, buffer.values[buffer.at : buffer.stop].copy()

    def __setstate__(self, state: tuple[int, int, Array]) -> None:
        (longest, stop, unread), buffer = state, self._buffer
        buffer.reserve(stop)
        buffer.values[stop - len(unread) : stop] = unread
        buffer.longest, buffer.at, buffer.stop = longest, stop - len(unread), stop


def _numba_type(stream: Stream[object], _: object) -> StreamType:
    if not hasattr(stream, "_numba_type_"):
        raise TypeError(
            "compiled code can read only a stream of numbers, and this one gives labels; "
            "stream their indices instead, from Categorical(weights)"
        )
    return stream._numba_type_


typeof_impl.register(Stream, _numba_type)
