"""Truncation: the arguments, and the form of the result."""

import attrs
import numpy as np

from variates.distributions.composite.operands import (
    is_continuous,
    is_discrete,
    read_bounds,
    require_part,
)
from variates.distributions.composite.transform.discrete_affine import DiscreteAffine
from variates.distributions.composite.truncation.interval import (
    DiscreteTruncated,
    MixedTruncated,
    Truncated,
)
from variates.distributions.composite.truncation.quantiles import ContinuousTruncated
from variates.distributions.core.distribution import Distribution


def truncated(distribution: Distribution, low: object, high: object) -> Distribution:
    """`distribution.truncate(low, high)`."""
    low, high = read_bounds(low, high)
    require_part(distribution, "truncate")
    named_low, named_high = distribution._snap_to_atoms(np.array([low, high])).tolist()
    with np.errstate(all="ignore"):
        span = distribution._support_within(min(low, named_low), max(high, named_high))
    if span is None:
        raise ValueError(
            f"low and high must enclose some probability, got [{low}, {high}], which has none "
            f"under a {distribution._name_in_errors()} with support {distribution.support()}"
        )
    if span == distribution._ends:
        return distribution
    if isinstance(distribution, Truncated):
        distribution = distribution.base
    if isinstance(distribution, DiscreteAffine):  # Counts can be listed where masses underflow.
        counts = truncated(distribution.base, *distribution._preimage(*span))
        return attrs.evolve(distribution, base=counts)
    if is_discrete(distribution):
        return DiscreteTruncated(distribution, *span)
    kind = ContinuousTruncated if is_continuous(distribution) else MixedTruncated
    return kind(distribution, *span)
