"""What the library's own sources share: locking, argument checks, states and copying."""

import copy
from abc import abstractmethod
from typing import Any, ClassVar, Self, overload

import numpy as np

from variates.basics.array_types import Floats
from variates.inputs.numbers import describe, whole_number
from variates.inputs.sizes import Size, allocate, require_memory, shape_of
from variates.sources.core.source import LONGEST_STEP, UniformSource, own_attributes
from variates.sources.core.states import State, fields_of, stamped

# These hold only while the uniforms are the ones that `_generate` makes.
_SHORTCUTS = ("_fill", "_next", "_peek", "_can_skip", "_can_peek")

_BYTES_A_SOURCE = 1000


class BuiltinSource(UniformSource):
    """A source whose uniforms need no checking.

    A subclass keeps its own fields in `__slots__`, which leaves `__dict__` to users. It defines
    `_generate`, `_dump` and `_load`, and `_advance` and `_children` if it can skip and spawn.
    Each of those is called with the lock held.
    """

    _kind: ClassVar[str]
    _state_fields: ClassVar[tuple[str, ...]]

    def __init_subclass__(cls, **kwargs: object) -> None:
        super().__init_subclass__(**kwargs)
        if cls.fill is not BuiltinSource.fill:
            for name in _SHORTCUTS:
                if name not in vars(cls):
                    setattr(cls, name, vars(UniformSource)[name])

    def fill(self, out: Floats) -> None:
        """Write the next `len(out)` uniforms into `out`, a contiguous 1-d float64 array."""
        if not isinstance(out, np.ndarray) or out.dtype != np.float64:
            got = f"dtype {out.dtype}" if isinstance(out, np.ndarray) else describe(out)
            raise TypeError(f"out must be a float64 array, got {got}")
        if out.ndim != 1:
            raise ValueError(f"out must have one dimension, got shape {out.shape}")
        if not (out.flags.c_contiguous and out.flags.writeable and out.flags.aligned):
            raise ValueError("out must be contiguous, aligned and writable; use random(n) instead")
        BuiltinSource._fill(self, np.asarray(out))

    @overload
    def random(self, size: None = None) -> float: ...
    @overload
    def random(self, size: Size) -> Floats: ...
    def random(self, size: Size | None = None) -> float | Floats:
        """The next uniform, or an array of the next `size` of them."""
        if size is None:
            return self._next()
        out = allocate(shape_of(size))
        self._fill(out.reshape(-1))
        return out

    def skip(self, n: int) -> None:
        """Move past the next `n` uniforms."""
        if type(n) is not int or n < 0:
            n = whole_number("n", n, 0)
        with self._lock:
            self._advance(n)

    def spawn(self, n: int) -> list[Self]:
        """`n` independent sources, new ones at each call. This source's uniforms are unchanged."""
        n = whole_number("n", n, 0)
        require_memory(n * _BYTES_A_SOURCE, f"spawning n = {describe(n)} sources")
        with self._lock:
            return self._children(n)

    @property
    def state(self) -> State:
        """A dictionary that survives JSON; assign it back to return to the same position."""
        with self._lock:
            return stamped(self._kind, self._dump())

    @state.setter
    def state(self, state: State) -> None:
        with self._lock:
            self._load(fields_of(state, self._kind, self._state_fields))

    def __getstate__(self) -> object:
        return self.state, own_attributes(self)

    def __setstate__(self, stored: Any) -> None:
        self.__dict__.update(stored[1])
        self.state = stored[0]

    def __deepcopy__(self, memo: dict[int, object]) -> Self:
        twin = memo[id(self)] = type(self).__new__(type(self))
        with self._lock:
            twin.__setstate__(copy.deepcopy(self.__getstate__(), memo))
        return twin

    def _fill(self, out: Floats) -> None:
        with self._lock:
            if len(out) <= LONGEST_STEP:
                self._generate(out)
            else:
                self._generate_long(out)

    def _generate_long(self, out: Floats) -> None:
        for start in range(0, len(out), LONGEST_STEP):
            self._generate(out[start : start + LONGEST_STEP])

    @abstractmethod
    def _generate(self, out: Floats) -> None:
        """Write the next uniforms."""

    @abstractmethod
    def _dump(self) -> State:
        """The fields of the state."""

    @abstractmethod
    def _load(self, fields: State) -> None:
        """Check every field, and only then take them on. The source may be uninitialised."""

    def _advance(self, n: int) -> None:
        UniformSource.skip(self, n)

    def _children(self, n: int) -> list[Self]:
        return UniformSource.spawn(self, n)
