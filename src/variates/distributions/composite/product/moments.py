"""The moments of a product of independent factors, from theirs."""

import itertools
import math

import numpy as np

from variates.numerics.moments.continuous import Summary
from variates.numerics.moments.discrete import summary


def product_summary(x: Summary, y: Summary) -> Summary:
    """With a and b centred, XY − E XY = a·E Y + b·E X + ab, whose powers have no large terms."""
    mean = np.float64(x.mean) * y.mean
    if not (math.isfinite(x.std) and math.isfinite(y.std)):
        return summary(mean, math.nan if math.isnan(mean) else math.inf, math.nan, math.nan)
    units = math.hypot(x.mean, x.std), math.hypot(y.mean, y.std)
    a, b = _central_moments(x, units[0]), _central_moments(y, units[1])

    def central(order: int) -> np.float64:
        total = np.float64(0)
        for i, j in itertools.product(range(order + 1), repeat=2):
            if (k := order - i - j) >= 0:
                ways = math.comb(order, i) * math.comb(order - i, j)
                means = (y.mean / units[1]) ** i * (x.mean / units[0]) ** j
                factors = ways * means, a[i + k], b[j + k]
                total += math.prod(factors) if all(factors) else 0  # 0 cancels a divergence too.
        return total

    var = central(2)
    kurtosis = math.inf if math.inf in (a[4], b[4]) else central(4) / var**2 - 3
    return summary(mean, units[0] * np.sqrt(var) * units[1], central(3) / var**1.5, kurtosis)


def _central_moments(moments: Summary, unit: float) -> tuple[float, ...]:
    if not (s := moments.std / unit):
        return 1, 0, 0, 0, 0
    return 1, 0, s**2, moments.skewness * s**3, (moments.kurtosis + 3) * s**4
