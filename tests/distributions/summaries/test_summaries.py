import math

import numpy as np
import pandas as pd
import pytest
import scipy.stats as st
from numpy.testing import assert_allclose
from scipy.special import digamma, gammaln

import variates as vt

ZERO_INFLATED = vt.Mixture([vt.Constant(0), vt.Exponential()], [0.95, 0.05])


@pytest.mark.parametrize(
    ("ours", "theirs"),
    [
        (vt.Gamma(2.5, 3), st.gamma(2.5, scale=1 / 3)),
        (vt.Gamma(0.01), st.gamma(0.01)),
        (vt.Beta(0.5, 0.5), st.beta(0.5, 0.5)),
        (vt.Beta(0.1, 0.2), st.beta(0.1, 0.2)),
        (vt.Normal(5, 1e-3), st.norm(5, 1e-3)),
        (vt.Uniform(2, 7), st.uniform(2, 5)),
        (vt.Pareto(2, 0.3), st.pareto(0.3, scale=2)),
        (vt.Triangular(0, 1, 4), st.triang(0.25, scale=4)),
        (1 - 2 * vt.Weibull(0.7), st.weibull_min(0.7, scale=2)),
        (vt.Normal().truncate(1, 3), st.truncnorm(1, 3)),
        (vt.Poisson(3.7), st.poisson(3.7)),
        (vt.Poisson(3.7) / 10, st.poisson(3.7)),
        (vt.Binomial(2000, 0.3), st.binom(2000, 0.3)),
        (vt.Geometric(1e-9), st.geom(1e-9)),
        (vt.Categorical([1, 0, 3], ["a", "b", "c"]), st.bernoulli(0.25)),
        (vt.Gamma([[0.5], [3]], [1, 2, 4]), st.gamma([[0.5], [3]], scale=[1, 0.5, 0.25])),
        (vt.Poisson([0.1, 5, 80]), st.poisson([0.1, 5, 80])),
    ],
    ids=lambda d: repr(d)[:30] if isinstance(d, vt.Distribution) else "",
)
def test_entropy(ours, theirs):
    assert_allclose(ours.entropy(), theirs.entropy(), 1e-8 if isinstance(ours, vt.Beta) else 1e-10)


def test_entropy_with_gaps_and_atoms():
    gapped = vt.Piecewise.histogram([0, 1, 2, 4], [1, 0, 1])
    assert gapped.entropy() == pytest.approx(1.5 * math.log(2), 1e-9)
    assert ZERO_INFLATED.entropy() == pytest.approx(st.bernoulli(0.05).entropy() + 0.05, 1e-10)


@pytest.mark.parametrize(
    ("distribution", "f", "want"),
    [
        (vt.LogNormal(0, 0.5), lambda x: np.maximum(x - 1, 0), 0.28352961834642826),
        (vt.Normal(), math.exp, math.exp(0.5)),
        (vt.Normal(), lambda x: x > 9, st.norm.sf(9)),
        (vt.Normal(), lambda x: abs(x) < 1 or x > 3, 1 - 2 * st.norm.sf(1) + st.norm.sf(3)),
        (vt.Normal(), lambda x: np.cos(3 * x), math.exp(-4.5)),
        (vt.Gamma(0.05), math.log, digamma(0.05)),
        (vt.Exponential(), lambda x: math.exp(0.99 * x), 100),
        (vt.Pareto(1, 1.001), lambda x: x, 1001),
        (vt.Pareto(1, 0.5), lambda x: min(x, 1e12), 2e6 - 1),
        (vt.Uniform(), lambda x: (1 - x) ** -0.5, 2),
        (vt.Poisson(3), lambda k: 2**k, math.exp(3)),
        (vt.Poisson(3), lambda k: [1, 0][k % 2], (1 + math.exp(-6)) / 2),
        (vt.Geometric(1e-7), lambda k: k, 1e7),
        (vt.Categorical([1, 1e-20], [0, 1e22]), lambda x: x, 100),
        (vt.Categorical([3, 1], ["sun", "rain"]), lambda day: day == "rain", 0.25),
        (ZERO_INFLATED, lambda x: x**2 + 1, 1.1),
        (vt.Poisson(2) + vt.Normal(), lambda x: x**2, 7),
        (vt.Normal([0, 1, 2]), lambda x: x > 1, st.norm.sf([1, 0, -1])),
    ],
)
def test_expectation(distribution, f, want):
    assert_allclose(distribution.expectation(f), want, 1e-8)


def test_expectations_that_diverge():
    assert vt.Pareto(1, 1).expectation(lambda x: x) == math.inf
    assert vt.Exponential().expectation(lambda x: -math.exp(2 * x)) == -math.inf
    assert vt.Uniform().expectation(lambda x: 1 / x) == math.inf
    assert vt.Poisson(2).expectation(lambda k: 1 / np.float64(k)) == math.inf
    assert vt.LogNormal().expectation(np.exp) == math.inf


def test_moments():
    for order in 0, 1, 2, 3, 4, 5, 9, 0.5, -1:
        want = math.exp(gammaln(2.5 + order) - gammaln(2.5)) / 3**order
        assert vt.Gamma(2.5, 3).moment(order) == pytest.approx(want, 1e-11)
    central = [vt.Poisson(2).moment(order, central=True) for order in range(7)]
    assert_allclose(central, [1, 0, 2, 2, 14, 42, 222], 1e-11)
    assert_allclose(vt.Normal(1e6, [1, 2]).moment(6, central=True), [15, 960], 1e-8)
    assert [vt.Pareto(1, 2.5).moment(order) for order in (3, 4, 5)] == [math.inf] * 3
    assert vt.Bernoulli(1).moment(3) == 1


@pytest.mark.parametrize(
    ("distribution", "level", "want"),
    [
        (vt.Normal(), 0.99, 2.665214220345805),
        (vt.Normal(), 1e-3, st.norm.pdf(st.norm.ppf(1e-3)) / 0.999),
        (vt.Normal(3), 0, 3),
        (vt.Exponential(), [0.5, 1 - 2**-40], [1 + math.log(2), 1 + 40 * math.log(2)]),
        (vt.Exponential([1, 2]), 0.5, np.divide(1 + math.log(2), [1, 2])),
        (vt.Pareto(1, 1.1), 0.9, 11 * 10 ** (1 / 1.1)),
        (vt.Pareto(1, 0.9), 0.9, math.inf),
        (vt.Uniform(), 0.9, 0.95),
        (vt.DiscreteUniform(1, 6), 0.75, (5 / 12 + 1) * 4),
        (vt.DiscreteUniform(1, 6), 0.9, 6),
        (vt.Geometric(0.5), 0.6, (2 * 0.15 + 4 * 0.25) / 0.4),
        (ZERO_INFLATED, 0.9, 0.5),
        (ZERO_INFLATED, 0.99, 1 + math.log(5)),
    ],
)
def test_expected_shortfall(distribution, level, want):
    assert_allclose(distribution.expected_shortfall(level), want, 1e-10)


def test_interval():
    assert_allclose(vt.Normal([0, 1]).interval(), st.norm([0, 1]).interval(0.95), 1e-14)
    assert vt.DiscreteUniform(1, 20).interval(0.9) == (1, 19)
    assert vt.Exponential().interval(1) == (0, math.inf)


def test_describe():
    table = vt.Exponential(1e-6).describe()
    assert table["50%"] == pytest.approx(1e6 * math.log(2))
    assert pd.Series(table)["mean"] == 1e6
    assert str(table).splitlines()[3].split() == ["mean", "1,000,000"]
    assert "<td" in table._repr_html_()
    assert str(vt.Poisson(np.arange(1, 9)).describe()).splitlines()[3].endswith("6  ...")


@pytest.mark.parametrize(
    ("call", "error", "message"),
    [
        (lambda d: d.interval(95), ValueError, "such as 0.95"),
        (lambda d: d.expected_shortfall(1), ValueError, "below 1"),
        (lambda d: d.moment(0.5), ValueError, "whole number"),
        (lambda d: d.expectation(3), TypeError, "must be a function"),
        (lambda d: d.expectation(np.log), ValueError, "NaN at"),
        (lambda d: d.expectation(lambda x: np.sin(1e12 * x)), ValueError, "too rough"),
    ],
)
def test_refusals(call, error, message):
    with pytest.raises(error, match=message):
        call(vt.Normal())


def test_st_petersburg():
    flips = vt.Geometric(0.5)
    assert flips.expectation(lambda k: 2.0**k) == (2**flips).expected_shortfall(0.9) == np.inf
    assert flips.expectation(lambda k: 1.9**k) == pytest.approx(19)
