"""Processor operations that Python has no name for. Only compiled code can call them."""

from typing import Any

from llvmlite import ir
from numba.core import cgutils, types

from variates.numerics.compiled.decorators import primitive


@primitive
def fma(_: Any, a: Any, b: Any, c: Any) -> Any:
    """a·b + c with one rounding."""

    def build(_: Any, builder: Any, __: Any, arguments: Any) -> Any:
        return builder.fma(*arguments)

    return types.float64(types.float64, types.float64, types.float64), build


@primitive
def bits_of(_: Any, x: Any) -> Any:
    """The bit pattern of a float64, as an int64."""

    def build(_: Any, builder: Any, __: Any, arguments: Any) -> Any:
        return builder.bitcast(arguments[0], ir.IntType(64))

    return types.int64(types.float64), build


@primitive
def float_of(_: Any, bits: Any) -> Any:
    """The float64 with this bit pattern."""

    def build(_: Any, builder: Any, __: Any, arguments: Any) -> Any:
        return builder.bitcast(arguments[0], ir.DoubleType())

    return types.float64(types.int64), build


@primitive
def polynomial(_: Any, x: Any, coefficients: Any) -> Any:
    """Horner's rule, unrolled, for a tuple of floats with the constant term first."""

    def build(_: Any, builder: Any, __: Any, arguments: Any) -> Any:
        total = builder.extract_value(arguments[1], len(coefficients) - 1)
        for power in reversed(range(len(coefficients) - 1)):
            total = builder.fma(total, arguments[0], builder.extract_value(arguments[1], power))
        return total

    return types.float64(types.float64, coefficients), build


@primitive
def select(_: Any, condition: Any, if_true: Any, if_false: Any) -> Any:
    """`if_true if condition else if_false` for two values of one type, without a branch."""

    def build(_: Any, builder: Any, __: Any, arguments: Any) -> Any:
        return builder.select(*arguments)

    kind = types.unliteral(if_true)
    return kind(types.boolean, kind, kind), build


@primitive
def unsigned(_: Any, index: Any) -> Any:
    """An index known not to be negative, which spares it the check for counting from the end."""

    def build(_: Any, __: Any, ___: Any, arguments: Any) -> Any:
        return arguments[0]

    return types.uint64(types.int64), build


@primitive
def bit_length(_: Any, word: Any) -> Any:
    """`int.bit_length` of a uint64."""

    def build(_: Any, builder: Any, __: Any, arguments: Any) -> Any:
        return builder.sub(ir.IntType(64)(64), builder.ctlz(arguments[0], ir.IntType(1)(0)))

    return types.int64(types.uint64), build


@primitive
def likely(_: Any, condition: Any) -> Any:
    """The condition, with a hint that lays out its branch as the straight path."""

    def build(_: Any, builder: Any, __: Any, arguments: Any) -> Any:
        flag = ir.IntType(1)
        signature = ir.FunctionType(flag, [flag, flag])
        expect = cgutils.get_or_insert_function(builder.module, signature, "llvm.expect.i1")
        return builder.call(expect, [arguments[0], flag(1)])

    return types.boolean(types.boolean), build
