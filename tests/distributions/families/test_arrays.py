"""Array parameters: each entry behaves as the distribution with that entry's parameters."""

import itertools

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import variates as vt
from tests.fit import assert_fits

PARAMETERS = [
    (vt.Bernoulli, [[0, 0.3, 1]]),
    (vt.Binomial, [[0, 7, 300], [0.5, 1, 0.8]]),
    (vt.Binomial, [[40, 100, 300], [0.5, 0.7, 0.1]]),
    (vt.Geometric, [[0.5, 0.01, 1]]),
    (vt.Poisson, [[0, 3.7, 800]]),
    (vt.Poisson, [[10, 50, 1e12]]),
    (vt.NegativeBinomial, [[0.5, 4, 200], [0.1, 1, 0.6]]),
    (vt.DiscreteUniform, [[-4, 0, 9], [9, 100_000, 9]]),
    (vt.Uniform, [[-1, 0, 2], [0, 5, 3]]),
    (vt.Exponential, [[0.1, 1, 30]]),
    (vt.Gamma, [[0.2, 1, 40], [1, 2, 3]]),
    (vt.Gamma, [[1, 5, 2], [1, 2, 3]]),
    (vt.Pareto, [[1, 2, 3], [0.5, 2.5, 9]]),
    (vt.Triangular, [[0, 0, -1], [0, 1, 4], [1, 3, 4]]),
    (vt.Normal, [[0, -5, 100], [1, 2, 0.1]]),
    (vt.LogNormal, [[0, -5, 3], [1, 2, 0.1]]),
    (vt.Weibull, [[0.5, 1, 7], [1, 2, 3]]),
    (vt.Beta, [[0.5, 2, 7], [0.4, 3, 1]]),
    (vt.Cauchy, [[0, -5, 100], [1, 2, 0.1]]),
    (vt.Laplace, [[0, -5, 100], [1, 2, 0.1]]),
    (vt.Logistic, [[0, -5, 100], [1, 2, 0.1]]),
    (vt.Gumbel, [[0, -5, 100], [1, 2, 0.1]]),
    (vt.LogLogistic, [[0.5, 1, 7], [1, 2, 3]]),
    (vt.GeneralizedExtremeValue, [[-1.5, 0, 0.2], [0, -1, 2], [1, 2, 3]]),
    (vt.GeneralizedPareto, [[-1.5, 0, 0.2], [0, -1, 2], [1, 2, 3]]),
    (vt.StudentT, [[0.5, 3, 40], [0, -5, 3], [1, 2, 0.1]]),
    (vt.ChiSquared, [[1, 3, 40]]),
    (vt.F, [[1, 2, 30], [0.5, 9, 5]]),
    (vt.InverseGamma, [[0.2, 1, 40], [1, 2, 3]]),
    (vt.InverseGaussian, [[0.2, 1, 40], [100, 2, 3]]),
    (vt.PERT, [[0, 0, -1], [0, 1, 4], [1, 3, 4]]),
    (vt.Hypergeometric, [[0, 7, 300], [5, 3, 800], [2, 5, 400]]),
    (vt.BetaBinomial, [[0, 7, 300], [1, 0.5, 8], [2, 0.3, 4]]),
    (vt.Zipf, [[0, 1, 2.5], [1, 20, 10**9]]),
]
families = pytest.mark.parametrize(("family", "columns"), PARAMETERS)


def entries(family, columns):
    return [family(*row) for row in zip(*columns, strict=True)]


@families
def test_functions_and_moments_broadcast(family, columns):
    distribution, singles = family(*columns), entries(family, columns)
    x = np.array([-np.inf, -2, 0, 0.5, 1, 3, 250, np.nan, np.inf])
    q = np.array([0, 1e-30, 0.3, 0.9, 1, np.nan])
    for name in ("pmf", "pdf", "logpmf", "logpdf", "cdf", "sf", "logcdf", "logsf", "ppf", "isf"):
        if hasattr(distribution, name):
            points = q if name in ("ppf", "isf") else x
            want = np.transpose([getattr(single, name)(points) for single in singles])
            assert_allclose(getattr(distribution, name)(points[:, None]), want, 1e-13, err_msg=name)
            assert_allclose(getattr(distribution, name)(points[3]), want[3], 1e-13, err_msg=name)
    for name in ("mean", "var", "std", "median", "skewness", "kurtosis", "support"):
        want = np.transpose([getattr(single, name)() for single in singles])
        assert_allclose(getattr(distribution, name)(), want, 1e-13, err_msg=name)


@families
def test_draws_are_those_of_each_entry_in_turn(family, columns):
    distribution, singles = family(*columns), entries(family, columns)
    for method in distribution.methods:
        source = vt.Philox(4)
        want = [
            [single.sample(method=method, source=source) for single in singles] for _ in range(9)
        ]
        assert_allclose(
            distribution.sample((9, 3), method=method, source=4), want, 1e-14, err_msg=method
        )
        assert_allclose(distribution.trace((9, 3), method=method, source=4).values, want, 1e-14)
        assert_allclose(
            list(itertools.islice(distribution.stream(method=method, source=4), 9)), want, 1e-14
        )


@families
def test_long_samples_keep_entries_in_step(family, columns):
    distribution = family(*(np.reshape(column, (3, 1)) for column in columns))
    values = distribution.sample((3, 50_001), source=5)
    assert_array_equal(distribution.sample((3, 50_001), source=5, workers=2), values)
    for row, single in zip(values, entries(family, columns), strict=True):
        assert_fits(row, single)


@families
def test_empty_parameters_give_empty_results(family, columns):
    distribution = family(*([] for _ in columns))
    assert (
        distribution.sample().shape
        == distribution.cdf(1).shape
        == distribution.ppf(0.5).shape
        == distribution.mean().shape
        == (0,)
    )


def test_numbers_and_arrays_mix():
    distribution = vt.Normal([[0], [100]], [1, 2, 3])
    assert distribution.sample().shape == (2, 3)
    assert distribution.sample((4, 2, 3)).shape == (4, 2, 3)
    assert vt.Binomial(10, [0, 1]).sample().tolist() == [0, 10]
    assert vt.Binomial([3, 5], 1).sample().tolist() == [3, 5]
    assert vt.Poisson([1, 2]) + vt.Poisson(3) == vt.Poisson([4, 5])
    assert hash(vt.Poisson([0.0, 2])) == hash(vt.Poisson(np.array([-0.0, 2], np.float32)))
    assert vt.Poisson([1]) != vt.Poisson(1)
