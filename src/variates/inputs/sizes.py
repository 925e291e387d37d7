"""The `size` argument, and output arrays that are known to fit in memory."""

import contextlib
import functools
import math
import os
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import SupportsFloat, TypeAlias

import numpy as np
from numpy.typing import DTypeLike

from variates.basics.array_types import Array, Shape
from variates.inputs.numbers import whole_number

Size: TypeAlias = int | float | np.integer | tuple[SupportsFloat, ...] | list[int]

_ALWAYS_FITS = 2**24


class TooLargeError(MemoryError, ValueError):
    """A result that could not fit in memory, refused before any work."""


def shape_of(size: object) -> Shape:
    """The array shape that a `size` argument asks for."""
    if type(size) is int and size >= 0:
        return (size,)
    if isinstance(size, tuple | list | range) or (
        isinstance(size, Iterable) and getattr(size, "ndim", 0) == 1
    ):
        return tuple(whole_number("size", length, 0) for length in size)
    return (whole_number("size", size, 0),)


def allocate(shape: Shape, dtype: DTypeLike = np.float64) -> Array:
    """An empty array of 8-byte entries."""
    count = math.prod(shape)
    if count > _ALWAYS_FITS:
        require_memory(8 * count, f"size {shape[0] if len(shape) == 1 else shape}")
    return np.empty(shape, dtype)


def require_memory(byte_count: float, what: str) -> None:
    """Refuse work that needs more than the machine has; the system would promise it and crash."""
    available = _memory_size()
    if byte_count > available:
        needed = min(byte_count, 10**300) / 1e9
        raise TooLargeError(
            f"{what} needs {needed:.3g} GB of memory and this machine has "
            f"{available / 1e9:.3g} GB; work in smaller pieces"
        )


@functools.cache
def _memory_size() -> int:
    try:
        total = os.sysconf("SC_PAGE_SIZE") * os.sysconf("SC_PHYS_PAGES")
    except (AttributeError, OSError, ValueError):
        return 2**47  # Windows does not overcommit, so NumPy's own MemoryError is enough.
    return min([total, *cgroup_limits(Path("/"))])


def cgroup_limits(root: Path) -> Iterator[int]:
    """The memory limits of this process's control groups, v1 or v2, and of all those above them."""
    groups = {"": "/", "memory": "/"}  # A container sees its own group at the top.
    with contextlib.suppress(OSError, ValueError):
        for line in (root / "proc/self/cgroup").read_text().splitlines():
            _, controllers, path = line.split(":", 2)
            groups.update(dict.fromkeys(controllers.split(","), path))
    for controller, name in ("", "memory.max"), ("memory", "memory.limit_in_bytes"):
        group = Path(groups[controller].lstrip("/"))
        for folder in group, *group.parents:
            with contextlib.suppress(OSError, ValueError):  # No limit is written as "max".
                yield int((root / "sys/fs/cgroup" / controller / folder / name).read_text())
