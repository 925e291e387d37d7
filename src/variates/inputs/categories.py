"""The weights and values of a categorical distribution, checked and put in one standard form."""

from collections.abc import Hashable, Iterable, Sequence

import numpy as np

from variates.basics.array_types import Array, Floats, Ints
from variates.inputs.columns import label_array, label_list, number_column, value_column
from variates.inputs.numbers import describe
from variates.inputs.parameters import non_negative, refuse_unless

_FEW = 64
_SAFE_TO_SUM = 2.0**990


def checked_weights(weights: object) -> Floats:
    """A copy of the weights, scaled down by a power of 2 if their sum could overflow."""
    if isinstance(weights, (list, tuple)) and _are_plain(weights):
        return np.array(weights, np.float64) + 0.0
    array = number_column("weights", weights) + 0.0
    if len(array) <= _FEW and _are_plain(array.tolist()):
        return array
    non_negative("weights", array)
    largest = array.max(initial=0)
    if largest == 0:
        raise ValueError(f"weights must have a positive sum, got {describe(array.tolist())}")
    return array / 2.0**34 if largest > _SAFE_TO_SUM else array


def _are_plain(weights: Sequence[float]) -> bool:
    """Whether a few weights are good as they are. At this size Python is quicker than NumPy."""
    plain = 0 < len(weights) <= _FEW and {float, int}.issuperset(map(type, weights))
    return plain and min(weights) >= 0 and 0 < sum(weights) < _SAFE_TO_SUM


def is_numeric(values: Array) -> bool:
    """Whether the result of `as_values` holds numbers rather than labels."""
    return values.dtype.kind in "if"


def as_values(values: object) -> Array:
    """A 1-d array: int64 for integers, float64 for other numbers, str or object for labels.

    None may be listed as a label. In a series it is a missing value.
    """
    series = hasattr(values, "__array__") and not isinstance(values, np.ndarray)
    column = value_column("values", values, allow_none=not series)
    if not is_numeric(column):
        return column
    refuse_unless(np.isfinite(column), "values must be finite", column)
    return column + 0  # A copy, and without the sign of -0.0.


def merged(weights: Floats, values: Array) -> tuple[Floats, Array]:
    """Each value once, with its total weight: numbers sorted, labels in their first order."""
    if len(values) != len(weights):
        raise ValueError(
            f"values must be as many as the {len(weights)} weights, got {len(values)} of them"
        )
    if is_numeric(values):
        if np.all(values[:-1] < values[1:]):
            return weights, values
        distinct, places = np.unique(values, return_inverse=True)
    else:
        seen: dict[Hashable, int] = {}
        places = np.array([seen.setdefault(label, len(seen)) for label in values.tolist()])
        distinct = label_array(list(seen))
    return np.bincount(places, weights).astype(np.float64), distinct


def label_places(places: dict[Hashable, int], x: object) -> Ints:
    """Where a label is, or -1; or an array of that for many labels."""
    if isinstance(x, np.ndarray):
        x = label_list(x) if x.ndim else x[()]
    if not isinstance(x, Iterable) or isinstance(x, str | bytes) or _is_label(x, places):
        return np.array(places.get(x, -1))
    return np.array([label_places(places, label) for label in x], np.int64)


def _is_label(x: object, places: dict[Hashable, int]) -> bool:
    """A tuple is one label if the labels are tuples, and else a list of labels."""
    return isinstance(x, tuple | frozenset) and any(isinstance(key, type(x)) for key in places)
