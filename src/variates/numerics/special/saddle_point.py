"""Poisson, binomial, gamma and beta densities in Loader's saddle-point form.

The textbook formulas subtract logarithms of size n·log n and lose that many digits. Here a term
is its value when the mean sits on the point (`log_peak`), less a `deviance` that is never
negative. The deviance is driven by the point's distance from the mean, which is formed from the
arguments with a single rounding.
"""

import math

import numpy as np

from variates.numerics.compiled.decorators import inline, kernel
from variates.numerics.compiled.intrinsics import fma, polynomial, select
from variates.numerics.special.exact_binomial import exact_term, is_summable

# log Γ(z + 1) − log(√(2πz)·(z/e)^z) in odd powers of 1/z, good to 3e-17 from STIRLING_FROM up.
STIRLING = (1 / 12, -1 / 360, 1 / 1260, -1 / 1680, 1 / 1188, -691 / 360360, 1 / 156)
STIRLING_FROM = 10.0

_LOG_TWO_PI = math.log(math.tau)
_WHOLE_PEAKS = np.array([math.log(k**k / math.factorial(k) * math.exp(-k)) for k in range(64)])
# (atanh(v) − v)/v³ in powers of v², split in two so that the halves are evaluated side by side.
_ATANH_EVEN = tuple(1 / (4 * j + 3) for j in range(13))
_ATANH_ODD = tuple(1 / (4 * j + 5) for j in range(13))


@kernel
def log_peak(k: float) -> float:
    """log(k^k·e^−k / Γ(k + 1)) for real k ≥ 0: the Poisson term at its own mean."""
    if k < 64.0 and k == np.floor(k):
        return float(_WHOLE_PEAKS[np.uint64(k)])
    z, shift = k, 0.0
    if k < STIRLING_FROM:
        z, ratio, step = k + STIRLING_FROM, 1.0, 1.0
        while step <= STIRLING_FROM:
            ratio *= (k + step) / z
            step += 1.0
        shift = k * math.log(k / z + 5e-324) + (STIRLING_FROM + math.log(ratio))
    r = 1.0 / z
    return shift - 0.5 * (_LOG_TWO_PI + math.log(z)) - r * float(polynomial(r * r, STIRLING))


@kernel
def deviance(k: float, size: float, share: float, excess: float) -> float:
    """k·log(k/mean) + mean − k, where mean = size·share and `excess` is k − mean.

    The mean comes as two factors because their product may underflow.
    """
    mean = size * share
    if k == 0.0 or mean == math.inf:
        return mean
    v = 0.5 * excess / (0.5 * k + 0.5 * mean)
    if abs(v) < 0.5:
        v2 = v * v
        series: float = polynomial(v2 * v2, _ATANH_EVEN) + v2 * polynomial(v2 * v2, _ATANH_ODD)
        return v * (excess + k * (2.0 * v2 * series))
    ratio = k / mean
    if mean > 1e-307 and 1e-307 < ratio < math.inf:
        return float(fma(k, math.log(ratio), -excess))
    return k * (math.log(k) - math.log(size) - math.log(share)) - excess


@inline
def beta_excess(a: float, b: float, x: float) -> float:
    """a − (a + b)·x, without the rounding of a + b."""
    total = a + b
    b_kept = total - a
    lost = (a - (total - b_kept)) + (b - b_kept)
    # From the nearer end, where `lost` is scaled down with the mean.
    from_zero, from_one = fma(-total, x, a) - lost * x, fma(total, 1.0 - x, -b) + lost * (1.0 - x)
    return float(select(x <= 0.5, from_zero, from_one))


@kernel
def log_split_peak(a: float, b: float) -> float:
    """The log of the binomial term for a successes and b failures when their mean is a."""
    return log_peak(a) + log_peak(b) - log_peak(a + b)


@inline
def split_deviance(a: float, b: float, x: float, excess: float) -> float:
    """How far that log falls when the chance of success is x; `excess` is a − (a + b)·x."""
    return deviance(a, a + b, x, excess) + deviance(b, a + b, 1.0 - x, -excess)


@inline
def log_poisson_term(k: float, rate: float) -> float:
    """log(rate^k·e^−rate / k!), for compiled callers."""
    if k == math.inf:
        return -math.inf
    return log_peak(k) - deviance(k, rate, 1.0, k - rate)


@inline
def log_binomial_term(k: float, n: float, p: float) -> float:
    """log(C(n, k)·p^k·(1 − p)^(n − k)) for 0 ≤ k ≤ n, for compiled callers."""
    return log_split_peak(k, n - k) - split_deviance(k, n - k, p, fma(-n, p, k))


@inline
def poisson_pmf(k: float, rate: float) -> float:
    return math.exp(log_poisson_term(k, rate))


@inline
def binomial_pmf(k: float, n: float, p: float) -> float:
    if is_summable(n, p):
        return exact_term(n, k, n - k, p)
    return math.exp(log_binomial_term(k, n, p))


@inline
def log_harmonic(a: float, b: float) -> float:
    """log(ab/(a + b)), though ab may leave the range of floats."""
    small, large = (a, b) if a < b else (b, a)
    return math.log(small / (1.0 + small / large))


@inline
def negative_binomial_logpmf(k: float, n: float, p: float) -> float:
    if k == 0.0:
        return n * math.log(p)
    if n + k == math.inf:
        return -math.inf
    share = n / (n + k)
    log_share = math.log(share) if share > 1e-307 else math.log(n) - math.log(n + k)
    return log_share + log_split_peak(n, k) - split_deviance(n, k, p, beta_excess(n, k, p))


@inline
def negative_binomial_pmf(k: float, n: float, p: float) -> float:
    if n == np.floor(n) and is_summable(n + k, p):
        return exact_term(n + k - 1.0, n, k, p)
    return math.exp(negative_binomial_logpmf(k, n, p))


@inline
def gamma_logpdf(x: float, shape: float, rate: float) -> float:
    if shape >= 1.0:
        k = shape - 1.0
        excess = fma(-x, rate, k) + ((shape - k) - 1.0)
        return math.log(rate) + log_peak(k) - deviance(k, x, rate, excess)
    if x == 0.0:
        return math.inf
    log_term = log_peak(shape) - deviance(shape, x, rate, fma(-x, rate, shape))
    return log_term + (math.log(shape) - math.log(x))


@inline
def beta_mode_excess(a: float, b: float, x: float) -> float:
    """`beta_excess` of a − 1 and b − 1, though past 2**53 those round."""
    i, j = a - 1.0, b - 1.0
    return beta_excess(i, j, x) + ((a - i) - 1.0) * (1.0 - x) - ((b - j) - 1.0) * x


@inline
def beta_logpdf(x: float, a: float, b: float) -> float:
    if a >= 1.0 and b >= 1.0:
        i, j = a - 1.0, b - 1.0
        excess = beta_mode_excess(a, b, x)
        return math.log(i + b) + log_split_peak(i, j) - split_deviance(i, j, x, excess)
    if x == 0.0 or x == 1.0:
        near, far = (a, b) if x == 0.0 else (b, a)
        return math.log(far) if near == 1.0 else (1.0 - near) * math.inf
    log_term = log_split_peak(a, b) - split_deviance(a, b, x, beta_excess(a, b, x))
    return log_term - math.log(x * (1.0 - x)) + log_harmonic(a, b)
