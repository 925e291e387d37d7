"""Sampling a compound sum by drawing a count, and adding that many draws of a term."""

import numpy as np

from variates.basics.array_types import Array, DType, Floats, Ints
from variates.numerics.compiled.decorators import kernel
from variates.samplers.core.limits import affordable
from variates.samplers.core.sampler import BLOCK, Sampler
from variates.sources.core.source import UniformSource

_UNIFORMS_A_BLOCK = 2**22


class CompoundSampler(Sampler):
    """If the count takes one uniform and the term a fixed number, the variates come in order.

    Otherwise each block's counts are drawn first, and then all their terms.
    """

    def __init__(self, count: Sampler, term: Sampler, mean_count: float, dtype: DType) -> None:
        self._count, self._term, self._dtype = count, term, dtype
        uniforms = affordable(1 + mean_count * (term._width or 1))
        self._in_order = count._width == 1 and bool(term._width)
        self._block = max(1, int(min(BLOCK, _UNIFORMS_A_BLOCK / uniforms)))

    def _fill(self, source: UniformSource, out: Array, tally: Ints | None = None) -> None:
        out[:] = 0
        if self._in_order:
            self._fill_in_order(source, out, tally)
            return
        for start in range(0, len(out), BLOCK):
            span = slice(start, start + BLOCK)
            self._fill_counts_first(source, out[span], None if tally is None else tally[span])

    def _fill_in_order(self, source: UniformSource, out: Array, tally: Ints | None) -> None:
        """Each round reads only the uniforms that are sure to be needed."""
        width, begun, owed = self._term._width or 1, 0, 0
        while (size := min(owed + len(out) - begun, BLOCK)) > 0:
            uniforms, owners = np.empty(size + width), np.empty(size + width, np.int64)
            source._fill(uniforms[:size])
            # Which of the rest are counts is not known yet, so each is read as one.
            counts, first = np.zeros(size, np.int64), min(owed, size)
            if first < size:
                self._count._transform(uniforms[first:size], counts[first:])
            costs = np.empty(size, np.int64)
            kept, fresh, owed = _deal(uniforms, counts, width, begun, owed, owners, costs)
            if tally is not None:
                tally[begun : begun + fresh, 0] = costs[:fresh]
            begun += fresh
            if missing := -kept % width:
                source._fill(uniforms[kept : kept + missing])
                kept, owed = kept + missing, owed - missing
            if kept:
                draws = np.empty(kept // width, self._term._dtype)
                self._term._transform(uniforms[:kept], draws)
                _add_to(out, owners[:kept:width].copy(), draws.astype(out.dtype, copy=False))

    def _fill_counts_first(self, source: UniformSource, out: Array, tally: Ints | None) -> None:
        counts = np.empty(len(out), np.int64)
        self._count._fill(source, counts, tally)
        stops = np.cumsum(counts)
        for start in range(0, int(counts.sum()), BLOCK):
            stop = min(start + BLOCK, int(stops[-1]))
            first, last = stops.searchsorted([start, stop - 1], "right")
            runs = np.diff(np.minimum(stops[first : last + 1], stop), prepend=start)
            owners = np.repeat(np.arange(first, last + 1), runs)
            draws = np.empty(len(owners), self._term._dtype)
            costs = None if tally is None else np.ones((len(draws), 2), np.int64)
            self._term._fill(source, draws, costs)
            _add_to(out, owners, draws.astype(out.dtype, copy=False))
            if tally is not None and costs is not None:
                np.add.at(tally[:, 0], owners, costs[:, 0])

    def _prepare(self) -> None:
        self._count._prepare()
        self._term._prepare()


@kernel
def _deal(
    uniforms: Floats, counts: Ints, width: int, begun: int, owed: int, owners: Ints, costs: Ints
) -> tuple[int, int, int]:
    """Move the terms' uniforms to the front. It gives their number, the counts', and those owed."""
    kept = fresh = 0
    for i in range(len(counts)):
        if owed:
            uniforms[kept], owners[kept] = uniforms[i], begun + fresh - 1
            kept, owed = kept + 1, owed - 1
        else:
            owed = counts[i] * width
            costs[fresh], fresh = 1 + owed, fresh + 1
    return kept, fresh, owed


@kernel
def _add_to(out: Array, owners: Ints, draws: Array) -> None:
    """One by one, so that the rounding does not depend on how the draws are split."""
    for i in range(len(draws)):
        out[owners[i]] += draws[i]
