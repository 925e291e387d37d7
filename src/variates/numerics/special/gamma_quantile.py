"""Quantiles of the gamma distribution.

Probabilities that are not far out in a tail fall into cells, 64 to each power of two. Their
quantile is a Taylor step from the quantile at the cell's centre, its anchor. A long array looks its
anchors up in a table and a short one searches for them, with the same bits either way.
"""

import functools
import math

import numpy as np

from variates.basics.array_types import Floats, Reals
from variates.basics.float_limits import LARGEST
from variates.numerics.compiled.decorators import inline, kernel
from variates.numerics.compiled.elementwise import elementwise, flat_slice
from variates.numerics.compiled.intrinsics import bits_of, float_of, polynomial, select
from variates.numerics.special.beta_expansions import log_factorial
from variates.numerics.special.halley import quantile_search, rough_normal_isf
from variates.numerics.special.incomplete_gamma import gamma_tail
from variates.numerics.special.tail_functions import LOWER, UPPER, Tail

_CELL_SHIFT, _OCTAVES = 52 - 6, 9
_CELLS = 64 * _OCTAVES  # On each side, covering tails from 2**-10 up to 1/2.
_FIRST_CELL = (1022 - _OCTAVES) * 64
# Below these shapes an anchor may underflow; above them, rounding it moves it out of its cell.
_LEAST_SHAPE, _GREATEST_SHAPE = 0.02, 1e18
_TABLE_FROM, _BLOCK = 1024, 2**16


@inline
def _evaluate(z: float, a: float, _: float) -> tuple[Tail, float]:
    return gamma_tail(a, z, 1.0, a - z), a - z


_search = quantile_search(_evaluate)


@kernel
def _guess(q: float, side: float, a: float) -> tuple[float, float]:
    """A rough quantile at rate 1 for a tail 0 < q ≤ 1/2, and the log of a lower bound on it.

    The bound solves cdf = z^a/Γ(1 + a), which is exact for z near 0.
    """
    log_q = math.log(q)
    log_scale = log_factorial(a) if a < 1.0 else math.lgamma(1.0 + a)
    log_bound = ((log_q if side == LOWER else math.log1p(-q)) + log_scale) / a
    guess = 0.0
    if a >= 1.0:  # Wilson and Hilferty: the cube root is nearly normal.
        root = 1.0 - 1.0 / (9.0 * a) - side * rough_normal_isf(log_q) / (3.0 * math.sqrt(a))
        guess = a * root * root * root
    elif side == UPPER:  # Far out, sf is about z^(a − 1)·e^−z/Γ(a).
        far = math.log(a) - log_scale - log_q
        guess = far + (a - 1.0) * math.log(far) if far > 1.0 else 0.0
    bound = math.exp(log_bound)
    return (bound if guess < bound < math.inf else guess), log_bound


@kernel
def _solve(q: float, side: float, a: float, rate: float) -> float:
    if q == 0.0:
        return 0.0 if side == LOWER else math.inf
    guess, log_bound = _guess(q, side, a)
    if log_bound < -700.0:  # Dividing by the rate may undo an underflow.
        return math.exp(log_bound - math.log(rate))
    return _search(math.log(q), side, a, 0.0, guess, LARGEST) / rate


@inline
def _locate(q: float, side: float) -> tuple[float, float, int]:
    """The smaller tail, its side and its cell."""
    flip = q > 0.5
    q, side = select(flip, 1.0 - q, q), select(flip, -side, side)
    # One ulp down, so that 1/2 closes the last cell.
    return q, side, ((bits_of(q) - 1) >> _CELL_SHIFT) - _FIRST_CELL


@inline
def _centre(cell: int) -> float:
    return float(float_of((2 * (cell + _FIRST_CELL) + 1) << (_CELL_SHIFT - 1)))


@kernel
def _anchor(q: float, side: float, a: float) -> tuple[float, float]:
    """The quantile z at rate 1, and d(log z)/dq there."""
    z = _solve(q, side, a, 1.0)
    _, exponent, _, density = gamma_tail(a, z, 1.0, a - z)
    return z, side / (density * math.exp(exponent))


@inline
def _step(z: float, t: float, a: float) -> float:
    """The quantile whose log is t from that of z, to first order.

    With g = z − a, derivative n of log z is Pₙ times the first to the power n, where P₁ = 1 and
    Pₙ₊₁ = n·g·Pₙ + z·dPₙ/dz.
    """
    g = z - a
    p3 = 2.0 * g * g + z
    p4 = polynomial(g, (z, 7.0 * z, 0.0, 6.0))
    p5 = polynomial(g, (z * (7.0 * z + 1.0), 11.0 * z, 46.0 * z, 0.0, 24.0))
    p6 = polynomial(
        g, (z * (25.0 * z + 1.0), z * (127.0 * z + 16.0), 101.0 * z, 326.0 * z, 0.0, 120.0)
    )
    taylor = (1.0, 0.5 * g, p3 * (1 / 6), p4 * (1 / 24), p5 * (1 / 120), p6 * (1 / 720))
    return z * math.exp(t * polynomial(t, taylor))


@inline
def _quantile(q: float, shape: float, rate: float, side: float) -> float:
    q, side, cell = _locate(q, side)
    if cell < 0 or not _LEAST_SHAPE <= shape <= _GREATEST_SHAPE:
        return _solve(q, side, shape, rate)
    z, slope = _anchor(_centre(cell), side, shape)
    return _step(z, slope * (q - _centre(cell)), shape) / rate


@kernel
def _fill_anchors(table: Floats, shape: float) -> None:
    for i in range(2 * _CELLS):
        table[i, 0], table[i, 1] = _anchor(_centre(i >> 1), UPPER if i & 1 else LOWER, shape)


@functools.lru_cache(maxsize=32)
def _anchors(shape: float) -> Floats:
    table = np.empty((2 * _CELLS, 2))
    _fill_anchors(table, shape)
    return table


@kernel
def _look_up(out: Floats, qs: Floats, table: Floats, a: float, rate: float, asked: float) -> None:
    for i in range(out.size):
        q, side, cell = _locate(qs[i], asked)
        if 0 <= cell < _CELLS:
            place = np.uint64(2 * cell + (side == UPPER))
            out[i] = _step(table[place, 0], table[place, 1] * (q - _centre(cell)), a) / rate
        else:
            out[i] = _solve(q, side, a, rate)


_one_by_one = elementwise(_quantile)


def _quantiles(q: Floats, shape: Reals, rate: Reals, side: float) -> Floats:
    few = np.size(q) < _TABLE_FROM
    if few or np.ndim(shape) or np.ndim(rate) or not _LEAST_SHAPE <= shape <= _GREATEST_SHAPE:
        return _one_by_one(q, shape, rate, side)
    q, out = np.asarray(q, np.float64), np.empty(q.shape)
    flat, table = out.reshape(-1), _anchors(float(shape))
    for start in range(0, q.size, _BLOCK):
        stop = min(start + _BLOCK, q.size)
        block = flat_slice(q, q.shape, start, stop)
        _look_up(flat[start:stop], block, table, float(shape), float(rate), side)
    return out


def gamma_ppf(q: Floats, shape: Reals, rate: Reals) -> Floats:
    """The x with cdf(x) = q."""
    return _quantiles(q, shape, rate, LOWER)


def gamma_isf(q: Floats, shape: Reals, rate: Reals) -> Floats:
    """The x with sf(x) = q."""
    return _quantiles(q, shape, rate, UPPER)
