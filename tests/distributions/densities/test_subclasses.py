"""What a continuous distribution gets from its cdf or its pdf alone."""

import math

import numpy as np
import pytest
import scipy.stats as st
from numpy.testing import assert_allclose, assert_array_equal

import variates as vt
from tests.distributions.densities.examples import Gapped, only

LEVELS = np.array([1e-5, 0.01, 0.2, 0.45, 0.7, 0.99])
INF, NAN = math.inf, math.nan

REFERENCES = {
    "normal": st.norm(1, 2),
    "far": st.norm(1e9, 1),
    "narrow": st.norm(3, 1e-6),
    "tiny": st.expon(scale=1e-100),
    "pole": st.gamma(0.1),
    "two poles": st.arcsine(),
    "kink": st.laplace(0.37),
    "lognormal": st.lognorm(0.5),
}
each_reference = pytest.mark.parametrize("reference", REFERENCES.values(), ids=REFERENCES)


def moments(distribution):
    return [
        distribution.mean(),
        distribution.var(),
        distribution.skewness(),
        distribution.kurtosis(),
    ]


@each_reference
@pytest.mark.parametrize("given", ["cdf", "sf", "pdf", "logpdf"])
def test_one_function_gives_the_rest(reference, given):
    distribution = only(reference, given)
    x = reference.ppf(LEVELS)
    for name in ("pdf", "cdf", "sf", "logcdf", "logsf"):
        assert_allclose(
            getattr(distribution, name)(x), getattr(reference, name)(x), 1e-7, err_msg=name
        )
    assert_allclose(distribution.ppf(LEVELS), x, 1e-9)
    assert_allclose(distribution.isf(LEVELS), reference.isf(LEVELS), 1e-9)
    mean, var, *shape = reference.stats("mvsk")
    assert abs(distribution.mean() - mean) <= 1e-9 * math.sqrt(var) + 2 * math.ulp(mean)
    assert distribution.var() == pytest.approx(var, 1e-8, 0)
    assert_allclose(moments(distribution)[2:], shape, 1e-5, 1e-7)


@pytest.mark.parametrize("name", ["normal", "far", "narrow", "kink", "lognormal"])
@pytest.mark.parametrize("given", [["pdf"], ["pdf", "cdf"]])
def test_a_density_gives_far_tails_to_full_precision(name, given):
    reference = REFERENCES[name]
    distribution, q = only(reference, *given), np.array([1e-250, 1e-100, 1e-20])
    low, high = reference.ppf(q), reference.isf(q)
    assert_allclose(distribution.cdf(low), reference.cdf(low), 1e-12)
    assert_allclose(distribution.sf(high), reference.sf(high), 1e-12)
    assert_allclose(distribution.isf(q), high, 1e-13)


@pytest.mark.parametrize("given", ["cdf", "pdf"])
@pytest.mark.parametrize(
    ("reference", "want"),
    [
        (st.cauchy(), [NAN, NAN, NAN, NAN]),
        (st.t(2), [0, INF, NAN, NAN]),
        (st.t(3), [0, 3, NAN, INF]),
        (st.t(4), [0, 2, 0, INF]),
        (st.t(6), [0, 1.5, 0, 3]),
        (st.pareto(1), [INF, INF, NAN, NAN]),
        (st.pareto(2.05), [2.05 / 1.05, 2.05 / 1.05**2 / 0.05, INF, INF]),
        (st.lomax(3), [0.5, 0.75, INF, INF]),
        (st.levy_l(), [-INF, INF, NAN, NAN]),
    ],
)
def test_heavy_tails_give_infinite_or_undefined_moments(reference, want, given):
    rtol = 1e-4 if given == "cdf" else 1e-10  # 1 − cdf has few digits where they count.
    assert_allclose(moments(only(reference, given)), want, rtol, rtol)


@each_reference
def test_quantiles_are_quick_smallest_and_independent(reference):
    distribution, q = only(reference, "cdf"), vt.Philox(1).random(1000)
    distribution.median()
    distribution.points = 0
    x = distribution.ppf(q)
    assert distribution.points < 14 * len(q)
    assert np.all(distribution.cdf(x) >= q)
    assert np.all(distribution.cdf(x - 1e-13 * np.abs(x) - 1e-15 * reference.std()) < q)
    assert_array_equal([distribution.ppf(level) for level in q[:20].tolist()], x[:20])


def test_a_formula_that_overflows_everywhere_near_0():
    class Gumbel(vt.ContinuousDistribution):
        def support(self):
            return -INF, INF

        def cdf(self, x):
            return math.exp(-math.exp(5000 - x))

    assert Gumbel().mean() == pytest.approx(5000 + np.euler_gamma, 1e-14)


def test_a_cdf_that_rounds_to_below_0():
    class Erlang(vt.ContinuousDistribution):
        def support(self):
            return 0, INF

        def cdf(self, x):
            return 1 - np.exp(-x) * (1 + x + x * x / 2)

    assert_allclose(moments(Erlang()), [3, 3, 2 / math.sqrt(3), 2], 1e-9)


def test_a_gap_that_was_not_declared():
    distribution = Gapped()
    assert distribution.ppf(0.8) == 1
    assert 2 <= distribution.ppf(np.nextafter(0.8, 1)) < 2 + 1e-14
    assert_allclose(
        distribution.pdf([0, 0.5, 1 - 1e-6, 1.5, 2 + 1e-6, 3]), [0.8] * 3 + [0, 0.2, 0.2], 1e-8
    )
    assert distribution.mean() == pytest.approx(0.9, 1e-13)


def test_a_breakpoint_settles_the_level_of_a_gap():
    class Declared(Gapped):
        def sf(self, x):  # In the gap this is above 1 − 0.8, by rounding.
            return 0.8 * max(1 - x, 0) + 0.2 * min(3 - x, 1)

        def _breakpoints(self):
            return np.array([2.0, 1.0])

    assert Declared().ppf(0.8) == Declared().isf(0.2) == 1


@pytest.mark.parametrize(
    "formula",
    [
        {"cdf": lambda self, x: 1 / (1 + math.exp(-x))},
        {"cdf": lambda self, x: np.exp(x) / (1 + np.exp(x))},
        {"pdf": lambda self, x: math.exp(x) / (1 + math.exp(x)) ** 2},
    ],
)
def test_formulas_that_overflow_in_a_tail(formula):
    members = {"support": lambda self: (-INF, INF), **formula}
    distribution = type("Logistic", (vt.ContinuousDistribution,), members)()
    assert distribution.cdf([-1000, 1000]).tolist() == [0, 1]
    assert distribution.pdf([-1000, 1000]).tolist() == [0, 0]
    assert distribution.var() == pytest.approx(math.pi**2 / 3, 1e-10)
    assert distribution.methods == ("inversion", "interpolation")


@pytest.mark.parametrize(
    ("formula", "error", "message"),
    [
        ({}, TypeError, "must define its cdf or its pdf"),
        ({"pdf": lambda self, x: x}, ValueError, "must integrate to 1, got 0.5"),
        ({"pdf": lambda self, x: 3 - 4 * x}, ValueError, "must not be negative"),
        ({"cdf": lambda self, x: 1 - x}, ValueError, "cdf must rise"),
        ({"cdf": lambda self, x: 2 * x}, ValueError, "cdf must rise"),
        ({"cdf": lambda self, x: np.sqrt(1 - 2 * x) * 0 + x}, ValueError, "got nan at x = 0.5"),
    ],
)
def test_a_distribution_that_is_not_one_is_refused(formula, error, message):
    distribution = type(
        "Own", (vt.ContinuousDistribution,), {"support": lambda self: (0, 1), **formula}
    )()
    with pytest.raises(error, match=message):
        distribution.sample(source=1)
