"""Samplers that turn a fixed number of uniforms into each variate."""

import functools
import math
from abc import abstractmethod
from collections.abc import Callable

import numpy as np

from variates.basics.array_types import Array, DType, Floats, Ints, Reals
from variates.numerics.compiled.decorators import Arguments, Compiled, kernel_for
from variates.samplers.core.sampler import BLOCK, LONG_RUN, Draw, Sampler, Variate
from variates.samplers.drivers.block_kernels import (
    UNDECIDED,
    block_kernel,
    is_undecided,
    retry_kernel,
)
from variates.samplers.drivers.parametrised import ParametrisedSampler, pair_kernel
from variates.samplers.drivers.single_draws import SingleDraws
from variates.sources.core.source import UniformSource

_STEPS_A_BLOCK = 2**23


class FixedSampler(Sampler):
    """A subclass sets `_width` and defines `_transform`, which is given one block at a time."""

    _width: int = 1

    @abstractmethod
    def _transform(self, uniforms: Floats, out: Array) -> None: ...

    def _from_uniform(self, u: float) -> Variate:
        out = np.empty(1, self._dtype)
        self._transform(np.array([u]), out)
        return out.item()

    def _fill(self, source: UniformSource, out: Array, tally: Ints | None = None) -> None:
        width, size = self._width, len(out)
        block = (LONG_RUN if self._block == BLOCK else self._block) // width or 1
        if size <= block and tally is None:
            uniforms = np.empty(width * size)
            source._fill(uniforms)
            self._transform(uniforms, out)
            return
        spare = np.empty(width * min(block, size))
        room = out.view(np.float64) if out.dtype in (np.float64, np.int64) else spare[:0]
        for start in range(0, size, block):
            stop = min(start + block, size)
            # Uniforms go in the next stretch of the output, which brings it into the cache while
            # the source is computing anyway. Otherwise a quick formula waits for memory.
            count = width * (stop - start)
            uniforms = room[stop : stop + count] if stop + count <= len(room) else spare[:count]
            source._fill(uniforms)
            sampler = self._section((size,), start, stop) if self._batch else self
            sampler._transform(uniforms, out[start:stop])
        if tally is not None:
            tally[:, 0] = width


class Unchanged(FixedSampler):
    """The uniforms themselves, which the source can write straight into the output."""

    def __init__(self) -> None:
        self._quick_draw = _next_uniform

    def _draw(self, source: UniformSource) -> float:
        return source._next()

    def _transform(self, uniforms: Floats, out: Array) -> None:
        out[:] = uniforms

    def _fill(self, source: UniformSource, out: Array, tally: Ints | None = None) -> None:
        source._fill(out)


def _next_uniform(source: UniformSource) -> float:
    for u in source._ahead:
        return u
    return source._next()


class QuantileInversion(ParametrisedSampler, FixedSampler):
    """Inversion by `invert(uniforms, *parameters)`, a function of arrays."""

    _block = 2**13  # Such functions are slow, and make temporaries.

    def __init__(
        self,
        invert: Callable[..., Reals],
        parameters: Arguments = (),
        dtype: DType = np.float64,
    ) -> None:
        super().__init__(parameters, dtype)
        self._invert = invert

    def _transform(self, uniforms: Floats, out: Array) -> None:
        out[:] = self._invert(uniforms, *self._parameters)


class Transform(SingleDraws, FixedSampler):
    """Runs a compiled `formula(u, *parameters)`, or `formula(u, v, *parameters)` of width 2.

    A quick formula may leave rare uniforms undecided. Those go to the compiled `retry`, if there is
    one, and what is still undecided to `settle(uniforms, *parameters)`, which is exact. `steps` is
    the formula's mean cost, if it loops.
    """

    def __init__(
        self,
        formula: Compiled,
        parameters: Arguments,
        *,
        dtype: DType = np.float64,
        width: int = 1,
        retry: Compiled | None = None,
        settle: Callable[..., Reals] | None = None,
        steps: float = 0,
    ) -> None:
        super().__init__(parameters, dtype)
        self._width = self._scalar_width = width
        self._retry, self._settle = retry, settle
        self._scalar = _single_kernel(formula, retry) if width == 1 else pair_kernel(formula)
        self._many = block_kernel(formula, width)
        if steps:
            self._block = min(BLOCK, math.ceil(_STEPS_A_BLOCK / steps))

    def _drawing_by(self, scalar: Compiled) -> Draw:
        parameters, undecided = self._parameters, self._from_uniform
        if self._width == 2:
            return lambda source: scalar(source._next(), source._next(), parameters)

        def draw(source: UniformSource) -> Variate:
            for u in source._ahead:  # noqa: B007
                break
            else:
                u = source._next()
            value = scalar(u, parameters)
            return undecided(u) if value is None else value

        return draw

    def _transform(self, uniforms: Floats, out: Array) -> None:
        if self._many(uniforms, out, self._parameters):
            self._decide(uniforms, out)

    def _decide(self, uniforms: Floats, out: Array) -> None:
        if self._retry and not retry_kernel(self._retry, 1)(uniforms, out, self._parameters):
            return
        if self._settle:
            which = np.flatnonzero(out == UNDECIDED if out.dtype.kind == "i" else ~np.isfinite(out))
            out[which] = self._settle(uniforms[which], *self._parameters_at(which))


@functools.cache
def _single_kernel(formula: Compiled, retry: Compiled | None) -> Compiled:
    @kernel_for(formula, nogil=False)
    def from_single(u: float, parameters: Arguments) -> float | None:
        value: float = formula(u, *parameters)
        if retry is not None and is_undecided(value):
            value = retry(u, *parameters)
        return None if is_undecided(value) else value

    return from_single
