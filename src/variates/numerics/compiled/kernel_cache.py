"""A disk cache for compiled kernels.

Numba's own cache misses edits to helpers in other files, never hits for a kernel that closes
over a function, raises when no folder is writable, and numbers its files in a way that
concurrent processes can race on. This one keeps Numba's choice of folder and its serialisation,
and stores each signature in a file of its own. The file starts with a digest of its contents and
of the code that they were built from, so one that is stale or damaged never reaches LLVM.
"""

import contextlib
import functools
import hashlib
import os
import pickle
import sys
import uuid
import warnings
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numba
import numpy as np

from variates.numerics.compiled.fingerprint import fingerprint

_DIGEST_SIZE = hashlib.sha256().digest_size


class KernelCache:
    """Stands in for the cache of one Numba dispatcher. It touches no file until first use."""

    cache_path = None

    def __init__(self, function: object, options: object) -> None:
        self._function: Any = function
        self._options = options

    def load_overload(self, signature: object, context: Any) -> object:
        """The stored compilation for this signature, or None."""
        with _if_possible():
            from numba.core import compiler, runtime

            stored = self._path(signature, context.codegen()).read_bytes()
            digest, payload = stored[:_DIGEST_SIZE], stored[_DIGEST_SIZE:]
            if digest == self._digest(payload):
                # Numba would now load its whole compiler, which takes longer than importing it.
                runtime.rtsys.initialize(context)
                return compiler.CompileResult._rebuild(context, *pickle.loads(payload))
        return None

    def save_overload(self, signature: object, result: Any) -> None:
        """Store a compilation, if there is anywhere to store it."""
        with _if_possible():
            from numba.core import serialize

            if result.library.has_dynamic_globals:
                return
            path = self._path(signature, result.target_context.codegen())
            payload = serialize.dumps(result._reduce())
            draft = path.with_suffix(f".{uuid.uuid4().hex}")
            try:
                draft.write_bytes(self._digest(payload) + payload)
                os.replace(draft, path)
            finally:
                draft.unlink(missing_ok=True)

    def _digest(self, payload: bytes) -> bytes:
        return hashlib.sha256(fingerprint(self._function) + payload).digest()

    def _path(self, signature: object, codegen: Any) -> Path:
        from numba.core import caching, config

        function, versions = self._function, (numba.__version__, np.__version__, sys.version)
        target = (codegen.magic_tuple(), self._options, config.BOUNDSCHECK)
        variant = repr((function.__module__, str(signature), target, versions))
        name = f"{function.__qualname__}-{hashlib.sha256(variant.encode()).hexdigest()[:16]}.nbc"
        return Path(caching.FunctionCache(function).cache_path, name)


@contextlib.contextmanager
def _if_possible() -> Iterator[None]:
    try:
        yield
    except (OSError, RuntimeError):  # No file yet, or no folder to write in.
        pass
    except (AttributeError, ImportError, TypeError):  # The cache uses private parts of Numba.
        _warn_of_unknown_numba()


@functools.cache
def _warn_of_unknown_numba() -> None:
    warnings.warn(
        f"variates cannot keep compiled kernels with Numba {numba.__version__}, so each process "
        "compiles its own; Numba 0.61 to 0.68 are known to work",
        RuntimeWarning,
        stacklevel=1,
    )
