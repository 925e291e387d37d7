"""Sampling given that a predicate holds."""

from collections.abc import Callable
from typing import TYPE_CHECKING

import numpy as np

from variates.basics.array_types import Array, Bools
from variates.distributions.composite.operands import require_single
from variates.distributions.core.distribution import Distribution
from variates.inputs.attribute_habits import explain_attribute
from variates.inputs.functions import UserFunction
from variates.inputs.numbers import describe
from variates.samplers.core.limits import MOST_STEPS, StuckError
from variates.samplers.core.sampler import Sampler
from variates.samplers.drivers.filtered import Filtered
from variates.sources.core.source import UniformSource

_PATIENCE = 5 * MOST_STEPS


class _Conditional(Filtered):
    """A sampler that is easily taken for a distribution."""

    _PLAIN_NAME = "sampler from given"

    if not TYPE_CHECKING:
        __getattr__ = explain_attribute


def conditional_sampler(
    distribution: Distribution, predicate: Callable[..., object], vectorized: bool | None = None
) -> Sampler:
    """`distribution.given(predicate)`."""
    if not callable(predicate):
        raise TypeError(f"predicate must be a function of one value, got {describe(predicate)}")
    require_single(distribution, "given")
    function = UserFunction("predicate", predicate, vectorized)

    def holds(x: Array) -> Bools:
        answers = function(x)
        if np.isnan(answers).any():
            raise ValueError(f"predicate must give True or False, got NaN at {x[answers.argmax()]}")
        passed: Bools = answers != 0
        return passed

    def give_up(source: UniformSource, failures: int) -> Exception:
        return StuckError(
            f"predicate was false for {failures:,} draws running: it never or hardly ever holds, "
            f"or the source {source!r} is stuck; for an interval, truncate works however rare"
        )

    sampler = _Conditional(distribution.sampler(), holds, _PATIENCE, give_up, exact=False)
    sampler.method = "rejection"
    return sampler
