import itertools
import math
from collections import Counter
from fractions import Fraction

import numpy as np
import pytest
import scipy.stats as st
from numpy.testing import assert_allclose
from scipy.integrate import tanhsinh
from scipy.special import k0

import variates as vt


def test_reference_values():
    assert (vt.Normal() * vt.Normal()).sf(30) == pytest.approx(6.6808207801396996e-15, 1e-7, 0)
    assert (vt.Gamma(2) / vt.Gamma(3)).cdf(1.5) == pytest.approx(0.8208, 1e-12)
    assert (vt.Bernoulli(0.3) * vt.Exponential()).cdf(1) == pytest.approx(0.8896361676485673, 1e-12)


def test_known_densities():
    x = np.array([1e-6, 0.1, 0.5, 0.9])
    three = vt.Uniform() * vt.Uniform() * vt.Uniform()
    assert_allclose(three.cdf(x), st.gamma.sf(-np.log(x), 3), 0, 1e-9)
    assert_allclose((vt.Normal() * vt.Normal()).pdf(-4 * x), k0(4 * x) / math.pi, 1e-7)
    assert_allclose((vt.Uniform() / vt.Uniform()).sf(1 / x), x / 2, 0, 1e-9)


@pytest.mark.parametrize("divides", [False, True])
@pytest.mark.parametrize(
    ("left", "right", "truths"),
    [
        (vt.Normal(100, 10), vt.Normal(5, 2), (st.norm(100, 10), st.norm(5, 2))),
        (vt.Triangular(-1, 0, 3), vt.Gamma(0.7), (st.triang(0.25, -1, 4), st.gamma(0.7))),
        (vt.StudentT(3), vt.Uniform(-2, 1), (st.t(3), st.uniform(-2, 3))),
    ],
)
def test_the_cdf_against_quadrature(left, right, truths, divides):
    d, (x, y) = left / right if divides else left * right, truths
    for z in d.ppf([0.02, 0.6, 0.999]):

        def conditional(value, z=z):
            cut = z * value if divides else z / value
            return np.where(value > 0, x.cdf(cut), x.sf(cut)) * y.pdf(value)

        kinks = np.array([k for k in x.ppf([0, 1e-9, 0.25, 1 - 1e-9, 1]) if 0 < abs(k) < np.inf])
        cuts = np.r_[0, kinks / z if divides else z / kinks, y.ppf([0, 0.5, 1])]
        cuts = np.unique(cuts.clip(*y.support()))
        want = tanhsinh(conditional, cuts[:-1], cuts[1:], atol=1e-12, minlevel=5).integral.sum()
        assert d.cdf(z) == pytest.approx(want, abs=1e-9)


@pytest.mark.parametrize("divides", [False, True])
def test_discrete_results_against_every_pair(divides):
    left, right = range(-2, 7), [Fraction(n, 10) for n in (-3, 1, 2, 6)]
    a, b = vt.DiscreteUniform(-2, 6), vt.Categorical([1] * 4, [float(y) for y in right])
    d = a / b if divides else a * b
    counts = Counter(x / y if divides else x * y for x, y in itertools.product(left, right))
    values = np.array(sorted(counts), float)
    masses = np.array([counts[value] for value in sorted(counts)]) / 36
    assert_allclose([d.pmf(values), d.cdf(values)], [masses, masses.cumsum()], 1e-13)
    truth = st.describe(np.array([*counts.elements()], float), ddof=0)[2:]
    assert_allclose([d.mean(), d.var(), d.skewness(), d.kurtosis()], truth, 1e-12)


def test_counts_with_too_many_pairs_to_list():
    d = vt.DiscreteUniform(-1500, 1500) * vt.DiscreteUniform(-700, 2300)
    products = np.outer(np.arange(-1500, 1501), np.arange(-700, 2301))
    for z in -360_000, -1, 0, 720:
        assert_allclose(
            [d.pmf(z), d.cdf(z)], [np.mean(products == z), np.mean(products <= z)], 1e-12
        )


def test_a_count_times_a_density():
    d, k = vt.Poisson(3) * vt.Normal(2), np.arange(1, 40)
    want = math.exp(-3) + st.poisson.pmf(k, 3) @ st.norm.cdf(5 / k, 2)
    assert_allclose([d.pmf(0), d.cdf(5), d.mean(), d.var()], [math.exp(-3), want, 6, 24], 1e-12)


def test_moments_that_diverge():
    assert (vt.Pareto(1, 1.5) * vt.Uniform()).var() == math.inf
    assert (vt.Uniform() / vt.Exponential()).mean() == math.inf
    assert math.isnan((vt.Pareto(1, 1) * vt.Normal(1)).mean())
    assert math.isnan((vt.Uniform() / vt.Normal(1)).mean())


def test_closed_forms():
    assert vt.LogNormal(1, 3) / vt.LogNormal(2, 4) == vt.LogNormal(-1, 5)
    assert vt.Normal(0, 6) / vt.Normal(0, 2) == vt.Cauchy(0, 3)
    assert (vt.ChiSquared(4) / 4) / (vt.ChiSquared(8) / 8) == vt.F(4, 8)
    assert vt.Constant(2) * vt.Normal() == vt.Normal(0, 2)


def test_a_divisor_with_an_atom_at_zero_is_refused():
    with pytest.raises(ValueError, match=r"atom of mass 0\.135; use truncate"):
        vt.Normal() / vt.Poisson(2)
