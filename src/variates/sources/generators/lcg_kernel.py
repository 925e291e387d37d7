"""Exact arithmetic for linear congruential generators with any modulus up to 2**64.

Nothing here divides. Shoup's method estimates each quotient from a·2**64/m, worked out once,
and the estimate is never more than one short.
"""

from typing import cast

import numpy as np
from llvmlite import ir
from numba.core import cgutils, types

from variates.basics.array_types import Floats, Ints
from variates.numerics.compiled.decorators import inline, kernel
from variates.numerics.compiled.intrinsics import (
    bits_of,
    float_of,
    leading_zeros,
    primitive,
    signed,
)
from variates.numerics.compiled.llvm_types import WORD, Builder
from variates.sources.core.source import BELOW_ONE

# Each value is made from the one this far back, so that no step waits for the last.
_LEAP = 16
_QUOTIENT_BITS = 62


def jump(a: int, c: int, m: int, n: int) -> tuple[int, int]:
    """The multiplier and increment that take n steps at once."""
    if a == 1:
        return 1, n * c % m
    power = pow(a, n, m * (a - 1))
    return power % m, (power - 1) // (a - 1) * c % m


def rules_for(a: int, c: int, m: int) -> Ints:
    """A row each for one step, a leap, and the division by m, as `_divide` takes them."""
    widest = m << max(64 - m.bit_length(), 0)
    maps = [(a, c, m), (*jump(a, c, m, _LEAP), m), (2**_QUOTIENT_BITS, 0, widest)]
    rows = [(a, c, m, (a << 64) // m, (c << 64) // m) for a, c, m in maps]
    return np.array([[signed(word) for word in row] for row in rows], np.int64)


@primitive(types.UniTuple(types.int64, 2)(types.int64, types.UniTuple(types.int64, 5)))
def _divide(builder: Builder, x: int, rule: tuple[int, ...]) -> tuple[int, int]:
    """divmod(a·x + c, m), on unsigned words."""
    wide = ir.IntType(128)
    words = (x, *cgutils.unpack_tuple(builder, rule))
    x, a, c, m, scaled_a, scaled_c = (builder.zext(word, wide) for word in words)
    quotient = builder.lshr(builder.add(builder.mul(scaled_a, x), scaled_c), wide(64))
    remainder = builder.sub(builder.add(builder.mul(a, x), c), builder.mul(quotient, m))
    short = builder.icmp_unsigned(">=", remainder, m)
    quotient = builder.add(quotient, builder.zext(short, wide))
    remainder = builder.select(short, builder.sub(remainder, m), remainder)
    parts = [builder.trunc(part, WORD) for part in (quotient, remainder)]
    return cast(tuple[int, int], cgutils.pack_array(builder, parts))


@inline
def _rule(rules: Ints, row: int) -> tuple[int, int, int, int, int]:
    return rules[row, 0], rules[row, 1], rules[row, 2], rules[row, 3], rules[row, 4]


@kernel
def fill_binary(out: Floats, x: int, rules: Ints) -> int:
    """Uniforms after x, and the last x, for a modulus that is a power of two."""
    a, c, m, _, _ = _rule(rules, 0)
    mask = m - 1
    for i in range(min(out.size, _LEAP)):
        x = (a * x + c) & mask
        out[i] = float_of(x)
    a, c, _, _, _ = _rule(rules, 1)
    for i in range(out.size - _LEAP):
        out[i + _LEAP] = float_of((a * bits_of(out[i]) + c) & mask)
    last = bits_of(out[out.size - 1])
    scale = float_of((1023 - 64 + leading_zeros(mask)) << 52)
    for i in range(out.size):
        out[i] = min(np.float64(np.uint64(bits_of(out[i]))) * scale, BELOW_ONE)
    return last


@inline
def _write_states(out: Floats, x: int, rules: Ints) -> int:
    step, leap = _rule(rules, 0), _rule(rules, 1)
    for i in range(min(out.size, _LEAP)):
        x = _divide(x, step)[1]
        out[i] = float_of(x)
    for i in range(out.size - _LEAP):
        out[i + _LEAP] = float_of(_divide(bits_of(out[i]), leap)[1])
    return bits_of(out[out.size - 1])


@kernel
def fill_narrow(out: Floats, x: int, rules: Ints) -> int:
    """The same for a modulus below 2**53, where x and m are exact as floats."""
    x = _write_states(out, x, rules)
    m = rules[0, 2]
    for i in range(out.size):
        out[i] = bits_of(out[i]) / m
    return x


@kernel
def fill_wide(out: Floats, x: int, rules: Ints) -> int:
    """The same for a larger modulus, where dividing floats would round three times."""
    x = _write_states(out, x, rules)
    division = _rule(rules, 2)
    exponent = 1023 - _QUOTIENT_BITS + leading_zeros(rules[0, 2])
    for i in range(out.size):
        word = bits_of(out[i])
        shift = leading_zeros(word | 1)
        quotient, remainder = _divide(word << shift, division)
        # A remainder sets the last bit, so that a near tie is not rounded as a tie.
        rounded = np.float64(quotient | (remainder != 0))
        out[i] = min(rounded * float_of((exponent - shift) << 52), BELOW_ONE)
    return x
