"""NumPy's generators as sources."""

import copy
from typing import Any, Self, TypeAlias

import numpy as np

from variates.basics.array_types import Floats
from variates.sources.adapters.python_random import lock_for
from variates.sources.core.builtin import BuiltinSource
from variates.sources.core.source import UnsupportedError, require_uniforms
from variates.sources.core.states import State, damaged, read_long
from variates.sources.generators.mersenne_twister import read_twister, skip_words

NumPyRandom: TypeAlias = np.random.Generator | np.random.BitGenerator | np.random.RandomState

_PLAIN = (np.random.Generator, np.random.RandomState)
# These take one step for each uniform, and jump any number of steps.
_JUMPING = (np.random.PCG64, np.random.PCG64DXSM)
_KNOWN = (*_JUMPING, np.random.MT19937, np.random.Philox, np.random.SFC64)
# NumPy trusts these fields, and indexes with the first two.
_FIELD_ENDS = {"pos": 625, "buffer_pos": 5, "has_uint32": 2, "uinteger": 2**32}


class NumPySource(BuiltinSource):
    """The values of a NumPy generator's own `random()`, which advance that generator."""

    __slots__ = ("_engine", "_generator", "_trusted")
    _kind = "numpy"
    _state_fields = ("bit_generator",)

    def __init__(self, generator: NumPyRandom) -> None:
        if isinstance(generator, np.random.BitGenerator):
            generator = np.random.Generator(generator)
        self._generator = generator
        legacy = isinstance(generator, np.random.RandomState)  # It has no public name for this.
        self._engine: Any = getattr(generator, "_bit_generator" if legacy else "bit_generator")
        self._trusted = type(generator) in _PLAIN and type(self._engine) in _KNOWN
        self._lock = self._source_lock = lock_for(self._engine)

    def __repr__(self) -> str:
        return f"{type(self._generator).__name__}({type(self._engine).__name__})"

    def __getstate__(self) -> object:
        # NumPy's own way of copying turns a subclass into its base class.
        generator = self._generator
        return type(generator), self._engine, getattr(generator, "__dict__", {})

    def __setstate__(self, stored: Any) -> None:
        kind, engine, attributes = stored
        generator = kind.__new__(kind)
        next(base for base in _PLAIN if issubclass(kind, base)).__init__(generator, engine)
        getattr(generator, "__dict__", {}).update(attributes)
        NumPySource.__init__(self, generator)

    @property
    def _can_skip(self) -> bool:  # type: ignore[override]
        return self._trusted and isinstance(self._engine, _JUMPING)

    def _next(self) -> float:
        if not self._trusted:
            return super()._next()
        with self._lock:
            return self._generator.random()

    def _generate(self, out: Floats) -> None:
        if type(self._generator) is np.random.Generator:
            self._generator.random(out=out)
        else:
            out[:] = self._generator.random(len(out))
        if not self._trusted:
            require_uniforms(self, out)

    def _advance(self, n: int) -> None:
        engine = self._engine
        if not self._trusted or isinstance(engine, np.random.SFC64):
            return super()._advance(n)
        if isinstance(engine, np.random.MT19937):
            return skip_words(engine, 2 * n)
        before = engine.state
        if isinstance(engine, _JUMPING):
            engine.advance(n % 2**128)
        elif n < 4:
            engine.random_raw(n)
        else:  # NumPy's Philox advances by counters of four words, and forgets those in hand.
            counters, words = divmod(n - 4 + before["buffer_pos"], 4)
            engine.advance(counters % 2**256).random_raw(words)
        # `advance` drops the half word that NumPy saves for 32-bit draws; `random` would not.
        engine.state |= {name: before[name] for name in ("has_uint32", "uinteger")}

    def _children(self, n: int) -> list[Self]:
        if type(self._generator) not in _PLAIN or self._engine.seed_seq is None:
            return super()._children(n)
        return [type(self)(type(self._generator)(engine)) for engine in self._engine.spawn(n)]

    def _dump(self) -> State:
        self._require_known()
        return {"bit_generator": _written(self._engine.state)}

    def _load(self, fields: State) -> None:
        self._require_known()
        state = _read(fields, "bit_generator", self._engine.state)
        if isinstance(self._engine, np.random.MT19937):
            read_twister({"words": state["state"]["key"].tolist(), "index": 0})
        copy.deepcopy(self._engine).state = state  # A refusal here leaves the user's untouched.
        self._engine.state = state

    def _require_known(self) -> None:
        if not self._trusted:
            raise UnsupportedError(f"{self!r} is not one of NumPy's own, so has no known state")


def _written(value: object) -> object:
    """Part of NumPy's state, with every number as a decimal string."""
    if isinstance(value, dict):
        return {name: _written(part) for name, part in value.items()}
    return list(map(str, value.tolist())) if isinstance(value, np.ndarray) else str(value)


def _read(fields: State, name: str, model: object) -> Any:
    """The inverse of `_written`, for a field that must have the form of `model`."""
    value = fields[name]
    if isinstance(model, dict):
        if not isinstance(value, dict) or set(value) != set(model):
            raise damaged(name, f"a dictionary of {list(model)}", value)
        return {part: _read(value, part, model[part]) for part in model}
    if isinstance(model, np.ndarray):
        if not isinstance(value, list | tuple) or len(value) != len(model):
            raise damaged(name, f"a list of {len(model)} strings of digits", value)
        end = 256**model.itemsize
        return np.array([read_long({name: word}, name, end) for word in value], model.dtype)
    if isinstance(model, str):
        if value != model:
            raise damaged(name, repr(model), value)
        return value
    return read_long(fields, name, _FIELD_ENDS.get(name, 2**128))
