"""Confidence intervals for the estimates that Student's does not suit.

A recipe is a name and some numbers, which is all that a pickled estimate has to hold.
"""

import math
from typing import Literal, TypeAlias

import numpy as np

from variates.basics.array_types import Floats

Recipe: TypeAlias = tuple[Literal["binomial", "skewed", "tabulated"], tuple[float, ...]]

# A "tabulated" recipe holds the limit at each of these numbers of standard errors.
SCORES: Floats = np.arange(-32, 33) / 4


def binomial_limits(level: float, share: float, trials: float, scale: float) -> tuple[float, float]:
    """Clopper and Pearson's exact interval for a probability, times `scale`."""
    from scipy.special import betainccinv, betaincinv

    hits, misses, tail = share * trials, (1 - share) * trials, (1 - level) / 2
    low = float(betaincinv(hits, misses + 1, tail)) if hits else 0.0
    high = float(betainccinv(hits + 1, misses, tail)) if misses else 1.0
    low, high = sorted((scale * low + 0.0, scale * high + 0.0))
    return low, high


def skewed_score(score: float, skewness: float) -> float:
    """Hall's correction to a limit, in standard errors, for the skewness of the mean itself."""
    shifted = score + skewness / 6
    root = math.cbrt(1 - skewness * shifted)
    return 3 * shifted / (root * root + root + 1)


def tabulated_limit(score: float, limits: tuple[float, ...]) -> float:
    """The limit between two entries of a table, or an infinite one if they do not both bound it."""
    place = int(np.searchsorted(SCORES, score))
    if not 0 < place < len(SCORES) or not all(map(math.isfinite, limits[place - 1 : place + 1])):
        return math.copysign(math.inf, score)
    return float(np.interp(score, SCORES[place - 1 : place + 1], limits[place - 1 : place + 1]))
