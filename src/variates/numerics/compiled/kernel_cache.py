"""A disk cache for compiled kernels.

Numba's own cache misses edits to helpers in other files, never hits for a kernel that closes
over a function, raises when no folder is writable, and numbers its files in a way that
concurrent processes can race on. This one keeps Numba's choice of folder and its serialisation,
and stores each signature in a file of its own, stamped with all the source it was built from.
"""

import contextlib
import functools
import hashlib
import inspect
import os
import pickle
import sys
import uuid
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

import numba
import numpy as np
from numba.core import caching, compiler, config, serialize
from numba.core.runtime import rtsys

Function = Callable[..., Any]


class KernelCache:
    """Stands in for the cache of one Numba dispatcher. It touches no file until first use."""

    cache_path = None

    def __init__(self, function: Function) -> None:
        self._function = function

    def load_overload(self, signature: Any, context: Any) -> Any:
        """The stored compilation for this signature, or None."""
        try:
            stamp, payload = pickle.loads(self._path(signature, context).read_bytes())
            if stamp != fingerprint(self._function):
                return None
        except Exception:  # No folder, no file or a damaged one: compile instead.
            return None
        # Numba would now load its whole compiler, which takes longer than importing it did.
        rtsys.initialize(context)
        return compiler.CompileResult._rebuild(context, *payload)

    def save_overload(self, signature: Any, result: Any) -> None:
        """Store a compilation, if there is anywhere to store it."""
        if result.library.has_dynamic_globals:
            return
        with contextlib.suppress(OSError, RuntimeError):
            path = self._path(signature, result.target_context)
            draft = path.with_suffix(f".{uuid.uuid4().hex}")
            try:
                draft.write_bytes(serialize.dumps((fingerprint(self._function), result._reduce())))
                os.replace(draft, path)
            finally:
                draft.unlink(missing_ok=True)

    def _path(self, signature: Any, context: Any) -> Path:
        folder = caching.FunctionCache(self._function).cache_path
        variant = (
            self._function.__module__,
            str(signature),
            context.codegen().magic_tuple(),
            config.BOUNDSCHECK,
            numba.__version__,
            np.__version__,
            sys.version,
        )
        digest = hashlib.sha256(repr(variant).encode()).hexdigest()[:16]
        return Path(folder, f"{self._function.__qualname__}-{digest}.nbc")


def fingerprint(function: Function) -> str:
    """A digest of the files and constants that a function's machine code depends on."""
    parts = set()
    seen, waiting = {function}, [function]
    while waiting:
        current = waiting.pop()
        parts.add(_file_digest(current.__code__.co_filename))
        for name, value in _references(current):
            helper = inspect.unwrap(value) if callable(value) else None
            if isinstance(value, int | float | tuple):
                parts.add(f"{name}={value!r}")
            elif inspect.isfunction(helper) and helper not in seen:
                seen.add(helper)
                if helper.__module__.partition(".")[0] not in ("numba", "numpy"):
                    waiting.append(helper)
    return hashlib.sha256("\n".join(sorted(parts)).encode()).hexdigest()


def _references(function: Function) -> Iterator[tuple[str, Any]]:
    code, namespace = function.__code__, function.__globals__
    yield from ((name, namespace[name]) for name in code.co_names if name in namespace)
    for name, cell in zip(code.co_freevars, function.__closure__ or (), strict=True):
        yield name, cell.cell_contents


@functools.cache
def _file_digest(filename: str) -> str:
    return hashlib.sha256(Path(filename).read_bytes()).hexdigest()
