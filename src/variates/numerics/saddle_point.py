"""Densities."""

import math

import numpy as np

from variates.numerics.arrays import Reals
from variates.numerics.compiling import kernel


def poisson_pmf(k: Reals, rate: Reals) -> Reals:
    from scipy import stats

    with np.errstate(all="ignore"):
        return stats.poisson.pmf(k, rate)


def poisson_logpmf(k: Reals, rate: Reals) -> Reals:
    from scipy import stats

    with np.errstate(all="ignore"):
        return stats.poisson.logpmf(k, rate)


def binomial_pmf(k: Reals, n: Reals, p: Reals) -> Reals:
    from scipy import stats

    with np.errstate(all="ignore"):
        return stats.binom.pmf(k, n, p)


def binomial_logpmf(k: Reals, n: Reals, p: Reals) -> Reals:
    from scipy import stats

    with np.errstate(all="ignore"):
        return stats.binom.logpmf(k, n, p)


def negative_binomial_pmf(k: Reals, n: Reals, p: Reals) -> Reals:
    from scipy import stats

    with np.errstate(all="ignore"):
        return stats.nbinom.pmf(k, n, p)


def negative_binomial_logpmf(k: Reals, n: Reals, p: Reals) -> Reals:
    from scipy import stats

    with np.errstate(all="ignore"):
        return stats.nbinom.logpmf(k, n, p)


def gamma_pdf(x: Reals, shape: Reals, rate: Reals) -> Reals:
    from scipy import stats

    with np.errstate(all="ignore"):
        return stats.gamma.pdf(x, shape, scale=1 / rate)


def gamma_logpdf(x: Reals, shape: Reals, rate: Reals) -> Reals:
    from scipy import stats

    with np.errstate(all="ignore"):
        return stats.gamma.logpdf(x, shape, scale=1 / rate)


def beta_pdf(x: Reals, a: Reals, b: Reals) -> Reals:
    from scipy import stats

    with np.errstate(all="ignore"):
        return stats.beta.pdf(x, a, b)


def beta_logpdf(x: Reals, a: Reals, b: Reals) -> Reals:
    from scipy import stats

    with np.errstate(all="ignore"):
        return stats.beta.logpdf(x, a, b)


@kernel
def log_poisson_term(k: float, rate: float) -> float:
    return k * math.log(rate) - rate - math.lgamma(k + 1.0)


@kernel
def log_binomial_term(k: float, n: float, p: float) -> float:
    ways = math.lgamma(n + 1.0) - math.lgamma(k + 1.0) - math.lgamma(n - k + 1.0)
    return ways + k * math.log(p) + (n - k) * math.log1p(-p)
