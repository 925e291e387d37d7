"""Rejection samplers that try many candidates at once.

An algorithm is a compiled, branch-free `attempt(u, v, *parameters)` that gives a float, or NaN
to reject. The values are those of trying one pair of uniforms after another.
"""

import functools
import math
from collections.abc import Callable

from variates.basics.array_types import Array, Floats, Ints
from variates.numerics.compiled.decorators import Arguments, Compiled, kernel_for
from variates.numerics.compiled.intrinsics import row, unsigned
from variates.samplers.core.limits import patience, stuck
from variates.samplers.drivers.parametrised import pair_kernel
from variates.samplers.drivers.stepwise import Progress, Stepwise
from variates.sources.core.source import UniformSource

_WINDOW, _CAUTIOUS_WINDOW = 1024, 8


class Attempts(Stepwise):
    """Runs `attempt` on pairs of uniforms. A variate takes about `mean_attempts` of them."""

    def __init__(
        self, attempt: Callable[..., float], parameters: Arguments, mean_attempts: float
    ) -> None:
        super().__init__(attempt, parameters, stride=2, mean=2 * mean_attempts)
        self._scalar, self._many = _kernels(attempt)

    def _draw(self, source: UniformSource) -> float:
        used = 0
        while True:
            value: float = self._one(source._next(), source._next(), self._parameters)
            if value == value:
                return value
            used += 2
            if used > patience(self._mean):
                raise stuck(self.method, source, used)

    def _run(
        self, uniforms: Floats, out: Array, tally: Ints, progress: Progress
    ) -> tuple[int, Progress]:
        cautious = bool(self._batch) or len(tally) > 0
        at, done, used = self._many(uniforms, out, tally, self._parameters, cautious, *progress[:2])
        return at, (done, used, used // 2, ())


@functools.cache
def _kernels(attempt: Callable[..., float]) -> tuple[Compiled, ...]:
    @kernel_for(attempt)
    def run(
        uniforms: Floats,
        out: Floats,
        tally: Ints,
        parameters: Arguments,
        cautious: bool,
        done: int,
        used: int,
    ) -> tuple[int, int, int]:
        at = 0
        window = _CAUTIOUS_WINDOW if cautious else _WINDOW
        while done < out.size and at + 2 <= uniforms.size:
            count = min(window, min(out.size - done, (uniforms.size - at) >> 1))
            # Candidates go straight to the output, as if all will be accepted.
            pairs, candidates = uniforms[at:], out[done:]
            for i in range(count):
                candidates[i] = attempt(pairs[2 * i], pairs[2 * i + 1], *row(parameters, done + i))
            kept = 0
            if cautious:
                # Past a rejection, the candidates were made for the wrong variates.
                while kept < count and not math.isnan(candidates[kept]):
                    if len(tally):
                        tally[done + kept, 0], tally[done + kept, 1] = used + 2, used // 2 + 1
                    kept, used = kept + 1, 0
                count = min(count, kept + 1)
                used += 2 * (count - kept)
            else:
                for i in range(count):
                    candidates[unsigned(kept)] = candidate = candidates[i]
                    kept += not math.isnan(candidate)
                used = 0 if kept else used + 2 * count
            at, done = at + 2 * count, done + kept
        return at, done, used

    return pair_kernel(attempt), run
