"""The check that a user's function is monotone, and the search for where it is flat."""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from variates.basics.array_types import Floats
from variates.basics.cached import cached
from variates.distributions.composite.operands import is_discrete
from variates.distributions.core.distribution import Distribution
from variates.numerics.roots.bisection import first_float

_LEVELS = np.concatenate((2.0 ** -np.r_[30:9:-0.25], np.arange(1, 257) / 512))
_LADDER = 2.0 ** np.r_[0:64:0.5, 64:1000:8]
_LOG_NEGLIGIBLE = math.log(1e-100)
_LOG_RARE = math.log(1e-10)  # A rarer flat stretch may be rounding, as in 1 − x near 0.
_VAST = 1e150  # A formula overflows on its way from here, or underflows from the reciprocal.
_CLEAR = 2.0**10  # A change of this many roundings is the function's own.
_MOST_FLATS, _STEPS_TRIED = 64, 32


class Flat(NamedTuple):
    """A stretch on which a function is constant."""

    low: float
    high: float
    value: float


class Survey:
    """A function's values `y` at sorted points `x`, out to where it stops having them.

    Raises:
        ValueError: If it turns round, or has no value where the distribution has probability.
    """

    def __init__(self, base: Distribution, f: Callable[[Floats], Floats]) -> None:
        self._base, self._f = base, f
        with np.errstate(all="ignore"):
            self._body = body = self._body_points()
            x = np.unique(np.concatenate((body, self._ladder(0), self._ladder(1))))
            y, middle = f(x), int(x.searchsorted(body[len(body) // 2]))
            likely = y[(x >= body[0]) & (x <= body[-1])]
            self.spread = float(
                np.nan_to_num(abs(likely[len(likely) // 8] - likely[-1 - len(likely) // 8]))
            )
            self.rising = _mostly_rises(likely) if np.ptp(likely) else _mostly_rises(y)
            if not math.isfinite(y[middle]):
                raise _undefined(x[middle], y[middle])
            left, low = self._outwards(x[middle::-1], y[middle::-1], -1)
            right, high = self._outwards(x[middle:], y[middle:], 1)
        self.x, self.y = np.append(left[:0:-1], right), np.append(low[:0:-1], high)
        self._poles = [side for side in (0, 1) if self._is_pole(side)]
        resolved = ~np.isin(self.y, [self.y[-side] for side in self._poles])
        self.x, self.y = self.x[resolved], self.y[resolved]

    def _body_points(self) -> Floats:
        x = np.unique([self._base._function(name, _LEVELS) for name in ("ppf", "isf")])
        if self._base._on_integers:  # Neighbours show a function such as k % 2.
            x = np.union1d(x, np.minimum(x + 1, self._base._ends[1]))
        inside = np.isfinite(x) & (is_discrete(self._base) | ~np.isin(x, self._base._ends))
        return x.compress(inside) if inside.any() else x

    def _ladder(self, side: int) -> Floats:
        """Points from the body to one end of the support, and the end."""
        start, end = self._body[-side], self._base._ends[side]
        if math.isinf(end):
            x = start + math.copysign(np.ptp(self._body) / 64, end) * _LADDER
        else:
            x = end + (start - end) / _LADDER
            x = np.append(x, start + (end - start) * np.arange(16) / 16)
        return np.append(np.rint(x) if self._base._on_integers else x, end)

    def _outwards(self, x: Floats, y: Floats, side: int) -> tuple[Floats, Floats]:
        """The points from the middle to where the function fails, if that does no harm."""
        sign = side if self.rising else -side
        highest = np.maximum.accumulate(sign * y)
        noise = 1e-13 * (np.abs(y) + self.spread)
        faults = np.flatnonzero(np.isnan(y) | (highest - sign * y > noise))
        if not faults.size:
            return x, sign * highest
        at = faults[0]
        place, undefined = x[at], np.isnan(y[at])
        cancelled = highest[at] - sign * y[at] < 1e-5 * self.spread and self._is_remote(place)
        x, y = x[:at], sign * highest[:at]
        if undefined and not is_discrete(self._base):
            x, y = self._to_last_value(x, y, place, side)
        levelled = len(y) > 1 and abs(place) > 500 and y[-1] == y[-2]
        overflowed = undefined and (abs(y[-1]) > _VAST or levelled or place in self._base._ends)
        if overflowed or cancelled or abs(place) > _VAST or 0 < abs(place) < 1 / _VAST:
            return x, y
        beyond = self._base._at("logsf" if side > 0 else "logcdf", x[max(at - 2, 0)])
        if beyond < _LOG_NEGLIGIBLE:
            return x, y
        if undefined:
            raise _undefined(place, math.nan)
        turn = x[np.argmax(highest[:at])]
        where = "too many values to list" if is_discrete(self._base) else "a density"
        raise ValueError(
            f"f must be monotone where the distribution has {where}, but it turns round near "
            f"{turn:.4g}; truncate to one side, or mix the two sides' transforms, or use abs(d) or "
            "d ** p, which work across 0"
        )

    def _is_remote(self, x: float) -> bool:
        """Whether x is very near an end or very far out, where many a formula cancels."""
        base, width = self._base, self._base._bulk_width
        remote = (
            min(abs(x - end) for end in base._ends) < 1e-5 * width
            or abs(x - base._middle) > 1e3 * width
        )
        return remote and min(base._at("cdf", x), base._at("sf", x)) < 1e-5

    def _to_last_value(
        self, x: Floats, y: Floats, failed: float, side: int
    ) -> tuple[Floats, Floats]:
        """The points with one more, the last before the function gives NaN."""
        bracket = np.array([[side * x[-1]], [side * failed]])
        first = first_float(lambda t, _: np.isnan(self._f(side * t)), *bracket)
        last = side * np.nextafter(first, -np.inf)
        value = self._f(last)
        onwards = (value[0] - y[-1]) * (side if self.rising else -side) >= 0
        return (np.append(x, last), np.append(y, value)) if onwards and last[0] != x[-1] else (x, y)

    def require_inverse(self, inverse: Callable[[Floats], Floats]) -> None:
        """Refuse a function that does not undo this one."""
        y = self._f(self._body)
        y = y[np.isfinite(y) & (y != self.y[0]) & (y != self.y[-1])]
        back = self._f(inverse(y))
        if np.any(wrong := ~(np.abs(back - y) <= 1e-7 * (np.abs(y) + self.spread))):
            at = np.flatnonzero(wrong)[wrong.sum() // 2]
            raise ValueError(
                f"inverse must undo f, but f(inverse({y[at]:.6g})) is {back[at]:.6g}; "
                "leave it out, and it is found numerically"
            )

    @cached
    def limits(self) -> Floats:
        """What the function tends to at the two ends, though it may give out before them."""
        limits = self.y[[0, -1]]
        for side, inwards in enumerate((slice(4), slice(-1, -5, -1))):
            x, y = self.x[inwards], self.y[inwards]
            if x[0] == (end := self._base._ends[side]) or len(y) < 4:
                continue
            # A logarithm is still moving by clear steps where the floats end.
            last_float = math.nextafter(x[0], end) == end or not 1e-300 < abs(x[0]) < 1e300
            moving = last_float and abs(y[0] - y[3]) > 1e-3 * abs(y[0])
            if abs(y[0]) < 1e-300:
                limits[side] = 0.0
            elif side in self._poles or abs(y[0]) > 1e300 or (moving and abs(y[0]) > abs(y[3])):
                limits[side] = math.copysign(math.inf, y[0])
        return limits

    def _is_pole(self, side: int) -> bool:
        """Whether only rounding keeps the function finite at an end, as with tan at π/2."""
        end, height = self.x[-side], abs(self.y[-side])
        at_end = end == self._base._ends[side] and not is_discrete(self._base)
        if not (at_end and math.isfinite(end) and 0 < 1e12 * self.spread < height < math.inf):
            return False
        near = end + np.array([2.0**-48, 2.0**-40]) * (self._base._middle - end)
        nearer, further = np.abs(self._f(near))
        return bool(height > 8 * nearer > 64 * further)

    @property
    def whole(self) -> bool:
        """Whether all the values seen were whole numbers."""
        finite = self.y[np.isfinite(self.y)]
        return bool(np.all(finite % 1 == 0))

    @property
    def is_staircase(self) -> bool:
        """Whether the function changes only by jumps, as `floor` does."""
        return self._jumps is not None

    @cached
    def step(self) -> float | None:
        """The size of a staircase's jumps, if they are alike, as 0.01 is for rounding to cents."""
        if self._jumps is None or len(self._jumps) < _STEPS_TRIED // 2:
            return None
        rough, y = float(self._jumps.min()), self.y[np.isfinite(self.y)]
        if self._jumps.max() > 1.001 * rough:
            return None
        for size in float(f"{rough:.5g}"), 1 / max(round(1 / rough), 1), rough:
            counts = (y - self._f(self._body[[len(self._body) // 2]])) / size
            if np.all(np.abs(counts - np.rint(counts)) <= 2.0**-48 * np.abs(y) / size + 1e-6):
                return size
        return None

    @cached
    def _jumps(self) -> Floats | None:
        """The sizes of some jumps, or None if the function also changes in another way."""
        changes = np.flatnonzero(
            (self.y[1:] != self.y[:-1]) & np.isfinite(self.y[1:] - self.y[:-1])
        )
        likely = changes[(self.x[changes] >= self._body[0]) & (self.x[changes] < self._body[-1])]
        changes = likely if likely.size else changes
        if not changes.size:
            return np.empty(0)
        at = np.unique(changes[np.linspace(0, len(changes) - 1, _STEPS_TRIED).astype(int)])
        start, stop = self.x[at], self.x[at + 1]
        before = self._f(start)
        step = first_float(lambda x, which: self._f(x) != before[which], start, stop)
        after = self._f(step)
        least = np.maximum(2.0**-30 * np.abs(self.y[at + 1] - before), _CLEAR * _grain(before))
        jumps: Floats = np.abs(after - before)
        return jumps if np.all(jumps > least) else None

    @cached
    def flats(self) -> list[Flat]:
        """Where the function is constant, other than by rounding, in order."""
        x, y = self.x, self.y
        starts = np.flatnonzero(np.append(True, y[1:] != y[:-1]))
        stops = np.append(starts[1:], len(y)) - 1
        before, after = np.maximum(starts - 1, 0), np.minimum(stops + 1, len(y) - 1)
        level = y[starts]
        change = np.maximum(np.abs(y[before] - level), np.abs(y[after] - level))
        keep = (stops > starts) & (change > _CLEAR * _grain(level))
        keep &= x[stops] - x[starts] > _CLEAR * _grain(x[starts].clip(-_VAST, _VAST))
        starts, stops, before, after, level = (
            a[keep] for a in (starts, stops, before, after, level)
        )
        low = first_float(lambda t, i: self._f(t) == level[i], x[before], x[starts])
        high = -first_float(lambda t, i: self._f(-t) == level[i], -x[after], -x[stops])
        # A function that levels off in rounding has no kink at either end of the stretch.
        nudge = 2.0**-20 * np.minimum(high - low, np.ptp(self._body))
        outside = self._f(np.clip([low - nudge, high + nudge], x[0], x[-1]).ravel()).reshape(2, -1)
        kinked = np.abs(outside - level).max(axis=0) > 4 * _grain(level)
        low = np.where(starts == 0, self._base._ends[0], low)
        high = np.where(stops == len(y) - 1, self._base._ends[1], high)
        likely = kinked & (self._base._log_between(low, high) > _LOG_RARE) if len(low) else kinked
        if likely.sum() > _MOST_FLATS:
            raise ValueError(
                f"f must be a step function or else flat on at most {_MOST_FLATS} stretches, got "
                f"{likely.sum()} of them from {low[likely][0]:.4g} on; truncate the distribution"
            )
        return list(map(Flat, low[likely].tolist(), high[likely].tolist(), level[likely].tolist()))


def _mostly_rises(y: Floats) -> bool:
    return bool(np.sum(y[1:] > y[:-1]) >= np.sum(y[1:] < y[:-1]))


def _grain(y: Floats) -> Floats:
    """A rounding of each value, and no less than what underflows."""
    return np.spacing(np.abs(y)) + 1e-290


def _undefined(x: float, y: float) -> ValueError:
    return ValueError(
        f"f must give a finite number wherever the distribution has probability, got {y} at "
        f"{x:.6g}; truncate or clip the distribution first"
    )
