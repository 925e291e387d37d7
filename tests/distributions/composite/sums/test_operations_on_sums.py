"""Sums of mixed kinds and operations on sums, against direct sums over their atoms."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import stats

import variates as vt
from variates.numerics.laplace.heaviest import Heaviest


def test_an_atom_that_many_sums_round_to_keeps_its_mass():
    counts = vt.Binomial(120, 0.6) - vt.Binomial(5, 0.4) - vt.Geometric(0.53).iid_sum(4)
    total = 1.3 * (counts - 5.37 * vt.Bernoulli(0.11)) + np.sqrt(2)
    taken = np.convolve(stats.binom.pmf(range(6), 5, 0.4), stats.nbinom.pmf(range(99), 4, 0.53))
    k = np.arange(45, 75)
    masses = stats.binom.pmf(k[:, None] + 4 + np.arange(len(taken)), 120, 0.6) @ taken
    x = 1.3 * k + np.sqrt(2)
    assert_allclose(total.pmf(x), 0.89 * masses, atol=1e-12)
    assert_allclose(total.cdf(x) - total.cdf(x - 1e-6), 0.89 * masses, atol=1e-12)


@pytest.mark.parametrize("atom", [np.nextafter(3, 4), np.nextafter(3, 2)])
def test_a_whole_atom_is_shared_with_a_component_that_rounds_it(atom):
    d = vt.Mixture([vt.Categorical([1, 1], [atom, np.pi]), vt.Poisson(2)])
    mass = 0.25 + stats.poisson.pmf(3, 2) / 2
    assert_allclose(d.pmf([3, atom]), mass)
    assert_allclose(d.cdf([3, atom]), 0.25 + stats.poisson.cdf(3, 2) / 2)
    above = 0.5 + stats.poisson.sf(2, 2) / 2
    assert_allclose([d.truncate(low=low).pmf(3) for low in (3, atom)], mass / above)


@pytest.mark.parametrize(("factor", "shift"), [(2.5, -500), (-2.5, 40)])
def test_shortfall_of_a_shifted_and_scaled_sum(factor, shift):
    total = vt.Uniform(0, 1).iid_sum(3)
    start = 0.6 ** (1 / 3)  # Below 1, the cdf is x³/6.
    expected = factor * (3 - 0.75 * start if factor > 0 else 0.75 * start) + shift
    assert_allclose((factor * total + shift).expected_shortfall(0.9), expected, rtol=1e-10)


def test_moments_of_a_floored_wide_count_less_a_density():
    profit = (7 * vt.Binomial(1000, 0.3) - vt.Gamma(100, 0.1)).clip(low=1000)
    k = np.arange(150, 450)
    room, masses = 7.0 * k - 1000, stats.binom.pmf(k, 1000, 0.3)
    below = [stats.gamma.cdf(room, 100 + j, scale=10) for j in range(3)]
    first = masses @ (room * below[0] - 1000 * below[1])
    second = masses @ (room**2 * below[0] - 2000 * room * below[1] + 1_010_000 * below[2])
    assert_allclose([profit.mean(), profit.var()], [1000 + first, second - first**2], rtol=1e-9)


def test_compound_sum_of_data_with_a_fitted_tail():
    data = np.random.default_rng(2).lognormal(5, 1, 40)
    claims = vt.Mixture([vt.Categorical.from_data(data), vt.Exponential(0.001) + 1000], [0.9, 0.1])
    total = claims.iid_sum(vt.Poisson(2))
    # The data's claims add up on a fine grid, and n of the others to a shifted gamma.
    size, step = 2**19, 1 / 32
    cells, shares = np.divmod(data / step, 1)
    grid = np.bincount(np.r_[cells, cells + 1].astype(int), np.r_[1 - shares, shares], size) / 40
    masses = np.fft.irfft(np.exp(1.8 * (np.fft.rfft(grid) - 1)))
    x, n = total.ppf(0.99), np.arange(1, 7)[:, None]
    room = x - step * np.arange(size)
    near = room > 0
    laws = stats.gamma.cdf(room[near] - 1000 * n, n, scale=1000)
    cdf = (np.exp(-0.2) + stats.poisson.pmf(n[:, 0], 0.2) @ laws) @ masses[near]
    assert abs(cdf - 0.99) < 1e-7
    assert abs(total.cdf(data.min()) - np.exp(-2) * (1 + 1.8 / 40)) < 1e-7


def test_the_heaviest_sums_of_two_long_lists_are_found_without_every_pair():
    masses = 0.5 ** np.arange(1.0, 41)
    listed = np.arange(2.0**16), np.append(masses, np.full(2**16 - 40, 1e-12))
    values, found = Heaviest(2**16, 1.0).add(listed, listed)
    assert_allclose(values[:20], np.arange(20))
    assert_allclose(found[:20], np.convolve(masses, masses)[:20])
