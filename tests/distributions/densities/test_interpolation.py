"""The `interpolation` method: its bound, checked at uniforms that its set-up never saw."""

import math

import numpy as np
import pytest
import scipy.stats as st

import variates as vt
from tests.distributions.densities.examples import Gapped, only
from variates.samplers.tables.interpolation import Interpolation


def uniforms(distribution):
    """Sorted: even, deep in both tails, and at and beside the edges of the table."""
    source, edges = vt.Philox(4), distribution.sampler("interpolation")._parameters[0][2][:-1]
    tails = 2.0 ** -(1 + 52 * source.random(2000))
    u = np.concatenate((source.random(20_000), tails, 1 - tails, edges, edges - 2**-53))
    return np.sort(np.append(u[u >= 0], 1 - 2**-53))


def invert(sampler, u):
    return sampler.sample(len(u), source=vt.Replay(u))


def density(*pieces):
    return vt.Piecewise(pieces, normalize=True)


DISTRIBUTIONS = {
    "normal": lambda: (vt.Normal(), st.norm.cdf),
    "coarse floats": lambda: (vt.Normal(1e6, 1), st.norm(1e6).cdf),
    "tiny scale": lambda: (vt.Exponential(1e300), st.expon(scale=1e-300).cdf),
    "pole": lambda: (vt.Gamma(0.05), st.gamma(0.05).cdf),
    "weak pole at 1": lambda: (vt.Beta(0.5, 0.8), st.beta(0.5, 0.8).cdf),
    "heavy tail": lambda: (vt.Pareto(1, 0.05), st.pareto(0.05).cdf),
    "kink": lambda: (vt.Triangular(0, 0.3, 1), st.triang(0.3).cdf),
    "own pdf": lambda: (only(st.cauchy(), "pdf"), st.cauchy.cdf),
    "own cdf": lambda: (only(st.laplace(0.37), "cdf"), st.laplace(0.37).cdf),
    "hidden gap": lambda: (Gapped(), lambda x: np.interp(x, [0, 1, 2, 3], [0, 0.8, 0.8, 1])),
    "inner pole": lambda: (
        density((-1, 1, lambda x: abs(x) ** -0.9)),
        lambda x: (1 + np.sign(x) * abs(x) ** 0.1) / 2,
    ),
    "inner zeros": lambda: (
        density((0, 3 * math.pi, lambda x: np.sin(x) ** 2)),
        lambda x: (x - np.sin(2 * x) / 2) / (3 * math.pi),
    ),
}


@pytest.mark.parametrize("name", DISTRIBUTIONS)
def test_the_bound_holds_and_the_values_rise(name):
    distribution, cdf = DISTRIBUTIONS[name]()
    sampler, u = distribution.sampler("interpolation"), uniforms(distribution)
    x = invert(sampler, u)
    low, high = distribution.support()
    assert np.all(np.isfinite(x) & (low <= x) & (x <= high))
    assert np.all(np.diff(x) >= 0)
    assert 0 < sampler.error <= 1e-10
    assert np.abs(cdf(x) - u).max() <= min(1e-10, 1.5 * sampler.error)


@pytest.mark.parametrize(
    "distribution",
    [
        Gapped(),
        vt.Piecewise.histogram([0, 1, 2, 3], [1, 0, 1]),
        vt.Piecewise.histogram([0, 1, 2, 3], [1e-13, 0, 1]),
        density((0, 3, lambda x: np.abs(x - 1.5) >= 0.5)),
    ],
)
def test_no_value_falls_in_a_gap(distribution):
    x = invert(distribution.sampler("interpolation"), uniforms(distribution))
    assert not np.any((x > 1) & (x < 2))


@pytest.mark.parametrize(
    "distribution",
    [vt.Gamma(1e-15), vt.Gamma(0.01), vt.Normal(1e15, 1), vt.Pareto(1, 0.01), vt.Beta(0.5, 0.5)],
)
def test_it_is_withdrawn_where_floats_cannot_meet_the_bound(distribution):
    assert "interpolation" not in distribution.methods
    with pytest.raises(ValueError, match="floats are too far apart"):
        distribution.sample(method="interpolation")


def test_it_is_withdrawn_for_array_parameters():
    assert "interpolation" not in vt.Normal([0, 1]).methods


def test_the_measurement_catches_slightly_wrong_quantiles():
    with pytest.raises(ValueError, match=r"too rough|too far apart"):
        Interpolation(vt.Normal().cdf, vt.Normal(1e-9).ppf, np.empty(0))
