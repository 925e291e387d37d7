"""The decorators that compile a function with Numba, on its first call.

Nothing is compiled with `fastmath`, so a value is the same in a vector lane and on its own.
Compiled code cannot allocate: without Numba's reference counts it builds and runs faster.
"""

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba
from numba.core import types
from numba.extending import intrinsic, register_jitable

from variates.numerics.compiled.kernel_cache import KernelCache

F = TypeVar("F", bound=Callable[..., Any])

_OPTIONS = {"nogil": True, "error_model": "numpy", "no_cfunc_wrapper": True, "_nrt": False}


def kernel(function: F) -> F:
    """Compile a function that Python calls, or a large helper, and keep it on disk."""
    dispatcher = numba.njit(**_OPTIONS)(function)
    dispatcher._cache = KernelCache(function)
    return cast(F, dispatcher)


def inline(function: F) -> F:
    """Compile a small helper into its callers, so that their loops can be vectorised.

    Called from Python, it runs as plain Python; `scalar_kernel` gives a compiled entry.
    """
    register_jitable(forceinline=True, **_OPTIONS)(function)
    return function


def kernel_for(helper: Callable[..., Any]) -> Callable[[F], F]:
    """`kernel` for a closure over `helper`, named after it to keep its code and cache apart."""

    def decorate(closure: F) -> F:
        origin = helper.__module__.rpartition(".")[2]
        closure.__qualname__ = f"{origin}.{helper.__name__}.{closure.__name__}"
        return kernel(closure)

    return decorate


def scalar_kernel(helper: Callable[..., Any]) -> Callable[[tuple[Any, ...]], Any]:
    """A compiled entry to `helper`, which takes the arguments as one tuple."""

    @kernel_for(helper)
    def call(arguments: tuple[Any, ...]) -> Any:
        return helper(*arguments)

    return call


def primitive(typer: Callable[..., Any]) -> Callable[..., Any]:
    """An operation written in LLVM's own terms. Only compiled code can call it."""
    return cast(Callable[..., Any], intrinsic(typer))


@primitive
def row(_: Any, columns: Any, index: Any) -> Any:
    """Entry `index` of each contiguous array in a tuple, and each number as it is."""
    result = types.Tuple([c.dtype if isinstance(c, types.Array) else c for c in columns])

    def build(context: Any, builder: Any, _: Any, arguments: Any) -> Any:
        entries = []
        for place, column in enumerate(columns):
            entry = builder.extract_value(arguments[0], place)
            if isinstance(column, types.Array):
                data = context.make_array(column)(context, builder, entry).data
                entry = context.unpack_value(
                    builder, column.dtype, builder.gep(data, [arguments[1]])
                )
            entries.append(entry)
        return context.make_tuple(builder, result, entries)

    if any(getattr(column, "layout", "C") != "C" for column in columns):
        return None
    return result(columns, types.intp), build
