"""Textbook problems and known traps for piecewise densities."""

import numpy as np
import pytest
from numpy.polynomial import Polynomial
from numpy.testing import assert_allclose

import variates as vt


@pytest.mark.parametrize("ramp", [Polynomial([0, 1]), lambda z: z])
def test_a_ramp_then_a_gap_then_a_level(ramp):
    distribution = vt.Piecewise([(0, 1, ramp), (3, 4, 0.5)])
    s = np.linspace(0, 1, 21)
    assert_allclose(distribution.cdf(s), s**2 / 2, 1e-14)
    assert np.all(distribution.cdf(1 + 2 * s) == 0.5)
    assert_allclose(distribution.cdf(3 + s), (1 + s) / 2, 1e-14)
    assert_allclose(distribution.ppf(s), np.where(s <= 0.5, np.sqrt(2 * s), 2 * s + 2), 1e-14)


def test_the_level_of_a_gap_gives_its_start():
    assert vt.Piecewise.histogram([0, 1, 2, 3], [1, 0, 1]).ppf(0.5) == 1


def test_the_counts_of_unequal_bins_are_masses():
    assert vt.Piecewise.histogram([0, 1, 1001], [1, 1]).ppf(0.25) == 0.5
