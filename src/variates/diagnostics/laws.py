"""What the diagnostics need to know about a law, and about a sample from it."""

from collections.abc import Iterable
from typing import Any

import numpy as np

from variates.distributions.base import Distribution
from variates.distributions.continuous.base import ContinuousDistribution
from variates.distributions.discrete.base import DiscreteDistribution
from variates.distributions.discrete.categories import label_list
from variates.numerics.arguments import describe, numeric_array, real_array
from variates.numerics.arrays import Array, Floats


def single_law(d: object) -> Any:
    """The argument `d`, once it is known to be one distribution."""
    if not isinstance(d, Distribution):
        raise TypeError(f"d must be a distribution, such as Poisson(3.7), got {describe(d)}")
    if d._batch:
        raise ValueError(
            f"d must be one law, got a {type(d).__name__} with parameters of shape {d._batch}; "
            "take one entry at a time"
        )
    return d


def title_of(law: object, width: int = 80) -> str:
    """The law on one short line, with its innermost brackets emptied as far as needed."""
    if type(law).__repr__ is object.__repr__:
        return type(law).__name__
    text = " ".join(repr(law).split())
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


def has_atoms(law: object) -> bool:
    """Whether the law is discrete or mixed."""
    return not isinstance(law, ContinuousDistribution)


def has_density(law: object) -> bool:
    """Whether the law is continuous or mixed."""
    return not isinstance(law, DiscreteDistribution)


def has_labels(law: Any) -> bool:
    """Whether the law's values are not numbers."""
    return np.dtype(law._dtype).kind not in "iuf"


def labels_of(law: Any) -> tuple[list[Any], Floats]:
    """The labels of a law, and their masses."""
    return law.values.tolist(), law._masses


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


def observed_numbers(values: Any, law: Any) -> Array:
    """A flat float64 sample, or an int64 one if the values and the law are both on the integers."""
    array = numeric_array("values", values).ravel()
    if not array.size:
        raise ValueError("values must hold at least one value, got none")
    if law._on_integers and array.dtype.kind in "iu" and array.max() < 2**63:
        return array.astype(np.int64, copy=False)
    array = real_array("values", array)
    if missing := np.isnan(array).sum():
        raise ValueError(f"values must hold no NaN, got {missing} of them; drop them first")
    return array
