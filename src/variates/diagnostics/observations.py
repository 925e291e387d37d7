"""What the diagnostics need to know about a distribution, and about a sample from it."""

from collections.abc import Iterable
from typing import Any

import numpy as np

from variates.basics.array_types import Array, Floats
from variates.distributions.core.distribution import Distribution
from variates.distributions.kinds.continuous import ContinuousDistribution
from variates.distributions.kinds.discrete import DiscreteDistribution
from variates.inputs.categories import label_list
from variates.inputs.numbers import describe, numeric_array, real_array


def single_distribution(d: object) -> Any:
    """The argument `d`, once it is known to be one distribution."""
    if not isinstance(d, Distribution):
        raise TypeError(f"d must be a distribution, such as Poisson(3.7), got {describe(d)}")
    if d._batch:
        raise ValueError(
            f"d must be one distribution, got a {type(d).__name__} with parameters of shape {d._batch}; "
            "take one entry at a time"
        )
    return d


def title_of(distribution: object, width: int = 80) -> str:
    """The distribution on one short line, with its innermost brackets emptied as far as needed."""
    if type(distribution).__repr__ is object.__repr__:
        return type(distribution).__name__
    text = " ".join(repr(distribution).split())
    titles = (_emptied(text, depth) for depth in (len(text), 4, 3, 2, 1, 0))
    return next((title for title in titles if len(title) <= width), text[: width - 3] + "...")


def _emptied(text: str, deepest: int) -> str:
    kept, depth = [], 0
    for character in text:
        depth -= character in ")]"
        if depth <= deepest:
            kept.append(character + "..." * (depth == deepest and character in "(["))
        depth += character in "(["
    return "".join(kept)


def has_atoms(distribution: object) -> bool:
    """Whether the distribution is discrete or mixed."""
    return not isinstance(distribution, ContinuousDistribution)


def has_density(distribution: object) -> bool:
    """Whether the distribution is continuous or mixed."""
    return not isinstance(distribution, DiscreteDistribution)


def has_labels(distribution: Any) -> bool:
    """Whether the distribution's values are not numbers."""
    return np.dtype(distribution._dtype).kind not in "iuf"


def labels_of(distribution: Any) -> tuple[list[Any], Floats]:
    """The labels of a distribution, and their masses."""
    return distribution.values.tolist(), distribution._masses


def observed_labels(values: Any) -> list[Any]:
    """A sample of labels, as a flat list."""
    if isinstance(values, str | bytes) or not isinstance(values, Iterable):
        raise TypeError(f"values must be a list or an array of labels, got {describe(values)}")
    labels = label_list(np.asarray(values).ravel() if hasattr(values, "__array__") else values)
    if not labels:
        raise ValueError("values must hold at least one value, got none")
    try:
        set(labels)
    except TypeError:
        raise TypeError(f"values must be hashable labels, got {describe(values)}") from None
    return labels


def observed_numbers(values: Any, distribution: Any) -> Array:
    """A flat float64 sample, or an int64 one if the values and the distribution are both on the integers."""
    array = numeric_array("values", values).ravel()
    if not array.size:
        raise ValueError("values must hold at least one value, got none")
    if distribution._on_integers and array.dtype.kind in "iu" and array.max() < 2**63:
        return array.astype(np.int64, copy=False)
    array = real_array("values", array)
    if missing := np.isnan(array).sum():
        raise ValueError(f"values must hold no NaN, got {missing} of them; drop them first")
    return array
