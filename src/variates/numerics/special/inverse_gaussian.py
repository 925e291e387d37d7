"""The tails and quantiles of the inverse Gaussian distribution.

With a = √(λ/x)·(x − μ)/μ and b = √(λ/x)·(x + μ)/μ, the tails are φ(a)·(M(−a) + M(b)) and
φ(a)·(M(a) − M(b)), where M is Mills's ratio. Neither then holds the textbook's e^(2λ/μ).
"""

import math

import numpy as np

from variates.basics.float_limits import LARGEST
from variates.numerics.compiled.decorators import inline, kernel
from variates.numerics.compiled.elementwise import elementwise
from variates.numerics.compiled.intrinsics import fma, polynomial
from variates.numerics.special.halley import quantile_search, rough_normal_isf
from variates.numerics.special.smooth_functions import (
    Smooth,
    bits_for,
    smooth_formulas,
)
from variates.numerics.special.standard_normal import LOG_SQRT_2PI
from variates.numerics.special.tail_functions import LOWER, UPPER, Tail, read_tail
from variates.numerics.taylor.cells import Place, place
from variates.numerics.taylor.series import Slope

# t²·(1 − t·M(t)) in powers of 1/t², which reaches 1e-16 from `_ASYMPTOTIC` up.
_SERIES = tuple(float((-1) ** k * math.prod(range(1, 2 * k + 2, 2))) for k in range(24))
_ASYMPTOTIC = 10.0
# Gauss and Legendre's rule of four points, on [0, 1].
_NODES = np.array(
    [0.06943184420297371, 0.33000947820757187, 0.6699905217924281, 0.9305681557970263]
)
_WEIGHTS = np.array(
    [0.17392742256872692, 0.3260725774312731, 0.3260725774312731, 0.17392742256872692]
)


@kernel
def _mills(t: float) -> tuple[float, float]:
    """M(t), and the rate 1 − t·M(t) at which it falls."""
    if t >= _ASYMPTOTIC:
        fall = polynomial(1.0 / (t * t), _SERIES) / (t * t)
        return (1.0 - fall) / t, fall
    s = t * math.sqrt(0.5)
    growth = math.exp(s * s) * (1.0 + fma(s, s, -(s * s)))
    ratio = math.sqrt(0.5 * math.pi) * math.erfc(s) * growth
    return ratio, 1.0 - t * ratio


@inline
def _half_square(x: float, mu: float, shape: float) -> float:
    """a²/2."""
    offset = (x - mu) / mu
    return 0.5 * (offset / x * shape) * offset


@kernel
def _tail(x: float, mu: float, shape: float) -> tuple[Tail, float]:
    """A tail, and the slope that `quantile_search` needs."""
    fall, root = _half_square(x, mu, shape), math.sqrt(shape) / math.sqrt(x)
    if fall == math.inf:
        return (LOWER if x < mu else UPPER, -math.inf, 1.0, 1.0), 0.0
    a, exponent = root * ((x - mu) / mu), -fall - LOG_SQRT_2PI
    bend, far = -0.5 - 0.5 * a * (a + 2.0 * root), _mills(a + 2.0 * root)[0]
    if a < -0.3:
        return (LOWER, exponent, _mills(-a)[0] + far, root), bend
    near = _mills(a)[0]
    if far < 0.95 * near:
        return (UPPER, exponent, near - far, root), bend
    mean_fall = 0.0  # The difference would cancel, so it is taken as an integral.
    for i in range(_NODES.size):
        mean_fall += _WEIGHTS[i] * _mills(a + 2.0 * root * _NODES[i])[1]
    return (UPPER, exponent + math.log(2.0 * root), mean_fall, 0.5), bend


@inline
def _read(x: float, mu: float, shape: float, side: float, as_log: float) -> float:
    return read_tail(_tail(x, mu, shape)[0], side, as_log != 0.0)


@inline
def _density(x: float, mu: float, shape: float, _: float, as_log: float) -> float:
    log_density = -math.inf
    if x != 0.0:
        log_scale = 0.5 * math.log(shape) - 1.5 * math.log(x) - LOG_SQRT_2PI
        log_density = log_scale - _half_square(x, mu, shape)
    return log_density if as_log else math.exp(log_density)


@inline
def _locate(x: float, mu: float, shape: float) -> Place:
    return place(x, bits_for(4.0 * shape / mu), False)


@inline
def _slope(x: float, mu: float, shape: float) -> Slope:
    drift = 0.5 * (shape / mu) * (x / mu)
    return (
        -1.5 - 0.5 * (shape / x) * ((x - mu) / mu) * (1.0 + x / mu),
        -1.5 - 2.0 * drift,
        -drift,
        2.0,
        1.0,
    )


@inline
def _anchor_tail(x: float, mu: float, shape: float) -> Tail:
    return _tail(x, mu, shape)[0]


@inline
def larger_root(z: float, mu: float, shape: float) -> float:
    """The r ≥ 1 for which a is ±z at x = μ·r and at x = μ/r."""
    y = z * z * (0.5 * mu / shape)
    return 1.0 + y + math.sqrt(y) * math.sqrt(y + 2.0)


_search = quantile_search(_tail)


@inline
def _quantile(q: float, mu: float, shape: float, side: float) -> float:
    if q > 0.5:
        q, side = 1.0 - q, -side
    # The lower tail is between one and two normal tails; the upper is below a normal's and Lévy's.
    root = larger_root(rough_normal_isf(math.log(q) - 0.3 * (side == LOWER)), mu, shape)
    guess = mu / root if side == LOWER else min(mu * root, shape / q / q, LARGEST)
    return _search(math.log(q), side, mu, shape, guess, LARGEST)


INVERSE_GAUSSIAN = smooth_formulas(Smooth(_locate, _slope, _anchor_tail), _density, _read)
inverse_gaussian_quantile = elementwise(_quantile)
