"""Distributions on an interval so far out that the logs of their own tails have lost digits."""

from decimal import Context, Decimal, localcontext

import numpy as np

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
    values = int(edge) + (1 if upper else -1) * np.arange(int(min(high - low + 1, most)))
    masses = [1.0]
    # Decimals keep the rounding of thousands of factors from adding up.
    with localcontext(Context(prec=24)):
        (constant, slope), mass = _mass_ratio(base), Decimal(1)
        for k in values[1:].tolist():
            mass *= (constant + slope * (k - 1)) / k if upper else (k + 1) / (constant + slope * k)
            if not float(mass) > 0:
                break
            masses.append(float(mass))
    if len(masses) == len(values) <= high - low:
        return None
    return Categorical(masses, values[: len(masses)])


def _mass_ratio(base: Poisson | Binomial | NegativeBinomial) -> tuple[Decimal, Decimal]:
    """The a and b for which pmf(k + 1)/pmf(k) is (a + b·k)/(k + 1)."""
    if isinstance(base, Poisson):
        return Decimal(base.rate), Decimal(0)
    n, p = Decimal(base.n), Decimal(base.p)
    return (n * p / (1 - p), -p / (1 - p)) if isinstance(base, Binomial) else (n * (1 - p), 1 - p)
