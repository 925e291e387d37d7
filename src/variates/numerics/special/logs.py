"""Logarithms of probabilities and ratios, free of cancellation. They take NumPy arrays."""

import math
from collections.abc import Callable

import numpy as np

from variates.basics.array_types import Bools, Floats, Reals
from variates.numerics.compiled import vector_maths
from variates.numerics.compiled.decorators import inline
from variates.numerics.compiled.elementwise import elementwise
from variates.numerics.compiled.intrinsics import select
from variates.numerics.special.elementary import exp, log1p


def mended(values: Floats, faulty: Bools, better: Callable[[], Floats]) -> Floats:
    """`numpy.where`, with the better values worked out only if any are needed."""
    if faulty.ndim == 0:
        return better() if faulty else values
    return np.where(faulty, better(), values) if faulty.any() else values


def log1mexp(x: Reals) -> Floats:
    """log(1 − exp(x)) for x ≤ 0."""
    return np.where(x > -math.log(2), np.log(-np.expm1(x)), np.log1p(-np.exp(x)))


def log_of_tail(tail: Reals, other_tail: Reals) -> Floats:
    """The log of a probability, taken from its complement where it is near 1."""
    return np.where(tail < 0.5, np.log(tail), np.log1p(-other_tail))


@inline
def _log_ratio(x: float, y: float) -> float:
    """NaN where the ratio is near or beyond the ends of float64."""
    ratio = x / y
    logs = vector_maths.log(ratio)
    lost = select(abs(logs) < 0.5, (x - y) / y - (ratio - 1.0), 0.0)  # In rounding the ratio.
    return select((ratio > 1e-304) & (ratio < 1e304), logs + lost, math.nan)


_ordinary_log_ratio = elementwise(_log_ratio)


def log_ratio(x: Reals, y: Reals) -> Floats:
    """log(x/y) for x ≥ 0 and y > 0, also where x/y is near 1 or beyond float64."""
    result = _ordinary_log_ratio(x, y)
    return mended(result, np.isnan(result), lambda: np.log(x) - np.log(y))


@inline
def _expit(t: float) -> float:
    odds = vector_maths.exp(-abs(t))
    return select(t > 0.0, 1.0, odds) / (1.0 + odds)


expit = elementwise(_expit)  # The probability whose log odds are t, also where it is subnormal.


def log_expit(t: Floats) -> Floats:
    """The log of `expit`."""
    return np.minimum(t, 0) - log1p(exp(-np.abs(t)))


@inline
def _logit(q: float) -> float:
    odds, excess = q / (1.0 - q), (2.0 * q - 1.0) / (1.0 - q)
    logs = vector_maths.log(odds)
    return logs + select(abs(logs) < 0.5, excess - (odds - 1.0), 0.0)  # Lost in rounding the odds.


_ordinary_logit = elementwise(_logit)


def logit(q: Floats) -> Floats:
    """log(q/(1 − q)), also where q is near 1/2."""
    ordinary = np.logical_and(q > 1e-304, q < 1)
    return mended(_ordinary_logit(q), ~ordinary, lambda: np.log(q / (1 - q)))


def log_hazard_to_logcdf(log_hazard: Reals) -> Floats:
    """log(1 − exp(−H)) from log H, finite even where the cumulative hazard H underflows."""
    return np.where(log_hazard < -40, log_hazard, log1mexp(-np.exp(log_hazard)))


def scaled_exp(scale: Reals, x: Reals) -> Floats:
    """scale·exp(x), also where exp(x) alone is beyond float64."""
    direct: Floats = scale * exp(x)
    if np.all(np.abs(x) < 700):
        return direct
    third = np.exp(x / 3)
    return np.where(np.abs(x) < 700, direct, scale * third * third * third)
