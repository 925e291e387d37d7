"""Tails of Gamma and Poisson."""

import numpy as np

from variates.numerics.arrays import Reals


def gamma_cdf(x: Reals, shape: Reals, rate: Reals) -> Reals:
    from scipy import stats

    with np.errstate(all="ignore"):
        return stats.gamma.cdf(x, shape, scale=1 / rate)


def gamma_sf(x: Reals, shape: Reals, rate: Reals) -> Reals:
    from scipy import stats

    with np.errstate(all="ignore"):
        return stats.gamma.sf(x, shape, scale=1 / rate)


def gamma_logcdf(x: Reals, shape: Reals, rate: Reals) -> Reals:
    from scipy import stats

    with np.errstate(all="ignore"):
        return stats.gamma.logcdf(x, shape, scale=1 / rate)


def gamma_logsf(x: Reals, shape: Reals, rate: Reals) -> Reals:
    from scipy import stats

    with np.errstate(all="ignore"):
        return stats.gamma.logsf(x, shape, scale=1 / rate)


def poisson_cdf(k: Reals, rate: Reals) -> Reals:
    from scipy import stats

    with np.errstate(all="ignore"):
        return stats.poisson.cdf(k, rate)


def poisson_sf(k: Reals, rate: Reals) -> Reals:
    from scipy import stats

    with np.errstate(all="ignore"):
        return stats.poisson.sf(k, rate)


def poisson_logcdf(k: Reals, rate: Reals) -> Reals:
    from scipy import stats

    with np.errstate(all="ignore"):
        return stats.poisson.logcdf(k, rate)


def poisson_logsf(k: Reals, rate: Reals) -> Reals:
    from scipy import stats

    with np.errstate(all="ignore"):
        return stats.poisson.logsf(k, rate)
