"""Distributions as the terms of a Laplace transform. Use it with NumPy's warnings off."""

import math
from collections.abc import Iterator

import numpy as np

from variates.basics.array_types import Floats
from variates.distributions.composite.mixture.weighted_parts import WeightedParts, parts_of
from variates.distributions.composite.operands import Unary, is_continuous, is_discrete
from variates.distributions.composite.sums.representations import random_counts
from variates.distributions.composite.sums.representations.tabulated import (
    LONGEST_HEAD,
    has_long_tail,
    measure_of,
)
from variates.distributions.composite.transform.affine import Affine
from variates.distributions.composite.truncation.interval import Truncated
from variates.distributions.core.distribution import Distribution
from variates.distributions.core.part import DensityAccuracy
from variates.numerics.convolution.lists import Masses
from variates.numerics.laplace.densities import Discretised, Functions
from variates.numerics.laplace.terms import Component, Draw, RandomSum, Term
from variates.numerics.quadrature.log_integrals import InaccurateError

_FLOOR, _LOG_MOST_LOST = -42.0, -32.0
_MOST_KINKS, _MOST_COMPONENTS, _WIDEST_COUNT = 2**9, 2**6, 2**17
_NARROWEST = 32  # A truncation may keep one part in so many of a tail, and lose few digits.
_OPPOSITES = {"pdf": "pdf", "cdf": "sf", "sf": "cdf", "ppf": "isf", "isf": "ppf"}


class Compounded:
    """A mixin for the sum of `count` draws of `term`, whose transform follows from theirs."""

    term: Distribution
    count: Distribution


def is_compound(part: Distribution) -> bool:
    """Whether it is a compound sum, perhaps scaled."""
    return isinstance(_unscaled(part, 1.0, 0.0)[0], Compounded)


def term_of(part: Distribution) -> Term:
    """Any distribution."""
    base, factor, shift = _unscaled(part, 1.0, 0.0)
    if isinstance(base, Compounded):
        return random_sum(base.term, base.count, factor, shift)
    return draw_of(part)


def random_sum(
    term: Distribution,
    count: Distribution,
    factor: float = 1.0,
    shift: float = 0.0,
    *,
    by_atoms: bool = False,
) -> RandomSum:
    """A compound sum, scaled and shifted."""
    if not count.std() < _WIDEST_COUNT:
        raise InaccurateError("its count spreads too widely")
    counts, lost = random_counts.listed(count, _FLOOR)
    if lost > _LOG_MOST_LOST:
        raise InaccurateError("its count has a heavy tail")
    return RandomSum(draw_of(term, factor, centred=False, by_atoms=by_atoms), counts, shift)


def draw_of(
    part: Distribution, factor: float = 1.0, *, centred: bool = True, by_atoms: bool = False
) -> Draw:
    """One draw, times a factor."""
    atoms, components, horizon = [(np.empty(0), np.empty(0))], [], math.inf
    for piece in _pieces(part, 1.0, factor, 0.0):
        if isinstance(piece, Component):
            components.append(piece)
        elif isinstance(piece, float):
            horizon = min(horizon, piece)
        else:
            atoms.append(piece)
        if len(components) > _MOST_COMPONENTS:
            raise InaccurateError("a term has too many parts")
    values, masses = (np.concatenate(column) for column in zip(*atoms, strict=True))
    order = values.argsort()
    return Draw(
        values[order], masses[order], components, horizon, centred=centred, by_atoms=by_atoms
    )


def _pieces(
    part: Distribution, weight: float, factor: float, shift: float
) -> Iterator[Component | Masses | float]:
    """A mixture's quantiles would need a search, and those of its parts do not.

    A float is a horizon, on which the mass of all higher values has been put.
    """
    part, factor, shift = _unscaled(part, factor, shift)
    if isinstance(part, WeightedParts) or not (is_continuous(part) or is_discrete(part)):
        parts, shares, _ = parts_of(part)
        for each, share in zip(parts, shares.tolist(), strict=True):
            if weight * share > math.exp(_FLOOR):
                yield from _pieces(each, weight * share, factor, shift)
    elif is_discrete(part):
        if factor > 0 and has_long_tail(part, _FLOOR):
            values = part._ends[0] + np.arange(LONGEST_HEAD + 1.0)
            masses = np.append(part._function("pmf", values[:-1]), part._at("sf", values[-2]))
            yield float(factor * values[-1] + shift)
        else:
            values, logs, *_ = measure_of(part, _FLOOR)
            masses = np.exp(logs)
        yield factor * values + shift, weight * masses
    else:
        yield Component(weight, _discretised(part, factor < 0), abs(factor), shift)


def _discretised(part: Distribution, mirrored: bool) -> Discretised:
    if part._density_accuracy is not DensityAccuracy.LOGS:
        raise InaccurateError("a term's functions may be noisy")
    if len(points := part._breakpoints()) > _MOST_KINKS:
        raise InaccurateError("a term has too many kinks")
    inner, (low, high) = part, part._ends
    while isinstance(inner, Unary) and not isinstance(inner, Truncated):
        inner = inner.base
    functions = _from_base(part) if isinstance(part, Truncated) else None
    cut_off = isinstance(inner, Truncated) and functions is None
    if mirrored:
        return Discretised(_mirrored(functions or part._function), (-high, -low), -points, cut_off)
    return Discretised(functions or part._function, (low, high), points, cut_off)


def _from_base(part: Truncated) -> Functions | None:
    """A truncation's own functions keep the digits of small tails, which is slow and not needed."""
    base, ends = part.base, np.array(part._ends)
    (below, up_to), (onwards, above) = base._function("cdf", ends), base._function("sf", ends)
    inside = up_to - below if below < above else onwards - above
    if not 0 < min(up_to, onwards) < _NARROWEST * inside:
        return None

    def function(name: str, x: Floats) -> Floats:
        if name == "pdf":
            return np.asarray(base._function(name, x) * (x.clip(*ends) == x) / inside)
        outside, rest = (below, onwards) if name in ("cdf", "ppf") else (above, up_to)
        own, start, sign = (name, outside, 1) if outside < 0.5 else (_OPPOSITES[name], rest, -1)
        if name in ("ppf", "isf"):
            return np.asarray(base._function(own, start + sign * inside * x).clip(*ends))
        return np.asarray(sign * (base._function(own, x.clip(*ends)) - start) / inside)

    return function


def _unscaled(part: Distribution, factor: float, shift: float) -> tuple[Distribution, float, float]:
    while isinstance(part, Affine):
        factor, shift = factor * part.times / part.over, shift + factor * part.plus
        part = part.base
    return part, factor, shift


def _mirrored(functions: Functions) -> Functions:
    def function(name: str, x: Floats) -> Floats:
        if name in ("ppf", "isf"):
            return -functions(_OPPOSITES[name], x)
        return functions(_OPPOSITES[name], -x)

    return function
