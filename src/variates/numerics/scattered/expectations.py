"""Expectations over a sum whose atoms are too many to visit.

The heaviest atoms are taken as they are. The lower frequencies of the rest, on a grid, integrate
any smooth function. A jump or a kink is taken out of the function, and its share is worked out
from the sum's own tail.
"""

import math
from collections.abc import Callable

import numpy as np

from variates.basics.array_types import Bools, Floats, Ints
from variates.numerics.convolution.lists import Masses, mixed_sums
from variates.numerics.quadrature.signed import UnsettledError
from variates.numerics.quadrature.weighted_points import Function
from variates.numerics.roots.bisection import first_float
from variates.numerics.scattered.pairs import Pairs
from variates.numerics.scattered.spectra import Grid
from variates.numerics.scattered.total import Total

_CELLS, _EXACT_CELLS, _MARGIN = 2**18, 2**21, 2**7
_HEAVIEST = 2**16
_MOST_BREAKS = 2**6
_NOISE, _NEGLIGIBLE, _DOUBT = 1e-15, 1e-10, 1e-6


class Expectations:
    """`values` gives the value at each place of the total. Places are multiples of any `step`."""

    def __init__(self, total: Total, step: float, values: Function) -> None:
        from scipy import fft

        (low, high), self._step, self._values = total.span, step, values
        self._exact = high - low < step * (_EXACT_CELLS - 2 * _MARGIN)
        heaviest = [] if self._exact else [_heaviest(p, _HEAVIEST) for p in total.pairs]
        heaviest = sorted(heaviest, key=lambda pair: -pair.total)[:4]
        width = (high - low) / (_CELLS - 2 * _MARGIN)
        if step:  # An odd number of steps, so that a function of the parity shows as rough.
            width = step * (1 if self._exact else 2 * math.ceil(width / step / 2) + 1)
        cells = fft.next_fast_len(math.ceil((high - low) / width) + 2 * _MARGIN, real=True)
        grid = Grid(width, cells, cells // 2 + 1 if self._exact else cells // 4, exact=self._exact)
        spectrum = total.transform(heaviest, grid)
        if not self._exact:
            spectrum *= np.exp(-36 * (np.arange(len(spectrum)) / len(spectrum)) ** 8)
        first = math.floor(low / width) - _MARGIN
        self._weights = np.roll(fft.irfft(spectrum, cells), -first)
        ends = (
            (step * math.ceil(low / step), step * math.floor(high / step)) if step else (low, high)
        )
        self._places = (np.arange(first, first + cells, dtype=np.float64) * width).clip(*ends)
        self._listed = mixed_sums([(1.0, pair.short, pair.long) for pair in heaviest])

    def sketch(self) -> Masses:
        """Values and masses with nearly the same cdf."""
        masses = np.diff(np.maximum.accumulate(self._weights.cumsum().clip(0)), prepend=0)
        return self._values(np.append(self._listed[0], self._places)), np.append(
            self._listed[1], masses
        )

    def mean(self, f: Function, beyond: Callable[[float], tuple[float, float]]) -> float:
        """E f(X). `beyond` gives the probability above a place, and the mean excess over it."""
        atoms, masses = self._listed
        terms = f(self._values(atoms)) * masses if len(atoms) else masses
        if not math.isfinite(total := float(terms.sum())):
            return total
        heights, sizes = f(self._values(self._places)), np.abs(self._weights)
        size = np.abs(terms).sum() + (sizes * np.abs(heights)).sum()
        breaks = [] if self._exact else self._breaks(f, heights, _NEGLIGIBLE * size)
        for place, jump, kink in breaks:
            tail, excess = beyond(place)
            heights = heights - _ramp(self._places, place, jump, kink)
            total += jump * tail + kink * excess
            total -= float((masses * _ramp(atoms, place, jump, kink)).sum())
        doubt = _NOISE * np.abs(heights).max() + (not self._exact) * self._roughness(heights).sum()
        if not doubt <= _DOUBT * size + _NOISE:
            raise UnsettledError(
                "the sum has too many values to visit, and the function is too rough or too steep "
                "to be averaged between them; vt.expect can simulate it"
            )
        return total + float((self._weights * heights).sum())

    def _roughness(self, heights: Floats) -> Floats:
        """About the error from each run of five points."""
        return np.abs(np.diff(heights, 4) * self._weights[2:-2]) / 8

    def _breaks(self, f: Function, heights: Floats, least: float) -> list[tuple[float, ...]]:
        """The last place before each break, and the changes in the value and the slope there."""
        rough = self._roughness(heights) > least / 16
        edges = np.flatnonzero(np.diff(rough, prepend=False, append=False))
        starts, stops = edges[::2], edges[1::2]
        apart = np.flatnonzero(starts[1:] - stops[:-1] > 2)
        left, right = (
            np.append(starts[:1], starts[apart + 1]),
            np.append(stops[apart], stops[-1:]) + 3,
        )
        narrow = (right - left < 12) & (left > 0) & (right < len(heights) - 1)
        if not 0 < narrow.sum() <= _MOST_BREAKS:
            return []
        x, (left, right) = self._places, (left[narrow], right[narrow])
        before, after = (
            np.nan_to_num((heights[k + 1] - heights[k]) / (x[k + 1] - x[k]))
            for k in (left - 1, right)
        )

        def lines(places: Floats, which: Ints) -> tuple[Floats, Floats]:
            i, j = left[which], right[which]
            return heights[i] + before[which] * (places - x[i]), heights[j] + after[which] * (
                places - x[j]
            )

        def passed(places: Floats, which: Ints) -> Bools:
            places = self._step * np.floor(places / self._step) if self._step else places
            (below, above), own = lines(places, which), f(self._values(places))
            return np.abs(own - above) < np.abs(own - below)

        found = first_float(passed, x[left], x[right])
        found = self._step * np.floor(found / self._step + 0.5) if self._step else found
        places = found - self._step if self._step else np.nextafter(found, -np.inf)
        below, above = lines(places, np.arange(len(left)))
        return list(
            zip(places.tolist(), (above - below).tolist(), (after - before).tolist(), strict=True)
        )


def _ramp(places: Floats, start: float, jump: float, kink: float) -> Floats:
    return np.where(places > start, jump + kink * (places - start), 0.0)


def _heaviest(pair: Pairs, most: int) -> Pairs:
    """About so many of the heaviest pairs."""
    short = _top(pair.short, math.isqrt(most))
    return Pairs(short, _top(pair.long, most // len(short[0])))


def _top(listed: Masses, count: int) -> Masses:
    values, masses = listed
    kept = np.sort(np.argpartition(-masses, min(count, len(masses) - 1))[:count])
    return values[kept], masses[kept]
