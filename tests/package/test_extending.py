"""A user adds a distribution, a method or a source in about ten lines."""

import math
import pickle

import numpy as np
import pytest
import scipy.stats as st
from numpy.testing import assert_allclose, assert_array_equal

import variates as vt
from tests.fit import assert_fits


class Lomax(vt.ContinuousDistribution):
    def __init__(self, shape):
        self._shape = shape
        self._mean = 1 / (shape - 1)

    def support(self):
        return 0, math.inf

    def cdf(self, x):
        return 1 - math.pow(1 + x, -self._shape)


class Polar(vt.Method):
    def draw(self, normal, source):
        while True:
            x, y = 2 * source.random(2) - 1
            if 0 < (s := x * x + y * y) < 1:
                return normal.mu + normal.sigma * x * math.sqrt(-2 * math.log(s) / s)


class Xorshift(vt.UniformSource):
    x = 1

    def fill(self, out):
        for i in range(len(out)):
            self.x ^= self.x << 13 & 0xFFFFFFFF
            self.x ^= self.x >> 17
            self.x ^= self.x << 5 & 0xFFFFFFFF
            out[i] = self.x / 2**32


def test_a_distribution():
    distribution, truth, x = Lomax(8), st.lomax(8), np.array([0.01, 0.2, 1.5])
    assert_allclose([distribution.pdf(x), distribution.sf(x)], [truth.pdf(x), truth.sf(x)], 1e-8)
    assert_allclose(
        [distribution.ppf(0.9), distribution.mean(), distribution.var()],
        [truth.ppf(0.9), *truth.stats()],
        1e-6,
    )
    for method in distribution.methods:
        assert_fits(distribution.sample(5000, method=method, source=1), distribution)
    assert pickle.loads(pickle.dumps(distribution)).cdf(1) == distribution.cdf(1)


def test_a_method():
    distribution = vt.Normal(3, 2)
    trace = distribution.trace(5000, method=Polar(), source=1)
    assert_fits(trace.values, distribution)
    assert_fits(trace.uniforms // 2, vt.Geometric(math.pi / 4))
    assert next(distribution.stream(method=Polar(), source=1)) == trace.values[0]


def test_a_method_that_gives_the_wrong_kind_of_value():
    with pytest.raises(ValueError, match=r"Polar\.draw must give a whole number"):
        _CountingNormal(4).sample(method=Polar(), source=1)


class _CountingNormal(vt.Poisson):
    mu, sigma = 0, 1


def test_a_source():
    distribution, uniforms = vt.Gamma(2), Xorshift().random(30_000)
    for method in distribution.methods:
        values = distribution.sample(5000, method=method, source=Xorshift())
        assert_array_equal(
            values, distribution.sample(5000, method=method, source=vt.Replay(uniforms))
        )
        assert_fits(values, distribution)
