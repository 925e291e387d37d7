"""The density, tails and quantiles of a two-parameter family on x ≥ 0, evaluated by cells.

A step changes its anchor's value by a small share, so it adds only an ulp or two of error.
"""

import math
from collections.abc import Callable
from typing import NamedTuple, TypeAlias

from variates.basics.array_types import Floats
from variates.numerics.compiled.decorators import inline, kernel_for
from variates.numerics.compiled.intrinsics import bits_of, multiply_add
from variates.numerics.special.tail_functions import Formulas, Tail, tail_readings
from variates.numerics.taylor.cells import NO_CELL, Cell, Place, by_cells, place
from variates.numerics.taylor.series import (
    Slope,
    Terms,
    density_terms,
    growth,
    inverse_terms,
    log_density_terms,
)

_Head: TypeAlias = tuple[float, float, float]
_Scalar: TypeAlias = Callable[..., float]

_LEAST, _GREATEST = 1e-290, 1e290
_BITS = 5


class Smooth(NamedTuple):
    """What the cells need of a family. Each is a compiled function of x and the two parameters."""

    locate: Callable[[float, float, float], Place]
    slope: Callable[[float, float, float], Slope]
    tail: Callable[[float, float, float], Tail]  # With the density of log x, or 0 for no cell.


@inline
def bits_for(sharpness: float) -> int:
    """The anchors' bits, where the deviation is about x/√sharpness."""
    return _BITS + (((bits_of(min(max(sharpness, 1.0), 1e12)) >> 52) - 1023) >> 1)


@inline
def _density_step(
    x: float, anchor: float, head: _Head, terms: Terms, _: float, as_log: float
) -> float:
    change = growth((x - anchor) / anchor, terms)
    return multiply_add(head[1], change, head[0])


@inline
def _tail_step(
    x: float, anchor: float, head: _Head, terms: Terms, side: float, as_log: float
) -> float:
    start, rate, held = head
    t = (x - anchor) / anchor
    value = multiply_add(rate, multiply_add(t, growth(t, terms), t), start)
    if as_log:
        return math.log(value) if held == side else math.log1p(-value)
    return abs((held != side) - value)  # The value, or 1 less it.


@inline
def _quantile_step(
    q: float, anchor: float, head: _Head, terms: Terms, _: float, __: float
) -> float:
    start, rate, _ = head
    area = (q - anchor) * rate
    return multiply_add(start, multiply_add(area, growth(area, terms), area), start)


@inline
def _place_of_level(q: float, _: float, __: float) -> Place:
    return place(q, _BITS, True)


def smooth_formulas(family: Smooth, density: _Scalar, read: _Scalar) -> Formulas:
    """`density` and `read`, which gives a tail, take `(x, a, b, side, as_log)`."""
    locate, slope, tail = family

    @kernel_for(density)
    def density_cell(
        x: float, half_width: float, a: float, b: float, _: float, as_log: float
    ) -> Cell:
        pearson, reach = slope(x, a, b), half_width / x
        terms, enough = (
            log_density_terms(pearson, reach) if as_log else density_terms(pearson, reach, 0.0)
        )
        if not (enough and _LEAST < x < _GREATEST):
            return NO_CELL
        start = density(x, a, b, 0.0, as_log)
        in_range = _LEAST < start < _GREATEST or (as_log and abs(start) < _GREATEST)
        return (start, 1.0 if as_log else start, 0.0) + terms if in_range else NO_CELL  # noqa: RUF005

    @kernel_for(read)
    def tail_cell(x: float, half_width: float, a: float, b: float, _: float, __: float) -> Cell:
        terms, enough = density_terms(slope(x, a, b), half_width / x, 1.0)
        if not (enough and _LEAST < x < _GREATEST):
            return NO_CELL
        held, exponent, factor, height = tail(x, a, b)
        scale = math.exp(exponent)
        start, rate = factor * scale, height * scale
        change = rate * (half_width / x)
        if min(scale, start) > _LEAST and 0.0 < change < 0.4 * min(start, 1.0 - start):
            return (start, held * rate, held) + terms  # noqa: RUF005
        return NO_CELL

    densities = by_cells(density, locate, density_cell, _density_step)
    return Formulas(
        lambda x, a, b: densities(x, a, b, 0.0, 0.0),
        lambda x, a, b: densities(x, a, b, 0.0, 1.0),
        *tail_readings(by_cells(read, locate, tail_cell, _tail_step)),
    )


def smooth_quantiles(family: Smooth, quantile: _Scalar) -> Callable[..., Floats]:
    """Broadcast `quantile(q, a, b, side, _)` as a function of its first four arguments."""
    _, slope, tail = family

    @kernel_for(quantile)
    def quantile_cell(
        q: float, half_width: float, a: float, b: float, side: float, _: float
    ) -> Cell:
        x = quantile(q, a, b, side, 0.0) if _LEAST < q < 1.0 else 0.0
        if not _LEAST < x < _GREATEST:
            return NO_CELL
        _, exponent, _, height = tail(x, a, b)
        rate = 1.0 / (height * math.exp(exponent))
        reach = half_width * rate
        terms, enough = inverse_terms(density_terms(slope(x, a, b), reach, 1.0)[0], reach)
        if enough and exponent > -700.0 and reach < 0.05:
            return (x, side * rate, 0.0) + terms  # noqa: RUF005
        return NO_CELL

    return by_cells(quantile, _place_of_level, quantile_cell, _quantile_step)
