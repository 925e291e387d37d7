"""Rules that integrate or sum a smooth function over a panel from its values at a few points.

The nodes include both ends, so a function that is monotone on a panel cannot hide between them.
A rule is a matrix: its first row gives the mean, and the others the two highest coefficients in
orthogonal polynomials, whose size shows whether the function is resolved.
"""

import functools

import numpy as np

from variates.numerics.arrays import Floats

NODES = 24
# Whole-number panels up to `NODES` long are summed term by term, and from here on by a rule.
SHORTEST_RULED = 192


@functools.cache
def lobatto() -> tuple[Floats, Floats]:
    """The Gauss–Lobatto nodes on [0, 1], and their rule."""
    inner = np.polynomial.Legendre.basis(NODES - 1).deriv().roots().real
    nodes = np.concatenate(([-1.0], (inner - inner[::-1]) / 2, [1.0]))
    return (nodes + 1) / 2, _rules(nodes[None], np.array([np.inf]))[0]


def whole_rules(counts: Floats) -> tuple[Floats, Floats]:
    """For runs of `counts` consecutive integers, the offsets to evaluate and the rules."""
    distinct, which = np.unique(counts, return_inverse=True)
    n = distinct[:, None]
    offsets = np.rint(lobatto()[0] * (n - 1))
    rules = np.zeros((len(distinct), 3, NODES))
    ruled = distinct >= SHORTEST_RULED
    rules[ruled] = _rules(((2 * offsets - (n - 1)) / n)[ruled], distinct[ruled])
    listed = distinct <= NODES
    offsets[listed] = np.minimum(np.arange(NODES), n[listed] - 1)
    rules[listed, 0] = (np.arange(NODES) < n[listed]) / n[listed]
    # In between, the nodes would collide. Such a panel is all error, and so is split.
    rules[~(ruled | listed)] = 1 / NODES
    return offsets[which], rules[which]


def _rules(t: Floats, counts: Floats) -> Floats:
    """By Gram's polynomials, orthonormal over `counts` points; Legendre's for infinitely many."""
    values = np.ones((*t.shape, NODES))
    previous = np.zeros((len(t), 1))
    for j in range(1, NODES):
        norm = np.sqrt(j * j * (1 - (j / counts[:, None]) ** 2) / (4 * j * j - 1))
        values[..., j] = (t * values[..., j - 1] - previous * values[..., j - 2]) / norm
        previous = norm
    rules: Floats = np.linalg.inv(values)[:, [0, -2, -1]]
    return rules
