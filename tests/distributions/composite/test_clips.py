"""Caps and floors."""

import math

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import special, stats

import variates as vt
from tests.distributions.composite.examples import ZERO_INFLATED


def test_a_cap_keeps_the_probability_that_truncation_drops():
    assert vt.Pareto(1, 1.25).clip(high=50).mean() == pytest.approx(3.4957587627654427, 1e-12)
    layer = (vt.Exponential(0.1) - 10).clip(0, 40)
    assert_allclose(layer.pmf([0, 20, 40]), [0.6321205588285577, 0, math.exp(-5)], 1e-14)
    assert layer.mean() == pytest.approx(10 * (math.exp(-1) - math.exp(-5)), 1e-12)
    assert (0.8 * layer).pmf(0.8 * 40) == pytest.approx(math.exp(-5), 1e-14)
    assert layer.truncate(low=1).pmf(40) == pytest.approx(math.exp(-3.9), 1e-12)


def test_far_tails_keep_their_digits():
    d = vt.Normal().clip(-50, 30)
    assert d.pmf(30) == pytest.approx(special.ndtr(-30), 1e-12, 0)
    assert d.logpmf(-50) == pytest.approx(special.log_ndtr(-50), 1e-14)
    assert vt.Exponential().clip(low=30).std() == pytest.approx(math.sqrt(2) * math.exp(-15), 1e-9)


@pytest.mark.parametrize(("low", "high"), [(1, 5), (1.5, 4.25), (None, 2), (2.2, 2.7)])
def test_a_clipped_count(low, high):
    d, values = vt.Poisson(3).clip(low, high), np.clip(np.arange(99), low, high)
    masses = stats.poisson(3).pmf(np.arange(99))
    atoms = np.unique(values)
    assert_allclose(d.pmf(atoms), [masses[values == y].sum() for y in atoms], 1e-12)
    assert d.mean() == pytest.approx(masses @ values, 1e-12)
    drawn = np.clip(vt.Poisson(3).sample(50, source=1), low, high)
    assert d.sample(50, source=1).tolist() == drawn.tolist()
    assert d.sample(1, source=1).dtype == drawn.dtype


def test_a_bound_on_an_atom_adds_to_it():
    assert ZERO_INFLATED.clip(0, 1).pmf(0) == 0.7
    assert (0.1 * vt.Poisson(3)).clip(high=0.1 * 3).pmf(0.3) == pytest.approx(
        stats.poisson(3).sf(2)
    )


def test_simplifications():
    d = vt.Gamma(2)
    assert d.clip(-1) is d.clip() is d
    assert d.clip(1, 5).clip(0, 3) == d.clip(1, 3)
    assert d.clip(2, 2) == d.clip(high=1).clip(low=2) == vt.Constant(2)
    assert repr(d.clip(high=3)) == "Gamma(shape=2.0, rate=1.0).clip(high=3.0)"


def test_refusals():
    for bounds in (2, 1), (math.nan, 1), (math.inf, None):
        with pytest.raises(ValueError, match="low"):
            vt.Normal().clip(*bounds)
    with pytest.raises(TypeError, match="high must be a real number"):
        vt.Normal().clip(0, "1")
    with pytest.raises(TypeError, match="labels"):
        vt.Categorical([1, 1], ["a", "b"]).clip(0)
