"""Probability distributions, from data to an answer.

    >>> import variates as vt
    >>> claim = vt.LogNormal.from_quantiles({0.5: 10, 0.9: 60})
    >>> year = claim.clip(high=100).iid_sum(vt.Poisson(4))
    >>> round(year.pmf(0), 4)
    0.0183

Continuous    Normal, StudentT, Logistic, Laplace, Cauchy, Gumbel,
              GeneralizedExtremeValue, Exponential, Gamma, Weibull,
              LogNormal, LogLogistic, InverseGaussian, InverseGamma, Pareto,
              GeneralizedPareto, ChiSquared, F, Uniform, Triangular, PERT,
              Beta
Discrete      Bernoulli, Binomial, BetaBinomial, Hypergeometric, Geometric,
              NegativeBinomial, Poisson, Zipf, DiscreteUniform, Categorical,
              Constant
Each has      pdf or pmf, cdf, sf, ppf, mean, std, describe, sample, plot
From data     fit, Gamma.fit, from_moments, from_quantiles, Piecewise
Composing     + - * /, clip, truncate, transform, iid_sum, Mixture, maximum,
              minimum, from_scipy
Multivariate  Joint, GaussianCopula, StudentCopula, MultivariateNormal,
              Dirichlet, Multinomial
Simulating    simulate, expect, integrate, PoissonProcess,
              StreamingQuantiles
Randomness    source=Xoshiro(seed), or Philox, MRG32k3a, RSource, LCG,
              Sobol, Halton, Antithetic, Replay, or a NumPy generator
Checking      goodness_of_fit, compare, check_source, qq_plot, lattice_plot,
              rejection_plot
Results       Simulation, Estimate, HeavyTailWarning, Paths, Sampler, Trace
Your own      subclass ContinuousDistribution, DiscreteDistribution, Method
              or UniformSource; Rejection samples from any proposal

Each operand is an independent draw. Make one source and pass it to every
call: a seed that is used twice gives the same uniforms twice.

For one name, type help(vt.Gamma) or help(vt.simulate). What every
distribution has is in help(vt.Distribution).
"""

import importlib as _importlib
import typing as _typing

from variates import pickles, terminal_help
from variates.distributions.bridge.convert import from_scipy
from variates.distributions.composite.piecewise.piecewise import Piecewise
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
from variates.distributions.core.distribution import Distribution
from variates.distributions.core.method import Method
from variates.distributions.discrete.bernoulli import Bernoulli
from variates.distributions.discrete.beta_binomial import BetaBinomial
from variates.distributions.discrete.binomial import Binomial
from variates.distributions.discrete.categorical import Categorical
from variates.distributions.discrete.constant import Constant
from variates.distributions.discrete.discrete_uniform import DiscreteUniform
from variates.distributions.discrete.geometric import Geometric
from variates.distributions.discrete.hypergeometric import Hypergeometric
from variates.distributions.discrete.negative_binomial import NegativeBinomial
from variates.distributions.discrete.poisson import Poisson
from variates.distributions.discrete.zipf import Zipf
from variates.distributions.kinds.continuous import ContinuousDistribution
from variates.distributions.kinds.discrete import DiscreteDistribution
from variates.inputs.attribute_habits import missing_export as _missing_export
from variates.samplers.core.sampler import Sampler, Trace
from variates.sources.antithetic import Antithetic
from variates.sources.core.source import UniformSource
from variates.sources.generators.lcg import LCG
from variates.sources.generators.mrg32k3a import MRG32k3a
from variates.sources.generators.philox import Philox
from variates.sources.generators.rsource import RSource
from variates.sources.generators.xoshiro import Xoshiro
from variates.sources.quasi.halton import Halton
from variates.sources.quasi.sobol import Sobol
from variates.sources.replay import Replay

if _typing.TYPE_CHECKING:  # At run time these come from `deferred.py`, on first use.
    from variates.diagnostics.comparison.compare import compare
    from variates.diagnostics.goodness.p_value import goodness_of_fit
    from variates.diagnostics.plots.lattice import lattice_plot
    from variates.diagnostics.plots.qq import qq_plot
    from variates.diagnostics.plots.rejection import rejection_plot
    from variates.diagnostics.source_checks.verdict import check_source
    from variates.distributions.composite.mixture.mixture import Mixture
    from variates.distributions.composite.order.arguments import maximum, minimum
    from variates.distributions.rejection.method import Rejection
    from variates.fitting.ranking.rank import fit
    from variates.multivariate.copulas import GaussianCopula, StudentCopula
    from variates.multivariate.dirichlet import Dirichlet
    from variates.multivariate.joint import Joint
    from variates.multivariate.multinomial import Multinomial
    from variates.multivariate.normal import MultivariateNormal
    from variates.simulation.estimates.estimate import Estimate
    from variates.simulation.estimates.heavy_tails import HeavyTailWarning
    from variates.simulation.estimates.monte_carlo import expect, integrate
    from variates.simulation.models.simulate import simulate
    from variates.simulation.models.simulation import Simulation
    from variates.simulation.processes.paths import Paths
    from variates.simulation.processes.poisson_process import PoissonProcess
    from variates.simulation.streaming_quantiles import StreamingQuantiles
else:

    def __getattr__(name: str) -> object:
        if name not in __all__:
            raise _missing_export(name)
        globals().update(_importlib.import_module("variates.deferred").PUBLIC)
        return globals()[name]


__all__ = [
    "LCG",
    "PERT",
    "Antithetic",
    "Bernoulli",
    "Beta",
    "BetaBinomial",
    "Binomial",
    "Categorical",
    "Cauchy",
    "ChiSquared",
    "Constant",
    "ContinuousDistribution",
    "Dirichlet",
    "DiscreteDistribution",
    "DiscreteUniform",
    "Distribution",
    "Estimate",
    "Exponential",
    "F",
    "Gamma",
    "GaussianCopula",
    "GeneralizedExtremeValue",
    "GeneralizedPareto",
    "Geometric",
    "Gumbel",
    "Halton",
    "HeavyTailWarning",
    "Hypergeometric",
    "InverseGamma",
    "InverseGaussian",
    "Joint",
    "Laplace",
    "LogLogistic",
    "LogNormal",
    "Logistic",
    "MRG32k3a",
    "Method",
    "Mixture",
    "Multinomial",
    "MultivariateNormal",
    "NegativeBinomial",
    "Normal",
    "Pareto",
    "Paths",
    "Philox",
    "Piecewise",
    "Poisson",
    "PoissonProcess",
    "RSource",
    "Rejection",
    "Replay",
    "Sampler",
    "Simulation",
    "Sobol",
    "StreamingQuantiles",
    "StudentCopula",
    "StudentT",
    "Trace",
    "Triangular",
    "Uniform",
    "UniformSource",
    "Weibull",
    "Xoshiro",
    "Zipf",
    "check_source",
    "compare",
    "expect",
    "fit",
    "from_scipy",
    "goodness_of_fit",
    "integrate",
    "lattice_plot",
    "maximum",
    "minimum",
    "qq_plot",
    "rejection_plot",
    "simulate",
]

__version__ = "0.2.0"
_rebuild = pickles.rebuild
pickles.install({name: globals()[name] for name in __all__ if name in globals()})
pickles.open_version_1()
terminal_help.install(pickles.BY_NAME.values(), __all__)


def __dir__() -> list[str]:
    return terminal_help.names_to_list({*globals(), *__all__})
