"""Rules that integrate or sum a smooth function over a panel from its values at a few points.

The nodes include both ends, so a function that is monotone on a panel cannot hide between them.
A rule is a matrix: its first row gives the mean, and the others the two highest Legendre
coefficients, whose size shows whether the function is resolved.
"""

import functools
import math

import numpy as np

from variates.basics.array_types import Floats
from variates.numerics.compiled.decorators import kernel

NODES = 24
# Whole-number panels up to `NODES` long are summed term by term, and from here on by a rule.
SHORTEST_RULED = 192


@functools.cache
def lobatto() -> tuple[Floats, Floats]:
    """The Gauss–Lobatto nodes on [0, 1], and their rule."""
    inner = np.polynomial.Legendre.basis(NODES - 1).deriv().roots().real
    nodes = np.concatenate(([-1.0], (inner - inner[::-1]) / 2, [1.0]))
    norms = np.array([1, 2 * NODES - 3, 2 * NODES - 1])[:, None] ** 0.5
    return (nodes + 1) / 2, _to_legendre(nodes)[[0, -2, -1]] / norms


def whole_offsets(counts: Floats) -> Floats:
    """For runs of `counts` consecutive integers, which ones to evaluate."""
    last = counts[:, None] - 1
    return np.where(last < NODES, np.minimum(np.arange(NODES), last), np.rint(lobatto()[0] * last))


def whole_sums(counts: Floats, offsets: Floats, values: Floats) -> Floats:
    """What the three rows of a rule give, for the values at `whole_offsets`."""
    nodes, rule = lobatto()
    sums = np.zeros((3, len(counts)))
    sums[0] = (values * (np.arange(NODES) < counts[:, None])).sum(axis=1) / counts
    # Between the two lengths the nodes would collide. Such a panel is all error, and so is split.
    sums[1] = (counts > NODES) * values.max(axis=1)
    ruled = counts >= SHORTEST_RULED
    if ruled.any():
        n = counts[ruled, None]
        moved = np.empty((len(n), NODES))
        interpolate((offsets[ruled] + 0.5) / n, values[ruled], nodes, moved)
        sums[:, ruled] = rule @ moved.T
        powers = (2 / n) ** np.arange(2, NODES, 2)
        sums[0, ruled] += (moved @ _midpoint_terms().T * powers).sum(axis=1)
    return sums


def _to_legendre(nodes: Floats) -> Floats:
    return np.linalg.inv(np.polynomial.legendre.legvander(nodes, NODES - 1)).astype(np.float64)


@functools.cache
def _midpoint_terms() -> Floats:
    """Euler and Maclaurin's terms in h², h⁴, ..., from a polynomial's mean to its midpoints'."""
    import scipy.special

    bernoulli, terms = scipy.special.bernoulli(NODES), np.zeros((NODES // 2 - 1, NODES))
    for row, k in enumerate(range(2, NODES, 2)):
        for j in range(k, NODES, 2):
            slope = np.polynomial.Legendre.basis(j).deriv(k - 1)(1.0)
            terms[row, j] = (2.0 ** (1 - k) - 1) * bernoulli[k] / math.factorial(k) * slope
    return terms @ _to_legendre(2 * lobatto()[0] - 1)


@kernel
def interpolate(points: Floats, values: Floats, nodes: Floats, out: Floats) -> None:
    """Each row's polynomial at the nodes, by Lagrange's formula. It overwrites `values`."""
    for i in range(len(points)):
        x = points[i]
        for j in range(NODES):
            product = 1.0
            for k in range(NODES):
                product *= x[j] - x[k] + (j == k)
            values[i, j] /= product
        for j in range(NODES):
            total, product = 0.0, 1.0
            for k in range(NODES):  # The sum of fractions over one denominator, which may be 0.
                gap = nodes[j] - x[k]
                total, product = total * gap + values[i, k] * product, product * gap
            out[i, j] = total
