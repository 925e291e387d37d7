"""Coordinates for a family's parameters, in which a likelihood is easy to climb.

Every real coordinate gives a valid parameter, 0 gives the chart's centre, and no axis depends on
the data's units.
"""

import math
from collections.abc import Callable, Mapping
from typing import TypeAlias

import attrs

from variates.basics.array_types import Floats

Parameters: TypeAlias = dict[str, float]
# A parameter's value from its own at the centre, its coordinate, all those at the centre, and
# those that are already placed.
Axis: TypeAlias = Callable[[float, float, Parameters, Parameters], float]
Axes: TypeAlias = Mapping[str, Axis]

_AT_THE_END = 1e-7  # A root this small is a search's way of saying 0.
_COARSE_COMPLEMENT = 1e-9  # A smaller 1 − p has too few digits to hold a mean steady.


@attrs.frozen
class Chart:
    """Axes about a centre. They are placed in order, and then each of `ties` copies another."""

    centre: Parameters
    axes: Axes
    ties: Mapping[str, str] = attrs.field(factory=dict)

    def at(self, place: Floats) -> Parameters:
        """The parameters at some coordinates."""
        now = dict(self.centre)
        for (name, axis), u in zip(self.axes.items(), place.tolist(), strict=True):
            now[name] = axis(self.centre[name], u, self.centre, now)
        return now | {name: now[other] for name, other in self.ties.items()}

    def moved(self, place: Floats) -> "Chart":
        """The same axes about another centre."""
        return attrs.evolve(self, centre=self.at(place))

    def holding(self, held: Parameters) -> "Chart":
        """The chart without the axes of some parameters, whose values the others follow."""
        now = self.centre | held
        free = {name: axis for name, axis in self.axes.items() if name not in held}
        for name, axis in free.items():
            now[name] = axis(self.centre[name], 0.0, self.centre, now)
        return Chart(now, free, self.ties)


def stretch(floor: float = 0.0) -> Axis:
    """The log of the excess over a floor."""
    return lambda value, u, centre, now: floor + (value - floor) * math.exp(u)


def in_proportion(other: str) -> Axis:
    """The log of the ratio to another parameter."""
    return lambda value, u, centre, now: value * (now[other] / centre[other]) * math.exp(u)


def shift(scale: str, natural: bool = False) -> Axis:
    """A location in scales, or with `natural` in variances, to straighten a normal's ridges."""

    def axis(value: float, u: float, centre: Parameters, now: Parameters) -> float:
        return value + u * now[scale] * (now[scale] / centre[scale] if natural else 1)

    return axis


def log_shift(natural: bool = False) -> Axis:
    """A scale, as the location of log X, whose own scale is 1/shape.

    With `natural` it holds the hazard as the shape changes, which suits a truncated Weibull.
    """

    def axis(value: float, u: float, centre: Parameters, now: Parameters) -> float:
        drift = math.log(now["shape"] / centre["shape"]) if natural else 0
        return value * math.exp((u + drift) / now["shape"])

    return axis


def log_odds(count: str | None = None) -> Axis:
    """A probability. The odds follow a `count` of successes, which holds the mean of failures."""

    def axis(p: float, u: float, centre: Parameters, now: Parameters) -> float:
        factor = math.exp(u) * (now[count] / centre[count] if count else 1)
        moved = p * factor / (p * factor + (1 - p))
        return math.nan if count and 1 - moved < _COARSE_COMPLEMENT else moved

    return axis


def outwards(edge: float, unit: float) -> Axis:
    """The root of the distance from an edge, on the side of `unit`'s sign.

    A maximum at the edge itself is then a smooth one like any other.
    """

    def axis(value: float, u: float, centre: Parameters, now: Parameters) -> float:
        root = math.sqrt(max((value - edge) / unit, 0)) + u
        return edge if abs(root) < _AT_THE_END else edge + unit * root * root

    return axis


def between_ends(value: float, u: float, centre: Parameters, now: Parameters) -> float:
    """A point from `low` to `high`, as an angle, which like `outwards` can reach the ends."""
    share = (value - centre["low"]) / (centre["high"] - centre["low"])
    angle = math.asin(math.sqrt(min(max(share, 0), 1))) + u
    if abs(math.cos(angle)) < _AT_THE_END:
        return now["high"]
    rise = math.sin(angle) ** 2 if abs(math.sin(angle)) >= _AT_THE_END else 0
    return min(now["low"] + (now["high"] - now["low"]) * rise, now["high"])
