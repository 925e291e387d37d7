"""Checks on parameters. Each gives a Python number, or a read-only array of its own."""

import math
from collections.abc import Callable, Hashable
from typing import Any

import numpy as np

from variates.basics.array_types import Array, Reals
from variates.basics.float_limits import LARGEST, TINY
from variates.inputs.numbers import (
    INT64_MAX,
    INT64_MIN,
    describe,
    numeric_array,
    real_array,
    whole_number,
)


def _within(low: float, high: float, wording: str) -> Callable[[str, Any], Reals]:
    def check(name: str, value: Any) -> Reals:
        if type(value) in (float, int, np.float64) and low <= value <= high:
            return float(value) + 0.0
        array = real_array(name, value)
        if array.size and not (low <= array.min() and array.max() <= high):
            refuse_unless((low <= array) & (array <= high), f"{name} must be {wording}", array)
        return frozen(array + 0.0) if array.ndim else float(array) + 0.0

    return check


finite = _within(-LARGEST, LARGEST, "a finite number")
positive = _within(TINY, LARGEST, "a finite number above 0")
non_negative = _within(0.0, LARGEST, "a finite number, 0 or more")
probability = _within(0.0, 1.0, "a probability from 0 to 1")
positive_probability = _within(TINY, 1.0, "a probability above 0 and at most 1")


def whole(name: str, value: Any, low: int = INT64_MIN) -> Reals:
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


def refuse_unless(holds: Reals, rule: str, *values: Reals) -> None:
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


def reciprocal(name: str, value: Any) -> Reals:
    """1/value for a positive value, such as the rate for a mean."""
    value = positive(name, value)
    refuse_unless(value > 1 / LARGEST, f"{name} must be large enough to have a reciprocal", value)
    return 1 / value


def frozen(array: Array) -> Array:
    """The array itself, made read-only."""
    array.setflags(write=False)
    return array


def comparable(value: Any) -> Hashable:
    """A stand-in for a parameter in `==` and `hash`, which arrays do not support."""
    if not isinstance(value, np.ndarray):
        return (value,)
    contents = tuple(value.ravel().tolist()) if value.dtype.kind in "OU" else value.tobytes()
    return value.shape, value.dtype.kind, contents
