"""Moments against mpmath, where the usual formulas cancel, and where they diverge."""

import math

import pytest
from mpmath import mp, mpf
from numpy.testing import assert_allclose, assert_array_equal

import variates as vt
from tests.truth import power_sum

INF, NAN = math.inf, math.nan


def moments_of(distribution):
    d = distribution
    return d.mean(), d.var(), d.skewness(), d.kurtosis()


def box_cox(shape, raw_of_power):
    """E((Y^shape − 1)/shape)^k."""
    return lambda k: (
        mp.fsum(mp.binomial(k, j) * (-1) ** (k - j) * raw_of_power(j * shape) for j in range(k + 1))
        / shape**k
    )


def from_factorial(falling):
    return lambda k: mp.fsum(mp.stirling2(k, j) * falling(j) for j in range(k + 1))


# From the parameters to the raw moment of each order.
RAW = {
    vt.GeneralizedExtremeValue: lambda xi, *_: box_cox(xi, lambda s: mp.gamma(1 - s)),
    vt.GeneralizedPareto: lambda xi, *_: box_cox(xi, lambda s: 1 / (1 - s)),
    vt.Weibull: lambda shape, scale: lambda k: scale**k * mp.gamma(1 + k / shape),
    vt.LogLogistic: lambda shape, scale: lambda k: scale**k / mp.sincpi(k / shape),
    vt.InverseGamma: lambda a, scale: lambda k: scale**k / mp.ff(a - 1, k),
    vt.F: lambda m, n: lambda k: (n / m) ** k * mp.rf(m / 2, k) / mp.ff(n / 2 - 1, k),
    vt.Hypergeometric: lambda good, bad, n: from_factorial(
        lambda j: (top := mp.ff(n, j) * mp.ff(good, j)) and top / mp.ff(good + bad, j)
    ),
    vt.BetaBinomial: lambda n, a, b: from_factorial(
        lambda j: mp.ff(n, j) * mp.rf(a, j) / mp.rf(a + b, j)
    ),
    vt.Zipf: lambda s, n: lambda k: power_sum(s - k, 1, n) / power_sum(s, 1, n),
}
SHAPES = (1e-9, -1e-9, 1e-3, 0.159, -0.159, 0.161, -0.161, 0.24, -2.5)


@pytest.mark.parametrize(
    "distribution",
    [
        *map(vt.GeneralizedExtremeValue, SHAPES),
        *map(vt.GeneralizedPareto, SHAPES[:3] + SHAPES[-2:]),
        *(vt.Weibull(shape, 3) for shape in (0.1, 2, 2.1, 5, 6.2, 6.3, 1e9)),
        *(vt.LogLogistic(shape, 3) for shape in (4.1, 6.2, 6.3, 500)),
        *(vt.InverseGamma(shape, 3) for shape in (4.1, 1e12)),
        *(vt.F(*df) for df in ((0.01, 8.5), (1e12, 9), (3, 1e12), (1e12, 2e12))),
        *(vt.Hypergeometric(*p) for p in ((1, 1, 1), (1, 2, 1), (1, 2, 2), (1, 3, 2), (7, 9, 14))),
        vt.Hypergeometric(10**15, 3 * 10**15, 10**12),
        vt.Hypergeometric(10**18, 3 * 10**18, 4 * 10**18 - 5),
        *(
            vt.BetaBinomial(*p)
            for p in ((1, 1, 2), (10**12, 0.5, 3), (9, 1e-9, 3e-9), (9, 1e12, 3))
        ),
        *(vt.Zipf(*p) for p in ((5.01,), (60,), (0.01, 9), (1, 10**15), (2, 1000), (3.5, 2))),
    ],
    ids=repr,
)
def test_moments_match_mpmath(distribution):
    with mp.workdps(90):
        parameters = (mp.inf if p is None else mpf(p) for p in distribution._parameters)
        m1, m2, m3, m4 = map(RAW[type(distribution)](*parameters), range(1, 5))
        var = m2 - m1**2
        skewness = (m3 - 3 * m1 * m2 + 2 * m1**3) / var**1.5
        kurtosis = (m4 - 4 * m1 * m3 + 6 * m1**2 * m2 - 3 * m1**4) / var**2 - 3
        want = list(map(float, (m1, var, skewness, kurtosis)))
    assert_allclose(moments_of(distribution), want, 1e-12, 1e-80)


@pytest.mark.parametrize(
    "with_tail_index",
    [
        lambda index: vt.Pareto(1, index),
        lambda index: vt.GeneralizedPareto(1 / index),
        lambda index: vt.GeneralizedExtremeValue(1 / index),
        vt.LogLogistic,
        vt.InverseGamma,
        lambda index: vt.F(3, 2 * index),
        lambda index: vt.Zipf(index + 1),
    ],
)
def test_moments_diverge_from_the_tail_index_up(with_tail_index):
    for index, diverged in [(0.5, [INF, INF, NAN, NAN]), (1, [INF, INF, NAN, NAN]),
                            (2, [INF, NAN, NAN]), (3, [INF, INF]), (4, [INF])]:  # fmt: skip
        moments = moments_of(with_tail_index(index))
        assert all(map(math.isfinite, moments[: -len(diverged)]))
        assert_array_equal(moments[-len(diverged) :], diverged)


def test_two_heavy_tails_leave_odd_moments_undefined():
    assert_array_equal(moments_of(vt.Cauchy()), [NAN] * 4)
    assert_array_equal(
        moments_of(vt.StudentT([1, 2, 3, 4, 6], 5, 2)),
        [[NAN, 5, 5, 5, 5], [NAN, INF, 12, 8, 6], [NAN, NAN, NAN, 0, 0], [NAN, NAN, INF, INF, 3]],
    )


@pytest.mark.parametrize(
    "certain",
    [
        *(vt.Hypergeometric(*p) for p in ((0, 0, 0), (1, 0, 1), (0, 5, 2), (3, 4, 7), (3, 4, 0))),
        vt.BetaBinomial(0, 2, 3),
        vt.Zipf(2, 1),
    ],
    ids=repr,
)
def test_a_count_that_cannot_vary(certain):
    value = certain.support()[0]
    assert_array_equal(moments_of(certain), [value, 0, NAN, NAN])
    assert (certain.pmf(value), certain.logpmf(value), certain.median()) == (1, 0, value)
    assert {certain.sample(method=method) for method in certain.methods} == {value}
