"""A user's distribution on the integers, from its pmf or its cdf alone."""

import math

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import special, stats

import variates as vt
from tests.distributions.composite.examples import Zeta


def distribution_of(low, high, **functions):
    members = {name: lambda self, k, f=f: f(k) for name, f in functions.items()}
    return type("Own", (vt.DiscreteDistribution,), {"support": lambda _: (low, high), **members})()


@pytest.mark.parametrize("power", [1.1, 2.5])
def test_heavy_tails_are_summed_to_the_end(power):
    k = np.array([1, 10, 1e5, 1e12, 1e100])
    assert_allclose(Zeta(power).sf(k), special.zeta(power, k + 1) / special.zeta(power), 1e-12)


def test_moments_diverge_where_they_should():
    assert Zeta(2).mean() == Zeta(3).var() == Zeta(4.5).kurtosis() == math.inf
    assert Zeta(2.5).mean() == pytest.approx(special.zeta(1.5) / special.zeta(2.5), 1e-12)


def test_a_count_that_is_too_large_raises():
    with pytest.raises(OverflowError, match=r"2\*\*53"):
        Zeta(1.1).sample(source=vt.Replay([0.999]))


def test_a_factorial_is_not_asked_about_huge_values():
    distribution = distribution_of(
        0, math.inf, pmf=lambda k: 3.0**k * math.exp(-3) / math.factorial(k)
    )
    assert distribution.sf(100) == pytest.approx(stats.poisson(3).sf(100), 1e-12, 0)
    assert (distribution.cdf(1e9), distribution.kurtosis()) == (1, pytest.approx(1 / 3, 1e-12))
    assert distribution.sampler(vt.Rejection(vt.Geometric(0.25, start=0))).bound < 2.2


def test_both_ends_may_be_infinite():
    distribution = distribution_of(
        -math.inf, math.inf, logpmf=lambda k: math.log(math.tanh(0.25)) - abs(k) / 2
    )
    assert distribution.var() == pytest.approx(stats.dlaplace(0.5).var(), 1e-12)
    assert distribution.logsf(5000) == pytest.approx(-2500 - math.log1p(math.exp(0.5)), 1e-14)
    assert distribution.methods == ("inversion", "alias")


def test_a_narrow_bulk_far_from_the_start_is_found():
    distribution = distribution_of(0, math.inf, pmf=vt.Poisson(1e7).pmf)
    k = [9_990_000, 10**7, 10_020_000]
    assert_allclose(distribution.sf(k), vt.Poisson(1e7).sf(k), 1e-11)


@pytest.mark.parametrize(
    ("functions", "error", "message"),
    [
        ({"pmf": lambda k: 0.5**k}, ValueError, "add up to 1, got 2"),
        ({"pmf": lambda k: 0.5 - k}, ValueError, "must give probabilities"),
        ({}, TypeError, "must define its pmf or its cdf"),
    ],
)
def test_a_faulty_distribution_is_refused(functions, error, message):
    with pytest.raises(error, match=message):
        distribution_of(0, math.inf, **functions).cdf(3)
