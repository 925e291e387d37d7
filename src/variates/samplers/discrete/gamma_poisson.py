"""The negative binomial as a Poisson count whose rate is a gamma variate."""

import math

import numpy as np

from variates.basics.array_types import Floats, Reals
from variates.numerics.compiled.decorators import inline
from variates.samplers.continuous.marsaglia_tsang import gamma_attempt
from variates.samplers.discrete.count_search import poisson_sequential
from variates.samplers.discrete.transformed_rejection import SMALLEST_MEAN, ptrs_step
from variates.samplers.drivers.block_kernels import UNDECIDED
from variates.samplers.drivers.stepwise import (
    ACCEPT,
    CONTINUE,
    REJECT,
    STARVED,
    State,
    Step,
    Stepwise,
)


def gamma_poisson(n: Reals, p: Reals) -> Stepwise:
    """The rate by Marsaglia and Tsang; the count by PTRS, or by search below rate 10."""
    return Stepwise(_step, (n, p), dtype=np.int64, mean=5, least=3, state=(math.nan,))


@inline
def _step(u: Floats, at: int, state: State, n: float, p: float) -> Step:
    """The state is the rate, or NaN until one is accepted."""
    (rate,) = state
    if rate < SMALLEST_MEAN:
        count = poisson_sequential(u[at], rate)
        if count == UNDECIDED:  # Within 1e-13 of a step: take the next uniform instead.
            return REJECT, at + 1, 0, state
        return ACCEPT, at + 1, count, state
    if at + 2 > u.size:
        return STARVED, at, 0, state
    if rate >= SMALLEST_MEAN:
        return ptrs_step(u, at, state, rate)
    rate = gamma_attempt(u[at], u[at + 1], n, 1.0) * ((1.0 - p) / p)
    return REJECT if math.isnan(rate) else CONTINUE, at + 2, 0, (rate,)
