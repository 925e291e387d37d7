"""What every sampler of several variables offers."""

from collections.abc import Sequence
from typing import TypeAlias

import numpy as np

from variates.basics.array_types import Array, Floats
from variates.samplers.core.sampler import BLOCK, Sampler
from variates.sources.core.source import UniformSource

# One contiguous array for each variable. Work goes along these, so that it vectorises.
Columns: TypeAlias = Sequence[Array] | Array

_ENOUGH_ROWS, _MOST_ENTRIES = 2**10, 2**21


class VectorSampler:
    """One algorithm for rows of `variables` values. Each row takes its uniforms before the next.

    `width` is the uniforms that a row takes, and a subclass defines `transform`. If they vary, it
    is None and a subclass defines `draw`.
    """

    def __init__(self, variables: int, width: int | None) -> None:
        self.variables, self.width = variables, width
        self.block = rows_a_block(max(variables, width or 0), BLOCK)

    def transform(self, uniforms: Floats) -> Columns:
        """The values for an array that has `width` uniforms in each row."""
        raise NotImplementedError

    def draw(self, source: UniformSource, count: int) -> Columns:
        """The values of the next `count` rows."""
        uniforms = np.empty((count, self.width or 0))
        source._fill(uniforms.reshape(-1))
        return self.transform(uniforms)

    def fill(self, source: UniformSource, out: Array) -> None:
        """Fill the rows of a 2-d array, in bounded extra memory."""
        for start in range(0, len(out), self.block):
            rows = out[start : start + self.block]
            columns = self.draw(source, len(rows))
            if isinstance(columns, np.ndarray) and self.variables > 8:
                rows[:] = columns.T
            else:  # NumPy is slow along a short last axis.
                for place, column in enumerate(columns):
                    rows[:, place] = column


class OneVariable(VectorSampler):
    """A univariate sampler, as one of rows of one value."""

    def __init__(self, sampler: Sampler) -> None:
        super().__init__(1, sampler._width)
        self._sampler = sampler

    def transform(self, uniforms: Floats) -> Columns:
        return [transformed(self._sampler, uniforms.reshape(-1))]

    def draw(self, source: UniformSource, count: int) -> Columns:
        return [self._sampler._take(source, count)]


def transformed(sampler: Sampler, uniforms: Floats) -> Array:
    """What a sampler that takes a fixed number of uniforms makes of a flat array of them."""
    out = np.empty(len(uniforms) // (sampler._width or 1), sampler._dtype)
    sampler._transform(np.ascontiguousarray(uniforms), out)
    return out


def rows_a_block(length: int, entries: int) -> int:
    """Rows that hold about `entries` values; more if they are long, to hide each column's cost."""
    return max(entries // length, min(_ENOUGH_ROWS, _MOST_ENTRIES // length), 1)
