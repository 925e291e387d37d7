"""Sampling a sum by adding draws of its terms."""

from collections.abc import Sequence

import numpy as np

from variates.basics.array_types import Array, DType, Floats, Ints
from variates.samplers.core.limits import affordable
from variates.samplers.core.sampler import BLOCK, Sampler
from variates.sources.core.source import UniformSource

_MOST_UNIFORMS = 2**18


class ConvolutionSampler(Sampler):
    """Adds `count` draws of each term's sampler.

    If each takes a fixed number of uniforms, one variate is finished before the next begins.
    Otherwise each block of variates is drawn term by term.
    """

    def __init__(self, terms: Sequence[tuple[Sampler, int]], dtype: DType) -> None:
        self._terms, self._dtype = terms, dtype
        uniforms = int(affordable(sum(count * (term._width or 1) for term, count in terms)))
        self._in_order = all(term._width for term, _ in terms)
        if self._in_order:
            self._width = uniforms
        slowest = min(term._block / count for term, count in terms)
        self._block = max(1, int(min(BLOCK, _MOST_UNIFORMS // uniforms, 4 * slowest)))

    def _fill(self, source: UniformSource, out: Array, tally: Ints | None = None) -> None:
        for start in range(0, len(out), self._block):
            span = slice(start, start + self._block)
            piece, costs = out[span], None if tally is None else tally[span]
            if costs is not None:
                costs[:, 0] = self._width or 0
            if self._width:
                uniforms = np.empty(len(piece) * self._width)
                source._fill(uniforms)
                self._transform(uniforms, piece)
            else:
                self._fill_term_by_term(source, piece, costs)

    def _transform(self, uniforms: Floats, out: Array) -> None:
        rows, column = uniforms.reshape(len(out), self._width or 1), 0
        out[:] = 0
        for term, count in self._terms:
            width = term._width or 1
            for run in _runs(count):
                draws = np.empty(len(out) * run, term._dtype)
                term._transform(rows[:, column : column + run * width].ravel(), draws)
                _add_rows(out, draws, run)
                column += run * width

    def _fill_term_by_term(self, source: UniformSource, out: Array, tally: Ints | None) -> None:
        out[:] = 0
        for term, count in self._terms:
            for run in _runs(count):
                draws = np.empty(len(out) * run, term._dtype)
                costs = None if tally is None else np.ones((len(draws), 2), np.int64)
                term._fill(source, draws, costs)
                _add_rows(out, draws, run)
                if tally is not None and costs is not None:
                    tally[:, 0] += costs[:, 0].reshape(-1, run).sum(axis=1)

    def _prepare(self) -> None:
        for term, _ in self._terms:
            term._prepare()


def _runs(count: int) -> list[int]:
    return [min(BLOCK, count - start) for start in range(0, count, BLOCK)]


def _add_rows(out: Array, draws: Array, run: int) -> None:
    rows = draws.reshape(len(out), run)
    with np.errstate(over="ignore", invalid="ignore"):
        if run > 8:
            out += rows.sum(axis=1)
            return
        for column in rows.T:  # NumPy is slow at adding up short rows.
            out += column
