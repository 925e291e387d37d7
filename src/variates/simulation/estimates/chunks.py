"""A round of points, cut into chunks that give the same bits wherever they run.

The cuts depend on the size alone, and the chunks' summaries are merged in their order.
"""

import collections
import functools
import itertools
import pickle
from collections.abc import Callable, Generator, Iterable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from typing import Any, Protocol, TypeAlias

import attrs

from variates.basics.array_types import Array, Floats
from variates.inputs.numbers import describe, whole_number
from variates.simulation.estimates.designs import Design
from variates.simulation.estimates.summary import Summary, summarise
from variates.simulation.substreams import AMPLE, has_ample_room, set_aside
from variates.sources.core.source import UniformSource

Evaluate: TypeAlias = Callable[[list[Array]], Floats]

_MOST_BLOCKS, _FEWEST_CHUNKS = 32, 16
_IN_FLIGHT, _IN_FLIGHT_WITH_POINTS = 512, 8


class ExecutorLike(Protocol):
    """A `concurrent.futures` executor, or a Dask client."""

    @property
    def submit(self) -> Callable[..., Any]: ...


@attrs.define(eq=False)
class Chunk:
    """Points number `first` up to `stop` of a design. Calling it gives their count and summary."""

    evaluate: Evaluate
    design: Design
    first: int
    stop: int
    supply: UniformSource | list[list[Array]]

    def __call__(self) -> tuple[int, Summary]:
        design = self.design
        values = (design.observations(self.evaluate(points)) for points in self.blocks())
        summaries = (summarise(block, design.lanes) for block in values)
        return self.stop - self.first, functools.reduce(Summary.merged, summaries)

    def blocks(self) -> Iterator[list[Array]]:
        """The points, a cache-sized block at a time."""
        if isinstance(self.supply, list):
            yield from self.supply
            return
        for first in range(self.first, self.stop, self.design.block):
            yield self.design.points(self.supply, first, min(self.design.block, self.stop - first))


class Runner:
    """Runs chunks in this thread, on threads of its own, or on the user's executor."""

    def __init__(self, workers: int, executor: ExecutorLike | None, evaluate: Evaluate) -> None:
        self._workers, self._executor = whole_number("workers", workers, 1), executor
        if executor is None:
            return
        if isinstance(executor, type) or not callable(getattr(executor, "submit", None)):
            raise TypeError(
                "executor must be a concurrent.futures executor or a Dask client, "
                f"got {describe(executor)}"
            )
        if self._workers > 1:
            raise ValueError(f"give workers or executor, not both; got workers={self._workers}")
        if type(executor).__module__ == "concurrent.futures.process":  # Others use cloudpickle.
            _require_picklable(evaluate)
        # A Dask client would hash each task, to look for repeats.
        options = {"pure": False} if hasattr(executor, "get_executor") else {}
        self._submit = functools.partial(executor.submit, **options)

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
            yield from (chunk() for chunk in chunks())
        elif self._executor is not None:
            yield from _in_order(self._submit, chunks(), window)
        else:
            pool = ThreadPoolExecutor(self._workers)
            try:
                yield from _in_order(pool.submit, chunks(), min(window, 4 * self._workers))
            finally:
                pool.shutdown(wait=False, cancel_futures=True)


def _in_order(
    submit: Callable[..., Future[tuple[int, Summary]]], chunks: Iterable[Chunk], window: int
) -> Iterator[tuple[int, Summary]]:
    futures = (submit(Chunk.__call__, chunk) for chunk in chunks)
    pending: collections.deque[Future[tuple[int, Summary]]] = collections.deque()
    try:
        pending.extend(itertools.islice(futures, window))
        while pending:
            yield pending[0].result()
            pending.popleft()
            pending.extend(itertools.islice(futures, 1))
    finally:
        for future in pending:
            future.cancel()


def _require_picklable(evaluate: Evaluate) -> None:
    try:
        pickle.dumps(evaluate)
    except (pickle.PicklingError, AttributeError, TypeError) as error:
        raise TypeError(
            f"f and its distributions must be picklable to run in a process pool ({error}); "
            "define functions at the top of a module, or use workers= or a Dask client"
        ) from error
