"""What every source of uniforms offers, and what a user's own source has to define."""

import copy
import threading
from abc import ABC, abstractmethod
from collections.abc import Iterator
from typing import Any, Self, SupportsIndex, overload

import numpy as np

from variates.basics.array_types import Floats
from variates.inputs.sizes import Size, allocate, shape_of

BELOW_ONE = 1 - 2**-53

# The most uniforms made in one uninterruptible step.
LONGEST_STEP = 2**20

NOTHING: Iterator[float] = iter(())


class UnsupportedError(TypeError, NotImplementedError):
    """A request that this kind of source cannot meet."""


class ExhaustedError(ValueError):
    """A source of finitely many uniforms has too few left."""


class UniformSource(ABC):
    """A stream of uniforms in [0, 1).

    A subclass defines `fill` and nothing else. The library calls it from one thread at a time,
    and raises `ValueError` if it writes a value outside [0, 1) or leaves an entry unwritten.
    `copy.copy`, `copy.deepcopy` and `pickle` all give an independent source at the same position.

    Examples:
        >>> class Weyl(vt.UniformSource):
        ...     u = 0.0
        ...
        ...     def fill(self, out):
        ...         for i in range(len(out)):
        ...             out[i] = self.u = (self.u + 0.375) % 1
        >>> Weyl().random(3)
        array([0.375, 0.75 , 0.125])
    """

    # Re-entrant, so that a caller can hold it across several steps. `_lock` is the name for
    # callers; `_source_lock` is the same lock under a name that a subclass will not reuse.
    _lock: threading.RLock
    _source_lock: threading.RLock

    def __new__(cls, *args: object, **kwargs: object) -> Self:
        if (args or kwargs) and cls.__init__ is object.__init__:
            raise TypeError(f"{cls.__name__}() takes no arguments")
        self = super().__new__(cls)
        attributes = self.__dict__
        attributes["_lock"] = attributes["_source_lock"] = threading.RLock()
        return self

    @abstractmethod
    def fill(self, out: Floats) -> None:
        """Write the next `len(out)` uniforms into `out`, a contiguous 1-d float64 array."""

    @overload
    def random(self, size: None = None) -> float: ...
    @overload
    def random(self, size: Size) -> Floats: ...
    def random(self, size: Size | None = None) -> float | Floats:
        """The next uniform, or an array of the next `size` of them."""
        out = allocate((1,) if size is None else shape_of(size))
        checked_fill(self, out.reshape(-1))
        return float(out[0]) if size is None else out

    def skip(self, n: int) -> None:
        """Move past the next `n` uniforms. A source that cannot raises `TypeError`."""
        raise UnsupportedError(f"{self!r} cannot skip; draw and discard with random(n) instead")

    def spawn(self, n: int) -> "list[Any]":
        """`n` independent sources, new ones at each call. One that cannot raises `TypeError`."""
        raise UnsupportedError(
            f"{self!r} cannot spawn independent sources; Philox, Xoshiro and MRG32k3a can"
        )

    @property
    def state(self) -> Any:
        """A dictionary that survives JSON; assign it back to return to the same position.

        A subclass is free to keep an attribute of its own under this name.
        """
        if "state" not in self.__dict__:
            raise UnsupportedError(f"{self!r} defines no state; copy or pickle it instead")
        return self.__dict__["state"]

    @state.setter
    def state(self, state: Any) -> None:
        self.__dict__["state"] = state

    def __repr__(self) -> str:
        return f"{type(self).__name__}()"

    def __copy__(self) -> Self:
        # A shallow copy would share whatever generator a subclass holds.
        with self._source_lock:
            return copy.deepcopy(self)

    def __reduce_ex__(self, protocol: SupportsIndex) -> str | tuple[object, ...]:
        # The older protocols bypass `__new__`, which makes the lock.
        return super().__reduce_ex__(max(int(protocol), 2))

    def __getstate__(self) -> object:
        held = super().__getstate__()
        attributes = own_attributes(self)
        return (attributes, held[1]) if isinstance(held, tuple) else attributes

    # What follows is the samplers' view of a source. These are not properties, so that a user's
    # subclass may assign to the same names; `as_source` then shields it.

    _can_skip = False  # `skip` is exact and cheap.
    _can_peek = False  # `_peek` is cheap, endless and invisible.
    _remaining: int | None = None  # The uniforms left, if the source is known to end.
    _dimension: int | None = None  # The coordinates in a point, if it is quasi-random.
    _ahead = NOTHING  # What `_next` would give, if it is ready. Taking from here saves that call.

    def _fill(self, out: Floats) -> None:
        """`fill` under the lock, with every value sure to be in [0, 1)."""
        checked_fill(self, out)

    def _next(self) -> float:
        """One uniform."""
        out = np.empty(1)
        self._fill(out)
        return out.item()

    def _peek(self, out: Floats) -> None:
        """Fill without advancing. The caller holds the lock, and then skips what it used."""
        raise UnsupportedError(f"{self!r} cannot look ahead")


def own_attributes(source: UniformSource) -> dict[str, object]:
    """The attributes that a subclass has given a source."""
    lock = source._source_lock
    return {name: value for name, value in vars(source).items() if value is not lock}


def checked_fill(source: UniformSource, out: Floats) -> None:
    """Call a `fill` that may be faulty."""
    with source._source_lock:
        for start in range(0, out.size, LONGEST_STEP):
            block = out[start : start + LONGEST_STEP]
            block.fill(np.nan)
            source.fill(block)
            require_uniforms(source, block)


def require_uniforms(source: UniformSource, values: Floats) -> None:
    """Refuse values outside [0, 1), which a sampler would use to index its tables."""
    if values.size == 1:
        low = high = values.item()
    else:
        low, high = values.min(initial=0.5), values.max(initial=0.5)
    if not (low >= 0 and high < 1):
        raise not_uniform(source, float(high if low >= 0 else low))
    if low == 0:
        np.abs(values, out=values)  # -0.0 has a sign bit, which a kernel may read.


def not_uniform(source: UniformSource, value: float) -> ValueError:
    """The error for a source that gave `value`."""
    hint = ", or left an entry of out unwritten" if value != value else ""
    return ValueError(f"source must give uniforms in [0, 1), but {source!r} gave {value}{hint}")
