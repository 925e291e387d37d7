"""Every distribution's functions and moments, against independent truth and against each other."""

import copy
import math
import pickle

import numpy as np
import pytest
from mpmath import mp
from numpy.testing import assert_allclose, assert_array_equal

from tests.common.case import cases
from tests.fit import just_below
from tests.oracle import relative_error

TAILS = ("cdf", "sf", "logcdf", "logsf")
DENSITIES = ("pmf", "logpmf", "pdf", "logpdf")
LEVELS = np.array([1e-3, 0.0123, 0.11, 0.287, 0.4991, 0.61, 0.83, 0.9512, 0.999])


def functions_of(distribution):
    return [name for name in (*TAILS, *DENSITIES) if hasattr(distribution, name)]


@cases(lambda case: case.reference is not None)
def test_functions_match_the_reference(case):
    points = case.distribution.ppf(LEVELS)
    for name in (*functions_of(case.distribution), "ppf", "isf"):
        if hasattr(case.reference, name):
            x = LEVELS if name in ("ppf", "isf") else points
            with np.errstate(divide="ignore"):
                want = getattr(case.reference, name)(x)
            # Near 0 a log or a quantile has an absolute error, in SciPy at least.
            atol = case.atol + (case.rtol * 1e-3 if name not in ("cdf", "sf", "pmf", "pdf") else 0)
            assert_allclose(
                getattr(case.distribution, name)(x), want, case.rtol, atol, err_msg=name
            )


@cases(lambda case: hasattr(case.reference, "stats"))
def test_moments_match_the_reference(case):
    distribution = case.distribution
    moments = (
        distribution.mean(),
        distribution.var(),
        distribution.skewness(),
        distribution.kurtosis(),
    )
    assert_allclose(moments, case.reference.stats("mvsk"), 10 * case.rtol, 1e-11 + case.atol)


@cases(lambda case: case.exact is not None)
def test_functions_match_mpmath_far_into_both_tails(case):
    distribution, levels = case.distribution, [1e-300, 1e-40, 1e-5, 0.3]
    low, high = distribution.support()
    density = "pmf" if hasattr(distribution, "pmf") else "pdf"
    for x in np.unique(
        np.concatenate((distribution.ppf(levels), distribution.isf(levels)))
    ).tolist():
        if not (low < x < high or (density == "pmf" and low <= x <= high)):
            continue
        log_density, tails = case.exact(x)
        for name in TAILS:
            assert relative_error(getattr(distribution, name)(x), getattr(tails, name)) < 1e-12, (
                name,
                x,
            )
        assert relative_error(getattr(distribution, density)(x), mp.exp(log_density)) < 1e-12, x
        assert getattr(distribution, f"log{density}")(x) == pytest.approx(
            float(log_density), 1e-12, 1e-12
        )


@cases()
def test_quantiles_invert_the_tails(case):
    distribution, slack = case.distribution, case.rtol * LEVELS + case.atol
    for quantile, passed in (
        (distribution.ppf, lambda x: distribution.cdf(x) - LEVELS),
        (distribution.isf, lambda x: LEVELS - distribution.sf(x)),
    ):
        x = quantile(LEVELS)
        step = 4 * np.spacing(np.abs(x))
        assert np.all(passed(x + step) >= -slack)
        before = just_below(x) if hasattr(distribution, "pmf") else x - step
        assert np.all(passed(before) <= slack)
    assert (
        (distribution.ppf(0), distribution.ppf(1))
        == (distribution.isf(1), distribution.isf(0))
        == tuple(map(float, distribution.support()))
    )
    assert distribution.median() == distribution.ppf(0.5)


@cases(lambda case: not hasattr(case.distribution, "pdf"))
def test_discrete_quantiles_are_exact(case):
    distribution, levels = case.distribution, np.concatenate(([1e-200, 1e-20, 1e-9], LEVELS))
    k = np.unique(np.concatenate((distribution.ppf(levels), distribution.isf(levels))))
    k = k[np.abs(k) < 2**53]
    before = just_below(k)
    rises = (distribution.cdf(before) < distribution.cdf(k)) & (distribution.cdf(k) < 1)
    assert_array_equal(distribution.ppf(distribution.cdf(k[rises])), k[rises])
    falls = (distribution.sf(before) > distribution.sf(k)) & (distribution.sf(k) > 0)
    assert_array_equal(distribution.isf(distribution.sf(k[falls])), k[falls])
    many = np.resize(
        distribution.cdf(k[rises]), 5000 * rises.any()
    )  # Many points may take another route.
    assert_array_equal(distribution.ppf(many), np.resize(k[rises], len(many)))
    many = np.resize(distribution.sf(k[falls]), 5000 * falls.any())
    assert_array_equal(distribution.isf(many), np.resize(k[falls], len(many)))


@cases()
def test_functions_agree_with_each_other(case):
    distribution = case.distribution
    x = distribution.ppf(LEVELS)
    assert_allclose(distribution.cdf(x) + distribution.sf(x), 1, case.rtol, case.atol)
    for name in functions_of(distribution):
        if name.startswith("log"):
            plain = getattr(distribution, name[3:])(x)
            assert_allclose(
                np.exp(getattr(distribution, name)(x)), plain, case.rtol, case.atol, True, name
            )
    assert distribution.std() == pytest.approx(math.sqrt(distribution.var()), 1e-12, nan_ok=True)


@cases()
def test_functions_behave_as_ufuncs(case):
    distribution = case.distribution
    for name in (*functions_of(distribution), "ppf", "isf"):
        function = getattr(distribution, name)
        x = LEVELS[:6] if name in ("ppf", "isf") else distribution.ppf(LEVELS[:6])
        together = function(x.reshape(2, 3))
        assert together.shape == (2, 3)
        assert together.dtype == np.float64
        alone = [function(point) for point in x.tolist()]
        assert {type(value) for value in alone} == {float}
        assert_allclose(alone, together.ravel(), 1e-14, case.atol, err_msg=name)
        assert math.isnan(function(math.nan))
        assert_array_equal(np.isnan(function([x[0], math.nan])), [False, True])
        assert function([]).shape == (0,)


@cases()
def test_functions_outside_the_support(case):
    distribution = case.distribution
    low, high = distribution.support()
    x = [-math.inf, low - 1 - abs(low), high + 1 + abs(high), math.inf]
    assert distribution.cdf(x).tolist() == [0, 0, 1, 1]
    assert distribution.sf(x).tolist() == [1, 1, 0, 0]
    assert distribution.logcdf(x).tolist() == [-math.inf, -math.inf, 0, 0]
    assert distribution.logsf(x).tolist() == [0, 0, -math.inf, -math.inf]
    for name in set(functions_of(distribution)) & set(DENSITIES):
        assert (
            getattr(distribution, name)(x).tolist()
            == [-math.inf if name.startswith("log") else 0] * 4
        )
    for q in (-0.1, 1.1, [0.5, 2]):
        with pytest.raises(ValueError, match="q must be a probability"):
            distribution.ppf(q)


@cases()
def test_a_distribution_is_a_frozen_value(case):
    distribution = case.distribution
    first = distribution.sample(5, source=1)
    for twin in (pickle.loads(pickle.dumps(distribution)), copy.deepcopy(distribution)):
        assert twin == distribution
        assert hash(twin) == hash(distribution)
        assert "_samplers" not in vars(twin)
        assert_array_equal(twin.sample(5, source=1), first)
    with pytest.raises(AttributeError):
        distribution.mean = 0
