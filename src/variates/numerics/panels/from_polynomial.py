"""Panels for densities that are straight lines or polynomials, with no quadrature."""

import itertools
import math
from collections.abc import Sequence
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from variates.basics.array_types import Floats
from variates.numerics.moments.continuous import Summary
from variates.numerics.panels.table import Panels


class ExactPolynomial(NamedTuple):
    """Σ terms[k]·(offset + scale·x)^k, in rational numbers."""

    terms: tuple[Fraction, ...]
    offset: Fraction
    scale: Fraction

    def between(self, start: float, stop: float) -> list[Fraction]:
        """The coefficients in s, where x = start + s·(stop − start)."""
        origin = self.offset + self.scale * Fraction(start)
        stretch = self.scale * (Fraction(stop) - Fraction(start))
        terms = list(self.terms)
        for done in range(len(terms) - 1):
            for k in range(len(terms) - 2, done - 1, -1):
                terms[k] += origin * terms[k + 1]
        return [term * stretch**k for k, term in enumerate(terms)]


def straight_panels(left: Floats, right: Floats, mass: Floats, tilt: Floats) -> Panels:
    """`tilt` has the heights at the two ends of each panel, over their mean."""
    if (tilt == 1).all():
        return Panels(left, right, mass, tilt[:, :1], tilt[:, :1], np.zeros(len(left)))
    rising, falling = (np.column_stack((height, 1 - height)) for height in tilt.T)
    return Panels(left, right, mass, rising, falling, np.zeros(len(left)))


def straight_panels_within(panels: Panels, low: float, high: float) -> Panels:
    """The parts of straight panels between two points, scaled to a mass of 1."""
    kept = Panels(*(column[(low < panels.right) & (panels.left < high)] for column in panels))
    left, right, width = kept.left.clip(low), kept.right.clip(max=high), kept.right - kept.left
    ends = np.column_stack((left, right))
    heights = kept.rising[:, :1] * (kept.right[:, None] - ends) / width[:, None]
    heights += kept.falling[:, :1] * (ends - kept.left[:, None]) / width[:, None]
    mean = heights.mean(axis=1)
    mass = kept.mass / kept.mass.max() * mean * ((right - left) / width)
    return straight_panels(left, right, mass / mass.sum(), heights / mean[:, None])


def polynomial_panels(polynomial: ExactPolynomial, low: float, high: float) -> Panels:
    """Panels whose every figure is the exact one, rounded once.

    Raises:
        ValueError: If the polynomial is negative by more than its coefficients' rounding.
    """
    # At a high degree, short panels keep the terms from cancelling.
    edges = np.unique(np.linspace(low, high, 2 + len(polynomial.terms) // 4))
    masses, rising, falling = [], [], []
    for left, right in itertools.pairwise(edges.tolist()):
        forward, backward = polynomial.between(left, right), polynomial.between(right, left)
        _refuse_negative(polynomial, np.array(forward, float), left, right)
        mean = sum(term / (k + 1) for k, term in enumerate(forward))
        masses.append(max(float(mean * (Fraction(right) - Fraction(left))), 0.0))
        rising.append(_shares(forward, mean or 1))
        falling.append(_shares(backward, mean or 1))
    columns = map(np.array, (masses, rising, falling, [0.0] * len(masses)))
    return Panels(edges[:-1], edges[1:], *columns)


def panel_moments(panels: Panels) -> Summary:
    """The moments of polynomial panels whose masses add up to 1."""
    origin = panels.left[np.argmax(panels.mass)]
    unit = 2.0 ** np.floor(np.log2(panels.right[-1] / 2 - panels.left[0] / 2))
    terms = panels.rising.shape[1]
    nodes, weights = np.polynomial.legendre.leggauss(terms // 2 + 3)  # Exact at this degree.
    s = (nodes + 1) / 2
    order = np.arange(terms)[:, None]
    masses = panels.rising @ ((order + 1) * s**order) * np.outer(panels.mass, weights / 2)
    x = ((panels.left - origin) / unit)[:, None] + np.outer((panels.right - panels.left) / unit, s)
    mean = (masses * x).sum()
    x -= mean
    var, third, fourth = ((masses * x**k).sum() for k in (2, 3, 4))
    std = np.sqrt(var)
    return Summary(
        origin + unit * mean, unit * std, unit * var * unit, third / var / std, fourth / var**2 - 3
    )


def _shares(terms: Sequence[Fraction], mean: Fraction | int) -> list[float]:
    return [float(term / (k + 1) / mean) for k, term in enumerate(terms)]


def _refuse_negative(polynomial: ExactPolynomial, terms: Floats, left: float, right: float) -> None:
    local = np.polynomial.Polynomial(terms)
    turns = local.trim(1e-18 * np.abs(terms).max()).deriv().roots().real.clip(0, 1)
    s = np.concatenate(([0.0, 1.0], turns))
    lowest = s[np.argmin(local(s))]
    x, value = left + lowest * (right - left), local(lowest)
    if value < 0:
        y = abs(float(polynomial.offset + polynomial.scale * Fraction(x)))
        size = math.fsum(abs(term) * y**k for k, term in enumerate(polynomial.terms))
        if value < -1e-15 * size - 1e-14 * np.abs(terms).sum():
            raise ValueError(f"the density must not be negative, got {value:.6g} at x = {x:.6g}")
