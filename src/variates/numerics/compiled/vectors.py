"""LLVM vectors of any length, which it maps to whatever registers the processor has."""

from llvmlite import ir

from variates.numerics.compiled.llvm_types import WORD, Builder, Register


def each(vector: Register, value: int) -> Register:
    """A constant of the same type as `vector`."""
    return ir.Constant(vector.type, [value] * vector.type.count)


def shuffle(builder: Builder, first: Register, second: Register, picks: list[int]) -> Register:
    """These entries of two vectors laid end to end."""
    mask = ir.Constant(ir.VectorType(ir.IntType(32), len(picks)), picks)
    return builder.shuffle_vector(first, second, mask)


def spread(builder: Builder, value: Register, lanes: int) -> Register:
    """One value in every lane."""
    nothing = ir.Constant(ir.VectorType(value.type, lanes), None)
    return shuffle(builder, builder.insert_element(nothing, value, WORD(0)), nothing, [0] * lanes)


def load_vector(builder: Builder, address: Register, lanes: int) -> Register:
    """Entries of 8 bytes from `address` on."""
    vector = ir.VectorType(address.type.pointee, lanes)
    return builder.load(builder.bitcast(address, vector.as_pointer()), align=8)


def store_vector(builder: Builder, vector: Register, address: Register) -> None:
    """Write entries of 8 bytes from `address` on."""
    builder.store(vector, builder.bitcast(address, vector.type.as_pointer()), align=8)
