"""Functions that share work between the points of an array: by cells, or by distinct counts."""

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import variates as vt
from tests.truth import exact_at
from variates.numerics.special.incomplete_gamma import GAMMA

SMOOTH = [
    vt.Gamma(0.3, 2),
    vt.Gamma(700, 3),
    vt.InverseGamma(3.3, 2),
    vt.Beta(2.5, 0.7),
    vt.Beta(20, 30),
    vt.F(5, 20),
    vt.StudentT(4.5, 1, 2),
    vt.InverseGaussian(2, 7),
]
LEVELS = np.random.default_rng(1).random(3000)


@pytest.mark.parametrize("distribution", SMOOTH, ids=repr)
def test_a_value_does_not_depend_on_its_company(distribution):
    x = distribution.ppf(LEVELS)
    for name in "pdf", "logpdf", "cdf", "logsf", "ppf":
        function, points = getattr(distribution, name), LEVELS if name == "ppf" else x
        together = function(points)[-100:]
        assert_array_equal(together, function(points[-100:]))
        assert_array_equal(together, [function(point) for point in points[-100:].tolist()])


def test_array_parameters_give_the_same_bits():
    x = vt.Gamma(2.5).ppf(LEVELS)
    for function in GAMMA:
        assert_array_equal(function(x, 2.5, 1.0), function(x, np.full(x.size, 2.5), 1.0))


@pytest.mark.parametrize("distribution", SMOOTH, ids=repr)
def test_steps_add_little_error(distribution):
    x = distribution.ppf(LEVELS[:4])
    exact = [exact_at(distribution, point) for point in x]
    log_density, cdf, sf = np.array([(log, tails.cdf, tails.sf) for log, tails in exact], float).T
    assert_allclose(distribution.logpdf(x), log_density, 2e-14, 2e-14)
    assert_allclose(distribution.pdf(x), np.exp(log_density), 2e-14)
    assert_allclose(distribution.cdf(x), cdf, 2e-14)
    assert_allclose(distribution.sf(x), sf, 2e-14)
    assert_allclose(cdf, LEVELS[:4], 1e-13)


@pytest.mark.parametrize("distribution", [vt.Poisson(30), vt.Zipf(1.6)], ids=repr)
def test_repeated_counts_keep_their_values(distribution):
    counts = np.append(distribution.ppf(LEVELS), 1e9)
    for function in distribution.pmf, distribution.logpmf, distribution.sf:
        in_short_runs = np.concatenate([function(run) for run in np.array_split(counts, 4)])
        assert_array_equal(function(counts), in_short_runs)


def test_hypergeometric_draws_with_array_parameters_invert_the_cdf():
    rng = np.random.default_rng(2)
    good, bad = (10 ** rng.uniform(0, 4, (2, LEVELS.size))).astype(int)
    distribution = vt.Hypergeometric(good, bad, rng.integers(0, good + bad + 1))
    # Just either side of a step, where a small error in the sum would show.
    steps = distribution.cdf(distribution.ppf(LEVELS))
    for u in LEVELS, *(np.clip(steps + nudge, 1e-9, 1 - 1e-9) for nudge in (-3e-11, 3e-11)):
        counts = distribution.sample(method="inversion", source=vt.Replay(u))
        assert np.all((distribution.cdf(counts - 1) <= u) & (u < distribution.cdf(counts)))
