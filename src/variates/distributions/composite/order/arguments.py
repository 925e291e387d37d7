"""`maximum`, `minimum` and `order_statistic`: the arguments, and the search for closed forms."""

from collections.abc import Iterable
from typing import overload

from variates.distributions.composite.operands import (
    is_continuous,
    is_discrete,
    point_mass,
    require_part,
)
from variates.distributions.composite.order.closed_forms import closed_extreme, closed_order
from variates.distributions.composite.order.extremes import (
    ContinuousExtreme,
    DiscreteExtreme,
    Extreme,
    MixedExtreme,
)
from variates.distributions.composite.order.order_statistic import (
    ContinuousOrderStatistic,
    DiscreteOrderStatistic,
    MixedOrderStatistic,
)
from variates.distributions.core.distribution import Distribution
from variates.distributions.core.typevars import Number
from variates.distributions.kinds.continuous import ContinuousDistribution
from variates.distributions.kinds.discrete import DiscreteDistribution
from variates.distributions.kinds.results import Continuous, Discrete, Mixed
from variates.inputs.numbers import describe, real_number, whole_number
from variates.samplers.core.limits import LARGEST_COUNT


@overload
def maximum(*operands: ContinuousDistribution) -> Continuous: ...
@overload
def maximum(*operands: DiscreteDistribution | Number) -> Discrete: ...  # type: ignore[overload-overlap]
@overload
def maximum(*operands: Distribution | Number) -> Mixed: ...
def maximum(*operands: Distribution | Number) -> Distribution:
    r"""The largest of independent draws, such as the longest of parallel tasks.

    $$F(x) = F_1(x) \cdots F_n(x)$$

    | Method | How it works | Valid | Uniforms |
    |---|---|---|---|
    | `direct` | Draws each operand by its `"auto"` method, and picks | always | the operands' |
    | `inversion` | Solves $F(x) = U$ | always | 1 |

    If an operand uses a varying number of uniforms, `direct` draws operand by operand, so its
    values depend on how a sample is split into calls.

    Args:
        operands: Distributions or numbers. `np.maximum(a, b)` does the same for two.

    Examples:
        >>> round(vt.maximum(vt.Exponential(1), vt.Exponential(2)).mean(), 9)
        1.166666667
    """
    return _extreme(operands, largest=True)


@overload
def minimum(*operands: ContinuousDistribution) -> Continuous: ...
@overload
def minimum(*operands: DiscreteDistribution | Number) -> Discrete: ...  # type: ignore[overload-overlap]
@overload
def minimum(*operands: Distribution | Number) -> Mixed: ...
def minimum(*operands: Distribution | Number) -> Distribution:
    """The smallest of independent draws, such as the first of several failures. See `maximum`.

    Examples:
        >>> vt.minimum(vt.Exponential(1), vt.Exponential(2))
        Exponential(rate=3.0)
    """
    return _extreme(operands, largest=False)


def _extreme(operands: tuple[object, ...], largest: bool) -> Distribution:
    name, pick = ("maximum", max) if largest else ("minimum", min)
    if not operands:
        raise TypeError(f"{name} needs at least one distribution")
    parts: list[Distribution] = []
    numbers = []
    for operand in operands:
        if isinstance(operand, Extreme) and operand.largest == largest:
            parts += operand.operands
        elif isinstance(operand, Distribution):
            parts.append(operand)
        elif isinstance(operand, Iterable) and getattr(operand, "ndim", None) != 0:
            raise TypeError(
                f"{name} takes distributions and numbers one by one, got {describe(operand)}; "
                f"write {name}(*distributions)"
            )
        else:
            numbers.append(real_number(f"a number in {name}", operand, finite=False))
    if not parts:
        return point_mass(real_number(f"the {name}", pick(numbers)))
    result = _of_distributions(parts, largest, name)
    if not numbers:
        return result
    return result.clip(low=max(numbers)) if largest else result.clip(high=min(numbers))


def _of_distributions(parts: list[Distribution], largest: bool, name: str) -> Distribution:
    if len(parts) == 1:
        return parts[0]
    if (closed := closed_extreme(parts, largest)) is not None:
        return closed
    for part in parts:
        require_part(part, name)
    # An operand that can never be the one picked is left out, and so cannot change the kind.
    sign = 1 if largest else -1
    spans = [sorted(sign * end for end in part._ends) for part in parts]
    surest = max(range(len(parts)), key=lambda i: spans[i])
    parts = [p for i, p in enumerate(parts) if i == surest or spans[i][1] > spans[surest][0]]
    if all(part is parts[0] or part == parts[0] for part in parts):
        return order_statistic(parts[0], len(parts) if largest else 1, len(parts))
    kinds = (DiscreteExtreme, is_discrete), (ContinuousExtreme, is_continuous)
    kind = next((kind for kind, has in kinds if all(map(has, parts))), MixedExtreme)
    return kind(tuple(parts), largest)


def order_statistic(base: Distribution, k: object, n: object) -> Distribution:
    """`base.order_statistic(k, n)`."""
    count, rank = whole_number("n", n, 1, int(LARGEST_COUNT)), whole_number("k", k)
    if not 1 <= rank <= count:
        raise ValueError(f"k must be from 1, the smallest, to n = {count}, the largest, got {rank}")
    if (closed := base if count == 1 else closed_order(base, rank, count)) is not None:
        return closed
    require_part(base, "order_statistic")
    if base._ends[0] == base._ends[1]:
        return base
    if is_discrete(base):
        return DiscreteOrderStatistic(base, rank, count)
    return (ContinuousOrderStatistic if is_continuous(base) else MixedOrderStatistic)(
        base, rank, count
    )
