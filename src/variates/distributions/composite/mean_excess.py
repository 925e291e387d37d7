"""E max(X − x, 0), E min(X, x) and the like, for the parts that a sum or a product is made of."""

import math

import numpy as np

from variates.basics.array_types import Floats
from variates.distributions.core.distribution import Distribution

_TAILS = 2.0 ** -np.append(np.arange(1, 6, 0.25), np.arange(6, 41, 0.5))
_POINTS = 8


def _ladder(density: Distribution) -> Floats:
    quantiles = (density._function(name, _TAILS) for name in ("ppf", "isf"))
    return np.concatenate([*quantiles, density._knots])


def partial_moments(density: Distribution, x: Floats) -> Floats:
    """Of orders 0 to 4 about the density's middle, from the lowest of some points up to each."""
    cuts = np.unique(np.append(x, _ladder(density)).clip(x.min(), x.max()))
    nodes, weights = np.polynomial.legendre.leggauss(_POINTS)
    halves = np.diff(cuts)[:, None] / 2
    points = cuts[:-1, None] + halves * (nodes + 1)
    masses = halves * weights * density._function("pdf", points)
    panels = [(masses * (points - density._middle) ** k).sum(axis=1) for k in range(5)]
    return np.pad(np.cumsum(panels, axis=1), ((0, 0), (1, 0)))[:, cuts.searchsorted(x)]


def mean_excesses(density: Distribution, x: Floats) -> Floats:
    """At many points. The upper tail is integrated between them and a ladder of quantiles."""
    (low, top), beyond = density._ends, 0.0
    anchor = top
    if top == math.inf:
        level = 1 - _TAILS[-1]
        anchor = density.ppf(level)
        beyond = (density.expected_shortfall(level) - anchor) * (1 - level)
    if not math.isfinite(beyond):
        return np.full(len(x), beyond)
    cuts = np.unique(np.concatenate([x, _ladder(density), [anchor]]).clip(low, top))
    nodes, weights = np.polynomial.legendre.leggauss(_POINTS if len(x) < 2**14 else _POINTS // 2)
    halves = np.diff(cuts) / 2
    tails = density._function("sf", cuts[:-1, None] + np.outer(halves, nodes + 1))
    above = np.append(np.cumsum((halves * (tails * weights).sum(axis=1))[::-1])[::-1], 0)
    above += beyond - above[cuts.searchsorted(anchor)]
    return np.asarray(above[cuts.searchsorted(x.clip(low, top))].clip(0) + np.maximum(low - x, 0))


def capped_mean(atoms: Distribution, cap: float) -> float:
    """E min(X, cap). The atoms are listed, unless they have their own way to a mean excess."""
    if (excess := atoms._mean_excess(cap)) is not None and math.isfinite(excess):
        lowest = min(atoms._ends[0] if atoms._ends[0] > -math.inf else atoms._at("ppf", 1e-14), cap)
        if (whole := atoms._mean_excess(lowest)) is not None:
            return lowest + whole - excess
    values, masses = atoms._atoms(-math.inf, cap)
    return cap - float(masses @ (cap - values))
