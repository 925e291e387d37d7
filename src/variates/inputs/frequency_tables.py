"""Tables of values and their counts, as Python, pandas and Polars make them."""

import warnings
from collections.abc import Iterable, Mapping

import numpy as np

from variates.basics.array_types import Array, Floats
from variates.inputs.columns import number_column, value_column
from variates.inputs.numbers import describe

_COUNT_NAMES = ("count", "proportion")  # What `value_counts` calls its result.


def values_and_counts(table: object) -> tuple[Array, Floats]:
    """The two columns of a mapping, a pandas Series, or a data frame of values and counts."""
    values: Iterable[object]
    if isinstance(table, Mapping):
        values, counts = list(table), list(table.values())
    elif len(names := list(getattr(table, "columns", ()))) == 2:
        first, second = names[::-1] if names[0] in _COUNT_NAMES else names
        values, counts = table[first], table[second]  # type: ignore[index]
    elif getattr(table, "ndim", None) == 1 and hasattr(table, "index"):
        values, counts = list(table.index), table  # type: ignore[assignment]
    else:
        raise TypeError(
            "counts must be a mapping from values to counts, or the result of value_counts(), "
            f"got {describe(table)}; Categorical.from_data takes the observations themselves"
        )
    if not len(counts):
        raise ValueError("counts must hold at least one value, got none")
    return value_column("the values of counts", values), number_column("counts", counts)


def warn_of_ignored_index(weights: object) -> None:
    """Warn if the weights are a pandas Series whose index looks like the values that were meant."""
    index = getattr(weights, "index", None)
    if index is None or callable(index):  # A list's `index` is a method.
        return
    name = getattr(weights, "name", None)
    # A data frame's column keeps its row numbers when rows are dropped or sorted.
    row_numbers = index.dtype.kind == "i" and index.name is None and name is not None
    in_order = np.array_equal(np.asarray(index, object), np.arange(len(index)))
    if name in _COUNT_NAMES or not (in_order or row_numbers):
        warnings.warn(
            "Categorical ignores the index of these weights, and gives 0, 1, 2, ... in their "
            "order; use Categorical.from_counts(series) to take the index as the values",
            UserWarning,
            stacklevel=4,
        )
