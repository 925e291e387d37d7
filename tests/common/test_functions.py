"""Every law's functions and moments, against independent truth and against each other."""

import copy
import math
import pickle

import numpy as np
import pytest
from mpmath import mp
from numpy.testing import assert_allclose, assert_array_equal

from tests.common.case import cases
from tests.oracle import relative_error

TAILS = ("cdf", "sf", "logcdf", "logsf")
DENSITIES = ("pmf", "logpmf", "pdf", "logpdf")
LEVELS = np.array([1e-3, 0.0123, 0.11, 0.287, 0.4991, 0.61, 0.83, 0.9512, 0.999])


def functions_of(law):
    return [name for name in (*TAILS, *DENSITIES) if hasattr(law, name)]


@cases(lambda case: case.reference is not None)
def test_functions_match_the_reference(case):
    points = case.law.ppf(LEVELS)
    for name in (*functions_of(case.law), "ppf", "isf"):
        if hasattr(case.reference, name):
            x = LEVELS if name in ("ppf", "isf") else points
            with np.errstate(divide="ignore"):
                want = getattr(case.reference, name)(x)
            # Near 0 a log or a quantile has an absolute error, in SciPy at least.
            atol = case.atol + (case.rtol * 1e-3 if name not in ("cdf", "sf", "pmf", "pdf") else 0)
            assert_allclose(getattr(case.law, name)(x), want, case.rtol, atol, err_msg=name)


@cases(lambda case: hasattr(case.reference, "stats"))
def test_moments_match_the_reference(case):
    law = case.law
    moments = law.mean(), law.var(), law.skewness(), law.kurtosis()
    assert_allclose(moments, case.reference.stats("mvsk"), 10 * case.rtol, 1e-11 + case.atol)


@cases(lambda case: case.exact is not None)
def test_functions_match_mpmath_far_into_both_tails(case):
    law, levels = case.law, [1e-300, 1e-40, 1e-5, 0.3]
    low, high = law.support()
    density = "pmf" if hasattr(law, "pmf") else "pdf"
    for x in np.unique(np.concatenate((law.ppf(levels), law.isf(levels)))).tolist():
        if not (low < x < high or (density == "pmf" and low <= x <= high)):
            continue
        log_density, tails = case.exact(x)
        for name in TAILS:
            assert relative_error(getattr(law, name)(x), getattr(tails, name)) < 1e-12, (name, x)
        assert relative_error(getattr(law, density)(x), mp.exp(log_density)) < 1e-12, x
        assert getattr(law, f"log{density}")(x) == pytest.approx(float(log_density), 1e-12, 1e-12)


@cases()
def test_quantiles_invert_the_tails(case):
    law, slack = case.law, case.rtol * LEVELS + case.atol
    for quantile, passed in (
        (law.ppf, lambda x: law.cdf(x) - LEVELS),
        (law.isf, lambda x: LEVELS - law.sf(x)),
    ):
        x = quantile(LEVELS)
        step = 4 * np.spacing(np.abs(x))
        assert np.all(passed(x + step) >= -slack)
        assert np.all(passed(x - step) <= slack)
    assert (law.ppf(0), law.ppf(1)) == (law.isf(1), law.isf(0)) == tuple(map(float, law.support()))
    assert law.median() == law.ppf(0.5)


@cases(lambda case: not hasattr(case.law, "pdf"))
def test_discrete_quantiles_are_exact(case):
    law, levels = case.law, np.concatenate(([1e-200, 1e-20, 1e-9], LEVELS))
    k = np.unique(np.concatenate((law.ppf(levels), law.isf(levels))))
    k = k[np.abs(k) < 2**53]
    before = np.nextafter(k, -np.inf)
    rises = (law.cdf(before) < law.cdf(k)) & (law.cdf(k) < 1)
    assert_array_equal(law.ppf(law.cdf(k[rises])), k[rises])
    falls = (law.sf(before) > law.sf(k)) & (law.sf(k) > 0)
    assert_array_equal(law.isf(law.sf(k[falls])), k[falls])
    many = np.resize(law.cdf(k[rises]), 5000 * rises.any())  # Many points may take another route.
    assert_array_equal(law.ppf(many), np.resize(k[rises], len(many)))


@cases()
def test_functions_agree_with_each_other(case):
    law = case.law
    x = law.ppf(LEVELS)
    assert_allclose(law.cdf(x) + law.sf(x), 1, case.rtol, case.atol)
    for name in functions_of(law):
        if name.startswith("log"):
            plain = getattr(law, name[3:])(x)
            assert_allclose(np.exp(getattr(law, name)(x)), plain, case.rtol, case.atol, True, name)
    assert law.std() == pytest.approx(math.sqrt(law.var()), 1e-12, nan_ok=True)


@cases()
def test_functions_behave_as_ufuncs(case):
    law = case.law
    for name in (*functions_of(law), "ppf", "isf"):
        function = getattr(law, name)
        x = LEVELS[:6] if name in ("ppf", "isf") else law.ppf(LEVELS[:6])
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
    law = case.law
    low, high = law.support()
    x = [-math.inf, low - 1 - abs(low), high + 1 + abs(high), math.inf]
    assert law.cdf(x).tolist() == [0, 0, 1, 1]
    assert law.sf(x).tolist() == [1, 1, 0, 0]
    assert law.logcdf(x).tolist() == [-math.inf, -math.inf, 0, 0]
    assert law.logsf(x).tolist() == [0, 0, -math.inf, -math.inf]
    for name in set(functions_of(law)) & set(DENSITIES):
        assert getattr(law, name)(x).tolist() == [-math.inf if name.startswith("log") else 0] * 4
    for q in (-0.1, 1.1, [0.5, 2]):
        with pytest.raises(ValueError, match="q must be a probability"):
            law.ppf(q)


@cases()
def test_a_law_is_a_frozen_value(case):
    law = case.law
    first = law.sample(5, source=1)
    for twin in (pickle.loads(pickle.dumps(law)), copy.deepcopy(law)):
        assert twin == law
        assert hash(twin) == hash(law)
        assert "_samplers" not in vars(twin)
        assert_array_equal(twin.sample(5, source=1), first)
    with pytest.raises(AttributeError):
        law.mean = 0
