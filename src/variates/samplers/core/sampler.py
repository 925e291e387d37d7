"""What every sampler offers: `sample`, `stream` and `trace`."""

import functools
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator
from typing import Any, Generic, Never, Self, SupportsIndex, TypeAlias, overload

import attrs
import numpy as np
from typing_extensions import TypeVar

from variates.basics.array_types import Array, DType, Floats, Ints, Shape
from variates.basics.cached import cached
from variates.inputs.habits import explains_keywords, unknown_keyword
from variates.inputs.numbers import whole_number
from variates.inputs.sizes import Size, allocate, require_memory, shape_of
from variates.samplers.core.stream import LONG_BLOCK, SHARED_BLOCK, Stream
from variates.samplers.core.threads import fill_in_threads
from variates.sources.core.source import UniformSource
from variates.sources.default import fresh_default, this_thread
from variates.sources.generators.philox import Philox
from variates.sources.generators.xoshiro import Xoshiro
from variates.sources.replay import Replay
from variates.sources.resolve import SourceLike, as_source

Variate: TypeAlias = Any  # An int, a float or a label, as the sampler's `_dtype` has it.
Draw: TypeAlias = Callable[[UniformSource], Variate]

# One variate, and an array of them.
Value = TypeVar("Value", covariant=True, default=Variate)
Values = TypeVar("Values", covariant=True, default=Variate)

# Uniforms are made this many at a time: enough to hide Python's cost, few enough to stay in cache.
BLOCK = 2**15
# The quickest loops go further before they return to Python. Their values do not depend on it.
LONG_RUN = 2 * BLOCK


@attrs.frozen(eq=False)
class Trace(Generic[Values]):
    """Variates, with what each one cost.

    Attributes:
        values: The variates that `sample` gives from the same source.
        uniforms: How many uniforms each variate used.
        attempts: How many candidates each variate took: 1 unless the method rejects some.
    """

    values: Values
    uniforms: Ints
    attempts: Ints


@attrs.frozen
class Envelope:
    """The curve that a rejection sampler throws its points under."""

    bound: float
    height: Callable[[Array], Floats]  # The bound times the proposal's density or mass.
    propose: Callable[[UniformSource, int], Array]


class Sampler(ABC, Generic[Value, Values]):
    """One algorithm, set up for one distribution. Get it from `Distribution.sampler`.

    A sampler holds no random state, so threads may share it.

    Attributes:
        method: The algorithm's name, which shows what `"auto"` chose.
        error: For `interpolation`, the largest $|F(x) - U|$ measured at set-up. Otherwise None.

    Examples:
        >>> sampler = vt.Binomial(5, 0.3).sampler()
        >>> sampler.method
        'inversion'
        >>> sampler.sample(2, source=vt.Replay([0.287, 0.9]))
        array([1, 3])
    """

    method: str = "custom"
    error: float | None = None

    _dtype: DType = np.float64
    _width: int | None = None  # Uniforms a variate, if that is fixed.
    _batch: Shape = ()  # The shape of the parameters.
    _block = BLOCK  # Variates that are quick enough to make between two checks for Ctrl-C.
    _envelope: Envelope | None = None
    _in_order = True  # Whether each variate takes its uniforms before the next one does.
    _recipe: "Callable[[], Sampler] | None" = None
    _quick_draw: Draw | None = None  # A quicker `_draw`, which may be set up once it will repay.

    @overload
    def sample(
        self, size: None = None, *, source: SourceLike = None, workers: int = 1
    ) -> Value: ...
    @overload
    def sample(self, size: Size, *, source: SourceLike = None, workers: int = 1) -> Values: ...
    def sample(
        self,
        size: Size | None = None,
        *,
        source: SourceLike = None,
        workers: int = 1,
        **unknown: Never,  # Taken only to be explained: a wrapper would slow every call.
    ) -> object:
        """Draw variates. The arguments are those of `Distribution.sample`."""
        if unknown:
            raise unknown_keyword("sample", min(unknown), ("size", "source", "workers"))
        return self._sample(size, source, workers)

    @explains_keywords
    def stream(self, *, source: SourceLike = None) -> Iterator[Value]:
        """An endless iterator of what `sample()` gives. See `Distribution.stream`."""
        # One of its own, or a copy of the stream would repeat what other calls go on to draw.
        uniforms = fresh_default() if source is None else self._admit(source)
        free = type(uniforms) is Xoshiro or (isinstance(source, int) and self._in_order)
        return Stream(self, uniforms, LONG_BLOCK if free else SHARED_BLOCK)

    @explains_keywords
    def trace(self, size: Size | None, *, source: SourceLike = None) -> Trace[Values]:
        """Draw variates, and count the uniforms and attempts that each one takes."""
        uniforms = self._admit(source)
        shape = self._output_shape(size)
        out: Variate = allocate(shape, self._dtype)
        require_memory(3 * out.nbytes, f"a trace of size {size}")
        tally = np.ones((out.size, 2), np.int64)
        self._fill_span(out.reshape(-1), shape, uniforms, 0, out.size, tally)
        return Trace(out, tally[:, 0].reshape(shape), tally[:, 1].reshape(shape))

    @cached
    def bound(self) -> float | None:
        """For rejection under a fixed envelope, the most that target/proposal can be."""
        return None if self._envelope is None else self._envelope.bound

    def __repr__(self) -> str:
        return f"<Sampler {self.method!r}>"

    def __reduce_ex__(self, protocol: SupportsIndex) -> str | tuple[object, ...]:
        # Tables and compiled code are not stored, but set up again from the distribution.
        return (self._recipe, ()) if self._recipe else super().__reduce_ex__(protocol)

    def __copy__(self) -> Self:
        twin = object.__new__(type(self))
        vars(twin).update(vars(self), _recipe=None, _quick_draw=None)  # It is made to be changed.
        return twin

    @abstractmethod
    def _fill(self, source: UniformSource, out: Array, tally: Ints | None = None) -> None:
        """Fill a contiguous 1-d array of any length, 0 included, in bounded extra memory.

        A tally has a row for each variate, and starts as ones: its uniforms, then its attempts.
        """

    def _made_by(self, call: "Callable[..., Sampler]", *args: object, **kwargs: object) -> Self:
        """Note the public call that gives this sampler, which is all that its pickle holds."""
        self._recipe = self._recipe or functools.partial(call, *args, **kwargs)
        return self

    def _sample(self, size: Size | None, source: SourceLike, workers: int) -> Variate:
        uniforms: UniformSource
        if type(source) is Philox or type(source) is Xoshiro:
            uniforms = source
        else:
            uniforms = this_thread.source if source is None else self._admit(source)
        if type(workers) is not int or workers < 1:
            workers = whole_number("workers", workers, 1)
        if not self._batch:  # Small calls cannot afford the general case.
            if size is None:
                return (self._quick_draw or self._draw)(uniforms)
            if type(size) is int and 0 <= size <= self._block:
                return self._take(uniforms, size)
        out = allocate(self._output_shape(size), self._dtype)
        fill = functools.partial(self._fill_span, out.reshape(-1), out.shape)
        if workers > 1 and self._width and uniforms._can_skip and out.size > self._block:
            fill_in_threads(fill, uniforms, out.size, self._width, self._block, workers)
        else:
            fill(uniforms, 0, out.size)
        return out

    def _draw(self, source: UniformSource) -> Variate:
        """One variate, as a Python scalar."""
        return self._take(source, 1).item()

    def _take(self, source: UniformSource, count: int) -> Array:
        out = np.empty(count, self._dtype)
        self._fill(source, out)
        return out

    def _transform(self, uniforms: Floats, out: Array) -> None:
        """Fill `out` from exactly `_width` given uniforms a variate."""
        self._fill(Replay(uniforms), out)

    def _prepare(self) -> None:
        """Build now whatever tables would be built on first use."""

    def _section(self, shape: Shape, start: int, stop: int) -> Self:
        """The sampler for a stretch of the flattened output, when the parameters are arrays."""
        raise NotImplementedError

    def _fill_span(
        self,
        flat: Array,
        shape: Shape,
        source: UniformSource,
        start: int,
        stop: int,
        tally: Ints | None = None,
    ) -> None:
        if not self._batch:
            self._fill(source, flat[start:stop], tally)
            return
        for first in range(start, stop, 2 * BLOCK):
            span = slice(first, min(first + 2 * BLOCK, stop))
            section = self._section(shape, span.start, span.stop)
            section._fill(source, flat[span], None if tally is None else tally[span])

    def _admit(self, source: SourceLike) -> UniformSource:
        uniforms = as_source(source)
        dimension = uniforms._dimension
        if dimension is not None and dimension != self._width:
            uses = "a varying number of" if self._width is None else self._width
            raise ValueError(
                f"source {uniforms!r} is quasi-random and needs a method that uses exactly "
                f"dim={dimension} uniforms a variate, but {self.method!r} uses {uses} uniforms, "
                "which would mix up its coordinates; 'inversion' uses 1"
            )
        return uniforms

    def _output_shape(self, size: Size | None) -> Shape:
        if size is None:
            return self._batch
        shape = shape_of(size)
        if self._batch:
            pairs = zip(reversed(self._batch), reversed(shape), strict=False)
            if len(shape) < len(self._batch) or any(own not in (1, n) for own, n in pairs):
                raise ValueError(
                    f"size must be a shape that the parameters' shape {self._batch} "
                    f"broadcasts to, got {shape}"
                )
        return shape
