"""Shifting and scaling: the arguments, and the choice of a closed form or an `Affine`."""

from decimal import Decimal
from fractions import Fraction
from typing import Any

from variates.distributions.base import Distribution
from variates.distributions.composite.affine import Affine, ContinuousAffine
from variates.distributions.composite.discrete_affine import DiscreteAffine
from variates.distributions.composite.parts import (
    is_continuous,
    point_mass,
    require_numbers,
    require_part,
    require_single,
)
from variates.distributions.parameters import finite
from variates.distributions.signatures import Law
from variates.numerics.arguments import real_number
from variates.samplers.limits import LARGEST_COUNT

_OPERATION = "shifting or scaling"


def multiplied(law: Any, factor: Any) -> Law:
    """`law * factor`."""
    return mapped(law, *_ratio("a law's factor", factor), 0.0)


def divided(law: Any, divisor: Any) -> Law:
    """`law / divisor`."""
    over, times = _ratio("a law's divisor", divisor)
    if over == 0:
        raise ZeroDivisionError("a law's divisor must not be 0")
    return mapped(law, times if over > 0 else -times, abs(over), 0.0)


def _ratio(name: str, value: Any) -> tuple[float, float]:
    """A number as a quotient, so that a `Fraction` is rounded once and late."""
    if isinstance(value, Distribution):
        raise TypeError(
            f"{name} must be a number; laws can be added, but not multiplied or divided"
        )
    number = real_number(name, value)
    if isinstance(value, Fraction | Decimal):
        numerator, denominator = value.as_integer_ratio()
        if max(abs(numerator), denominator) <= LARGEST_COUNT:
            return float(numerator), float(denominator)
    return number, 1.0


def mapped(law: Any, times: float, over: float, plus: float) -> Law:
    """The law of X·times/over + plus, for a positive `over`."""
    require_numbers(law, _OPERATION)
    if times == 0:
        require_single(law, _OPERATION)
        return point_mass(plus)
    if (times / over) % 1 == 0 and times / over * over == times:
        times, over = times / over, 1.0
    if times == over and plus == 0:
        same: Law = law
        return same
    if isinstance(law, Affine):
        plus = finite("the shift", law.plus * times / over + plus)
        times = finite("the factor", law.times * times)
        return mapped(law.law, times, finite("the divisor", law.over * over), plus)
    closed: Law | None = law._affine(times, over, plus)
    if closed is not None:
        return closed
    require_part(law, _OPERATION)
    if is_continuous(law):
        return ContinuousAffine(law, times, over, plus + 0.0)
    return DiscreteAffine(law, times, over, plus + 0.0)
