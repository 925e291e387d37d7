"""Each family where it turns into another, and at sizes where sums and formulas give out."""

from fractions import Fraction
from math import comb

import numpy as np
import pytest
from mpmath import mp, mpf
from numpy.testing import assert_allclose, assert_array_equal

import variates as vt
from tests.truth import exact_at

LEVELS = np.array([1e-100, 1e-9, 0.02, 0.3, 0.6, 0.99])
TAILS = ("cdf", "sf", "logcdf", "logsf")


@pytest.mark.parametrize(
    ("distribution", "limit"),
    [
        *((vt.GeneralizedExtremeValue(xi, 1, 2), vt.Gumbel(1, 2)) for xi in (0, 1e-300, -5e-324)),
        *((vt.GeneralizedPareto(xi, 0, 2), vt.Exponential(0.5)) for xi in (0, 1e-300, -1e-20)),
        (vt.GeneralizedPareto(-1, 0, 4), vt.Uniform(0, 4)),
        (vt.GeneralizedPareto(0.25, 8, 2), vt.Pareto(8, 4)),
        (vt.GeneralizedExtremeValue(1, 2, 2), vt.InverseGamma(1, 2)),
        *((vt.StudentT(df, 1, 2), vt.Normal(1, 2)) for df in (1e20, 1e300, 1.7e308)),
        (vt.StudentT(1, 1, 2), vt.Cauchy(1, 2)),
        (vt.F(3, 1e300), vt.Gamma(1.5, 1.5)),
        (vt.F(1e300, 3), vt.InverseGamma(1.5, 1.5)),
        (vt.F(2, 2), vt.LogLogistic(1)),
        (vt.InverseGaussian(1e250, 3), vt.InverseGamma(0.5, 1.5)),
        (vt.Hypergeometric(10**18, 3 * 10**18, 40), vt.Binomial(40, 0.25)),
        (vt.BetaBinomial(4000, 1e100, 3e100), vt.Binomial(4000, 0.25)),
        (vt.BetaBinomial(10**18, 2.5, 10**18), vt.NegativeBinomial(2.5, 0.5)),
        (vt.BetaBinomial(10**9, 1, 1), vt.DiscreteUniform(0, 10**9)),
        (vt.Zipf(0, 10**6), vt.DiscreteUniform(1, 10**6)),
    ],
    ids=repr,
)
def test_a_family_meets_its_limit(distribution, limit):
    x = np.concatenate((limit.ppf(LEVELS), limit.isf(LEVELS)))
    assert_allclose(np.concatenate((distribution.ppf(LEVELS), distribution.isf(LEVELS))), x, 1e-12)
    for name in (*TAILS, "pmf" if hasattr(limit, "pmf") else "pdf"):
        assert_allclose(
            getattr(distribution, name)(x), getattr(limit, name)(x), 1e-12, 0, True, name
        )


@pytest.mark.parametrize(
    ("distribution", "x"),
    [
        (vt.GeneralizedExtremeValue(1e-9, 1, 2), [-11, 1, 900]),
        (vt.GeneralizedPareto(-1e-9), [1e-320, 600, 1e9 - 1e-3]),
        (vt.GeneralizedPareto(-0.3, 0.1, 0.7), [2.43333333333333]),
        (vt.GeneralizedPareto(50, 0, 1e-9), [1e305]),
        (vt.StudentT(1e-3, 0, 1e-9), [1e-20, 1e160, -1e305]),
        (vt.StudentT(1e-30), [1e-10, 1e300]),
        (vt.Cauchy(0, 1e-20), [-1e305]),
        (vt.F(1e-3, 1e3), [1e-320, 1e-301]),
        (vt.F(1e15, 3e15), [1 - 1e-6, 1 + 1e-9]),
        (vt.ChiSquared(1e15), [1e15 + 1e9]),
        (vt.InverseGamma(1e12, 3), [3.00009e-12]),
        (vt.InverseGaussian(1, 1e-12), [1e-15, 1, 1e14, 1e30]),
        (vt.Zipf(1 + 1e-12), [1, 50, 1e18, 1e308]),
        (vt.Zipf(1 - 1e-12, 10**15), [1, 1e9, 1e15 - 100]),
        (vt.Zipf(2000), [1, 2, 1e17]),
    ],
    ids=repr,
)
def test_hard_points_match_mpmath(distribution, x):
    for point in x:
        log_density, tails = exact_at(distribution, point)
        density = distribution.logpmf if hasattr(distribution, "pmf") else distribution.logpdf
        got = [density(point), *(getattr(distribution, name)(point) for name in TAILS)]
        assert_allclose(got, list(map(float, (log_density, *tails))), 1e-12, 1e-322)


def test_a_wide_beta_binomial_matches_its_short_sum():
    """For whole shapes, its cdf is a tail of a hypergeometric with a + b − 1 draws."""
    for n, a, b in [(10**6, 2, 3), (10**15, 1, 7), (10**12, 400, 30), (3000, 5, 1)]:
        distribution, draws = vt.BetaBinomial(n, a, b), a + b - 1
        for k in map(int, [*distribution.ppf(LEVELS), *distribution.isf(LEVELS)]):
            ways = sum(comb(k + a, j) * comb(n - k + b - 1, draws - j) for j in range(a, draws + 1))
            cdf = Fraction(ways, comb(n + draws, draws))
            assert_allclose(
                [distribution.cdf(k), distribution.sf(k)], [float(cdf), float(1 - cdf)], 1e-12
            )


@pytest.mark.parametrize("deviations", [0.1, 30])
def test_a_hypergeometric_of_a_huge_population(deviations):
    """Its masses are too many to add, and their sum is an integral to within 1e-13."""
    good, bad, draws = 10**15, 3 * 10**15, 15 * 10**14
    distribution = vt.Hypergeometric(good, bad, draws)
    k, std = int(distribution.mean() + deviations * distribution.std()), distribution.std()

    def log_mass(x):
        cells, margins = (x, good - x, draws - x, bad - draws + x), (good, bad, draws, 25 * 10**14)
        logs = [mp.loggamma(n + 1) for n in (*margins, *cells, good + bad)]
        return mp.fsum(logs[:4]) - mp.fsum(logs[4:])

    with mp.workdps(35):
        start, width = mpf(k) + 0.5, std / max(deviations / 4, 1)
        peak, (nodes, weights) = log_mass(start), np.polynomial.legendre.leggauss(40)
        masses = [float(mp.exp(log_mass(start + 5 * width * mpf(1 + t)) - peak)) for t in nodes]
        slope = log_mass(start + 0.5) - log_mass(start - 0.5)
        want = mp.exp(peak) * (5 * width * (weights @ masses) + slope / 24)
    assert distribution.sf(k) == pytest.approx(float(want), rel=1e-12, abs=0)


def test_quantiles_break_ties_as_on_paper():
    assert vt.Hypergeometric(2, 3, 2).cdf([0, 1]).tolist() == [0.3, 0.9]
    assert vt.Hypergeometric(2, 3, 2).ppf([0.3, 0.9]).tolist() == [0, 1]
    assert vt.Hypergeometric([500, 301], [500, 699], [301, 500]).median().tolist() == [150, 150]
    assert vt.BetaBinomial(1001, 2.5, 2.5).median() == 500
    assert vt.BetaBinomial(99, 1, 1).ppf([0.07, 0.9]).tolist() == [6, 89]
    assert vt.Cauchy(3, 2).ppf([0.25, 0.5, 0.75]).tolist() == [1, 3, 5]


def test_densities_at_the_ends():
    assert vt.F([1, 2, 3], 5).pdf(0).tolist() == [np.inf, 1, 0]
    assert_allclose(vt.LogLogistic([0.5, 1, 2], 4).pdf(0), [np.inf, 0.25, 0])
    for family in (vt.GeneralizedPareto, vt.GeneralizedExtremeValue):
        assert family([-2, -1, -0.5], 0, [2, 1, 0.5]).pdf(1).tolist() == [np.inf, 1, 0]
    assert vt.GeneralizedExtremeValue(0.5).pdf(-2) == vt.InverseGamma(2).pdf(0) == 0
    assert_allclose(vt.PERT(0, [0, 1], 1).pdf(0), [5, 0])


@pytest.mark.parametrize(
    "distribution",
    [
        *(
            vt.Hypergeometric(*p)
            for p in ((165, 165, 165), (11, 10**4, 5000), (10**4, 10**7, 10300))
        ),
        *(
            vt.Hypergeometric(*p)
            for p in ((10**7, 10**4, 10300), (60, 200, 130), (500, 3000, 3000))
        ),
        *(vt.Zipf(*p) for p in ((0, 50), (0.5, 3), (1, 10**9), (1.3,), (2,), (4, 7), (9,), (40,))),
        vt.BetaBinomial(500, 40, 0.5),
    ],
    ids=repr,
)
def test_quick_inversion_is_never_wrong_near_a_step(distribution):
    """Uniforms crowd in on each step from both sides, to pass any error bound that is too small."""
    k = np.unique(distribution.ppf(np.r_[1e-6, 1e-4, 0.002:0.998:60j, 0.9999]))
    k = np.unique(np.r_[k - 1, k, k + 1, k + 2])
    near = 2.0 ** -np.r_[1:16:0.25, 16:50:4] * distribution.pmf(k)[:, None]
    u = (distribution.cdf(k)[:, None] + np.hstack((near, -near))).ravel()
    u = u[(u > 0) & (u < 0.99995)]
    # With array parameters there is no table to stand in for the formula.
    as_arrays = type(distribution)(*(p if p is None else [p] for p in distribution._parameters))
    x = as_arrays.sample((len(u), 1), method="inversion", source=vt.Replay(u)).ravel()
    assert np.all((distribution.cdf(x - 1) <= u) & (u < distribution.cdf(x)))


@pytest.mark.parametrize("distribution", [vt.Zipf(0.5, 6), vt.Zipf(1, 9), vt.Zipf(3)], ids=repr)
def test_rejection_inversion_gives_each_count_its_share_of_the_uniforms(distribution):
    grid = 200_000
    u = np.append((np.arange(grid) + 0.5) / grid, 0.0)
    trace = distribution.trace(grid, method="rejection_inversion", source=vt.Replay(np.tile(u, 2)))
    counts = np.bincount(trace.values[np.cumsum(trace.uniforms) <= grid])
    expected = counts.sum() * distribution.pmf(np.arange(len(counts)))
    assert np.abs(counts - expected).max() <= 4  # Each strip's ends round to the grid.


def test_a_zipf_count_too_large_to_be_exact_is_an_error():
    source = vt.Philox(1)
    with pytest.raises(OverflowError, match="highest rank n"):
        vt.Zipf(1.05).sample(source=source)
    assert source.state == vt.Philox(1).state
    assert vt.Zipf(1.5).sample(source=vt.Replay([0.999])) == vt.Zipf(1.5).ppf(0.999)
    with pytest.raises(OverflowError, match=r"probability 8\.1e-09"):
        vt.Zipf(1.5).sample(source=vt.Replay([1 - 1e-9]))
    assert_array_equal(vt.Zipf(1.05, 10**15).sample(3, source=1) <= 10**15, True)
