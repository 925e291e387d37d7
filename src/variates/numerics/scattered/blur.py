"""The cdf of a haze of light atoms, from the lower frequencies of its transform.

The atoms within a cell of a point are the error there. They show as roughness from cell to cell,
which is measured everywhere, and where it is too great a finer window is laid over the line.
"""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from variates.basics.array_types import Floats
from variates.numerics.compiled.decorators import kernel
from variates.numerics.convolution.counts import Spectrum
from variates.numerics.convolution.lists import TooLongError
from variates.numerics.scattered.spectra import ORDER, Grid

FEWEST_CELLS, MOST_CELLS = 2**16, 2**24

_BLOCK = 2**9  # Cells that share an estimate of the error.
_DAMPING, _USED = 17.0, 0.7  # Over a window's period, and the share of that which is read.
_WIDEST_BAND, _TAPER = 0.42, 0.02  # In cycles a cell, and as a share of the band.
_AIM = 0.7  # Of the tolerance.
_SAFETY = 1.4  # The largest error and the largest third difference are separate random maxima.


class Haze(NamedTuple):
    """A measure with the mass `total`, from `low` to `high`, on multiples of `step` if not 0.

    Its cdf is wanted up to `limit`. Atoms with masses up to `heaviest` have been subtracted from
    its transform. `ripple` gives the height, over the density, of any regular steps whose spacing
    is above its first argument but hidden by cells as wide as its second.
    """

    transform: Callable[[Grid], Spectrum]
    ripple: Callable[[float, float], float]
    total: float
    low: float
    high: float
    limit: float
    step: float
    heaviest: float


class Window(NamedTuple):
    """The cdf at points `width` apart from `low`. If `exact`, it is flat around each."""

    low: float
    width: float
    levels: Floats
    exact: bool

    @property
    def high(self) -> float:
        """The last point."""
        return self.low + self.width * (len(self.levels) - 1)

    def cdf(self, x: Floats) -> Floats:
        """By cubics whose slopes are limited so that they never fall."""
        places = ((x - self.low) / self.width).clip(0, len(self.levels) - 1)
        cells = places.astype(np.int64)
        near = self.levels.take(cells + np.arange(-1, 3)[:, None], mode="clip")
        t, (before, rise, after) = places - cells, np.diff(near, axis=0)
        # The last cell has no neighbour, and the cdf may still be rising there.
        after = np.where(cells == len(self.levels) - 2, np.maximum(2 * rise - before, 0), after)
        left, right = (np.minimum((rise + side) / 2, 3 * rise) - rise for side in (before, after))
        return np.asarray(near[1] + t * (rise + (1 - t) * (left * (1 - t) - right * t)))

    def area_above(self, x: float, total: float) -> float:
        """The integral of `total` less the cdf, from x to the end."""
        if self.exact:
            first = math.floor((x - self.low) / self.width + 0.5)
            tails, part = total - self.levels[first:], (x - self.low) / self.width + 0.5 - first
            return self.width * float(tails.sum() - part * tails[0] - tails[-1] / 2)
        first = min(math.ceil((x - self.low) / self.width), len(self.levels) - 1)
        ends = np.array([x, (x + (node := self.low + first * self.width)) / 2, node])
        area = (node - x) * float((total - self.cdf(ends)) @ [1, 4, 1]) / 6
        tails = total - self.levels[max(first - 1, 0) :]
        rest = tails[bool(first) :]
        if len(rest) < 2:
            return area
        # The trapezoid rule, with Euler and Maclaurin's correction for the slopes at the ends.
        bend = ((rest[1] - tails[0]) / 2 - (rest[-1] - rest[-2])) / 12
        return area + self.width * float(rest.sum() - (rest[0] + rest[-1]) / 2 + bend)


class Blur:
    """The cdf of a haze, to within `tolerance`. It is first tried on about so many `cells`.

    Attributes:
        windows: From the lowest up. Each is read from the end of the one before.
    """

    def __init__(self, haze: Haze, tolerance: float, cells: float, most_cells: float) -> None:
        self._haze, self.total, self.windows = haze, haze.total, list[Window]()
        # What the spline leaves of a subtracted atom grows with the frequency.
        odds = (tolerance / max(32 * haze.heaviest, tolerance)) ** (1 / ORDER)
        self._band = min(odds / (1 + odds), _WIDEST_BAND)
        end, width = haze.high, (haze.high - haze.low) / min(max(cells, FEWEST_CELLS), most_cells)
        while True:
            window, errors = self._window(end, width)
            self._lay(window)
            rises = np.diff(window.levels[::_BLOCK], append=window.levels[-1]) / _BLOCK
            densities = rises / window.width
            least = tolerance / 2 / densities.max()
            errors += 0 if window.exact else haze.ripple(least, window.width) * densities
            wanted = window.low + _BLOCK * window.width * np.arange(len(errors)) <= haze.limit
            errors = errors[wanted] / tolerance
            if not len(failing := np.flatnonzero(~(errors < 1))):
                return
            end = window.low + (failing[-1] + 2) * _BLOCK * window.width
            for block in failing[:: len(failing) // 16 + 1].tolist():
                finest = self._period(window.low + block * _BLOCK * window.width) / most_cells
                if finest > haze.step and haze.ripple(least, finest) * densities[block] > tolerance:
                    raise TooLongError
            finest = self._period(end) / most_cells
            width = self._finer(window, errors[: failing[-1] + 1], finest)

    def cdf(self, x: Floats) -> Floats:
        """The mass up to each point."""
        owners = np.searchsorted([window.high for window in self.windows[:-1]], x)
        levels = np.empty(len(x))
        for k, window in enumerate(self.windows):
            if (own := owners == k).any():
                levels[own] = window.cdf(x[own])
        return levels

    def pdf(self, x: Floats) -> Floats:
        """The slope of the cdf."""
        owners = np.searchsorted([window.high for window in self.windows[:-1]], x)
        halves = np.array([window.width / 2 for window in self.windows])[owners]
        return np.asarray((self.cdf(x + halves) - self.cdf(x - halves)) / (2 * halves))

    def area_above(self, x: float) -> float:
        """The integral of the mass above each point from x on."""
        area, start = self.total * max(self.windows[0].low - x, 0.0), x
        for window in self.windows:
            if (start := max(start, window.low)) < window.high:
                area += window.area_above(start, self.total)
                start = window.high
        return area

    def _lay(self, window: Window) -> None:
        """Put a window in the place of those under it, so that the cdf never falls."""
        self.windows = [window, *(old for old in self.windows if old.high > window.high)]
        if len(self.windows) > 1:
            np.minimum(
                window.levels, self.windows[1].cdf(np.array([window.high])), out=window.levels
            )
        else:
            window.levels[-1] = self.total

    def _finer(self, window: Window, errors: Floats, finest: float) -> float:
        """The next width. The error of scattered atoms falls as its square root, at the least."""
        worst, upper = errors.max(), errors[len(errors) // 4 :].max()
        aimed = upper if self._haze.low >= 0 and worst > 1.6 * upper else worst
        width = window.width * max((_AIM / aimed) ** 2, 1 / 16)
        if window.width < 1.2 * finest or math.isnan(aimed):
            raise TooLongError
        # A cdf that is smooth but steep gains far more from a finer window than a rough one does.
        block = int(np.flatnonzero(errors == aimed)[-1]) * _BLOCK
        near = window.levels[max(block - _BLOCK, 0) : block + 2 * _BLOCK]
        rough = np.abs(np.diff(near[::2], 3)).max() < 4 * np.abs(np.diff(near, 3)).max()
        if rough and aimed < 30 and max(window.width / aimed**2, self._haze.step) < finest / 2:
            raise TooLongError
        if finest <= self._haze.step and width < 3 * self._haze.step:
            return self._haze.step
        return max(width, finest)

    def _period(self, end: float) -> float:
        whole = self._haze.high - self._haze.low
        return min(end / _USED, whole) if self._haze.low >= 0 else whole

    def _window(self, end: float, width: float) -> tuple[Window, Floats]:
        """One that reaches `end`, and the error in each of its blocks."""
        from scipy import fft

        haze, period = self._haze, self._period(end)
        damped, exact = period < haze.high - haze.low, width <= 1.5 * haze.step
        width = haze.step if exact else width
        cells = _BLOCK * fft.next_fast_len(math.ceil(period / width / _BLOCK) + 3, real=True)
        frequencies = cells // 2 + 1 if exact else int(cells * self._band * (1 + 5 * _TAPER))
        grid = Grid(width, cells, frequencies, damped * _DAMPING / (cells * width), exact)
        first = (0 if damped else math.floor(haze.low / width)) - _BLOCK  # Room for the filter.
        spectrum, rate = haze.transform(grid), grid.damping * width
        if not exact:
            _integrate(spectrum, cells, rate, self._band)
        levels = np.roll(fft.irfft(spectrum, cells), -first)
        used = _BLOCK * math.ceil(_USED * cells / _BLOCK + 1) if damped else cells
        levels = levels[:used]
        # A damped transform wraps a little round from a period on, which earlier windows know.
        knots = np.arange(first, first + used + 1, _BLOCK, dtype=np.float64) + cells
        wrapped = self.cdf(knots * width) * math.exp(-_DAMPING) if damped else 0 * knots
        wrapped -= exact * wrapped[0]
        slope = 0.0 if damped or exact else haze.total / cells
        errors = np.empty(used // _BLOCK)
        _finish(levels, rate, first, exact, slope, wrapped, haze.total, errors)
        errors *= 0 if exact else _error_ratio(self._band)
        return Window((first + exact / 2) * width, width, levels, exact), errors


def _error_ratio(band: float) -> float:
    """The error over the third differences, for atoms at random, whose transform is flat."""
    cycles = (np.arange(64) + 0.5) * band / 64
    seen = np.mean((2 * np.sin(np.pi * cycles)) ** 6 / cycles**2) * band
    return _SAFETY * math.sqrt((1 + 0.7 * (2 * band) ** 4) / band / seen)


@kernel
def _integrate(spectrum: Spectrum, cells: int, rate: float, band: float) -> None:
    """From the transform of a measure to that of its cdf, faded out at the end of the band."""
    for k in range(len(spectrum)):
        t, beyond = 2 * np.pi * k / cells, (k / (cells * band) - 1) / _TAPER
        weight = math.erfc(beyond) / 2 if beyond > -6 else 1.0
        size = rate * rate + t * t
        spectrum[k] *= complex(rate, -t) * (weight / size if size else 0.0)


@kernel
def _finish(
    levels: Floats,
    rate: float,
    first: int,
    exact: bool,
    slope: float,
    wrapped: Floats,
    total: float,
    roughness: Floats,
) -> None:
    """Undo the damping, measure each block's third differences, and make the cdf rise."""
    start = levels[0] if slope else 0.0
    running = lost = highest = a = b = c = 0.0
    for block in range(len(roughness)):
        gain, peak, squares = math.exp(rate * (block * _BLOCK + first)), 0.0, 0.0
        growth, drift = math.expm1(rate), (wrapped[block + 1] - wrapped[block]) / _BLOCK
        for j in range(_BLOCK):
            i = block * _BLOCK + j
            level = levels[i] * gain
            gain += gain * growth
            if exact:
                larger, smaller = max(running, level), min(running, level)
                running = larger + smaller
                lost += (larger - running) + smaller
                level = running + lost
            level += slope * i - start - wrapped[block] - drift * j
            third = (level - c) - 3 * (a - b)
            peak, squares, a, b, c = max(peak, abs(third)), squares + third * third, level, a, b
            levels[i] = highest = min(max(highest, level), total)
        # One atom that stands out of the haze is a larger error than its roughness would suggest.
        roughness[block] = peak + 2.5 * max(peak - 4 * math.sqrt(squares / _BLOCK), 0.0)
