"""A `random.Random` or a plain function as a source."""

import inspect
import os
import random
import threading
import weakref
from collections.abc import Callable
from itertools import repeat, starmap
from typing import Any, NoReturn

import numpy as np

from variates.basics.array_types import Floats
from variates.inputs.numbers import describe, is_number, real_number
from variates.sources.core.builtin import BuiltinSource
from variates.sources.core.source import (
    ExhaustedError,
    UniformSource,
    UnsupportedError,
    not_uniform,
)
from variates.sources.core.states import State
from variates.sources.generators.mersenne_twister import (
    read_twister,
    skip_words,
    twister,
    twister_fields,
)

_locks: weakref.WeakValueDictionary[int, threading.RLock] = weakref.WeakValueDictionary()
_locks_guard = threading.RLock()

if hasattr(os, "register_at_fork"):  # A child must not inherit the guard from another thread.
    os.register_at_fork(
        before=_locks_guard.acquire,
        after_in_parent=_locks_guard.release,
        after_in_child=_locks_guard.release,
    )


def lock_for(owner: object) -> threading.RLock:
    """The one lock of all the adapters around `owner`, which they keep alive."""
    with _locks_guard:
        return _locks.setdefault(id(owner), threading.RLock())


class FunctionSource(BuiltinSource):
    """One call of a function for each uniform."""

    __slots__ = ("_function",)

    def __init__(self, function: Callable[[], float]) -> None:
        self._function = function
        # A bound method is a new object at each mention.
        self._lock = self._source_lock = lock_for(getattr(function, "__self__", function))

    def __repr__(self) -> str:
        return f"{getattr(self._function, '__name__', type(self._function).__name__)}()"

    def __getstate__(self, fields: object = None) -> NoReturn:
        raise UnsupportedError(
            f"the function {self!r} has no state that can be copied, pickled or restored; "
            "pass a seed, a generator object or a UniformSource"
        )

    _dump = _load = __getstate__
    state = property(__getstate__, __getstate__)

    def _next(self) -> float:
        with self._lock:
            return self._call()

    def _generate(self, out: Floats) -> None:
        call = self._call
        out[:] = [call() for _ in range(len(out))]

    def _call(self) -> float:
        try:
            value = self._function()
        except StopIteration:
            raise ExhaustedError(f"source {self!r} has run out of uniforms") from None
        except TypeError:
            _require_no_arguments(self._function)
            raise
        return value if type(value) is float and 0 < value < 1 else _as_uniform(self, value)


class RandomSource(BuiltinSource):
    """The values of a `random.Random`'s own `random()`."""

    __slots__ = ("_generator",)
    _kind = "random.Random"
    _state_fields = ("words", "index")

    def __init__(self, generator: random.Random) -> None:
        self._generator = generator
        self._lock = self._source_lock = lock_for(generator)

    def __repr__(self) -> str:
        return f"{type(self._generator).__name__}()"

    def __getstate__(self) -> object:
        if isinstance(self._generator, random.SystemRandom):
            raise UnsupportedError(f"{self!r} has no state that can be copied or pickled")
        if self._is_plain():
            return self.state
        # `Random`'s own way of copying drops the attributes of a subclass.
        return type(self._generator), random.Random.getstate(self._generator), vars(self._generator)

    def __setstate__(self, stored: Any) -> None:
        if isinstance(stored, dict):
            RandomSource.__init__(self, random.Random(0))
            self.state = stored
        else:
            kind, words, attributes = stored
            RandomSource.__init__(self, random.Random.__new__(kind))
            random.Random.setstate(self._generator, words)
            vars(self._generator).update(attributes)

    def _is_plain(self) -> bool:
        return type(self._generator) is random.Random and "random" not in vars(self._generator)

    def _next(self) -> float:
        with self._lock:
            value = self._generator.random()
        return value if type(value) is float and 0 < value < 1 else _as_uniform(self, value)

    def _generate(self, out: Floats) -> None:
        if self._is_plain():
            out[:] = np.fromiter(starmap(self._generator.random, repeat(())), np.float64, len(out))
        else:
            out[:] = [self._next() for _ in range(len(out))]

    def _advance(self, n: int) -> None:
        if not self._is_plain():
            return super()._advance(n)
        engine = twister(**self._dump())
        skip_words(engine, 2 * n)
        self._load(twister_fields(engine))

    def _dump(self) -> State:
        self._require_plain()
        *words, index = self._generator.getstate()[1]
        return {"words": words, "index": index}

    def _load(self, fields: State) -> None:
        self._require_plain()
        words, index = read_twister(fields)
        version, _, spare_normal = self._generator.getstate()
        self._generator.setstate((version, (*words, index), spare_normal))

    def _require_plain(self) -> None:
        if not self._is_plain():
            raise UnsupportedError(f"{self!r} is not a plain random.Random, so has no known state")


def _as_uniform(source: UniformSource, value: object) -> float:
    if isinstance(value, np.ndarray) and value.ndim == 0:
        value = value[()]
    if not is_number(value):
        raise TypeError(f"source must return a float, but {source!r} gave {describe(value)}")
    number = real_number("source", value, finite=False) if value == value else float("nan")
    if not 0 <= number < 1:
        raise not_uniform(source, number)
    return abs(number)


def _require_no_arguments(function: Callable[..., object]) -> None:
    try:
        inspect.signature(function).bind()
    except TypeError:
        raise TypeError(
            f"source must be a function of no arguments, got {describe(function)}"
        ) from None
    except ValueError:  # No signature to read, so the function's own error has to do.
        pass
