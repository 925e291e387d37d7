"""Hörmann's transformed rejection with a squeeze: PTRS for Poisson and BTRS for binomial.

A uniform on (−½, ½) goes through G(u) = (2a/(½ − |u|) + b)·u + c, which is close to the
distribution's own inverse cdf, and a second uniform corrects the difference. The exact test uses
log masses that keep their accuracy at any rate.
"""

import math

import numpy as np

from variates.basics.array_types import Floats, Reals
from variates.numerics.compiled.decorators import inline
from variates.numerics.compiled.intrinsics import fma
from variates.numerics.compiled.vector_maths import floor
from variates.numerics.special.saddle_point import log_binomial_term, log_poisson_term
from variates.samplers.core.limits import require, smallest
from variates.samplers.drivers.parametrised import nonzero
from variates.samplers.drivers.stepwise import ACCEPT, REJECT, State, Step, Stepwise

SMALLEST_MEAN = 10.0

# With the published constants, the hat of PTRS dips up to 0.58% under the pmf (at rate 14.05) and
# its squeeze reaches up to 0.61% over it (at rate 30.86). These margins make the method exact.
_TALLER, _NARROWER = 1.01, 0.98


def ptrs(rate: Reals) -> Stepwise:
    """The Poisson sampler."""
    require(smallest(rate) >= SMALLEST_MEAN, "it needs a rate of at least 10")
    return Stepwise(ptrs_step, (rate,), dtype=np.int64, stride=2, mean=2.7)


def btrs(n: Reals, p: Reals) -> Stepwise:
    """The binomial sampler."""
    # The slack lets in products such as 100·(1 − 0.9), which round to just under 10.
    enough = smallest(n * np.minimum(p, 1 - p)) >= SMALLEST_MEAN - 1e-9
    require(enough, "it needs n·p and n·(1 − p) of at least 10")
    return Stepwise(btrs_step, (n, p), dtype=np.int64, stride=2, mean=2.9)


@inline
def _proposal(u: float, a: float, b: float, mean: float, offset: float) -> tuple[float, float]:
    """⌊G⌋ with c = mean + offset, and the slope of G. The mean's whole part is added last."""
    to_end = 0.5 - abs(u - 0.5)
    whole = floor(mean)
    k = whole + floor((2.0 * a / to_end + b) * (u - 0.5) + (mean - whole + offset))
    return k, a / (to_end * to_end) + b


@inline
def ptrs_step(u: Floats, at: int, state: State, rate: float) -> Step:
    b = 0.931 + 2.53 * math.sqrt(rate)
    a = -0.059 + 0.02483 * b
    k, slope = _proposal(u[at], a, b, rate, 0.43)
    v = nonzero(u[at + 1])
    if abs(u[at] - 0.5) <= 0.43 and v <= _NARROWER * (0.9277 - 3.6224 / (b - 2.0)):
        return ACCEPT, at + 2, int(k), state
    bound = _TALLER * (1.1239 + 1.1328 / (b - 3.4))
    if k >= 0.0 and math.log(v * bound / slope) <= log_poisson_term(k, rate):
        return ACCEPT, at + 2, int(k), state
    return REJECT, at + 2, 0, state


@inline
def btrs_step(u: Floats, at: int, state: State, n: int, p: float) -> Step:
    trials, rarer = float(n), min(p, 1.0 - p)
    mean = trials * rarer
    deviation = math.sqrt(mean * (1.0 - rarer))
    b = 1.15 + 2.53 * deviation
    a = -0.0873 + 0.0248 * b + 0.01 * rarer
    k, slope = _proposal(u[at], a, b, mean, 0.5 + fma(trials, rarer, -mean))
    if not 0.0 <= k <= trials:
        return REJECT, at + 2, 0, state
    successes = int(k) if p <= 0.5 else n - int(k)
    v = nonzero(u[at + 1])
    if abs(u[at] - 0.5) <= 0.43 and v <= 0.92 - 4.2 / b:
        return ACCEPT, at + 2, successes, state
    bound = (2.83 + 5.1 / b) * deviation
    mode = floor(mean + rarer)
    log_ratio = log_binomial_term(k, trials, rarer) - log_binomial_term(mode, trials, rarer)
    return ACCEPT if math.log(v * bound / slope) <= log_ratio else REJECT, at + 2, successes, state
