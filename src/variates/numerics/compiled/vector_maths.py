"""Elementary functions without branches or calls, so that loops over them vectorise.

The C library's `log` and `exp` stop vectorisation. Each polynomial here is a near-minimax fit
on the reduced range; the tests measure every function in ulps against mpmath.
"""

import math

from variates.numerics.compiled.decorators import inline
from variates.numerics.compiled.intrinsics import (
    bits_of,
    float_of,
    multiply_add,
    polynomial,
    round_down,
    select,
    unsigned,
)

_LN2 = 0.6931471805599453
_LN2_SHORT, _LN2_REMAINDER = 0.6931471805592082, 7.371002565167799e-13  # 40 bits, and the rest.
_ONE_BITS, _SQRT_HALF_BITS = 0x3FF0000000000000, 0x3FE6A09E667F3BCD
_MANTISSA_BITS, _EXPONENT_FIELD = 52, 0x7FF0000000000000

# Adding this to a whole float leaves the number in the low bits of the sum.
ROUNDER = 1.5 * 2.0**52
_BIASED_ROUNDER = ROUNDER + 1023  # It leaves an exponent as a float64 stores it.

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
    exponent = _nearest_exponent(x)
    return _scaled_log1p(exponent, float_of(bits_of(x) - exponent + _ONE_BITS) - 1.0)


@inline
def log1p(x: float) -> float:
    """log(1 + x) for −1 < x < 2¹⁰²²."""
    exponent = _nearest_exponent(1.0 + x)
    scale = float_of(2 * _ONE_BITS - exponent)
    return _scaled_log1p(exponent, multiply_add(x, scale, scale - 1.0))


@inline
def exp(x: float) -> float:
    """The exponential of any x, with gradual underflow and overflow to inf."""
    power, excess = _reduced_exp(_clipped(x, 1400.0))
    return _times_power_of_two(1.0 + excess, power)


@inline
def times_exp(factor: float, x: float) -> float:
    """factor·exp(x) for a factor > 0, right even where exp(x) alone is beyond float64."""
    power, excess = _reduced_exp(_clipped(x, 1500.0))
    exponent = min(bits_of(factor) & _EXPONENT_FIELD, 2 * _ONE_BITS - (1 << _MANTISSA_BITS))
    mantissa = factor * float_of(2 * _ONE_BITS - exponent)
    power = _clipped(power + _power_in(exponent), 2000.0)
    return _times_power_of_two(multiply_add(mantissa, excess, mantissa), power)


@inline
def expm1(x: float) -> float:
    """exp(x) − 1 for x ≤ 709."""
    power, excess = _reduced_exp(select(x < -700.0, -700.0, x))
    scale = float_of(bits_of(power + _BIASED_ROUNDER) << _MANTISSA_BITS)
    return multiply_add(excess, scale, scale - 1.0)


@inline
def cos_turns(turns: float) -> float:
    """cos(2π·turns) for turns in [0, 1]."""
    t = 2.0 * select(turns < 0.5, 0.25 - turns, turns - 0.75)
    return t * polynomial(t * t, _SINE)


@inline
def floor(x: float) -> float:
    """The largest whole float that is at most x."""
    return round_down(x)


@inline
def as_integer(x: float) -> int:
    """`int(x)` for a whole x from 0 to 2⁵³. Only AVX-512 converts vectors to 64-bit integers."""
    small = x < 2.0**52
    return bits_of(x + select(small, 2.0**52, 0.0)) - bits_of(2.0**52) + select(small, 0, 2**52)


@inline
def _nearest_exponent(x: float) -> int:
    """The bits of the power of two that is within a factor of √2 of x."""
    return (bits_of(x) + (_ONE_BITS - _SQRT_HALF_BITS)) & _EXPONENT_FIELD


@inline
def _power_in(exponent: int) -> float:
    """The power of two that these bits stand for."""
    biased = unsigned(exponent) >> unsigned(_MANTISSA_BITS)
    return float_of(biased | unsigned(bits_of(ROUNDER))) - _BIASED_ROUNDER


@inline
def _scaled_log1p(exponent: int, f: float) -> float:
    """log(2^power·(1 + f)) for √½ ≤ 1 + f ≤ √2, from log(1 + f) = 2·atanh(f/(2 + f))."""
    s = f / (2.0 + f)
    square = s * s
    reduced = multiply_add(s, multiply_add(square, polynomial(square, _ATANH), -f), f)
    return multiply_add(_power_in(exponent), _LN2, reduced)


@inline
def _clipped(x: float, limit: float) -> float:
    x = select(x > limit, limit, x)
    return select(x < -limit, -limit, x)


@inline
def _reduced_exp(x: float) -> tuple[float, float]:
    """The whole power and the excess for which exp(x) = 2^power·(1 + excess), for |x| ≤ 1500."""
    power = multiply_add(x, 1.0 / _LN2, ROUNDER) - ROUNDER
    r = multiply_add(power, -_LN2_REMAINDER, multiply_add(power, -_LN2_SHORT, x))
    return power, multiply_add(r * r, polynomial(r, _EXP), r)


@inline
def _times_power_of_two(x: float, power: float) -> float:
    """In two halves, so that a whole power of up to ±2040 will do."""
    half = multiply_add(power, 0.5, _BIASED_ROUNDER)
    rest = (power - (half - _BIASED_ROUNDER)) + _BIASED_ROUNDER
    return x * float_of(bits_of(half) << _MANTISSA_BITS) * float_of(bits_of(rest) << _MANTISSA_BITS)
