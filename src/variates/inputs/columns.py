"""Users' columns of data: lists, iterators, arrays, masked arrays, and pandas or Polars series.

They are all read here, so that they behave alike. A missing value is never taken for data.
"""

from collections.abc import Hashable, Iterable, Mapping
from numbers import Integral

import numpy as np

from variates.basics.array_types import Array, Bools, Floats
from variates.inputs.numbers import (
    INT64_MAX,
    INT64_MIN,
    describe,
    is_number,
    numeric_array,
    real_array,
)
from variates.inputs.parameters import refuse_unless

_NEVER_MISSING = {str, np.str_, bytes, int, bool, tuple}


def number_column(name: str, values: object, *, flatten: bool = False) -> Floats:
    """A 1-d float64 array, which may share memory with `values`. Infinities are kept.

    With `flatten`, a number or an array of any shape will do.
    """
    return real_array(name, _numbers(name, values, flatten))


def exact_column(name: str, values: object, *, flatten: bool = False) -> Array:
    """The same, but int64 if the values are integers that fit. No two integers become one."""
    values = _rereadable(values)
    array = _numbers(name, values, flatten)
    if array.dtype.kind == "f":
        if not isinstance(values, list | tuple) or np.abs(array).max(initial=0) < 2**53:
            return real_array(name, array)
        array = np.array(values, object).ravel()  # NumPy has rounded any large ints among them.
    whole = array.dtype.kind != "O" or all(isinstance(n, Integral | np.bool_) for n in array)
    if whole and INT64_MIN <= int(array.min(initial=0)) <= int(array.max(initial=0)) <= INT64_MAX:
        return array.astype(np.int64, copy=False)
    floats = real_array(name, array)
    first: dict[float, int] = {}
    for number in array[np.abs(floats) >= 2**53].tolist():
        if isinstance(number, Integral) and first.setdefault(float(number), int(number)) != number:
            raise ValueError(
                f"{name} has the integers {first[float(number)]} and {number}, which would merge: "
                "past int64, or beside fractions, they are held as float64; subtract an offset, "
                "or use strings as labels"
            )
    return floats


def boolean_column(name: str, values: object) -> Bools:
    """A 1-d array of booleans, from those or from 0 and 1."""
    numbers = number_column(name, values)
    refuse_unless((numbers == 0) | (numbers == 1), f"{name} must be True or False", numbers)
    return numbers.astype(np.bool_)


def edge_column(name: str, values: object, *, open_ends: bool = False) -> Floats:
    """A copy of two or more increasing numbers. With `open_ends`, the outer two may be infinite."""
    edges = number_column(name, values) + 0.0
    if len(edges) < 2:
        raise ValueError(f"{name} must be a list of at least 2 numbers, got {describe(edges)}")
    refuse_unless(open_ends or np.isfinite(edges), f"{name} must be a finite number", edges)
    refuse_unless(edges[:-1] < edges[1:], f"{name} must be increasing", edges[:-1], edges[1:])
    if not open_ends and float(edges[-1]) - float(edges[0]) == np.inf:
        raise ValueError(f"the span of {name} must fit in a float64, got {describe(edges)}")
    return edges


def label_column(name: str, values: object, *, allow_none: bool = False) -> list[Hashable]:
    """A list of hashable labels. With `allow_none`, None is one and not a missing value."""
    if isinstance(values, Mapping | str | bytes) or not isinstance(values, Iterable):
        raise TypeError(f"{name} must be a list of numbers or labels, got {describe(values)}")
    if len(shape := getattr(values, "shape", (0,))) != 1:
        raise ValueError(f"{name} must be a flat list, got shape {shape}")
    _refuse_masked(name, values)
    labels = label_list(values)
    if _count_missing(labels, allow_none):
        _refuse_missing(name, values, _count_missing(labels))
    try:
        set(labels)
    except TypeError:
        raise TypeError(f"{name} must be hashable labels, got {describe(labels)}") from None
    return labels


def value_column(name: str, values: object, *, allow_none: bool = False) -> Array:
    """A 1-d array of numbers as `exact_column` gives them, or else of labels, as str or object."""
    if isinstance(values, range) and max(abs(values.start), abs(values.stop)) <= INT64_MAX:
        return np.arange(values.start, values.stop, values.step)
    if getattr(getattr(values, "dtype", None), "kind", None) in ("i", "u", "f"):
        return exact_column(name, values)
    entries = label_column(name, values, allow_none=allow_none)
    return exact_column(name, entries) if all(map(is_number, entries)) else label_array(entries)


def label_list(values: Iterable[Hashable]) -> list[Hashable]:
    """Python's own objects, except for NumPy's times, which `tolist` may turn into bare ints."""
    if isinstance(values, np.ndarray) and values.dtype.kind not in "mM":
        values = values.tolist()
    return list(values)


def label_array(labels: list[Hashable]) -> Array:
    """An array of strings if it can hold the labels, and else of objects."""
    # NumPy's strings drop a trailing NUL.
    if all(type(label) in (str, np.str_) and str(label)[-1:] != "\0" for label in labels):
        return np.array(labels)
    return np.fromiter(labels, object, len(labels))


def _rereadable(values: object) -> object:
    too_wide = type(getattr(values, "dtype", None)).__name__.endswith("Int128")  # For NumPy.
    is_array = hasattr(values, "__array__") and not too_wide
    if is_array or isinstance(values, str | bytes | Mapping | list | tuple):
        return values
    return list(values) if isinstance(values, Iterable) else values


def _numbers(name: str, values: object, flatten: bool) -> Array:
    """The numbers in their own type."""
    _refuse_masked(name, values := _rereadable(values))
    try:
        array = numeric_array(name, values)
    except TypeError:
        _refuse_missing(name, values, _count_missing(np.asarray(values, object).ravel().tolist()))
        raise
    if array.ndim != 1 and not flatten:
        raise ValueError(f"{name} must be a flat list of numbers, got shape {array.shape}")
    if array.dtype.kind in "fO":
        _refuse_missing(name, values, int(np.count_nonzero(array != array)))
    return array.reshape(-1)


def _count_missing(entries: list[Hashable], allow_none: bool = False) -> int:
    if _NEVER_MISSING.issuperset(map(type, entries)):
        return 0
    return sum(not allow_none if entry is None else _is_missing(entry) for entry in entries)


def _is_missing(entry: object) -> bool:
    """NaN and NaT differ from themselves. Comparing pandas' NA, or NumPy's masked, gives itself."""
    differs = entry != entry
    return bool(differs) if isinstance(differs, bool | np.bool_) else differs is entry


def _refuse_masked(name: str, values: object) -> None:
    if isinstance(values, np.ma.MaskedArray):
        _refuse_missing(name, values, int(np.count_nonzero(values.mask)))


def _refuse_missing(name: str, values: object, count: int) -> None:
    if not count:
        return
    if isinstance(values, np.ma.MaskedArray) and np.ma.is_masked(values):
        way = f"{name}.compressed()"
    elif hasattr(values, "dropna"):
        way = f"{name}.dropna()"
    elif hasattr(values, "drop_nulls"):
        floats = np.asarray(values.drop_nulls()).dtype.kind == "f"
        way = f"{name}.drop_nulls()" + ".drop_nans()" * floats
    elif isinstance(values, np.ndarray) and values.dtype.kind in "fmM":
        way = f"{name}[~np.isnan({name})]"
    elif isinstance(values, list | tuple) and "NAType" in {type(x).__name__ for x in values}:
        way = f"pd.Series({name}).dropna()"
    else:
        way = f"[x for x in {name} if x is not None and x == x]"
    raise ValueError(
        f"{name} must hold no NaN, null or masked entries, got {count} missing "
        f"value{'s' * (count > 1)}; drop them first, as in {way}"
    )
