"""Shifting and scaling: the arguments, and the choice of a closed form or an `Affine`."""

from decimal import Decimal
from fractions import Fraction

from variates.distributions.composite.operands import (
    is_continuous,
    is_discrete,
    point_mass,
    require_numbers,
    require_part,
    require_single,
)
from variates.distributions.composite.transform.affine import Affine, ContinuousAffine
from variates.distributions.composite.transform.discrete_affine import DiscreteAffine, MixedAffine
from variates.distributions.core.distribution import Distribution
from variates.inputs.numbers import real_number
from variates.inputs.parameters import finite
from variates.samplers.core.limits import LARGEST_COUNT

_OPERATION = "shifting or scaling"


def multiplied(distribution: Distribution, factor: object) -> Distribution:
    """`distribution * factor`."""
    return mapped(distribution, *_ratio("a distribution's factor", factor), 0.0)


def divided(distribution: Distribution, divisor: object) -> Distribution:
    """`distribution / divisor`."""
    over, times = _ratio("a distribution's divisor", divisor)
    if over == 0:
        raise ZeroDivisionError("a distribution's divisor must not be 0")
    return mapped(distribution, times if over > 0 else -times, abs(over), 0.0)


def _ratio(name: str, value: object) -> tuple[float, float]:
    """A number as a quotient, so that a `Fraction` is rounded once and late."""
    number = real_number(name, value)
    if isinstance(value, Fraction | Decimal):
        numerator, denominator = value.as_integer_ratio()
        if max(abs(numerator), denominator) <= LARGEST_COUNT:
            return float(numerator), float(denominator)
    return number, 1.0


def mapped(distribution: Distribution, times: float, over: float, plus: float) -> Distribution:
    """The distribution of X·times/over + plus, for a positive `over`."""
    require_numbers(distribution, _OPERATION)
    if times == 0:
        require_single(distribution, _OPERATION)
        return point_mass(plus)
    if (times / over) % 1 == 0 and times / over * over == times:
        times, over = times / over, 1.0
    if times == over and plus == 0:
        return distribution
    if isinstance(distribution, Affine):
        plus = float(finite("the shift", distribution.plus * times / over + plus))
        times = float(finite("the factor", distribution.times * times))
        over = float(finite("the divisor", distribution.over * over))
        return mapped(distribution.base, times, over, plus)
    if (closed := distribution._affine(times, over, plus)) is not None:
        return closed
    require_part(distribution, _OPERATION)
    with_atoms = DiscreteAffine if is_discrete(distribution) else MixedAffine
    kind = ContinuousAffine if is_continuous(distribution) else with_atoms
    return kind(distribution, times, over, plus + 0.0)
