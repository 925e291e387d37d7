"""Adding distributions: the arguments, the search for closed forms, and the form of the result."""

from collections.abc import Iterable
from typing import Any

import numpy as np

from variates.distributions.composite.operands import (
    is_continuous,
    is_discrete,
    point_mass,
    require_numbers,
    require_part,
    require_single,
)
from variates.distributions.composite.sums.plan import Terms, load_of, require_feasible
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


def added(distribution: Any, other: Any, sign: int) -> Any:
    """`distribution + other` or `distribution - other`."""
    if not isinstance(other, Distribution):
        if not (is_number(other) or getattr(other, "ndim", None) == 0):
            raise TypeError(
                f"only a number or a distribution can be added to a distribution, got {describe(other)}"
            )
        return mapped(distribution, 1.0, 1.0, sign * real_number("a distribution's shift", other))
    require_numbers(distribution, _OPERATION)
    other = mapped(other, float(sign), 1.0, 0.0)
    if distribution._batch or other._batch:
        try:
            np.broadcast_shapes(distribution._batch, other._batch)
        except ValueError:
            shapes = f"{distribution._batch} and {other._batch}"
            raise ValueError(f"the distributions' shapes must broadcast, got {shapes}") from None
    closed = _closed(distribution, other)
    if closed is not None:
        return closed
    (first, shift), (second, more) = _unshifted(distribution), _unshifted(other)
    start = first if isinstance(first, Sum) else None
    terms = _terms(second) if start else [*_terms(first), *_terms(second)]
    return total_of(terms, shift + more + _own_shift(first) + _own_shift(second), start)


def repeated(distribution: Any, n: object) -> Any:
    """`distribution.iid_sum(count)`."""
    count = whole_number("n", n, 0)
    require_numbers(distribution, _OPERATION)
    if count == 0:
        require_single(distribution, _OPERATION)
        return point_mass(0)
    closed = distribution if count == 1 else distribution._iid_sum(count)
    if closed is not None:
        return closed
    core, shift = _unshifted(distribution)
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
    return [(mapped(distribution, times, over, 0.0), count) for distribution, count in total.terms]


def total_of(terms: Iterable[tuple[Any, int]], shift: float, start: Sum | None = None) -> Any:
    """The distribution of `shift` plus the terms, and those of `start`, with closed forms combined."""
    index = dict(start._index) if start else {}
    load, depth = (start._load.copy(), start._depth) if start else (np.zeros(6), 1)
    for distribution, count in terms:
        require_part(distribution, _OPERATION)
        key, depth = sum_key_of(distribution), max(depth, distribution._depth + 1)
        if count > 1 and (closed := distribution._iid_sum(count)) is not None:
            distribution, count = closed, 1
        if key in index:
            known, held = index[key]
            closed = _closed(known, distribution) if held == count == 1 else None
            if closed is None and known is not distribution and known != distribution:
                key = object()
            else:
                load -= load_of(known, held)
                distribution, count = (
                    (distribution, held + count) if closed is None else (closed, 1)
                )
        index[key] = distribution, count
        load += load_of(distribution, count)
    merged = tuple(index.values())
    if not merged:
        return point_mass(shift)
    if len(merged) == 1 and merged[0][1] == 1:
        return mapped(merged[0][0], 1.0, 1.0, shift)
    require_feasible(merged, load)
    distributions = (distribution for distribution, _ in merged)
    kind = (
        DiscreteSum
        if not load[1]
        else ContinuousSum
        if any(map(is_continuous, distributions))
        else MixedSum
    )
    total = kind(merged)
    total.__dict__.update(_index=index, _load=load, _depth=depth)
    if shift and total._has_fractional_atoms:
        return kind(merged, shift)
    return mapped(total, 1.0, 1.0, shift) if shift else total


def _closed(first: Any, second: Any) -> Any:
    closed = first._plus(second)
    return second._plus(first) if closed is None else closed


def _unshifted(distribution: Any) -> tuple[Any, float]:
    """A distribution without its shift, or None for a constant, and the shift."""
    require_part(distribution, _OPERATION)
    if isinstance(distribution, Affine) and distribution.plus:
        return mapped(
            distribution.base, distribution.times, distribution.over, 0.0
        ), distribution.plus
    if isinstance(distribution, Categorical) and distribution._ends[0] == distribution._ends[1]:
        return None, distribution._ends[0]
    return distribution, 0.0


def _own_shift(distribution: Any) -> float:
    return distribution.shift if isinstance(distribution, Sum) else 0.0


def _terms(distribution: Any) -> Terms:
    if isinstance(distribution, Sum):
        return distribution.terms
    if (
        isinstance(distribution, Affine)
        and isinstance(distribution.base, Sum)
        and (distribution._on_integers or not is_discrete(distribution))
    ):
        return scaled_terms(distribution.base, distribution.times, distribution.over)
    return [] if distribution is None else [(distribution, 1)]
