"""Input as people have it gives the result of clean input, and bad input a clear error."""

import enum
from decimal import Decimal
from fractions import Fraction

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_array_equal

import variates as vt

NUMBER_TYPES = [float, Fraction, Decimal, np.int8, np.uint64, np.float16, np.longdouble, np.array]


def read_only(values):
    return np.broadcast_to(np.array(values), len(values))


CONTAINERS = [
    tuple,
    iter,
    read_only,
    lambda values: range(values[0], values[-1] + 1),
    lambda values: (Fraction(value) for value in values),
    lambda values: [Decimal(value) for value in values],
    lambda values: pd.Series(values, index=["c", "a", "b"]),
    lambda values: pd.Series(values, index=[2, 0, 1], dtype="Int64"),
    lambda values: np.array(values, np.float32),
    lambda values: np.array(values, ">f8"),
    lambda values: np.array(values, np.uint8),
    lambda values: np.repeat(values, 2)[::2],
]


@pytest.mark.parametrize("kind", NUMBER_TYPES)
def test_any_type_of_number(kind):
    assert vt.Binomial(kind(20), Fraction(1, 4)) == vt.Binomial(20, 0.25)
    assert vt.DiscreteUniform(kind(1), kind(127)) == vt.DiscreteUniform(1, 127)
    assert vt.Geometric(kind(1), start=kind(0)) == vt.Geometric(1.0, start=0)
    for distribution in (vt.Poisson(kind(4)), vt.Gamma(kind(4)), vt.Categorical([1] * 5)):
        assert distribution.cdf(kind(3)) == distribution.cdf(3.0)
        assert type(distribution.cdf(kind(3))) is type(distribution.ppf(kind(1))) is float
        assert_array_equal(
            distribution.sample(kind(5), source=1, workers=kind(2)),
            distribution.sample(5, source=1),
        )


@pytest.mark.filterwarnings("ignore:Categorical ignores the index")
@pytest.mark.parametrize("kind", CONTAINERS)
def test_any_container(kind):
    clean = [1, 2, 3]
    assert vt.Poisson(kind(clean)) == vt.Poisson(clean)
    assert vt.Binomial(kind(clean), 0.5) == vt.Binomial(clean, 0.5)
    assert vt.Categorical(kind(clean)) == vt.Categorical(clean)
    assert_array_equal(vt.Categorical(clean, kind(clean)).cdf(clean), [1 / 6, 0.5, 1])
    assert_array_equal(vt.Categorical.from_data(kind(clean)).pmf(clean), [1 / 3] * 3)
    assert_array_equal(vt.Gamma(kind(clean)).sample(source=1), vt.Gamma(clean).sample(source=1))
    for distribution in (
        vt.Poisson(2),
        vt.Gamma(2),
        vt.Categorical(clean),
        vt.DiscreteUniform(0, 2**60),
    ):
        assert_array_equal(distribution.sf(kind(clean)), distribution.sf(clean))


@pytest.mark.parametrize(
    ("size", "shape"),
    [(0, (0,)), (1e3, (1000,)), ((), ()), ((2, 0), (2, 0)), ([2, 3.0], (2, 3)), (np.int8(1), (1,))],
)
def test_sizes(size, shape):
    for distribution in (
        vt.Poisson(2),
        vt.Gamma(2),
        vt.Uniform(),
        vt.Categorical([1, 2], ["a", "b"]),
    ):
        assert distribution.sample(size).shape == distribution.trace(size).uniforms.shape == shape


def test_a_distribution_keeps_its_own_copy_of_an_array():
    given = np.array([1.0, 2.0, 3.0])
    counts = given.astype(np.int64)
    distributions = [vt.Poisson(given), vt.Binomial(counts, 0.5), vt.Categorical(given, counts)]
    given[:] = counts[:] = 9
    assert distributions == [
        vt.Poisson([1, 2, 3]),
        vt.Binomial([1, 2, 3], 0.5),
        vt.Categorical([1, 2, 3], [1, 2, 3]),
    ]
    with pytest.raises(ValueError, match="read-only"):
        distributions[0].rate[0] = 5


def test_unsorted_and_repeated_categories():
    assert vt.Categorical([1, 2, 3, 4], [7, 5, 7, 6]) == vt.Categorical([2, 4, 4], [5, 6, 7])
    assert vt.Categorical([1, 2, 3], ["b", "a", "b"]) == vt.Categorical([4, 2], ["b", "a"])
    assert vt.Categorical([1e308, 1e308]).pmf(0) == 0.5


DATES = np.array(["2020-01-01", "2021-01-01"], "datetime64[ns]")
Colour = enum.Enum("Colour", "RED GREEN")


@pytest.mark.parametrize("labels", [["x", "yy"], [(0, 1), (1, 0)], list(Colour), [None, 3], DATES])
def test_labels(labels):
    distribution = vt.Categorical([1, 3], labels)
    assert distribution.pmf(labels[1]) == 0.75
    assert distribution.pmf([labels[0], "other"]).tolist() == [0.25, 0]
    if labels[0] is not None:  # In data, None is a missing value.
        assert vt.Categorical.from_data([labels[0], *[labels[1]] * 3]) == distribution
    for method in distribution.methods:
        assert distribution.sample(method=method) in labels
        assert set(distribution.sample(200, method=method, source=1).tolist()) == set(labels)
    for call in (
        distribution.mean,
        distribution.var,
        distribution.support,
        lambda: distribution.cdf(1),
        lambda: distribution.ppf(0.5),
    ):
        with pytest.raises(TypeError, match="labels"):
            call()


def test_integers_too_large_for_floats_stay_exact():
    low = 2**62 + 1
    assert vt.DiscreteUniform(low, low + 3).cdf([low - 1, low, low + 2]).tolist() == [0, 0.25, 0.75]
    assert set(vt.DiscreteUniform(low, low + 1).sample(50, source=1).tolist()) == {low, low + 1}
    distribution = vt.Categorical([1, 3], [low, low + 1])
    assert (distribution.pmf(low + 1), distribution.var()) == (0.75, pytest.approx(3 / 16))


@pytest.mark.parametrize(
    ("call", "error", "message"),
    [
        ("Poisson(float('nan'))", ValueError, "rate must be a finite number, 0 or more, got nan"),
        ("Poisson([1, 2, -3])", ValueError, "got -3.0 at index 2"),
        ("Poisson(10**400)", ValueError, "rate must fit"),
        ("Poisson('3')", TypeError, "rate must be a real number .* got '3'"),
        ("Poisson(None)", TypeError, "rate"),
        ("Poisson(1j)", TypeError, "rate"),
        ("Poisson([[1], [1, 2]])", ValueError, "rate"),
        ("Normal(float('inf'))", ValueError, "mu must be a finite number"),
        ("Normal(0, 0)", ValueError, "sigma must be a finite number above 0"),
        ("Normal([1, 2], [1, 2, 3])", ValueError, r"broadcast, got mu \(2,\), sigma \(3,\)"),
        ("Normal([1, 2]).cdf([1, 2, 3])", ValueError, "x must broadcast"),
        ("Normal().cdf('1')", TypeError, "x must be a real number"),
        ("Bernoulli(20)", ValueError, "p must be a probability from 0 to 1, got 20"),
        ("Binomial(2.5, 0.5)", ValueError, "n must be a whole number, got 2.5"),
        ("Binomial([1, 2.5], 0.5)", ValueError, "n must be a whole number, got 2.5"),
        ("Binomial(float('inf'), 0.5)", ValueError, "n must be a whole number"),
        ("Binomial(-1, 0.5)", ValueError, "n must be at least 0"),
        ("Geometric(0)", ValueError, "p must be a probability above 0"),
        ("Geometric(0.5, start=2)", ValueError, "start must be at most 1"),
        ("DiscreteUniform(3, 2)", ValueError, "low must be at most high, got 3, 2"),
        ("DiscreteUniform(0, 2**63)", ValueError, "high must be at most"),
        ("Uniform(1, 1)", ValueError, "low must be below high"),
        ("Uniform(-1e308, 1e308)", ValueError, "high - low must fit"),
        ("Triangular(0, 3, 2)", ValueError, "low, mode and high must be in that order"),
        ("Exponential.from_mean(0)", ValueError, "mean must be"),
        ("Beta(1e308, 1e308)", ValueError, r"a \+ b must fit"),
        ("StudentT(0)", ValueError, "df must be a finite number above 0"),
        ("GeneralizedPareto(float('nan'))", ValueError, "shape must be a finite number"),
        ("InverseGaussian(1e200, 1e-200)", ValueError, "mu / shape must be"),
        ("PERT(0, 3, 2)", ValueError, "low, mode and high must be in that order"),
        ("Hypergeometric(5, 3, 9)", ValueError, r"draws must be at most good \+ bad, got 9, 8"),
        ("Hypergeometric(5.5, 3, 2)", ValueError, "good must be a whole number"),
        ("Hypergeometric([2**62], 2**62, 1)", ValueError, r"good \+ bad must be below"),
        ("BetaBinomial(5, 1, 1e-200)", ValueError, "b must be from 1e-150"),
        ("Zipf(1)", ValueError, "exponent must be above 1 unless there is a highest rank n"),
        ("Zipf(1, 0)", ValueError, "n must be at least 1"),
        ("Categorical([])", ValueError, "weights must have a positive sum"),
        ("Categorical([0, 0])", ValueError, "weights must have a positive sum"),
        ("Categorical([1, -1])", ValueError, "weights must be .* 0 or more, got -1.0 at index 1"),
        ("Categorical([1, float('nan')])", ValueError, "weights must hold no NaN"),
        ("Categorical([[1, 2]])", ValueError, "weights must be a flat list"),
        ("Categorical({'a': 1})", TypeError, "weights"),
        ("Categorical([1, 2], [1])", ValueError, "values must be as many as the 2 weights"),
        ("Categorical([1, 2], [1, float('inf')])", ValueError, "values must be finite"),
        ("Categorical([1, 2], [1, float('nan')])", ValueError, "got 1 missing value"),
        ("Categorical.from_data([])", ValueError, "at least one observation"),
    ],
)
def test_bad_parameters(call, error, message):
    with pytest.raises(error, match=message):
        eval(call, vars(vt).copy())


@pytest.mark.parametrize(
    ("distribution", "options", "error", "message"),
    [
        (vt.Poisson(2), {"size": -1}, ValueError, "size must be at least 0"),
        (vt.Poisson(2), {"size": 2.5}, ValueError, "size must be a whole number"),
        (vt.Poisson(2), {"size": "3"}, TypeError, "size"),
        (vt.Poisson(2), {"size": 10**15}, MemoryError, "GB of memory"),
        (vt.Poisson(2), {"size": (10**10, 10**10)}, ValueError, "GB of memory"),
        (vt.Poisson(2), {"workers": 0}, ValueError, "workers must be at least 1"),
        (vt.Poisson(2), {"method": "prodcut"}, ValueError, "'alias', got .*did you mean 'product'"),
        (vt.Poisson(2), {"method": ["alias"]}, TypeError, "method must be a name"),
        (vt.Poisson(2), {"method": "ptrs"}, ValueError, "rate of at least 10"),
        (vt.Poisson(1e7), {"method": "product"}, ValueError, "1e.07 uniforms a variate"),
        (vt.Poisson(1e7), {"method": "sequential"}, ValueError, "1e.07 steps a variate"),
        (vt.Poisson([1, 2]), {"method": "alias"}, ValueError, "not arrays"),
        (vt.Poisson([1, 2]), {"size": 3}, ValueError, r"shape \(2,\) broadcasts to"),
        (vt.Gamma(2.5), {"method": "product"}, ValueError, "whole shape"),
        (vt.Geometric(1e-20), {}, OverflowError, r"2\*\*53"),
        (vt.Poisson([1, 1e16]), {}, OverflowError, r"2\*\*53"),
        (vt.Binomial(2**62, 0.5), {"method": "btrs"}, OverflowError, r"2\*\*53"),
        (vt.NegativeBinomial(1, 1e-300), {}, OverflowError, r"2\*\*53"),
    ],
)
def test_a_refused_call_leaves_the_source_where_it_was(distribution, options, error, message):
    source = vt.Philox(1)
    with pytest.raises(error, match=message):
        distribution.sample(source=source, **options)
    assert source.state == vt.Philox(1).state
    assert options.get("method") not in distribution.methods
