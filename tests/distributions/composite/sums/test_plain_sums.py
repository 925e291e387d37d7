"""Sums of many or awkward terms, against exact fractions, closed forms and published values."""

import itertools
import math
from fractions import Fraction

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import special, stats

import variates as vt

TASKS = [(2, 4, 9), (3, 5, 12), (1, 2, 6), (4, 7, 15), (5, 6, 11)]


def many_tasks():
    return sum(vt.Triangular(1 + i % 5, 3 + i % 7 + i % 5, 14 + i % 11 + i // 4) for i in range(30))


@pytest.mark.parametrize(
    ("make", "x", "cdf"),
    [
        (lambda: sum(vt.Triangular(*task) for task in TASKS), 30, 0.4461307110064318),
        (many_tasks, 330, 0.557805050271074),
        (lambda: vt.Beta(10.5, 0.5) - vt.Beta(8.5, 0.5), 0, 0.46555040863318425),
        (lambda: vt.Uniform(0, 1e7) + vt.Normal(), 2.5e6, 0.25),
        (lambda: vt.Normal(1e9, 1) + vt.Uniform(-0.5, 0.5), 1e9, 0.5),
        (
            lambda: vt.Mixture([vt.Normal(1, 0.01), vt.Normal(1000, 1)], [99, 1]).iid_sum(12),
            500,
            0.99**12,
        ),
        (lambda: sum(vt.Geometric(i / 365) for i in range(1, 366)), 2500, 0.6804990922189258),
        (lambda: vt.Mixture([vt.Cauchy()]).iid_sum(1000), 1000, 0.75),
        (lambda: vt.DiscreteUniform(0, 1001).iid_sum(10_001), 5_005_500, 0.5),
    ],
)
def test_known_values(make, x, cdf):
    assert make().cdf(x) == pytest.approx(cdf, abs=1e-10)


def test_poles_that_meet():
    assert (vt.Gamma(0.5) - vt.Gamma(0.5)).pdf(0) == math.inf
    assert (vt.Gamma(0.5) + vt.Gamma(2, 3)).pdf(0) == 0


@pytest.mark.parametrize("draws", [3, 8])
def test_histograms(draws):
    """A histogram with bins of width 1 is a count plus a uniform."""
    heights = np.array([3, 1, 4, 1, 5, 9, 2, 6, 5, 3, 5, 8])
    masses = (np.polynomial.Polynomial(heights / heights.sum()) ** draws).coef

    def uniforms(x):
        x = min(Fraction(x), draws)
        terms = ((-1) ** k * math.comb(draws, k) * (x - k) ** draws for k in range(math.ceil(x)))
        return float(sum(terms) / math.factorial(draws))

    x = draws * np.array([0.01, 0.7, 3.1, 6.2, 10.9])
    truth = [masses @ [uniforms(z - k) for k in range(len(masses))] for z in x]
    total = vt.Piecewise.histogram(np.arange(13), heights).iid_sum(draws)
    assert_allclose(total.cdf(x), truth, 1e-8)
    assert_allclose(total.cdf(x), truth, 0, 1e-10)


def test_a_density_plus_scattered_atoms():
    amounts = np.sqrt([2, 3, 5, 7, 11, 13])
    values = np.array(list(itertools.product([0, 1], repeat=6))) @ amounts
    total = sum(amount * vt.Bernoulli(0.5) for amount in amounts) + vt.Normal(0, 0.3)
    assert total.cdf(6.0) == pytest.approx(special.ndtr((6 - values) / 0.3).mean(), abs=1e-11)


def test_many_counts_with_a_heavy_tail():
    masses = np.append(0, stats.zipf.pmf(np.arange(1, 101), 2.5))
    truth = (np.polynomial.Polynomial(masses) ** 10).coef[:101].sum()
    assert vt.Zipf(2.5).iid_sum(10).cdf(100) == pytest.approx(truth, abs=1e-11)


def test_an_answer_does_not_depend_on_earlier_calls():
    x = [0.5, 3.0, 30.0, 400.0, 2000.0]
    first, second = (vt.Gamma(2) + vt.Weibull(1.5) for _ in range(2))
    assert [first.logsf(z) for z in x] == [second.logsf(z) for z in x[::-1]][::-1]


def test_far_tails_wait_until_they_are_asked_for():
    class Watched(vt.Normal):
        farthest = 0.0

        def _logpdf(self, x):
            Watched.farthest = max(Watched.farthest, np.abs(x).max())
            return super()._logpdf(x)

    total = Watched() + vt.Uniform()
    total.ppf([0.001, 0.999]), total.pdf(1.0)
    assert Watched.farthest < 100
    assert total.logsf(1000.0) == pytest.approx(stats.norm.logsf(999) - math.log(999), 1e-8)


def test_moments_and_draws_need_no_cdf():
    amounts = [round(1.0837 * round(9999 * math.sqrt(k)), 2) for k in range(1, 101)]
    total = sum(amount * vt.Bernoulli(0.3) for amount in amounts)
    with pytest.raises(ValueError, match="too many values"):
        total.cdf(2e6)
    assert total.var() == pytest.approx(0.21 * sum(amount**2 for amount in amounts), 1e-13)
    assert total.sample(3, source=1).shape == (3,)
    prices = vt.Categorical([5, 3, 1, 1], [4.99, 12.5, 29.95, 199.99])
    assert prices.iid_sum(365).mean() == pytest.approx(10672.235, 1e-12)
    assert vt.DiscreteUniform(1, 6).iid_sum(10**12).mean() == 3.5e12
