"""Sums that have no table: read off Fourier transforms, or in pieces. Warnings must be off."""

import functools
import math
from collections.abc import Sequence

import numpy as np

from variates.basics.array_types import Floats, Reals
from variates.basics.cached import cached
from variates.distributions.composite.mean_excess import mean_excesses
from variates.distributions.composite.mixture.weighted_parts import ContinuousParts, Parts
from variates.distributions.kinds.continuous import ContinuousDistribution
from variates.numerics.convolution.bins import Bins, bins_through
from variates.numerics.convolution.counts import ListedCount
from variates.numerics.convolution.fourier import FourierSum
from variates.numerics.convolution.fourier_cdf import FourierCdf
from variates.numerics.convolution.measures import Measure
from variates.numerics.moments.continuous import Summary
from variates.numerics.moments.discrete import summary_of_atoms
from variates.numerics.quadrature.log_integrals import InaccurateError

ROUGH_FLOOR = -40.0  # The log of the tail at which transforms stop.
_PANELS = 2**8


class FromFourier(ContinuousDistribution):
    """The sum of draws of measures, from `origin`, less the part with under `fewest` of densities.

    The part that is kept must come out with the probability `share`. Each window of its cdf is
    good to about `tolerance` of the whole sum. Nothing matters within `nearest` of the origin.
    """

    def __init__(
        self,
        terms: Sequence[Measure],
        counts: Floats | ListedCount,
        tolerance: float,
        origin: float = 0.0,
        nearest: float = 0.0,
        share: float = 1.0,
        fewest: int = 0,
    ) -> None:
        source = FourierSum(terms, counts, ROUGH_FLOOR, tolerance, fewest)
        ends = nearest if source.positive else -math.inf, math.inf
        scale = max(term.density.scale if term.density else np.ptp(term.values) for term in terms)
        self._origin, self._grids = origin, FourierCdf(source, ends, 2**6 * scale)
        if not (error := abs(self._grids.total - share)) < 3 * tolerance:
            raise InaccurateError(f"its probability misses a total of 1 by {error:.1g}")

    def _support(self) -> tuple[Reals, Reals]:
        low, high = self._grids.edges[[0, -1]] + self._origin
        return low, high

    def _pdf(self, x: Floats) -> Floats:
        return self._grids("pdf", x - self._origin)

    def _cdf(self, x: Floats) -> Floats:
        return self._grids("cdf", x - self._origin)

    def _sf(self, x: Floats) -> Floats:
        return self._grids("sf", x - self._origin)

    def _mean_excess(self, x: float) -> float:
        """The integral of `sf` from x on. A fixed rule averages out the ripples."""
        edges = self._peak_hints
        cuts = np.linspace(edges[:-1], edges[1:], _PANELS).ravel()
        cuts = np.union1d(cuts[cuts > x], x)
        nodes, weights = np.polynomial.legendre.leggauss(6)
        halves = np.diff(cuts) / 2
        points = cuts[:-1, None] + np.outer(halves, nodes + 1)
        return float(halves @ self._sf(points.ravel()).reshape(points.shape) @ weights)

    @cached
    def _log_noise_floor(self) -> float:
        return ROUGH_FLOOR + 5

    @cached
    def _peak_hints(self) -> Floats:
        return np.asarray(self._grids.edges + self._origin)


class RoughSum(ContinuousParts):
    """The pieces of a sum whose kinks are too many to list. Its cdf is good to `tolerance`."""

    def __init__(self, parts: Parts, tolerance: float) -> None:
        super().__init__(parts)
        self._tolerance = tolerance

    def _breakpoints(self) -> Floats:
        return np.empty(0)

    @cached
    def _peak_hints(self) -> Floats:
        return np.unique(self._function("ppf", np.arange(1, 16) / 16))

    @cached
    def _log_noise_floor(self) -> float:
        return max(part._log_noise_floor for part in self._parts.distributions)

    def _mean_excess(self, x: float) -> float:
        """Quadrature could not follow the kinks of the whole, so each piece gives its own."""
        total = 0.0
        for piece, weight in zip(self._parts.distributions, self._parts.weights, strict=True):
            own = piece._mean_excess(x)
            total += weight * (mean_excesses(piece, np.array([x]))[0] if own is None else own)
        return float(total)

    @cached
    def bins(self) -> Bins:
        """A histogram with the same cdf, which can be a term of another sum."""
        tails = np.append(np.geomspace(1e-13, 0.01, 64), np.arange(1, 2**6) / 2**7 + 0.01)
        edges = np.union1d(self._function("ppf", tails), self._function("isf", tails))
        return bins_through(functools.partial(self._function, "cdf"), edges, 2 * self._tolerance)

    def _summary_within(self, low: float, high: float) -> Summary | None:
        """Quadrature could not follow the kinks. Two Gauss points stand for each bin."""
        edges = self.bins.edges.clip(low, high)
        masses = self.bins.heights * np.diff(edges)
        if masses.sum() < 1e3 * self._tolerance:
            return None
        points = edges[:-1, None] + np.outer(np.diff(edges), 0.5 + np.array([-1, 1]) / 12**0.5)
        kept = masses > 0
        return summary_of_atoms(points[kept].ravel(), np.repeat(masses[kept], 2) / masses.sum() / 2)
