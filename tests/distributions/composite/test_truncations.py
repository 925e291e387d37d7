"""How truncations are sampled by default, and their accuracy far out."""

import numpy as np
import pytest
from mpmath import mp
from numpy.testing import assert_allclose
from scipy import stats

import variates as vt
from tests.distributions.composite.examples import ZERO_INFLATED, Rayleigh

PARTS = [vt.Gamma(2, 0.01), vt.Pareto(500, 2.5)]


@pytest.mark.parametrize(
    ("distribution", "method"),
    [
        (vt.Mixture(PARTS).truncate(high=50_000), "interpolation"),
        (Rayleigh().truncate(1, 2), "interpolation"),
        (vt.Normal().truncate(1, 1.00001), "interpolation"),
        (vt.Mixture([vt.Normal(1e15), vt.Normal(1e15, 2)]).truncate(1e15), "inversion"),
        (vt.Normal().truncate(9, 10), "inversion"),
        ((1 - vt.Exponential()).truncate(0), "inversion"),
        (ZERO_INFLATED.truncate(0, 2), "inversion"),
        (ZERO_INFLATED.truncate(1, 2), "interpolation"),
    ],
)
def test_auto_avoids_a_search_where_it_can(distribution, method):
    assert distribution.sampler().method == method


def test_interpolation_between_atoms():
    distribution = vt.Mixture([vt.Categorical([1], [300]), *PARTS]).truncate(high=50_000)

    def mass(x):
        return (x >= 300) + stats.gamma.cdf(x, 2, 0, 100) + stats.pareto.cdf(x, 2.5, 0, 500)

    u = np.r_[0, 1e-9, np.linspace(0.001, 0.999, 999), 1 - 2**-53]
    x, total = distribution.sample(len(u), source=vt.Replay(u)), mass(50_000)
    on_atom = ((mass(300) - 1) / total <= u) & (u < mass(300) / total)
    assert distribution.sampler().method == "interpolation"
    assert np.array_equal(x == 300, on_atom)
    assert np.abs(mass(x) / total - u)[~on_atom].max() <= distribution.sampler().error <= 1e-10


def test_distributions_without_memory_far_out():
    assert_allclose(vt.Geometric(0.5).truncate(10**6).pmf([10**6, 10**6 + 2]), [0.5, 0.125], 1e-13)
    assert_allclose(vt.Geometric(1e-6).truncate(10**13).pmf(10**13), 1e-6, 1e-13)
    assert_allclose(vt.Exponential(3).truncate(1e6).sf(1e6 + 1), np.exp(-3), 1e-13)
    assert_allclose(vt.Pareto(1e-300, 500).truncate(1).sf(2), 2.0**-500, 1e-12)


@pytest.mark.parametrize(
    ("distribution", "low", "high", "mass"),
    [
        (vt.Poisson(1e6), 0, 10, lambda k: mp.mpf(10**6) ** k / mp.factorial(k)),
        (vt.Poisson(2), 10**5, 10**5 + 20, lambda k: mp.mpf(2) ** k / mp.factorial(k)),
        (vt.Binomial(10**6, 0.5), 1000, 1020, lambda k: mp.binomial(10**6, k)),
        (vt.NegativeBinomial(2, 0.5), 10**6, 10**6 + 20, lambda k: (k + 1) / mp.mpf(2) ** k),
    ],
)
def test_counts_far_out(distribution, low, high, mass):
    with mp.workdps(40):
        masses = [mass(k) for k in range(low, high + 1)]
        expected = np.array([float(m / sum(masses)) for m in masses])
    cut, k = distribution.truncate(low, high), np.arange(low, high + 1)
    assert_allclose(cut.pmf(k), expected, 1e-13)
    assert_allclose(cut.cdf(k), expected.cumsum(), 1e-13)


def test_an_interval_that_starts_at_an_inner_pole():
    x = np.array([1e-12, 1e-4, 1])
    half = vt.from_scipy(stats.dweibull(0.7)).truncate(0)
    assert_allclose(half.cdf(x), stats.weibull_min.cdf(x, 0.7), 1e-11)


def test_messages_name_no_internal_class():
    with pytest.raises(ValueError, match="for this truncated distribution"):
        vt.Normal().truncate(50).sampler("rejection")
    with pytest.raises(ValueError, match="for this distribution from SciPy"):
        vt.from_scipy(stats.zipf(2.5)).sampler("alias")
    with pytest.raises(ValueError, match="under a sum"):
        (vt.Uniform() + vt.Exponential()).truncate(high=-1)
