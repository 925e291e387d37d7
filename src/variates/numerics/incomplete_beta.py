"""Tails of Beta and the binomial laws."""

import numpy as np

from variates.numerics.arrays import Reals


def beta_cdf(x: Reals, a: Reals, b: Reals) -> Reals:
    from scipy import stats

    with np.errstate(all="ignore"):
        return stats.beta.cdf(x, a, b)


def beta_sf(x: Reals, a: Reals, b: Reals) -> Reals:
    from scipy import stats

    with np.errstate(all="ignore"):
        return stats.beta.sf(x, a, b)


def beta_logcdf(x: Reals, a: Reals, b: Reals) -> Reals:
    from scipy import stats

    with np.errstate(all="ignore"):
        return stats.beta.logcdf(x, a, b)


def beta_logsf(x: Reals, a: Reals, b: Reals) -> Reals:
    from scipy import stats

    with np.errstate(all="ignore"):
        return stats.beta.logsf(x, a, b)


def binomial_cdf(k: Reals, n: Reals, p: Reals) -> Reals:
    from scipy import stats

    with np.errstate(all="ignore"):
        return stats.binom.cdf(k, n, p)


def binomial_sf(k: Reals, n: Reals, p: Reals) -> Reals:
    from scipy import stats

    with np.errstate(all="ignore"):
        return stats.binom.sf(k, n, p)


def binomial_logcdf(k: Reals, n: Reals, p: Reals) -> Reals:
    from scipy import stats

    with np.errstate(all="ignore"):
        return stats.binom.logcdf(k, n, p)


def binomial_logsf(k: Reals, n: Reals, p: Reals) -> Reals:
    from scipy import stats

    with np.errstate(all="ignore"):
        return stats.binom.logsf(k, n, p)


def negative_binomial_cdf(k: Reals, n: Reals, p: Reals) -> Reals:
    from scipy import stats

    with np.errstate(all="ignore"):
        return stats.nbinom.cdf(k, n, p)


def negative_binomial_sf(k: Reals, n: Reals, p: Reals) -> Reals:
    from scipy import stats

    with np.errstate(all="ignore"):
        return stats.nbinom.sf(k, n, p)


def negative_binomial_logcdf(k: Reals, n: Reals, p: Reals) -> Reals:
    from scipy import stats

    with np.errstate(all="ignore"):
        return stats.nbinom.logcdf(k, n, p)


def negative_binomial_logsf(k: Reals, n: Reals, p: Reals) -> Reals:
    from scipy import stats

    with np.errstate(all="ignore"):
        return stats.nbinom.logsf(k, n, p)
