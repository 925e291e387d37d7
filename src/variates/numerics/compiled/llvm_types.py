"""Names for the code that writes LLVM instructions."""

from typing import Any, TypeAlias

from llvmlite import ir

# llvmlite and Numba come without type information.
Builder: TypeAlias = Any
Context: TypeAlias = Any
NumbaType: TypeAlias = Any
Register: TypeAlias = Any

FLAG, WORD, REAL = ir.IntType(1), ir.IntType(64), ir.DoubleType()
