"""A distribution times a listed discrete one, as a weighted sum over the list."""

import numpy as np

from variates.basics.array_types import Floats, Reals
from variates.basics.cached import cached
from variates.distributions.composite.mean_excess import mean_excesses
from variates.distributions.core.distribution import Distribution
from variates.distributions.core.part import DensityAccuracy
from variates.distributions.kinds.continuous import ContinuousDistribution
from variates.distributions.kinds.discrete import DiscreteDistribution

_TERMS_AT_ONCE = 2**17
_MOST_HINTS, _MANY = 2**8, 2**6


class ScaledCopies(Distribution):
    """`base` times one of the sorted `factors`, none of them 0, whose `masses` add up to 1."""

    def __init__(self, base: Distribution, factors: Floats, masses: Floats) -> None:
        self._base, self._factors, self._masses = base, factors, masses

    @property
    def _density_accuracy(self) -> DensityAccuracy:
        return min(self._base._density_accuracy, DensityAccuracy.FORMULA)

    def _support(self) -> tuple[Reals, Reals]:
        corners = np.outer(self._factors[[0, -1]], self._base._ends)
        return corners.min() + 0.0, corners.max() + 0.0

    def _mean_of(self, names: tuple[str, str], x: Floats, weights: Floats) -> Floats:
        """The weighted sum of one function at x/factor, or of another for negative factors."""
        total = np.zeros(len(x))
        for name, side in zip(names, (self._factors > 0, self._factors < 0), strict=True):
            factors, step = self._factors[side], max(1, _TERMS_AT_ONCE // (side.sum() or 1))
            for start in range(0, len(x) * side.any(), step):
                points = x[start : start + step, None] / factors
                if name != names[0]:  # A mirror puts an atom at the point on the other side.
                    points = np.nextafter(points, -np.inf) if self._on_integers else points
                terms = self._base._function(name, points) * weights[side]
                total[start : start + step] += terms.sum(axis=1)
        return total

    def _cdf(self, x: Floats) -> Floats:
        return np.minimum(self._mean_of(("cdf", "sf"), x, self._masses), 1)

    def _sf(self, x: Floats) -> Floats:
        return np.minimum(self._mean_of(("sf", "cdf"), x, self._masses), 1)


class ContinuousCopies(ScaledCopies, ContinuousDistribution):
    def _pdf(self, x: Floats) -> Floats:
        return self._mean_of(("pdf", "pdf"), x, self._masses / np.abs(self._factors))

    def _mean_excess(self, x: float) -> float | None:
        """The kinks and peaks of many copies are more than quadrature could follow."""
        if len(self._factors) < _MANY or self._at("sf", x) < 1e-7:
            return None
        total = 0.0
        for sign in 1, -1:
            if (side := sign * self._factors > 0).any():
                sizes = np.abs(self._factors[side])
                own = mean_excesses(sign * self._base, x / sizes)
                total += float((self._masses[side] * sizes * own).sum())
        return total

    def _breakpoints(self) -> Floats:
        rough = np.append(self._base._breakpoints(), self._base._ends)
        points = np.unique(np.outer(self._factors, rough))
        inner: Floats = points[(points > self._ends[0]) & (points < self._ends[1])]
        return inner

    @cached
    def _peak_hints(self) -> Floats:
        likeliest = self._factors[np.argsort(-self._masses)[:_MOST_HINTS]]
        return np.unique(np.outer(likeliest, self._base._peak_hints))


class CountCopies(ScaledCopies, DiscreteDistribution):
    """The base and the factors are whole numbers."""

    @property
    def _slow_tails(self) -> bool:
        return True

    def _pmf(self, x: Floats) -> Floats:
        return self._mean_of(("pmf", "pmf"), x, self._masses)
