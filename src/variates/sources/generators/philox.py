"""The default source."""

import copy
from collections.abc import Iterator
from operator import length_hint
from typing import Self

import numpy as np

from variates.basics.array_types import Floats
from variates.numerics.compiled.intrinsics import signed
from variates.sources.core.builtin import BuiltinSource
from variates.sources.core.seeds import SEED_END, Seed, child_seed, seed_label, seed_number
from variates.sources.core.source import LONGEST_STEP
from variates.sources.core.states import State, read_long
from variates.sources.generators.philox_kernel import fill_philox

_PERIOD = 2**129
_LAP = 2**65  # The uniforms that pass before the counter's low half carries.
_FITS_INT64 = 2**63
_FIRST_READ, _LATER_READS = 16, 256
_NOTHING: Iterator[float] = iter(())


class Philox(BuiltinSource):
    r"""Philox4x32-10, the counter-based generator of Salmon, Moraes, Dror and Shaw.

    Uniform $i$ comes from counter $\lfloor i/2 \rfloor$, so `skip` takes constant time. Of that
    counter's four output words, $w_0, w_1$ serve an even $i$ and $w_2, w_3$ an odd one:

    $$U = \lfloor (w_0 + 2^{32} w_1) / 2^{11} \rfloor \, / \, 2^{53}.$$

    Args:
        seed: A whole number from 0 up, a NumPy `SeedSequence`, or None for one from the system.
            Its low 64 bits are the key, and the next 64 start the upper half of the counter.
            A longer seed is hashed to 128 bits first.

    Examples:
        >>> source = vt.Philox(0)
        >>> source.random(2).round(6)
        array([0.88052 , 0.605482])
        >>> source.skip(10**18)
        >>> first, second = source.spawn(2)
    """

    # `_key` and `_high` are the kernel's arguments, and `_index` counts uniforms within the lap.
    # `_ahead` holds the uniforms just before `_index` that `_next` has yet to hand out.
    __slots__ = ("_ahead", "_high", "_index", "_key", "_seed", "_spawned")
    _kind = "Philox"
    _fields = ("seed", "position", "spawned")
    _can_skip = _can_peek = True

    def __init__(self, seed: Seed = None) -> None:
        self._start(seed_number(seed))

    def __repr__(self) -> str:
        return f"{type(self).__name__}({seed_label(self._seed)})"

    def _start(self, seed: int) -> None:
        self._seed = seed
        self._key, self._high = signed(seed), signed(seed >> 64)
        self._index = self._spawned = 0
        self._ahead = _NOTHING

    def _next(self) -> float:
        # No lock: `next` here and `list` in `_put_back` are each one step under the GIL.
        u = next(self._ahead, None)
        return self._read_ahead() if u is None else u

    def _read_ahead(self) -> float:
        with self._lock:
            u = next(self._ahead, None)  # Another thread may have got here first.
            if u is None:
                block = np.empty(_FIRST_READ if self._ahead is _NOTHING else _LATER_READS)
                self._ahead = _NOTHING
                self._generate(block)
                ahead = iter(block.tolist())
                u, self._ahead = next(ahead), ahead
            return u

    def _put_back(self) -> None:
        ahead, self._ahead = self._ahead, _NOTHING
        self._advance(-len(list(ahead)))

    def _fill(self, out: Floats) -> None:
        # The usual case in one frame, since each further call costs as much as 100 uniforms.
        with self._lock:
            index, count = self._index, len(out)
            if self._ahead is _NOTHING and count <= LONGEST_STEP and index < _FITS_INT64:
                fill_philox(out, self._key, self._high, index >> 1, index & 1)
                self._index = index + count
            else:
                self._generate_long(out)

    def _generate(self, out: Floats) -> None:
        Philox._peek(self, out)
        self._advance(len(out))

    def _peek(self, out: Floats) -> None:
        if self._ahead is not _NOTHING:
            self._put_back()
        index = self._index
        if index < _FITS_INT64:
            fill_philox(out, self._key, self._high, index >> 1, index & 1)
        else:
            left = min(_LAP - index, len(out))
            fill_philox(out[:left], self._key, self._high, signed(index >> 1), index & 1)
            fill_philox(out[left:], self._key, signed(self._high + 1), 0, 0)

    def _advance(self, n: int) -> None:
        if self._ahead is not _NOTHING:
            self._put_back()
        index = self._index + n
        if not 0 <= index < _LAP:
            laps, index = divmod(index, _LAP)
            self._high = signed(self._high + laps)
        self._index = index

    def _children(self, n: int) -> list[Self]:
        children = [copy.copy(self) for _ in range(n)]
        for index, child in enumerate(children, self._spawned):
            child._start(child_seed(self._seed, index))
        self._spawned += n
        return children

    def _dump(self) -> State:
        laps = self._high - (self._seed >> 64)
        position = (laps * _LAP + self._index - length_hint(self._ahead)) % _PERIOD
        return {"seed": str(self._seed), "position": str(position), "spawned": str(self._spawned)}

    def _load(self, fields: State) -> None:
        seed = read_long(fields, "seed", SEED_END)
        position = read_long(fields, "position", _PERIOD)
        spawned = read_long(fields, "spawned", 2**64)
        self._start(seed)
        self._advance(position)
        self._spawned = spawned
