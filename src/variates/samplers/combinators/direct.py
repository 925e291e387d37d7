"""Sampling a function of independent draws by making those draws."""

from collections.abc import Callable, Sequence

import numpy as np

from variates.basics.array_types import Array, DType, Floats, Ints
from variates.samplers.core.limits import affordable
from variates.samplers.core.sampler import BLOCK, Sampler
from variates.sources.core.source import UniformSource

_MOST_UNIFORMS = 2**18


class DirectSampler(Sampler):
    """Gives `combine` an array for each operand, with `count` draws in the row for each variate.

    If each operand takes a fixed number of uniforms, one variate is finished before the next
    begins. Otherwise each block of variates is drawn operand by operand.
    """

    def __init__(
        self,
        operands: Sequence[tuple[Sampler, int]],
        combine: Callable[..., Array],
        dtype: DType,
    ) -> None:
        self._operands, self._combine, self._dtype = operands, combine, dtype
        uniforms = int(affordable(sum(count * (each._width or 1) for each, count in operands)))
        if all(each._width for each, _ in operands):
            self._width = uniforms
        self._in_order = bool(self._width) or (len(operands) == 1 and operands[0][0]._in_order)
        slowest = min(each._block / count for each, count in operands)
        self._block = max(1, int(min(BLOCK, _MOST_UNIFORMS // uniforms, 4 * slowest)))

    def _fill(self, source: UniformSource, out: Array, tally: Ints | None = None) -> None:
        if tally is not None:
            tally[:, 0] = self._width or 0
        for start in range(0, len(out), self._block):
            piece = out[start : start + self._block]
            if self._width:
                uniforms = np.empty(len(piece) * self._width)
                source._fill(uniforms)
                self._transform(uniforms, piece)
                continue
            draws = self._blank_draws(len(piece))
            for (each, count), own in zip(self._operands, draws, strict=True):
                costs = None if tally is None else np.ones((own.size, 2), np.int64)
                each._fill(source, own.reshape(-1), costs)
                if tally is not None and costs is not None:
                    tally[start : start + len(piece), 0] += costs[:, 0].reshape(-1, count).sum(1)
            self._finish(draws, piece)

    def _transform(self, uniforms: Floats, out: Array) -> None:
        rows, column = uniforms.reshape(len(out), self._width or 1), 0
        draws = self._blank_draws(len(out))
        for (each, count), own in zip(self._operands, draws, strict=True):
            width = count * (each._width or 1)
            each._transform(rows[:, column : column + width].ravel(), own.reshape(-1))
            column += width
        self._finish(draws, out)

    def _blank_draws(self, variates: int) -> list[Array]:
        return [np.empty((variates, count), each._dtype) for each, count in self._operands]

    def _finish(self, draws: list[Array], out: Array) -> None:
        with np.errstate(all="ignore"):
            out[:] = self._combine(*draws)

    def _prepare(self) -> None:
        for each, _ in self._operands:
            each._prepare()
