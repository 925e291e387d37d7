"""The oracle against mpmath's own functions, where those finish."""

import math

import pytest
from mpmath import mp

from tests import oracle


@pytest.mark.parametrize(("x", "a"), [(1e-200, 1e-3), (0.5, 1e-30), (3, 2.5), (700, 4), (90, 100)])
def test_gamma_tails(x, a):
    tails = oracle.gamma_tails(x, a, 1)
    with mp.workdps(60):
        assert abs(tails.cdf / mp.gammainc(a, 0, x, regularized=True) - 1) < 1e-19
        assert abs(tails.sf / mp.gammainc(a, x, regularized=True) - 1) < 1e-19


@pytest.mark.parametrize(
    ("x", "a", "b"), [(0.3, 2, 5.5), (1e-90, 1e-3, 7), (0.99, 30, 40), (1 - 2**-30, 1e-40, 1e-18)]
)
def test_beta_tails(x, a, b):
    tails = oracle.beta_tails(x, a, b)
    with mp.workdps(150):
        assert abs(tails.cdf / mp.betainc(a, b, 0, x, regularized=True) - 1) < 1e-19
        assert abs(tails.sf / mp.betainc(a, b, x, 1, regularized=True) - 1) < 1e-19


def test_tails_differ_by_the_pmf_at_huge_parameters():
    k, n, p = 3 * 10**14 + 10**7, 10**15, 0.3
    with mp.workdps(40):
        step = oracle.binomial_tails(k, n, p).cdf - oracle.binomial_tails(k - 1, n, p).cdf
        assert abs(step / mp.exp(oracle.binomial_log_density(k, n, p)) - 1) < 1e-13


def test_a_slightly_wrong_quantile_is_caught():
    def tails(x):
        return oracle.gamma_tails(x, 1, 1)

    assert oracle.is_quantile(math.log(4), 0.75, tails)
    assert not oracle.is_quantile(math.log(4) * (1 + 2e-12), 0.75, tails)
    assert not oracle.is_quantile(math.log(4) * (1 - 2e-12), 0.25, tails, upper=True)
