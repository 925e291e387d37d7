"""Sampling a function of independent draws, such as their sum, by making those draws."""

from collections.abc import Callable, Iterator, Sequence

import numpy as np

from variates.basics.array_types import Array, DType, Floats, Ints
from variates.samplers.core.limits import affordable
from variates.samplers.core.sampler import BLOCK, Sampler
from variates.sources.core.source import UniformSource

_MOST_UNIFORMS = 2**18


class DirectSampler(Sampler):
    """Gives `combine` an array for each operand, with `count` draws in the row for each variate.

    Without `combine` it adds them all up, which is the convolution method.

    If each operand takes a fixed number of uniforms, one variate is finished before the next
    begins. Otherwise each block of variates is drawn operand by operand.
    """

    def __init__(
        self,
        operands: Sequence[tuple[Sampler, int]],
        combine: Callable[..., Array] | None,
        dtype: DType,
    ) -> None:
        self._combine, self._dtype = combine, dtype
        uniforms = int(affordable(sum(count * (each._width or 1) for each, count in operands)))
        if all(each._width for each, _ in operands):
            self._width = uniforms
        alone = combine is not None and len(operands) == 1
        self._in_order = bool(self._width) or (alone and operands[0][0]._in_order)
        slowest = min(each._block / count for each, count in operands)
        self._block = max(1, int(min(BLOCK, _MOST_UNIFORMS // uniforms, 4 * slowest)))
        self._operands = operands if combine else _in_runs(operands)

    def _fill(self, source: UniformSource, out: Array, tally: Ints | None = None) -> None:
        if tally is not None:
            tally[:, 0] = self._width or 0
        for start in range(0, len(out), self._block):
            span = slice(start, start + self._block)
            piece = out[span]
            if self._width:
                uniforms = np.empty(len(piece) * self._width)
                source._fill(uniforms)
                self._transform(uniforms, piece)
            else:
                costs = None if tally is None else tally[span]
                self._finish(self._from_source(source, len(piece), costs), piece)

    def _transform(self, uniforms: Floats, out: Array) -> None:
        self._finish(self._from_rows(uniforms.reshape(len(out), self._width or 1)), out)

    def _from_source(
        self, source: UniformSource, variates: int, tally: Ints | None
    ) -> Iterator[Array]:
        for each, count in self._operands:
            draws = np.empty(variates * count, each._dtype)
            costs = None if tally is None else np.ones((len(draws), 2), np.int64)
            each._fill(source, draws, costs)
            if tally is not None and costs is not None:
                tally[:, 0] += costs[:, 0].reshape(-1, count).sum(axis=1)
            yield draws.reshape(-1, count)

    def _from_rows(self, uniforms: Floats) -> Iterator[Array]:
        column = 0
        for each, count in self._operands:
            draws, width = np.empty(len(uniforms) * count, each._dtype), count * (each._width or 1)
            each._transform(uniforms[:, column : column + width].ravel(), draws)
            column += width
            yield draws.reshape(-1, count)

    def _finish(self, draws: Iterator[Array], out: Array) -> None:
        if self._combine is None:
            out[:] = 0
            for rows in draws:  # Each is added while it is still in the cache.
                _add_rows(out, rows)
            return
        operands = list(draws)
        with np.errstate(all="ignore"):
            out[:] = self._combine(*operands)

    def _prepare(self) -> None:
        for each, _ in self._operands:
            each._prepare()


def _in_runs(terms: Sequence[tuple[Sampler, int]]) -> list[tuple[Sampler, int]]:
    """The same terms, with at most a block of draws in each."""
    return [(each, min(BLOCK, n - start)) for each, n in terms for start in range(0, n, BLOCK)]


def _add_rows(out: Array, rows: Array) -> None:
    with np.errstate(over="ignore", invalid="ignore"):
        if rows.shape[1] > 8:
            out += rows.sum(axis=1)
            return
        for column in rows.T:  # NumPy is slow at adding up short rows.
            out += column
