"""Summing a random number of draws: the checks on the count, and the closed forms."""

import numpy as np

from variates.distributions.composite.operands import (
    is_continuous,
    is_discrete,
    require_numbers,
    require_part,
)
from variates.distributions.composite.sums.compound import (
    ContinuousCompoundSum,
    DiscreteCompoundSum,
    MixedCompoundSum,
)
from variates.distributions.composite.sums.representations.random_counts import thinned
from variates.distributions.composite.transform.affine import Affine
from variates.distributions.composite.transform.scaling import mapped
from variates.distributions.continuous.exponential import Exponential
from variates.distributions.core.distribution import Distribution
from variates.distributions.core.part import TooManyAtomsError
from variates.distributions.discrete.bernoulli import Bernoulli
from variates.distributions.discrete.categorical import Categorical
from variates.distributions.discrete.geometric import Geometric
from variates.inputs.numbers import describe

_OPERATION = "adding a random number of draws"


def checked_count(count: Distribution) -> Distribution:
    """A distribution on 0, 1, 2, ..., whose values are stored as integers."""
    require_numbers(count, _OPERATION)
    if is_discrete(count) and not count._on_integers:
        try:
            values, masses = count._atoms(*count._ends, 2**20)
            if not np.any(values % 1) and np.abs(values).max() < 2**53:
                count = Categorical(masses, values.astype(np.int64))
        except TooManyAtomsError:
            pass
    if not count._on_integers:
        raise ValueError(
            f"the number of draws must be whole, got {describe(count)}, which can be fractional; "
            "use a distribution of counts, such as Poisson or NegativeBinomial"
        )
    if (lowest := np.min(count._ends[0])) < 0:
        raise ValueError(
            f"the number of draws cannot be negative, got {describe(count)}, which goes down to "
            f"{lowest:g}; use its clip(low=0) or truncate(low=0)"
        )
    return count


def compounded(term: Distribution, count: Distribution) -> Distribution:
    """The sum of `count` draws of `term`, for a count that varies."""
    if (closed := _closed(term, count)) is not None:
        return closed
    require_part(term, _OPERATION)
    require_part(count, _OPERATION)
    if term._ends[0] == term._ends[1]:
        return mapped(count, term._ends[0], 1.0, 0.0)
    if isinstance(term, Affine) and not term.plus:  # One scaling at the end rounds only once.
        return mapped(compounded(term.base, count), term.times, term.over, 0.0)
    if is_discrete(term):
        return DiscreteCompoundSum(term, count)
    always = is_continuous(term) and count._ends[0] > 0
    return (ContinuousCompoundSum if always else MixedCompoundSum)(term, count)


def _closed(term: Distribution, count: Distribution) -> Distribution | None:
    if isinstance(term, Bernoulli):
        return thinned(count, term.p)
    if isinstance(count, Geometric) and count.start == 1:  # Neither has a memory.
        if isinstance(term, Exponential):
            return Exponential(term.rate * count.p)
        if isinstance(term, Geometric) and term.start == 1:
            return Geometric(term.p * count.p)
    return None
