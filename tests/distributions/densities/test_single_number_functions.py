"""Functions written for single numbers that also run, wrongly, on arrays."""

import pickle

import numpy as np
import pytest

import variates as vt

MEAN = 73 / 132


def bent(x):
    return (1 + x * np.max([x, 1 - x])) / 1.375


class Bent(vt.ContinuousDistribution):
    def support(self):
        return 0, 1

    def pdf(self, x):
        return bent(x)


class Tent(vt.DiscreteDistribution):
    def support(self):
        return 0, 6

    def pmf(self, k):
        return k * np.min([k, 6 - k]) / 27


@pytest.mark.parametrize("vectorized", [None, False])
def test_piecewise(vectorized):
    d = vt.Piecewise([(0, 1, bent)], vectorized=vectorized)
    assert d.mean() == pytest.approx(MEAN, rel=1e-9)
    assert repr(pickle.loads(pickle.dumps(d))) == repr(d)


def test_subclasses():
    d = Bent()
    assert d.mean() == pytest.approx(MEAN, rel=1e-9)
    assert d.__getstate__() == {}
    assert Tent().mean() == pytest.approx(93 / 27)


@pytest.mark.parametrize("vectorized", [None, False])
def test_given(vectorized):
    large = vt.DiscreteUniform(1, 100).given(lambda k: 2**k > 10**6, vectorized=vectorized)
    # Some value is left out once in 10**100 runs.
    assert set(large.sample(20_000, source=1).tolist()) == set(range(20, 101))
