"""The kernels that run a formula over a block of uniforms, and again where it was undecided.

A formula is a chain of steps that each wait for the last, and the processor cannot see far enough
ahead to start on the next vector. LLVM interleaves a long loop only if it is told to, which Numba
has no way to do, so the loop is written in LLVM's own terms.
"""

# mypy: warn-return-any=False
import functools
from collections.abc import Callable
from typing import TypeAlias

from llvmlite import ir
from numba.core import cgutils, types
from numba.extending import intrinsic

from variates.basics.array_types import Array, Floats, Ints
from variates.numerics.compiled.decorators import Arguments, Compiled, inline, kernel_for
from variates.numerics.compiled.intrinsics import (
    data_of,
    primitive,
    row_entries,
    row_types,
    trailing_zeros,
    unsigned,
)
from variates.numerics.compiled.llvm_types import REAL, WORD, Builder, Context, NumbaType, Register
from variates.numerics.compiled.vectors import load_vector

# What a formula for integers gives when it cannot be sure. For floats it is NaN or an infinity.
UNDECIDED = -(2**63)

# It takes the uniforms, the output and the parameters, and tells whether any value is undecided.
BlockKernel: TypeAlias = Callable[[Floats, Array, Arguments], bool]

_VECTORS_AT_ONCE = 4
_SCANNED, _GATHERED = 64, 256
_DOUBTFUL = {types.float64: 1, types.int64: 2**63}


@functools.cache
def block_kernel(formula: Compiled, width: int) -> BlockKernel:
    """Fills the output from `width` uniforms a value."""

    @kernel_for(formula)
    def from_block(uniforms: Floats, out: Array, parameters: Arguments) -> bool:
        return _map_rows(formula, width, uniforms, parameters, out, out.size, None)

    return from_block


@functools.cache
def retry_kernel(formula: Compiled, width: int) -> BlockKernel:
    """Replaces the undecided values. They are gathered first, so that this too can vectorise."""

    @kernel_for(formula)
    def retry(uniforms: Floats, out: Array, parameters: Arguments) -> bool:
        which, values = _on_stack(out.size), _on_stack(out[0])
        at, undecided = 0, False
        while at < out.size:
            at, count = _find_undecided(out, at, which)
            undecided |= _map_rows(formula, width, uniforms, parameters, values, count, which)
            for k in range(count):
                out[unsigned(which[k])] = values[k]
        return undecided

    return retry


@inline
def _find_undecided(out: Array, at: int, which: Ints) -> tuple[int, int]:
    """List places from `at` on until `which` may be full. Gives where it got to, and how many."""
    count = 0
    while at < out.size and count + _SCANNED < _GATHERED:
        if at + _SCANNED <= out.size:
            marks, step = _undecided_marks(out, at), _SCANNED
        else:
            marks, step = int(is_undecided(out[at])), 1
        while marks:
            for _ in range(4):  # Too many do no harm, and cost less than a branch on each.
                which[count] = at + trailing_zeros(marks)
                count, marks = count + (marks != 0), marks & (marks - 1)
        at += step
    return at, count


def _undecided(builder: Builder, values: Register) -> Register:
    """A flag for a value, or one for each in a vector."""
    if getattr(values.type, "element", values.type) == REAL:
        difference = builder.fsub(values, values)
        return builder.fcmp_unordered("uno", difference, difference)
    return builder.icmp_signed("==", values, ir.Constant(values.type, UNDECIDED))


@primitive(lambda value: types.boolean(value))
def is_undecided(builder: Builder, value: float) -> bool:
    """Whether a formula has left this value undecided."""
    return _undecided(builder, value)


@primitive(lambda values, _: types.int64(values, types.int64))
def _undecided_marks(builder: Builder, values: Array, start: int) -> int:
    """A bit for each of 64 values."""
    vector = load_vector(builder, builder.gep(values, [start]), _SCANNED)
    return builder.bitcast(_undecided(builder, vector), WORD)


@primitive(lambda example: types.CPointer(example)(example))
def _on_stack(builder: Builder, example: Register) -> Array:
    """Room for values like this one, which LLVM knows that no array overlaps."""
    return cgutils.alloca_once(builder, example.type, size=_GATHERED)


def _doubt(builder: Builder, value: Register) -> Register:
    """A word that is `_DOUBTFUL` or more if the value is undecided. Flags would need packing."""
    if value.type == REAL:
        return builder.bitcast(builder.fsub(value, value), WORD)
    return builder.and_(value, builder.neg(value))  # Its lowest bit that is set.


def _interleave(builder: Builder, back_edge: Register) -> None:
    module = builder.module
    count = module.add_metadata(["llvm.loop.interleave.count", ir.IntType(32)(_VECTORS_AT_ONCE)])
    # A loop's node must list itself first, which `add_metadata` cannot do.
    node = ir.MDValue(module, [], name=str(len(module.metadata)))
    node.operands = (node, count)
    back_edge.set_metadata("llvm.loop", node)


def _type_map_rows(
    typing: Context,
    formula: NumbaType,
    width: NumbaType,
    uniforms: NumbaType,
    parameters: NumbaType,
    out: NumbaType,
    count: NumbaType,
    which: NumbaType,
) -> object:
    """`out[i]` is the formula's value in row i, or in row `which[i]`, for i below `count`."""
    stride, gathered = width.literal_value, which != types.none
    given = [types.float64] * stride + row_types(parameters)
    signature = typing.resolve_function_type(formula, given, {})

    def lower(context: Context, builder: Builder, _: NumbaType, values: Arguments) -> Register:
        source, columns, target, length, rows = values[2:]
        source = data_of(context, builder, uniforms, source)
        target = target if gathered else data_of(context, builder, out, target)
        flags = cgutils.alloca_once_value(builder, WORD(0))
        with cgutils.for_range(builder, length) as loop:
            row = builder.load(builder.gep(rows, [loop.index])) if gathered else loop.index
            own = builder.gep(source, [builder.mul(row, WORD(stride))])
            entries = [builder.load(builder.gep(own, [WORD(k)])) for k in range(stride)]
            entries += row_entries(context, builder, parameters, columns, row)
            casts = zip(entries, given, signature.args, strict=True)
            arguments = [context.cast(builder, *cast) for cast in casts]
            value = context.get_function(formula, signature)(builder, arguments)
            value = context.cast(builder, value, signature.return_type, out.dtype)
            builder.store(value, builder.gep(target, [loop.index]))
            builder.store(builder.or_(builder.load(flags), _doubt(builder, value)), flags)
            last = builder.block
        if not gathered:
            _interleave(builder, last.terminator)
        return builder.icmp_unsigned(">=", builder.load(flags), WORD(_DOUBTFUL[out.dtype]))

    return types.boolean(formula, width, uniforms, parameters, out, count, which), lower


_map_rows: Callable[..., bool] = intrinsic(prefer_literal=True)(_type_map_rows)
