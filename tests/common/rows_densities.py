"""Piecewise densities, and users' distributions that define only a cdf or a pdf."""

import math

import attrs
import numpy as np
import scipy.stats as st
from numpy.polynomial import Polynomial

import variates as vt
from tests.common.case import Case


def bell(x):
    return np.exp(-x * x / 2)


def arcsine(x):
    return 1 / (math.pi * math.sqrt(x * (1 - x)))


def inverse_sixth(x):
    return 6 * x**-7.0


@attrs.frozen(slots=False)
class Logistic(vt.ContinuousDistribution):
    def support(self):
        return -math.inf, math.inf

    def cdf(self, x):
        return 1 / (1 + np.exp(-x))


@attrs.frozen(slots=False)
class Rayleigh(vt.ContinuousDistribution):
    scale: float

    def support(self):
        return 0, math.inf

    def pdf(self, x):
        return x / self.scale**2 * math.exp(-((x / self.scale) ** 2) / 2)


EDGES, COUNTS = [0, 1, 2, 2.5, 10], [3, 0, 4, 2]

CASES = [
    Case(
        "histogram",
        vt.Piecewise.histogram(EDGES, COUNTS),
        st.rv_histogram((COUNTS, EDGES), density=False)(),
    ),
    Case("linear", vt.Piecewise.linear([1, 2, 5], [0, 7, 0]), st.triang(0.25, 1, 4)),
    Case("polynomial", vt.Piecewise([(0, 1, Polynomial([0, 0, 12, -12]))]), st.beta(3, 2)),
    Case("bell", vt.Piecewise([(-math.inf, math.inf, bell)], normalize=True), st.norm()),
    Case("two-poles", vt.Piecewise([(0, 1, arcsine)]), st.arcsine()),
    Case("power-tail", vt.Piecewise([(1, math.inf, inverse_sixth)]), st.pareto(6)),
    Case(
        "every-kind-of-piece",
        vt.Piecewise([(3, 4, 0.5), (-1, 0, math.exp), (0, 1, Polynomial([0, 1]))], normalize=True),
    ),
    Case("own-cdf", Logistic(), st.logistic(), rtol=1e-9),
    Case("own-pdf", Rayleigh(2), st.rayleigh(scale=2)),
]
