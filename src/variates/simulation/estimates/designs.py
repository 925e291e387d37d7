"""The methods of `integrate` and `expect`: where the points go, and how the error is found."""

import math
from abc import abstractmethod
from collections.abc import Sequence
from typing import ClassVar, Literal, TypeAlias

import numpy as np

from variates.basics.array_types import Array, Floats
from variates.distributions.core.distribution import Distribution
from variates.samplers.core.sampler import Sampler
from variates.simulation.estimates.scrambling import scrambled_points, scrambling_keys
from variates.simulation.estimates.summary import Summary
from variates.sources.core.source import BELOW_ONE, UniformSource
from variates.sources.quasi.quasi_random import MOST_DIMENSIONS

DesignName: TypeAlias = Literal["plain", "antithetic", "stratified", "sobol"]

_BLOCK_POINTS, _BLOCK_COORDINATES = 2**15, 2**18
_FEWEST_REPLICATES = 16
_LARGEST_NET = 2**48


class Design:
    """Independent points. A design lays out one round of at most `size` points."""

    fewest: ClassVar[int] = 2
    extends: ClassVar[bool] = True  # Whether a later round adds to this one, or replaces it.
    lanes = 256

    def __init__(self, inputs: Sequence[Distribution], size: int, source: UniformSource) -> None:
        self.inputs, self.size = inputs, size
        self._lay_out(source)
        points = min(_BLOCK_POINTS, _BLOCK_COORDINATES // len(inputs))
        self.block = max(points // self.lanes, 1) * self.lanes

    @classmethod
    def sampler(cls, distribution: Distribution) -> Sampler:
        """The sampler for one coordinate."""
        return distribution.sampler()

    def uniforms(self, count: int) -> int | None:
        """The uniforms that `count` points take from the source, if that is fixed."""
        widths = [self.sampler(distribution)._width or 0 for distribution in self.inputs]
        return count * sum(widths) if all(widths) else None

    def points(self, source: UniformSource, first: int, count: int) -> list[Array]:
        """The points from number `first` on, as one array for each coordinate."""
        samplers = [self.sampler(distribution) for distribution in self.inputs]
        if self.uniforms(count) is None:
            return [sampler._take(source, count) for sampler in samplers]
        cube, columns, at = self._cube(source, first, count), [], 0
        for sampler in samplers:
            width = sampler._width or 1
            columns.append(np.empty(count, sampler._dtype))
            sampler._transform(cube[:, at : at + width].ravel(), columns[-1])
            at += width
        return columns

    def observations(self, values: Floats) -> Floats:
        """The values to summarise, from the integrand's at one block of points."""
        return values

    def error(self, summary: Summary) -> tuple[float, int]:
        """The standard error of the mean, and its degrees of freedom."""
        return summary.deviation / math.sqrt(summary.size - 1), summary.size - 1

    def _lay_out(self, source: UniformSource) -> None:
        """Settle `size` and `lanes`."""

    def _cube(self, source: UniformSource, first: int, count: int) -> Floats:
        """A row of uniforms for each point."""
        return source.random(self.uniforms(count) or 0).reshape(count, -1)


class _ByInversion(Design):
    """A pattern in the unit cube, which only a monotone map keeps."""

    @classmethod
    def sampler(cls, distribution: Distribution) -> Sampler:
        usual = distribution.sampler()
        return usual if usual.method == "interpolation" else distribution.sampler("inversion")


class _Antithetic(_ByInversion):
    fewest = 4

    def uniforms(self, count: int) -> int:
        return count // 2 * len(self.inputs)

    def observations(self, values: Floats) -> Floats:
        return 0.5 * values[: len(values) // 2] + 0.5 * values[len(values) // 2 :]

    def _lay_out(self, source: UniformSource) -> None:
        self.size -= self.size % 2

    def _cube(self, source: UniformSource, first: int, count: int) -> Floats:
        drawn = source.random((count // 2, len(self.inputs)))
        return np.concatenate([drawn, np.minimum(1 - drawn, BELOW_ONE)])


class _Replicated(_ByInversion):
    """Independent copies of one even pattern, one in each lane. Their spread gives the error."""

    extends = False

    def __init__(self, inputs: Sequence[Distribution], size: int, source: UniformSource) -> None:
        super().__init__(inputs, size, source)
        self._turns = source.random(self.lanes) if len(inputs) == 1 else None

    def error(self, summary: Summary) -> tuple[float, int]:
        spread = math.hypot(*(summary.shares - summary.shares.mean()))
        return spread * math.sqrt(self.lanes / (self.lanes - 1)), self.lanes - 1

    def _cube(self, source: UniformSource, first: int, count: int) -> Floats:
        cube = self._pattern(source, first // self.lanes, count // self.lanes)
        if self._turns is not None:
            # On a line, a jump in f lies in one cell, and all the copies may agree about it and
            # be wrong. So each copy is turned on a circle, which is then folded flat: that moves
            # the cells, and keeps a smooth f smooth.
            cube = np.abs(2 * np.abs(cube - self._turns[:, None]) - 1)
        return np.minimum(cube, BELOW_ONE, out=cube).reshape(count, -1)

    @abstractmethod
    def _pattern(self, source: UniformSource, first: int, count: int) -> Floats:
        """`count` points of each copy, as an array by point, copy and coordinate."""


class _Stratified(_Replicated):
    def _lay_out(self, source: UniformSource) -> None:
        tried = range(_FEWEST_REPLICATES, 2 * _FEWEST_REPLICATES + 1)
        grids = (_grid(self.size // copies, len(self.inputs)) for copies in tried)
        self._grid = min(grids, key=lambda grid: self.size % math.prod(grid))  # The least waste.
        self.lanes = self.size // math.prod(self._grid)
        self.size = self.lanes * math.prod(self._grid)

    def _pattern(self, source: UniformSource, first: int, count: int) -> Floats:
        cube = source.random((count, self.lanes, len(self.inputs)))
        cells = np.arange(first, first + count)
        for axis, slices in enumerate(self._grid):
            cells, place = np.divmod(cells, slices)
            cube[:, :, axis] += place.astype(np.float64)[:, None]
            cube[:, :, axis] /= slices
        return cube


def _grid(cells: int, dimension: int) -> list[int]:
    """Slices along the leading axes, as even as can be, that make at most this many cells."""
    grid = []
    for axes in range(min(dimension, cells.bit_length() - 1), 0, -1):
        grid.append(max(2, min(cells, int(cells ** (1 / axes) * (1 + 1e-15)))))
        cells //= grid[-1]
    return grid


class _Sobol(_Replicated):
    def uniforms(self, count: int) -> int:
        return 0

    def _lay_out(self, source: UniformSource) -> None:
        if (got := len(self.inputs)) > MOST_DIMENSIONS:
            raise ValueError(f"method 'sobol' takes at most {MOST_DIMENSIONS} inputs, got {got}")
        self._depth = max(min(self.size // _FEWEST_REPLICATES, _LARGEST_NET).bit_length() - 1, 0)
        self.lanes = self.size >> self._depth
        self.size = self.lanes << self._depth
        self._keys = scrambling_keys(source, self.lanes, len(self.inputs))

    def _pattern(self, source: UniformSource, first: int, count: int) -> Floats:
        return scrambled_points(self._keys, first, count, self._depth)


DESIGNS: dict[str, type[Design]] = {
    "plain": Design,
    "antithetic": _Antithetic,
    "stratified": _Stratified,
    "sobol": _Sobol,
}
