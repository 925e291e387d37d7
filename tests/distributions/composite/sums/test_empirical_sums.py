"""Sums of distributions made from data, against sums over every combination of bins or values."""

import functools
import itertools
import math
from fractions import Fraction

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import stats

import variates as vt


def losses(size):
    return np.sort(np.random.default_rng(size).lognormal(1, 0.7, size))


@functools.cache
def knots(size, draws):
    """The cdf of a sum of draws is Σ weight·(x − place)₊^draws / draws!, in exact arithmetic."""
    edges = [Fraction(x) for x in losses(size)]
    heights = [0, *(1 / (b - a) / (size - 1) for a, b in itertools.pairwise(edges)), 0]
    jumps = [round((b - a) * 2**120) for a, b in itertools.pairwise(heights)]
    one = np.array([int(x * 2**60) for x in edges], object), np.array(jumps, object)
    places = functools.reduce(np.add.outer, [one[0]] * draws).ravel()
    return places, functools.reduce(np.multiply.outer, [one[1]] * draws).ravel()


def exact_cdf(size, draws, x):
    if not draws:
        return float(x >= 0)
    places, weights = knots(size, draws)
    total = (np.maximum(int(x * 2**60) - places, 0) ** draws * weights).sum()
    return total / (2 ** (180 * draws) * math.factorial(draws))


@pytest.mark.parametrize("draws", [2, 3])
def test_a_sum_of_unequal_bins(draws):
    total, x = vt.Piecewise.from_data(losses(50)).iid_sum(draws), [2.5, 5.1, 8.3, 14.0]
    truths = np.array([exact_cdf(50, draws, point) for point in x])
    assert_allclose(total.cdf(x), truths, rtol=0, atol=1e-9)
    assert_allclose(total.sf(x), 1 - truths, rtol=0, atol=1e-9)
    assert_allclose(total.cdf(total.ppf(truths)), truths, rtol=1e-8)


def test_a_compound_sum_of_unequal_bins():
    total = vt.Piecewise.from_data(losses(50)).iid_sum(vt.Binomial(3, 0.6))
    for x in 0, 2.5, 5.1, 14.0:
        truth = sum(stats.binom.pmf(k, 3, 0.6) * exact_cdf(50, k, x) for k in range(4))
        assert total.cdf(x) == pytest.approx(truth, abs=1e-7)


def test_unequal_bins_plus_a_density_keep_their_far_tail():
    data = losses(400)
    total = vt.Piecewise.from_data(data) + vt.Exponential()
    for x in 3.0, 9.0, 300.0:
        low, high = np.minimum(data[:-1], x), np.minimum(data[1:], x)
        beyond = np.diff(data) - (high - low) + np.exp(low - x) * np.expm1(high - low)
        assert total.sf(x) == pytest.approx(np.mean(beyond / np.diff(data)), rel=1e-10, abs=0)


def test_a_layer_of_unequal_bins_has_the_moments_of_its_cdf():
    layer = (vt.Piecewise.from_data(losses(300)) - 3).clip(0, 4)
    total = layer.iid_sum(vt.Poisson(5))
    assert total.pmf(0) == pytest.approx(math.exp(-5 * layer.sf(0)), rel=1e-12)
    x = (np.arange(40_000) + 0.5) / 1000  # The atoms are at the ends of cells.
    assert total.sf(x).sum() / 1000 == pytest.approx(total.mean(), abs=2e-6)


def test_a_compound_sum_of_scattered_values():
    """Its draws are listed up to 2, paired up to 3, and blurred at 4."""
    data, count = losses(900), vt.Categorical([0.1, 0.3, 0.3, 0.28, 0.02], range(5))
    total = vt.Categorical.from_data(data).iid_sum(count)
    sums = [np.zeros(1), data, np.sort(np.add.outer(data, data).ravel())]
    for x in 1.7, 6.0, 11.3, 25.0:
        pairs = ((sums[k // 2], sums[k - k // 2]) for k in range(5))
        below = [b.searchsorted(x - a[::-1], "right").mean() / len(b) for a, b in pairs]
        assert total.cdf(x) == pytest.approx(count.weights @ below, abs=1e-7)
    assert total.pmf(data[3] + data[7]) == pytest.approx(0.6 / 900**2, rel=1e-3)
    assert total.pmf(math.pi) == 0
    assert total.expected_shortfall(1e-3) == pytest.approx(total.mean() / 0.999, rel=1e-7)


def test_a_sum_of_scattered_values():
    data = losses(300)
    total, pairs = vt.Categorical.from_data(data).iid_sum(3), np.add.outer(data, data).ravel()
    for x in 4.0, 9.9:
        assert total.cdf(x) == pytest.approx(data.searchsorted(x - pairs).mean() / 300, abs=1e-12)
    assert total.pmf(data[0] + data[5] + data[9]) == pytest.approx(6 / 300**3, rel=1e-6)
    assert total.pmf(total.median()) > 0


def test_a_product_with_unequal_bins():
    """Given one factor x, the product with a uniform on (1, 2) is below z by (z / x − 1)."""
    data = losses(1200)
    low, high = data[:-1], data[1:]
    a, b = low.clip(1.5, 3), high.clip(1.5, 3)
    below = high.clip(max=1.5) - low.clip(max=1.5) + 3 * np.log1p((b - a) / a) - (b - a)
    product = vt.Piecewise.from_data(data) * vt.Uniform(1, 2)
    assert product.cdf(3) == pytest.approx(np.mean(below / (high - low)), abs=1e-9)


def test_a_compound_sum_of_unequal_bins_is_a_term():
    year = vt.Piecewise.from_data(losses(50)).iid_sum(vt.Binomial(2, 0.6))
    x = 4 + (np.arange(20_000) + 0.5) / 20_000
    assert (year + vt.Uniform()).cdf(5) == pytest.approx(year.cdf(x).mean(), abs=1e-7)


def test_a_far_tail_that_cannot_be_built_is_an_error(monkeypatch):
    total = vt.Gamma(2) + vt.Weibull(1.5)
    body = total.sf(3.0)
    monkeypatch.setattr("variates.numerics.convolution.tabulation._MOST_PANELS", 1)
    with pytest.raises(ValueError, match="tails of this sum cannot be followed below 4e-18"):
        total.sf(200.0)
    assert total.sf(3.0) == body
