"""Discrete inversion by table: Chen and Asau's guide table, or bisection for a few draws."""

import math
from collections.abc import Callable

import numpy as np
from llvmlite import ir
from numba.core import types

from variates.basics.array_types import Array, Floats
from variates.numerics.compiled.decorators import inline, kernel
from variates.numerics.compiled.intrinsics import primitive, trailing_zeros, unsigned
from variates.numerics.compiled.llvm_types import WORD, Builder, Register
from variates.numerics.compiled.vectors import load_vector, spread, store_vector
from variates.samplers.core.sampler import Draw, Variate
from variates.samplers.drivers.block_kernels import UNDECIDED
from variates.samplers.drivers.transform import FixedSampler, Transform
from variates.sources.core.source import UniformSource

_CELLS_A_VALUE = 48
_FEWEST_CELLS, _MOST_SPARE_CELLS = 2**12, 2**19
_GROUP = 16


class GuidedInversion(FixedSampler):
    """Inversion that builds its table only once it has drawn enough to repay it.

    `direct` gives the same values as the table, so the moment of the change never shows.
    """

    _dtype = np.int64

    def __init__(
        self, direct: FixedSampler, tabulate: Callable[[], FixedSampler], draws: float
    ) -> None:
        self._current, self._tabulate = direct, tabulate
        self._draws_until_table = draws

    def _draw(self, source: UniformSource) -> Variate:
        if quick := self._quick_draw:
            return quick(source)
        self._draws_until_table -= 1
        if self._draws_until_table <= 0:
            self._prepare()
        elif self._draws_until_table == np.inf:  # There is nothing more to count.
            self._quick_draw = self._current._quick_draw
        return self._current._draw(source)

    def _transform(self, uniforms: Floats, out: Array) -> None:
        self._draws_until_table -= len(out)
        if self._draws_until_table <= 0:
            self._prepare()
        self._current._transform(uniforms, out)

    def _prepare(self) -> None:
        if self._draws_until_table != np.inf:
            self._current, self._draws_until_table = self._tabulate(), np.inf


def table_inversion(cdf: Floats) -> GuidedInversion:
    """The first index at which `cdf`, which ends in 1, is above U."""
    direct = Transform(bisect, ((cdf,),), dtype=np.int64)
    return GuidedInversion(direct, lambda: GuideTable(cdf), 200 + len(cdf))


class GuideTable(FixedSampler):
    """Inversion of the cdf at `first`, `first + 1` and so on.

    A cdf that is only known to within `error`, or that stops short of 1, comes with `settle`,
    which is exact. It gets the uniforms that fall that close to a step, or past the last.
    """

    _dtype = np.int64

    def __init__(
        self,
        cdf: Floats,
        first: int = 0,
        error: float = 0.0,
        settle: Callable[[Floats], Floats] | None = None,
    ) -> None:
        steps = np.concatenate(([0.0], cdf, [2.0]))
        wanted = max(_FEWEST_CELLS, min(_CELLS_A_VALUE * len(cdf), _MOST_SPARE_CELLS), len(cdf))
        cells = 1 << (wanted - 1).bit_length()  # A power of 2 scales U exactly.
        guide = np.empty(cells, np.int16 if len(steps) < 2**15 else np.int32)
        _fill_guide(guide, steps, error)
        self._table, self._settle = (guide, steps, first - 1, error), settle

    def _draw(self, source: UniformSource) -> Variate:
        draw = self._quick_draw = self._quick_draw or self._reading_cells()
        return draw(source)

    def _reading_cells(self) -> Draw:
        guide, _, offset, _ = self._table
        cells, count, floor, search = guide.data, float(guide.size), math.floor, self._from_uniform

        def draw(source: UniformSource) -> Variate:
            for u in source._ahead:  # noqa: B007
                break
            else:
                u = source._next()
            # Most cells hold one value, and reading it here is quicker than calling compiled code.
            index = cells[floor(u * count)]
            return index + offset if index >= 0 else search(u)

        return draw

    def _transform(self, uniforms: Floats, out: Array) -> None:
        if _look_up(uniforms, out, *self._table) and self._settle:
            which = np.flatnonzero(out == UNDECIDED)
            out[which] = self._settle(uniforms[which])


@kernel
def _fill_guide(guide: Array, steps: Floats, error: float) -> None:
    """A cell holds its one index, or if it has several the complement of the first."""
    index, width = 1, 1.0 / guide.size
    for cell in range(guide.size):
        while steps[index] <= cell * width:
            index += 1
        low, high = steps[index - 1] + error, steps[index] - error
        alone = low <= cell * width and (cell + 1) * width <= high and index < steps.size - 1
        guide[cell] = index if alone else ~index


@inline
def _search(u: float, index: int, steps: Floats, offset: int, error: float) -> int:
    index += steps[unsigned(index)] <= u  # This step is a toss-up, and a second is rare.
    while steps[unsigned(index)] <= u:
        index += 1
    sure = steps[unsigned(index - 1)] + error <= u < steps[unsigned(index)] - error
    return index + offset if sure and index < steps.size - 1 else UNDECIDED


@primitive(lambda *kinds: types.int64(*kinds))
def _read_cells(
    builder: Builder,
    uniforms: Floats,
    out: Array,
    at: int,
    guide: Register,
    size: float,
    offset: int,
) -> Register:
    """Look up a group of uniforms, and give a bit for each one whose cell has several values."""
    narrow = ir.VectorType(ir.IntType(32), _GROUP)
    group = load_vector(builder, builder.gep(uniforms, [at]), _GROUP)
    cells = builder.fptosi(builder.fmul(group, spread(builder, size, _GROUP)), narrow)
    indices = zeros = ir.Constant(ir.VectorType(guide.type.pointee, _GROUP), None)
    for lane in map(WORD, range(_GROUP)):
        cell = builder.zext(builder.extract_element(cells, lane), WORD)
        indices = builder.insert_element(indices, builder.load(builder.gep(guide, [cell])), lane)
    offsets = spread(builder, offset, _GROUP)
    values = builder.add(builder.sext(indices, offsets.type), offsets)
    store_vector(builder, values, builder.gep(out, [at]))
    split = builder.icmp_signed("<", indices, zeros)
    return builder.zext(builder.bitcast(split, ir.IntType(_GROUP)), WORD)


@kernel
def _look_up(
    uniforms: Floats, out: Array, guide: Array, steps: Floats, offset: int, error: float
) -> bool:
    undecided, size = False, float(guide.size)
    for at in range(0, out.size, _GROUP):
        if at + _GROUP <= out.size:
            left = _read_cells(uniforms, out, at, guide, size, offset)
        else:
            left = (1 << (out.size - at)) - 1
        while left:
            i, left = unsigned(at + trailing_zeros(left)), left & (left - 1)
            index = int(np.int64(guide[unsigned(int(uniforms[i] * size))]))
            out[i] = _search(uniforms[i], max(index, ~index), steps, offset, error)
            undecided |= out[i] == UNDECIDED
    return undecided


@inline
def bisect(u: float, tables: tuple[Floats]) -> int:
    (cdf,) = tables
    low, high = 0, cdf.size - 1
    while low < high:
        middle = (low + high) >> 1
        low, high = (middle + 1, high) if cdf[middle] <= u else (low, middle)
    return low
