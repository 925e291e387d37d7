"""Typed probability distributions with selectable sampling methods and uniform sources."""

from variates.diagnostics.comparing import compare
from variates.diagnostics.envelope import rejection_plot
from variates.diagnostics.goodness import goodness_of_fit
from variates.diagnostics.lattice import lattice_plot
from variates.diagnostics.qq import qq_plot
from variates.diagnostics.source_checks import check_source
from variates.distributions.base import Distribution
from variates.distributions.bridge.convert import from_scipy
from variates.distributions.composite.mixture import Mixture
from variates.distributions.composite.piecewise import Piecewise
from variates.distributions.continuous.base import ContinuousDistribution
from variates.distributions.continuous.beta import Beta
from variates.distributions.continuous.exponential import Exponential
from variates.distributions.continuous.gamma import Gamma
from variates.distributions.continuous.lognormal import LogNormal
from variates.distributions.continuous.normal import Normal
from variates.distributions.continuous.pareto import Pareto
from variates.distributions.continuous.triangular import Triangular
from variates.distributions.continuous.uniform import Uniform
from variates.distributions.continuous.weibull import Weibull
from variates.distributions.discrete.base import DiscreteDistribution
from variates.distributions.discrete.bernoulli import Bernoulli
from variates.distributions.discrete.binomial import Binomial
from variates.distributions.discrete.categorical import Categorical
from variates.distributions.discrete.discrete_uniform import DiscreteUniform
from variates.distributions.discrete.geometric import Geometric
from variates.distributions.discrete.negative_binomial import NegativeBinomial
from variates.distributions.discrete.poisson import Poisson
from variates.distributions.method import Method
from variates.distributions.rejection import Rejection
from variates.samplers.base import Sampler, Trace
from variates.simulation.estimate import Estimate
from variates.simulation.heavy_tails import HeavyTailWarning
from variates.simulation.monte_carlo import expect, integrate
from variates.simulation.paths import Paths
from variates.simulation.poisson_process import PoissonProcess
from variates.simulation.quantiles import StreamingQuantiles
from variates.sources.antithetic import Antithetic
from variates.sources.base import UniformSource
from variates.sources.halton import Halton
from variates.sources.lcg import LCG
from variates.sources.mrg32k3a import MRG32k3a
from variates.sources.philox import Philox
from variates.sources.replay import Replay
from variates.sources.rsource import RSource
from variates.sources.sobol import Sobol

__all__ = [
    "LCG",
    "Antithetic",
    "Bernoulli",
    "Beta",
    "Binomial",
    "Categorical",
    "ContinuousDistribution",
    "DiscreteDistribution",
    "DiscreteUniform",
    "Distribution",
    "Estimate",
    "Exponential",
    "Gamma",
    "Geometric",
    "Halton",
    "HeavyTailWarning",
    "LogNormal",
    "MRG32k3a",
    "Method",
    "Mixture",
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
    "Sobol",
    "StreamingQuantiles",
    "Trace",
    "Triangular",
    "Uniform",
    "UniformSource",
    "Weibull",
    "check_source",
    "compare",
    "expect",
    "from_scipy",
    "goodness_of_fit",
    "integrate",
    "lattice_plot",
    "qq_plot",
    "rejection_plot",
]
