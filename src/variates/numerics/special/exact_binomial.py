"""Small binomial probabilities in twice the working precision.

Where the true value is a float, such as 5/16, these return that float, so that quantiles break
ties as they do on paper. A value in progress is a pair: a float, and the error it carries.
"""

import math

import numpy as np

from variates.numerics.compiled.decorators import inline, kernel
from variates.numerics.compiled.intrinsics import fma

MOST_TRIALS = 56  # The last row of Pascal's triangle that floats hold exactly.
_PASCAL = np.array(
    [[math.comb(n, k) for k in range(MOST_TRIALS + 1)] for n in range(MOST_TRIALS + 1)], float
)


@inline
def combinations(n: float, k: float) -> float:
    """C(n, k) for n up to `MOST_TRIALS`."""
    return float(_PASCAL[np.uint64(n), np.uint64(k)])


@inline
def is_summable(n: float, p: float) -> bool:
    """Whether n trials are few enough, for the digits in p, that no product here underflows."""
    if n <= 16.0:
        return n == 1.0 or 1.0 - (1.0 - p) == p
    return n <= MOST_TRIALS and bool(p * 65536.0 == np.floor(p * 65536.0))


@inline
def _times(value: float, error: float, factor: float) -> tuple[float, float]:
    product = value * factor
    return product, fma(error, factor, fma(value, factor, -product))


@inline
def _times_power(value: float, error: float, base: float, power: float) -> tuple[float, float]:
    while power > 0.0:
        value, error = _times(value, error, base)
        power -= 1.0
    return value, error


@kernel
def exact_term(places: float, successes: float, failures: float, p: float) -> float:
    """C(places, failures)·p^successes·(1 − p)^failures."""
    ways = combinations(places, failures)
    value, error = _times_power(ways, 0.0, p, successes)
    value, error = _times_power(value, error, 1.0 - p, failures)
    return value + error


@kernel
def exact_at_most(k: float, n: float, p: float, q: float) -> tuple[float, float]:
    """The chance of at most k successes in n trials, and of more; q is 1 − p."""
    total, error, power, power_error, j = 1.0, 0.0, 1.0, 0.0, 1.0
    while j <= k:
        power, power_error = _times(power, power_error, p)
        term, term_error = _times(power, power_error, combinations(n, j))
        earlier, error = _times(total, error, q)
        total = earlier + term
        term_kept = total - earlier
        error += term_error + ((earlier - (total - term_kept)) + (term - term_kept))
        j += 1.0
    total, error = _times_power(total, error, q, n - k)
    return total + error, (1.0 - total) - error
