"""Running sums that stay accurate over millions of terms."""

import numpy as np

from variates.basics.array_types import Floats
from variates.numerics.compiled.decorators import kernel


def running_sums(terms: Floats) -> Floats:
    """`numpy.cumsum` of non-negative terms, each entry good to a rounding."""
    sums = np.array(terms, np.float64)
    _accumulate(sums)
    return sums


@kernel
def _accumulate(terms: Floats) -> None:
    total = lost = highest = 0.0
    for i in range(terms.size):
        larger, smaller = max(total, terms[i]), min(total, terms[i])
        total = larger + smaller
        lost += (larger - total) + smaller
        terms[i] = highest = max(highest, total + lost)
