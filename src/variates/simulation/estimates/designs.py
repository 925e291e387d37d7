"""The Monte Carlo methods: where the points go, and how the error is found."""

import math
from abc import abstractmethod
from collections.abc import Sequence
from typing import ClassVar, Literal, TypeAlias

import numpy as np

from variates.basics.array_types import Array, Floats, Ints
from variates.basics.cached import cached, uncached_state
from variates.distributions.core.distribution import Distribution
from variates.numerics.compiled.decorators import kernel
from variates.samplers.vectors.sampler import OneVariable, VectorSampler, rows_a_block
from variates.simulation.estimates.arguments import Input
from variates.simulation.estimates.scrambling import scrambled_points, scrambling_keys
from variates.simulation.estimates.summary import Summary, summarise
from variates.sources.core.source import BELOW_ONE, UniformSource
from variates.sources.quasi.quasi_random import MOST_DIMENSIONS

DesignName: TypeAlias = Literal["plain", "antithetic", "stratified", "sobol"]

FEWEST_COPIES = 16

_BLOCK_POINTS, _BLOCK_COORDINATES = 2**15, 2**18
_LARGEST_NET = 2**48


class Design:
    """Independent points. A design lays out one round of at most `size` points.

    One that is `replicated` has at least `copies` independent copies of a pattern, one in each
    lane. A later round replaces it, where it would add to any other.
    """

    fewest: ClassVar[int] = 2
    replicated: ClassVar[bool] = False
    together: ClassVar[int] = 1  # Neighbouring points whose mean is one observation.
    clustering: ClassVar[int] = 1  # Points that are taken to hit a rare event together, at worst.
    lanes = 256

    def __init__(
        self, inputs: Sequence[Input], size: int, source: UniformSource, copies: int = FEWEST_COPIES
    ) -> None:
        self.inputs, self.size = inputs, size
        # The samplers are set up here, so that a refusal comes before any uniform is taken.
        widths = [sampler.width for sampler in self._samplers]
        self.dimension = max(sum(filter(None, widths)), 1)
        self._fixed = None not in widths
        self._lay_out(source, copies)
        variables = sum(sampler.variables for sampler in self._samplers)
        points = min(_BLOCK_POINTS, rows_a_block(variables, _BLOCK_COORDINATES))
        self.block = max(points // self.lanes, 1) * self.lanes

    def __getstate__(self) -> dict[str, object]:
        return uncached_state(self)

    def uniforms(self, count: int) -> int | None:
        """The uniforms that `count` points take from the source, if that is fixed."""
        return count // self.together * self.dimension if self._fixed else None

    def points(self, source: UniformSource, first: int, count: int) -> list[Array]:
        """The points from number `first` on, as one array for each variable."""
        if not self._fixed:
            return [column for sampler in self._samplers for column in sampler.draw(source, count)]
        cube, columns, at = self._cube(source, first, count), list[Array](), 0
        for sampler in self._samplers:
            stop = at + (sampler.width or 0)
            columns.extend(sampler.transform(np.ascontiguousarray(cube[:, at:stop])))
            at = stop
        return columns

    @classmethod
    def observations(cls, values: Floats) -> Floats:
        """The values to summarise, from the function's at one block of points."""
        return values

    @classmethod
    def summary(cls, values: Floats, lanes: int, boolean: bool) -> Summary:
        """The summary of the function's values at one block of points."""
        summary = summarise(cls.observations(values), lanes)
        constant = summary.deviation == 0 and bool(values.min() == values.max())
        return summary._replace(constant=constant, boolean=boolean)

    @classmethod
    def error(cls, summary: Summary) -> tuple[float, int]:
        """The standard error of the mean, and its degrees of freedom."""
        return summary.deviation / math.sqrt(summary.size - 1), summary.size - 1

    @classmethod
    def groups(cls, places: Ints, lanes: int) -> Ints:
        """A number for each of these points. Those with different numbers are independent."""
        return places % lanes if cls.replicated else places // cls.together

    @cached
    def _samplers(self) -> list[VectorSampler]:
        return list(map(self._sampler, self.inputs))

    def _sampler(self, each: Input) -> VectorSampler:
        if isinstance(each, Distribution):
            return OneVariable(each.sampler())
        return each._sampler("auto")

    def _lay_out(self, source: UniformSource, copies: int) -> None:
        """Settle `size` and `lanes`."""

    def _cube(self, source: UniformSource, first: int, count: int) -> Floats:
        """A row of uniforms for each point."""
        return source.random((count, self.dimension))


class _ByInversion(Design):
    """A pattern in the unit cube, which only a monotone map keeps."""

    def _sampler(self, each: Input) -> VectorSampler:
        if not isinstance(each, Distribution):
            return each._preferred(fixed=True)
        usual = each.sampler()
        return OneVariable(usual if usual.method == "interpolation" else each.sampler("inversion"))


class _Antithetic(_ByInversion):
    fewest, together, clustering = 4, 2, 2

    @classmethod
    def observations(cls, values: Floats) -> Floats:
        return 0.5 * values[::2] + 0.5 * values[1::2]

    def _lay_out(self, source: UniformSource, copies: int) -> None:
        self.size -= self.size % 2

    def _cube(self, source: UniformSource, first: int, count: int) -> Floats:
        cube = np.empty((count, self.dimension))
        _mirror(source.random((count // 2, self.dimension)), cube)
        return cube


@kernel
def _mirror(drawn: Floats, cube: Floats) -> None:
    for i in range(len(drawn)):
        for axis in range(drawn.shape[1]):
            cube[2 * i, axis] = drawn[i, axis]
            cube[2 * i + 1, axis] = min(1.0 - drawn[i, axis], BELOW_ONE)


class _Replicated(_ByInversion):
    """Independent copies of one even pattern. Their spread gives the error."""

    replicated = True

    def __init__(
        self, inputs: Sequence[Input], size: int, source: UniformSource, copies: int = FEWEST_COPIES
    ) -> None:
        super().__init__(inputs, size, source, copies)
        self._turns = source.random(self.lanes) if self.dimension == 1 else None

    @classmethod
    def error(cls, summary: Summary) -> tuple[float, int]:
        lanes, spread = len(summary.shares), math.hypot(*(summary.shares - summary.shares.mean()))
        return spread * math.sqrt(lanes / (lanes - 1)), lanes - 1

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
    def _lay_out(self, source: UniformSource, copies: int) -> None:
        tried = range(copies, 2 * copies + 1, copies // FEWEST_COPIES)
        grids = (_grid(self.size // count, self.dimension) for count in tried)
        self._grid = min(grids, key=lambda grid: self.size % math.prod(grid))  # The least waste.
        self.lanes = self.size // math.prod(self._grid)
        self.size = self.lanes * math.prod(self._grid)

    def _pattern(self, source: UniformSource, first: int, count: int) -> Floats:
        cube = source.random((count, self.lanes, self.dimension))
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
    clustering = 2

    def uniforms(self, count: int) -> int:
        return 0

    def _lay_out(self, source: UniformSource, copies: int) -> None:
        if self.dimension > MOST_DIMENSIONS:
            raise ValueError(
                f"method 'sobol' takes at most {MOST_DIMENSIONS} dimensions, got {self.dimension}"
            )
        self._depth = max(min(self.size // copies, _LARGEST_NET).bit_length() - 1, 0)
        self.lanes = self.size >> self._depth
        self.size = self.lanes << self._depth
        self._keys = scrambling_keys(source, self.lanes, self.dimension)

    def _pattern(self, source: UniformSource, first: int, count: int) -> Floats:
        return scrambled_points(self._keys, first, count, self._depth)


DESIGNS: dict[str, type[Design]] = {
    "plain": Design,
    "antithetic": _Antithetic,
    "stratified": _Stratified,
    "sobol": _Sobol,
}
