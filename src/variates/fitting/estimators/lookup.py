"""From a family's class to its estimator, and back."""

import inspect
from collections.abc import Callable, Mapping
from typing import TypeVar

from variates.distributions.continuous.beta import Beta
from variates.distributions.continuous.cauchy import Cauchy
from variates.distributions.continuous.chi_squared import ChiSquared
from variates.distributions.continuous.exponential import Exponential
from variates.distributions.continuous.f import F
from variates.distributions.continuous.gamma import Gamma
from variates.distributions.continuous.generalized_extreme_value import GeneralizedExtremeValue
from variates.distributions.continuous.generalized_pareto import GeneralizedPareto
from variates.distributions.continuous.gumbel import Gumbel
from variates.distributions.continuous.inverse_gamma import InverseGamma
from variates.distributions.continuous.inverse_gaussian import InverseGaussian
from variates.distributions.continuous.laplace import Laplace
from variates.distributions.continuous.log_logistic import LogLogistic
from variates.distributions.continuous.logistic import Logistic
from variates.distributions.continuous.lognormal import LogNormal
from variates.distributions.continuous.normal import Normal
from variates.distributions.continuous.pareto import Pareto
from variates.distributions.continuous.pert import PERT
from variates.distributions.continuous.student_t import StudentT
from variates.distributions.continuous.triangular import Triangular
from variates.distributions.continuous.uniform import Uniform
from variates.distributions.continuous.weibull import Weibull
from variates.distributions.discrete.bernoulli import Bernoulli
from variates.distributions.discrete.beta_binomial import BetaBinomial
from variates.distributions.discrete.binomial import Binomial
from variates.distributions.discrete.discrete_uniform import DiscreteUniform
from variates.distributions.discrete.geometric import Geometric
from variates.distributions.discrete.hypergeometric import Hypergeometric
from variates.distributions.discrete.negative_binomial import NegativeBinomial
from variates.distributions.discrete.poisson import Poisson
from variates.distributions.discrete.zipf import Zipf
from variates.fitting.estimators import bounded, counts, location_scale, positive, tails
from variates.fitting.estimators.base import Estimator

Member = TypeVar("Member")

# Where two fit equally well, a ranking keeps this order.
_KINDS: dict[type, type[Estimator]] = {
    Normal: location_scale.NormalEstimator,
    LogNormal: positive.LogNormalEstimator,
    Exponential: tails.ExponentialEstimator,
    Gamma: positive.GammaEstimator,
    Weibull: positive.WeibullEstimator,
    LogLogistic: positive.LogLogisticEstimator,
    InverseGamma: positive.InverseGammaEstimator,
    InverseGaussian: positive.InverseGaussianEstimator,
    ChiSquared: positive.ChiSquaredEstimator,
    F: positive.FEstimator,
    Beta: positive.BetaEstimator,
    Pareto: tails.ParetoEstimator,
    GeneralizedPareto: tails.GeneralizedParetoEstimator,
    GeneralizedExtremeValue: tails.ExtremeValueEstimator,
    Gumbel: location_scale.LocationScale,
    Logistic: location_scale.LocationScale,
    Laplace: location_scale.LaplaceEstimator,
    Cauchy: location_scale.CauchyEstimator,
    StudentT: location_scale.StudentEstimator,
    Uniform: bounded.UniformEstimator,
    Triangular: bounded.TriangularEstimator,
    PERT: bounded.PERTEstimator,
    Bernoulli: counts.BernoulliEstimator,
    Poisson: counts.PoissonEstimator,
    Geometric: counts.GeometricEstimator,
    NegativeBinomial: counts.NegativeBinomialEstimator,
    Binomial: counts.BinomialEstimator,
    BetaBinomial: counts.BetaBinomialEstimator,
    Hypergeometric: counts.HypergeometricEstimator,
    Zipf: counts.ZipfEstimator,
    DiscreteUniform: bounded.DiscreteUniformEstimator,
}
ESTIMATORS = {family: kind(family) for family, kind in _KINDS.items()}


def estimator_of(family: type) -> Estimator:
    """The estimator of a named family, or of the one that a subclass extends."""
    for base in family.__mro__:
        if base in ESTIMATORS:
            return ESTIMATORS[base]
    raise TypeError(
        f"{family.__name__} cannot be fitted: only families with parameters, such as Gamma or "
        "Poisson, can; for the data's own distribution, use Categorical.from_data or "
        "Piecewise.from_data"
    )


def instance_of(family: type[Member], arguments: Mapping[str, object]) -> Member:
    """A member of the class that the user named, which may be their own."""
    make: Callable[..., Member] = family
    if family not in ESTIMATORS:
        try:
            inspect.signature(make).bind(**arguments)
        except TypeError as error:
            raise TypeError(
                f"{family.__name__} cannot be fitted, since it cannot be made from the keywords "
                f"{', '.join(arguments)} alone: {error}"
            ) from None
    return make(**arguments)
