"""Conditioning on an interval or a predicate: the arguments, and the form of the result."""

import math
from collections.abc import Callable
from typing import Any

import numpy as np

from variates.distributions.composite.continuous_truncated import ContinuousTruncated
from variates.distributions.composite.discrete_affine import DiscreteAffine
from variates.distributions.composite.parts import (
    is_continuous,
    is_discrete,
    require_part,
    require_single,
)
from variates.distributions.composite.truncated import (
    DiscreteTruncated,
    MixedTruncated,
    Truncated,
)
from variates.numerics.arguments import describe, real_number
from variates.numerics.arrays import Array, Bools
from variates.numerics.callables import call_on_arrays
from variates.samplers.base import Sampler
from variates.samplers.filtered import Filtered
from variates.samplers.limits import MOST_STEPS, StuckError
from variates.sources.base import UniformSource

_PATIENCE = 5 * MOST_STEPS


def truncated(law: Any, low: Any, high: Any) -> Any:
    """`law.truncate(low, high)`."""
    low = -math.inf if low is None else real_number("low", low, finite=False)
    high = math.inf if high is None else real_number("high", high, finite=False)
    require_part(law, "truncate")
    if low > high:
        raise ValueError(f"low must be at most high, got {low}, {high}")
    if is_discrete(law) and math.isfinite(low):
        low = min(low, float(law._respelled(low)))
    with np.errstate(all="ignore"):
        span = law._trimmed(low, high)
    if span is None:
        raise ValueError(
            f"low and high must enclose some probability, got [{low}, {high}], which has none "
            f"under a {law._name_in_errors()} with support {law.support()}"
        )
    if span == law._ends:
        return law
    if isinstance(law, Truncated):
        law = law.law
    if isinstance(law, DiscreteAffine):  # Whole numbers can be listed even where masses underflow.
        return DiscreteAffine(
            law.law.truncate(*law._preimage(*span)), law.times, law.over, law.plus
        )
    if is_discrete(law):
        return DiscreteTruncated(law, *span)
    return (ContinuousTruncated if is_continuous(law) else MixedTruncated)(law, *span)


def conditional_sampler(law: Any, predicate: Callable[[Any], Any]) -> Sampler[Any, Any]:
    """`law.given(predicate)`."""
    if not callable(predicate):
        raise TypeError(f"predicate must be a function of one value, got {describe(predicate)}")
    require_single(law, "given")

    def holds(x: Array) -> Bools:
        answers = call_on_arrays("predicate", predicate, x)
        if np.isnan(answers).any():
            raise ValueError(f"predicate must give True or False, got NaN at {x[answers.argmax()]}")
        passed: Bools = answers != 0
        return passed

    def give_up(source: UniformSource, failures: int) -> Exception:
        return StuckError(
            f"predicate was false for {failures:,} draws running: it never or hardly ever holds, "
            f"or the source {source!r} is stuck; for an interval, truncate works however rare"
        )

    sampler = Filtered(law.sampler(), holds, _PATIENCE, give_up, exact=False)
    sampler.method = "rejection"
    return sampler
