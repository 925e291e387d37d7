"""Marsaglia and Tsang's ziggurats for the exponential and the normal, with 256 layers.

Layers of equal area cover the density; the lowest takes in the tail. The leading bits of one
uniform pick a layer (and a sign), and the rest a point across it, so no bit is used twice.
"""

import math
from collections.abc import Callable

import numpy as np

from variates.basics.array_types import Floats, Reals
from variates.numerics.compiled.decorators import inline
from variates.numerics.compiled.intrinsics import select, unsigned
from variates.samplers.continuous.closed_forms import (
    pareto_from_exponential,
    standard_exponential,
    weibull_from_exponential,
)
from variates.samplers.drivers.stepwise import (
    ACCEPT,
    CONTINUE,
    REJECT,
    STARVED,
    State,
    Step,
    Stepwise,
)

LAYERS = 256

# The starts of the tails for which the top layer closes at the mode.
EXPONENTIAL_TAIL = 7.69711747013105
NORMAL_TAIL = 3.654152885361009


def _layers(
    density: Callable[[float], float], inverse: Callable[[float], float], tail: float, mass: float
) -> tuple[Floats, Floats]:
    """Layer i reaches out to edges[i], and lies between heights[i] and heights[i + 1]."""
    area = tail * density(tail) + mass
    edges, heights = [area / density(tail), tail], [0.0, density(tail)]
    while len(edges) < LAYERS:
        heights.append(heights[-1] + area / edges[-1])
        edges.append(inverse(heights[-1]))
    return np.array([*edges, 0.0]), np.array([*heights, 1.0])


EXPONENTIAL_EDGES, EXPONENTIAL_HEIGHTS = _layers(
    lambda x: math.exp(-x), lambda y: -math.log(y), EXPONENTIAL_TAIL, math.exp(-EXPONENTIAL_TAIL)
)
NORMAL_EDGES, NORMAL_HEIGHTS = _layers(
    lambda x: math.exp(-x * x / 2),
    lambda y: math.sqrt(-2 * math.log(y)),
    NORMAL_TAIL,
    math.sqrt(math.pi / 2) * math.erfc(NORMAL_TAIL / math.sqrt(2)),
)


def normal_sampler(step: Callable[..., Step], parameters: tuple[Reals, ...]) -> Stepwise:
    """The sampler for one of the steps below that is built on the normal ziggurat."""
    return Stepwise(step, parameters, mean=1.03, state=(0.0,))


@inline
def _wedge_verdict(v: float, heights: Floats, layer: int, density: float) -> int:
    height = heights[layer] + v * (heights[layer + 1] - heights[layer])
    return ACCEPT if height < density else REJECT


@inline
def _exponential(u: Floats, at: int) -> tuple[int, int, float]:
    scaled = u[unsigned(at)] * LAYERS
    layer = int(scaled)
    x = (scaled - layer) * EXPONENTIAL_EDGES[unsigned(layer)]
    if x < EXPONENTIAL_EDGES[unsigned(layer + 1)]:
        return ACCEPT, at + 1, x
    if at + 2 > u.size:
        return STARVED, at, x
    if layer == 0:
        return ACCEPT, at + 2, EXPONENTIAL_TAIL + standard_exponential(u[at + 1])
    return _wedge_verdict(u[at + 1], EXPONENTIAL_HEIGHTS, layer, math.exp(-x)), at + 2, x


@inline
def _normal(u: Floats, at: int, state: State) -> Step:
    """The state is the sign of a variate that is known to lie in the tail, or 0."""
    if state[0] != 0.0:
        if at + 2 > u.size:
            return STARVED, at, 0.0, state
        excess = standard_exponential(u[at]) / NORMAL_TAIL
        verdict = ACCEPT if excess * excess <= 2.0 * standard_exponential(u[at + 1]) else REJECT
        return verdict, at + 2, state[0] * (NORMAL_TAIL + excess), state
    scaled = u[unsigned(at)] * (2 * LAYERS)
    cell = int(scaled)
    layer, sign = cell >> 1, select(cell & 1 == 0, 1.0, -1.0)
    x = (scaled - cell) * NORMAL_EDGES[unsigned(layer)]
    if x < NORMAL_EDGES[unsigned(layer + 1)]:
        return ACCEPT, at + 1, sign * x, state
    if layer == 0:
        return CONTINUE, at + 1, 0.0, (sign,)
    if at + 2 > u.size:
        return STARVED, at, 0.0, state
    verdict = _wedge_verdict(u[at + 1], NORMAL_HEIGHTS, layer, math.exp(-x * x / 2))
    return verdict, at + 2, sign * x, state


@inline
def exponential_ziggurat(u: Floats, at: int, state: State, rate: float) -> Step:
    verdict, at, e = _exponential(u, at)
    return verdict, at, e / rate, state


@inline
def pareto_ziggurat(u: Floats, at: int, state: State, scale: float, shape: float) -> Step:
    verdict, at, e = _exponential(u, at)
    return verdict, at, pareto_from_exponential(e, scale, shape), state


@inline
def weibull_ziggurat(u: Floats, at: int, state: State, shape: float, scale: float) -> Step:
    verdict, at, e = _exponential(u, at)
    return verdict, at, weibull_from_exponential(e, shape, scale), state


@inline
def normal_ziggurat(u: Floats, at: int, state: State, mu: float, sigma: float) -> Step:
    verdict, at, z, state = _normal(u, at, state)
    return verdict, at, mu + sigma * z, state


@inline
def lognormal_ziggurat(u: Floats, at: int, state: State, mu: float, sigma: float) -> Step:
    verdict, at, x, state = normal_ziggurat(u, at, state, mu, sigma)
    return verdict, at, math.exp(x), state
