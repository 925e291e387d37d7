"""A source of given uniforms."""

import copy
from collections.abc import Iterable
from typing import Self, SupportsFloat

import numpy as np

from variates.basics.array_types import Floats
from variates.inputs.columns import number_column
from variates.inputs.numbers import describe
from variates.sources.core.builtin import BuiltinSource
from variates.sources.core.source import ExhaustedError, own_attributes
from variates.sources.core.states import State, damaged, read_int

_MOST_SHOWN = 100


class Replay(BuiltinSource):
    """The given uniforms, in order, to check a calculation done by hand.

    Asking for more than are left raises `ValueError` and takes none of them.

    Args:
        values: Numbers in [0, 1). They are copied.

    Examples:
        >>> source = vt.Replay([0.451, 0.287, 0.9])
        >>> source.random(2)
        array([0.451, 0.287])
        >>> source
        Replay([0.9])
    """

    __slots__ = ("_position", "_values")
    _kind = "Replay"
    _state_fields = ("values", "position")
    _can_skip = True

    def __init__(self, values: Iterable[SupportsFloat]) -> None:
        self._values = _uniforms(values)
        self._position = 0

    def __repr__(self) -> str:
        if self._remaining > _MOST_SHOWN:
            return f"<{type(self).__name__} with {self._remaining} of {len(self._values)} left>"
        return f"{type(self).__name__}({self._values[self._position :].tolist()})"

    def __deepcopy__(self, memo: dict[int, object]) -> Self:
        # The values never change, so copies share them.
        twin = memo[id(self)] = type(self).__new__(type(self))
        with self._lock:
            twin._values, twin._position = self._values, self._position
            vars(twin).update(copy.deepcopy(own_attributes(self), memo))
        return twin

    @property
    def _remaining(self) -> int:  # type: ignore[override]
        return len(self._values) - self._position

    def _next(self) -> float:
        with self._lock:
            self._advance(1)
            return self._values.item(self._position - 1)

    def _generate(self, out: Floats) -> None:
        self._advance(len(out))
        out[:] = self._values[self._position - len(out) : self._position]

    _generate_long = _generate

    def _advance(self, n: int) -> None:
        if n > self._remaining:
            raise ExhaustedError(
                f"Replay has run out of uniforms: {describe(n)} more needed, "
                f"with {self._remaining} of its {len(self._values)} left"
            )
        self._position += n

    def _dump(self) -> State:
        return {"values": self._values.tolist(), "position": self._position}

    def _load(self, fields: State) -> None:
        try:
            values = _uniforms(fields["values"])
        except (TypeError, ValueError):
            raise damaged("values", "a list of numbers in [0, 1)", fields["values"]) from None
        self._position = read_int(fields, "position", len(values) + 1)
        self._values = values


def _uniforms(values: object) -> Floats:
    array = number_column("values", values)
    outside = np.flatnonzero(~((array >= 0) & (array < 1)))
    if outside.size:
        raise ValueError(f"values must be in [0, 1), got {array[outside[0]]} at index {outside[0]}")
    return np.abs(array)  # A copy, and without the sign of -0.0.
