"""`truncate`, `given` and `Rejection`."""

import math

import numpy as np
import pytest
from mpmath import mp, mpf
from numpy.testing import assert_allclose, assert_array_equal

import variates as vt
from tests.fit import assert_fits


@pytest.mark.parametrize(
    ("mu", "low", "high"), [(0, 9, 10), (0, 0, 1e-9), (0, -1, 2), (0, 50, 60), (1e6, -1, 0)]
)
def test_a_truncated_normal_matches_mpmath(mu, low, high):
    distribution = vt.Normal(mu, 1).truncate(low, high)
    with mp.workdps(60):

        def mass(a, b):
            a, b = mpf(a) - mu, mpf(b) - mu
            return mp.ncdf(-a) - mp.ncdf(-b) if a > 0 else mp.ncdf(b) - mp.ncdf(a)

        for x in distribution.ppf([1e-6, 0.3, 0.9, 1 - 1e-6]).tolist():
            want = np.array([mass(low, x), mass(x, high), mp.npdf(mpf(x) - mu)]) / mass(low, high)
            assert_allclose(
                [distribution.cdf(x), distribution.sf(x), distribution.pdf(x)],
                want.astype(float),
                1e-12,
            )


def test_truncation_where_the_probability_underflows():
    distribution = vt.Exponential(1).truncate(low=2000)
    assert_allclose(
        [distribution.mean(), distribution.var(), distribution.ppf(0.5)],
        [2001, 1, 2000 + math.log(2)],
        1e-11,
    )
    count = vt.Geometric(0.5).truncate(low=5000)
    assert_allclose([count.pmf(5001), count.mean(), count.var()], [0.25, 5001, 2], 1e-11)
    assert count.methods == ("inversion",)


def test_truncation_between_the_parts_of_a_mixture():
    distribution = vt.Mixture([vt.Normal(-50), vt.Normal(50)]).truncate(-10, 10)
    assert distribution.cdf(0) == pytest.approx(0.5, 1e-12)
    assert vt.Mixture([vt.Uniform(0, 1), vt.Uniform(2, 3)]).truncate(1.5).support() == (2, 3)


def test_discrete_ends_are_included_and_ties_are_exact():
    distribution = vt.DiscreteUniform(1, 10).truncate(2.5, 6)
    assert (distribution.support(), distribution.cdf(4), distribution.ppf(0.5)) == ((3, 6), 0.5, 4)
    assert (0.7 * vt.Poisson(2)).truncate(2.1, 2.1).pmf(2.1) == 1
    assert vt.Poisson(2).truncate(1).truncate(high=5) == vt.Poisson(2).truncate(1, 5)


@pytest.mark.parametrize(
    ("distribution", "low", "high"),
    [
        (vt.Normal(), 1, 0),
        (vt.Normal(), 1, 1),
        (vt.Normal(), math.nan, 1),
        (vt.Poisson(1), 1.2, 1.8),
        (vt.Categorical([1, 0, 1]), 1, 1),
        (vt.Mixture([vt.Uniform(0, 1), vt.Uniform(2, 3)]), 1, 2),
    ],
)
def test_an_empty_truncation_is_refused(distribution, low, high):
    with pytest.raises(ValueError, match="low"):
        distribution.truncate(low, high)


@pytest.mark.parametrize("distribution", [vt.Normal(), vt.Gamma(0.7)])
def test_given_draws_as_a_loop_would(distribution):
    source, loop = vt.Philox(3), vt.Philox(3)
    values = distribution.given(lambda x: 1.5 < x < 2).sample(50, source=source)
    draws = iter(lambda: distribution.sample(source=loop), None)
    assert values.tolist() == [next(x for x in draws if 1.5 < x < 2) for _ in range(50)]
    assert source.random() == loop.random()
    assert_array_equal(
        distribution.given(lambda x: (x > 1.5) & (x < 2)).sample(50, source=3), values
    )


def test_a_predicate_that_never_holds_ends():
    with pytest.raises(ValueError, match="never or hardly ever"):
        vt.Normal().given(lambda x: x > 30).sample(source=1)


@pytest.mark.parametrize(
    ("target", "proposal", "bound"),
    [
        (vt.Normal().truncate(0), vt.Exponential(1), math.sqrt(2 * math.e / math.pi)),
        (vt.Beta(2, 2), vt.Uniform(), 1.5),
        (vt.Gamma(0.5), vt.Gamma(0.5, 0.5), math.sqrt(2)),
        (vt.Binomial(4, 0.5), vt.DiscreteUniform(0, 9), 3.75),
    ],
)
def test_rejection_finds_the_bound(target, proposal, bound):
    sampler = target.sampler(vt.Rejection(proposal))
    assert sampler.bound == pytest.approx(bound, 1e-10)
    assert_fits(sampler.sample(20_000, source=1), target)


def test_rejection_takes_the_proposal_and_then_the_test():
    method, source = vt.Rejection(vt.Uniform(), 2), vt.Replay([0.25, 0.3, 0.5, 0.49])
    trace = vt.Triangular(0, 1, 1).trace(1, method=method, source=source)
    assert (trace.values[0], trace.uniforms[0], trace.attempts[0]) == (0.5, 4, 2)


@pytest.mark.parametrize(
    ("target", "method", "message"),
    [
        (vt.Gamma(1.01), vt.Rejection(vt.Exponential(1)), "unbounded"),
        (vt.Gamma(0.5), vt.Rejection(vt.Exponential(0.5)), "unbounded"),
        (vt.Poisson(3), vt.Rejection(vt.Poisson(2.99)), "unbounded"),
        (vt.Beta(2, 2), vt.Rejection(vt.Uniform(), 1.49), "bound must be at least"),
        (vt.Normal(), vt.Rejection(vt.Exponential(1)), "cover"),
        (vt.Poisson(1), vt.Rejection(2 * vt.Geometric(0.1, start=0)), "cover"),
        (
            vt.Uniform(0, 3),
            vt.Rejection(vt.Mixture([vt.Uniform(0, 1), vt.Uniform(1.0001, 3)])),
            "cover",
        ),
        (vt.Poisson(1), vt.Rejection(vt.Normal()), "both discrete"),
    ],
)
def test_rejection_refuses_what_would_be_wrong(target, method, message):
    with pytest.raises(ValueError, match=message):
        target.sample(method=method)
