"""Sums and products of NumPy floats, each with the error of its rounding."""

import numpy as np

from variates.basics.array_types import Floats

_LOW_BITS = np.int64(2**27 - 1)


def two_sum(a: Floats, b: Floats) -> tuple[Floats, Floats]:
    """a + b, and what rounding it lost."""
    total = a + b
    b_kept = total - a
    return total, (a - (total - b_kept)) + (b - b_kept)


def two_product(a: Floats, b: Floats) -> tuple[Floats, Floats]:
    """a·b, and what rounding it lost, by Dekker's splitting."""
    a_high, b_high = _leading_half(a), _leading_half(b)
    a_low, b_low, product = a - a_high, b - b_high, a * b
    return product, (a_high * b_high - product + a_high * b_low + a_low * b_high) + a_low * b_low


def _leading_half(x: Floats) -> Floats:
    bits = np.asarray(x).view(np.int64)
    return np.asarray(bits & ~_LOW_BITS).view(np.float64)
