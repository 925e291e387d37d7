"""What composites need to know about the laws they are made of.

The defaults suit a continuous law. Each runs with NumPy's warnings off, for scalar parameters.
"""

import enum
import math
from collections.abc import Callable
from typing import Any

import numpy as np

from variates.distributions.functions import OUTSIDE
from variates.distributions.moments import Moments
from variates.numerics.arrays import Array, Floats, Reals
from variates.numerics.cached import cached
from variates.numerics.intervals import log_over_intervals
from variates.numerics.logs import log1mexp
from variates.numerics.tail_moments import Summary
from variates.samplers.limits import UnavailableError

MOST_ATOMS = 2**24
ROUNDED_TAIL = 1e-14  # A smaller tail has hardly a digit, if it is a difference from 1.

# A difference of two tails is trusted when it is at least this share of them.
_LOG_FAIR_SHARE = math.log(1 / 32)
_FLOOR_LEVELS = math.pi / 3 * 10.0 ** -np.r_[6:30, 30:281:5]


class TooManyAtomsError(UnavailableError):
    """A range holds more values than can be listed."""

    def __init__(self, most: int) -> None:
        super().__init__(f"it would have to list more than {most:,} values")


class Grade(enum.IntEnum):
    """How well a law knows its density. A composite is no better than its worst part."""

    DIFFERENCES = 0  # Of a cdf: slow, and noisy.
    FORMULA = 1  # Someone else's, which may underflow or cancel, and have kinks anywhere.
    LOGS = 2  # Right in logarithms however far out, with every breakpoint listed.


class Structure(Moments):
    """The part of `Distribution` that describes where its probability lies."""

    @property
    def _on_integers(self) -> bool:
        """Whether all the values are whole numbers."""
        return False

    @property
    def _depth(self) -> int:
        """How many composites are nested here."""
        return 0

    @property
    def _density_grade(self) -> Grade:
        return Grade.LOGS

    @cached
    def _log_floor(self) -> float:
        """The log of a probability below which the law's functions are noise."""
        if self._density_grade is Grade.LOGS:
            return -math.inf
        floor = _FLOOR_LEVELS[-1] if self._density_grade is Grade.FORMULA else ROUNDED_TAIL
        for quantile, tail, end in zip(("ppf", "isf"), ("cdf", "sf"), self._ends, strict=True):
            x = self._function(quantile, _FLOOR_LEVELS)
            density, grain = self._function("pdf", x), np.spacing(np.abs(x))
            miss = np.abs(self._function(tail, x) - _FLOOR_LEVELS)
            sound = (miss < _FLOOR_LEVELS / 100 + 4 * density * grain) & (density > self._faintest)
            sound |= ~(np.abs(x - end) > 2**12 * grain + 1e-290)  # The floats end first.
            if not sound.all():
                floor = max(floor, _FLOOR_LEVELS[max(sound.argmin() - 1, 0)])
        return math.log(floor)

    @property
    def _faintest(self) -> float:
        """The density at which its formula is about to underflow."""
        return 1e-295

    def _atoms(self, low: float, high: float, most: int = MOST_ATOMS) -> tuple[Array, Floats]:
        """The points of positive mass in [low, high], sorted, and their masses.

        It raises `TooManyAtomsError` rather than list more than about `most`.
        """
        return np.empty(0), np.empty(0)

    def _breakpoints(self) -> Floats:
        """The interior points, sorted, where the density jumps, kinks or has a pole."""
        return np.empty(0)

    @cached
    def _landmarks(self) -> Floats:
        """Sorted points that no narrow peak of the law is far from."""
        if self._broadcasts:  # A named family has one peak.
            return np.array([self._middle])
        return np.unique(self._function("ppf", np.r_[1e-3, 1 / 16 : 1 : 1 / 8, 1 - 1e-3]))

    @cached
    def _knots(self) -> Floats:
        """The finite ends, the breakpoints and the landmarks."""
        knots = np.unique(np.concatenate((self._ends, self._breakpoints(), self._landmarks)))
        return knots[np.isfinite(knots)]

    def _function(self, name: str, x: Reals) -> Reals:
        """A public function by name. A law has 0 for the pmf or pdf that it lacks."""
        if not hasattr(self, name):
            return np.full(np.shape(x), OUTSIDE[name][0])
        return getattr(self, name)(x)

    def _log_between(self, low: Floats, high: Floats, closed: Reals = False) -> Floats:
        """log P(low < X ≤ high), or with low ≤ X where `closed`, to a relative accuracy."""
        return self._log_difference(low, high, self._log_density_total)

    def _log_difference(
        self, low: Floats, high: Floats, total: Callable[[Floats, Floats], Floats]
    ) -> Floats:
        """A difference of the smaller tails; `total` adds up the law where that would cancel."""
        upper = low >= self._middle
        larger, smaller = np.empty((2, len(low)))
        for name, side, inner, outer in (
            ("logsf", upper, low, high),
            ("logcdf", ~upper, high, low),
        ):
            if side.any():
                larger[side] = self._at_repeated(name, inner[side])
                smaller[side] = self._at_repeated(name, outer[side])
        share = log1mexp(np.fmin(smaller - larger, 0))
        logs: Floats = np.where(low < high, larger + share, -np.inf)
        wide = ~upper & (logs > -0.5)
        if wide.any():
            outside = np.exp(smaller[wide]) + self._at_repeated("sf", high[wide])
            logs[wide] = np.log1p(-outside)
        cancelled = (low < high) & (share < _LOG_FAIR_SHARE) & (larger > -np.inf)
        if cancelled.any():
            logs[cancelled] = total(low[cancelled], high[cancelled])
        return logs

    def _at_repeated(self, name: str, x: Floats) -> Reals:
        """One end of many intervals is often the same."""
        return self._function(name, x[:1] if x[0] == x[-1] and np.all(x == x[0]) else x)

    @cached
    def _middle(self) -> float:
        return float(self._function("ppf", 0.5))

    @cached
    def _breadth(self) -> float:
        """About how wide the bulk is."""
        return float(np.ptp(self._function("ppf", np.array([0.1, 0.9]))))

    def _focused(self, low: float, high: float) -> Any:
        """A law that is the same given [low, high], and perhaps more accurate there."""
        return self

    def _log_density_total(self, low: Floats, high: Floats) -> Floats:
        low, high = np.clip(low, *self._ends), np.clip(high, *self._ends)
        return log_over_intervals(
            lambda x: self._function("logpdf", x), low, high, self._knots, whole=False
        )

    def _trimmed(self, low: float, high: float) -> tuple[float, float] | None:
        """The ends of the part of the support in [low, high], or None if it has no probability."""
        low, high = max(low, self._ends[0]), min(high, self._ends[1])
        if not low < high:
            return None
        inner = self._breakpoints()
        edges = np.concatenate(([low], inner[(low < inner) & (inner < high)], [high]))
        occupied = np.flatnonzero(self._log_between(edges[:-1], edges[1:]) > -np.inf)
        if not occupied.size:
            return None
        return float(edges[occupied[0]]), float(edges[occupied[-1] + 1])


class Summarised(Moments):
    """A mixin for a law whose moments are worked out together, and kept."""

    @cached
    def _summary(self) -> Summary:
        raise NotImplementedError

    def _mean(self) -> Reals:
        return self._summary.mean

    def _var(self) -> Reals:
        return self._summary.var

    def _std(self) -> Reals:
        return self._summary.std

    def _skewness(self) -> Reals:
        return self._summary.skewness

    def _kurtosis(self) -> Reals:
        return self._summary.kurtosis


def summary_of(law: Moments) -> Summary:
    """Any law's moments."""
    return Summary(law.mean(), law.std(), law.var(), law.skewness(), law.kurtosis())
