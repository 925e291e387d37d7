"""The algorithms that place events, for one path or many, with no loop over the paths."""

import math
from collections.abc import Callable, Iterable, Iterator
from typing import TypeAlias

import numpy as np

from variates.basics.array_types import Bools, Floats, Ints
from variates.distributions.continuous.exponential import Exponential
from variates.distributions.discrete.poisson import Poisson
from variates.numerics.compiled.decorators import kernel
from variates.samplers.core.limits import StuckError
from variates.samplers.core.sampler import BLOCK
from variates.simulation.processes.cumulative_rates import Clock, Steady
from variates.sources.core.source import UniformSource

# Given a clock, candidates' times and a uniform mark for each, it says which are events.
Thinner: TypeAlias = Callable[[Clock, Floats, Floats], Bools]

_LONGEST_GAP = 37  # −log(1 − U) is less than this for every U.
_EXACT_UNTIL, _MOST_REJECTIONS = 10**3, 10**7
_UNIT_GAP = Exponential()


def by_gaps(
    clock: Clock, thin: Thinner | None, paths: int, source: UniformSource
) -> tuple[Floats, Ints]:
    """All the paths' times in a row, and where each path ends in it.

    Paths come one after another. Each takes a uniform for every gap, the one that passes the
    horizon included, and under thinning one more after each candidate.
    """
    pieces, ends = [np.empty(0)], np.zeros(paths, np.int64)
    done, stored, run, level, unmarked = 0, 0, 0, 0.0, False
    width, peeking = 2 if thin else 1, source._can_peek
    with source._lock:
        while done < paths and clock.mass:
            # A source that cannot look ahead is asked only for what is sure to be used.
            owed, ahead = paths - done, (paths - done) * clock.mass - level
            likely = 1.1 * (width * ahead + owed) + 64
            certain = max(owed, width * (ahead // _LONGEST_GAP))
            uniforms = np.empty(int(min(likely if peeking else certain, BLOCK)))
            (source._peek if peeking else source._fill)(uniforms)
            levels, marks = _gaps(uniforms), uniforms  # The kernel packs both in place.
            used, found, closed, level, unmarked = _scan(
                levels, marks, ends[done:], clock.mass, width == 2, level, unmarked
            )
            if peeking:
                source.skip(used)
            run = 0 if closed else run + found
            if run > 2 * clock.mass + 1e5:
                raise StuckError(
                    f"{run:,} gaps have not reached the horizon: the source {source!r} is "
                    "constant, on a short cycle or not uniform"
                )
            times, new_ends = clock.times(levels[:found]), ends[done : done + closed]
            if thin:
                kept = thin(clock, times, marks[:found])
                times, new_ends[:] = times[kept], np.append(0, np.cumsum(kept))[new_ends]
            new_ends += stored
            pieces.append(times)
            done, stored = done + closed, stored + len(times)
    return np.concatenate(pieces), ends


@kernel
def _scan(
    gaps: Floats,
    uniforms: Floats,
    ends: Ints,
    mass: float,
    marked: bool,
    level: float,
    unmarked: bool,
) -> tuple[int, int, int, float, bool]:
    """Add up gaps. The candidates' levels and marks replace the first gaps and uniforms."""
    used = found = closed = 0
    while used < gaps.size and closed < ends.size:
        if not unmarked:
            level += gaps[used]
        if level > mass:
            ends[closed], level = found, 0.0
            closed += 1
        elif marked and not unmarked:
            unmarked = True
        else:
            gaps[found], uniforms[found], unmarked = level, uniforms[used], False
            found += 1
        used += 1
    return used, found, closed, level, unmarked


def by_sorting(clock: Clock, paths: int, source: UniformSource) -> tuple[Floats, Ints]:
    """As `by_gaps`, from a Poisson count for every path and then that many sorted uniforms."""
    with source._lock:
        counts = Poisson(clock.mass).sample(paths, method="inversion", source=source)
        ends = np.cumsum(counts)
        times = source.random(int(counts.sum()))
    times *= clock.end if isinstance(clock, Steady) else clock.mass
    step = max(1, int(8 * BLOCK / (clock.mass + 1)))
    for first in range(0, paths, step):
        lengths, stops = counts[first : first + step], ends[first : first + step]
        for length in np.unique(lengths[lengths > 1]).tolist():
            # Paths of one length are the rows of a matrix.
            starts = stops[lengths == length] - length
            if len(starts) == 1:
                times[starts[0] : starts[0] + length].sort()
            else:
                rows = np.lib.stride_tricks.sliding_window_view(times, length, writeable=True)
                rows[starts] = np.sort(rows[starts])
    return (times if isinstance(clock, Steady) else clock.times(times)), ends


class Unending:
    """Events in order, on clocks that follow one another, with no horizon.

    Attributes:
        ended: Whether the last clock has run out.
    """

    def __init__(self, clocks: Iterable[Clock], thin: Thinner | None, source: UniformSource):
        self._clocks, self._thin, self._source = iter(clocks), thin, source
        self._clock = next(self._clocks)
        self._level, self._passed, self._rejected = 0.0, 0.0, 0
        self._failure: ValueError | None = None
        self.ended = False

    def take(self, most: int) -> Floats:
        """The events among the next `most` candidates."""
        if self._failure:
            raise self._failure
        if self._rejected > _EXACT_UNTIL:  # One candidate a call would take minutes from here.
            most = max(most, self._rejected // 8)
        uniforms = self._source.random((min(most, BLOCK), 2 if self._thin else 1))
        levels = _gaps(uniforms[:, 0].copy())
        levels[0] += self._level
        self._level = float(np.cumsum(levels, out=levels)[-1])
        found: list[Floats] = []
        try:
            found.extend(self._events(levels, uniforms[:, -1]))
        except ValueError as error:  # It waits until the events before it have been used.
            self._failure = error
        events = np.concatenate([np.empty(0), *found])
        self._rejected = 0 if events.size else self._rejected + len(levels)
        if self._rejected > _MOST_REJECTIONS and not self.ended:
            raise StuckError(
                f"method 'thinning' rejected {self._rejected:,} candidates in a row: rate has "
                f"died away, bound is far too high, or the source {self._source!r} is not uniform"
            )
        return events

    def _events(self, levels: Floats, marks: Floats) -> Iterator[Floats]:
        while True:
            clock, passed = self._clock, self._passed
            within = int(np.searchsorted(levels, passed + clock.mass))
            with np.errstate(over="ignore"):
                times = clock.times(levels[:within] - passed)
            if within and math.isinf(times[-1]):
                raise OverflowError("rate is so low that event times do not fit a float64")
            yield times[self._thin(clock, times, marks[:within])] if self._thin else times
            if within == len(levels):
                return
            levels, marks = levels[within:], marks[within:]
            if (following := next(self._clocks, None)) is None:
                self.ended = True
                return
            self._clock, self._passed = following, passed + clock.mass


def _gaps(uniforms: Floats) -> Floats:
    gaps = np.empty(len(uniforms))
    _UNIT_GAP.sampler("inversion")._transform(uniforms, gaps)
    return gaps
