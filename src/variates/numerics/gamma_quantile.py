"""Gamma quantiles."""

import numpy as np

from variates.numerics.arrays import Reals


def gamma_ppf(x: Reals, shape: Reals, rate: Reals) -> Reals:
    from scipy import stats

    with np.errstate(all="ignore"):
        return stats.gamma.ppf(x, shape, scale=1 / rate)


def gamma_isf(x: Reals, shape: Reals, rate: Reals) -> Reals:
    from scipy import stats

    with np.errstate(all="ignore"):
        return stats.gamma.isf(x, shape, scale=1 / rate)
