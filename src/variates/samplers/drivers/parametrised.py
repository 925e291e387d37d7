"""What the samplers that run a compiled algorithm share: its parameters, as numbers or arrays."""

import copy
import functools
import math
from typing import Self

import numpy as np

from variates.basics.array_types import DType, Ints, Shape
from variates.numerics.compiled.decorators import Arguments, Compiled, inline, kernel_for
from variates.numerics.compiled.elementwise import flat_slice
from variates.numerics.compiled.intrinsics import select
from variates.numerics.special.normal_quantile import SMALLEST_UNIFORM
from variates.samplers.core.sampler import Sampler, Variate


class ParametrisedSampler(Sampler):
    """An array among the parameters holds one value for each variate. Tables go in a tuple."""

    def __init__(self, parameters: Arguments, dtype: DType) -> None:
        self._parameters = parameters
        self._dtype = dtype
        for parameter in parameters:
            if type(parameter) is np.ndarray:
                self._batch = np.broadcast_shapes(self._batch, parameter.shape)

    def _section(self, shape: Shape, start: int, stop: int) -> Self:
        section = copy.copy(self)
        section._parameters = tuple(
            flat_slice(p, shape, start, stop) if type(p) is np.ndarray else p
            for p in self._parameters
        )
        return section

    def _parameters_at(self, which: Ints) -> Arguments:
        return tuple(p[which] if type(p) is np.ndarray else p for p in self._parameters)


@functools.cache
def pair_kernel(algorithm: Compiled, retry: Compiled | None = None) -> Compiled:
    """A kernel of two uniforms and a tuple of parameters. It is too brief to free the GIL."""

    @kernel_for(algorithm, nogil=False)
    def from_pair(u: float, v: float, parameters: Arguments) -> Variate:
        value = algorithm(u, v, *parameters)
        if retry is not None and math.isnan(value):
            value = retry(u, v, *parameters)
        return value

    return from_pair


@inline
def nonzero(u: float) -> float:
    """U, with 0 read as half the smallest step, for a formula that has no finite value at 0."""
    return select(u == 0.0, SMALLEST_UNIFORM, u)
