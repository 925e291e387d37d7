"""Processor operations that Python has no name for. Only compiled code can call them.

Kernels hold every 64-bit word as an int64, whatever its top bit.
"""

# mypy: warn-return-any=False
import functools
from collections.abc import Callable
from typing import Concatenate, ParamSpec, TypeVar, cast

from numba.core import cgutils, types
from numba.core.types import boolean, float64, int64, uint64
from numba.extending import intrinsic

from variates.numerics.compiled.decorators import Arguments, Compiled
from variates.numerics.compiled.emulation import emulated_floor, emulated_fma
from variates.numerics.compiled.llvm_types import (
    FLAG,
    REAL,
    WORD,
    Builder,
    Context,
    NumbaType,
    Register,
)
from variates.numerics.compiled.processor import has_fma

P = ParamSpec("P")
T = TypeVar("T")

_LONGEST_CHAIN = 6


def primitive(
    signature: NumbaType,
) -> Callable[[Callable[Concatenate[Builder, P], T]], Callable[P, T]]:
    """Make an operation from a function that writes its LLVM instructions with a builder.

    That function is annotated as its callers see it, and gets a register for each argument: for
    an array, its address. `signature` is Numba's, or makes one from the arguments' types.
    """

    def decorate(emit: Callable[Concatenate[Builder, P], T]) -> Callable[P, T]:
        def lower(context: Context, builder: Builder, call: NumbaType, values: Arguments) -> object:
            registers = [
                data_of(context, builder, kind, value) if isinstance(kind, types.Array) else value
                for kind, value in zip(call.args, values, strict=True)
            ]
            result = cast(Compiled, emit)(builder, *registers)
            return context.get_dummy_value() if result is None else result

        @functools.wraps(emit)
        def typer(_: Context, *kinds: NumbaType) -> object:
            return signature(*kinds) if callable(signature) else signature, lower

        return intrinsic(typer)

    return decorate


def data_of(context: Context, builder: Builder, kind: NumbaType, array: Register) -> Register:
    """The address of an array's first entry."""
    return context.make_array(kind)(context, builder, array).data


def signed(word: int) -> int:
    """The low 64 bits of a Python int, as an int64. This one is for Python to call."""
    return ((word + 2**63) & (2**64 - 1)) - 2**63


@primitive(float64(float64, float64, float64))
def fma(builder: Builder, a: float, b: float, c: float) -> float:
    """a·b + c with one rounding. It is slow on an old processor, so prefer `multiply_add`."""
    return builder.fma(a, b, c) if has_fma() else emulated_fma(builder, a, b, c)


def _multiply_add(builder: Builder, a: Register, b: Register, c: Register) -> Register:
    return builder.fma(a, b, c) if has_fma() else builder.fadd(builder.fmul(a, b), c)


@primitive(float64(float64, float64, float64))
def multiply_add(builder: Builder, a: float, b: float, c: float) -> float:
    """a·b + c, where it does not matter whether the product is rounded."""
    return _multiply_add(builder, a, b, c)


@primitive(float64(float64))
def round_down(builder: Builder, x: float) -> float:
    """The floor, as a float. Every processor with FMA has an instruction for it."""
    if not has_fma():
        return emulated_floor(builder, x)
    return builder.call(builder.module.declare_intrinsic("llvm.floor", [REAL]), [x])


@primitive(int64(float64))
def bits_of(builder: Builder, x: float) -> int:
    """The bit pattern of a float64."""
    return builder.bitcast(x, WORD)


@primitive(float64(int64))
def float_of(builder: Builder, bits: int) -> float:
    """The float64 with this bit pattern."""
    return builder.bitcast(bits, REAL)


@primitive(lambda x, coefficients: float64(float64, coefficients))
def polynomial(builder: Builder, x: float, coefficients: tuple[float, ...]) -> float:
    """Horner's rule, unrolled, with the constant term first.

    Each step waits for the last, so in a long one the odd and the even terms go side by side.
    """

    def horner(at: Register, terms: list[Register]) -> Register:
        steps = reversed(terms)
        return functools.reduce(lambda total, term: _multiply_add(builder, total, at, term), steps)

    terms = cgutils.unpack_tuple(builder, coefficients)
    if len(terms) > _LONGEST_CHAIN:
        square = builder.fmul(x, x)
        terms = [terms[0], horner(square, terms[1::2]), horner(square, terms[2::2])]
    return horner(x, terms)


@primitive(lambda _, first, __: (kind := types.unliteral(first))(boolean, kind, kind))
def select(builder: Builder, condition: object, if_true: T, if_false: T) -> T:
    """`if_true if condition else if_false` for two values of one type, without a branch."""
    return builder.select(condition, if_true, if_false)


@primitive(uint64(int64))
def unsigned(builder: Builder, index: int) -> int:
    """An index known not to be negative, which spares it the check for counting from the end."""
    return index


@primitive(int64(int64))
def leading_zeros(builder: Builder, word: int) -> int:
    """The number of zeros above the highest one."""
    return builder.ctlz(word, FLAG(0))


@primitive(int64(int64))
def trailing_zeros(builder: Builder, word: int) -> int:
    """The number of zeros below the lowest one."""
    return builder.cttz(word, FLAG(0))


def row_types(columns: NumbaType) -> list[NumbaType]:
    """The types in a `row`."""
    return [kind.dtype if isinstance(kind, types.Array) else kind for kind in columns]


def row_entries(
    context: Context, builder: Builder, kinds: NumbaType, columns: Register, index: Register
) -> list[Register]:
    """The instructions that read a `row`."""
    entries = cgutils.unpack_tuple(builder, columns, len(kinds))
    for place, kind in enumerate(kinds):
        if isinstance(kind, types.Array):
            entry = builder.gep(data_of(context, builder, kind, entries[place]), [index])
            entries[place] = context.unpack_value(builder, kind.dtype, entry)
    return entries


def _row(_: Context, columns: NumbaType, index: NumbaType) -> object:
    result = types.Tuple(row_types(columns))

    def lower(context: Context, builder: Builder, _: NumbaType, values: Arguments) -> object:
        return context.make_tuple(builder, result, row_entries(context, builder, columns, *values))

    contiguous = all(getattr(column, "layout", "C") == "C" for column in columns)
    return (result(columns, types.intp), lower) if contiguous else None


# Entry `index` of each contiguous array in a tuple, and each number as it is.
row: Callable[[Arguments, int], Arguments] = intrinsic(_row)
