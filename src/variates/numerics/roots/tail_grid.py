"""Quantiles from a cdf and an sf: a grid to bracket them, and a secant search."""

import numpy as np

from variates.basics.array_types import Bools, Floats
from variates.basics.float_limits import LARGEST
from variates.numerics.quadrature.chebyshev import Function
from variates.numerics.roots.bisection import halfway, rank

_PARTS = 8
_MOST_POINTS = 2**13


class TailGrid:
    """The cdf and sf at points close enough for a straight line to guess well between them.

    The grid depends on the distribution alone, so a quantile does not depend on what else is asked.
    For slow functions it can be `only` a few given points. Use it with NumPy's warnings off.
    """

    def __init__(
        self,
        cdf: Function,
        sf: Function,
        low: float,
        high: float,
        breakpoints: Floats,
        only: Floats | None = None,
    ) -> None:
        self._functions = cdf, sf
        sizes = 10.0 ** np.r_[-300, -100, -30, -10, -3:4, 10, 30, 100, 300]
        start = np.concatenate((sizes, -sizes, [0, -LARGEST, LARGEST])) if only is None else only
        fresh = np.append(start, breakpoints)
        fresh = np.unique(fresh[(fresh > low) & (fresh < high)])
        x, tails = np.array([low, high]), np.array([[0.0, 1.0], [1.0, 0.0]])
        while True:
            x, order = np.unique(np.concatenate((x, fresh)), return_index=True)
            tails = np.hstack((tails, [cdf(fresh), sf(fresh)]))[:, order]
            self._x, self._tails = x, _monotone(x, tails)
            fresh = self._wanted()
            if only is not None or not fresh.size or len(x) > _MOST_POINTS + len(breakpoints):
                break
        _refuse_undefined(x, np.isnan(tails[0]), self._tails[0])
        self._middle = x[np.searchsorted(self._tails[0], 0.5)]
        self._breakpoints = breakpoints
        self._at_breakpoints = self._tails[:, np.searchsorted(x, breakpoints)]

    def ppf(self, q: Floats) -> Floats:
        """The smallest x with cdf ≥ q."""
        return self._quantile(q, 0)

    def isf(self, q: Floats) -> Floats:
        """The smallest x with sf ≤ q."""
        return self._quantile(q, 1)

    def scales(self, x: Floats) -> tuple[Floats, Floats]:
        """About how far from x the smaller tail changes by a good part, and the whole cdf does."""
        at = np.searchsorted(self._x, x).clip(1, len(self._x) - 1)
        below, above = self._tails[:, at - 1], self._tails[:, at]
        steps = np.abs(_logit(above) - _logit(below))
        width = np.minimum(self._x[at], LARGEST) - np.maximum(self._x[at - 1], -LARGEST)
        quartiles = self._x[np.searchsorted(self._tails[0], [0.2, 0.8]) - np.array([1, 0])]
        reach = np.abs(x - self._middle) + (quartiles[1] - quartiles[0])
        return np.fmin(width / np.minimum(steps, 8), reach), reach / 4

    def _wanted(self) -> Floats:
        """New points for the cells in which the log odds change too much."""
        odds = _logit(self._tails)
        size = np.maximum(np.maximum(odds[:-1], -odds[1:]), 0)
        ranks = rank(self._x)
        step = ranks[1:] // _PARTS - ranks[:-1] // _PARTS
        coarse = (np.diff(odds) > np.where(size < 40, 0.1 + size / 8, size)) & (step > 1)
        coarse &= (size < 30) | np.isfinite(np.log(self._tails[:, 1:] * self._tails[:, :-1])).all(0)
        inner = ranks[:-1][coarse, None] + step[coarse, None] * np.arange(1, _PARTS)
        return rank(inner.ravel()).view(np.float64)

    def _quantile(self, q: Floats, side: int) -> Floats:
        x, small = np.empty(len(q)), q <= 0.5
        x[small] = self._search(q[small], side)
        x[~small] = self._search(1 - q[~small], 1 - side)
        if self._breakpoints.size:
            # The level of a gap gives the gap's start, however the other tail was rounded.
            sign = 1 - 2 * side
            levels = sign * self._at_breakpoints[side]
            at = np.searchsorted(levels, sign * q).clip(max=len(levels) - 1)
            x = np.where(levels[at] == sign * q, self._breakpoints[at], x)
        return x

    def _search(self, q: Floats, side: int) -> Floats:
        """Anderson and Björck's false position on the log of a tail, down to adjacent floats."""
        function, tails, sign = self._functions[side], self._tails[side], 1 - 2 * side
        at = np.searchsorted(sign * tails, sign * q)
        low, high = self._x[at - 1], self._x[at]
        short, over = _excess(tails[at - 1], q, sign), _excess(tails[at], q, sign)
        # Near 0, floats are far closer than a cdf can tell apart.
        enough = np.nan_to_num(np.minimum(high - low, (high - low) / (over - short)), posinf=0)
        enough *= 2.0**-56 * (np.abs(over - short) < 1)
        answer: Floats = high.copy()
        which = np.arange(len(q))
        nudge, last = np.zeros(len(q)), np.zeros(len(q))
        for step in range(200):
            keep = (np.nextafter(low, high) < high) & ~(high - low <= enough)
            if not keep.all():
                answer[which] = high
                which, q, low, high, short, over, enough, nudge, last = (
                    a[keep] for a in (which, q, low, high, short, over, enough, nudge, last)
                )
            if not which.size:
                break
            width = high - low
            x = low + width * (short / (short - over))
            # Once the tail is right to rounding, step across the root, further each time.
            grain = np.maximum(np.spacing(np.abs(x)), 8 * enough)
            margin = np.minimum(grain * 4**nudge, width / 2)
            inside = np.minimum(np.maximum(x, low + margin), high - margin)
            nudge += inside != x
            halve = ~((low < inside) & (inside < high) & np.isfinite(short - over))
            if step > 8:
                halve |= step % 2 == 1 or step > 60
            x = inside
            if halve.any():
                x = np.where(halve, rank(halfway(rank(low), rank(high))).view(np.float64), inside)
            excess = _excess(function(x), q, sign)
            reached = np.where(np.isnan(excess), x > self._middle, excess >= 0)
            shrink = 1 - excess / np.where(reached, over, short)
            shrink = np.where(last == 2 * reached - 1, np.where(shrink > 0, shrink, 0.5), 1.0)
            low, short = np.where(reached, low, x), np.where(reached, short * shrink, excess)
            high, over = np.where(reached, x, high), np.where(reached, excess, over * shrink)
            last = 2.0 * reached - 1
        answer += 0.0
        return answer


def _excess(tail: Floats, q: Floats, sign: int) -> Floats:
    """How far past q the tail is, in logs; its sign is exact."""
    excess: Floats = sign * np.log1p((np.maximum(tail, 0) - q) / q)
    return excess


def _logit(tails: Floats) -> Floats:
    logs = np.log(np.maximum(tails, 1e-320))
    odds: Floats = logs[0] - logs[1]
    return odds


def _monotone(x: Floats, tails: Floats) -> Floats:
    """The tails without wobbles from rounding, or the NaN of a formula that overflows far out."""
    known = ~np.isnan(tails).any(axis=0)
    source = np.maximum.accumulate(np.where(known, np.arange(len(x)), 0))
    source[np.flatnonzero(known)[-2] + 1 :] = -1
    tails = tails[:, source]
    # Far out a formula may also overflow into nonsense, so only a fall in the body is refused.
    moderate = np.abs(x) < 1e30
    body = np.abs(tails.min(axis=0)) > 1e-9
    falls = (np.diff(tails[0]) < -1e-6) & (body[1:] | body[:-1]) & moderate[1:] & moderate[:-1]
    if falls.any():
        at = np.argmax(falls)
        raise ValueError(
            f"the cdf must rise from 0 to 1, got {tails[0, at]:.6g} at x = {x[at]:.6g} "
            f"and {tails[0, at + 1]:.6g} at x = {x[at + 1]:.6g}"
        )
    centre = np.argmax((x > -1e30) & (tails[0] >= 0.5) | (x == x[-1]))
    rising: Floats = tails.clip(0, 1) * [[1], [-1]]
    rising[:, centre::-1] = np.minimum.accumulate(rising[:, centre::-1], axis=1)
    rising[:, centre:] = np.maximum.accumulate(rising[:, centre:], axis=1)
    return np.abs(rising)


def _refuse_undefined(x: Floats, undefined: Bools, cdf: Floats) -> None:
    """Raise if NaN stands where the cdf still has some way to go."""
    jumps = np.flatnonzero((np.diff(cdf) > 1e-6) & (undefined[1:] | undefined[:-1]))
    if jumps.size:
        place = x[jumps[0] + undefined[jumps[0] + 1]]
        raise ValueError(f"the cdf must be a number, got nan at x = {place:.6g}")
