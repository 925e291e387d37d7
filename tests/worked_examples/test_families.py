"""Standard problems of simulation courses that need only the named families."""

import math

import numpy as np
import pytest
from numpy.testing import assert_allclose

import variates as vt
from tests.fit import assert_fits, assert_near


def assert_share(hits, chance):
    assert_near(np.mean(hits), chance, math.sqrt(chance * (1 - chance) / len(hits)))


def test_guessing():
    assert vt.Bernoulli(0.2).sample(20, method="threshold", source=vt.RSource(23207)).sum() == 6
    assert vt.Binomial(20, 0.2).pmf(6) == pytest.approx(0.1090997, abs=5e-8)
    marks = vt.Bernoulli(0.2).sample((100_000, 20), source=1).sum(axis=1)
    assert_near(marks.mean(), 4, 1.789 / math.sqrt(len(marks)))
    assert_near(marks.std(), 1.789, 1.789 / math.sqrt(2 * len(marks)))
    assert_share(marks >= 6, 0.1958)


def test_exact_values():
    cdf = [0.16807, 0.52822, 0.83692, 0.96922, 0.99757, 1]
    assert_allclose(vt.Binomial(5, 0.3).cdf(range(6)), cdf, 1e-14)
    assert vt.Binomial(5, 0.3).ppf(0.287) == 1
    masses = [0.2, 0.16, 0.128, 0.1024, 0.08192]
    assert_allclose(vt.Geometric(0.2).pmf(range(1, 6)), masses, 1e-14)
    assert_allclose(vt.Geometric(0.2, start=0).pmf(range(5)), masses, 1e-14)
    assert vt.DiscreteUniform(1, 6).cdf([0.5, 1, 2.5, 6]).tolist() == [0, 1 / 6, 1 / 3, 1]
    assert vt.Exponential(3).cdf(1) == pytest.approx(0.9502129, abs=5e-8)
    assert vt.Exponential(3).sample(source=vt.Replay([0.451])) == pytest.approx(0.19989, abs=5e-6)


def test_a_poisson_count_from_its_gaps():
    gaps = np.array([0.0198, 0.4127, 0.2557, 0.1207, 0.4655])
    trace = vt.Poisson(4).trace(1, method="interarrival", source=vt.Replay(1 - np.exp(-4 * gaps)))
    assert (trace.values[0], trace.uniforms[0]) == (4, 5)


def test_four_values_by_every_method():
    distribution = vt.Categorical([0.2, 0.15, 0.25, 0.4], [1, 2, 3, 4])
    assert len(distribution.methods) == 5
    for method in distribution.methods:
        values = distribution.sample(50_000, method=method, source=1)
        for value, chance in enumerate([0.2, 0.15, 0.25, 0.4], 1):
            assert_share(values == value, chance)


def test_composition_has_four_groups():
    distribution = vt.Categorical([0.06] * 5 + [0.15, 0.13, 0.14, 0.15, 0.13], range(1, 11))
    first_members = vt.Replay([u for group in np.arange(100) / 100 for u in (group, 0)])
    assert set(distribution.sample(100, method="composition", source=first_members)) == {1, 6, 7, 8}
    assert_fits(distribution.sample(50_000, method="composition", source=1), distribution)


def test_rejection_attempts_are_geometric():
    distribution = vt.Categorical(
        [0.11, 0.12, 0.09, 0.08, 0.12, 0.10, 0.09, 0.09, 0.10, 0.10], range(1, 11)
    )
    assert distribution.sampler("rejection").bound == pytest.approx(1.2)
    assert_fits(
        distribution.trace(50_000, method="rejection", source=1).attempts, vt.Geometric(1 / 1.2)
    )
    trace = vt.Triangular(0, 1, 2).trace(50_000, method="rejection", source=1)
    assert_fits(trace.attempts, vt.Geometric(0.5))
    assert_fits(trace.values, vt.Triangular(0, 1, 2))


def test_bulbs():
    boxes = vt.Bernoulli(0.99).sample((2000, 500), source=1)
    assert_share(boxes.ravel(), 0.99)
    assert_near(boxes.var(), 0.0099, 0.98 * math.sqrt(0.0099 / boxes.size))


@pytest.mark.parametrize(("rate", "chance"), [(0.15, 0.1615), (0.2, 0.3833), (0.25, 0.6217)])
def test_defects(rate, chance):
    bad_hours = vt.Binomial(25, rate).sample((4000, 24), source=1) > 5
    assert_share(bad_hours.ravel(), chance)
    assert_share(bad_hours.any(axis=1), 1 - (1 - chance) ** 24)


def test_totals():
    assert_fits(vt.Poisson(3.7).sample((20_000, 10), source=1).sum(axis=1), vt.Poisson(37))
    assert_fits(vt.Exponential(3).sample((20_000, 10), source=1).sum(axis=1), vt.Gamma(10, 3))


@pytest.mark.parametrize("family", [lambda n: vt.Binomial(n, 0.2), vt.Poisson, vt.Gamma])
def test_the_distance_to_the_normal_falls_as_a_square_root(family):
    def distance(distribution):
        x = distribution.ppf(np.linspace(0.001, 0.999, 2000))
        return np.abs(
            distribution.cdf(x) - vt.Normal(distribution.mean(), distribution.std()).cdf(x)
        ).max()

    distances = np.array([distance(family(n)) for n in (100, 10_000, 1_000_000)])
    assert_allclose(distances[:-1] / distances[1:], 10, rtol=0.05)
