"""The decorators that compile a function with Numba, on its first call.

Nothing is compiled with `fastmath`, so a value is the same in a vector lane and on its own.
Compiled code cannot allocate: without Numba's reference counts it builds and runs faster.
"""

import contextlib
import threading
from collections.abc import Callable, Iterator
from typing import Any, TypeAlias, TypeVar, cast

from numba.core import config
from numba.core.compiler_lock import global_compiler_lock
from numba.core.registry import CPUDispatcher
from numba.extending import register_jitable

from variates.numerics.compiled.kernel_cache import KernelCache

# Numba compiles for whatever it is given, so a driver cannot know an algorithm's types.
Compiled: TypeAlias = Callable[..., Any]
Arguments: TypeAlias = tuple[Any, ...]

F = TypeVar("F", bound=Compiled)
T = TypeVar("T")

_OPTIONS = {"nogil": True, "error_model": "numpy"} | {
    name: value  # These only save time, and are not public.
    for name, value in {"no_cfunc_wrapper": True, "_nrt": False}.items()
    if hasattr(CPUDispatcher.targetdescr.options, name)
}


class _Kernel(CPUDispatcher):  # type: ignore[misc]
    """Compiled even under `NUMBA_DISABLE_JIT`, which users set to look into their own code."""

    def compile(self, signature: object) -> object:
        with _jit_enabled():
            return super().compile(signature)


class _SetForOtherThreads(int):
    """A flag that reads as false in the thread that made it."""

    def __init__(self, _: int) -> None:
        self._thread = threading.get_ident()

    def __bool__(self) -> bool:
        return threading.get_ident() != self._thread


@contextlib.contextmanager
def _jit_enabled() -> Iterator[None]:
    # Numba reads the flag again for each helper, its own `min` and `range` among them.
    with global_compiler_lock:
        config.reload_config()  # Or the compiler would, part of the way through.
        if disabled := config.DISABLE_JIT:
            config.DISABLE_JIT = _SetForOtherThreads(disabled)
        try:
            yield
        finally:
            if disabled:
                config.DISABLE_JIT = disabled


def kernel(function: F, *, nogil: bool = True) -> F:
    """Compile a function that Python calls, or a large helper, and keep it on disk."""
    dispatcher = _Kernel(function, targetoptions=_OPTIONS | {"nopython": True, "nogil": nogil})
    dispatcher._cache = KernelCache(function, _OPTIONS)
    return cast(F, dispatcher)


def inline(function: F) -> F:
    """Compile a small helper into its callers, so that their loops can be vectorised.

    Called from Python, it runs as plain Python; `scalar_kernel` gives a compiled entry.
    """
    register_jitable(forceinline=True, **_OPTIONS)(function)
    return function


def kernel_for(helper: Compiled, *, nogil: bool = True) -> Callable[[F], F]:
    """`kernel` for a closure over `helper`, named after it to keep its code and cache apart."""

    def decorate(closure: F) -> F:
        origin = helper.__module__.rpartition(".")[2]
        closure.__qualname__ = f"{origin}.{helper.__name__}.{closure.__name__}"
        return kernel(closure, nogil=nogil)

    return decorate


def entry_point(compiled: F, *arguments: object) -> F:
    """A kernel's code for arguments of just these types, without the time spent checking them."""
    dispatcher = cast(_Kernel, compiled)
    return cast(F, dispatcher.compile(tuple(map(dispatcher.typeof_pyval, arguments))))


def scalar_kernel(helper: Callable[..., T]) -> Callable[[Arguments], T]:
    """A compiled entry to `helper`, which takes the arguments as one tuple."""

    @kernel_for(helper)
    def call(arguments: Arguments) -> T:
        return helper(*arguments)

    return call
