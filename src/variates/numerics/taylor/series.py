"""The Taylor series of a density f about a point x, in the relative step t to x·(1 + t)."""

import functools
from typing import TypeAlias, cast

from numba.core import cgutils

from variates.numerics.compiled.decorators import inline, kernel
from variates.numerics.compiled.intrinsics import polynomial, primitive
from variates.numerics.compiled.llvm_types import REAL, Builder

# Pearson's equation, with one more term: d(log f)/dt = (p0 + p1·t + p2·t²)/(1 + q1·t + q2·t²).
Slope: TypeAlias = tuple[float, float, float, float, float]
# The coefficients of t, t², ... in f(x·(1 + t))/f(x), which starts with 1.
Terms: TypeAlias = tuple[float, ...]

ORDER = 11
_ZEROS = (0.0,) * ORDER


@kernel
def density_terms(slope: Slope, reach: float, integrated: float) -> tuple[Terms, bool]:
    """The terms, and whether they are enough for |t| ≤ reach.

    If `integrated` is 1, they are those of the mean of f over the step.
    """
    p0, p1, p2, q1, q2 = slope
    terms, term, before, earlier = _ZEROS, 1.0, 0.0, 0.0
    for n in range(ORDER):
        rest = ((p1 - (n - 1) * q2) * before + p2 * earlier) * (1.0 / (n + 1))
        term, before, earlier = (p0 - n * q1) * (1.0 / (n + 1)) * term + rest, term, before
        terms = terms[1:] + (term * (1.0 / (n + 2) if integrated else 1.0),)  # noqa: RUF005
    return terms, _has_converged(before, term, reach)


@kernel
def log_density_terms(slope: Slope, reach: float) -> tuple[Terms, bool]:
    """The same for log f, whose series starts with 0."""
    p0, p1, p2, q1, q2 = slope
    terms, term, before = _ZEROS, 0.0, 0.0
    for n in range(ORDER):
        term, before, p0, p1, p2 = p0 - q2 * before - q1 * term, term, p1, p2, 0.0
        terms = terms[1:] + (term * (1.0 / (n + 1)),)  # noqa: RUF005
    gentle = (abs(terms[0]) + abs(terms[1]) * reach) * reach < 1.0  # Or the step would cancel.
    return terms, gentle and _has_converged(before, term, reach)


@kernel
def inverse_terms(terms: Terms, reach: float) -> tuple[Terms, bool]:
    """The terms that give t back from the area t·(1 + `growth`), and if they do up to `reach`."""
    inverse = _reverted(terms)
    return inverse, _has_converged(inverse[-2], inverse[-1], reach)


@inline
def growth(t: float, terms: Terms) -> float:
    """The series, less its constant term."""
    return t * polynomial(t, terms)


@inline
def _has_converged(before: float, last: float, reach: float) -> bool:
    """Either of the last two terms may be 0 by chance."""
    return (abs(before) / 64 + abs(last) * reach) * reach ** (ORDER - 1) < 2.0**-50


@primitive(lambda terms: terms(terms))
def _reverted(builder: Builder, terms: Terms) -> Terms:
    """By Lagrange, term n is that of (1 + `growth`)^−(n + 1), over n + 1."""
    given, inverse = cgutils.unpack_tuple(builder, terms), []
    for n in range(1, ORDER + 1):
        power = [REAL(1 / (n + 1))]
        for k in range(1, n + 1):  # Miller's recurrence for a power of a series.
            weighted = (builder.fmul(given[j - 1], REAL(-1 - n * j / k)) for j in range(k, 0, -1))
            power.append(functools.reduce(builder.fadd, map(builder.fmul, weighted, power)))
        inverse.append(power[-1])
    return cast(Terms, cgutils.pack_array(builder, inverse))
