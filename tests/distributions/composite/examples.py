"""Distributions that the tests of composites share."""

import math

import attrs
import numpy as np
from scipy import special

import variates as vt

ZERO_INFLATED = vt.Mixture([vt.Categorical([1], [0]), vt.Exponential(1)], [0.7, 0.3])


def two_sided_decay(x):
    return np.exp(-np.abs(x - 1 / 3))


@attrs.frozen(slots=False)
class Rayleigh(vt.ContinuousDistribution):
    """A cdf alone, which cancels in both tails."""

    def support(self):
        return 0, math.inf

    def cdf(self, x):
        return 1 - np.exp(-x * x / 2)


@attrs.frozen(slots=False)
class Tent(vt.ContinuousDistribution):
    """A pdf alone, with a kink that it does not declare."""

    def support(self):
        return 0, 1

    def pdf(self, x):
        return 2 * np.minimum(x / 0.3, (1 - x) / 0.7)


@attrs.frozen(slots=False)
class Dwindling(vt.DiscreteDistribution):
    """A pmf alone, of a Poisson distribution with rate 3, for one number at a time."""

    def support(self):
        return 0, math.inf

    def pmf(self, k):
        return math.exp(-3) * 3**k / math.factorial(k)


@attrs.frozen(slots=False)
class Zeta(vt.DiscreteDistribution):
    power: float

    def support(self):
        return 1, math.inf

    def pmf(self, k):
        return k**-self.power / special.zeta(self.power)


@attrs.frozen(slots=False)
class FromCdf(vt.DiscreteDistribution):
    """A geometric distribution, for one number at a time."""

    p: float

    def support(self):
        return 1, math.inf

    def cdf(self, k):
        return 1 - math.pow(1 - self.p, k)
