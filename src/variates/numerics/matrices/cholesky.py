"""Cholesky's factor of a correlation matrix, which may be singular.

LAPACK's rounding depends on its number of threads, so that a cluster's workers would not sample
the same bits as their client. This does not.
"""

import math
from typing import NamedTuple

import numpy as np

from variates.basics.array_types import Floats, Ints
from variates.numerics.compiled.decorators import kernel
from variates.numerics.compiled.intrinsics import multiply_add


class Factor(NamedTuple):
    """A square L with L·Lᵀ the matrix. Its rows `pivots`, as many as the rank, are triangular."""

    lower: Floats
    pivots: Ints


def cholesky(correlation: Floats, rank: int) -> Factor:
    """The textbook factor if the rank is full. Otherwise the largest variance left goes next."""
    count = len(correlation)
    transposed, pivots = np.zeros((count, count)), np.empty(rank, np.int64)
    done = _eliminate(np.array(correlation, order="C"), transposed, np.ones(count), pivots)
    return Factor(transposed.T, pivots[:done])


@kernel
def _eliminate(matrix: Floats, transposed: Floats, left: Floats, pivots: Ints) -> int:
    """`left` is the variance that each variable has yet to be given, or −∞ once it has pivoted."""
    count, singular = len(matrix), pivots.size < len(matrix)
    for step in range(pivots.size):
        pivot, first = step, 0 if singular else step
        if singular:
            pivot = 0
            for i in range(count):
                pivot = i if left[i] > left[pivot] else pivot
        column = matrix[pivot, first:]
        for k in range(step):
            weight, earlier = -transposed[k, pivot], transposed[k, first:]
            if weight != 0.0:
                for i in range(column.size):
                    column[i] = multiply_add(weight, earlier[i], column[i])
        if not matrix[pivot, pivot] > 0.0:
            return step
        root = math.sqrt(matrix[pivot, pivot])
        for i in range(first, count):
            if left[i] > -math.inf:
                transposed[step, i] = matrix[pivot, i] / root
                left[i] -= transposed[step, i] ** 2
        left[pivot], pivots[step] = -math.inf, pivot
    return pivots.size
