"""How a density behaves towards an end of its range.

Floats run out before a pole or a heavy tail does, so the last stretch is taken as a power of the
distance. The exponent also tells whether the integral is finite.
"""

import math
from typing import NamedTuple

import numpy as np

from variates.basics.array_types import Floats
from variates.numerics.quadrature.chebyshev import Function

_STEP = 4.0
_LOG_STEP = math.log(_STEP)
_FAINTEST, _FARTHEST = 1e-290, 1e305
_CLOSEST_ULPS = 2**14


class End(NamedTuple):
    """Edges for panels that close in on an end, and the mass left beyond the last of them.

    That mass grows as the distance to a finite end, or the reciprocal of x, to the `power`.
    """

    edges: Floats
    mass: float = 0.0
    power: float = 0.0
    error: float = 0.0


def approach(density: Function, end: float, other_end: float, hints: Floats) -> End:
    """Follow the density towards `end`, from the side of `other_end`, which is finite.

    It starts past the `hints`, if floats allow, so that no power law covers what they mark.
    """
    inward = math.copysign(1.0, other_end - end)
    if math.isinf(end):
        start = min(max(2.0**54, 16 * float((-inward * hints).max(initial=abs(other_end)))), 1e308)
        distance = start * _STEP ** np.arange(max(1, math.log(_FARTHEST / start) / _LOG_STEP))
        return _fit(density, -inward * distance, distance, np.zeros(len(distance)), far=True)
    closest = max(_CLOSEST_ULPS * math.ulp(end), 1e-300)
    room = np.abs(hints - end).clip(min=2**18 * closest).min(initial=abs(other_end - end))
    start = 2.0 ** math.floor(math.log2(room) - 4)
    if start < 16 * closest:
        return End(np.empty(0))
    steps = np.arange(int((math.log(start) - math.log(closest)) / _LOG_STEP) + 1)
    x = end + inward * np.ldexp(start, -2 * steps)
    distance = np.abs(x - end)
    return _fit(density, x, distance, math.ulp(end) / distance, far=False)


def _fit(density: Function, x: Floats, distance: Floats, grain: Floats, *, far: bool) -> End:
    values = density(x)
    alive = np.flatnonzero((values > _FAINTEST) & (values < np.inf))
    count = int(alive[-1]) + 1 if alive.size else 0
    plain = End(x[: count + 1])
    # A formula may overflow on the way, but only at extreme x; sooner, the density has ended.
    ended = count < len(x) and 1e-30 < distance[count] < 1e30 and values[count] == 0
    if count < 3 or (ended and values[count - 1] > 1e-200):
        return plain
    values, distance = values[:count], distance[:count]
    powers = 1 + np.log(values[1:] / values[:-1]) / np.log(distance[1:] / distance[:-1])
    powers = -powers if far else powers
    drift = np.abs(np.diff(powers))
    unsteady = np.flatnonzero(~(drift <= 1e-12 + 8 * grain[2:count]))
    first = int(unsteady[-1]) + 1 if unsteady.size else 0
    steady = first < len(drift) - 2
    heavy = powers[-1] < 10 if far else count == len(x) and powers[-1] < 0.999
    if not (steady or heavy):
        return plain
    masses = values[1:] * distance[1:] / powers
    if steady:
        drift = np.maximum(drift[first:-1], drift[first + 1 :])
        errors = np.abs(masses[first:-2] * drift / powers[first:-2])
        settled = np.flatnonzero(drift < 1e-14)
        best = int(settled[0] if settled.size else np.argmin(np.nan_to_num(errors, nan=np.inf)))
        at, error = first + best + 1, errors[best]
    else:
        at, error = count - 2, masses[-1] * drift[-1] / powers[-1] ** 2
    power = float(powers[at])
    if not far and abs(power - 1) < 1e-3:
        return End(x[: min(at + 2, 3 + np.count_nonzero(np.abs(values / values[-1] - 1) > 0.1))])
    if not far and not steady and not drift[-1] < (1 - power) / 5:
        return plain  # A steep slope, and no pole.
    if power < 1e-7:
        return End(x[: at + 2], math.inf, power)
    if not far and x[0] != 0 and distance[at + 1] > 2**-20 * distance[0] and power > 1:
        return plain  # Panels follow a zero of the density more closely than its leading power.
    return End(x[: at + 2], float(masses[at]), power, float(error))
