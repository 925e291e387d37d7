"""What `Distribution`'s methods call in the layers above it, through `core/gateway.py`."""

from variates.diagnostics.plots.distribution import plot_distribution
from variates.diagnostics.plots.fits import plot_fits
from variates.diagnostics.plots.paths import plot_paths, plot_process
from variates.distributions.composite.clipping.arguments import clipped
from variates.distributions.composite.mixture.weighted_parts import as_mixture
from variates.distributions.composite.order.arguments import order_statistic
from variates.distributions.composite.product.arguments import product, ratio
from variates.distributions.composite.sums.simplify import added, repeated, scaled_sum
from variates.distributions.composite.transform.arguments import (
    elementary,
    exponential,
    power,
    reciprocal,
    transform,
    transformed,
)
from variates.distributions.composite.transform.scaling import mapped
from variates.distributions.composite.truncation.arguments import truncated
from variates.distributions.composite.truncation.predicate import conditional_sampler
from variates.distributions.composite.ufuncs import apply_ufunc
from variates.distributions.continuous.normal import Normal
from variates.distributions.core.distribution import Distribution
from variates.distributions.kinds.continuous import ContinuousDistribution
from variates.distributions.kinds.discrete import DiscreteDistribution
from variates.distributions.kinds.mixed import MixedDistribution
from variates.distributions.kinds.results import Continuous, Discrete, Mixed
from variates.distributions.summaries.description import Description, description
from variates.distributions.summaries.expectation import expectation_of
from variates.distributions.summaries.figures import (
    entropy,
    expectation,
    expected_shortfall,
    moment,
)
from variates.fitting.estimate import fit_family
from variates.fitting.matching import from_moments, from_quantiles
from variates.simulation.dask_samples import sample_dask

__all__ = [
    "Continuous",
    "ContinuousDistribution",
    "Description",
    "Discrete",
    "DiscreteDistribution",
    "Distribution",
    "Mixed",
    "MixedDistribution",
    "Normal",
    "added",
    "apply_ufunc",
    "as_mixture",
    "clipped",
    "conditional_sampler",
    "description",
    "elementary",
    "entropy",
    "expectation",
    "expectation_of",
    "expected_shortfall",
    "exponential",
    "fit_family",
    "from_moments",
    "from_quantiles",
    "mapped",
    "moment",
    "order_statistic",
    "plot_distribution",
    "plot_fits",
    "plot_paths",
    "plot_process",
    "power",
    "product",
    "ratio",
    "reciprocal",
    "repeated",
    "sample_dask",
    "scaled_sum",
    "transform",
    "transformed",
    "truncated",
]
