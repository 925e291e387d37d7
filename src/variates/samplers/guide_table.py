"""Discrete inversion by table: Chen and Asau's guide table, or bisection for a few draws."""

from collections.abc import Callable
from typing import Any

import numpy as np

from variates.numerics.arrays import Array, Floats, Reals
from variates.numerics.compiling import inline, kernel
from variates.numerics.machine import likely, unsigned
from variates.samplers.transform import UNDECIDED, FixedSampler, Transform
from variates.sources.base import UniformSource

_CELLS_A_VALUE = 32
_FEWEST_CELLS, _MOST_SPARE_CELLS = 2**12, 2**19


class GuidedInversion(FixedSampler):
    """Inversion that builds its table only once it has drawn enough to repay it.

    `direct` gives the same values as the table, so the moment of the change never shows.
    """

    _dtype = np.int64

    def __init__(self, direct: Transform, tabulate: Callable[[], Transform], draws: float) -> None:
        self._current, self._tabulate = direct, tabulate
        self._draws_until_table = draws

    def _draw(self, source: UniformSource) -> Any:
        self._draws_until_table -= 1
        if self._draws_until_table <= 0:
            self._prepare()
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
    return GuidedInversion(direct, lambda: guide_table(cdf), 200 + len(cdf))


def guide_table(
    cdf: Floats,
    first: int = 0,
    below: float = 0.0,
    settle: Callable[[Floats], Reals] | None = None,
) -> Transform:
    """Inversion of the cdf at `first`, `first + 1` and so on, which is `below` before them.

    The table may leave out the tails; uniforms that fall there go to `settle`.
    """
    steps = np.concatenate(([below], cdf, [2.0]))
    wanted = max(_FEWEST_CELLS, min(_CELLS_A_VALUE * len(cdf), _MOST_SPARE_CELLS), len(cdf))
    guide = np.empty(1 << (wanted - 1).bit_length(), np.int32)  # A power of 2 scales U exactly.
    _fill_guide(guide, steps)
    beyond = None if settle is None else lambda uniforms, *_: settle(uniforms)
    return Transform(_look_up, ((guide, steps), first - 1), dtype=np.int64, settle=beyond)


@kernel
def _fill_guide(guide: Array, steps: Floats) -> None:
    """A cell holds its one index, or if it has several the complement of the first."""
    index = 0
    for cell in range(guide.size):
        while steps[index] * guide.size <= cell:
            index += 1
        alone = steps[index] * guide.size >= cell + 1 and 0 < index < steps.size - 1
        guide[cell] = index if alone else ~index


@inline
def _look_up(u: float, tables: tuple[Array, Floats], offset: int) -> int:
    guide, steps = tables
    index = int(np.int64(guide[unsigned(int(u * guide.size))]))
    if likely(index >= 0):
        return index + offset
    index = ~index
    while steps[unsigned(index)] <= u:
        index += 1
    return index + offset if 0 < index < steps.size - 1 else UNDECIDED


@inline
def bisect(u: float, tables: tuple[Floats]) -> int:
    (cdf,) = tables
    low, high = 0, cdf.size - 1
    while low < high:
        middle = (low + high) >> 1
        low, high = (middle + 1, high) if cdf[middle] <= u else (low, middle)
    return low
