"""Samplers at extreme parameters and from awkward sources."""

import itertools
import math
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

import variates as vt
from tests.fit import FALSE_ALARM, assert_fits, assert_near, fit_p_value


@pytest.mark.parametrize("method", ["inversion", "ptrs"])
def test_a_huge_poisson_keeps_its_variance_and_its_last_digit(method):
    values = vt.Poisson(1e15).sample(200_000, method=method, source=1)
    assert_near((values - 10**15).var() / 1e15, 1, math.sqrt(2 / len(values)))
    assert_fits(values % 8, vt.DiscreteUniform(0, 7))


def test_a_tiny_shape_ends_and_underflows_only_where_it_must():
    assert not vt.Gamma(1e-15).sample(10_000, source=1).any()
    distribution = vt.Gamma(1e-3, 1e-200)
    share = np.mean(distribution.sample(100_000, source=1) < 1e-250)
    assert_near(share, distribution.cdf(1e-250), 0.5 / math.sqrt(100_000))


def test_rejection_has_no_bias_from_a_31_bit_generator():
    """Inversion cannot reach a third of these values, which is seen through a fine sieve."""
    count, modulus = 3 * 10**9, 2**31 - 1
    distribution = vt.DiscreteUniform(0, count - 1)

    def reachable(method):
        values = distribution.sample(50_000, method=method, source=vt.LCG(seed=1)).astype(object)
        return (-values * modulus % count < modulus).astype(int)

    assert_fits(reachable("rejection"), vt.Bernoulli(modulus / count))
    assert fit_p_value(reachable("inversion"), vt.Bernoulli(modulus / count)) < FALSE_ALARM


def test_a_small_generator_hits_ties_and_gives_each_value_its_share():
    full_period = {"multiplier": 5, "increment": 3, "modulus": 16}
    for method in ("inversion", "sequential"):
        values = vt.Binomial(4, 0.5).sample(16, method=method, source=vt.LCG(1, **full_period))
        assert np.bincount(values).tolist() == [1, 4, 6, 4, 1]
        values = vt.Geometric(0.5).sample(16, method=method, source=vt.LCG(1, **full_period))
        assert np.bincount(values).tolist() == [0, 8, 4, 2, 1, 1]
        source = vt.LCG(1, multiplier=8, increment=1, modulus=49)
        values = vt.DiscreteUniform(0, 48).sample(49, method=method, source=source)
        assert sorted(values) == list(range(49))


@pytest.mark.parametrize("size", [None, 1000])
@pytest.mark.parametrize(
    ("distribution", "method", "uniform"),
    [
        (vt.Geometric(0.1), "trials", 0.5),
        (vt.Geometric(1e-6), "trials", 0.5),
        (vt.Poisson(5), "interarrival", 0.0),
        (vt.Poisson(50), "ptrs", 0.0),
        (vt.Triangular(0, 1, 2), "rejection", 0.99),
        (vt.DiscreteUniform(1, 6), "rejection", 0.99),
    ],
)
def test_a_constant_source_is_named_as_the_cause(distribution, method, uniform, size):
    with pytest.raises(RuntimeError, match=f"'{method}' used .* source .* is constant"):
        distribution.sample(size, method=method, source=lambda: uniform)


@pytest.mark.parametrize("bad", [1.0, math.nan, -0.25])
def test_a_value_that_is_not_a_uniform_never_reaches_a_table(bad):
    for method, size in itertools.product(vt.Categorical([1, 2]).methods, (None, 5000)):
        with pytest.raises(ValueError, match=r"uniforms in \[0, 1\)"):
            vt.Categorical([1, 2]).sample(size, method=method, source=lambda: bad)


def test_a_quasi_random_source_needs_a_method_of_its_dimension():
    assert abs(vt.Normal().sample(2**12, method="box_muller", source=vt.Sobol(2, 1)).mean()) < 2e-3
    for method, uses in (("box_muller", "uses 2"), ("ziggurat", "varying")):
        with pytest.raises(ValueError, match=f"quasi-random .* {uses}"):
            vt.Normal().sample(4, method=method, source=vt.Sobol(1, 1))


def test_a_stream_gives_all_that_a_replay_holds():
    stream = vt.Bernoulli(0.5).stream(source=vt.Replay([0.1, 0.9, 0.6]))
    assert list(itertools.islice(stream, 3)) == [0, 1, 1]
    with pytest.raises(ValueError, match="run out"):
        next(stream)


@pytest.mark.parametrize("distribution", [vt.Exponential(), vt.Gamma(2.5)])
def test_threads_that_share_a_source_share_out_its_variates(distribution):
    source = vt.Philox(1)
    with ThreadPoolExecutor(4) as pool:
        parts = list(pool.map(lambda _: distribution.sample(1000, source=source), range(200)))
    assert np.array_equal(
        np.sort(np.concatenate(parts)), np.sort(distribution.sample(200_000, source=1))
    )
