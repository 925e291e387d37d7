"""Sums of a random number of draws, against series of closed forms and Panjer's recursion.

A right sampler fails one check of fit once in a million times.
"""

import math

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy import stats

import variates as vt
from tests.fit import assert_fits

LAYER = (vt.Exponential(0.5) - 1).clip(0, 3)


@pytest.mark.parametrize(
    ("shape", "count"),
    [
        (0.1, vt.Poisson(0.01)),
        (2, vt.Poisson(1e5)),
        (0.5, vt.NegativeBinomial(2.5, 0.05)),
        (3, vt.Binomial(40, 0.2)),
        (2, vt.Geometric(0.1)),
        (50, vt.Categorical([1, 2, 1], [0, 2, 7])),
    ],
    ids=repr,
)
def test_gamma_claims(shape, count):
    total, k = vt.Gamma(shape).iid_sum(count), np.arange(1, count.isf(1e-15) + 1)
    x = total.mean() + total.std() * np.array([0, 0.3, 1, 4])
    assert_allclose(total.sf(x), stats.gamma.sf(x[:, None], k * shape) @ count.pmf(k), 0, 1e-8)
    assert_allclose(total.pdf(x), stats.gamma.pdf(x[:, None], k * shape) @ count.pmf(k), 1e-5, 1e-9)


def test_claims_of_either_sign():
    count, k = vt.NegativeBinomial(3.5, 0.05), np.arange(1, 2000)
    truth = count.pmf(0) + stats.norm.cdf(20, k, 3 * k**0.5) @ count.pmf(k)
    assert vt.Normal(1, 3).iid_sum(count).cdf(20) == pytest.approx(truth, abs=1e-8)


def test_heavy_tails():
    assert vt.LogNormal(0, 2).iid_sum(vt.Poisson(100)).ppf(0.999) == pytest.approx(
        5853.060117, 1e-7
    )
    total = vt.Pareto(500, 2.5).iid_sum(vt.NegativeBinomial(5, 0.2))
    assert total.ppf(0.99) == pytest.approx(43537.83259, 1e-6)
    assert (total.mean(), total.skewness()) == (pytest.approx(20 * 2500 / 3), math.inf)


def panjer(masses, rate, length):
    out, weighted = np.zeros(length), rate * np.arange(len(masses)) * masses
    out[0] = math.exp(rate * (masses[0] - 1))
    for n in range(1, length):
        reach = min(n, len(masses) - 1)
        out[n] = weighted[1 : reach + 1] @ out[n - reach : n][::-1] / n
    return out


@pytest.mark.parametrize(
    ("term", "rate"), [(vt.Poisson(3), 2), (vt.Zipf(2.5), 30), (vt.DiscreteUniform(0, 900), 4)]
)
def test_counts(term, rate):
    k = np.arange(3000)
    assert_allclose(
        term.iid_sum(vt.Poisson(rate)).cdf(k), panjer(term.pmf(k), rate, 3000).cumsum(), 0, 1e-10
    )


def test_a_layer():
    total = LAYER.iid_sum(vt.Poisson(2))
    paid, full = math.exp(-0.5), math.exp(-2)
    atoms = math.exp(-2 * paid) * (2 * full) ** np.arange(3) / [1, 1, 2]
    assert_allclose(total.pmf([0, 3, 6]), atoms, 1e-12)
    # Rounded to a grid, the cdf half a step off each point is right to the square of the step.
    step = 1 / 1000
    masses = np.diff(LAYER.cdf(step * (np.arange(3001) + 0.5)), prepend=0)
    at = np.array([500, 2900, 3100, 7000])
    assert_allclose(total.cdf(step * (at + 0.5)), panjer(masses, 2, 7001).cumsum()[at], 0, 1e-7)
    for method in "convolution", "inversion":
        assert_fits(total.sample(5000, method=method, source=1), total)


def test_capped_claims_with_a_pole():
    """Below the cap, a total is one in which no claim reached it."""
    total, k = vt.Gamma(0.5).clip(0, 2).iid_sum(vt.Poisson(2)), np.arange(1, 40)
    truth = math.exp(-2) + stats.gamma.cdf(1.9, k / 2) @ stats.poisson.pmf(k, 2)
    assert total.cdf(1.9) == pytest.approx(truth, abs=1e-8)


def test_moments():
    """A Poisson number of Poisson counts has cumulants rate times the term's raw moments."""
    total, (m1, m2, m3, m4) = vt.Poisson(3).iid_sum(vt.Poisson(2)), (3, 12, 57, 309)
    truth = 2 * m1, 2 * m2, 2 * m3 / (2 * m2) ** 1.5, 2 * m4 / (2 * m2) ** 2
    assert_allclose((total.mean(), total.var(), total.skewness(), total.kurtosis()), truth, 1e-13)


def test_closed_forms():
    assert vt.Bernoulli(0.25).iid_sum(vt.Poisson([8, 4])) == vt.Poisson([2, 1])
    assert vt.Bernoulli(0.5).iid_sum(vt.Binomial(9, 0.5)) == vt.Binomial(9, 0.25)
    assert vt.Bernoulli(0.5).iid_sum(vt.NegativeBinomial(2, 0.5)) == vt.NegativeBinomial(2, 2 / 3)
    assert vt.Exponential(2).iid_sum(vt.Geometric(0.25)) == vt.Exponential(0.5)
    assert vt.Normal().iid_sum(vt.Constant(4)) == vt.Normal(0, 2)
    assert vt.Constant(2).iid_sum(vt.Poisson(3)) == 2 * vt.Poisson(3)


def test_the_count_comes_before_its_draws():
    total = vt.Uniform().iid_sum(vt.DiscreteUniform(0, 3))
    trace = total.trace(3, source=vt.Replay([0.6, 0.25, 0.5, 0.1, 0.3, 0.125]))
    assert_array_equal(trace.values, [0.75, 0, 0.125])
    assert_array_equal(trace.uniforms, [3, 1, 2])


@pytest.mark.parametrize(
    ("count", "message"),
    [
        (vt.Poisson(3) - 1, r"cannot be negative.*clip\(low=0\)"),
        (vt.Poisson(3) / 2, "must be whole"),
        (vt.Gamma(2), "must be whole"),
        (vt.Poisson([1, 2]), "not arrays"),
    ],
)
def test_what_is_no_count(count, message):
    with pytest.raises(ValueError, match=message):
        vt.Gamma(2).iid_sum(count)
