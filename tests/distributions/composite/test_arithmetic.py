"""Shifting, scaling and adding distributions."""

import math
from fractions import Fraction

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy import special, stats

import variates as vt
from tests.distributions.composite.examples import ZERO_INFLATED, Zeta

DIE = vt.DiscreteUniform(1, 6)


def disguised(distribution):
    """The same distribution, without its closed forms."""
    return vt.Mixture([distribution])


def test_closed_forms():
    assert np.float64(2) * vt.Normal() + np.int8(1) == 1 - vt.Normal() / 0.5 == vt.Normal(1, 2)
    assert sum([vt.Bernoulli(0.3)] * 1000) == vt.Binomial(1000, 0.3)
    assert sum([vt.Poisson([1, 2]), vt.Poisson(1)]) == vt.Poisson([2, 3])
    assert (vt.Exponential(1) + 1).iid_sum(3) == vt.Gamma(3, 1) + 3
    assert vt.Gamma(2, 3) + DIE + vt.Exponential(3) == vt.Gamma(3, 3) + DIE
    assert (0 * vt.Normal() + 2).sample() == 2
    assert DIE.iid_sum(0).support() == (0, 0)


@pytest.mark.parametrize("a", [0.1, -0.7, Fraction(1, 3), math.pi, -3, 1e-17])
@pytest.mark.parametrize("b", [0, 0.3, 1])
def test_scaled_counts_survive_rounding(a, b):
    distribution = a * vt.Binomial(30, 0.4) + b
    x = distribution.sample(300, source=1)
    assert x.dtype == (np.int64 if a % 1 == b % 1 == 0 else np.float64)
    assert np.all(distribution.pmf(x) > 0)
    assert_array_equal(
        distribution.ppf(distribution.cdf(x))[distribution.cdf(x) < 1], x[distribution.cdf(x) < 1]
    )
    assert distribution.pmf(distribution._atoms(-math.inf, math.inf)[0]).sum() == pytest.approx(
        1, 1e-13
    )


def test_a_value_is_known_by_both_its_spellings():
    count = vt.Poisson(3)
    for a, spellings in (0.1, [0.3, 0.1 * 3]), (0.7, [2.1, 0.7 * 3]):
        assert (a * count).pmf(spellings).tolist() == [count.pmf(3)] * 2
        assert (a * count).cdf(spellings).tolist() == [count.cdf(3)] * 2
    assert vt.Categorical([1, 1], [0.1, 0.2]).iid_sum(2).pmf([0.3, 0.1 + 0.2]).tolist() == [0.5] * 2


@pytest.mark.parametrize(
    ("distribution", "truth"),
    [
        (disguised(vt.Gamma(0.01)) + vt.Gamma(0.3), vt.Gamma(0.31)),
        (disguised(vt.Exponential()).iid_sum(12), vt.Gamma(12)),
        (disguised(vt.Normal(1, 1e-5)) + vt.Normal(), vt.Normal(1, math.hypot(1, 1e-5))),
        (disguised(vt.Poisson(2)).iid_sum(500), vt.Poisson(1000)),
        (disguised(vt.Poisson(1e9)) + vt.Poisson(3e9), vt.Poisson(4e9)),
    ],
    ids=["poles", "doubling", "narrow", "listed", "wide"],
)
def test_convolutions_are_right_in_both_tails(distribution, truth):
    levels = [1e-80, 1e-9, 0.01, 0.5]
    x = np.append(truth.ppf(levels), truth.isf([1e-250, *levels]))
    for name in ("cdf", "sf", "pdf" if hasattr(distribution, "pdf") else "pmf"):
        assert_allclose(getattr(distribution, name)(x), getattr(truth, name)(x), 1e-10)
    far = truth.mean() + 200 * truth.std() + 1000
    assert distribution.logsf(far) == pytest.approx(truth.logsf(far), 1e-8)


def test_a_pole_away_from_zero():
    def area(x):  # Under the arcsine distribution's cdf.
        y = x.clip(0, 1)
        curved = ((2 * y - 1) * np.arcsin(y**0.5) + np.sqrt(y * (1 - y))) / np.pi
        return curved + np.maximum(x - 1, 0)

    z = np.array([0.1, 0.9999, 1, 1 + 1e-9, 1.5, 1.999])
    assert_allclose((vt.Beta(0.5, 0.5) + vt.Uniform()).cdf(z), area(z) - area(z - 1), 0, 1e-12)


def test_heavy_tails():
    z = np.array([2.5, 10, 1e5, 1e100])
    assert_allclose(vt.Pareto(1, 0.5).iid_sum(2).sf(z), 2 * np.sqrt(z - 1) / z, 1e-11)
    k = np.arange(1, 1000)
    distribution, masses = Zeta(2.5), k**-2.5 / special.zeta(2.5)
    assert (distribution + distribution).cdf(1000) == pytest.approx(
        np.convolve(masses, masses)[:999].sum(), 1e-12
    )
    thrice = np.convolve(np.convolve(masses, masses), masses)
    assert distribution.iid_sum(3).cdf(1000) == pytest.approx(thrice[:998].sum(), 1e-12)
    assert (distribution + vt.Normal()).cdf(7.3) == pytest.approx(
        masses @ special.ndtr(7.3 - k), 1e-12
    )


def test_sums_with_atoms_and_a_density():
    distribution, k = ZERO_INFLATED.iid_sum(5) + 1, np.arange(1, 6)
    assert distribution.pmf(1) == pytest.approx(0.7**5, 1e-14)
    want = stats.binom(5, 0.3).pmf(k) @ stats.gamma(k).sf(3)
    assert distribution.sf(4) == pytest.approx(want, 1e-11)


def test_logs_of_a_long_discrete_sum():
    distribution = DIE.iid_sum(1000)
    want = np.log([1, 1000, 1]) - 1000 * math.log(6)
    assert_allclose(distribution.logpmf([1000, 1001, 6000]), want, 1e-13)
    assert distribution.logsf(5998) == pytest.approx(math.log(1001) - 1000 * math.log(6), 1e-13)


@pytest.mark.parametrize(
    ("operation", "error", "message"),
    [
        (lambda: (vt.Gamma(1e19) + vt.Uniform()).cdf(1e19), ValueError, "cannot be worked out"),
        (lambda: DIE.iid_sum(2.5), ValueError, "n must be a whole number"),
        (lambda: DIE + "1", TypeError, "number or a distribution"),
        (lambda: DIE * math.inf, ValueError, "finite"),
        (lambda: DIE / 0, ZeroDivisionError, "not be 0"),
        (lambda: 2 * vt.Poisson([1, 2]), ValueError, "not arrays"),
        (lambda: vt.Categorical([1], ["a"]) + 1, TypeError, "labels"),
        (lambda: vt.Pareto(1, 2).normal_approximation(), ValueError, "finite standard deviation"),
        (lambda: (2**60 * vt.Poisson(1)).sample(), OverflowError, r"2\*\*53"),
    ],
)
def test_what_is_refused(operation, error, message):
    with pytest.raises(error, match=message):
        operation()
