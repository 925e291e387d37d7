"""Operations on 64-bit words. Kernels hold every word as an int64, whatever its top bit."""

from typing import Any

from llvmlite import ir
from numba.core import types

from variates.numerics.compiled.decorators import primitive


def signed(word: int) -> int:
    """The low 64 bits of a Python int, as an int64."""
    return ((word + 2**63) & (2**64 - 1)) - 2**63


@primitive
def leading_zeros(_: Any, word: Any) -> Any:
    """The number of zeros above the highest one."""

    def build(_: Any, builder: Any, __: Any, arguments: Any) -> Any:
        return builder.ctlz(arguments[0], ir.IntType(1)(0))

    return types.int64(types.int64), build


@primitive
def trailing_zeros(_: Any, word: Any) -> Any:
    """The number of zeros below the lowest one."""

    def build(_: Any, builder: Any, __: Any, arguments: Any) -> Any:
        return builder.cttz(arguments[0], ir.IntType(1)(0))

    return types.int64(types.int64), build
