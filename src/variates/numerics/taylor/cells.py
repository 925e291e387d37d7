"""Evaluation by cells: the costly formula runs at an anchor, and a Taylor step does the rest.

A point's anchor is the point rounded to a few bits. The points of a long array share their
anchors' work and a single point does its own, with the same bits either way.
"""

import functools
import math
import threading
from collections.abc import Callable
from typing import TypeAlias, cast

import numpy as np
from numba.core import cgutils, types

from variates.basics.array_types import Floats, Reals
from variates.numerics.compiled.decorators import inline, kernel_for
from variates.numerics.compiled.elementwise import elementwise, flat_slice
from variates.numerics.compiled.intrinsics import bits_of, float_of, primitive, select, unsigned
from variates.numerics.compiled.llvm_types import WORD, Builder
from variates.numerics.taylor.series import ORDER

# Two numbers and a sign that the step starts from, and then the terms of its series.
Cell: TypeAlias = tuple[float, ...]
# An anchor, half the width of its cell, and the cell's number.
Place: TypeAlias = tuple[float, float, int]

HEAD = 3
_CELL_SIZE = HEAD + ORDER
NO_CELL = (math.nan,) * _CELL_SIZE
_MOST_SLOTS, _BLOCK = 2**11, 2**16


@inline
def place(x: float, bits: int, bounded: bool) -> Place:
    """The place of x ≥ 0, among 2^bits cells to each power of two.

    If x is `bounded` by 1, the cells narrow towards 1 as they do towards 0.
    """
    upper, shift = bounded & (x > 0.5), 52 - bits
    number = (bits_of(min(x, select(bounded, 1.0 - x, x))) + (1 << (shift - 1))) >> shift
    distance = float_of(number << shift)
    half_width = distance * float_of((1022 - bits) << 52)
    # Without AVX-512, a choice between two floats would be a branch that is often mispredicted.
    return abs(upper - distance), half_width, number + upper * (_MOST_SLOTS // 2)


def by_cells(
    direct: Callable[..., float],
    locate: Callable[[float, float, float], Place],
    expand: Callable[..., Cell],
    step: Callable[..., float],
) -> Callable[..., Floats]:
    """Broadcast `direct(x, a, b, side, as_log)`, where `side` and `as_log` are single numbers.

    `locate(x, a, b)` places a point, `expand(anchor, half_width, a, b, side, as_log)` makes its
    cell, and `step(x, anchor, head, terms, side, as_log)` gives the value. In a cell that is
    `NO_CELL`, each point goes to `direct`.
    """

    def at_point(x: float, a: float, b: float, side: float, as_log: float) -> float:
        anchor, half_width, _ = locate(x, a, b)
        cell = expand(anchor, half_width, a, b, side, as_log)
        if math.isnan(cell[0]):
            return direct(x, a, b, side, as_log)
        return step(x, anchor, cell[:HEAD], cell[HEAD:], side, as_log)

    # Kernels are stored under the name of their helper.
    at_point.__module__, at_point.__name__ = direct.__module__, f"{direct.__name__}_by_cells"
    at_point.__qualname__ = at_point.__name__
    one_by_one = elementwise(inline(at_point))

    @kernel_for(at_point)
    def shared(out: Floats, xs: Floats, anchors: Floats, cells: Floats, fixed: Cell) -> None:
        a, b, side, as_log = fixed
        for i in range(out.size):
            anchor, half_width, number = locate(xs[i], a, b)
            slot = unsigned(number & (anchors.size - 1))
            if anchors[slot] != anchor:
                anchors[slot] = anchor
                for j, entry in enumerate(expand(anchor, half_width, a, b, side, as_log)):
                    cells[slot, j] = entry
            cell = _cell_in(cells, slot)
            if math.isnan(cell[0]):
                out[i] = direct(xs[i], a, b, side, as_log)
            else:
                out[i] = step(xs[i], anchor, cell[:HEAD], cell[HEAD:], side, as_log)

    def broadcast(x: Reals, a: Reals, b: Reals, side: float, as_log: float = 0.0) -> Floats:
        if not _is_array(x) or _is_array(a) or _is_array(b):
            return one_by_one(x, a, b, side, as_log)
        points, fixed = np.asarray(x, np.float64), (float(a), float(b), side, as_log)
        out, slots = np.empty(points.size), 1 << points.size.bit_length()
        if slots < _MOST_SLOTS:
            anchors, cells = _blank_cells(slots)
        else:
            anchors, cells = _kept_cells(shared, fixed, threading.get_ident())
        for start in range(0, out.size, _BLOCK):
            stop = min(start + _BLOCK, out.size)
            block = flat_slice(points, points.shape, start, stop)
            shared(out[start:stop], block, anchors, cells, fixed)
        return out.reshape(points.shape)

    return broadcast


@primitive(lambda cells, _: types.UniTuple(types.float64, _CELL_SIZE)(cells, types.uint64))
def _cell_in(builder: Builder, cells: Floats, slot: int) -> Cell:
    """Numba's own `to_fixed_tuple` is a loop, which for Intel's processors is not unrolled."""
    row = builder.gep(cells, [builder.mul(slot, WORD(_CELL_SIZE))])
    entries = [builder.load(builder.gep(row, [WORD(j)])) for j in range(_CELL_SIZE)]
    return cast(Cell, cgutils.pack_array(builder, entries))


def _blank_cells(slots: int) -> tuple[Floats, Floats]:
    return np.full(slots, np.nan), np.empty((slots, _CELL_SIZE))


@functools.lru_cache(maxsize=8)
def _kept_cells(function: object, parameters: Cell, thread: int) -> tuple[Floats, Floats]:
    """A long array comes in blocks, and making their cells anew would be most of the cost."""
    return _blank_cells(_MOST_SLOTS)


def _is_array(value: Reals) -> bool:
    return isinstance(value, np.ndarray) and value.ndim > 0
