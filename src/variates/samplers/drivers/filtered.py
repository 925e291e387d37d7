"""Samplers that make candidates by the block and keep those that pass a test."""

import copy
from collections.abc import Callable

import numpy as np

from variates.basics.array_types import Array, Bools, Floats, Ints
from variates.samplers.core.sampler import BLOCK, Sampler
from variates.sources.core.source import UniformSource

# After this many failures running, a source that cannot look ahead is read in blocks anyway.
_EXACT_FAILURES = 10**5
_ROUNDS_BEFORE_LOOKING_AHEAD = 3


class Filtered(Sampler):
    """Keeps the variates of `candidates` for which `passes(values)` holds, in their order.

    Each variate still owed needs a candidate, so that many can be drawn without taking a uniform
    too many. To finish sooner, a copy of the source is tried first where copying is cheap.

    Args:
        candidates: The sampler of the candidates.
        passes: The test.
        patience: The uniforms after which one variate is given up.
        give_up: Makes the error for that, from the source and the number of candidates.
        exact: Whether to take no uniform too many, however slow that is.
    """

    def __init__(
        self,
        candidates: Sampler,
        passes: Callable[..., Bools],
        patience: float,
        give_up: Callable[[UniformSource, int], Exception],
        *,
        exact: bool = True,
    ) -> None:
        self._candidates, self._passes = candidates, passes
        self._patience, self._give_up, self._exact = patience, give_up, exact
        self._dtype, self._in_order = candidates._dtype, candidates._in_order
        self._block = candidates._block

    def _attempt(self, source: UniformSource, count: int) -> tuple[Array, Bools, Ints | None]:
        """Candidates, which of them pass, and their uniforms if that number varies."""
        values = np.empty(count, self._dtype)
        tally = None if self._candidates._width else np.ones((count, 2), np.int64)
        self._candidates._fill(source, values, tally)
        return values, self._passes(values), None if tally is None else tally[:, 0]

    @property
    def _cost(self) -> int:
        return self._candidates._width or 0

    def _fill(self, source: UniformSource, out: Array, tally: Ints | None = None) -> None:
        done = tried = rounds = failures = wasted = 0
        with source._lock:
            while done < len(out):
                owed, rounds = len(out) - done, rounds + 1
                count, probe = owed, source
                if rounds > _ROUNDS_BEFORE_LOOKING_AHEAD and source._remaining is None:
                    if source._can_peek and self._in_order:
                        probe = copy.copy(source)
                    hurried = not self._exact and failures > _EXACT_FAILURES
                    if probe is not source or hurried or not self._in_order:
                        count = max(owed, int(1.5 * (owed + 2) * tried / (done + 1)))
                count = min(count, self._candidates._block, BLOCK)
                values, passed, costs = self._attempt(probe, count)
                kept = np.flatnonzero(passed)[:owed]
                if len(kept) == owed:
                    count = int(kept[-1]) + 1
                spent = None if costs is None else np.cumsum(costs)
                used = count * self._cost if spent is None else int(spent[count - 1])
                if probe is not source:
                    source.skip(used)
                failures, wasted = failures + count, wasted + used
                if len(kept):
                    span = slice(done, done + len(kept))
                    out[span] = values[kept]
                    until = (kept + 1) * self._cost if spent is None else spent[kept]
                    if tally is not None:
                        tally[span, 0] = np.diff(until, prepend=used - wasted)
                        tally[span, 1] = np.diff(kept + 1, prepend=count - failures)
                    failures, wasted = count - int(kept[-1]) - 1, used - int(until[-1])
                done, tried = done + len(kept), tried + count
                if wasted > self._patience:
                    raise self._give_up(source, failures)

    def _prepare(self) -> None:
        self._candidates._prepare()


class AcceptReject(Filtered):
    """Each candidate, of fixed width, is followed by a uniform for `passes(values, uniforms)`."""

    @property
    def _cost(self) -> int:
        return super()._cost + 1

    def _attempt(self, source: UniformSource, count: int) -> tuple[Array, Bools, None]:
        uniforms: Floats = np.empty((count, self._cost))
        source._fill(uniforms.reshape(-1))
        values = np.empty(count, self._candidates._dtype)
        self._candidates._transform(uniforms[:, :-1].flatten(), values)
        return values, self._passes(values, uniforms[:, -1]), None
