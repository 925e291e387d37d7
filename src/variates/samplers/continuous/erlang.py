"""Gamma variates of a whole shape, from that many uniforms."""

import math
from collections.abc import Callable

import numpy as np

from variates.basics.array_types import Floats, Reals
from variates.basics.float_limits import LIFT
from variates.numerics.compiled.decorators import inline
from variates.samplers.continuous.closed_forms import standard_exponential
from variates.samplers.core.limits import affordable, require, smallest
from variates.samplers.drivers.parametrised import nonzero
from variates.samplers.drivers.stepwise import ACCEPT, CONTINUE, State, Step, Stepwise


def exponential_sum(shape: Reals, rate: Reals) -> Stepwise:
    """The sum of `shape` exponentials, each by inversion."""
    return _sampler(_one_term, shape, rate, (0, 0.0))


def gamma_product(shape: Reals, rate: Reals) -> Stepwise:
    """−log of the product of `shape` uniforms, over the rate."""
    return _sampler(_one_factor, shape, rate, (0, 1.0, 0))


def _sampler(step: Callable[..., Step], shape: Reals, rate: Reals, state: State) -> Stepwise:
    require(np.all(shape == np.floor(shape)), "it needs a whole shape")
    most, least = affordable(shape), int(smallest(shape))
    return Stepwise(step, (shape, rate), mean=most, least=least, state=state)


@inline
def _one_term(u: Floats, at: int, state: State, shape: float, rate: float) -> Step:
    terms, total = state[0] + 1, state[1] + standard_exponential(u[at])
    return ACCEPT if terms == shape else CONTINUE, at + 1, total / rate, (terms, total)


@inline
def _one_factor(u: Floats, at: int, state: State, shape: float, rate: float) -> Step:
    factors, product, lifts = state
    factor = nonzero(u[at])
    while product * factor < 1.0 / LIFT:
        factor, lifts = factor * LIFT, lifts + 1
    state = (factors + 1, product * factor, lifts)
    if factors + 1 < shape:
        return CONTINUE, at + 1, 0.0, state
    return ACCEPT, at + 1, (lifts * math.log(LIFT) - math.log(product * factor)) / rate, state
