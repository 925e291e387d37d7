"""Timing a sampler, with compiling left out.

Kernels compile on first use, some only at a rare uniform. So every figure comes from work that
has been done once already.
"""

import copy
import math
from collections.abc import Callable
from time import perf_counter

from variates.diagnostics.rewinding import Rewindable
from variates.distributions.core.distribution import Distribution
from variates.distributions.core.method import Method
from variates.samplers.core.sampler import Sampler
from variates.sources.core.source import ExhaustedError

_REPEATS = 5
_ENOUGH_SECONDS = 0.1  # Repeats stop once they have taken this long.
_PROBE_SECONDS = 0.02
_FIRST_DRAWS = 64

# One run may take this long a variate, within these bounds; a slower method draws fewer.
_SLOW_SECONDS = 2e-6
_SHORTEST_BUDGET, _LONGEST_BUDGET = 0.5, 10.0


def set_up(d: Distribution, method: str | Method) -> tuple[Sampler, float]:
    """A sampler with its tables built, and the seconds that takes when nothing is cached."""
    sampler: Sampler

    def run() -> float:
        nonlocal sampler
        fresh = _without_caches(d)
        start = perf_counter()
        sampler = fresh.sampler(method)
        sampler._prepare()
        seconds = perf_counter() - start
        return seconds + _cost_of_first_use(sampler) if isinstance(method, str) else seconds

    run()
    seconds = _best(run)
    return sampler, seconds


def affordable_size(sampler: Sampler, source: Rewindable, size: int) -> int:
    """`size`, or a round number below it if the sampler is slow."""
    budget = min(max(size * _SLOW_SECONDS, _SHORTEST_BUDGET), _LONGEST_BUDGET)
    count = 1
    while True:
        try:
            seconds = _time(sampler, source, count)
        except ExhaustedError:  # The full run ends as soon, and its error has the true shortfall.
            return size
        if seconds > _PROBE_SECONDS:  # It may have been compiling.
            seconds = min(seconds, _time(sampler, source, count))
        fitting = budget * count / max(seconds, 1e-9)
        if fitting >= size and count >= min(size, 512):
            return size
        # A cost for each call, however few the variates, must not pass for slowness.
        if seconds > budget / 8 or count == size:
            return size if fitting >= size else _rounded_down(fitting)
        count = min(size, count * (8 if seconds < budget / 32 else 2))


def seconds_to_draw(sampler: Sampler, source: Rewindable, size: int) -> float:
    """The best time of a few runs, for a sampler that has already drawn these variates."""
    return _best(lambda: _time(sampler, source, size))


def _cost_of_first_use(sampler: Sampler) -> float:
    """The time for tables that a sampler does not know of, such as those behind a `ppf`."""
    source, size = Rewindable(0), min(_FIRST_DRAWS, sampler._block)
    return max(0.0, _time(sampler, source, size) - _time(sampler, source, size))


def _time(sampler: Sampler, source: Rewindable, size: int) -> float:
    uniforms = source.same_cost()
    if uniforms._dimension:  # A copy of a quasi-random source scrambles on first use.
        uniforms.random(uniforms._dimension)
    start = perf_counter()
    sampler.sample(size, source=uniforms)
    return perf_counter() - start


def _best(run: Callable[[], float]) -> float:
    times = [run()]
    while len(times) < _REPEATS and sum(times) < _ENOUGH_SECONDS:
        times.append(run())
    return min(times)


def _without_caches(d: Distribution) -> Distribution:
    try:
        return copy.deepcopy(d)  # Deep, since the parts of a composite keep tables too.
    except Exception:  # A user's distribution may hold something that has no copy.
        return copy.copy(d)


def _rounded_down(count: float) -> int:
    """1, 2 or 5 times a power of ten, so that noise in the timing seldom changes the sample."""
    count = max(count, 1)
    power: int = 10 ** math.floor(math.log10(count))
    return power * (5 if count >= 5 * power else 2 if count >= 2 * power else 1)
