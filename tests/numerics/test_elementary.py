"""The vectorised normal functions, logarithms and bisection."""

import numpy as np
import pytest
from mpmath import mp, mpf
from numpy.testing import assert_allclose, assert_array_equal

from variates.numerics.compiled.sorted_search import last_at_most
from variates.numerics.special.elementary import exp, expm1, log1p
from variates.numerics.special.logs import log_ratio, logit
from variates.numerics.special.standard_normal import ndtr, ndtri

SIZES = np.geomspace(1e-18, 0.999, 200)


def assert_close(got, exact, points, tolerance=1e-15):
    with mp.workdps(60):
        assert_allclose(got, [float(exact(mpf(point))) for point in points], tolerance)


def test_normal_cdf():
    z = np.concatenate((np.linspace(-37.5, 9, 500), SIZES, -SIZES))
    assert_close(ndtr(z), mp.ncdf, z, 3e-15)
    assert_array_equal(ndtr(z), [ndtr(point) for point in z])
    assert_array_equal(ndtr(np.array([-np.inf, -50, 0, np.inf, np.nan])), [0, 0, 0.5, 1, np.nan])


def test_logs():
    x = 3 * np.concatenate((1 + SIZES, 1 - SIZES, SIZES, 1 / SIZES, [1e-310, 1e307]))
    assert_close(log_ratio(x, 3.0), lambda x: mp.log(x / 3), x)
    assert_close(log1p(-SIZES), lambda q: mp.log1p(-q), SIZES)
    assert_close(-expm1(-50 * SIZES), lambda x: -mp.expm1(x), -50 * SIZES)
    q = np.concatenate((SIZES, 0.5 + SIZES / 2, 0.5 - SIZES / 2))
    assert_close(logit(q), lambda q: mp.log(q / (1 - q)), q)


@pytest.mark.parametrize("count", [1, 2, 3, 8, 1000])
@pytest.mark.parametrize("kind", [np.int64, np.float64])
def test_bisection_of_many_points_agrees_with_numpy(count, kind):
    rng = np.random.default_rng(count)
    values = np.sort(rng.integers(-count, count, count))
    x = (rng.integers(-2 * count - 4, 2 * count + 4, (2**7 + 1, 2**8)) / 2).astype(kind)[:, ::2]
    assert np.array_equal(last_at_most(values, x), values.searchsorted(x, "right") - 1)


def test_normal_quantile():
    q = np.concatenate((np.geomspace(1e-30, 0.4, 100), np.linspace(0.01, 0.99, 50), 1 - SIZES[50:]))
    assert_close(ndtri(q), lambda q: mp.sqrt(2) * mp.erfinv(2 * q - 1), q)
    assert ndtri(np.array([0, 0.5, 1])).tolist() == [-np.inf, 0, np.inf]


@pytest.mark.parametrize(("ours", "numpys"), [(exp, np.exp), (expm1, np.expm1), (log1p, np.log1p)])
def test_the_ends_of_the_range_are_as_in_numpy(ours, numpys):
    sizes = np.array([0, 5e-324, 1, 2, 709.5, 710, 745, 1e5, 1e305, 1.7e308, np.inf, np.nan])
    x = np.concatenate((sizes, -sizes))
    with np.errstate(all="ignore"):
        assert_allclose(ours(x), numpys(x), 1e-15)
