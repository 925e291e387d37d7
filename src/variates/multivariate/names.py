"""Variables' names, read from mappings, pandas series and data frames, and matched up."""

from collections.abc import Hashable, Mapping, Sequence
from typing import TypeAlias

import numpy as np

from variates.basics.array_types import Floats
from variates.inputs.numbers import describe, real_array

Names: TypeAlias = tuple[str, ...] | None


def split_names(argument: str, values: object) -> tuple[Names, object]:
    """The keys of a mapping, or the strings that index a series, and the values on their own."""
    if isinstance(values, Mapping):
        if (names := _as_names(argument, list(values))) is None:
            raise TypeError(f"{argument} must have strings as names, got {describe(list(values))}")
        return names, list(values.values())
    return _as_names(argument, _labels(values, "index")), values


def square_matrix(argument: str, matrix: object) -> tuple[Names, Floats]:
    """A square matrix of finite numbers, and its names if it is a labelled data frame."""
    columns, index = _labels(matrix, "columns"), _labels(matrix, "index")
    array = real_array(argument, matrix) + 0.0
    if array.ndim != 2 or array.shape[0] != array.shape[1] or not array.size:
        raise ValueError(f"{argument} must be a square matrix, got shape {array.shape}")
    names = _as_names(argument, columns)
    if index and (set(index) == set(columns) or (names and _as_names(argument, index))):
        array = array[positions(f"the rows of {argument}", index, columns)]
    if not np.isfinite(array).all():
        i, j = np.argwhere(~np.isfinite(array))[0]
        raise ValueError(f"{argument} must be finite, but {entry(array, i, j, names)}")
    return names, np.ascontiguousarray(array)


def matched(argument: str, matrix: Floats, labels: Names, names: Names, count: int) -> Floats:
    """A matrix for `count` variables, put in the order of their names if it has labels too."""
    if labels and names:
        order = positions(argument, labels, names)
        return matrix[np.ix_(order, order)]
    if len(matrix) != count:
        raise ValueError(
            f"{argument} must be {count} by {count}, with a row for each variable, "
            f"got {len(matrix)} by {len(matrix)}"
        )
    return matrix


def in_order(argument: str, points: object, names: Names) -> object:
    """Points as they are, or if they are labelled, with their variables in the order of `names`."""
    if names is None:
        return points
    if hasattr(points, "columns"):
        labels = _as_names(argument, _labels(points, "columns"))
    else:
        labels, points = split_names(argument, points)
        if labels:
            points = np.moveaxis(real_array(argument, points), 0, -1)
    if labels is None:
        return points
    return real_array(argument, points)[..., positions(argument, labels, names)]


def positions(argument: str, labels: Sequence[Hashable], names: Sequence[Hashable]) -> list[int]:
    """Where each name is among the labels, which must be the same but for their order."""
    places = {label: place for place, label in enumerate(labels)}
    if missing := [name for name in names if name not in places]:
        raise ValueError(
            f"{argument} must have a label for each variable, but {describe(missing)} "
            f"is not among {describe(list(labels))}"
        )
    if extra := sorted(map(str, places.keys() - set(names))):
        raise ValueError(
            f"{argument} must have no labels but the variables', got {describe(extra)}"
        )
    return [places[name] for name in names]


def entry(matrix: Floats, i: int, j: int, names: Names) -> str:
    """An entry and its value, for a message."""
    place = (names[i], names[j]) if names else (int(i), int(j))
    return f"entry {place} is {matrix[i, j]:.12g}"


def _labels(holder: object, axis: str) -> list[Hashable]:
    labels = getattr(holder, axis, ())
    return [] if callable(labels) else list(labels)  # A list's `index` is a method.


def _as_names(argument: str, labels: list[Hashable]) -> Names:
    names = tuple(str(label) for label in labels if isinstance(label, str))
    if not names or len(names) < len(labels):
        return None
    if len(set(names)) < len(names):
        raise ValueError(f"{argument} must not repeat a name, got {describe(list(names))}")
    return names
