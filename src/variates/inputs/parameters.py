"""Checks on parameters. Each gives a Python number, or a read-only array of its own."""

import math
from collections.abc import Hashable
from typing import TypeVar, overload

import numpy as np
from numpy.typing import ArrayLike

from variates.basics.array_types import Array, Bools, Ints, Reals
from variates.basics.float_limits import LARGEST, TINY
from variates.inputs.numbers import (
    INT64_MAX,
    INT64_MIN,
    describe,
    numeric_array,
    real_array,
    whole_number,
)

AnArray = TypeVar("AnArray", bound=Array)


class _Range:
    def __init__(self, low: float, high: float, wording: str) -> None:
        self._rule = low, high, wording

    @overload
    def check(self, name: str, value: float) -> float: ...
    @overload
    def check(self, name: str, value: object) -> Reals: ...
    def check(self, name: str, value: object) -> Reals:
        low, high, wording = self._rule
        if isinstance(value, (float, int)) and low <= value <= high:
            return float(value) + 0.0
        array = real_array(name, value)
        if array.size and not (low <= array.min() and array.max() <= high):
            refuse_unless((low <= array) & (array <= high), f"{name} must be {wording}", array)
        return frozen(array + 0.0) if array.ndim else float(array) + 0.0


finite = _Range(-LARGEST, LARGEST, "a finite number").check
positive = _Range(TINY, LARGEST, "a finite number above 0").check
non_negative = _Range(0.0, LARGEST, "a finite number, 0 or more").check
probability = _Range(0.0, 1.0, "a probability from 0 to 1").check
positive_probability = _Range(TINY, 1.0, "a probability above 0 and at most 1").check


def whole(name: str, value: object, low: int = INT64_MIN) -> int | Ints:
    """An exact int from `low` up that fits in int64, or an int64 array of them."""
    if type(value) is int and low <= value <= INT64_MAX:
        return value
    array = numeric_array(name, value)
    if isinstance(value, list | tuple) and array.dtype.kind == "f":
        array = np.array(value, object)  # Large ints beside floats must not be rounded.
    if array.ndim == 0:
        return whole_number(name, array[()], low, INT64_MAX)
    if array.dtype.kind == "O":
        entries = [whole_number(name, entry, low, INT64_MAX) for entry in array.flat]
        return frozen(np.array(entries, np.int64).reshape(array.shape))
    if array.dtype.kind in "bf":
        array = array.astype(np.float64)
        refuse_unless(array == np.floor(array), f"{name} must be a whole number", array)
    refuse_unless(
        (array >= low) & (array < 2**63), f"{name} must be from {low} to 2**63 - 1", array
    )
    return frozen(array.astype(np.int64, order="C"))


def refuse_unless(holds: bool | np.bool_ | Bools, rule: str, *values: ArrayLike) -> None:
    """Raise `ValueError` with the rule and the first values that break it."""
    if holds is True or np.all(holds):
        return
    place = np.unravel_index(np.argmin(holds), np.shape(holds))
    got = ", ".join(describe(np.broadcast_to(v, np.shape(holds))[place]) for v in values)
    where = f" at index {', '.join(map(str, place))}" if place else ""
    raise ValueError(f"{rule}, got {got}{where}")


def finite_width(low: Reals, high: Reals) -> None:
    """Check that low < high, by an amount that is a float."""
    if type(low) is type(high) is float and 0 < high - low < math.inf:
        return
    refuse_unless(low < high, "low must be below high", low, high)
    with np.errstate(over="ignore"):
        refuse_unless(np.isfinite(high - low), "high - low must fit in a float64", low, high)


def reciprocal(name: str, value: object) -> Reals:
    """1/value for a positive value, such as the rate for a mean."""
    size = positive(name, value)
    refuse_unless(size > 1 / LARGEST, f"{name} must be large enough to have a reciprocal", size)
    return 1 / size


def frozen(array: AnArray) -> AnArray:
    """The array itself, made read-only."""
    array.setflags(write=False)
    return array


def comparable(value: object) -> Hashable:
    """A stand-in for a parameter in `==` and `hash`, which arrays do not support."""
    if not isinstance(value, np.ndarray):
        return (value,)
    contents = tuple(value.ravel().tolist()) if value.dtype.kind in "OU" else value.tobytes()
    return value.shape, value.dtype.kind, contents
