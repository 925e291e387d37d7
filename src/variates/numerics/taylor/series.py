"""The Taylor series of a density f about a point x, in the relative step t to x·(1 + t)."""

from typing import TypeAlias

from variates.numerics.compiled.decorators import inline, kernel
from variates.numerics.compiled.intrinsics import multiply_add, polynomial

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
    # Either of the last two may be 0 by chance.
    return terms, (abs(before) / 64 + abs(term) * reach) * reach ** (ORDER - 1) < 2.0**-50


@kernel
def log_density_terms(slope: Slope, reach: float) -> tuple[Terms, bool]:
    """The same for log f, whose series starts with 0."""
    p0, p1, p2, q1, q2 = slope
    terms, term, before = _ZEROS, 0.0, 0.0
    for n in range(ORDER):
        term, before, p0, p1, p2 = p0 - q2 * before - q1 * term, term, p1, p2, 0.0
        terms = terms[1:] + (term * (1.0 / (n + 1)),)  # noqa: RUF005
    gentle = (abs(terms[0]) + abs(terms[1]) * reach) * reach < 1.0  # Or the step would cancel.
    return terms, gentle and (abs(before) / 64 + abs(term) * reach) * reach ** (
        ORDER - 1
    ) < 2.0**-50


@inline
def growth(t: float, terms: Terms) -> float:
    """The series, less its constant term."""
    return t * polynomial(t, terms)


@inline
def is_nearly_flat(terms: Terms, reach: float) -> bool:
    """Whether `step_for_area` converges."""
    return (abs(terms[0]) + abs(terms[1]) * reach) * reach < 0.03


@inline
def step_for_area(area: float, terms: Terms) -> float:
    """The t over which the integral is `area`, by Newton's method on integrated terms."""
    leading = 1.0, 2.0 * terms[0], 3.0 * terms[1], 4.0 * terms[2], 5.0 * terms[3], 6.0 * terms[4]
    t = area
    for _ in range(3):
        t -= multiply_add(t, growth(t, terms), t - area) / polynomial(t, leading)
    return t
