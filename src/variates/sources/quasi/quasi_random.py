"""What Sobol and Halton share: points handed out one coordinate after another."""

import copy
from abc import abstractmethod
from typing import Self

from variates.basics.array_types import Floats, Ints
from variates.inputs.habits import explains_keywords
from variates.inputs.numbers import describe, whole_number
from variates.sources.core.builtin import BuiltinSource
from variates.sources.core.seeds import SEED_END, Seed, child_seed, seed_number
from variates.sources.core.source import ExhaustedError
from variates.sources.core.states import State, read_int, read_long
from variates.sources.generators.philox import Philox

MOST_DIMENSIONS = 21201

# A child of the seed that no `spawn` reaches.
_SCRAMBLING_CHILD = 2**64


class QuasiRandomSource(BuiltinSource):
    """A scrambled low-discrepancy sequence.

    The scrambling is drawn from Philox, so a seed gives the same points under any version of
    NumPy or SciPy, and the state is just the seed and the position.
    """

    __slots__ = ("_dim", "_position", "_seed", "_spawned", "_tables")
    _state_fields = ("dim", "seed", "position", "spawned")
    _can_skip = True

    @explains_keywords
    def __init__(self, dim: int = 1, seed: Seed = None) -> None:
        self._start(whole_number("dim", dim, 1, MOST_DIMENSIONS), seed_number(seed))

    @property
    def dim(self) -> int:
        """The number of coordinates in a point."""
        return self._dim

    def __repr__(self) -> str:
        return f"{type(self).__name__}({self._dim}, seed={self._seed})"

    @staticmethod
    @abstractmethod
    def _point_count(dim: int) -> int:
        """The length of the sequence."""

    @abstractmethod
    def _scramble(self, noise: Philox) -> tuple[Ints, ...]:
        """The tables that define the points."""

    @abstractmethod
    def _write(self, out: Floats, point: int, axis: int) -> None:
        """Coordinates from this one on."""

    @property
    def _dimension(self) -> int:  # type: ignore[override]
        return self._dim

    @property
    def _remaining(self) -> int:  # type: ignore[override]
        return self._point_count(self._dim) * self._dim - self._position

    def _start(self, dim: int, seed: int) -> None:
        self._dim, self._seed = dim, seed
        self._position = self._spawned = 0
        self._tables: tuple[Ints, ...] = ()

    def _generate(self, out: Floats) -> None:
        if not self._tables:
            self._tables = self._scramble(Philox(child_seed(self._seed, _SCRAMBLING_CHILD)))
        self._require(len(out))
        self._write(out, *divmod(self._position, self._dim))
        self._position += len(out)

    def _advance(self, n: int) -> None:
        self._require(n)
        self._position += n

    def _require(self, n: int) -> None:
        if n > self._remaining:
            raise ExhaustedError(
                f"{self!r} has run out of points: {describe(n)} more uniforms needed, "
                f"with {self._remaining} left"
            )

    def _children(self, n: int) -> list[Self]:
        children = [copy.copy(self) for _ in range(n)]
        for index, child in enumerate(children, self._spawned):
            child._start(self._dim, child_seed(self._seed, index))
        self._spawned += n
        return children

    def _dump(self) -> State:
        longs = {"seed": self._seed, "position": self._position, "spawned": self._spawned}
        return {"dim": self._dim} | {name: str(value) for name, value in longs.items()}

    def _load(self, fields: State) -> None:
        dim = read_int(fields, "dim", MOST_DIMENSIONS + 1, low=1)
        seed = read_long(fields, "seed", SEED_END)
        position = read_long(fields, "position", self._point_count(dim) * dim + 1)
        spawned = read_long(fields, "spawned", 2**64)
        self._start(dim, seed)
        self._position, self._spawned = position, spawned
