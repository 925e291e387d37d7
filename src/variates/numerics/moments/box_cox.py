"""Moments of the Box-Cox transform (Y^p − 1)/p, which is log Y at p = 0.

With Y exponential they give the Weibull and extreme-value moments, and with Y the odds of a
uniform the log-logistic ones. A moment that diverges is left for the caller to replace.
"""

import functools
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from variates.basics.array_types import Floats, Reals

# Below this power, differences of raw moments cancel and quadrature is used instead.
_SMALL_POWER = 0.16
_SMALL_FOR_KURTOSIS = 0.5  # It cancels most, and for an exponential Y is near 0 up to here.
_POWERS_AT_ONCE = 64


class Moments(NamedTuple):
    """The standard deviation comes as its log, and the kurtosis is the excess."""

    mean: Floats
    log_std: Floats
    skewness: Floats
    kurtosis: Floats


def exponential_moments(power: Reals) -> Moments:
    """For a standard exponential Y, whose moment of order s is Γ(1 + s)."""
    from scipy.special import gammaln

    return _moments(power, lambda s: gammaln(1 + s), _exponential_rule)


def exponential_kurtosis(power: Reals) -> Floats:
    """The kurtosis of `exponential_moments`, more slowly and with all its digits."""
    from scipy.special import gammaln

    return _moments(
        power, lambda s: gammaln(1 + s), _exponential_rule, _SMALL_FOR_KURTOSIS
    ).kurtosis


def odds_moments(power: Reals) -> Moments:
    """For Y = U/(1 − U), whose moment of order s is πs/sin(πs)."""
    from scipy.special import gammaln

    return _moments(power, lambda s: gammaln(1 + s) + gammaln(1 - s), _odds_rule)


def unless_divergent(order: int, tail_index: Reals, moment: Reals) -> Floats:
    """A mean, spread, skewness or kurtosis, given that moments from `tail_index` up diverge.

    The last two are undefined without a variance.
    """
    diverged = np.where((order > 2) & np.less_equal(tail_index, 2), np.nan, np.inf)
    return np.where(tail_index > order, moment, diverged)


# The trapezoid rule in log Y converges geometrically on these smooth densities.


@functools.cache
def _exponential_rule() -> tuple[Floats, Floats]:
    logs = np.arange(-550.0, 23.0) / 5
    return logs, np.exp(logs - np.exp(logs)) / 5


@functools.cache
def _odds_rule() -> tuple[Floats, Floats]:
    logs = np.arange(-275.0, 276.0) / 2.5
    return logs, 0.1 / np.square(np.cosh(logs / 2))


def _moments(
    power: Reals,
    log_raw: Callable[[Floats], Floats],
    rule: Callable[[], tuple[Floats, Floats]],
    small_below: float = _SMALL_POWER,
) -> Moments:
    powers = np.ravel(power)
    moments = np.array(_from_raw_moments(powers, log_raw))
    small = np.flatnonzero((powers > -_SMALL_POWER) & (powers < small_below))
    for start in range(0, len(small), _POWERS_AT_ONCE):
        which = small[start : start + _POWERS_AT_ONCE]
        moments[:, which] = _by_quadrature(powers[which, None], *rule())
    return Moments(*moments.reshape(4, *np.shape(power)))


def _from_raw_moments(power: Floats, log_raw: Callable[[Floats], Floats]) -> Moments:
    # Each raw moment is taken over the matching power of the second, to put off overflow.
    logs = [log_raw(order * power) for order in range(5)]
    first, third, fourth = (np.exp(logs[order] - order / 2 * logs[2]) for order in (1, 3, 4))
    variance = -np.expm1(2 * logs[1] - logs[2])
    cross = np.exp(logs[1] + logs[3] - 2 * logs[2])
    return Moments(
        np.expm1(logs[1]) / power,
        (logs[2] + np.log(variance)) / 2 - np.log(np.abs(power)),
        np.sign(power) * (third - 3 * first + 2 * first**3) / variance**1.5,
        (fourth - 4 * cross + 6 * first**2 - 3 * first**4) / variance**2 - 3,
    )


def _by_quadrature(power: Floats, logs: Floats, weights: Floats) -> Moments:
    values = np.where(np.abs(power) < 1e-30, logs, np.expm1(power * logs) / power)
    mean = (weights * values).sum(axis=1)
    offsets = values - mean[:, None]
    squares = weights * offsets * offsets
    second, third, fourth = ((squares * offsets**k).sum(axis=1) for k in range(3))
    return Moments(mean, np.log(second) / 2, third / second**1.5, fourth / second**2 - 3)
