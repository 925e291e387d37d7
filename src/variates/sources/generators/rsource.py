"""The uniforms of R's default generator."""

import numpy as np

from variates.basics.array_types import Floats
from variates.inputs.numbers import whole_number
from variates.sources.core.builtin import BuiltinSource
from variates.sources.core.states import State, read_int
from variates.sources.generators.mersenne_twister import (
    BLOCK,
    read_twister,
    skip_words,
    twister,
    twister_fields,
)

_LARGEST_SEED = 2**31 - 1
# R never returns 0: it gives this in place of a zero word.
_SMALLEST = 0.5 * 2.328306437080797e-10


class RSource(BuiltinSource):
    """The values of R's `set.seed(seed); runif(n)`: a Mersenne Twister, 32 bits a uniform.

    Args:
        seed: A whole number that R's integers can hold, negative ones included.

    Examples:
        >>> vt.RSource(42).random(3).round(7)
        array([0.914806 , 0.9370754, 0.2861395])
    """

    __slots__ = ("_engine", "_seed")
    _kind = "RSource"
    _state_fields = ("seed", "words", "index")

    def __init__(self, seed: int) -> None:
        self._seed = word = whole_number("seed", seed, -_LARGEST_SEED, _LARGEST_SEED)
        # R fills the state from a small LCG, after 50 steps and one for the index.
        words = [word := (69069 * word + 1) % 2**32 for _ in range(51 + BLOCK)]
        self._engine = twister(words[51:], BLOCK)

    def __repr__(self) -> str:
        return f"{type(self).__name__}({self._seed})"

    def _next(self) -> float:
        with self._lock:
            return self._engine.random_raw() * 2**-32 or _SMALLEST

    def _generate(self, out: Floats) -> None:
        np.multiply(self._engine.random_raw(len(out)).view(np.int64), 2**-32, out=out)
        np.maximum(out, _SMALLEST, out=out)

    def _advance(self, n: int) -> None:
        skip_words(self._engine, n)

    def _dump(self) -> State:
        return {"seed": self._seed, **twister_fields(self._engine)}

    def _load(self, fields: State) -> None:
        seed = read_int(fields, "seed", _LARGEST_SEED + 1, low=-_LARGEST_SEED)
        self._engine, self._seed = twister(*read_twister(fields)), seed
