"""Distributions on an interval so far out that the logs of their own tails have lost digits."""

import numpy as np

from variates.basics.array_types import Array
from variates.distributions.continuous.exponential import Exponential
from variates.distributions.continuous.pareto import Pareto
from variates.distributions.core.distribution import Distribution
from variates.distributions.discrete.binomial import Binomial
from variates.distributions.discrete.categorical import Categorical
from variates.distributions.discrete.geometric import Geometric
from variates.distributions.discrete.negative_binomial import NegativeBinomial
from variates.distributions.discrete.poisson import Poisson
from variates.samplers.core.limits import LARGEST_COUNT

_LOG_FAR = -200.0


def for_interval(base: Distribution, low: float, high: float) -> Distribution:
    """One that is the same given [low, high]. One without memory starts afresh at `low`."""
    if isinstance(base, Exponential | Geometric | Pareto) and base.logsf(low) < _LOG_FAR:
        if isinstance(base, Pareto):
            return Pareto(low, base.shape)
        if isinstance(base, Exponential):
            return base + low
        if low < LARGEST_COUNT / 2:
            return base + (int(low) - base.start)
    return base._for_interval(low, high) or base


def far_masses(base: Distribution, low: float, high: float, most: int) -> Categorical | None:
    """A family's masses in one far tail, from their ratios, if at most `most` do not underflow."""
    if not isinstance(base, Poisson | Binomial | NegativeBinomial):
        return None
    upper = low > base._middle
    edge = low if upper else high
    if base.logpmf(edge) > _LOG_FAR or edge + most > LARGEST_COUNT:
        return None
    values = edge + (1 if upper else -1) * np.arange(min(high - low + 1, most))
    with np.errstate(all="ignore"):
        # Wider floats keep the rounding of thousands of factors from adding up.
        k: Array = values.astype(np.longdouble)
        ratios = base._mass_ratio(k[:-1]) if upper else 1 / base._mass_ratio(k[1:])
        masses = np.append(1, np.cumprod(ratios)).astype(np.float64)
    if len(values) <= high - low and masses[-1] > 0:
        return None
    return Categorical(masses[masses > 0], values[masses > 0].astype(np.int64))
