"""Spearman's rank correlation, with its error."""

import math
from typing import Self

import numpy as np

from variates.basics.array_types import Floats, Ints
from variates.simulation.estimates.estimate import Estimate


class RankCorrelation(float):
    """A number to sort and tabulate like any other, which also has an `Estimate`'s error."""

    value: float
    stderr: float
    _estimate: Estimate

    @classmethod
    def of(cls, estimate: Estimate) -> Self:
        number = cls(estimate.value)
        number.value, number.stderr, number._estimate = estimate.value, estimate.stderr, estimate
        return number

    def interval(self, level: float = 0.95) -> tuple[float, float]:
        """The confidence interval."""
        low, high = self._estimate.interval(level)
        return max(low, -1.0), min(high, 1.0)


class Ranks:
    """A column's ranks, as shares from −½ to ½. Ties have the middle of their range."""

    def __init__(self, column: Floats) -> None:
        _, self._codes, counts = np.unique(column, return_inverse=True, return_counts=True)
        self.shares = ((np.cumsum(counts) - counts / 2) / len(column) - 0.5)[self._codes]
        self.variance = float(np.mean(self.shares**2))
        self.variance_influence = self.shares**2 + 2 * self.mean_above(self.shares)

    def mean_above(self, weights: Floats) -> Floats:
        """For each point, the weights of those ranked above it and half its ties', over all."""
        sums = np.bincount(self._codes, weights) / len(weights)
        return np.asarray(sums.sum() - np.cumsum(sums) + sums / 2)[self._codes]


def rank_correlation(x: Ranks, y: Ranks, groups: Ints) -> RankCorrelation:
    """It is 0 if either is constant. Points in different groups, numbered from 0, are independent.

    The error comes from each point's influence: through its own ranks, and by moving the others'.
    """
    count, freedom = len(groups), int(groups.max())
    if not (x.variance and y.variance):
        return RankCorrelation.of(Estimate(0.0, 0.0, count))
    products, scale = x.shares * y.shares, math.sqrt(x.variance * y.variance)
    rho = min(max(float(products.mean()) / scale, -1.0), 1.0)
    influence = (products + x.mean_above(y.shares) + y.mean_above(x.shares)) / scale
    influence -= rho / 2 * (x.variance_influence / x.variance + y.variance_influence / y.variance)
    sums = np.bincount(groups, influence - influence.mean())
    stderr = math.sqrt(float(np.square(sums).sum()) * (freedom + 1) / freedom) / count
    return RankCorrelation.of(Estimate(rho, stderr, count, freedom=freedom))
