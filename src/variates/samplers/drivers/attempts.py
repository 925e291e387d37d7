"""Rejection samplers that try many candidates at once.

An algorithm is a compiled, branch-free `attempt(u, v, *parameters)` that gives a float, or NaN
to reject. The values are those of trying one pair of uniforms after another.
"""

import functools
import math
from collections.abc import Callable

import numpy as np

from variates.basics.array_types import Array, Floats, Ints
from variates.numerics.compiled.decorators import Arguments, Compiled, kernel, kernel_for
from variates.numerics.compiled.intrinsics import row, unsigned
from variates.samplers.core.limits import patience, stuck
from variates.samplers.core.sampler import Draw
from variates.samplers.drivers.block_kernels import block_kernel, retry_kernel
from variates.samplers.drivers.parametrised import pair_kernel
from variates.samplers.drivers.single_draws import SingleDraws
from variates.samplers.drivers.stepwise import Progress, Stepwise
from variates.sources.core.source import UniformSource

_WINDOW, _SPARE_ATTEMPTS = 8, 8


class Attempts(SingleDraws, Stepwise):
    """Runs `attempt` on pairs of uniforms. A variate takes about `mean_attempts` of them.

    A quick attempt may give NaN whenever it is not sure to accept, if `retry` has the last word.
    """

    _scalar_width = 2

    def __init__(
        self,
        attempt: Callable[..., float],
        parameters: Arguments,
        mean_attempts: float,
        *,
        retry: Callable[..., float] | None = None,
    ) -> None:
        super().__init__(attempt, parameters, stride=2, mean=2 * mean_attempts)
        self._scalar, self._many = pair_kernel(attempt, retry), block_kernel(attempt, 2)
        self._retry = retry

    def _drawing_by(self, scalar: Callable[..., float]) -> Draw:
        parameters = self._parameters

        def draw(source: UniformSource) -> float:
            used = 0
            while True:
                for u in source._ahead:  # noqa: B007
                    break
                else:
                    u = source._next()
                for v in source._ahead:  # noqa: B007
                    break
                else:
                    v = source._next()
                value = scalar(u, v, parameters)
                if value == value:
                    return value
                used += 2
                if used > patience(self._mean):
                    raise stuck(self.method, source, used)

        return draw

    def _run(
        self, uniforms: Floats, out: Array, tally: Ints, progress: Progress
    ) -> tuple[int, Progress]:
        if self._batch or len(tally):
            in_turn = _in_turn_kernel(self._step, self._retry)
            at, done, used = in_turn(uniforms, out, tally, self._parameters, *progress[:2])
        else:
            at, done, used = self._run_together(uniforms, out, *progress[:2])
        return at, (done, used, used // 2, ())

    def _run_together(
        self, uniforms: Floats, out: Array, done: int, used: int
    ) -> tuple[int, int, int]:
        at = 0
        while done < len(out) and at + 2 <= len(uniforms):
            likely = int((len(out) - done) * self._mean / 2) + _SPARE_ATTEMPTS
            pairs = uniforms[at : at + 2 * likely]
            candidates = np.empty(len(pairs) // 2)
            if self._many(pairs, candidates, self._parameters) and self._retry:
                retry_kernel(self._retry, 2)(pairs, candidates, self._parameters)
            tried, now_done = _keep_accepted(candidates, out, done)
            used = 0 if now_done > done else used + 2 * tried
            at, done = at + 2 * tried, now_done
        return at, done, used


@kernel
def _keep_accepted(candidates: Floats, out: Floats, done: int) -> tuple[int, int]:
    """How many candidates are read, and how many variates are then done."""
    tried = 0
    while tried < candidates.size and done < out.size:
        count = min(candidates.size - tried, out.size - done)
        for i in range(tried, tried + count):
            out[unsigned(done)] = candidate = candidates[unsigned(i)]
            done += not math.isnan(candidate)
        tried += count
    return tried, done


@functools.cache
def _in_turn_kernel(attempt: Compiled, retry: Compiled | None) -> Compiled:
    """For when it matters which variate each attempt is for."""

    @kernel_for(attempt)
    def in_turn(
        uniforms: Floats, out: Floats, tally: Ints, parameters: Arguments, done: int, used: int
    ) -> tuple[int, int, int]:
        at = 0
        while done < out.size and at + 2 <= uniforms.size:
            count = min(_WINDOW, min(out.size - done, (uniforms.size - at) >> 1))
            # Candidates go straight to the output, as if all will be accepted.
            pairs, candidates = uniforms[at:], out[done:]
            for i in range(count):
                candidates[i] = attempt(pairs[2 * i], pairs[2 * i + 1], *row(parameters, done + i))
            for i in range(count):
                if retry is not None and math.isnan(candidates[i]):
                    candidates[i] = retry(pairs[2 * i], pairs[2 * i + 1], *row(parameters, done))
                at, used = at + 2, used + 2
                if math.isnan(candidates[i]):
                    break  # The other candidates were made for the wrong variates.
                if len(tally):
                    tally[done, 0], tally[done, 1] = used, used // 2
                done, used = done + 1, 0
        return at, done, used

    return in_turn
