"""The sum of three histograms with very unequal bins, as data give them.

The tallest bins act like heavy atoms. Their sums are worked out exactly at each point, and what
is left is smooth enough for a blur.
"""

import math
from collections.abc import Sequence

import numpy as np

from variates.basics.array_types import Floats
from variates.numerics.convolution.bins import Bins, sum_of_two
from variates.numerics.convolution.counts import Spectrum
from variates.numerics.quadrature.log_integrals import InaccurateError
from variates.numerics.scattered.blur import MOST_CELLS, Blur, Haze
from variates.numerics.scattered.spectra import Grid

_TALLEST = 2**7
_CELLS = 2**17


class ThreeHistograms:
    """Each starts at 0. The cdf is good to the tolerance."""

    def __init__(self, terms: Sequence[Bins], tolerance: float) -> None:
        self._terms, self._blur = terms, None
        tallest = {id(bins): _tallest(bins) for bins in terms}
        self._tall = sorted((tallest[id(bins)] for bins in terms), key=lambda b: -b.heights.max())
        self.high = math.fsum(bins.edges[-1] for bins in terms)
        masses = [float(bins.heights @ np.diff(bins.edges)) for bins in self._tall]
        # The last one enters by the differences between its edges, which lose digits.
        if self._tall[2].heights.max() * self.high * masses[0] * masses[1] * 2.0**-50 > tolerance:
            raise InaccurateError("its bins are too narrow")
        self._exact_share = math.prod(masses)
        if any(len(bins.heights) > _TALLEST for bins in terms):
            heaviest = math.prod((b.heights * np.diff(b.edges)).max() for b in self._tall) * 2**10
            rest = 1 - self._exact_share
            haze = Haze(self._rest, lambda *_: 0.0, rest, 0.0, self.high, math.inf, 0.0, heaviest)
            self._blur = Blur(haze, tolerance, _CELLS, MOST_CELLS)

    def _rest(self, grid: Grid) -> Spectrum:
        def product(terms: Sequence[Bins]) -> Spectrum:
            spectra = {id(bins): bins for bins in terms}
            found = {key: _transform(bins, grid) for key, bins in spectra.items()}
            first, second, third = (found[id(bins)] for bins in terms)
            return first * second * third

        return product(self._terms) - product(self._tall)

    def _exact(self, order: int, x: Floats) -> Floats:
        """The density of the tall bins' sum, or its integral of this order."""
        first, second, third = self._tall
        jumps = np.diff(third.heights, prepend=0, append=0)
        pair = sum_of_two(first, second, np.subtract.outer(x, third.edges).ravel())
        return np.asarray((pair[order + 1].reshape(len(x), -1) * jumps).sum(axis=1))

    def pdf(self, x: Floats) -> Floats:
        """With fewer digits than the cdf."""
        return np.maximum(self._exact(0, x) + (self._blur.pdf(x) if self._blur else 0.0), 0)

    def cdf(self, x: Floats) -> Floats:
        """The probability up to each point."""
        return (self._exact(1, x) + (self._blur.cdf(x) if self._blur else 0.0)).clip(0, 1)

    def mean_excess(self, x: float) -> float:
        """E max(X − x, 0)."""
        first, second, third = (bins.mirrored() for bins in self._tall)
        jumps = np.diff(third.heights, prepend=0, append=0)
        exact = float(sum_of_two(first, second, -x - third.edges)[3] @ jumps)
        return exact + (self._blur.area_above(x) if self._blur else 0.0)


def _tallest(bins: Bins) -> Bins:
    """Those alone, with gaps between them."""
    kept = np.sort(np.argsort(-bins.heights)[:_TALLEST])
    places = np.union1d(kept, kept + 1)
    return Bins(bins.edges[places], bins.heights[places[:-1]] * np.isin(places[:-1], kept))


def _transform(bins: Bins, grid: Grid) -> Spectrum:
    """From the density's jumps. Those of a bin far narrower than a cell would cancel."""
    widths = np.diff(bins.edges)
    narrow = widths < grid.width / 2**10
    jumps = np.diff(bins.heights * ~narrow, prepend=0, append=0)
    rates = grid.damping + 2j * np.pi / (grid.cells * grid.width) * np.arange(grid.frequencies)
    spectrum = grid.transform((bins.edges, jumps)) / np.where(rates, rates, 1)
    if narrow.any():
        middles = bins.edges[:-1] + widths / 2
        spectrum += grid.transform((middles[narrow], (bins.heights * widths)[narrow]))
    return spectrum
