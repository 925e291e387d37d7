"""`Joint` and the copulas. A check within 5 standard errors fails 6 times in 10 million."""

import ast
import re

import numpy as np
import pandas as pd
import polars as pl
import pytest
from scipy import stats

import variates as vt
from tests.fit import assert_near

CORRELATION = np.array([[1, 0.5, 0.2], [0.5, 1, -0.3], [0.2, -0.3, 1]])
IMPOSSIBLE = np.array([[1, 0.9, -0.9], [0.9, 1, 0.9], [-0.9, 0.9, 1]])
NAMED = {"a": vt.Gamma(2.5), "b": vt.LogNormal(0, 0.5), "c": vt.Beta(2, 5)}


def levels_by_scipy(uniforms, df):
    scores = stats.norm.ppf(uniforms[:, :3]) @ np.linalg.cholesky(CORRELATION).T
    if df is None:
        return stats.norm.cdf(scores)
    return stats.t.cdf(scores / np.sqrt(stats.chi2.ppf(uniforms[:, 3:], df) / df), df)


def copula_of(df):
    return vt.GaussianCopula(CORRELATION) if df is None else vt.StudentCopula(CORRELATION, df)


@pytest.mark.parametrize("df", [None, 0.3, 4, 1e6])
def test_inversion_is_the_textbook_recipe(df):
    uniforms = vt.Philox(1).random((500, 3 if df is None else 4))
    rows = vt.Joint(NAMED, copula=copula_of(df)).sample(500, method="inversion", source=1)
    frozen = stats.gamma(2.5), stats.lognorm(0.5), stats.beta(2, 5)
    expected = [d.ppf(u) for d, u in zip(frozen, levels_by_scipy(uniforms, df).T, strict=True)]
    np.testing.assert_allclose(rows.T, expected, rtol=1e-10)


@pytest.mark.parametrize("df", [None, 0.3, 4, "independent"])
@pytest.mark.parametrize(
    "marginals",
    [
        (vt.Gamma(0.05), vt.Pareto(1, 0.5), vt.Beta(0.5, 30)),
        (
            vt.Mixture([vt.Uniform(0, 1), vt.Normal(5, 1e-3), vt.Constant(0.5)], [1, 1e-5, 1e-6]),
            vt.Triangular(0, 1e-3, 1),
            vt.Binomial(40, 0.3) / 7,
        ),
    ],
    ids=["steep", "rough"],
)
def test_interpolation_keeps_its_stated_error(marginals, df):
    uniforms = vt.Philox(2).random((20_000, 4 if isinstance(df, int | float) else 3))
    uniforms[:4000] **= 8  # Far into both tails.
    uniforms[:2000] = np.minimum(1 - uniforms[:2000], 1 - 2**-53)
    uniforms = uniforms.clip(2**-54)
    independent = df == "independent"
    joint = vt.Joint(marginals, copula=None if independent else copula_of(df))
    rows = joint.sample(len(uniforms), method="interpolation", source=vt.Replay(uniforms.ravel()))
    levels = uniforms if independent else levels_by_scipy(uniforms, df)
    for x, u, marginal in zip(rows.T, levels.T, marginals, strict=True):
        atom = marginal.pmf(x) if hasattr(marginal, "pmf") else 0
        assert np.all((marginal.cdf(x) - atom - 1e-10 <= u) & (u <= marginal.cdf(x) + 1e-10))


def test_the_rank_correlation_is_spearmans():
    """Taking it for Pearson's would give 0.582, which is 12 standard errors off."""
    joint = vt.Joint([vt.Gamma(2), vt.LogNormal(0, 1)], rank_correlation=0.6)
    assert_near(stats.spearmanr(joint.sample(200_000, source=1)).statistic, 0.6, 0.0016)


def test_extremes_come_together_under_students_copula():
    """The Gaussian copula's chance of two 1% extremes is 0.0013, which is 13 errors off."""
    copula = vt.StudentCopula([[1, 0.5], [0.5, 1]], 4)
    rows = vt.Joint([vt.Exponential(), vt.Uniform()], copula=copula).sample(200_000, source=1)
    assert_near((rows < [np.log(2), 0.5]).all(axis=1).mean(), 1 / 3, 0.00106)
    pair = stats.multivariate_t(shape=copula.correlation, df=4, seed=1)
    both = pair.cdf([stats.t.ppf(0.01, 4)] * 2, maxpts=20_000)
    assert_near((rows < [-np.log(0.99), 0.01]).all(axis=1).mean(), both, 0.00012)


@pytest.mark.parametrize("sign", [1, -1])
def test_a_perfect_correlation_gives_one_level(sign):
    x, y = vt.Joint([vt.Normal()] * 2, rank_correlation=sign).sample(999, source=1).T
    np.testing.assert_allclose(y, sign * x, atol=1e-9)


def test_independent_counts_and_closed_forms_take_their_uniforms_as_they_are():
    joint = vt.Joint([vt.Bernoulli(0.5), vt.Uniform(0, 10), vt.Categorical([3, 7])])
    assert joint.sample(source=vt.Replay([0.5, 0.125, 0.3])).tolist() == [1, 1.25, 1]


def test_counts_stay_whole_and_labels_rank_as_listed():
    assert vt.Joint([vt.Poisson(2), vt.Binomial(5, 0.5)]).sample(3).dtype == np.int64
    grade = vt.Categorical([1, 1], ["poor", "good"])
    rows = vt.Joint([grade, vt.Normal()], rank_correlation=1).sample(200, source=1)
    assert all((label == "good") == (z > 0) for label, z in rows)


def test_every_spelling_of_the_correlations_agrees():
    frame = pd.DataFrame(CORRELATION, list("abc"), list("abc"))
    shuffled = frame.loc[["b", "c", "a"], ["c", "a", "b"]]
    backwards = pl.DataFrame(CORRELATION[::-1, ::-1], ["c", "b", "a"])
    expected = vt.Joint(NAMED, rank_correlation=CORRELATION)
    for given in (shuffled, backwards, {("b", "a"): 0.5, ("a", "c"): 0.2, ("c", "b"): -0.3}):
        assert vt.Joint(NAMED, rank_correlation=given) == expected
    by_name = vt.Joint(NAMED, copula=vt.StudentCopula(shuffled, 4))
    assert by_name == vt.Joint(NAMED, copula=vt.StudentCopula(CORRELATION, 4))
    pair = [vt.Normal()] * 2
    assert vt.Joint(pair, rank_correlation={(1, 0): 0.4}) == vt.Joint(pair, rank_correlation=0.4)


@pytest.mark.parametrize(
    "make",
    [
        vt.GaussianCopula,
        lambda matrix: vt.Joint(NAMED, rank_correlation=matrix),
        lambda matrix: vt.MultivariateNormal([0, 0, 0], matrix),
    ],
)
def test_an_impossible_matrix_is_refused_with_one_that_works(make):
    with pytest.raises(ValueError, match=r"eigenvalue -0\.8\b") as caught:
        make(IMPOSSIBLE)
    printed = ast.literal_eval(re.search(r"\[\[.*\]\]", str(caught.value))[0])
    np.testing.assert_allclose(printed, caught.value.nearest, atol=1e-5)
    np.testing.assert_allclose(printed, np.where(IMPOSSIBLE == 1, 1, IMPOSSIBLE / 1.8), atol=0.02)
    make(printed)
    make(caught.value.nearest)


def test_the_nearest_matrix_is_the_one_that_an_optimiser_finds():
    from scipy.optimize import minimize

    def from_vectors(flat):
        vectors = flat.reshape(4, 4) / np.linalg.norm(flat.reshape(4, 4), axis=0)
        return vectors.T @ vectors

    matrix = np.eye(4) + np.diag([1, 0.9, -0.7], 1) + np.diag([1, 0.9, -0.7], -1)
    best = minimize(lambda v: np.sum((from_vectors(v) - matrix) ** 2), np.eye(4).ravel(), tol=1e-9)
    with pytest.raises(ValueError, match="nearest") as caught:
        vt.GaussianCopula(matrix)
    np.testing.assert_allclose(caught.value.nearest, from_vectors(best.x), atol=1e-5)


@pytest.mark.parametrize(
    ("options", "error", "words"),
    [
        ({"rank_correlation": {("a", "c"): 1.2}}, ValueError, r"\('a', 'c'\) is 1.2"),
        ({"rank_correlation": -0.49}, ValueError, "normals have the negative eigenvalue"),
        ({"rank_correlation": np.triu(CORRELATION)}, ValueError, "not symmetric"),
        ({"rank_correlation": 2 * CORRELATION}, ValueError, "diagonal"),
        ({"rank_correlation": CORRELATION * np.nan}, ValueError, "finite"),
        ({"rank_correlation": np.eye(2)}, ValueError, "3 by 3"),
        ({"rank_correlation": [0.5, 0.2]}, ValueError, "square"),
        ({"rank_correlation": {("a", "d"): 0.5}}, ValueError, "got 'd'"),
        ({"rank_correlation": {("a", "b"): 0.5, ("b", "a"): 0.4}}, ValueError, "both"),
        ({"rank_correlation": {"a": 0.5}}, TypeError, "pairs"),
        ({"rank_correlation": pd.DataFrame(np.eye(3), columns=list("abd"))}, ValueError, "'c'"),
        ({"rank_correlation": 0.5, "copula": copula_of(None)}, ValueError, "not both"),
        ({"copula": vt.GaussianCopula(0.5)}, ValueError, "3 by 3"),
        ({"copula": CORRELATION}, TypeError, "GaussianCopula"),
        ({"marginals": {}}, ValueError, "at least one"),
        ({"marginals": vt.Normal()}, TypeError, "list of distributions"),
        ({"marginals": {1: vt.Normal()}}, TypeError, "strings"),
        ({"marginals": [stats.norm()]}, TypeError, "from_scipy"),
        ({"marginals": {"fee": 3}}, TypeError, "'fee'.*Constant"),
        ({"marginals": [vt.Normal([0, 1])]}, ValueError, "not arrays"),
    ],
)
def test_bad_input(options, error, words):
    with pytest.raises(error, match=words):
        vt.Joint(**{"marginals": NAMED} | options)


@pytest.mark.parametrize("df", [0, 0.01, np.inf, np.nan])
def test_bad_degrees_of_freedom(df):
    with pytest.raises(ValueError, match="df"):
        vt.StudentCopula(0.5, df)
