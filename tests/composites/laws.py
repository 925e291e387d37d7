"""Laws that the tests of composites share."""

import math

import attrs
from scipy import special

import variates as vt

ZERO_INFLATED = vt.Mixture([vt.Categorical([1], [0]), vt.Exponential(1)], [0.7, 0.3])


@attrs.frozen(slots=False)
class Zeta(vt.DiscreteDistribution):
    power: float

    def support(self):
        return 1, math.inf

    def pmf(self, k):
        return k**-self.power / special.zeta(self.power)


@attrs.frozen(slots=False)
class FromCdf(vt.DiscreteDistribution):
    """A geometric law, for one number at a time."""

    p: float

    def support(self):
        return 1, math.inf

    def cdf(self, k):
        return 1 - math.pow(1 - self.p, k)
