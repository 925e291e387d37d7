"""Counts by acting out the experiment that defines them, one uniform a step."""

import math

import numpy as np

from variates.basics.array_types import Floats, Reals
from variates.basics.float_limits import LIFT
from variates.numerics.compiled.decorators import inline
from variates.numerics.compiled.vector_maths import floor
from variates.samplers.continuous.closed_forms import standard_exponential
from variates.samplers.core.limits import affordable, smallest
from variates.samplers.drivers.stepwise import ACCEPT, CONTINUE, STARVED, State, Step, Stepwise


def bernoulli_sum(n: Reals, p: Reals) -> Stepwise:
    """Binomial: n uniforms, counting those below p."""
    most, least = affordable(n), int(smallest(n))
    return Stepwise(
        _one_trial, (n, p), dtype=np.int64, stride=0, mean=most, least=least, state=(0, 0)
    )


@inline
def _one_trial(u: Floats, at: int, state: State, n: int, p: float) -> Step:
    trials, successes = state
    if trials == n:
        return ACCEPT, at, successes, state
    if at == u.size:
        return STARVED, at, successes, state
    return CONTINUE, at + 1, successes, (trials + 1, successes + (u[at] < p))


def geometric_skip(n: Reals, p: Reals) -> Stepwise:
    """Binomial: geometric gaps from one success to the next, until they pass trial n."""
    mean = affordable(n * p + 1)
    return Stepwise(_one_gap, (n, p), dtype=np.int64, mean=mean, state=(0, 0.0))


@inline
def _one_gap(u: Floats, at: int, state: State, n: int, p: float) -> Step:
    successes, trials = state
    rate = standard_exponential(p) if p < 1.0 else math.inf
    trials += floor(standard_exponential(u[at]) / rate) + 1.0
    return CONTINUE if trials <= n else ACCEPT, at + 1, successes, (successes + 1, trials)


def trials(p: Reals, start: int) -> Stepwise:
    """Geometric: uniforms until one is below p."""
    mean = affordable(1 / smallest(p))
    return Stepwise(_until_success, (p, start), dtype=np.int64, mean=max(mean, 1), state=(0,))


@inline
def _until_success(u: Floats, at: int, state: State, p: float, start: int) -> Step:
    (failures,) = state
    return ACCEPT if u[at] < p else CONTINUE, at + 1, failures + start, (failures + 1,)


def poisson_product(rate: Reals) -> Stepwise:
    """Poisson: multiply uniforms until the product is below exp(−rate)."""
    mean = affordable(rate + 1)
    return Stepwise(_one_factor, (rate,), dtype=np.int64, mean=mean, state=(0, 1.0, 0, 0.0))


@inline
def _one_factor(u: Floats, at: int, state: State, rate: float) -> Step:
    count, product, lifts, limit = state
    if count == 0:
        limit = math.exp(-rate)
    product *= u[at]
    if product < 1.0 / LIFT:  # The limit is lifted with it, so exp(−rate) need not be a float.
        product, lifts = product * LIFT, lifts + 1
        limit = math.exp(lifts * math.log(LIFT) - rate)
    verdict = ACCEPT if product < limit or product == 0.0 else CONTINUE
    return verdict, at + 1, count, (count + 1, product, lifts, limit)


def interarrival(rate: Reals) -> Stepwise:
    """Poisson: add exponential gaps until the total passes 1."""
    mean = affordable(rate + 1)
    return Stepwise(_one_arrival, (rate,), dtype=np.int64, mean=mean, state=(0, 0.0))


@inline
def _one_arrival(u: Floats, at: int, state: State, rate: float) -> Step:
    count, time = state
    time += standard_exponential(u[at]) / rate  # At rate 0 this is inf or NaN, and ends the count.
    return CONTINUE if time <= 1.0 else ACCEPT, at + 1, count, (count + 1, time)
