"""L'Ecuyer's combined multiple recursive generator, with its streams and substreams."""

import copy
import functools
from collections.abc import Iterable, Sequence
from typing import Self, TypeAlias

import numpy as np

from variates.basics.array_types import Floats
from variates.inputs.numbers import describe, whole_number
from variates.numerics.compiled.decorators import kernel
from variates.sources.core.builtin import BuiltinSource
from variates.sources.core.seeds import SEED_END, Seed, child_seed, seed_number
from variates.sources.core.states import State, damaged, read_int, read_long, read_words

Words: TypeAlias = tuple[int, ...]
Matrix: TypeAlias = tuple[Words, ...]

_M1, _M2 = 2**32 - 209, 2**32 - 22853
_A12, _A13, _A21, _A23 = 1403580, -810728, 527612, -1370589
_STEPS = {
    _M1: ((0, 1, 0), (0, 0, 1), (_A13, _A12, 0)),
    _M2: ((0, 1, 0), (0, 0, 1), (_A23, 0, _A21)),
}
_NORM = 2.328306549295727688e-10  # 1 / (_M1 + 1)

_STREAM, _SUBSTREAM = 2**127, 2**76
_CUSTOMARY_SEED = 12345
_QUICKER_TO_STEP = 2048


class MRG32k3a(BuiltinSource):
    """L'Ecuyer's MRG32k3a, the generator of SSJ and of R's `"L'Ecuyer-CMRG"`.

    Its period of about $2^{191}$ is cut into streams of $2^{127}$ uniforms, and those into
    substreams of $2^{76}$. Give each input of a model a stream and each replication a
    substream, and two designs can be run on common random numbers.

    Args:
        seed: The six words of the state, or a seed as for `Philox`, which is hashed to six.
            The customary seed 12345 stands for six words of 12345. Seed 42 is not R's
            `set.seed(42)`: to continue from R, pass its `.Random.seed`, signed as it is.

    Examples:
        >>> source = vt.MRG32k3a(12345)
        >>> source.random(3).round(6)
        array([0.127011, 0.318528, 0.309186])
        >>> round(source.stream(1).random(), 6), round(source.substream(1).random(), 6)
        (0.759582, 0.079399)
    """

    # `_origin` is where this source began. The streams after it are its to spawn only if
    # it is a `_root`: otherwise they belong to its siblings.
    __slots__ = ("_origin", "_root", "_spawned", "_words")
    _kind = "MRG32k3a"
    _state_fields = ("words", "origin", "root", "spawned")
    _can_skip = _can_peek = True

    def __init__(self, seed: Seed | Iterable[int] = None) -> None:
        scalar = isinstance(seed, str | bytes) or getattr(seed, "ndim", None) == 0
        if isinstance(seed, Iterable) and not scalar:
            words = _read_seed(seed)
        else:
            number = seed_number(seed)  # type: ignore[arg-type]
            words = (number,) * 6 if number == _CUSTOMARY_SEED else _hashed(number)
        self._start(words, root=True)

    def stream(self, k: int) -> Self:
        """A new source, `k` streams on from where this one began.

        `spawn` hands out streams 1, 2, … too, so use one or the other.
        """
        return self._starting_at(_jumped(self._origin, whole_number("k", k, 0) * _STREAM))

    def substream(self, k: int) -> Self:
        """A new source, `k` substreams on from where this one began."""
        k = whole_number("k", k, 0, _STREAM // _SUBSTREAM - 1)
        return self._starting_at(_jumped(self._origin, k * _SUBSTREAM))

    def __repr__(self) -> str:
        return f"{type(self).__name__}({list(self._words)})"

    def _start(self, words: Words, *, root: bool) -> None:
        self._words = self._origin = words
        self._root, self._spawned = root, 0

    def _starting_at(self, words: Words) -> Self:
        source = copy.copy(self)
        source._start(words, root=False)
        return source

    def _next(self) -> float:
        with self._lock:
            x0, x1, x2, y0, y1, y2 = self._words
            x, y = (_A12 * x1 + _A13 * x0) % _M1, (_A21 * y2 + _A23 * y0) % _M2
            self._words = (x1, x2, x, y1, y2, y)
        return (x - y if x > y else x - y + _M1) * _NORM

    def _generate(self, out: Floats) -> None:
        self._words = _fill(out, *self._words)

    def _peek(self, out: Floats) -> None:
        _fill(out, *self._words)

    def _advance(self, n: int) -> None:
        if n < _QUICKER_TO_STEP:
            self._generate(np.empty(n))
        else:
            self._words = _jumped(self._words, n)

    def _children(self, n: int) -> list[Self]:
        indices = range(self._spawned, self._spawned + n)
        if self._root:
            children = [self.stream(index + 1) for index in indices]
        else:
            name = seed_number(sum(word << 32 * place for place, word in enumerate(self._origin)))
            children = [self._starting_at(_hashed(child_seed(name, index))) for index in indices]
        self._spawned += n
        return children

    def _dump(self) -> State:
        return {
            "words": list(self._words),
            "origin": list(self._origin),
            "root": int(self._root),
            "spawned": str(self._spawned),
        }

    def _load(self, fields: State) -> None:
        words, origin = (tuple(read_words(fields, name, 6)) for name in ("words", "origin"))
        for name, value in (("words", words), ("origin", origin)):
            if not _is_state(value):
                raise damaged(name, _STATE_RULE, value)
        root, spawned = read_int(fields, "root", 2), read_long(fields, "spawned", 2**64)
        self._words, self._origin, self._root, self._spawned = words, origin, bool(root), spawned


_STATE_RULE = f"six words: three below {_M1}, then three below {_M2}, neither three all zero"


def _read_seed(seed: Iterable[int]) -> Words:
    """Six words. R stores them signed, after a code that ends in 07 for this generator."""
    given = [whole_number("seed", word, -(2**31)) for word in seed]
    from_r = len(given) == 7 and given[0] % 100 == 7
    words = tuple(word + 2**32 if word < 0 else word for word in given[from_r:])
    if not _is_state(words):
        raise ValueError(f"seed must be {_STATE_RULE}, got {describe(given)}")
    return words


def _is_state(words: Words) -> bool:
    return len(words) == 6 and 0 < max(words[:3]) < _M1 and 0 < max(words[3:]) < _M2


def _hashed(seed: int) -> Words:
    """Six words. The recurrence is linear, so states made by scaling would be correlated."""
    return tuple(1 + child_seed(seed, SEED_END - 1 - place) % (_M2 - 1) for place in range(6))


@kernel
def _fill(out: Floats, x0: int, x1: int, x2: int, y0: int, y1: int, y2: int) -> Words:
    for i in range(out.size):
        # Kept positive, since an unsigned remainder is quicker.
        x = np.int64(np.uint64(_A12 * x1 + _A13 * (x0 - _M1)) % np.uint64(_M1))
        y = np.int64(np.uint64(_A21 * y2 + _A23 * (y0 - _M2)) % np.uint64(_M2))
        x0, x1, x2, y0, y1, y2 = x1, x2, int(x), y1, y2, int(y)
        out[i] = (x - y + _M1 * (x <= y)) * _NORM
    return x0, x1, x2, y0, y1, y2


def _jumped(words: Words, n: int) -> Words:
    """The state n steps on."""
    result: Words = ()
    for part, m in ((words[:3], _M1), (words[3:], _M2)):
        steps = n % (m**3 - 1)
        for bit, matrix in enumerate(_doublings(m)[: steps.bit_length()]):
            if steps >> bit & 1:
                part = _times(matrix, part, m)
        result += part
    return result


@functools.cache
def _doublings(m: int) -> list[Matrix]:
    """The matrices that take 1, 2, 4, … steps of one component."""
    matrices: list[Matrix] = [_STEPS[m]]
    while len(matrices) < (m**3).bit_length():
        columns = tuple(zip(*matrices[-1], strict=True))
        matrices.append(tuple(_times(columns, row, m) for row in matrices[-1]))
    return matrices


def _times(matrix: Matrix, vector: Sequence[int], m: int) -> Words:
    x, y, z = vector
    return tuple([(a * x + b * y + c * z) % m for a, b, c in matrix])
