"""Adding distributions: the arguments, the search for closed forms, and the form of the result."""

from collections.abc import Iterable

import numpy as np

from variates.distributions.composite.operands import (
    is_continuous,
    is_discrete,
    point_mass,
    require_numbers,
    require_part,
    require_single,
)
from variates.distributions.composite.sums.compounding import checked_count, compounded
from variates.distributions.composite.sums.representations.listed import Terms
from variates.distributions.composite.sums.sum import (
    ContinuousSum,
    DiscreteSum,
    MixedSum,
    Sum,
    sum_key_of,
)
from variates.distributions.composite.transform.affine import Affine
from variates.distributions.composite.transform.scaling import mapped
from variates.distributions.core.distribution import Distribution
from variates.distributions.discrete.categorical import Categorical
from variates.inputs.numbers import describe, is_number, real_number, whole_number

_OPERATION = "adding"


def added(part: Distribution, other: object, sign: int) -> Distribution:
    """`distribution + other` or `distribution - other`."""
    if not isinstance(other, Distribution):
        if not (is_number(other) or getattr(other, "ndim", None) == 0):
            raise TypeError(
                "only a number or a distribution can be added to a distribution, "
                f"got {describe(other)}"
            )
        return mapped(part, 1.0, 1.0, sign * real_number("a distribution's shift", other))
    require_numbers(part, _OPERATION)
    other = mapped(other, float(sign), 1.0, 0.0)
    if part._batch or other._batch:
        try:
            np.broadcast_shapes(part._batch, other._batch)
        except ValueError:
            shapes = f"{part._batch} and {other._batch}"
            raise ValueError(f"the distributions' shapes must broadcast, got {shapes}") from None
    closed = _closed(part, other)
    if closed is not None:
        return closed
    (first, shift), (second, more) = _unshifted(part), _unshifted(other)
    start = first if isinstance(first, Sum) else None
    terms = _terms(second) if start else [*_terms(first), *_terms(second)]
    return total_of(terms, shift + more + _own_shift(first) + _own_shift(second), start)


def repeated(part: Distribution, n: object) -> Distribution:
    """`distribution.iid_sum(n)`."""
    require_numbers(part, _OPERATION)
    if isinstance(n, Distribution):
        random = checked_count(n)
        if random._batch or random._ends[0] < random._ends[1]:
            return compounded(part, random)
        n = random._ends[0]
    count = whole_number("n", n, 0)
    if count == 0:
        require_single(part, _OPERATION)
        return point_mass(0)
    closed = part if count == 1 else part._iid_sum(count)
    if closed is not None:
        return closed
    core, shift = _unshifted(part)
    if isinstance(core, Affine):  # One scaling at the end rounds only once.
        return mapped(repeated(core.base, count), core.times, core.over, count * shift)
    return total_of(
        [(term, n * count) for term, n in _terms(core)], count * (shift + _own_shift(core))
    )


def scaled_sum(total: Sum, times: float, over: float, plus: float) -> Distribution:
    """A sum, scaled term by term and shifted."""
    return total_of(scaled_terms(total, times, over), total.shift * times / over + plus)


def scaled_terms(total: Sum, times: float, over: float) -> Terms:
    """The terms of a sum, each scaled."""
    return [(mapped(part, times, over, 0.0), count) for part, count in total.terms]


def total_of(
    terms: Iterable[tuple[Distribution, int]], shift: float, start: Sum | None = None
) -> Distribution:
    """`shift` plus the terms, and those of `start`, with closed forms combined."""
    index = dict(start._index) if start else {}
    depth, kind = (start._depth, type(start)) if start else (1, DiscreteSum)
    for part, count in terms:
        require_part(part, _OPERATION)
        key = sum_key_of(part)
        depth = max(depth, part._depth + 1)
        if count > 1 and (closed := part._iid_sum(count)) is not None:
            part, count = closed, 1
        if key in index:
            known, held = index[key]
            closed = _closed(known, part) if held == count == 1 else None
            if closed is None and known is not part and known != part:
                key = object()
            else:
                part, count = (part, held + count) if closed is None else (closed, 1)
        index[key] = part, count
        if not is_discrete(part) and kind is not ContinuousSum:
            kind = ContinuousSum if is_continuous(part) else MixedSum
    merged = tuple(index.values())
    if not merged:
        return point_mass(shift)
    if len(merged) == 1 and merged[0][1] == 1:
        return mapped(merged[0][0], 1.0, 1.0, shift)
    total = kind(merged)
    total.__dict__.update(_index=index, _depth=depth)
    if shift and total._has_inexact_atoms:
        return kind(merged, shift)
    return mapped(total, 1.0, 1.0, shift) if shift else total


def _closed(first: Distribution, second: Distribution) -> Distribution | None:
    closed = first._plus(second)
    return second._plus(first) if closed is None else closed


def _unshifted(part: Distribution) -> tuple[Distribution | None, float]:
    """A distribution without its shift, or None for a constant, and the shift."""
    require_part(part, _OPERATION)
    if isinstance(part, Affine) and part.plus:
        return mapped(part.base, part.times, part.over, 0.0), part.plus
    if isinstance(part, Categorical) and part._ends[0] == part._ends[1]:
        return None, part._ends[0]
    return part, 0.0


def _own_shift(part: Distribution | None) -> float:
    return part.shift if isinstance(part, Sum) else 0.0


def _terms(part: Distribution | None) -> Terms:
    if isinstance(part, Sum):
        return part.terms
    if (
        isinstance(part, Affine)
        and isinstance(part.base, Sum)
        and (part._on_integers or not is_discrete(part))
    ):
        return scaled_terms(part.base, part.times, part.over)
    return [] if part is None else [(part, 1)]
