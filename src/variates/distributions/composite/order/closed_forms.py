"""The families that are closed under maxima, minima or order statistics."""

import math
from collections.abc import Sequence

import numpy as np

from variates.distributions.continuous.beta import Beta
from variates.distributions.continuous.exponential import Exponential
from variates.distributions.continuous.gumbel import Gumbel
from variates.distributions.continuous.pareto import Pareto
from variates.distributions.continuous.uniform import Uniform
from variates.distributions.continuous.weibull import Weibull
from variates.distributions.core.distribution import Distribution
from variates.distributions.discrete.bernoulli import Bernoulli
from variates.distributions.discrete.geometric import Geometric
from variates.distributions.families.base import ClosedForm


def closed_extreme(parts: Sequence[Distribution], largest: bool) -> ClosedForm | None:
    """The largest or the smallest of draws, if that is in a named family."""
    result: ClosedForm | None = parts[0]
    for part in parts[1:]:
        if result is not None:
            result = _larger(result, part) if largest else _smaller(result, part)
    return result


def _larger(a: ClosedForm, b: ClosedForm) -> ClosedForm | None:
    match a, b:
        case Bernoulli(), Bernoulli():
            return Bernoulli(a.p + b.p * (1 - a.p))
        case Gumbel(), Gumbel() if np.all(a.scale == b.scale):
            return Gumbel(a.scale * np.logaddexp(a.loc / a.scale, b.loc / b.scale), a.scale)
        case Beta(), Beta() if np.all(a.b == 1) and np.all(b.b == 1):
            return Beta(a.a + b.a, a.b * b.b)
    return None


def _smaller(a: ClosedForm, b: ClosedForm) -> ClosedForm | None:
    match a, b:
        case Exponential(), Exponential():
            return Exponential(a.rate + b.rate)
        case Bernoulli(), Bernoulli():
            return Bernoulli(a.p * b.p)
        case Geometric(), Geometric() if a.start == b.start:
            return Geometric(a.p + b.p * (1 - a.p), start=a.start)
        case Pareto(), Pareto() if np.all(a.scale == b.scale):
            return Pareto(np.minimum(a.scale, b.scale), a.shape + b.shape)
        case Weibull(), Weibull() if np.all(a.shape == b.shape):
            least, most = np.minimum(a.scale, b.scale), np.maximum(a.scale, b.scale)
            return Weibull(a.shape, least * (1 + (least / most) ** b.shape) ** (-1 / a.shape))
        case Beta(), Beta() if np.all(a.a == 1) and np.all(b.a == 1):
            return Beta(a.a * b.a, a.b + b.b)
    return None


def closed_order(base: ClosedForm, k: int, n: int) -> ClosedForm | None:
    """The kth smallest of n draws, if that is in a named family."""
    match base:
        case Uniform() if not base._batch and base._ends == (0, 1):
            return Beta(k, n - k + 1)
        case Gumbel() if k == n:
            return Gumbel(base.loc + base.scale * math.log(n), base.scale)
        case Exponential() if k == 1:
            return Exponential(base.rate * n)
        case Pareto() if k == 1:
            return Pareto(base.scale, base.shape * n)
        case Weibull() if k == 1 and np.all(base.shape > 0.1):  # Or the scale may underflow.
            return Weibull(base.shape, base.scale * n ** (-1 / base.shape))
        case Geometric() if k == 1 and np.all(base.p < 1):
            return Geometric(-np.expm1(n * np.log1p(-base.p)), start=base.start)
    return None
