"""Endless iterators of a sampler's variates, which can be copied and pickled."""

import copy
import functools
import math
import operator
from collections.abc import Iterator
from typing import Protocol, Self, TypeVar

import numpy as np

from variates.basics.array_types import Array, DType, Shape
from variates.samplers.core.buffer import Buffer, BufferedIterator
from variates.samplers.core.compiled_stream import StreamType
from variates.sources.core.source import UniformSource

T = TypeVar("T")

# Where a source is shared, a block's length decides who gets which uniforms, so neither may change.
# The long one hides more of Python's cost. It is for `Xoshiro`, and for a seed's own source.
SHARED_BLOCK, LONG_BLOCK = 2**12, 2**14


class Streamable(Protocol):
    """What a stream asks of a sampler."""

    _batch: Shape
    _block: int
    _dtype: DType

    def stream(self, *, source: UniformSource) -> Iterator[object]: ...
    def _fill(self, source: UniformSource, out: Array) -> None: ...
    def _draw(self, source: UniformSource) -> object: ...
    def _fill_span(
        self, flat: Array, shape: Shape, source: UniformSource, start: int, stop: int
    ) -> None: ...


class _SamplerBuffer(Buffer):
    def __init__(self, sampler: Streamable, source: UniformSource, block: int) -> None:
        self.sampler, self.source = sampler, source
        # Given uniforms are read exactly, so that a calculation done by hand can be followed.
        given = source._remaining is not None and source._dimension is None
        # So is a shared source by a stream of arrays, as in earlier releases.
        exact = given or (sampler._batch and block == SHARED_BLOCK)
        longest = 1 if exact else min(block, sampler._block) // (math.prod(sampler._batch) or 1)
        super().__init__(sampler._dtype, longest or 1, sampler._batch)

    def _refill(self) -> int:
        sampler, source = self.sampler, self.source
        count = min(4 * self.stop or 1, self.longest)  # A short run draws little.
        if source._dimension:
            count = max(1, min(count, (source._remaining or 0) // source._dimension))
        self.reserve(count)
        try:
            if sampler._batch:
                out = self.values[:count]
                sampler._fill_span(out.reshape(-1), out.shape, source, 0, out.size)
            elif self.longest == 1:
                self.values[0] = sampler._draw(source)
            else:
                sampler._fill(source, self.values[:count])
        except StopIteration as error:  # From a user's code. It would read as the stream's end.
            raise RuntimeError(f"drawing from {source!r} raised StopIteration") from error
        return count


class Stream(BufferedIterator[T]):
    """What `stream()` gives."""

    _buffer: _SamplerBuffer

    def __new__(cls, sampler: Streamable, source: UniformSource, block: int) -> Self:
        self = cls._reading(_SamplerBuffer(sampler, source, block))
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
