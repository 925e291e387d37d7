"""True densities and tails of the gamma and beta families, from mpmath, at any parameters.

mpmath's own incomplete gamma and beta functions stall when the shapes are large. Here the density
is integrated from the point outwards, which takes milliseconds and shares no formula with the
package. Arguments are taken as exact, and results are good to about 20 digits.

Each `*_log_density` gives the log of the pmf or pdf, and each `*_tails` gives a `Tails`.
"""

import functools
import math
import sys
from typing import NamedTuple

from mpmath import mp, mpf
from mpmath.calculus.quadrature import GaussLegendre


class Tails(NamedTuple):
    cdf: mpf
    sf: mpf
    logcdf: mpf
    logsf: mpf


def relative_error(got, true):
    """|got − true| / |true|, except that nothing is asked beyond the range of normal floats."""
    if got == float(true):
        return 0.0
    if not math.isfinite(got) or not mp.isfinite(true):
        return math.inf
    return float(abs(mpf(float(got)) - true) / max(abs(true), sys.float_info.min))


def _precise(function):
    """Run with digits to spare after terms as large, or as small, as the arguments cancel."""

    @functools.wraps(function)
    def run(*arguments):
        orders = max(abs(math.log10(abs(a))) for a in (*arguments, 1) if a)
        with mp.workdps(40 + int(orders)):
            return function(*(mpf(a if isinstance(a, int) else float(a)) for a in arguments))

    return run


def _log_power(base, exponent):
    return exponent * mp.log(base) if exponent else mpf(0)


def _log_beta(a, b):
    return mp.loggamma(a) + mp.loggamma(b) - mp.loggamma(a + b)


@_precise
def poisson_log_density(k, rate):
    return _log_power(rate, k) - rate - mp.loggamma(k + 1)


@_precise
def binomial_log_density(k, n, p):
    ways = mp.loggamma(n + 1) - mp.loggamma(k + 1) - mp.loggamma(n - k + 1)
    return ways + _log_power(p, k) + _log_power(1 - p, n - k)


@_precise
def negative_binomial_log_density(k, n, p):
    ways = mp.loggamma(n + k) - mp.loggamma(k + 1) - mp.loggamma(n)
    return ways + _log_power(p, n) + _log_power(1 - p, k)


@_precise
def gamma_log_density(x, shape, rate):
    return mp.log(rate) + _log_power(x * rate, shape - 1) - x * rate - mp.loggamma(shape)


@_precise
def beta_log_density(x, a, b):
    return _log_power(x, a - 1) + _log_power(1 - x, b - 1) - _log_beta(a, b)


@functools.cache
def _nodes():
    with mp.workprec(120):
        return GaussLegendre(mp).calc_nodes(4, 120)


def _log_integral(log_density, derivatives, u, direction):
    """The log of the integral of a log-concave density from u to infinity in one direction."""
    start, total = log_density(u), mpf(0)
    while True:
        slope, curvature = derivatives(u)
        if slope * direction < 0:
            # By concavity this bounds what is left, and is all of it once the curve is straight.
            rest = mp.exp(log_density(u) - start) / abs(slope)
            if rest < 1e-24 * total or (
                curvature < 1e-24 * min(1, abs(slope)) and u * direction > 0
            ):
                return start + mp.log(total + rest)
        width = min(2 / mp.sqrt(curvature), max(1, -mp.log(curvature) / 2))
        half = min(width, 15 / abs(slope) if slope else width) / 2
        middle = u + direction * half
        total += half * sum(
            weight * mp.exp(log_density(middle + half * node) - start) for node, weight in _nodes()
        )
        u = middle + direction * half


def _tails(log_density, derivatives, u):
    direction = -1 if derivatives(u)[0] > 0 else 1
    log_near = _log_integral(log_density, derivatives, u, direction)
    if log_near > -0.1:
        direction = -direction
        log_near = _log_integral(log_density, derivatives, u, direction)
    near = mp.exp(log_near) if log_near > -1e6 else mpf(0)
    tails = Tails(near, 1 - near, log_near, mp.log1p(-near))
    return tails if direction < 0 else _mirrored(tails)


def _mirrored(tails):
    return Tails(tails.sf, tails.cdf, tails.logsf, tails.logcdf)


_NONE_BELOW = Tails(mpf(0), mpf(1), -mp.inf, mpf(0))


def _gamma_tails(z, a):
    """In terms of u = log z."""
    if z == 0:
        return _NONE_BELOW
    if z > 1e30 * (a + 1):  # The panels would be too narrow to tell apart.
        log_sf = (a - 1) * mp.log(z) - z - mp.loggamma(a)
        return Tails(mpf(1), mpf(0), mpf(0), log_sf)
    scale = mp.loggamma(a)
    with mp.extradps(30):
        return _tails(
            lambda u: a * u - mp.exp(u) - scale, lambda u: (a - mp.exp(u), mp.exp(u)), mp.log(z)
        )


def _beta_tails(x, a, b):
    if x in (0, 1):
        return _mirrored(_NONE_BELOW) if x else _NONE_BELOW
    return _logit_tails(mp.log(x / (1 - x)), a, b)


def _logit_tails(u, a, b):
    scale = _log_beta(a, b)

    def derivatives(u):
        x, y = 1 / (1 + mp.exp(-u)), 1 / (1 + mp.exp(u))
        return a * y - b * x, (a + b) * x * y

    def log_density(u):
        return (a if u < 0 else -b) * u - (a + b) * mp.log(1 + mp.exp(-abs(u))) - scale

    return _tails(log_density, derivatives, u)


@_precise
def gamma_tails(x, shape, rate):
    return _gamma_tails(x * rate, shape)


@_precise
def poisson_tails(k, rate):
    return _mirrored(_gamma_tails(rate, k + 1))


@_precise
def beta_tails(x, a, b):
    return _beta_tails(x, a, b)


@_precise
def binomial_tails(k, n, p):
    return _mirrored(_beta_tails(p, k + 1, n - k) if k < n else _NONE_BELOW)


@_precise
def negative_binomial_tails(k, n, p):
    return _beta_tails(p, n, k + 1)


@_precise
def inverse_gamma(x, shape, scale):
    """The log density and the `Tails`, as the next three give too."""
    z = scale / x
    return shape * mp.log(z) - z - mp.loggamma(shape) - mp.log(x), _mirrored(_gamma_tails(z, shape))


def _variance_ratio(f, a, b):
    odds = a * f / b
    log_density = a * mp.log(odds) - (a + b) * mp.log1p(odds) - _log_beta(a, b) - mp.log(f)
    return log_density, _logit_tails(mp.log(odds), a, b)


@_precise
def variance_ratio(f, df1, df2):
    return _variance_ratio(f, df1 / 2, df2 / 2)


@_precise
def student(x, df, loc, scale):
    z, half = (x - loc) / scale, mpf(0.5)
    log_density = -(df + 1) / 2 * mp.log1p(z * z / df) - _log_beta(half, df / 2) - mp.log(df) / 2
    log_tail = mp.log(half) + (_variance_ratio(z * z, half, df / 2)[1].logsf if z else 0)
    tail = mp.exp(log_tail) if log_tail > -1e6 else mpf(0)
    tails = Tails(tail, 1 - tail, log_tail, mp.log1p(-tail))
    return log_density - mp.log(scale), tails if z < 0 else _mirrored(tails)


@_precise
def pert(x, low, mode, high):
    width = high - low
    a, b = 1 + 4 * (mode - low) / width, 1 + 4 * (high - mode) / width
    log_density = _log_power((x - low) / width, a - 1) + _log_power((high - x) / width, b - 1)
    tails = _logit_tails(mp.log((x - low) / (high - x)), a, b)
    return log_density - _log_beta(a, b) - mp.log(width), tails


def is_quantile(x, q, tails, *, upper=False, within=1e-12, end=math.inf):
    """Whether the point with cdf q (sf q if `upper`) is within a relative distance of x.

    `tails` maps a point to its `Tails`, and the support runs from 0 to `end`.
    """
    if not 0 <= x <= end:
        return False
    if q > 0.5:
        q, upper = 1 - q, not upper
    x = min(float(x), sys.float_info.max)
    slack = max(x * within, 5e-324)
    below = tails(max(x - slack, 0.0))
    above = tails(x + slack) if x + slack < end else _mirrored(_NONE_BELOW)
    return above.sf <= q <= below.sf if upper else below.cdf <= q <= above.cdf
