"""The vector families, against SciPy and mpmath."""

import mpmath
import numpy as np
import pandas as pd
import pytest
from scipy import stats

import variates as vt
from tests.fit import FALSE_ALARM, assert_fits, assert_near, fit_p_value

RNG = np.random.default_rng(1)
LOADINGS = RNG.standard_normal((10, 10))


@pytest.mark.parametrize("count", [1, 3, 10])
def test_cholesky_is_the_textbook_product(count):
    mu, covariance = np.arange(count), (LOADINGS @ LOADINGS.T)[:count, :count]
    normal, z = vt.MultivariateNormal(mu, covariance), vt.Normal().sample((300, count), source=1)
    rows = normal.sample(300, source=1)
    np.testing.assert_allclose(rows, mu + z @ np.linalg.cholesky(covariance).T, atol=1e-11)
    peer = stats.multivariate_normal(mu, covariance)
    np.testing.assert_allclose(normal.logpdf(rows), peer.logpdf(rows), rtol=1e-10)
    assert normal.pdf(rows[0]) == pytest.approx(peer.pdf(rows[0]), rel=1e-10)


@pytest.mark.parametrize("method", ["cholesky", "eigen"])
@pytest.mark.parametrize("rank", [0, 1, 4, 10])
def test_the_factor_gives_back_the_covariance_in_any_units(method, rank):
    units = np.append(np.geomspace(1e-8, 1e8, 9), 0)[RNG.permutation(10)]
    loadings = LOADINGS[:, :rank] * units[:, None]
    normal = vt.MultivariateNormal(np.zeros(10), loadings @ loadings.T)
    one_at_a_time = vt.Replay(stats.norm.cdf(np.eye(10)).ravel())
    factor = normal.sample(10, method=method, source=one_at_a_time).T
    assert np.all(np.abs(factor @ factor.T - normal.cov()) <= 1e-12 * np.outer(units, units))
    assert np.isfinite(normal.logpdf(normal.sample(50, method=method, source=1))).all()


def test_eigen_takes_the_largest_component_first():
    normal = vt.MultivariateNormal([0, 0], [[2, -1], [-1, 2]])
    rows = normal.sample(2, method="eigen", source=vt.Replay(stats.norm.cdf([1, 0, 0, 1])))
    np.testing.assert_allclose(rows, np.sqrt([[1.5], [0.5]]) * [[1, -1], [1, 1]])


def test_a_singular_normal_has_its_density_on_its_subspace():
    covariance = LOADINGS[:4, :2] @ LOADINGS[:4, :2].T
    normal = vt.MultivariateNormal([1, 2, 3, 4], covariance)
    rows, peer = normal.sample(20, source=1), stats.multivariate_normal(normal.mu, covariance, True)
    np.testing.assert_allclose(normal.logpdf(rows), peer.logpdf(rows), rtol=1e-10)
    assert normal.pdf(np.add(rows[0], [1e-3, 0, 0, 0])) == 0
    x, y = vt.MultivariateNormal([0, 0], [[4, 4], [4, 4]]).sample(99, source=1).T
    assert np.array_equal(x, y)
    assert vt.MultivariateNormal([5, 0], np.diag([0, 1])).marginals[0] == vt.Constant(5.0)


def test_labelled_parameters_and_points_are_matched_by_name():
    data = pd.DataFrame(LOADINGS[:, :3], columns=list("abc"))
    backwards = data[["c", "b", "a"]]
    normal = vt.MultivariateNormal(data.mean(), backwards.cov())
    np.testing.assert_allclose(normal.cov(), data.cov())
    expected = stats.multivariate_normal(data.mean(), data.cov()).logpdf(data)
    np.testing.assert_allclose(normal.logpdf(backwards), expected)
    assert normal.logpdf(backwards.iloc[0].to_dict()) == pytest.approx(expected[0])


def test_moments_and_functions_agree_with_scipy():
    shares, peer = vt.Dirichlet([2, 3, 0.5]), stats.dirichlet([2, 3, 0.5])
    assert shares.logpdf([0.2, 0.3, 0.5]) == pytest.approx(-0.9785080866719285, rel=1e-12)
    np.testing.assert_allclose([shares.mean(), *shares.cov()], [peer.mean(), *peer.cov()])
    counts, peer = vt.Multinomial(9, [2, 0, 5, 1]), stats.multinomial(9, [0.25, 0, 0.625, 0.125])
    np.testing.assert_allclose([counts.mean(), *counts.cov()], [peer.mean(), *peer.cov()])
    rows = counts.sample((4, 5), source=1)
    np.testing.assert_allclose(counts.pmf(rows), peer.pmf(rows), rtol=1e-12)


def test_points_outside_the_support():
    shares = vt.Dirichlet([2, 1, 0.5])
    points = [[0.2, 0.2, 0.2], [-0.1, 0.6, 0.5], [0, 0.5, 0.5], [0.5, 0.5, 0], [np.nan, 0, 1]]
    np.testing.assert_equal(shares.pdf(points), [0, 0, 0, np.inf, np.nan])
    assert (
        not vt.Multinomial(3, [1, 1, 0])
        .pmf([[1, 1, 0], [1.5, 1.5, 0], [4, -1, 0], [1, 1, 1]])
        .any()
    )
    assert vt.Multinomial(0, [1, 2]).pmf([0, 0]) == 1
    assert vt.MultivariateNormal([0, 0], np.eye(2)).pdf([np.inf, 0]) == 0


def test_large_parameters_do_not_cancel():
    sizes, shares = [2 * 10**11, 6 * 10**11 + 10**5, 8 * 10**11 - 10**5], [0.125, 0.375, 0.5]
    with mpmath.workdps(50):
        total = sum(sizes)

        def exact(shift):
            terms = (
                (size - 1 + shift) * mpmath.log(share) - mpmath.loggamma(size + shift)
                for size, share in zip(sizes, shares, strict=True)
            )
            return pytest.approx(float(mpmath.loggamma(total + shift) + sum(terms)), rel=1e-11)

        assert vt.Dirichlet(sizes).logpdf(shares) == exact(0)
        assert vt.Multinomial(total, shares).logpmf(sizes) == exact(1)


@pytest.mark.parametrize("method", vt.Dirichlet([1, 1]).methods)
def test_dirichlet_shares_are_neutral(method):
    """Two shares' ratio is a beta, and so is their sum. An alpha that is 5% off is caught."""
    a, b, c = vt.Dirichlet([0.7, 2, 4]).sample(40_000, method=method, source=1).T
    assert_fits(a / (a + c), vt.Beta(0.7, 4))
    assert_fits(a + b, vt.Beta(2.7, 4))
    assert fit_p_value(a + b, vt.Beta(2.7, 4.2)) < FALSE_ALARM


@pytest.mark.parametrize("method", vt.Dirichlet([1, 1]).methods)
@pytest.mark.parametrize("scale", [1e-3, 1e-20, 1e-290])
def test_tiny_alphas_give_whole_rows_near_the_corners(method, scale):
    rows = vt.Dirichlet(scale * np.array([1, 3, 4])).sample(4000, method=method, source=1)
    np.testing.assert_allclose(rows.sum(axis=1), 1, rtol=1e-15)
    for column, share in zip(rows.T, (1 / 8, 3 / 8, 1 / 2), strict=True):
        assert_near(column.mean(), share, 0.008)
        assert_near(np.mean(column < 1e-100), (1 - share) * 1e-100 ** (8 * share * scale), 0.008)


@pytest.mark.parametrize("alpha", [[0.3, 1, 50, 1e9], [1e-3, 0.2, 5]])
def test_the_dirichlet_tables_follow_exact_inversion(alpha):
    quick, exact = (
        vt.Dirichlet(alpha).sample(5000, method=m, source=1) for m in ("interpolation", "inversion")
    )
    np.testing.assert_allclose(quick, exact, rtol=1e-6, atol=1e-300)


@pytest.mark.parametrize("n", [1, 20, 300, 10**5, 10**12])
def test_conditional_is_a_chain_of_exact_binomial_quantiles(n):
    weights = np.array([1e-4, 8, 1, 0.02, 0.5, 0])
    uniforms, left = vt.Philox(1).random((1500, 5)), np.full(1500, n)
    rows = vt.Multinomial(n, weights).sample(1500, source=1)
    for j, (count, u) in enumerate(zip(rows.T, uniforms.T, strict=False)):
        # SciPy 1.15's cdf is too coarse for the largest n. Ours is held to mpmath elsewhere.
        peer = (stats.binom if n < 10**12 else vt.Binomial)(left, weights[j] / weights[j:].sum())
        assert np.all((peer.cdf(count - 1) <= u + 1e-9) & (u - 1e-9 < peer.cdf(count)))
        left = left - count
    assert not left.any()


def test_a_uniform_on_a_step_goes_to_the_next_count():
    ties = vt.Replay([0.25, 0.75, np.nextafter(0.25, 0)] * 100)
    assert vt.Multinomial(2, [1, 1]).sample(300, source=ties)[:, 0].tolist() == [1, 2, 0] * 100


def test_categorical_counts_one_uniform_for_each_trial():
    counts = vt.Multinomial(4, [1, 2, 1])
    assert counts.sample(method="categorical", source=vt.Replay([0.1, 0.9, 0.8, 0.2])).tolist() == [
        2,
        0,
        2,
    ]
    assert vt.Multinomial(10**7, [1, 1]).methods == ("conditional",)
    for method in counts.methods:
        assert vt.Multinomial(0, [1, 2]).sample(2, method=method).tolist() == [[0, 0]] * 2
        assert vt.Multinomial(5, [3]).sample(method=method).tolist() == [5]


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda: vt.MultivariateNormal([0, 0], np.eye(3)), "2 by 2"),
        (lambda: vt.MultivariateNormal([0, np.inf], np.eye(2)), "mu must be a finite"),
        (lambda: vt.MultivariateNormal([], []), "got none"),
        (lambda: vt.MultivariateNormal([0, 0], [[1, 0], [0, -1]]), r"\(1, 1\) is -1"),
        (lambda: vt.MultivariateNormal([0, 0], [[0, 1], [1, 1]]), "variance 0"),
        (lambda: vt.MultivariateNormal([0, 0], [[1, 3], [3, 4]]), "between -2 and 2"),
        (lambda: vt.Dirichlet([1, 0]), "above 0"),
        (lambda: vt.Dirichlet([1]), "at least 2"),
        (lambda: vt.Dirichlet([[1, 2]]), "flat"),
        (lambda: vt.Dirichlet([1, 2, 3]).pdf([0.5, 0.5]), "3 variables on its last axis"),
        (lambda: vt.Multinomial(2.5, [1, 1]), "whole"),
        (lambda: vt.Multinomial(2, [0, 0]), "positive sum"),
    ],
)
def test_bad_input(call, words):
    with pytest.raises(ValueError, match=words):
        call()
