"""Generators whose whole state is a seed and a position."""

import copy
from abc import abstractmethod
from typing import ClassVar, Self

import numpy as np

from variates.basics.array_types import Floats
from variates.sources.core.builtin import BuiltinSource
from variates.sources.core.seeds import SEED_END, Seed, child_seed, seed_number
from variates.sources.core.source import LONGEST_STEP, NOTHING
from variates.sources.core.states import State, read_long

_FIRST_READ, _LONGEST_READ = 16, 1024


class SeededSource(BuiltinSource):
    """A subclass defines `_write`, and gets skipping, spawning and quick single uniforms."""

    # `_ahead` holds the uniforms just before `_index` that `_next` has yet to hand out, the last
    # of a block of `_read`.
    __slots__ = ("_ahead", "_index", "_read", "_seed", "_spawned")
    _state_fields = ("seed", "position", "spawned")
    _can_skip = _can_peek = True
    _PERIOD: ClassVar[int]

    def __init__(self, seed: Seed = None) -> None:
        self._start(seed_number(seed))

    def __repr__(self) -> str:
        return f"{type(self).__name__}({self._seed})"

    @abstractmethod
    def _write(self, out: Floats, index: int) -> None:
        """The uniforms from number `index` on, which may be past the period."""

    def _start(self, seed: int) -> None:
        self._seed, self._ahead = seed, NOTHING
        self._index = self._spawned = self._read = 0

    def _next(self) -> float:
        # No lock: `next` here and `list` in `_put_back` are each one step under the GIL.
        for u in self._ahead:
            return u
        return self._read_ahead()

    def _read_ahead(self) -> float:
        with self._lock:
            for u in self._ahead:  # Another thread has got here first.
                return u
            running = self._ahead is not NOTHING
            self._read = min(4 * self._read, _LONGEST_READ) if running else _FIRST_READ
            block = np.empty(self._read)
            self._write(block, self._index)
            self._index += self._read
            ahead = iter(block.data)
            u, self._ahead = next(ahead), ahead
            return u

    def _put_back(self) -> None:
        ahead, self._ahead = self._ahead, NOTHING
        self._index -= len(list(ahead))

    def _fill(self, out: Floats) -> None:
        # The usual case in few frames, since each call costs as much as 100 uniforms.
        with self._lock:
            if self._ahead is NOTHING and len(out) <= LONGEST_STEP:
                self._write(out, self._index)
                self._index += len(out)
            else:
                self._generate_long(out)

    def _generate(self, out: Floats) -> None:
        SeededSource._peek(self, out)
        self._index += len(out)

    def _peek(self, out: Floats) -> None:
        if self._ahead is not NOTHING:
            self._put_back()
        self._write(out, self._index)

    def _advance(self, n: int) -> None:
        if self._ahead is not NOTHING:
            self._put_back()
        self._index = (self._index + n) % self._PERIOD

    def _children(self, n: int) -> list[Self]:
        children = [copy.copy(self) for _ in range(n)]
        for index, child in enumerate(children, self._spawned):
            child._start(child_seed(self._seed, index))
        self._spawned += n
        return children

    def _dump(self) -> State:
        self._put_back()
        position = self._index % self._PERIOD
        return {"seed": str(self._seed), "position": str(position), "spawned": str(self._spawned)}

    def _load(self, fields: State) -> None:
        seed = read_long(fields, "seed", SEED_END)
        position = read_long(fields, "position", self._PERIOD)
        spawned = read_long(fields, "spawned", 2**64)
        self._start(seed)
        self._index, self._spawned = position, spawned
