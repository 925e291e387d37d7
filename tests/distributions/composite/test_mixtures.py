"""Mixtures: kinds, quantiles at atoms and in gaps, and the order of the uniforms."""

import math

import pytest
from numpy.testing import assert_allclose, assert_array_equal

import variates as vt
from tests.distributions.composite.examples import ZERO_INFLATED


def test_the_kind_follows_the_components():
    counts, densities = vt.Mixture([vt.Poisson(1)] * 2), vt.Mixture([vt.Normal()] * 2)
    assert isinstance(counts, vt.DiscreteDistribution)
    assert isinstance(densities, vt.ContinuousDistribution)
    assert not isinstance(ZERO_INFLATED, vt.DiscreteDistribution | vt.ContinuousDistribution)
    assert all(
        isinstance(distribution, vt.Mixture) for distribution in (counts, densities, ZERO_INFLATED)
    )
    assert counts == vt.Mixture((vt.Poisson(1) for _ in "ab"), [3, 3])


def test_quantiles_in_gaps_and_at_atoms():
    distribution = vt.Mixture([vt.Uniform(2 * i, 2 * i + 1) for i in range(6)])
    assert distribution.ppf([i / 6 for i in range(1, 6)]).tolist() == [1, 3, 5, 7, 9]
    assert ZERO_INFLATED.ppf([1e-300, 0.7]).tolist() == [0, 0]
    assert ZERO_INFLATED.ppf(0.85) == pytest.approx(math.log(2), 1e-14)
    assert (ZERO_INFLATED.pmf(0), ZERO_INFLATED.pmf(1)) == (0.7, 0)


def test_logs_stay_finite():
    distribution = vt.Mixture([vt.Exponential(1), vt.Exponential(2)])
    assert_allclose([distribution.logsf(1e4), distribution.logpdf(1e4)], -1e4 - math.log(2), 1e-15)
    assert distribution.logcdf(100) == pytest.approx(-math.exp(-100) / 2, 1e-13, 0)


def test_parts_of_different_widths_take_their_uniforms_in_order():
    inner = vt.Mixture([vt.Uniform(10, 11), vt.Uniform() + vt.Uniform(20, 21)])
    distribution = vt.Mixture([vt.Uniform(), inner])
    trace = distribution.trace(
        3, source=vt.Replay([0.9, 0.9, 0.5, 0.25, 0.1, 0.125, 0.9, 0.1, 0.75])
    )
    assert trace.values.tolist() == [20.75, 0.125, 10.75]
    assert trace.uniforms.tolist() == [4, 2, 3]
    source = vt.Philox(1)
    assert_array_equal(
        distribution.sample(300, source=1), [distribution.sample(source=source) for _ in range(300)]
    )


def test_moments_that_diverge():
    assert vt.Mixture([vt.Pareto(1, 1.5), vt.Normal()]).var() == math.inf
    assert math.isnan(vt.Mixture([vt.Pareto(1, 1), -vt.Pareto(1, 1)]).mean())
    assert vt.Mixture([vt.Pareto(1, 1), vt.Normal()], [0, 1]).var() == 1


@pytest.mark.parametrize(
    ("components", "weights", "error", "message"),
    [
        ([], None, ValueError, "at least one"),
        (vt.Normal(), None, TypeError, "list of distributions"),
        ([vt.Normal(), 3], None, TypeError, "needs distributions"),
        ([vt.Normal()], [1, 2], ValueError, "as many"),
        ([vt.Normal()], [-1], ValueError, "weights"),
        ([vt.Normal([0, 1])], None, ValueError, "not arrays"),
        ([vt.Categorical([1], ["a"])], None, TypeError, "labels"),
    ],
)
def test_bad_input(components, weights, error, message):
    with pytest.raises(error, match=message):
        vt.Mixture(components, weights)


def test_the_deepest_nest_works_and_a_deeper_one_is_refused():
    distribution = vt.Normal()
    for _ in range(50):
        distribution = vt.Mixture([distribution, vt.Normal()])
    assert distribution.cdf(0) == 0.5
    assert math.isfinite(
        distribution.sample(2, source=1).sum() + hash(distribution) + distribution.var()
    )
    with pytest.raises(ValueError, match="50 deep"):
        vt.Mixture([distribution])
