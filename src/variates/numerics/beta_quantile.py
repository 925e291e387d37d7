"""Beta quantiles."""

import numpy as np

from variates.numerics.arrays import Reals


def beta_ppf(x: Reals, a: Reals, b: Reals) -> Reals:
    from scipy import stats

    with np.errstate(all="ignore"):
        return stats.beta.ppf(x, a, b)


def beta_isf(x: Reals, a: Reals, b: Reals) -> Reals:
    from scipy import stats

    with np.errstate(all="ignore"):
        return stats.beta.isf(x, a, b)
