"""Logarithms of probabilities and ratios, free of cancellation. They take NumPy arrays."""

import math
from collections.abc import Callable

import numpy as np

from variates.basics.array_types import Bools, Floats, Reals
from variates.numerics.compiled import vector_maths
from variates.numerics.compiled.decorators import inline
from variates.numerics.compiled.elementwise import elementwise
from variates.numerics.compiled.intrinsics import select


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


@inline
def _one_less_exp(x: float) -> float:
    return 0.0 - vector_maths.expm1(x)


@inline
def _log_complement(q: float) -> float:
    return vector_maths.log1p(-q)


# Without AVX-512, NumPy's `expm1` and `log1p` take several times as long as these.
one_less_exp = elementwise(_one_less_exp)  # 1 − exp(x) for x ≤ 0.
log_complement = elementwise(_log_complement)  # log(1 − q) for q < 1.
_ordinary_log_ratio = elementwise(_log_ratio)


def log_ratio(x: Reals, y: Reals) -> Floats:
    """log(x/y) for x ≥ 0 and y > 0, also where x/y is near 1 or beyond float64."""
    result = _ordinary_log_ratio(x, y)
    return mended(result, np.isnan(result), lambda: np.log(x) - np.log(y))


def expit(t: Floats) -> Floats:
    """The probability whose log odds are t, also where it is subnormal."""
    odds = np.exp(-np.abs(t))
    share: Floats = np.maximum(odds, t > 0) / (1 + odds)
    return share


def log_expit(t: Floats) -> Floats:
    """The log of `expit`."""
    shortfall: Floats = np.log1p(np.exp(-np.abs(t)))
    return np.minimum(t, 0) - shortfall


def logit(q: Floats) -> Floats:
    """log(q/(1 − q)), also where q is near 1/2."""
    odds, excess = q / (1 - q), (2 * q - 1) / (1 - q)
    logs: Floats = np.log(odds)
    return logs + (excess - (odds - 1)) * (abs(logs) < 0.5)  # What rounding the odds lost.


def log_hazard_to_logcdf(log_hazard: Reals) -> Floats:
    """log(1 − exp(−H)) from log H, finite even where the cumulative hazard H underflows."""
    return np.where(log_hazard < -40, log_hazard, log1mexp(-np.exp(log_hazard)))


def scaled_exp(scale: Reals, x: Reals) -> Floats:
    """scale·exp(x), also where exp(x) alone is beyond float64."""
    direct: Floats = scale * np.exp(x)
    if np.all(np.abs(x) < 700):
        return direct
    third = np.exp(x / 3)
    return np.where(np.abs(x) < 700, direct, scale * third * third * third)
