"""The likelihood of observations under any one distribution, and their distance from it."""

import math

import numpy as np

from variates.basics.array_types import Floats
from variates.distributions.core.distribution import Distribution
from variates.fitting.data.empirical import Empirical
from variates.fitting.data.observations import Observations
from variates.fitting.search.height import Height
from variates.numerics.special.logs import log1mexp

_ROUNDING = 4 * math.ulp(1.0)
_NARROW = 1e-3  # An interval with less than this share of its tail is integrated instead.
_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(3)


def log_likelihood(d: Distribution, data: Observations) -> Height:
    """The log-likelihood, and how much of it may be rounding."""
    total = 0.0
    if data.exact.total:
        logs = d._function("logpmf" if data.discrete else "logpdf", data.exact.values)
        total += float((data.exact.weights * logs).sum())
    if data.censored:
        lows, highs, weights = data.intervals
        total += float((weights * log_probabilities(d, lows, highs, data.discrete)).sum())
    recorded = data.size * log_of_window(d, data)
    value = total - recorded if total > -math.inf else total
    return Height(value, _ROUNDING * (abs(total) + abs(recorded) + informative_size(data)))


def informative_size(data: Observations) -> float:
    """The size without the commoner kind of one-sided bound, which says little."""
    bounds = max(data.left_censored.total, data.right_censored.total)
    return data.size - bounds if bounds < data.size else data.size


def log_of_window(d: Distribution, data: Observations) -> float:
    """The log of the probability that a value is recorded at all."""
    low, high = data.window
    if high == math.inf:
        return 0.0 if low == -math.inf else float(d.logsf(low))
    return float(log_probabilities(d, np.array([low]), np.array([high]), data.discrete)[0])


def log_probabilities(d: Distribution, lows: Floats, highs: Floats, discrete: bool) -> Floats:
    """log P(low < X ≤ high). It is smooth in the parameters, and quicker than `_log_between`."""
    logs = np.empty(len(lows))
    right = highs == math.inf
    left = (lows == -math.inf) & ~right
    if right.any():
        logs[right] = d.logsf(lows[right])
    if left.any():
        logs[left] = d.logcdf(highs[left])
    if (both := ~(left | right)).any():
        logs[both] = _two_sided(d, lows[both], highs[both], discrete)
    return logs


def as_recorded(d: Distribution, data: Observations) -> Distribution:
    """The distribution of the values that are in the window."""
    return d.truncate(data.window[0] + data.discrete, data.window[1]) if data.truncated else d


def _conditional_cdf(d: Distribution, data: Observations, x: Floats) -> Floats:
    """The cdf given the window, at points in it."""
    if not data.truncated:
        return d._function("cdf", x)
    low, high = data.window
    recorded = log_of_window(d, data)
    if low == -math.inf:
        return np.exp(d._function("logcdf", x) - recorded)
    return 1 - np.exp(log_probabilities(d, x, np.full(len(x), high), data.discrete) - recorded)


def ks_distance(d: Distribution, data: Observations, empirical: Empirical) -> float:
    """The largest gap between the two cdfs, wherever the empirical one is known."""
    after = _conditional_cdf(d, data, empirical.highs)
    measured = not (data.discrete or data.censored)
    before = after if measured else _conditional_cdf(d, data, empirical.lows)
    levels = empirical.levels
    return float(max(np.abs(before - levels[:-1]).max(), np.abs(after - levels[1:]).max()))


def _two_sided(d: Distribution, lows: Floats, highs: Floats, discrete: bool) -> Floats:
    smaller, larger = np.split(d._function("logcdf", np.append(lows, highs)), 2)
    if (upper := smaller > -0.7).any():
        ends = np.append(highs[upper], lows[upper])
        smaller[upper], larger[upper] = np.split(d._function("logsf", ends), 2)
    drop = np.fmin(smaller - larger, 0)
    logs: Floats = larger + log1mexp(drop)
    if not discrete and (narrow := (drop > -_NARROW) & (larger > -math.inf)).any():
        half = (highs[narrow] - lows[narrow])[:, None] / 2
        heights = d._function("logpdf", lows[narrow, None] + half * (1 + _NODES))
        logs[narrow] = np.logaddexp.reduce(heights + np.log(half * _WEIGHTS), axis=1)
    return logs
