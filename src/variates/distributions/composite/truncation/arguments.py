"""Truncation: the arguments, and the form of the result."""

import attrs
import numpy as np

from variates.basics.array_types import Reals
from variates.distributions.composite.array_bounds import has_arrays, read_array_bounds
from variates.distributions.composite.operands import (
    is_continuous,
    is_discrete,
    read_bounds,
    require_part,
)
from variates.distributions.composite.transform.discrete_affine import DiscreteAffine
from variates.distributions.composite.transform.staircase import Staircase
from variates.distributions.composite.truncation.array_kinds import (
    ContinuousArrayTruncated,
    DiscreteArrayTruncated,
)
from variates.distributions.composite.truncation.arrays import ArrayTruncated
from variates.distributions.composite.truncation.interval import (
    DiscreteTruncated,
    MixedTruncated,
    Truncated,
)
from variates.distributions.composite.truncation.normal_arrays import NormalArrayTruncated
from variates.distributions.composite.truncation.quantiles import ContinuousTruncated
from variates.distributions.continuous.normal import Normal
from variates.distributions.core.distribution import Distribution
from variates.distributions.families.base import Family
from variates.inputs.parameters import refuse_unless


def truncated(distribution: Distribution, low: object, high: object) -> Distribution:
    """`distribution.truncate(low, high)`."""
    if has_arrays(distribution, low, high):
        return array_truncated(
            distribution, *read_array_bounds(distribution, low, high, "truncate")
        )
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
    # Counts can be listed where masses underflow, and a density needs no list.
    if isinstance(distribution, DiscreteAffine | Staircase):
        inner = truncated(distribution.base, *distribution._preimage(*span))
        return attrs.evolve(distribution, base=inner)
    if is_discrete(distribution):
        return DiscreteTruncated(distribution, *span)
    kind = ContinuousTruncated if is_continuous(distribution) else MixedTruncated
    return kind(distribution, *span)


def array_truncated(base: Distribution, low: Reals, high: Reals) -> ArrayTruncated:
    """The same for bounds that have been read, where they or the parameters are arrays."""
    continuous = NormalArrayTruncated if type(base) is Normal else ContinuousArrayTruncated
    result = (continuous if is_continuous(base) else DiscreteArrayTruncated)(base, low, high)
    if isinstance(base, Family):  # It has no gaps.
        first, last = (low, high) if type(base) is Normal else result._ends
        holds = first < last if is_continuous(base) else (first <= last) & (first < np.inf)
    else:
        holds = result._log_total > -np.inf
    refuse_unless(holds, "low and high must enclose some probability", low, high)
    return result
