"""A sampler whose variates are a function of another's."""

import copy
from collections.abc import Callable
from typing import Self

import numpy as np

from variates.basics.array_types import Array, DType, Floats, Ints, Shape
from variates.numerics.compiled.elementwise import flat_slice
from variates.samplers.core.sampler import BLOCK, Sampler
from variates.sources.core.source import UniformSource


class MappedVariates(Sampler):
    """Applies `function`, which works on arrays, to the variates of `inner`."""

    def __init__(self, inner: Sampler, function: Callable[[Array], Array], dtype: DType) -> None:
        self._inner, self._function, self._dtype = inner, function, dtype
        self._width, self._block, self._in_order = inner._width, inner._block, inner._in_order
        self.error = inner.error

    def _fill(self, source: UniformSource, out: Array, tally: Ints | None = None) -> None:
        drawn = np.empty(min(BLOCK, len(out)), self._inner._dtype)
        for start in range(0, len(out), BLOCK):
            span = slice(start, start + BLOCK)
            part = drawn[: len(out) - start]
            self._inner._fill(source, part, None if tally is None else tally[span])
            out[span] = self._function(part)

    def _draw(self, source: UniformSource) -> object:
        return self._function(np.array([self._inner._draw(source)], self._inner._dtype)).item()

    def _transform(self, uniforms: Floats, out: Array) -> None:
        drawn = np.empty(len(out), self._inner._dtype)
        self._inner._transform(uniforms, drawn)
        out[:] = self._function(drawn)

    def _prepare(self) -> None:
        self._inner._prepare()


class ClippedVariates(MappedVariates):
    """Moves the variates of `inner` into bounds, where they or its parameters are arrays."""

    def __init__(self, inner: Sampler, low: Array, high: Array, dtype: DType) -> None:
        super().__init__(inner, lambda x: x, dtype)
        self._low, self._high = low, high
        self._batch = np.broadcast_shapes(inner._batch, low.shape, high.shape)

    def _section(self, shape: Shape, start: int, stop: int) -> Self:
        section = copy.copy(self)
        if self._inner._batch:
            section._inner = self._inner._section(shape, start, stop)
        section._low, section._high = (
            flat_slice(bound, shape, start, stop) if bound.ndim else bound
            for bound in (self._low, self._high)
        )
        return section

    def _fill(self, source: UniformSource, out: Array, tally: Ints | None = None) -> None:
        drawn = out if out.dtype == self._inner._dtype else np.empty(len(out), self._inner._dtype)
        self._inner._fill(source, drawn, tally)
        np.clip(drawn, self._low, self._high, out=out)
