"""Functions of the standard normal. SciPy is imported on first use, to keep start-up short."""

import math

import numpy as np

from variates.basics.array_types import Floats
from variates.numerics.compiled.decorators import inline
from variates.numerics.compiled.elementwise import elementwise
from variates.numerics.compiled.intrinsics import (
    bits_of,
    float_of,
    multiply_add,
    polynomial,
    select,
)
from variates.numerics.compiled.vector_maths import exp, log, log1p
from variates.numerics.special.logs import mended
from variates.numerics.special.normal_quantile import SMALLEST_UNIFORM, closer_normal_quantile

LOG_SQRT_2PI = 0.5 * math.log(2 * math.pi)

_NORMAL_TAIL = 37.0  # Beyond this the tail is nearly subnormal.
_FARTHEST = 40.0  # The tail has underflowed by here.
# With t = z/(z + 4), this is ((z + 4)·Φ(−z)·exp(z²/2) − 2)/t in powers of 2t − 1: a Chebyshev fit
# from z = 0 to `_FARTHEST`, good to 1e-17 before rounding.
_SCALED_TAIL = (
    -2.489429739168497, 1.2736364552247128, -0.49936165374028246, 0.12631793782095782,
    -0.0055247880391547, -0.009555589893999308, 0.0025962051606675095, 0.0006654317505123822,
    -0.00039874314153884386, -6.344670005880437e-05, 5.9630285612783915e-05, 1.0658966459062826e-05,
    -9.226053845722758e-06, -2.6139993769979634e-06, 1.3557262175463673e-06, 6.870016944344181e-07,
    -1.4533180253096246e-07, -1.6447964441893668e-07, -4.234051293716029e-09,
    3.1126668007021564e-08, 6.814527752434935e-09, -3.406742543014643e-09, -1.2895933162896344e-09,
)  # fmt: skip


@inline
def _split_tail(size: float) -> tuple[float, float]:
    """Φ(−size) as a factor, and the exponent of the other factor."""
    inverse = 1.0 / (size + 4.0)
    t = size * inverse
    scaled = (2.0 + t * polynomial(2.0 * t - 1.0, _SCALED_TAIL)) * inverse
    # The square of the leading 26 bits is exact, and the rest of z²/2 is small.
    leading = float_of(bits_of(size) & -(2**27))
    rest = 0.5 * (size - leading) * (size + leading)
    scaled -= scaled * rest * polynomial(rest, (1.0, -1 / 2, 1 / 6))
    return scaled, -0.5 * leading * leading


@inline
def _normal_cdf(z: float) -> float:
    scaled, exponent = _split_tail(select(abs(z) > _FARTHEST, _FARTHEST, abs(z)))
    tail = scaled * exp(exponent)
    return select(z > 0.0, 1.0 - tail, tail)


ndtr = elementwise(_normal_cdf)


@inline
def _normal_log_cdf(z: float) -> float:
    scaled, exponent = _split_tail(select(abs(z) < _NORMAL_TAIL, abs(z), _NORMAL_TAIL))
    return select(z > 0.0, log1p(-scaled * exp(exponent)), log(scaled) + exponent)


_near_log_ndtr = elementwise(_normal_log_cdf)


def log_ndtr(z: Floats) -> Floats:
    """log Φ(z)."""
    return mended(_near_log_ndtr(z), ~(np.abs(z) < _NORMAL_TAIL), lambda: _far_log_ndtr(z))


def _far_log_ndtr(z: Floats) -> Floats:
    import scipy.special

    return scipy.special.log_ndtr(z)


@inline
def _polish(z: float, q: float) -> float:
    """Away from the middle, a Newton step on the tail leaves less error than the formula does."""
    scaled, exponent = _split_tail(abs(z))
    miss = multiply_add(exp(-exponent), -min(q, 1.0 - q), scaled) * math.sqrt(math.tau)
    return select(abs(z) > 0.7, z + math.copysign(1.0, z) * miss, z)


# In one loop, the chain of steps would be too long for the processor to overlap two of them.
_formula, _polished = elementwise(closer_normal_quantile), elementwise(_polish)


def ndtri(q: Floats) -> Floats:
    """Φ⁻¹(q)."""
    z = _polished(_formula(q), q)
    return mended(z, np.logical_or(q < SMALLEST_UNIFORM, q >= 1), lambda: _far_ndtri(q))


def _far_ndtri(q: Floats) -> Floats:
    import scipy.special

    return scipy.special.ndtri(q)
