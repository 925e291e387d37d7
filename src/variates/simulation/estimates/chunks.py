"""A round of points, cut into chunks that give the same bits wherever they run.

The cuts depend on the size alone, and the chunks' results are taken in their order.
"""

import collections
import copy
import functools
import itertools
import pickle
from collections.abc import Callable, Generator, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from typing import Any, NamedTuple, Protocol

import attrs
import numpy as np

from variates.basics.array_types import Array, Floats, Ints
from variates.inputs.numbers import describe, whole_number
from variates.simulation.estimates.designs import Design
from variates.simulation.estimates.integrands import Integrand
from variates.simulation.estimates.summary import Summary
from variates.simulation.substreams import AMPLE, has_ample_room, set_aside
from variates.sources.core.source import UniformSource

_MOST_BLOCKS, _FEWEST_CHUNKS = 32, 16
# Fewer chunks are under way at once if they carry their values back, or their points out.
_IN_FLIGHT, _IN_FLIGHT_WITH_VALUES, _IN_FLIGHT_WITH_POINTS = 512, 32, 8


class ExecutorLike(Protocol):
    """A `concurrent.futures` executor, or a Dask client."""

    @property
    def submit(self) -> Callable[..., Any]: ...


class Kept(NamedTuple):
    """A block's values, and the inputs at those of its points that were asked for."""

    values: Floats
    inputs: list[Array]


class Result(NamedTuple):
    """What a chunk gives back. `singly` says that f turned out to need single numbers."""

    points: int
    summary: Summary
    singly: bool
    kept: list[Kept]


@attrs.define(eq=False)
class Chunk:
    """Points number `first` up to `stop` of a design.

    With `places`, the sorted numbers of some points, it keeps their inputs and all its values.
    """

    integrand: Integrand
    design: Design
    first: int
    stop: int
    supply: UniformSource | list[list[Array]]
    places: Ints | None

    def run(self, singly: bool) -> Result:
        """The first chunk checks f thoroughly, and the others briefly."""
        f = self.integrand.f.fork(brief=self.first > 0, singly=singly)
        integrand, summaries, kept, start = attrs.evolve(self.integrand, f=f), [], [], self.first
        for points in self.blocks():
            values, boolean = integrand(points)
            summaries.append(self.design.summary(values, self.design.lanes, boolean))
            if self.places is not None:
                rows = _within(self.places, start, start + len(values)) - start
                kept.append(Kept(values, [column.take(rows) for column in points]))
            start += len(values)
        summary = functools.reduce(Summary.merged, summaries)
        return Result(self.stop - self.first, summary, f.singly, kept)

    def blocks(self) -> Iterator[list[Array]]:
        """The points, a cache-sized block at a time."""
        if isinstance(self.supply, list):
            yield from self.supply
            return
        for first in range(self.first, self.stop, self.design.block):
            yield self.design.points(self.supply, first, min(self.design.block, self.stop - first))


class Runner:
    """Runs chunks in this thread, on threads of its own, or on the user's executor."""

    def __init__(self, workers: int, executor: ExecutorLike | None, integrand: Integrand) -> None:
        self._workers, self._executor = whole_number("workers", workers, 1), executor
        self._integrand, self._singly = integrand, integrand.f.singly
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
            _require_picklable(integrand)
        # A Dask client would hash each task, to look for repeats.
        options = {"pure": False} if hasattr(executor, "get_executor") else {}
        self._submit = functools.partial(executor.submit, **options)

    def results(
        self, design: Design, source: UniformSource, places: Ints | None = None
    ) -> Generator[Result, None, None]:
        """Each chunk's result, in order."""
        blocks = min(max(design.size // (_FEWEST_CHUNKS * design.block), 1), _MOST_BLOCKS)
        length = blocks * design.block
        here = self._executor is None and (self._workers == 1 or design.size <= length)
        fixed = design.uniforms(length) is not None
        apart = source._can_skip if fixed else has_ample_room(source)

        def chunks() -> Iterator[Chunk]:
            for first in range(0, design.size, length):
                stop = min(first + length, design.size)
                own = None if places is None else _within(places, first, stop)
                chunk = Chunk(self._integrand, design, first, stop, source, own)
                if apart and not fixed:
                    chunk.supply = set_aside(source, AMPLE)
                elif apart and not here:
                    chunk.supply = set_aside(source, design.uniforms(stop - first) or 0)
                elif not here:  # The source can only be read in order, so the points travel.
                    chunk.supply = list(chunk.blocks())
                yield chunk

        window = _IN_FLIGHT if places is None else _IN_FLIGHT_WITH_VALUES
        window = window if apart else _IN_FLIGHT_WITH_POINTS
        if here:
            for chunk in chunks():
                result = chunk.run(self._singly)
                self._singly = result.singly
                yield result
        elif self._executor is not None:
            yield from self._in_order(self._submit, chunks(), window)
        else:
            pool = ThreadPoolExecutor(self._workers)
            try:
                yield from self._in_order(pool.submit, chunks(), min(window, 4 * self._workers))
            finally:
                pool.shutdown(wait=False, cancel_futures=True)

    def _in_order(
        self, submit: Callable[..., Future[Result]], chunks: Iterator[Chunk], window: int
    ) -> Iterator[Result]:
        pending: collections.deque[tuple[Chunk, Future[Result]]] = collections.deque()

        def start(chunk: Chunk) -> None:
            again = attrs.evolve(chunk, supply=copy.copy(chunk.supply))  # It may be run twice.
            pending.append((again, submit(Chunk.run, chunk, self._singly)))

        try:
            for chunk in itertools.islice(chunks, window):
                start(chunk)
            while pending:
                result = pending[0][1].result()
                pending.popleft()
                if result.singly and not self._singly:  # The later chunks trusted f with arrays.
                    self._singly = True
                    for chunk, future in [pending.popleft() for _ in range(len(pending))]:
                        future.cancel()
                        start(chunk)
                yield result
                for chunk in itertools.islice(chunks, 1):
                    start(chunk)
        finally:
            for _, future in pending:
                future.cancel()


def _within(places: Ints, first: int, stop: int) -> Ints:
    return places[slice(*np.searchsorted(places, (first, stop)))]


def _require_picklable(integrand: Integrand) -> None:
    try:
        pickle.dumps(integrand)
    except (pickle.PicklingError, AttributeError, TypeError) as error:
        raise TypeError(
            f"f and its distributions must be picklable to run in a process pool ({error}); "
            "define functions at the top of a module, or use workers= or a Dask client"
        ) from error
