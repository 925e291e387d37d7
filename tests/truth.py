"""Each named family in mpmath: a function from a point to its log density and its `Tails`."""

import functools

from mpmath import mp, mpf

import variates as vt
from tests import oracle
from tests.oracle import Tails


def _from_smaller(cdf, sf):
    return Tails(
        cdf,
        sf,
        mp.log(cdf) if cdf < 0.5 else mp.log1p(-sf),
        mp.log(sf) if sf < 0.5 else mp.log1p(-cdf),
    )


def _from_hazard(hazard):
    sf = mp.exp(-hazard) if hazard < 1e6 else mpf(0)
    return _from_smaller(-mp.expm1(-hazard) if sf else mpf(1), sf)._replace(logsf=-hazard)


def _bernoulli(k, p):
    return mp.log(p if k else 1 - p), _from_smaller(mpf(1) if k else 1 - p, mpf(0) if k else p)


def _geometric(k, p, start):
    failures, log_failure = k - start, mp.log1p(-p)
    log_mass = mp.log(p) + (failures * log_failure if failures else 0)
    return log_mass, _from_hazard(-(failures + 1) * log_failure)


def _discrete_uniform(k, low, high):
    count = high - low + 1
    return -mp.log(count), _from_smaller((k - low + 1) / count, (high - k) / count)


def _categorical(x, distribution):
    pairs = list(
        zip(distribution.values.tolist(), map(mpf, distribution.weights.tolist()), strict=True)
    )
    total = mp.fsum(w for _, w in pairs)
    at, up_to, above = (
        mp.fsum(w for v, w in pairs if side(v)) / total
        for side in (lambda v: v == x, lambda v: v <= x, lambda v: v > x)
    )
    return mp.log(at), _from_smaller(up_to, above)


def _uniform(x, low, high):
    return -mp.log(high - low), _from_smaller((x - low) / (high - low), (high - x) / (high - low))


def _exponential(x, rate):
    return mp.log(rate) - rate * x, _from_hazard(rate * x)


def _pareto(x, scale, shape):
    hazard = shape * mp.log(x / scale)
    return mp.log(shape / x) - hazard, _from_hazard(hazard)


def _weibull(x, shape, scale):
    hazard = (x / scale) ** shape
    return mp.log(shape / x * hazard) - hazard, _from_hazard(hazard)


def _triangular(x, low, mode, high):
    with mp.workdps(700):
        rising = x < mode or mode == high
        reach, side = (x - low, mode - low) if rising else (high - x, high - mode)
        corner = reach**2 / (side * (high - low))
        tails = (corner, 1 - corner) if rising else (1 - corner, corner)
        return mp.log(2 * reach / (side * (high - low))), _from_smaller(*tails)


def _normal(x, mu, sigma):
    z = (x - mu) / sigma
    return -z * z / 2 - mp.log(sigma * mp.sqrt(2 * mp.pi)), _from_smaller(mp.ncdf(z), mp.ncdf(-z))


def _lognormal(x, mu, sigma):
    log_density, tails = _normal(mp.log(x), mu, sigma)
    return log_density - mp.log(x), tails


def _symmetric(z, tail):
    return _from_smaller(*((tail, 1 - tail) if z < 0 else (1 - tail, tail)))


def _cauchy(x, loc, scale):
    z = (x - loc) / scale
    return -mp.log(mp.pi * scale * (1 + z * z)), _symmetric(z, mp.atan2(1, abs(z)) / mp.pi)


def _laplace(x, loc, scale):
    z = (x - loc) / scale
    return -abs(z) - mp.log(2 * scale), _symmetric(z, mp.exp(-abs(z)) / 2)


def _logistic(x, loc, scale):
    z = (x - loc) / scale
    tails = _symmetric(z, 1 / (1 + mp.exp(abs(z))))
    return tails.logcdf + tails.logsf - mp.log(scale), tails


def _log_logistic(x, shape, scale):
    log_density, tails = _logistic(mp.log(x), mp.log(scale), 1 / shape)
    return log_density - mp.log(x), tails


def _reduced(x, shape, loc, scale):
    z = (x - loc) / scale
    return mp.log1p(shape * z) / shape if shape else z


def _generalized_pareto(x, shape, loc, scale):
    y = _reduced(x, shape, loc, scale)
    return -(1 + shape) * y - mp.log(scale), _from_hazard(y)


def _extreme_value(x, shape, loc, scale):
    y = _reduced(x, shape, loc, scale)
    sf, cdf, logsf, logcdf = _from_hazard(mp.exp(-y))
    return logcdf - (1 + shape) * y - mp.log(scale), Tails(cdf, sf, logcdf, logsf)


def _inverse_gaussian(x, mu, shape):
    with mp.workdps(400):
        a, b = (mp.sqrt(shape / x) * (x / mu + sign) for sign in (-1, 1))
        reflected = mp.exp(2 * shape / mu) * mp.ncdf(-b)
        tails = _from_smaller(mp.ncdf(a) + reflected, mp.ncdf(-a) - reflected)
        return mp.log(shape / (2 * mp.pi * x**3)) / 2 - a * a / 2, tails


def _outward_sum(k, end, ratio):
    """The masses past k up to `end`, in units of k's. `ratio(j)` is mass j + 1 over mass j."""
    total, term, step = 0, 1 << 1200, 1 if end > k else -1
    for j in range(k, end, step):
        top, bottom = ratio(j) if step > 0 else ratio(j - 1)[::-1]
        term = term * top // bottom
        total += term
        if term < total >> 130:
            break
    return mpf(total) / (1 << 1200)


def _summed(k, log_mass, low, high, mean, ratio):
    """A count's tails, by adding its masses in integers."""
    mass = mp.exp(log_mass)
    if k == high:
        return log_mass, _from_smaller(mpf(1), mpf(0))
    if k < mean and (cdf := mass * (1 + _outward_sum(k, low, ratio))) < 1 - 1e-9:
        return log_mass, _from_smaller(cdf, 1 - cdf)
    if (sf := mass * _outward_sum(k, high, ratio)) < 1 - 1e-9:
        return log_mass, _from_smaller(1 - sf, sf)
    return log_mass, _from_smaller(mass * (1 + _outward_sum(k, low, ratio)), sf)


def _log_choose(n, k):
    return mp.loggamma(n + 1) - mp.loggamma(k + 1) - mp.loggamma(n - k + 1)


def _hypergeometric(*arguments):
    k, good, bad, draws = map(int, arguments)
    low, high = max(0, draws - bad), min(good, draws)
    log_mass = _log_choose(good, k) + _log_choose(bad, draws - k) - _log_choose(good + bad, draws)

    def ratio(j):
        return (good - j) * (draws - j), (j + 1) * (bad - draws + j + 1)

    mean = draws * good / max(good + bad, 1)
    return _summed(k, log_mass if low < high else mpf(0), low, high, mean, ratio)


def _beta_binomial(k, n, a, b):
    log_mass = _log_choose(n, k) + mp.log(mp.beta(k + a, n - k + b) / mp.beta(a, b))
    unit = max(float(shape).as_integer_ratio()[1] for shape in (a, b))
    k, n, a, b = map(int, (k, n, a * unit, b * unit))

    def ratio(j):
        return (n - j) * (j * unit + a), (j + 1) * ((n - j - 1) * unit + b)

    return _summed(k, log_mass, 0, n, n * a / (a + b), ratio)


def power_sum(s, first, last):
    """The sum of j^−s from `first` to `last`, by a long Euler–Maclaurin series."""
    if last - first < 50:
        return mp.fsum((first + j) ** -s for j in range(int(last - first) + 1))
    if s == 1:
        return mp.digamma(last + 1) - mp.digamma(first)

    def beyond(start):
        # mpmath's Hurwitz zeta function is slow for a large start, and loses small sums.
        head = mp.fsum((start + j) ** -s for j in range(100)) if start < 1e4 else 0
        start += 100 if start < 1e4 else 0
        series = (
            mp.bernoulli(2 * m) / mp.factorial(2 * m) * mp.rf(s, 2 * m - 1) / start ** (2 * m)
            for m in range(1, 14)
        )
        return head + start ** (1 - s) * (1 / (s - 1) + 1 / (2 * start) + mp.fsum(series))

    return beyond(mpf(first)) - (beyond(last + 1) if last < mp.inf else 0)


def _zipf(k, s, n):
    head, rest = power_sum(s, 2, k), power_sum(s, k + 1, n)
    total = 1 + head + rest
    return -s * mp.log(k) - mp.log1p(head + rest), _from_smaller((1 + head) / total, rest / total)


_CLOSED_FORMS = {
    vt.Bernoulli: _bernoulli,
    vt.Geometric: _geometric,
    vt.DiscreteUniform: _discrete_uniform,
    vt.Uniform: _uniform,
    vt.Exponential: _exponential,
    vt.Pareto: _pareto,
    vt.Weibull: _weibull,
    vt.Triangular: _triangular,
    vt.Normal: _normal,
    vt.LogNormal: _lognormal,
    vt.Cauchy: _cauchy,
    vt.Laplace: _laplace,
    vt.Logistic: _logistic,
    vt.LogLogistic: _log_logistic,
    vt.Gumbel: lambda x, loc, scale: _extreme_value(x, 0, loc, scale),
    vt.GeneralizedExtremeValue: _extreme_value,
    vt.GeneralizedPareto: _generalized_pareto,
    vt.InverseGaussian: _inverse_gaussian,
    vt.Hypergeometric: _hypergeometric,
    vt.BetaBinomial: _beta_binomial,
    vt.Zipf: _zipf,
}
_DERIVED = {
    vt.ChiSquared: lambda x, df: exact_at(vt.Gamma(df / 2, 0.5), x),
    vt.StudentT: oracle.student,
    vt.F: oracle.variance_ratio,
    vt.InverseGamma: oracle.inverse_gamma,
    vt.PERT: oracle.pert,
}
_BY_QUADRATURE = {
    vt.Poisson: (oracle.poisson_log_density, oracle.poisson_tails),
    vt.Binomial: (oracle.binomial_log_density, oracle.binomial_tails),
    vt.NegativeBinomial: (oracle.negative_binomial_log_density, oracle.negative_binomial_tails),
    vt.Gamma: (oracle.gamma_log_density, oracle.gamma_tails),
    vt.Beta: (oracle.beta_log_density, oracle.beta_tails),
}


def exact_at(distribution, x):
    """The log density and the `Tails` of a named family at a point of its support."""
    if type(distribution) in _BY_QUADRATURE:
        return tuple(
            function(x, *distribution._parameters)
            for function in _BY_QUADRATURE[type(distribution)]
        )
    if type(distribution) in _DERIVED:
        return _DERIVED[type(distribution)](x, *distribution._parameters)
    parameters = [mp.inf if p is None else p for p in getattr(distribution, "_parameters", ())]
    with mp.workdps(60):
        if isinstance(distribution, vt.Categorical):
            return _categorical(x, distribution)
        return _CLOSED_FORMS[type(distribution)](*map(mpf, (x, *parameters)))


def exact(distribution):
    """`exact_at` for one distribution."""
    return functools.partial(exact_at, distribution)
