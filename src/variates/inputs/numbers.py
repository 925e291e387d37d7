"""Numbers as people have them, turned into floats, ints and arrays, or refused with a reason."""

import difflib
import math
import reprlib
from collections.abc import Collection, Iterable, Mapping
from decimal import Decimal
from numbers import Integral, Real
from typing import TypeGuard

import numpy as np

from variates.basics.array_types import Array, Floats

INT64_MIN, INT64_MAX = -(2**63), 2**63 - 1


def describe(value: object) -> str:
    """A short rendering of a value for an error message."""
    if isinstance(value, type) and hasattr(value, "ppf"):
        return f"the class {value.__name__}; make a distribution with {value.__name__}(...)"
    if type(value).__module__.startswith("scipy.stats.") and hasattr(value, "support"):
        return "a SciPy distribution; convert it with variates.from_scipy(...)"
    return reprlib.repr(value.item() if isinstance(value, np.generic) else value)


def is_number(value: object) -> TypeGuard[float]:
    """Whether this is one real number, of any of Python's or NumPy's types."""
    return isinstance(value, Real | Decimal | np.bool_) and not isinstance(value, np.timedelta64)


def numeric_array(name: str, value: object) -> Array:
    """An array of real numbers in their own type, which is `object` for the exact ones."""
    if type(value) is np.ndarray and value.dtype.kind in "biuf":
        return value
    if isinstance(value, np.ma.MaskedArray) and np.ma.is_masked(value):
        raise ValueError(f"{name} must have no masked entries; fill or drop them first")
    unreadable = isinstance(value, str | bytes | Mapping | list | tuple)
    if isinstance(value, Iterable) and not (unreadable or hasattr(value, "__array__")):
        value = list(value)
    try:
        array = np.asarray(value)
    except ValueError:
        raise ValueError(f"{name} must have rows of one length, got {describe(value)}") from None
    kind = array.dtype.kind
    if kind not in "biuf" and not (kind == "O" and all(map(is_number, array.flat))):
        random = hasattr(value, "ppf") and hasattr(value, "sample") and not isinstance(value, type)
        raise TypeError(
            f"{name} must be a real number or an array of them, got {describe(value)}"
            + "; for random values, pass its sample(size)" * random
        )
    return array


def real_array(name: str, value: object) -> Floats:
    """A float64 array of any dimension. It may share memory with `value`, and hold NaN."""
    if type(value) is np.ndarray and value.dtype == np.float64:
        return value
    try:
        with np.errstate(over="ignore"):
            return numeric_array(name, value).astype(np.float64, copy=False)
    except OverflowError:
        raise ValueError(f"{name} must fit in a float64, got {describe(value)}") from None


def real_number(name: str, value: object, *, finite: bool = True) -> float:
    """One float, never NaN."""
    if type(value) is not float:
        if not (is_number(value) or getattr(value, "ndim", None) == 0):
            raise TypeError(f"{name} must be a real number, got {describe(value)}")
        value = float(real_array(name, value))
    if math.isnan(value) or (finite and math.isinf(value)):
        raise ValueError(f"{name} must be a {'finite ' if finite else ''}number, got {value}")
    return value


def whole_number(name: str, value: object, low: int | None = None, high: int | None = None) -> int:
    """One exact int from `low` to `high`. Whole floats such as 20.0 and 1e6 count."""
    if type(value) is not int:
        value = value[()] if isinstance(value, np.ndarray) and value.ndim == 0 else value
        if not is_number(value):
            raise TypeError(f"{name} must be a whole number, got {describe(value)}")
        if not isinstance(value, Integral) and not (math.isfinite(value) and value == int(value)):
            raise ValueError(f"{name} must be a whole number, got {describe(value)}")
    number = int(value)
    if low is not None and number < low:
        raise ValueError(f"{name} must be at least {low}, got {describe(value)}")
    if high is not None and number > high:
        raise ValueError(f"{name} must be at most {high}, got {describe(value)}")
    return number


def true_or_false(name: str, value: object) -> bool:
    """One bool, of Python's or NumPy's."""
    if not isinstance(value, bool | np.bool_):
        raise TypeError(f"{name} must be True or False, got {describe(value)}")
    return bool(value)


def unknown_name(argument: str, got: object, names: Collection[str]) -> Exception:
    """The error for a name that is not one of `names`. It lists them and suggests a close one."""
    listing = ", ".join(map(repr, names))
    if not isinstance(got, str):
        return TypeError(f"{argument} must be one of {listing}, got {describe(got)}")
    nearest = difflib.get_close_matches(got.lower(), names, n=1, cutoff=0.7)
    hint = f"; did you mean {nearest[0]!r}?" if nearest else ""
    return ValueError(f"{argument} must be one of {listing}, got {got!r}{hint}")
