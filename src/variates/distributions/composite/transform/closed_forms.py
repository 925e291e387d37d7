"""The exponentials, logs and powers of named families that are named families again."""

import math

import numpy as np

from variates.basics.array_types import Reals
from variates.distributions.composite.transform.affine import Affine
from variates.distributions.continuous.beta import Beta
from variates.distributions.continuous.cauchy import Cauchy
from variates.distributions.continuous.chi_squared import ChiSquared
from variates.distributions.continuous.exponential import Exponential
from variates.distributions.continuous.f import F
from variates.distributions.continuous.gamma import Gamma
from variates.distributions.continuous.gumbel import Gumbel
from variates.distributions.continuous.inverse_gamma import InverseGamma
from variates.distributions.continuous.laplace import Laplace
from variates.distributions.continuous.log_logistic import LogLogistic
from variates.distributions.continuous.logistic import Logistic
from variates.distributions.continuous.lognormal import LogNormal
from variates.distributions.continuous.normal import Normal
from variates.distributions.continuous.pareto import Pareto
from variates.distributions.continuous.student_t import StudentT
from variates.distributions.continuous.uniform import Uniform
from variates.distributions.continuous.weibull import Weibull
from variates.distributions.core.distribution import Distribution
from variates.distributions.families.base import ClosedForm

_LOG_OF_BASE = {"log": 1.0, "log2": math.log(2), "log10": math.log(10)}


def closed_form(d: Distribution, name: str, c: float) -> ClosedForm | None:
    """One of the `Elementary` functions of `d`, if a family has it with parameters in range."""
    try:
        with np.errstate(all="ignore"):
            if name == "exp":
                return _exp(d)
            if name == "exponential" and c > 0:
                return _exp(d * math.log(c)) if d._broadcasts else None
            if name in _LOG_OF_BASE:
                return (log := _log(d)) and log / _LOG_OF_BASE[name]
            if name == "absolute" and isinstance(d, Laplace) and _are(d.loc, 0):
                return Exponential(d.loc + 1 / d.scale)
            if name == "reciprocal":
                return (inverse := _power(d, -1.0)) and inverse * c
            return _power(d, c) if name == "power" else None
    except ValueError:
        return None


def _are(value: Reals, number: float) -> bool:
    return bool(np.all(value == number))


def _exp(d: Distribution) -> ClosedForm | None:
    match d:
        case Normal():
            return LogNormal(d.mu, d.sigma)
        case Exponential():
            return Pareto(1, d.rate)
        case Logistic():
            return LogLogistic(1 / d.scale, np.exp(d.loc))
        case Affine(base=Gumbel() as g) if d.times < 0:
            factor = d.times / d.over
            return Weibull(-1 / (factor * g.scale), np.exp(factor * g.loc + d.plus))
    return None


def _log(d: Distribution) -> ClosedForm | None:
    match d:
        case LogNormal():
            return Normal(d.mu, d.sigma)
        case LogLogistic():
            return Logistic(np.log(d.scale), 1 / d.shape)
        case Exponential() if not d._batch:
            return -Gumbel(math.log(d.rate))
        case Weibull() if not d._batch:
            return -Gumbel(-math.log(d.scale), 1 / d.shape)
        case Pareto() if np.ndim(d.scale) == 0:
            return Exponential(d.shape) + math.log(d.scale)
        case Uniform() if not d._batch and d.low == 0:
            return math.log(d.high) - Exponential()
        case Beta() if not d._batch and d.b == 1:
            return -Exponential(d.a)
    return None


def _power(d: Distribution, p: float) -> ClosedForm | None:
    match d:
        case LogNormal():
            return LogNormal(d.mu * p, d.sigma * abs(p))
        case Exponential() if p > 0:
            return Weibull(1 / p, np.power(d.rate, -p))
        case Weibull() if p > 0:
            return Weibull(d.shape / p, np.power(d.scale, p))
        case Pareto() if p > 0:
            return Pareto(np.power(d.scale, p), d.shape / p)
        case Uniform() if p < 0 and _are(d.low, 0):
            return Pareto(np.power(d.high, p), d.low - 1 / p)
        case Uniform() if _are(d.low, 0) and _are(d.high, 1):
            return Beta(d.high / p, d.low + 1)
        case LogLogistic():
            return LogLogistic(d.shape / abs(p), np.power(d.scale, p))
    return _square(d) if p == 2 else _reciprocal(d) if p == -1 else None


def _square(d: Distribution) -> ClosedForm | None:
    match d:
        case Normal() if _are(d.mu, 0) and _are(d.sigma, 1):
            return ChiSquared(d.mu + d.sigma)
        case Normal() if _are(d.mu, 0):
            return Gamma(d.mu + 0.5, 0.5 / np.square(d.sigma))
        case StudentT() if _are(d.loc, 0) and _are(d.scale, 1):
            return F(d.loc + d.scale, d.df)
    return None


def _reciprocal(d: Distribution) -> ClosedForm | None:
    match d:
        case Gamma():
            return InverseGamma(d.shape, d.rate)
        case InverseGamma():
            return Gamma(d.shape, d.scale)
        case Exponential():
            return InverseGamma(1, d.rate)
        case ChiSquared():
            return InverseGamma(d.df / 2, 0.5)
        case F():
            return F(d.df2, d.df1)
        case Cauchy():
            size = np.hypot(d.loc, d.scale)
            return Cauchy(d.loc / size / size, d.scale / size / size)
    return None
