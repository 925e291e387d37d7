"""`*` and `/`: scaling by a number, closed forms, and the kind of the result."""

import numpy as np

from variates.distributions.composite.operands import (
    has_numbers,
    is_continuous,
    is_discrete,
    require_part,
)
from variates.distributions.composite.product.product import (
    ContinuousProduct,
    DiscreteProduct,
    MixedProduct,
)
from variates.distributions.composite.transform.affine import Affine
from variates.distributions.composite.transform.arguments import reciprocal
from variates.distributions.composite.transform.scaling import divided, multiplied
from variates.distributions.continuous.cauchy import Cauchy
from variates.distributions.continuous.chi_squared import ChiSquared
from variates.distributions.continuous.exponential import Exponential
from variates.distributions.continuous.f import F
from variates.distributions.continuous.gamma import Gamma
from variates.distributions.continuous.lognormal import LogNormal
from variates.distributions.continuous.normal import Normal
from variates.distributions.core.distribution import Distribution
from variates.distributions.discrete.bernoulli import Bernoulli
from variates.distributions.families.base import ClosedForm


def product(left: Distribution, right: object) -> Distribution:
    """`left * right`."""
    if not isinstance(right, Distribution):
        return multiplied(left, right)
    if _is_constant(right) or _is_constant(left):
        varying, constant = (left, right) if _is_constant(right) else (right, left)
        return multiplied(varying, constant._ends[0])
    return _closed_product(left, right) or _composite(left, right, False)


def ratio(left: Distribution, right: object) -> Distribution:
    """`left / right`."""
    if not isinstance(right, Distribution):
        return divided(left, right)
    if not is_continuous(right):
        reciprocal(right, 1)  # It refuses an atom at 0.
    if _is_constant(right):
        return divided(left, right._ends[0])
    if _is_constant(left):
        return reciprocal(right, left._ends[0])
    return _closed_ratio(left, right) or _composite(left, right, True)


def _is_constant(operand: Distribution) -> bool:
    return not operand._batch and has_numbers(operand) and operand._ends[0] == operand._ends[1]


def _closed_product(a: ClosedForm, b: ClosedForm) -> ClosedForm | None:
    match a, b:
        case LogNormal(), LogNormal():
            return LogNormal(a.mu + b.mu, np.hypot(a.sigma, b.sigma))
        case Bernoulli(), Bernoulli():
            return Bernoulli(a.p * b.p)
    return None


def _closed_ratio(a: ClosedForm, b: ClosedForm) -> ClosedForm | None:
    match a, b:
        case LogNormal(), LogNormal():
            return LogNormal(a.mu - b.mu, np.hypot(a.sigma, b.sigma))
        case Normal(), Normal() if not np.any(a.mu) and not np.any(b.mu):
            return Cauchy(a.mu + b.mu, a.sigma / b.sigma)
    if (top := _gamma_shape(a)) and (bottom := _gamma_shape(b)):
        return F(2 * top, 2 * bottom) * float(a.mean() / b.mean())
    return None


def _gamma_shape(operand: Distribution) -> float | None:
    """The shape, if the operand is a multiple of a gamma variate."""
    unscaled = operand.base if isinstance(operand, Affine) and not operand.plus else operand
    if operand._batch or not isinstance(unscaled, Gamma | Exponential | ChiSquared):
        return None
    if isinstance(unscaled, ChiSquared):
        return float(unscaled.df / 2)
    return float(unscaled.shape) if isinstance(unscaled, Gamma) else 1.0


def _composite(left: Distribution, right: Distribution, divides: bool) -> Distribution:
    for operand in left, right:
        require_part(operand, "a ratio" if divides else "a product")
    if is_discrete(left) and is_discrete(right):
        return DiscreteProduct(left, right, divides)
    pairs = (left, right), (right, left)
    if any(is_continuous(a) and (is_continuous(b) or not b._at("pmf", 0.0)) for a, b in pairs):
        return ContinuousProduct(left, right, divides)
    return MixedProduct(left, right, divides)
