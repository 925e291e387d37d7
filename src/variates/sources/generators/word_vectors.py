"""From a vector of 64-bit words to uniforms."""

from llvmlite import ir

from variates.numerics.compiled.llvm_types import Builder, Register
from variates.numerics.compiled.vectors import each, store_vector

_BITS_OF_ONE = 0x3FF0000000000000


def store_uniforms(builder: Builder, words: Register, address: Register) -> None:
    """Write the top 53 bits of each word, over 2⁵³.

    Only AVX-512 converts 64-bit integers in vectors. So 52 bits make a float in [1, 2), and the
    53rd chooses whether to take 1 from it or the float before 1. The difference is exact.
    """
    floats, one = ir.VectorType(ir.DoubleType(), words.type.count), each(words, _BITS_OF_ONE)
    shifted = builder.or_(builder.lshr(words, each(words, 12)), one)
    last_bit = builder.and_(builder.lshr(words, each(words, 11)), each(words, 1))
    offset = builder.sub(one, last_bit)
    uniforms = builder.fsub(builder.bitcast(shifted, floats), builder.bitcast(offset, floats))
    store_vector(builder, uniforms, address)
