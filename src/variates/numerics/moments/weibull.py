"""Moments of E^h for a standard exponential E, whose raw moments are Γ(1 + jh)."""

import numpy as np

from variates.basics.array_types import Floats, Reals

# Below this power, differences of gamma functions cancel and quadrature is used instead.
_SMALL_POWER = 0.25


def exponential_power_moments(power: Reals) -> tuple[Floats, Floats, Floats]:
    """The log of the standard deviation, the skewness and the excess kurtosis."""
    power = np.asarray(power, np.float64)
    small = power < _SMALL_POWER
    moments = np.array(_from_gamma_functions(power))
    moments[:, small] = _by_quadrature(power[small])
    return moments[0], moments[1], moments[2]


def _from_gamma_functions(power: Floats) -> tuple[Floats, Floats, Floats]:
    from scipy.special import gammaln

    # Each raw moment is taken over the matching power of the second, to put off overflow.
    log_second = gammaln(1 + 2 * power)
    first, third, fourth = (np.exp(gammaln(1 + j * power) - j / 2 * log_second) for j in (1, 3, 4))
    variance = 1 - first**2
    skewness = (third - 3 * first + 2 * first**3) / variance**1.5
    cross = np.exp(gammaln(1 + power) + gammaln(1 + 3 * power) - 2 * log_second)
    kurtosis = (fourth - 4 * cross + 6 * first**2 - 3 * first**4) / variance**2 - 3
    return (log_second + np.log(variance)) / 2, skewness, kurtosis


def _by_quadrature(power: Floats) -> tuple[Floats, Floats, Floats]:
    """The trapezoid rule in log E, which converges geometrically on this smooth density."""
    logs = np.arange(-60, 4.5, 0.2)
    weights = np.exp(logs - np.exp(logs))
    nodes = list(zip(logs, weights / weights.sum(), strict=True))

    def moment(order: int, centre: Reals) -> Floats:
        terms = (w * (np.expm1(power * t) / power - centre) ** order for t, w in nodes)
        return sum(terms, np.zeros_like(power))

    mean = moment(1, 0.0)
    second, third, fourth = (moment(order, mean) for order in (2, 3, 4))
    return np.log(power) + np.log(second) / 2, third / second**1.5, fourth / second**2 - 3
