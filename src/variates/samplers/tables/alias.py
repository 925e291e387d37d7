"""Walker's alias method: equal columns, each shared between at most two values."""

from collections.abc import Callable

import numpy as np

from variates.basics.array_types import Array, Floats
from variates.basics.cached import cached
from variates.numerics.compiled.decorators import inline, kernel
from variates.numerics.compiled.intrinsics import unsigned
from variates.numerics.compiled.running_sums import running_sums
from variates.samplers.core.sampler import Variate
from variates.samplers.drivers.transform import FixedSampler, Transform
from variates.sources.core.source import UniformSource


class Alias(FixedSampler):
    """`tabulate()` gives a first value and the weights from it on; it is called on first use."""

    _dtype = np.int64

    def __init__(self, tabulate: Callable[[], tuple[int, Floats]]) -> None:
        self._tabulate = tabulate

    @cached
    def _table(self) -> Transform:
        first, weights = self._tabulate()
        return Transform(_look_up, (alias_table(weights), first), dtype=np.int64)

    def _draw(self, source: UniformSource) -> Variate:
        return self._table._draw(source)

    def _transform(self, uniforms: Floats, out: Array) -> None:
        self._table._transform(uniforms, out)

    def _prepare(self) -> None:
        _ = self._table


def alias_table(weights: Floats) -> tuple[Floats, Array]:
    """Column k gives `pairs[2k]` below the share `cuts[k]` of its height, else `pairs[2k + 1]`."""
    cuts = weights / weights.max()
    cuts *= len(cuts) / running_sums(cuts)[-1]
    pairs = np.repeat(np.arange(len(cuts), dtype=np.uint32), 2)
    _share_out(cuts, pairs, np.flatnonzero(cuts < 1), np.flatnonzero(cuts >= 1))
    return cuts, pairs


@kernel
def _share_out(cuts: Floats, pairs: Array, short: Array, tall: Array) -> None:
    """Top up each short column from a tall one; one that ends up short is topped up in turn.

    A column that rounding leaves without a partner is full to within that rounding, and keeps
    itself as its alias.
    """
    next_short, needy = 0, -1
    for donor in tall:
        height, lost = cuts[donor], 0.0  # `lost` holds what rounding takes from a tall column.
        while height + lost >= 1.0 and (needy >= 0 or next_short < short.size):
            if needy < 0:
                needy, next_short = short[next_short], next_short + 1
            pairs[2 * needy + 1] = donor
            gift = 1.0 - cuts[needy]
            lowered = height - gift
            lost += ((height - lowered) - gift) + ((gift - 1.0) + cuts[needy])
            height, needy = lowered, -1
        cuts[donor] = min(max(height + lost, 0.0), 1.0)
        if cuts[donor] < 1.0:
            needy = donor


@inline
def _look_up(u: float, tables: tuple[Floats, Array], first: int) -> int:
    cuts, pairs = tables
    scaled = u * cuts.size
    column = int(scaled)
    beyond_cut = scaled - column >= cuts[unsigned(column)]
    return first + int(np.int64(pairs[unsigned(2 * column + beyond_cut)]))
