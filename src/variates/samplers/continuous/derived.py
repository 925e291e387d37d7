"""Variates that are a function of a few normal, gamma or beta variates."""

import math

import numpy as np

from variates.basics.array_types import Floats, Reals
from variates.numerics.compiled.decorators import inline
from variates.numerics.compiled.intrinsics import fma, select
from variates.numerics.compiled.vector_maths import exp
from variates.numerics.special.inverse_gaussian import larger_root
from variates.numerics.special.normal_quantile import SMALLEST_UNIFORM, normal_quantile
from variates.samplers.continuous.beta_rejection import cheng_attempt, cheng_cost, cheng_log_ratio
from variates.samplers.continuous.marsaglia_tsang import gamma_attempt
from variates.samplers.core.limits import affordable, require, smallest
from variates.samplers.drivers.attempts import Attempts
from variates.samplers.drivers.stepwise import (
    ACCEPT,
    CONTINUE,
    REJECT,
    State,
    Step,
    Stepwise,
)


@inline
def _normal(u: float) -> float:
    return normal_quantile(max(u, SMALLEST_UNIFORM))


def normal_squares(df: Reals) -> Stepwise:
    """Chi-squared: the sum of the squares of `df` normals."""
    require(np.all(df == np.floor(df)), "it needs whole degrees of freedom")
    least = int(smallest(df))
    return Stepwise(_one_square, (df,), mean=affordable(df), least=least, state=(0, 0.0))


@inline
def _one_square(u: Floats, at: int, state: State, df: float) -> Step:
    terms, total = state[0] + 1, state[1] + _normal(u[at]) ** 2
    return ACCEPT if terms == df else CONTINUE, at + 1, total, (terms, total)


def _require_no_underflow(*shapes: Reals) -> None:
    require(min(map(smallest, shapes)) >= 0.1, "it needs degrees of freedom of at least 0.2")


def normal_over_chi(shape: Reals, loc: Reals, scale: Reals) -> Stepwise:
    """Student's t: a chi-squared of 2·shape degrees of freedom, and then a normal."""
    _require_no_underflow(shape)
    return Stepwise(_student_step, (shape, loc, scale), stride=3, mean=3.1)


@inline
def _student_step(u: Floats, at: int, state: State, shape: float, loc: float, scale: float) -> Step:
    variance = gamma_attempt(u[at], u[at + 1], shape, shape)
    if not variance > 0.0:
        return REJECT, at + 2, 0.0, state
    return ACCEPT, at + 3, loc + scale * (_normal(u[at + 2]) / math.sqrt(variance)), state


def chi_squared_ratio(a: Reals, b: Reals) -> Stepwise:
    """F: the numerator's chi-squared, of 2a degrees of freedom, and then the denominator's."""
    _require_no_underflow(a, b)
    return Stepwise(_ratio_step, (a, b), stride=2, mean=4.2, least=4, state=(0.0,))


@inline
def _ratio_step(u: Floats, at: int, state: State, a: float, b: float) -> Step:
    """The state is the numerator, or 0 until one is accepted."""
    shape = b if state[0] else a
    variance = gamma_attempt(u[at], u[at + 1], shape, shape)
    if not variance > 0.0:
        return REJECT, at + 2, 0.0, state
    return ACCEPT if state[0] else CONTINUE, at + 2, state[0] / variance, (variance,)


def variance_ratio_cheng(a: Reals, b: Reals) -> Attempts:
    """F: the odds of a beta variate, over a/b."""
    return Attempts(_variance_ratio_attempt, (a, b), mean_attempts=cheng_cost(a, b))


@inline
def _variance_ratio_attempt(u: float, v: float, a: float, b: float) -> float:
    return exp(cheng_log_ratio(u, v, a, b))


@inline
def stretched_beta_attempt(
    u: float, v: float, a: float, b: float, low: float, high: float
) -> float:
    x = fma(cheng_attempt(u, v, a, b), high - low, low)
    return select(x > high, high, x)


@inline
def inverse_gamma_attempt(u: float, v: float, shape: float, scale: float) -> float:
    return 1.0 / gamma_attempt(u, v, shape, scale)


@inline
def michael_schucany_haas(u: float, v: float, mu: float, shape: float) -> float:
    """Inverse Gaussian: one of the two points that give a normal's square, chosen by V."""
    root = larger_root(_normal(u), mu, shape)
    return select(v * (1.0 + root) <= root, mu / root, mu * root)
