"""Inversion of a normal distribution between two bounds, in formulas that vectorise.

Each formula mirrors its interval, if need be, so that most of it lies above the mean. It gives NaN
for the few uniforms that it cannot settle.
"""

import math
from collections.abc import Callable

import numpy as np

from variates.basics.array_types import Floats, Reals
from variates.numerics.compiled.decorators import inline
from variates.numerics.compiled.intrinsics import multiply_add, polynomial, select
from variates.numerics.compiled.vector_maths import exp, log
from variates.numerics.special.normal_quantile import normal_quantile
from variates.samplers.drivers.transform import Transform

_FAR = 5.0
_VAST = 1e100
_NARROW = 2.0**-20  # A uniform squeezed into this share of a tail keeps 33 bits.
_DENSITY_AT_0 = 1 / math.sqrt(2 * math.pi)

# (z + 4) times Mills's ratio, in powers of (z − 4)/(z + 4): a Chebyshev fit, within 3e-17.
_MILLS = (
    1.8932190633084853, -1.5237709108199835, 0.9704095548675874, -0.46754096299832926,
    0.1513917623124891, -0.01890045086179461, -0.008722295275113486, 0.00408785568219404,
    0.00033424462447582926, -0.0005792693112383798, -4.7833112184110975e-06, 8.809575792458322e-05,
    1.7965666540766273e-06, -1.4843347253192145e-05, -1.5791693622508298e-06,
    2.5688741365377523e-06, 6.836016680202922e-07, -4.006262909600915e-07, -2.1840990663360633e-07,
    4.482320698500524e-08, 5.4154267181159925e-08, -1.509241818614183e-09, -9.520279114401458e-09,
    -2.9433098761634534e-10, 8.812534041624495e-10,
)  # fmt: skip
# z times the same, in powers of 1/z², for z² ≥ 24.
_FAR_MILLS = (
    1.0, -0.9999999999994065, 2.99999999892521, -14.999999225049764, 104.9997044759195,
    -944.9313163843836, 10384.42016842898, -133994.04254987824, 1937462.3894839026,
    -29181232.774213757, 414160776.9143301, -4955250084.690227, 44453176929.89196,
    -257186298086.0641, 706641983494.3022,
)  # fmt: skip
# Short chains of multiplications overlap in the processor, where one long one would wait.
_MILLS_0, _MILLS_1, _MILLS_2 = (_MILLS[start::3] for start in range(3))
_FAR_EVEN, _FAR_ODD = _FAR_MILLS[::2], _FAR_MILLS[1::2]


@inline
def _mills(z: float) -> float:
    """The upper tail over the density, for a finite z ≥ 0."""
    shrink = 1.0 / (z + 4.0)
    t = (z - 4.0) * shrink
    cube = t * t * t
    rest = multiply_add(t, polynomial(cube, _MILLS_2), polynomial(cube, _MILLS_1))
    return multiply_add(t, rest, polynomial(cube, _MILLS_0)) * shrink


@inline
def _far_mills(z: float) -> float:
    inverse = 1.0 / z
    w = inverse * inverse
    return multiply_add(w, polynomial(w * w, _FAR_ODD), polynomial(w * w, _FAR_EVEN)) * inverse


@inline
def _tail(z: float) -> float:
    """The tail beyond |z|, which counts as 0 where it is too small for any uniform to see."""
    size = select(abs(z) < 30.0, abs(z), 30.0)
    return select(size < 30.0, _DENSITY_AT_0 * exp(-0.5 * size * size) * _mills(size), 0.0)


@inline
def _within(x: float, low: float, high: float) -> float:
    return select(x < low, low, select(x > high, high, x))


@inline
def _near(u: float, mu: float, sigma: float, low: float, high: float, both: bool) -> float:
    """Φ⁻¹ of a point between the levels of the bounds, if one is within 5σ of the mean."""
    start, stop = (low - mu) / sigma, (high - mu) / sigma
    mirrored = start < -stop
    a, b = select(mirrored, -stop, start), select(mirrored, -start, stop)
    beyond_a, above = _tail(a), _tail(b) if both else 0.0
    below = select(a < 0.0, beyond_a, 1.0 - beyond_a)
    inside = select(a < 0.0, 1.0 - beyond_a, beyond_a) - above
    lower = multiply_add(select(mirrored, 1.0 - u, u), inside, below)
    upper = multiply_add(select(mirrored, u, 1.0 - u), inside, above)
    level = select(lower < upper, lower, upper)
    z = normal_quantile(level)
    x = _within(multiply_add(select((lower < upper) != mirrored, z, -z), sigma, mu), low, high)
    return select((a < _FAR) & (inside > _NARROW * level), x, math.nan)


@inline
def _halley_step(d: float, a: float, mills_at_a: float, target: float) -> float:
    """A better distance past a at which the log of the tail has fallen to `target`."""
    mills = _far_mills(a + d)
    miss = log(mills / mills_at_a) - d * multiply_add(0.5, d, a) - target
    return d + miss * mills / multiply_add(0.5 * miss, 1.0 - (a + d) * mills, 1.0)


@inline
def _far(u: float, mu: float, sigma: float, low: float, high: float, both: bool) -> float:
    """The distance from the nearer bound, if that is over 5σ out, by Halley's method."""
    mirrored = high < mu
    a, width = select(mirrored, mu - high, low - mu) / sigma, (high - low) / sigma
    width = select(width < _VAST, width, _VAST)
    mills = _far_mills(a)
    # The share of the tail past a that is also past the other bound.
    past = (
        exp(-width * multiply_add(0.5, width, a)) * _far_mills(a + width) / mills if both else 0.0
    )
    share = multiply_add(select(mirrored, u, 1.0 - u), 1.0 - past, past)
    target = log(share)
    d = -2.0 * target * mills / (1.0 + math.sqrt(1.0 - 2.0 * target * (1.0 - a * mills)))
    d = _halley_step(_halley_step(d, a, mills, target), a, mills, target)
    x = _within(select(mirrored, high - sigma * d, low + sigma * d), low, high)
    settled = (a >= _FAR) & (a < _VAST) & (1.0 - past > _NARROW) & (share > 2.0**-60)
    return select(settled, x, math.nan)


@inline
def _near_one_bound(u: float, mu: float, sigma: float, low: float, high: float) -> float:
    return _near(u, mu, sigma, low, high, False)


@inline
def _near_two_bounds(u: float, mu: float, sigma: float, low: float, high: float) -> float:
    return _near(u, mu, sigma, low, high, True)


@inline
def _far_one_bound(u: float, mu: float, sigma: float, low: float, high: float) -> float:
    return _far(u, mu, sigma, low, high, False)


@inline
def _far_two_bounds(u: float, mu: float, sigma: float, low: float, high: float) -> float:
    return _far(u, mu, sigma, low, high, True)


def truncated_normal_inversion(
    parameters: tuple[Reals, ...], settle: Callable[..., Floats]
) -> Transform:
    """For mu, sigma, low and high. `settle(uniforms, *parameters)` takes what is left over."""
    mu, sigma, low, high = np.broadcast_arrays(*parameters)
    one_bound = np.all(np.isinf(parameters[2]) | np.isinf(parameters[3]))
    formulas = (
        (_near_one_bound, _far_one_bound) if one_bound else (_near_two_bounds, _far_two_bounds)
    )
    # No entry suits both formulas, so their order changes only the speed.
    mu, sigma, low, high = (p.flat[:: p.size // 64 + 1] for p in (mu, sigma, low, high))
    with np.errstate(over="ignore"):
        far = np.maximum(low - mu, mu - high) > _FAR * sigma
    first, second = formulas[::-1] if far.sum() > 0.7 * far.size else formulas

    def the_rest(uniforms: Floats, *parameters: Reals) -> Floats:
        x = np.empty(len(uniforms))
        Transform(second, parameters, settle=settle)._transform(uniforms, x)
        return x

    return Transform(first, parameters, settle=the_rest)
