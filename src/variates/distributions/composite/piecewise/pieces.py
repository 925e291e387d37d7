"""The pieces of a `Piecewise`: read from what users give, checked, and turned into panels."""

import math
from collections.abc import Callable, Iterable, Mapping
from fractions import Fraction
from typing import Self, TypeAlias

import attrs
import numpy as np
from numpy.polynomial import Chebyshev, Hermite, HermiteE, Laguerre, Legendre, Polynomial

from variates.basics.array_types import Floats
from variates.inputs.columns import edge_column, number_column
from variates.inputs.functions import UserFunction
from variates.inputs.numbers import describe, is_number, real_number
from variates.inputs.parameters import comparable, finite, non_negative, refuse_unless
from variates.numerics.panels.from_function import density_panels, forgiving
from variates.numerics.panels.from_polynomial import (
    ExactPolynomial,
    polynomial_panels,
    straight_panels,
)
from variates.numerics.panels.table import Panels, join
from variates.numerics.quadrature.chebyshev import Function

Curve: TypeAlias = ExactPolynomial | Callable[..., object]
_OTHER_SERIES = Chebyshev, Hermite, HermiteE, Laguerre, Legendre


@attrs.frozen(slots=False)
class Pieces:
    """Intervals in order, each with a straight density or a curve.

    Attributes:
        heights: A straight density at the two ends of each piece; zeros under a curve.
        masses: Its integrals. They are kept apart so that a histogram's counts stay exact.
        curves: The number of each other piece, with its density.
    """

    lows: Floats = attrs.field(eq=comparable)
    highs: Floats = attrs.field(eq=comparable)
    heights: Floats = attrs.field(eq=comparable)
    masses: Floats = attrs.field(eq=comparable)
    curves: tuple[tuple[int, Curve], ...] = attrs.field(default=(), hash=False)

    @classmethod
    def listed(cls, pieces: object) -> Self:
        """From `(low, high, density)` triples in any order."""
        if not isinstance(pieces, Iterable) or isinstance(pieces, str | bytes | Mapping):
            raise TypeError(
                f"pieces must be a list of (low, high, density), got {describe(pieces)}"
            )
        rows = sorted(map(cls._read_piece, pieces), key=lambda row: row[:2])
        if not rows:
            raise ValueError("pieces must hold at least one (low, high, density), got none")
        lows, highs = (np.array([row[end] for row in rows]) + 0.0 for end in (0, 1))
        if (overlaps := np.flatnonzero(lows[1:] < highs[:-1])).size:
            first, second = rows[overlaps[0]][:2], rows[overlaps[0] + 1][:2]
            raise ValueError(
                f"pieces must not overlap, but {first} and {second} both cover "
                f"{second[0]} to {min(first[1], second[1])}"
            )
        levels = np.array([row[2] if type(row[2]) is float else 0.0 for row in rows]) + 0.0
        curves = tuple((at, row[2]) for at, row in enumerate(rows) if not isinstance(row[2], float))
        with np.errstate(all="ignore"):
            masses = cls._masses(levels, highs - lows)
        return cls(lows, highs, np.column_stack((levels, levels)), masses, curves)

    @classmethod
    def linear(cls, xs: object, heights: object) -> Self:
        """Straight lines between points."""
        xs = edge_column("xs", xs)
        heights = _amounts("heights", heights, len(xs), "one for each of xs")
        pairs = np.column_stack((heights[:-1], heights[1:]))
        return cls(xs[:-1], xs[1:], pairs, pairs.mean(axis=1) * np.diff(xs))

    @classmethod
    def histogram(cls, edges: object, counts: object) -> Self:
        """Level bins with the given masses."""
        edges, counts = number_column("edges", edges), number_column("counts", counts)
        if len(counts) == len(edges) + 1:
            raise ValueError(
                f"counts must be one fewer than edges, got {len(counts)} and {len(edges)}; "
                "np.histogram gives them in the other order, so write "
                "counts, edges = np.histogram(x), then Piecewise.histogram(edges, counts)"
            )
        edges = edge_column("edges", edges)
        counts = _amounts("counts", counts, len(edges) - 1, "one fewer than edges")
        with np.errstate(over="ignore"):
            levels = counts / np.diff(edges)
        refuse_unless(levels < math.inf, "edges must be far enough apart for a density", edges[1:])
        return cls(edges[:-1], edges[1:], np.column_stack((levels, levels)), counts)

    @classmethod
    def from_data(cls, data: object) -> Self:
        """Bins between neighbouring values. Each value gives half its count to either side."""
        values, counts = np.unique(_finite("data", data), return_counts=True)
        if len(values) < 2:
            raise ValueError(f"data must hold at least 2 distinct values, got {len(values)}")
        masses = (counts[:-1] + counts[1:]) / 2
        np.add.at(masses, [0, -1], (counts[[0, -1]] - 1) / 2)  # Ties at an end have only one side.
        return cls.histogram(edge_column("data", values), masses)

    def functions(self, vectorized: bool | None) -> dict[int, Function]:
        """The densities that need quadrature, by the number of their piece, taking arrays."""
        given = ((at, curve) for at, curve in self.curves if callable(curve))
        return {at: UserFunction("the density", forgiving(f), vectorized) for at, f in given}

    def panels(self, functions: dict[int, Function], scan: float, hints: Floats) -> Panels:
        """The integral of every piece. `scan` is how finely functions are searched for peaks."""
        live = self.masses > 0
        heights = self.heights[live]
        with np.errstate(all="ignore"):
            tilt = np.where(heights[:, :1] == heights[:, 1:], 1, heights / heights.mean(1)[:, None])
        parts = [straight_panels(self.lows[live], self.highs[live], self.masses[live], tilt)]
        for at, curve in self.curves:
            ends = float(self.lows[at]), float(self.highs[at])
            try:
                if isinstance(curve, ExactPolynomial):
                    parts.append(polynomial_panels(curve, *ends))
                else:
                    share = scan / max(1, len(functions) / 4)
                    parts.append(density_panels(functions[at], *ends, scan=share, hints=hints))
            except (ValueError, OverflowError) as error:
                raise ValueError(f"pieces: on {ends}, {error}") from error
        if not self.curves:
            return parts[0]
        panels = join(parts)
        order = np.argsort(panels.left, kind="stable")
        return Panels(*(column[order] for column in panels))

    @classmethod
    def _read_piece(cls, piece: Iterable[object]) -> tuple[float, float, float | Curve]:
        try:
            low, high, density = piece
        except (TypeError, ValueError) as error:
            raise type(error)(
                f"each of pieces must be (low, high, density), got {describe(piece)}"
            ) from None
        low, high = _read_number("a piece's low", low), _read_number("a piece's high", high)
        if not low < high:
            raise ValueError(f"a piece's low must be below its high, got {(low, high)}")
        return low, high, cls._read_density(density, (low, high))

    @staticmethod
    def _read_density(density: object, ends: tuple[float, float]) -> float | Curve:
        density = density if type(density) is float else _exact(density)
        if callable(density):
            return density
        curve = density if isinstance(density, ExactPolynomial) else read_level(density, ends)
        if isinstance(curve, float) and curve < 0:
            raise ValueError(f"pieces: on {ends}, the density must not be negative, got {curve}")
        if math.inf in (ends[1] - ends[0], curve) and curve != 0:
            raise ValueError(f"pieces: on {ends}, the integral of the density diverges")
        return curve

    @staticmethod
    def _masses(levels: Floats, widths: Floats) -> Floats:
        return np.where(levels > 0, levels * widths, 0.0)

    def describe(self, at: int) -> str:
        """One piece, as a user might write it."""
        low, high = float(self.lows[at]), float(self.highs[at])
        first, last = self.heights[at].tolist()
        curve = dict(self.curves).get(at)
        if curve is None:
            density = repr(first) if first == last else f"<line from {first} to {last}>"
        elif isinstance(curve, ExactPolynomial):
            density = f"<polynomial of degree {len(curve.terms) - 1}>"
        else:
            density = getattr(curve, "__name__", None) or describe(curve)
        return f"({low}, {high}, {density})"


def read_level(density: object, ends: tuple[float, float]) -> float:
    """A density that is not a function."""
    if not (type(density) is float or is_number(density) or getattr(density, "ndim", None) == 0):
        raise TypeError(
            f"the density on {ends} must be a number, a Polynomial or a function of x, "
            f"got {describe(density)}"
        )
    return _read_number("a piece's density", density)


def _read_number(name: str, value: object) -> float:
    if isinstance(value, float | int) and abs(value) < 1e308:  # Quick, for very many pieces.
        return float(value)
    return real_number(name, value, finite=False)


def _exact(density: object) -> object:
    """Any of NumPy's polynomials as an `ExactPolynomial` or a number; anything else as it is."""
    if isinstance(density, np.poly1d):
        density = Polynomial(density.coef[::-1])
    if isinstance(density, _OTHER_SERIES):
        density = density.convert(density.domain, Polynomial, density.window)
    if isinstance(density, Polynomial):
        terms = np.trim_zeros(_finite("a polynomial's coefficients", density.coef), "b")
        if len(terms) > 1:
            spans = _finite("a polynomial's domain and window", [*density.domain, *density.window])
            start, stop, first, last = map(Fraction, spans.tolist())
            if start == stop:
                raise ValueError(f"a polynomial's domain must have a width, got {density.domain}")
            scale = (last - first) / (stop - start)
            return ExactPolynomial(tuple(map(Fraction, terms)), first - scale * start, scale)
        return terms.sum()
    return density


def _finite(name: str, values: object) -> Floats:
    return np.asarray(finite(name, number_column(name, values)))


def _amounts(name: str, values: object, count: int, rule: str) -> Floats:
    amounts = np.asarray(non_negative(name, number_column(name, values)))
    if np.shape(amounts) != (count,):
        raise ValueError(f"{name} must be {count} numbers, {rule}, got shape {np.shape(amounts)}")
    largest = amounts.max()
    if largest == 0:
        raise ValueError(f"{name} must have a positive sum, got all zeros")
    if not 1e-100 < largest < 1e100:  # Only their ratios matter, and their sum must be a float.
        amounts = np.ldexp(amounts, -math.frexp(largest)[1])
    return amounts
