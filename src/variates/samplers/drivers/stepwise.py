"""Samplers whose variates take a varying number of uniforms, one step at a time.

An algorithm is a compiled function

    step(uniforms, at, state, *parameters) -> (verdict, next at, value, state)

that reads from `uniforms[at]` on. It can count on `stride` uniforms being there, and returns
`STARVED` if it needs more than there are, to be called again with more. `state` is a tuple that
it carries from step to step, and is back at its initial value for each new variate.
"""

import functools
from collections.abc import Callable
from typing import TypeAlias

import numpy as np

from variates.basics.array_types import Array, DType, Floats, Ints
from variates.numerics.compiled.decorators import Arguments, Compiled, kernel_for
from variates.numerics.compiled.intrinsics import row
from variates.samplers.core.limits import CycleWatch, patience, stuck
from variates.samplers.core.sampler import BLOCK, LONG_RUN, Variate
from variates.samplers.drivers.parametrised import ParametrisedSampler
from variates.sources.core.source import UniformSource

ACCEPT, REJECT, CONTINUE, STARVED = range(4)

State: TypeAlias = Arguments
Step: TypeAlias = tuple[int, int, Variate, State]

# The variates done; then the uniforms, attempts and state of the one under way.
Progress: TypeAlias = tuple[int, int, int, State]

_NO_TALLY = np.empty((0, 2), np.int64)
_LONGEST_STEP = 8


class Stepwise(ParametrisedSampler):
    """Feeds a step function, and takes from the source exactly the uniforms that it uses.

    Args:
        step: The algorithm.
        parameters: Its parameters.
        stride: The uniforms that every step reads.
        mean: About how many uniforms a variate takes.
        least: How many uniforms every variate takes, if known. Equal to `mean`, it fixes the width.
        state: The initial state.
    """

    def __init__(
        self,
        step: Compiled,
        parameters: Arguments,
        *,
        dtype: DType = np.float64,
        stride: int = 1,
        mean: float,
        least: int | None = None,
        state: State = (),
    ) -> None:
        super().__init__(parameters, dtype)
        self._step = step
        self._stride, self._least, self._mean = stride, max(least or 0, stride), mean
        self._state = state
        self._block = max(1, int(BLOCK / max(mean, 1)))
        if least == mean:
            self._width = self._least

    def _run(
        self, uniforms: Floats, out: Array, tally: Ints, progress: Progress
    ) -> tuple[int, Progress]:
        parameters = self._parameters_for(uniforms)
        return _stepper(self._step)(
            uniforms, out, tally, parameters, self._stride, self._state, progress
        )

    def _parameters_for(self, uniforms: Floats) -> Arguments:
        """A subclass may add what it has worked out in advance from these uniforms."""
        return self._parameters

    def _fill(self, source: UniformSource, out: Array, tally: Ints | None = None) -> None:
        tally = _NO_TALLY if tally is None else tally
        size, least, peeking = len(out), self._least, source._can_peek
        capacity = min(LONG_RUN, int(1.1 * size * max(self._mean, least)) + 64)
        buffer = np.empty(capacity + _LONGEST_STEP)
        progress: Progress = (0, 0, 0, self._state)
        carried, certain, repeats = 0, size * least, CycleWatch()
        with source._lock:
            while progress[0] < size:
                # A source that can look ahead is read generously, and moved on afterwards.
                # Another is asked only for what the variates still owed are sure to use.
                likely = int(1.1 * (size - progress[0]) * self._mean) + 64
                fresh = min(capacity, likely if peeking else certain)
                uniforms = buffer[: carried + fresh]
                (source._peek if peeking else source._fill)(uniforms[carried:])
                at, progress = self._run(uniforms, out, tally, progress)
                done, used = progress[:2]
                if peeking:
                    source.skip(at - carried if done == size else fresh)
                if used > patience(self._mean) or (not peeking and repeats(source, used, uniforms)):
                    raise stuck(self.method, source, used)
                carried = len(uniforms) - at
                if carried and done < size:
                    buffer[:carried] = uniforms[at:]
                certain = max(1, max(self._stride, least - used) - carried)
                certain += (size - done - 1) * least


@functools.cache
def _stepper(step: Callable[..., Step]) -> Callable[..., tuple[int, Progress]]:
    @kernel_for(step)
    def run(
        uniforms: Floats,
        out: Array,
        tally: Ints,
        parameters: Arguments,
        stride: int,
        initial: State,
        progress: Progress,
    ) -> tuple[int, Progress]:
        done, used, attempts, state = progress
        at = 0
        while done < out.size and at + stride <= uniforms.size:
            verdict, after, value, next_state = step(uniforms, at, state, *row(parameters, done))
            if verdict == STARVED:
                break
            used += after - at
            attempts += verdict != CONTINUE
            at, state = after, next_state
            if verdict == ACCEPT:
                out[done] = value
                if len(tally):
                    tally[done, 0], tally[done, 1] = used, attempts
                done, used, attempts, state = done + 1, 0, 0, initial
        return at, (done, used, attempts, state)

    return run
