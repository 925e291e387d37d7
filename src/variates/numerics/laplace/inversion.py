"""The functions of a sum by inverting its Laplace transform, to an accuracy that it estimates.

The line is cut into windows, each four times as long as the one below, and each is worked out when
a point first needs it. Use it with NumPy's warnings off.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from variates.basics.array_types import Bools, Floats
from variates.numerics.laplace.corners import Corners
from variates.numerics.laplace.lattices import lattices_of
from variates.numerics.laplace.single_draws import SingleDraws
from variates.numerics.laplace.terms import Line, Term
from variates.numerics.laplace.windows import AREA, CDF, PDF, Goal, Summands, Window
from variates.numerics.quadrature.log_integrals import InaccurateError

_LOG_BELOW = -42.0  # Of the probability below the lowest window.
_RATES = 2.0 ** np.arange(-7, 7)
_FEWEST, _MANY = 2**10, 2**17  # Frequencies.
_FAINT = 1e-13
_DENSITY_ERROR = 1e-10  # Relative, so that it agrees with the log density from a table.
_FARTHEST = 40  # Windows on each side of the first.
_RUNGS, _MOST_STEPS = 33, 60


class _Faint(NamedTuple):
    """A window so far out that the cdf is constant, to within an error."""

    cdf: float
    error: float


class LaplaceSum:
    """The density of a sum of so many draws of each term, given that the sum is not an atom.

    A function gives NaN wherever it cannot meet the goal. If the sum is `kinked`, its worst kinks
    are taken out of the transform.

    Attributes:
        keeps_digits: Whether the goal is relative, so that small tails are left to others.
        mean: Of the whole sum, atoms and all. It is NaN if far tails may hold a part of it.
    """

    def __init__(
        self, terms: Sequence[tuple[Term, int]], goal: Goal, *, kinked: bool = False
    ) -> None:
        self._goal, self.keeps_digits = goal, goal.relative < math.inf
        scattered = (lattices := lattices_of(terms)) is not None
        singles = SingleDraws(terms, scattered) if kinked else None
        corners = Corners(terms) if kinked else None
        if kinked and scattered:  # No other method could take over.
            self._goal = goal._replace(most=4 * goal.most)
        self._singles = singles = singles if singles and singles.mass else None
        self._share = 1 - math.prod(term.atom_mass**count for term, count in terms)
        self._mass = self._share - (singles.mass if singles else 0)  # Of what the windows hold.
        self._rates = _RATES / math.sqrt(sum(count * term.scale**2 for term, count in terms))
        self._logs = np.sum([count * term.log_transform(self._rates) for term, count in terms], 0)
        least = math.fsum(count * term.low for term, count in terms)
        low = max(least, float(np.max((_LOG_BELOW - self._logs) / self._rates)))  # By Chernoff.
        centre = float((self._logs[3] - self._logs[4]) / (self._rates[4] - self._rates[3]))
        self._summands = Summands(terms, singles, corners, low, low - least, lattices)
        self._length = 2 * (centre - low) / self._share
        self._start = math.fsum([low, *(count * term.origin for term, count in terms)])
        if not (abs(self._start) * 2.0**-30 < self._length < math.inf and self._share > 1e-4):
            raise InaccurateError("its bulk cannot be found")
        self.mean = math.fsum(count * (term.origin + term.mean) for term, count in terms)
        # Rounding moves each draw by a share of its size.
        sizes = [count * abs(term.origin) + count * abs(term.middle) for term, count in terms]
        self._blur = 2.0**-53 * (math.hypot(*sizes) + abs(low))
        self._windows: dict[int, Window | _Faint | None] = {}
        self._ladders: dict[int, tuple[Floats, Floats]] = {}

    def __call__(self, name: str, x: Floats) -> Floats:
        """A distribution's function by name, or the `area` under the cdf up to each point."""
        if name in ("logcdf", "logsf"):
            return np.log(self(name.removeprefix("log"), x))
        if name == "logpdf":  # A table of the logs is smoother, and another table may be fitted.
            return np.full(len(x), np.nan)
        if name in ("ppf", "isf"):
            return self._quantiles(x if name == "ppf" else 1 - x) + self._start
        y, (absolute, relative, *_) = x - self._start, self._goal
        values, tails, trusted = self._tail("sf" if name == "sf" else "cdf", y)
        if name in ("pdf", "area"):
            values, errors = self._read(PDF if name == "pdf" else AREA, y)
            if name == "pdf" and self.keeps_digits:
                trusted &= errors < _DENSITY_ERROR * values
            elif name == "area":
                trusted &= errors < np.minimum(absolute, min(relative, 1e-6) * tails) * y
            values = np.maximum(values, 0) + self._exact(name, y)
        return np.where(trusted, values, np.nan)

    def _exact(self, name: str, y: Floats) -> Floats | float:
        return self._singles(name, y + self._summands.low) / self._share if self._singles else 0.0

    def _tail(self, name: str, y: Floats) -> tuple[Floats, Floats, Bools]:
        """The `cdf` or `sf`, the smaller of the two, and whether they are accurate enough."""
        (below, errors), mass = self._read(CDF, y), self._mass / self._share
        errors += self._blur * np.abs(self._read(PDF, y)[0])
        own = below if name == "cdf" else mass - below
        own = np.where(own < errors, 0, np.where(mass - own < errors, mass, own))  # Only noise.
        values = np.minimum(own + self._exact(name, y), 1)
        tails = np.minimum(values, 1 - values)
        return values, tails, errors < np.fmin(self._goal.absolute, self._goal.relative * tails)

    def _read(self, which: int, y: Floats) -> tuple[Floats, Floats]:
        """One of the windows' functions, and its error."""
        values, errors = np.zeros(len(y)), np.full(len(y), np.inf)
        levels = np.where(y > 0, np.ceil(np.log2(y / self._length) / 2), -np.inf)
        levels = levels.clip(-_FARTHEST - 1, _FARTHEST + 1)
        for level in np.unique(levels).tolist():
            window, own = self._window(int(level)), levels == level
            if isinstance(window, Window):
                values[own], errors[own] = self._in_window(window, which, y[own])
            elif window and which != AREA:
                values[own], errors[own] = window.cdf * (which == CDF), window.error
        return values / self._share, errors / self._share

    def _in_window(self, window: Window, which: int, y: Floats) -> tuple[Floats, Floats]:
        """Less what wraps round from the next period, where the cdf is taken to have risen."""
        values, errors = window.read(which, y)
        if corners := self._summands.corners:
            values += corners(which, y + self._summands.low)
        wrapped, period = math.exp(-self._goal.damping), window.line.period
        if which == CDF:
            return values - wrapped * self._mass, errors + wrapped * np.abs(self._mass - values)
        if which == AREA:
            return values - wrapped * self._mass * (y + period), errors + wrapped * window.length
        return values, errors + wrapped / period

    def _window(self, level: int) -> Window | _Faint | None:
        """None if it cannot be had."""
        if level not in self._windows:
            inner = self._window(level - 1 if level > 0 else level + 1) if level else None
            if isinstance(inner, Window):
                edge = np.array([inner.length if level > 0 else inner.length / 4])
                cdf, error = (float(each[0]) for each in self._in_window(inner, CDF, edge))
                tail = abs(self._mass - cdf if level > 0 else cdf)
                if tail < max(error, _FAINT, 2.0**-47 * self._share / self._goal.relative):
                    inner = _Faint(self._mass * (level > 0), tail + error)
            wanted = not level or (isinstance(inner, Window) and abs(level) <= _FARTHEST)
            faint = inner if isinstance(inner, _Faint) else None
            self._windows[level] = self._refined(self._length * 4.0**level) if wanted else faint
        return self._windows[level]

    def _refined(self, length: float) -> Window | None:
        (absolute, relative, most, period, damping), summands = self._goal, self._summands
        line = Line(damping / (period * length), period * length, _FEWEST)
        below = self._logs + self._rates * (summands.low + length - line.period) + damping
        if summands.spare and below[self._rates > line.rate].min(initial=0) > -damping:
            return None  # The lower tail would wrap round.
        good = min(0.9 * absolute, 3e-5 * relative) * self._share
        before, doublings = math.inf, 1
        while True:
            try:
                window = summands.window(length, line)
            except InaccurateError:
                return None
            error, room = window.excess_error(), most // line.size
            size = summands.size_past_ripples(line, good) if window.ripple > good else 0
            if size > most or (
                size > line.size and most > _MANY
            ):  # Tables would follow each crest.
                most, line = max(size, most), line._replace(size=size)
                continue
            if error < good or room == 1 or not error - window.ripple < good * room**12:
                return window
            order = min(max(math.log2(before / error) / doublings, 1), 4)  # Of the error's fall.
            before, doublings = error, min(int(math.log2(error / good) / order) + 1, 2)
            line = line._replace(size=min(line.size << doublings, most))

    def _quantiles(self, q: Floats) -> Floats:
        y = np.full(len(q), np.nan)
        reachable = np.minimum(q, 1 - q) > max(2.0**-50 / self._goal.relative, 100 * _FAINT)
        for step in 1, -1:
            level, waiting = 0, np.flatnonzero(reachable)
            while len(waiting) and isinstance(self._window(level), Window):
                points, levels = self._ladder(level)
                inside = waiting[(q[waiting] > levels[0]) & (q[waiting] <= levels[-1])]
                if len(inside) and (level or step > 0):
                    y[inside] = self._solved(q[inside], points, levels)
                beyond = q[waiting] > levels[-1] if step > 0 else q[waiting] <= levels[0]
                level, waiting = level + step, waiting[beyond]
        return y

    def _ladder(self, level: int) -> tuple[Floats, Floats]:
        """Even points across a window, and the cdf there."""
        if level not in self._ladders:
            shares = np.linspace(0.25 + 2.0**-40, 1 - 2.0**-40, _RUNGS if self._singles else 2**10)
            points = self._length * 4.0**level * shares
            self._ladders[level] = points, np.maximum.accumulate(self._tail("cdf", points)[0])
        return self._ladders[level]

    def _solved(self, q: Floats, points: Floats, levels: Floats) -> Floats:
        """By Newton's method, kept within a bracket."""
        above = levels.searchsorted(q)
        low, high, y = points[above - 1], points[above], np.interp(q, levels, points)
        found, which, length = np.full(len(q), np.nan), np.arange(len(q)), points[-1]
        for _ in range(_MOST_STEPS):
            cdf, _, trusted = self._tail("cdf", y)
            pdf = self._read(PDF, y)[0] + self._exact("pdf", y)
            step = (q - cdf) / pdf
            low, high = np.where(cdf < q, y, low), np.where(cdf < q, high, y)
            close = np.abs(q - cdf) < np.minimum(self._goal.absolute / 8, 1e-8 * pdf * length)
            close &= (pdf * length > 1e-3 * np.minimum(q, 1 - q)) & (np.abs(step) < 1e-8 * length)
            found[which[close & trusted]] = (y + step)[close & trusted]
            y = np.where((low < y + step) & (y + step < high), y + step, low / 2 + high / 2)
            left = ~close & (high - low > 2.0**-44 * length)
            if not left.any():
                break
            q, y, low, high, which = (each[left] for each in (q, y, low, high, which))
        return found
