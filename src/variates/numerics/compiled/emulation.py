"""Instructions that older processors lack, made from those they have.

LLVM would call the C library for each value, which stops a loop from vectorising. The library's
own `fma` then takes over a hundred nanoseconds.
"""

from variates.numerics.compiled.llvm_types import REAL, WORD, Builder, Register

_SIGN, _LOW_HALF = -(2**63), 2**27 - 1


def _halves(builder: Builder, x: Register) -> tuple[Register, Register]:
    """Two floats of 26 bits that add up to x. Rounding its bits cannot overflow as scaling can."""
    bits = builder.add(builder.bitcast(x, WORD), WORD(2**26))
    high = builder.bitcast(builder.and_(bits, WORD(~_LOW_HALF)), REAL)
    return high, builder.fsub(x, high)


def emulated_fma(builder: Builder, a: Register, b: Register, c: Register) -> Register:
    """a·b + c from Dekker's exact product and Knuth's exact sum.

    It is the fused result but for a rare last bit, so long as a·b neither overflows nor underflows.
    """
    add, subtract, multiply = builder.fadd, builder.fsub, builder.fmul
    (a_high, a_low), (b_high, b_low) = _halves(builder, a), _halves(builder, b)
    product = multiply(a, b)
    lost = subtract(multiply(a_high, b_high), product)
    for left, right in (a_high, b_low), (a_low, b_high), (a_low, b_low):
        lost = add(lost, multiply(left, right))
    total = add(product, c)
    from_c = subtract(total, product)
    lost = add(lost, add(subtract(product, subtract(total, from_c)), subtract(c, from_c)))
    finite = builder.fcmp_ordered("==", subtract(lost, lost), REAL(0))
    return builder.select(finite, add(total, lost), total)


def emulated_floor(builder: Builder, x: Register) -> Register:
    """Adding 2⁵² and taking it away again leaves the nearest whole number."""
    sign = builder.and_(builder.bitcast(x, WORD), WORD(_SIGN))
    rounder = builder.bitcast(builder.or_(sign, builder.bitcast(REAL(2**52), WORD)), REAL)
    nearest = builder.fsub(builder.fadd(x, rounder), rounder)
    excess = builder.select(builder.fcmp_ordered(">", nearest, x), REAL(1), REAL(0))
    size = builder.call(builder.module.declare_intrinsic("llvm.fabs", [REAL]), [x])
    small = builder.fcmp_ordered("<", size, REAL(2**52))
    return builder.select(small, builder.fsub(nearest, excess), x)
