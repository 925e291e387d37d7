"""Shifts, scalings and sums that stay in a named family."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

import variates as vt

LEVELS = np.array([0.01, 0.3, 0.9])
SYMMETRIC = [vt.Cauchy(1, 2), vt.Laplace(1, 2), vt.Logistic(1, 2), vt.StudentT(3, 1, 2)]
SKEWED = [vt.Gumbel(1, 2), vt.GeneralizedExtremeValue(0.2, 1, 2), vt.GeneralizedPareto(-0.2, 1, 2)]
POSITIVE = [vt.LogLogistic(3, 2), vt.InverseGamma(3, 2), vt.InverseGaussian(3, 2)]


@pytest.mark.parametrize(
    ("distributions", "closed_under"),
    [
        ([*SYMMETRIC, vt.PERT(1, 2, 5)], {(3, 0), (3, 4), (-3, 4)}),
        (SKEWED, {(3, 0), (3, 4)}),
        (POSITIVE, {(3, 0)}),
    ],
)
def test_shifts_and_scalings(distributions, closed_under):
    for distribution in distributions:
        for times, plus in ((3, 0), (3, 4), (-3, 4)):
            moved = times * distribution + plus
            assert (type(moved) is type(distribution)) == ((times, plus) in closed_under)
            quantiles = distribution.ppf(LEVELS) if times > 0 else distribution.isf(LEVELS)
            assert_allclose(moved.ppf(LEVELS), times * quantiles + plus, 1e-13)


def test_chi_squared_is_a_gamma_in_sums():
    assert vt.ChiSquared(3) + vt.ChiSquared([1, 2]) == vt.ChiSquared([4, 5])
    assert vt.ChiSquared(3).iid_sum(4) == vt.ChiSquared(12)
    assert 4 * vt.ChiSquared(3) == vt.Gamma(1.5, 0.125)
    for other in (vt.Gamma(1, 0.5), vt.Exponential(0.5)):
        assert vt.ChiSquared(3) + other == other + vt.ChiSquared(3) == vt.Gamma(2.5, 0.5)
    apart = vt.ChiSquared(3) + vt.Uniform() + vt.Gamma(2, 0.5)
    assert apart == vt.Gamma(3.5, 0.5) + vt.Uniform()
    assert (vt.ChiSquared(3) + vt.Gamma(2, 1)).var() == pytest.approx(8)


def test_stable_sums():
    assert vt.Cauchy(1, 2) - vt.Cauchy(3, 4) == vt.Cauchy(-2, 6)
    assert vt.Cauchy(1, 2).iid_sum(5) == vt.Cauchy(5, 10)
    assert vt.InverseGaussian(1, 3) + vt.InverseGaussian(2, 12) == vt.InverseGaussian(3, 27)
    step = vt.InverseGaussian(0.1, 0.7)
    assert_allclose(sum([step] * 7)._parameters, step.iid_sum(7)._parameters, 1e-14)
    assert not isinstance(step + vt.InverseGaussian(0.1, 0.71), vt.InverseGaussian)
