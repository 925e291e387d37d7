"""`goodness_of_fit`. A right test fails one statistical check here once in 100,000."""

from decimal import Decimal
from fractions import Fraction

import numpy as np
import pandas as pd
import pytest
import scipy.stats

import variates as vt
from variates.diagnostics.goodness.cell_counts import p_value_of_counts

FALSE_ALARM = 1e-5
WEATHER = vt.Categorical([6, 3, 1, 0], ["sun", "rain", "snow", "frogs"])


def p_value(values, distribution):
    return vt.goodness_of_fit(values, distribution).p_value


def assert_uniform(p_values):
    assert scipy.stats.kstest(p_values, "uniform").pvalue > FALSE_ALARM
    alarms = int(np.sum(np.array(p_values) < 0.05))
    assert scipy.stats.binomtest(alarms, len(p_values), 0.05).pvalue > FALSE_ALARM


@pytest.mark.parametrize(
    ("distribution", "draw", "size"),
    [
        (vt.Bernoulli(0.3), lambda rng, n: rng.random(n) < 0.3, 20),
        (vt.Bernoulli(0.01), lambda rng, n: rng.random(n) < 0.01, 1000),
        (vt.Poisson(3.7), lambda rng, n: rng.poisson(3.7, n), 10),
        (vt.Poisson(3.7), lambda rng, n: rng.poisson(3.7, n), 2000),
        (vt.Geometric(1e-9), lambda rng, n: rng.geometric(1e-9, n), 500),
        (vt.Normal(), lambda rng, n: rng.normal(size=n), 5),
        (vt.Normal(), lambda rng, n: rng.normal(size=n), 2000),
        (vt.Normal(1e9, 1e-5), lambda rng, n: rng.normal(1e9, 1e-5, n), 2000),
        (vt.Gamma(0.001), lambda rng, n: rng.gamma(0.001, size=n), 2000),
        (vt.Beta(0.01, 0.01), lambda rng, n: rng.beta(0.01, 0.01, n), 2000),
        (WEATHER, lambda rng, n: rng.choice(["sun", "rain", "snow"], n, p=[0.6, 0.3, 0.1]), 30),
        (
            vt.Categorical([1, 2, 1], [-0.5, 0.1, 1e200]),
            lambda rng, n: rng.choice([-0.5, 0.1, 0.1, 1e200], n),
            40,
        ),
    ],
)
def test_p_values_are_uniform_for_numpys_samples(distribution, draw, size):
    rng = np.random.default_rng(1)
    assert_uniform([p_value(draw(rng, size), distribution) for _ in range(400)])


@pytest.mark.parametrize("size", [3, 40, 5000])
def test_the_test_of_counts_is_uniform_however_thin_the_cells(size):
    rng = np.random.default_rng(2)
    masses = rng.dirichlet(np.ones(30))
    samples = rng.multinomial(size, masses, 1500)
    assert_uniform([p_value_of_counts(counts, masses, rng.random(29)) for counts in samples])


def test_the_check_of_uniformity_sees_a_plain_chi_squared_test_on_a_coarse_distribution():
    ones = np.random.default_rng(1).binomial(20, 0.3, 400)
    with pytest.raises(AssertionError):
        assert_uniform(scipy.stats.chi2.sf((ones - 6) ** 2 / 4.2, 1))


@pytest.mark.parametrize(
    "distribution",
    [
        vt.Gamma(0.001),
        vt.Beta(0.01, 0.01),
        vt.Pareto(1, 0.001),
        vt.Poisson(1e15),
        vt.DiscreteUniform(-(2**63), 2**63 - 1),
        vt.DiscreteUniform(2**62, 2**62 + 10),
    ],
    ids=repr,
)
def test_large_samples_at_the_limits_of_floats_fit(distribution):
    assert p_value(distribution.sample(500_000, source=1), distribution) > FALSE_ALARM


@pytest.mark.parametrize(
    ("right", "wrong"),
    [
        (vt.Bernoulli(0.5), vt.Bernoulli(0.51)),
        (vt.Poisson(3.7), vt.Poisson(3.7 * 1.02)),
        (vt.Geometric(1e-9), vt.Geometric(1.02e-9)),
        (vt.Exponential(1), vt.Exponential(1.02)),
        (vt.Normal(0, 1), vt.Normal(0, 1.02)),
        (vt.Pareto(1, 2.5), vt.Pareto(1, 2.55)),
        (vt.Gamma(0.001), vt.Gamma(0.00102)),
        (vt.Beta(0.01, 0.01), vt.Beta(0.0102, 0.01)),
        (WEATHER, vt.Categorical([0.612, 0.288, 0.1], ["sun", "rain", "snow"])),
    ],
    ids=repr,
)
def test_a_parameter_two_percent_off_is_seen(right, wrong):
    size = 2_000_000 if isinstance(right, vt.Beta) else 400_000
    assert p_value(wrong.sample(size, source=1), right) < 1e-3


def test_a_fine_grained_misfit_is_seen():
    comb = vt.Categorical(np.tile([1.1, 0.9], 250))
    assert p_value(comb.sample(100_000, source=1), vt.DiscreteUniform(0, 499)) < 1e-10


def test_integers_that_share_a_float_are_told_apart():
    values = vt.DiscreteUniform(2**62, 2**62 + 9).sample(2000, source=1)
    assert p_value(values, vt.DiscreteUniform(2**62, 2**62 + 10)) < 1e-10


@pytest.mark.parametrize(
    ("distribution", "value"),
    [
        (vt.Poisson(3), -1),
        (vt.Poisson(3), 2.5),
        (vt.Poisson(3), np.inf),
        (vt.Poisson(0), 1),
        (vt.Categorical([1, 0, 1]), 1),
        (vt.Exponential(), -1e-300),
        (vt.Uniform(), 1 + 2**-52),
        (vt.Normal(), np.inf),
        (WEATHER, "frogs"),
        (WEATHER, "hail"),
    ],
)
def test_one_impossible_value_gives_zero_and_is_named(distribution, value):
    result = vt.goodness_of_fit(
        [*distribution.sample(1000, source=1).tolist(), value], distribution
    )
    assert (result.p_value, result.size) == (0, 1001)
    assert str(value) in result.note


@pytest.mark.parametrize(
    ("distribution", "value"), [(vt.Normal(), 9), (vt.Poisson(3.7), 50), (vt.Bernoulli(1e-20), 1)]
)
def test_one_wild_value_is_seen(distribution, value):
    result = vt.goodness_of_fit(np.append(distribution.sample(1000, source=1), value), distribution)
    assert 0 < result.p_value < 1e-9
    assert "far out" in result.note


def test_the_ends_of_a_support_are_possible():
    assert p_value(np.linspace(0, 1, 1000), vt.Uniform()) > 0.99
    distribution = vt.Triangular(0, 1, 2)
    assert p_value(distribution.ppf(np.linspace(0, 1, 1000)), distribution) > 0.99


def test_the_likeliest_samples_fit():
    assert p_value([0] * 50, vt.Poisson(0)) == 1
    assert p_value(np.zeros(50), vt.Gamma(1e-15)) == 1
    assert min(p_value([0] * n, vt.Bernoulli(1e-3)) for n in range(1, 100)) > 0.9
    assert p_value([0, 1] * 500, vt.Bernoulli(0.5)) > 0.97


def test_input_as_people_have_it_gives_one_p_value():
    distribution = vt.Poisson(3.7)
    values = distribution.sample(60, source=1)
    kept, plain = values.copy(), values.tolist()
    forms = [
        plain,
        iter(plain),
        map(Fraction, plain),
        map(Decimal, plain),
        values.astype(np.float32),
        values.astype(np.uint8),
        values.reshape(6, 10),
        np.repeat(values, 2)[::2],
        pd.Series(values, index=range(60, 0, -1)),
    ]
    assert {p_value(form, distribution) for form in forms} == {p_value(values, distribution)}
    assert np.array_equal(values, kept)


def test_labels_of_any_hashable_kind():
    distribution = vt.Categorical([1, 2, 3], [("a", 1), None, "b"])
    values = distribution.sample(300, source=1)
    assert (
        p_value(values, distribution)
        == p_value(list(values), distribution)
        == p_value(pd.Series(values), distribution)
    )
    assert p_value(values, distribution) > FALSE_ALARM


@pytest.mark.parametrize(
    ("values", "distribution", "error", "message"),
    [
        ([], vt.Normal(), ValueError, "values must hold at least one"),
        ([], WEATHER, ValueError, "values must hold at least one"),
        ([1, np.nan], vt.Normal(), ValueError, "values must hold no NaN"),
        (["1"], vt.Normal(), TypeError, "values must be a real number"),
        ("sun", WEATHER, TypeError, "values must be a list"),
        ([["sun"]], WEATHER, TypeError, "values must be hashable"),
        (vt.Normal(), [1], TypeError, "d must be a distribution"),
        ([1, 2], vt.Poisson([1, 2]), ValueError, r"d must be one distribution.*shape \(2,\)"),
    ],
)
def test_bad_input(values, distribution, error, message):
    with pytest.raises(error, match=message):
        vt.goodness_of_fit(values, distribution)


def test_dates_are_labels():
    dates = np.array(["2020-01-01", "2021-01-01"], "datetime64[ns]")
    distribution = vt.Categorical([1, 3], dates)
    drawn = distribution.sample(200, source=1)
    result = vt.goodness_of_fit(drawn.astype("datetime64[ns]"), distribution)
    assert result == vt.goodness_of_fit(drawn, distribution)
    assert result.p_value > 0
