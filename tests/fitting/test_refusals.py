"""A fit that does not exist is an error that names the cause."""

import numpy as np
import pytest
from scipy import stats

import variates as vt

LEVELS = (np.arange(200) + 0.5) / 200
HEAVY = stats.pareto(1.2).ppf(LEVELS)
INF = np.inf


@pytest.mark.parametrize(
    ("family", "data", "options", "message"),
    [
        (vt.Normal, [1, np.nan, None], {}, "2 missing values"),
        (vt.Normal, [], {}, "at least one value"),
        (vt.Normal, [1, INF], {}, "must be finite"),
        (vt.Normal, [[1, 2], [3, 4]], {}, "flat list"),
        (vt.Normal, [1, 2], {"weights": [1]}, "one entry for each of the 2"),
        (vt.Normal, [1, 2], {"weights": [1, -1]}, "0 or more"),
        (vt.Normal, [1, 2], {"weights": [0, 0]}, "weight above 0"),
        (vt.Normal, [1, 2], {"censored": [0, 2]}, "True or False"),
        (vt.Normal, [1, 2], {"upper": [0, 2]}, "at most upper"),
        (vt.Normal, [1, 2], {"truncated": (1.5, None)}, "inside truncated"),
        (vt.Normal, [1, 2], {"truncated": (3, 0)}, "low below high"),
        (vt.Normal, [1, 2], {"fixed": {"sigm": 1}}, "did you mean 'sigma'"),
        (vt.Gamma, [1, 2], {"fixed": {"shape": -1}}, "shape must be"),
        (vt.Gamma, [0, 1, 2], {}, "above 0 for Gamma, got 0"),
        (vt.Beta, [0.5, 0.7, 1], {}, "below 1"),
        (vt.Pareto, [1, 3], {"fixed": {"scale": 2}}, "at least 2"),
        (vt.Poisson, [1, 2.5], {}, "whole numbers"),
        (vt.Poisson, [-1, 2], {}, "outside that support"),
        (vt.Binomial, [1, 2], {}, "n must be fixed"),
        (vt.Binomial, [1, 9], {"fixed": {"n": 5}}, "at most 5"),
        (vt.Hypergeometric, [1, 2], {"fixed": {"draws": 5}}, "good or bad must be fixed"),
        (vt.Normal, [2, 2, 2], {}, "too few distinct"),
        (vt.Normal, [2, 2], {"fixed": {"mu": 2}}, "too few distinct"),
        (vt.Exponential, [0, 0], {}, "too few distinct"),
        (vt.Triangular, [1, 2, 1], {}, "too few distinct"),
        (vt.Weibull, [1, 2], {"censored": [1, 0]}, "could all be 2"),
        (vt.Weibull, [1, 2], {"censored": [1, 1]}, "all the values are censored"),
        (vt.Weibull, [0, 0], {"upper": [1, 2]}, "only an upper bound"),
        (vt.NegativeBinomial, [2, 3, 4], {}, "variance, 0.6667, is not above their mean"),
        (vt.NegativeBinomial, [2, 3, 4, 5], {"censored": [0, 0, 0, 1]}, "Poisson is the limit"),
        (vt.BetaBinomial, [4, 5, 6], {"fixed": {"n": 10}}, "Binomial is the limit"),
        (vt.Hypergeometric, [0, 0], {"fixed": {"good": 5, "draws": 3}}, "bad grows"),
        (vt.Poisson, [1, 1], {"truncated": (1, None)}, "rate shrinks to 0"),
        (vt.StudentT, LEVELS, {}, "df grows; Normal is the limit"),
        (vt.Cauchy, [0, 0, 0, 0, 1, 5], {}, "scale shrinks around one value"),
        (vt.GeneralizedPareto, LEVELS**0.5, {}, "shape falls to -1"),
        (vt.GeneralizedExtremeValue, -HEAVY, {}, "shape falls to -1"),
        (vt.Normal, HEAVY, {"truncated": (1, None)}, "mu falls and sigma grows"),
        (vt.Gamma, HEAVY, {"truncated": (1, None)}, "shape shrinks to 0"),
        (vt.Exponential, LEVELS**0.5, {"truncated": (0, 1)}, "rate shrinks to 0"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_bad_values(family, data, options, message):
    with pytest.raises(ValueError, match=message):
        family.fit(data, **options)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: vt.Normal.fit(["a", "b"]), "real number"),
        (lambda: vt.Normal.fit([1, 2], truncated=1), "pair"),
        (lambda: vt.Normal.fit([1, 2], fixed=[0]), "map names to values"),
        (lambda: vt.fit([1, 2], ["gamma"]), "must be classes"),
        (lambda: vt.fit([1, 2], [vt.Gamma(2)]), "must be classes"),
        (lambda: vt.fit([1, 2], [vt.Categorical]), "Categorical.from_data"),
    ],
)
def test_bad_types(call, message):
    with pytest.raises(TypeError, match=message):
        call()


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"families": [vt.Poisson, vt.Gamma]}, "masses cannot be ranked against densities"),
        ({"families": []}, "at least one family"),
        ({"weights": [0.5, 1, 1]}, "whole numbers for resamples"),
        ({"censored": [1, 1, 1]}, "all the values are censored"),
    ],
)
def test_a_refused_ranking_leaves_the_source(options, message):
    source = vt.Philox(1)
    with pytest.raises(ValueError, match=message):
        vt.fit([1, 2, 6], resamples=5, source=source, **options)
    assert source.state == vt.Philox(1).state
