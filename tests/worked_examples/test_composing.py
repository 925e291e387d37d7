"""Course problems on composing, and calls of kinds that other libraries have got wrong."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

import variates as vt
from tests.fit import assert_near


def test_two_mixtures_of_dice_are_one_distribution():
    low, high = vt.DiscreteUniform(1, 5), vt.DiscreteUniform(6, 10)
    for distribution in (
        vt.Mixture([vt.DiscreteUniform(1, 10), high]),
        vt.Mixture([low, high], [0.25, 0.75]),
    ):
        assert_allclose(distribution.pmf(range(1, 11)), [0.05] * 5 + [0.15] * 5, 1e-15)


def test_closed_forms_of_sums_and_scales():
    assert vt.Gamma(2, 3) + vt.Gamma(0.5, 3) == vt.Gamma(2.5, 3)
    assert vt.Gamma(2, 1) / 3 == vt.Gamma(2, 3)
    assert vt.Poisson(3.7).iid_sum(10) == vt.Poisson(37)
    assert vt.Exponential(3).iid_sum(10) == vt.Gamma(10, 3)


def test_a_normal_between_0_and_3():
    distribution = vt.Normal().truncate(0, 3)
    assert distribution.mean() == pytest.approx(0.79116, abs=5e-6)
    for sampler in distribution, vt.Normal().given(lambda x: 0 < x < 3):
        assert_near(sampler.sample(40_000, source=1).mean(), 0.79116, distribution.std() / 200)


def test_rejection_from_a_uniform_proposal():
    distribution = vt.Categorical([11, 12, 9, 8, 12, 10, 9, 9, 10, 10], range(1, 11))
    sampler = distribution.sampler(vt.Rejection(vt.DiscreteUniform(1, 10)))
    assert sampler.bound == pytest.approx(1.2, 1e-14)
    assert_near(sampler.trace(10_000, source=1).attempts.mean(), 1.2, 0.24**0.5 / 100)


@pytest.mark.parametrize("unit", [vt.Bernoulli(0.2), vt.Poisson(1), vt.Exponential(1)])
def test_standardised_sums_approach_the_normal(unit):
    def distance(n):
        total = unit.iid_sum(n)
        standard = (total - total.mean()) / total.std()
        z = standard.ppf(np.linspace(0.001, 0.999, 999))
        return np.abs(standard.cdf(z) - vt.Normal().cdf(z)).max()

    assert distance(100) / distance(10_000) == pytest.approx(10, 0.05)


def test_edge_cases():
    nearly_equal = vt.Mixture([vt.Normal(0, 1), vt.Normal(2**-52, 1)], [0.999, 0.001])
    assert vt.Mixture([vt.Uniform(0, 1), vt.Uniform(2, 3)]).ppf(0.5) == 1
    for got, want in (
        (nearly_equal.ppf(0.001), -3.0902323061678136),
        (vt.Normal().truncate(9, 10).cdf(9.1), 0.5998422102634839),
        (vt.Normal().truncate(9, 10).ppf(0.9), 9.24935337636521),
        (vt.Normal(1e6, 1).truncate(0, 1000).mean(), 999.999998998999),
        (vt.Poisson(2).truncate(low=1).pmf(1), 0.3130352854993313),
    ):
        assert got == pytest.approx(want, 1e-12)
