"""A user's pmf that is 0 at many of the integers."""

import math

import numpy as np
import pytest
from scipy import special

import variates as vt


def counts(pmf, low=0):
    functions = {"support": lambda _: (low, math.inf), "pmf": lambda _, k: pmf(k)}
    return type("Own", (vt.DiscreteDistribution,), functions)()


def test_every_hundredth_value():
    d = counts(lambda k: np.where(k % 100 == 0, 0.01 * 0.99 ** (k // 100 - 1), 0), low=1)
    assert d.cdf(100) == pytest.approx(0.01, rel=1e-12)
    assert d.sf([200_050, 3e6]) == pytest.approx([0.99**2000, 0.99**30_000], rel=1e-9, abs=0)
    assert (d.mean(), d.var()) == pytest.approx((1e4, 0.99e8), rel=1e-10)
    assert d.ppf(0.9999) == 91_700
    assert d.truncate(low=100_000).cdf(100_200) == pytest.approx(1 - 0.99**3, rel=1e-10)


def test_a_heavy_tail_on_a_lattice():
    d = counts(lambda k: np.where(k % 10 == 5, (k // 10 + 1) ** -3 / special.zeta(3), 0))
    assert d.sf(1e7) == pytest.approx(special.zeta(3, 1e6 + 1) / special.zeta(3), rel=1e-9, abs=0)
    assert d.mean() == pytest.approx(10 * special.zeta(2) / special.zeta(3) - 5, rel=1e-10)
    assert d.var() == math.inf


def test_a_pattern_that_repeats():
    weekdays = counts(lambda k: np.where(k % 7 < 5, 2e-5 * np.exp(k // 7 * math.log1p(-1e-4)), 0))
    assert weekdays.sf(1_399_999) == pytest.approx((1 - 1e-4) ** 2e5, rel=1e-9, abs=0)
    assert weekdays.mean() == pytest.approx(7 * 9999 + 2, rel=1e-10)


def test_gaps_on_both_sides():
    d = counts(lambda k: np.where(k % 500 == 0, 0.98 ** np.abs(k // 500) / 99, 0), low=-math.inf)
    assert d.cdf(-100_000) == pytest.approx(0.98**200 * 50 / 99, rel=1e-9)
    assert d.var() == pytest.approx(500**2 * 2 * 0.98 / 0.02**2, rel=1e-10)


def test_gaps_with_no_period():
    squares = counts(lambda k: np.where(np.sqrt(k) % 1 == 0, 0.03 * 0.97 ** np.sqrt(k), 0))
    assert squares.sf(90_000) == pytest.approx(0.97**301, rel=1e-10)
    assert squares.mean() == pytest.approx(0.97 * 1.97 / 0.03**2, rel=1e-10)


def test_a_wrong_total_is_reported_truly():
    with pytest.raises(ValueError, match=r"add up to 1.* 0\.5\b"):
        counts(lambda k: np.where(k % 100 == 0, 0.005 * 0.99 ** (k // 100), 0)).cdf(0)
