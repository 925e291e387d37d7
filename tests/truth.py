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
    with mp.workdps(60):
        if isinstance(distribution, vt.Categorical):
            return _categorical(x, distribution)
        return _CLOSED_FORMS[type(distribution)](*map(mpf, (x, *distribution._parameters)))


def exact(distribution):
    """`exact_at` for one distribution."""
    return functools.partial(exact_at, distribution)
