"""A digest of all that a kernel's machine code is built from.

It is taken from the functions and constants as they were imported, and never from their files,
which an upgrade may have replaced since.
"""

import hashlib
import inspect
from collections.abc import Iterator
from types import CodeType, FunctionType, ModuleType

import numpy as np


def fingerprint(function: object) -> bytes:
    """It changes with the function's code, and with any helper or constant that this reaches."""
    packages = {__name__.partition(".")[0], _package(function)}
    return hashlib.sha256("\n".join(_describe(function, packages, {})).encode()).digest()


def _describe(value: object, packages: set[str], seen: dict[object, int]) -> Iterator[str]:
    if callable(value) and not isinstance(value, type):
        value = inspect.unwrap(value, stop=inspect.isfunction)  # A kernel or an intrinsic.
    parts: list[object] = []
    if isinstance(value, FunctionType):
        yield f"{value.__module__}.{value.__qualname__} {seen.get(value)}"
        if value not in seen and _package(value) in packages:
            seen[value] = len(seen)
            cells = [cell.cell_contents for cell in value.__closure__ or ()]
            parts = [value.__code__, value.__defaults__, *cells, *_globals_used(value, packages)]
    elif isinstance(value, CodeType):
        yield f"{value.co_code.hex()} {value.co_names} {value.co_varnames} {value.co_freevars}"
        parts = list(value.co_consts)
    elif isinstance(value, np.ndarray):
        yield f"{value.dtype} {value.shape} {hashlib.sha256(value.tobytes()).hexdigest()}"
    elif isinstance(value, tuple | list | dict):
        yield f"{type(value).__name__} {len(value)}"
        parts = list(value.items() if isinstance(value, dict) else value)
    elif isinstance(value, type):  # It may be a named tuple or an enumeration.
        yield f"{value!r} {getattr(value, '_fields', '')} {getattr(value, '__members__', '')}"
    else:
        yield value.__name__ if isinstance(value, ModuleType) else repr(value)
    for part in parts:
        yield from _describe(part, packages, seen)


def _globals_used(function: FunctionType, packages: set[str]) -> Iterator[object]:
    codes, namespaces = [function.__code__], [function.__globals__]
    for code in codes:
        codes.extend(inner for inner in code.co_consts if isinstance(inner, CodeType))
    names = sorted({name for code in codes for name in code.co_names})
    for namespace in namespaces:
        for value in (namespace[name] for name in names if name in namespace):
            yield value
            ours = isinstance(value, ModuleType) and value.__name__.partition(".")[0] in packages
            if ours and not any(vars(value) is known for known in namespaces):
                namespaces.append(vars(value))


def _package(function: object) -> str:
    return (function.__module__ or "").partition(".")[0]
