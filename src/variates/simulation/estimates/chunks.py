"""A round of points, cut into chunks that give the same bits wherever they run.

The cuts depend on the size alone, and the chunks' summaries are merged in their order.
"""

import collections
import functools
import pickle
from collections.abc import Callable, Generator, Iterable, Iterator
from typing import Any, TypeAlias

from variates.basics.array_types import Array, Floats
from variates.inputs.numbers import describe, whole_number
from variates.simulation.estimates.designs import Design
from variates.simulation.estimates.summary import Summary, summarise
from variates.simulation.substreams import AMPLE, has_ample_room, set_aside
from variates.sources.core.source import UniformSource

Evaluate: TypeAlias = Callable[[list[Array]], Floats]

_MOST_BLOCKS, _FEWEST_CHUNKS = 32, 16
_IN_FLIGHT, _IN_FLIGHT_WITH_POINTS = 512, 8


class Chunk:
    """Points number `first` up to `stop` of a design. Calling it gives their summary."""

    def __init__(
        self, evaluate: Evaluate, design: Design, first: int, stop: int, source: UniformSource
    ) -> None:
        self.evaluate, self.design, self.first, self.stop = evaluate, design, first, stop
        self.supply: UniformSource | list[list[Array]] = source

    def __call__(self) -> Summary:
        design = self.design
        values = (design.observations(self.evaluate(points)) for points in self.blocks())
        return functools.reduce(Summary.merged, (summarise(v, design.lanes) for v in values))

    def blocks(self) -> Iterator[list[Array]]:
        """The points, a cache-sized block at a time."""
        if isinstance(self.supply, list):
            yield from self.supply
            return
        for first in range(self.first, self.stop, self.design.block):
            yield self.design.points(self.supply, first, min(self.design.block, self.stop - first))


class Runner:
    """Runs chunks in this thread, on threads of its own, or on the user's executor."""

    def __init__(self, workers: int, executor: Any, evaluate: Evaluate) -> None:
        self._workers, self._executor = whole_number("workers", workers, 1), executor
        if executor is None:
            return
        from concurrent.futures import ProcessPoolExecutor

        if isinstance(executor, type) or not callable(getattr(executor, "submit", None)):
            raise TypeError(
                "executor must be a concurrent.futures executor or a Dask client, "
                f"got {describe(executor)}"
            )
        if self._workers > 1:
            raise ValueError(f"give workers or executor, not both; got workers={self._workers}")
        if isinstance(executor, ProcessPoolExecutor) and _uses_plain_pickle(executor):
            _require_picklable(evaluate)
        if hasattr(executor, "get_executor"):  # Dask would hash each task, to look for repeats.
            self._submit = functools.partial(executor.submit, pure=False)
        else:
            self._submit = executor.submit

    def summaries(
        self, evaluate: Evaluate, design: Design, source: UniformSource
    ) -> Generator[tuple[int, Summary], None, None]:
        """The number of points in each chunk, and its summary, in order."""
        blocks = min(max(design.size // (_FEWEST_CHUNKS * design.block), 1), _MOST_BLOCKS)
        length = blocks * design.block
        here = self._executor is None and (self._workers == 1 or design.size <= length)
        fixed = design.uniforms(length) is not None
        apart = source._can_skip if fixed else has_ample_room(source)

        def chunks() -> Iterator[Chunk]:
            for first in range(0, design.size, length):
                chunk = Chunk(evaluate, design, first, min(first + length, design.size), source)
                if apart and not fixed:
                    chunk.supply = set_aside(source, AMPLE)
                elif apart and not here:
                    chunk.supply = set_aside(source, design.uniforms(chunk.stop - first) or 0)
                elif not here:  # The source can only be read in order, so the points travel.
                    chunk.supply = list(chunk.blocks())
                yield chunk

        window = _IN_FLIGHT if apart else _IN_FLIGHT_WITH_POINTS
        if here:
            yield from ((chunk.stop - chunk.first, chunk()) for chunk in chunks())
        elif self._executor is not None:
            yield from _in_order(self._submit, chunks(), window)
        else:
            from concurrent.futures import ThreadPoolExecutor

            pool = ThreadPoolExecutor(self._workers)
            try:
                yield from _in_order(pool.submit, chunks(), min(window, 4 * self._workers))
            finally:
                pool.shutdown(wait=False, cancel_futures=True)


def _in_order(
    submit: Callable[..., Any], chunks: Iterable[Chunk], window: int
) -> Iterator[tuple[int, Summary]]:
    pending: collections.deque[tuple[int, Any]] = collections.deque()

    def oldest() -> tuple[int, Summary]:
        summary = pending[0][1].result()
        return pending.popleft()[0], summary

    try:
        for chunk in chunks:
            pending.append((chunk.stop - chunk.first, submit(Chunk.__call__, chunk)))
            if len(pending) >= window:
                yield oldest()
        while pending:
            yield oldest()
    finally:
        for _, future in pending:
            future.cancel()


def _uses_plain_pickle(executor: object) -> bool:
    return type(executor).__module__.startswith("concurrent.")


def _require_picklable(evaluate: Evaluate) -> None:
    try:
        pickle.dumps(evaluate)
    except (pickle.PicklingError, AttributeError, TypeError) as error:
        raise TypeError(
            f"f and its distributions must be picklable to run in a process pool ({error}); "
            "define functions at the top of a module, or use workers= or a Dask client"
        ) from error
