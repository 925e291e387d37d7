"""What the diagnostics need to know about a distribution, and about a sample from it."""

from collections.abc import Hashable

import numpy as np

from variates.basics.array_types import Array, Floats
from variates.distributions.core.distribution import Distribution
from variates.distributions.discrete.categorical import Categorical
from variates.distributions.kinds.continuous import ContinuousDistribution
from variates.distributions.kinds.discrete import DiscreteDistribution
from variates.inputs.columns import exact_column, label_column, number_column
from variates.inputs.numbers import describe


def single_distribution(d: object) -> Distribution:
    """The argument `d`, once it is known to be one distribution."""
    if not isinstance(d, Distribution):
        raise TypeError(f"d must be a distribution, such as Poisson(3.7), got {describe(d)}")
    if d._batch:
        raise ValueError(
            f"d must be one distribution, got a {d._name_in_errors()} with parameters of shape "
            f"{d._batch}; take one entry at a time"
        )
    return d


def has_atoms(distribution: object) -> bool:
    """Whether the distribution is discrete or mixed."""
    return not isinstance(distribution, ContinuousDistribution)


def has_density(distribution: object) -> bool:
    """Whether the distribution is continuous or mixed."""
    return not isinstance(distribution, DiscreteDistribution)


def has_labels(distribution: Distribution) -> bool:
    """Whether the distribution's values are not numbers."""
    return np.dtype(distribution._dtype).kind not in "iuf"


def labels_of(distribution: Distribution) -> tuple[list[Hashable], Floats]:
    """The labels of a distribution, and their masses."""
    assert isinstance(distribution, Categorical)
    return distribution.values.tolist(), distribution._masses


def observed_labels(values: object, distribution: Distribution) -> list[Hashable]:
    """A sample of labels, as a flat list. None is missing, unless the distribution lists it."""
    listed = None in labels_of(distribution)[0]
    flat = values.ravel() if isinstance(values, np.ndarray) else values
    if labels := label_column("values", flat, allow_none=listed):
        return labels
    raise ValueError("values must hold at least one value, got none")


def observed_numbers(values: object, distribution: Distribution) -> Array:
    """A flat float64 sample, or an int64 one if it and the distribution are on the integers."""
    read = exact_column if distribution._on_integers else number_column
    if (numbers := read("values", values, flatten=True)).size:
        return numbers
    raise ValueError("values must hold at least one value, got none")
