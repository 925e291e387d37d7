"""The quantity that is averaged: a function of random coordinates, over their density if asked."""

import math
from collections.abc import Callable, Sequence
from typing import TypeAlias

import attrs
import numpy as np

from variates.basics.array_types import Array, Floats
from variates.distributions.continuous.uniform import Uniform
from variates.distributions.core.distribution import Distribution
from variates.distributions.kinds.continuous import ContinuousDistribution
from variates.inputs.functions import Evaluated, UserFunction
from variates.inputs.numbers import describe, real_array
from variates.multivariate.base import MultivariateDistribution, univariate
from variates.simulation.estimates.arguments import Arguments, Input, arguments_for

Span: TypeAlias = tuple[float, float]

_PROBES = 257
_ROUNDING = 1e-15  # A shifted or scaled distribution may end a float or two short of the bounds.


@attrs.frozen(eq=False)
class Integrand:
    """`scale` times the mean of these values is the answer."""

    f: UserFunction
    inputs: Sequence[Input]
    arguments: Arguments
    proposals: dict[int, tuple[Distribution, Span]] = attrs.Factory(dict)  # By axis, with bounds.
    scale: float = 1.0

    def __call__(self, points: list[Array]) -> Evaluated:
        if not self.proposals:
            return self._values(points)
        inside = np.ones(len(points[0]), bool)
        for axis, (_, (low, high)) in self.proposals.items():
            inside &= (low < points[axis]) & (points[axis] < high)
        if inside.all():
            return Evaluated(self._ratios(points), boolean=False)
        ratios = np.zeros(len(inside))  # f need not be defined outside the bounds.
        ratios[inside] = self._ratios([column[inside] for column in points])
        return Evaluated(ratios, boolean=False)

    def _values(self, points: list[Array]) -> Evaluated:
        pairs = list(zip(self.arguments.keywords, points, strict=True))
        named = {keyword: column for keyword, column in pairs if keyword is not None}
        values, boolean = self.f.evaluate(*(c for keyword, c in pairs if keyword is None), **named)
        _require_finite("f", values, points)
        return Evaluated(np.ascontiguousarray(values), boolean)

    def _ratios(self, points: list[Array]) -> Floats:
        ratios = self._values(points).values
        with np.errstate(all="ignore"):
            for axis, (proposal, _) in self.proposals.items():
                density = proposal._function("pdf", points[axis])
                ratios = ratios / density
                if not density.all():  # Only U = 0 or a tie lands where the density vanishes.
                    ratios[density == 0] = 0
        _require_finite("f over the proposal's density", ratios, points)
        return ratios


def for_inputs(
    f: Callable[..., object], inputs: Sequence[Input], vectorized: bool | None
) -> Integrand:
    """The integrand of `expect` and `simulate`."""
    if not inputs:
        raise TypeError("give at least one distribution after f, for its arguments")
    for each in inputs:
        if isinstance(each, list | tuple | dict):
            raise TypeError(
                f"each input must be a Distribution, got {describe(each)}; pass them one by one, "
                "or in a Joint"
            )
        if not isinstance(each, MultivariateDistribution):
            univariate("each input", each)
    arguments = arguments_for(f, inputs)
    return Integrand(UserFunction("f", f, vectorized), inputs, arguments)


def for_integral(
    f: Callable[..., object], bounds: object, proposal: object, size: int, vectorized: bool | None
) -> Integrand:
    """The integrand of `integrate`. Its scale is 0 if the region is empty."""
    pairs = _pairs(bounds)
    if vectorized is None and isinstance(f, np.ufunc) and f.signature is None:
        vectorized = True  # It works point by point, and floats do not wrap round.
    proposals = list(proposal) if isinstance(proposal, list | tuple) else [proposal] * len(pairs)
    if len(proposals) != len(pairs):
        raise ValueError(
            f"proposal must be one distribution or a list of {len(pairs)}, one for each pair of "
            f"bounds, got {len(proposals)}"
        )
    if any(a == b for a, b in pairs):
        return attrs.evolve(for_inputs(f, [Uniform()] * len(pairs), vectorized), scale=0.0)
    distributions: list[Distribution] = []
    weighted, scale = {}, 1.0
    for axis, ((a, b), given) in enumerate(zip(pairs, proposals, strict=True)):
        low, high = sorted((a, b))
        if given is not None:
            distributions.append(_covering(given, low, high, size))
            weighted[axis] = distributions[axis], (low, high)
            scale *= math.copysign(1, b - a)
        elif math.isinf(high - low):
            raise ValueError(
                f"bounds ({a}, {b}) are infinite, so they need a proposal: a distribution that "
                "covers them, with tails at least as heavy as those of f"
            )
        else:
            distributions.append(Uniform(low, high))
            scale *= b - a
    if not 0 < abs(scale) < math.inf:
        raise ValueError(f"bounds must enclose a volume that fits a float64, got {abs(scale)}")
    return attrs.evolve(for_inputs(f, distributions, vectorized), proposals=weighted, scale=scale)


def _pairs(bounds: object) -> list[Span]:
    array = real_array("bounds", bounds)
    if array.ndim not in (1, 2) or array.shape[-1] != 2 or not array.size:
        raise ValueError(f"bounds must be (a, b) or a list of such pairs, got {describe(bounds)}")
    if np.isnan(array).any():
        raise ValueError(f"bounds must not hold NaN, got {describe(bounds)}")
    return [(float(a), float(b)) for a, b in array.reshape(-1, 2)]


def _covering(proposal: object, low: float, high: float, size: int) -> Distribution:
    if not isinstance(proposal, ContinuousDistribution):
        raise TypeError(f"proposal must be a continuous distribution, got {describe(proposal)}")
    univariate("proposal", proposal)
    if gap := _uncovered(proposal, low, high):
        raise ValueError(
            f"proposal must cover the bounds ({low:g}, {high:g}), but its support misses "
            f"the part from {gap[0]!r} to {gap[1]!r}"
        )
    chance = max(proposal.cdf(high) - proposal.cdf(low), proposal.sf(low) - proposal.sf(high))
    if chance * max(size, 100) < 1:
        raise ValueError(
            f"proposal has a chance of only {chance:.3g} of falling within the bounds "
            f"({low:g}, {high:g}), so {size:,} points would miss them; truncate it to them"
        )
    return proposal


def _uncovered(proposal: ContinuousDistribution, low: float, high: float) -> Span | None:
    """A part of the range where the proposal has no density, if one can be found."""
    first, last = proposal._ends
    if low < first and not math.isclose(low, first, rel_tol=_ROUNDING):
        return low, min(first, high)
    if last < high and not math.isclose(last, high, rel_tol=_ROUNDING):
        return max(last, low), high
    # A gap lies between two breakpoints; a user's subclass declares none, so it is probed too.
    marks = np.r_[proposal._breakpoints(), proposal.ppf(np.linspace(0, 1, _PROBES)), low, high]
    marks = np.unique(marks[np.isfinite(marks) & (low <= marks) & (marks <= high)])
    lefts, rights = marks[:-1], marks[1:]
    steps = np.linspace(0, 1, 11)[1:-1, None]
    probes = lefts * (1 - steps) + rights * steps
    empty = (proposal.logpdf(probes) == -np.inf) & (lefts < probes) & (probes < rights)
    # Two in a row, since a density may touch 0 at a point. Far out, it may just have underflowed.
    empty &= (proposal.cdf(probes) > 0) & (proposal.sf(probes) > 0)
    holed = (empty[1:] & empty[:-1]).any(axis=0)
    if not holed.any():
        return None
    index = holed.argmax()
    found = marks[index : index + 2] if empty[:, index].all() else probes[empty[:, index], index]
    return float(found[0]), float(found[-1])


def _require_finite(name: str, values: Floats, points: list[Array]) -> None:
    finite = np.isfinite(values)
    if not finite.all():
        index = int(finite.argmin())
        point = tuple(column[index : index + 1].tolist()[0] for column in points)
        raise ValueError(
            f"{name} must be finite, but is {'NaN' if np.isnan(values[index]) else values[index]} "
            f"at the point {point if len(point) > 1 else point[0]!r}"
        )
