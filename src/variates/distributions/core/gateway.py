"""The one way up from `Distribution` to the operations that are built on it.

`operations` is the module `variates.operations`. Editors and type checkers follow it there. At run
time it is looked up on first use, because that module imports this folder.
"""

import importlib
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from variates import operations
else:

    class _Deferred:
        def __getattr__(self, name: str) -> object:
            if name.startswith("_"):
                raise AttributeError(name)
            return getattr(importlib.import_module("variates.deferred").operations, name)

    operations = _Deferred()

__all__ = ["operations"]
