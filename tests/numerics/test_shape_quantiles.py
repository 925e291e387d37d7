"""The quantiles of the gamma and beta distributions."""

import itertools
import math

import numpy as np
import pytest

from tests import oracle
from variates.numerics.special.beta_quantile import beta_isf, beta_ppf
from variates.numerics.special.gamma_quantile import gamma_isf, gamma_ppf
from variates.numerics.special.incomplete_beta import BETA
from variates.numerics.special.incomplete_gamma import GAMMA

# 1/4 and 1/2 are at the edges of cells, where the Taylor step is longest.
LEVELS = np.array([1e-300, 1e-9, 0.25, 0.5, 0.875])


@pytest.mark.parametrize(
    "distribution",
    [(1e-3, 1e-200), (0.0017, 200), (0.02, 1), (0.5, 1), (2.5, 3), (50, 1), (1e9, 0.1)],
)
def test_gamma_against_mpmath(distribution):
    for inverse, upper in (gamma_ppf, False), (gamma_isf, True):
        for q, x in zip(LEVELS, inverse(LEVELS, *distribution), strict=True):
            assert oracle.is_quantile(
                x, q, lambda x: oracle.gamma_tails(x, *distribution), upper=upper
            ), q


@pytest.mark.parametrize("distribution", [(1e-3, 2e-3), (1e-3, 1e9), (0.5, 0.5), (2, 5), (1e9, 60)])
def test_beta_against_mpmath(distribution):
    def tails(x):
        return oracle.beta_tails(x, *distribution)

    for inverse, upper in (beta_ppf, False), (beta_isf, True):
        for q, x in zip(LEVELS, inverse(LEVELS, *distribution), strict=True):
            assert oracle.is_quantile(x, q, tails, upper=upper, end=1), q


@pytest.mark.parametrize("shape", [0.01, 0.02, 0.5, 2.5, 50, 1e18])
def test_a_gamma_quantile_does_not_depend_on_its_company(shape):
    qs = np.append(np.random.default_rng(1).random(2000), [0, 2**-10, 0.5, 1 - 2**-53, 1])
    for inverse in gamma_ppf, gamma_isf:
        together = inverse(qs, shape, 3.0)
        assert together.tolist() == [inverse(q, shape, 3.0) for q in qs]
        assert together.tolist() == inverse(qs, np.full(qs.size, shape), 3.0).tolist()


def test_ends_and_symmetry():
    ends = np.array([0.0, 1.0])
    assert gamma_ppf(ends, 2, 3).tolist() == gamma_isf(1 - ends, 2, 3).tolist() == [0, math.inf]
    assert beta_ppf(ends, 2, 3).tolist() == beta_isf(1 - ends, 2, 3).tolist() == [0, 1]
    assert beta_ppf(0.5, 7.3, 7.3) == beta_ppf(0.5, 1e-3, 1e-3) == 0.5


@pytest.mark.parametrize(
    ("ppf", "cdf", "end"), [(gamma_ppf, GAMMA.cdf, math.inf), (beta_ppf, BETA.cdf, 1)]
)
def test_extreme_parameters_are_inverted(ppf, cdf, end):
    shapes = [1e-300, 1e-17, 0.3, 1, 2.5, 50, 1e9, 1e17, 1e35, 1e155, 1e300]
    q, *distribution = np.array(list(itertools.product(LEVELS, shapes, shapes))).T
    x = np.minimum(ppf(q, *distribution), np.finfo(float).max)
    slack = np.maximum(1e-12 * x, 5e-324)
    with np.errstate(over="ignore"):
        below, above = np.maximum(x - slack, 0), np.minimum(x + slack, end)
    assert np.all(cdf(below, *distribution) <= q * (1 + 1e-13))
    assert np.all(cdf(above, *distribution) >= q * (1 - 1e-13))
