"""Elementary functions without branches or calls, so that loops over them vectorise.

The C library's `log` and `exp` stop vectorisation. Each polynomial here is a near-minimax fit
on the reduced range; the tests measure every function in ulps against mpmath.
"""

import math

import numpy as np

from variates.numerics.compiled.decorators import inline
from variates.numerics.compiled.intrinsics import bits_of, float_of, fma, polynomial, select

_LN2 = 0.6931471805599453
_LN2_REMAINDER = 2.3190468138462996e-17
_SQRT_HALF_BITS = 0x3FE6A09E667F3BCD
_MANTISSA_BITS, _EXPONENT_BIAS = 52, 1023

# Adding this to a whole float leaves the number in the low bits of the sum.
_ROUNDER = 1.5 * 2.0**52

# (2·atanh(s)/s − 2)/s², in powers of s², for |s| ≤ 3 − 2√2.
_ATANH = (
    0.666666666666667,
    0.39999999999898483,
    0.28571428626390294,
    0.22222211070503334,
    0.18182893657711469,
    0.1533157474085849,
    0.14618225793442838,
)

# (exp(r) − 1 − r)/r², for |r| ≤ log(2)/2.
_EXP = (
    0.5,
    0.1666666666666667,
    0.041666666666666616,
    0.008333333333326146,
    0.0013888888888918093,
    0.00019841269874794085,
    2.4801587245505125e-05,
    2.7557255421113106e-06,
    2.755734976702276e-07,
    2.5105212418312366e-08,
    2.0889350420867528e-09,
)

# sin(πt)/t in powers of t², for |t| ≤ 1/2: the Taylor series.
_SINE = tuple((-1) ** k * math.pi ** (2 * k + 1) / math.factorial(2 * k + 1) for k in range(11))


@inline
def log(x: float) -> float:
    """The logarithm of a finite x ≥ 2⁻¹⁰²²."""
    power = (bits_of(x) - _SQRT_HALF_BITS) >> _MANTISSA_BITS
    return _scaled_log1p(power, float_of(bits_of(x) - (power << _MANTISSA_BITS)) - 1.0)


@inline
def log1p(x: float) -> float:
    """log(1 + x) for −1 < x < 2¹⁰²²."""
    power = (bits_of(1.0 + x) - _SQRT_HALF_BITS) >> _MANTISSA_BITS
    scale = _power_of_two(-power)
    return _scaled_log1p(power, fma(x, scale, scale - 1.0))


@inline
def exp(x: float) -> float:
    """The exponential of any x, with gradual underflow and overflow to inf."""
    return times_exp(1.0, x)


@inline
def times_exp(factor: float, x: float) -> float:
    """factor·exp(x) for a factor > 0, right even where exp(x) alone is beyond float64."""
    power, excess = _reduced_exp(x)
    own_power = min((bits_of(factor) >> _MANTISSA_BITS) - _EXPONENT_BIAS, 1022)
    mantissa = factor * _power_of_two(-own_power)
    power = max(-2000, min(power + own_power, 2000))
    half = power >> 1
    return fma(mantissa, excess, mantissa) * _power_of_two(half) * _power_of_two(power - half)


@inline
def expm1(x: float) -> float:
    """exp(x) − 1 for x ≤ 709."""
    power, excess = _reduced_exp(select(x < -700.0, -700.0, x))
    scale = _power_of_two(power)
    return fma(excess, scale, scale - 1.0)


@inline
def cos_turns(turns: float) -> float:
    """cos(2π·turns) for turns in [0, 1]."""
    t = 2.0 * select(turns < 0.5, 0.25 - turns, turns - 0.75)
    return t * polynomial(t * t, _SINE)


@inline
def floor(x: float) -> float:
    """The largest whole float that is at most x."""
    return float(np.floor(x))


@inline
def _scaled_log1p(power: int, f: float) -> float:
    """log(2^power·(1 + f)) for √½ ≤ 1 + f ≤ √2, from log(1 + f) = 2·atanh(f/(2 + f))."""
    s = f / (2.0 + f)
    square = s * s
    reduced = fma(s, fma(square, polynomial(square, _ATANH), -f), f)
    return fma(float(power), _LN2, reduced)


@inline
def _reduced_exp(x: float) -> tuple[int, float]:
    """The power and excess for which exp(x) = 2^power·(1 + excess)."""
    x = select(x < -1500.0, -1500.0, select(x > 1500.0, 1500.0, x))
    shifted = fma(x, 1.0 / _LN2, _ROUNDER)
    whole = shifted - _ROUNDER
    r = fma(whole, -_LN2_REMAINDER, fma(whole, -_LN2, x))
    return bits_of(shifted) - bits_of(_ROUNDER), fma(r * r, polynomial(r, _EXP), r)


@inline
def _power_of_two(power: int) -> float:
    return float_of((power + _EXPONENT_BIAS) << _MANTISSA_BITS)
