"""Adding laws: the arguments, the search for closed forms, and the form of the result."""

from collections.abc import Iterable
from typing import Any

import numpy as np

from variates.distributions.base import Distribution
from variates.distributions.composite.affine import Affine
from variates.distributions.composite.parts import (
    is_continuous,
    is_discrete,
    point_mass,
    require_numbers,
    require_part,
    require_single,
)
from variates.distributions.composite.scaling import mapped
from variates.distributions.composite.sum_plan import Terms, load_of, require_feasible
from variates.distributions.composite.sums import ContinuousSum, DiscreteSum, MixedSum, Sum, kin_of
from variates.distributions.discrete.categorical import Categorical
from variates.numerics.arguments import describe, is_number, real_number

_OPERATION = "adding"


def added(law: Any, other: Any, sign: int) -> Any:
    """`law + other` or `law - other`."""
    if not isinstance(other, Distribution):
        if not (is_number(other) or getattr(other, "ndim", None) == 0):
            raise TypeError(f"only a number or a law can be added to a law, got {describe(other)}")
        return mapped(law, 1.0, 1.0, sign * real_number("a law's shift", other))
    require_numbers(law, _OPERATION)
    other = mapped(other, float(sign), 1.0, 0.0)
    if law._batch or other._batch:
        try:
            np.broadcast_shapes(law._batch, other._batch)
        except ValueError:
            shapes = f"{law._batch} and {other._batch}"
            raise ValueError(f"the laws' shapes must broadcast, got {shapes}") from None
    closed = _closed(law, other)
    if closed is not None:
        return closed
    (first, shift), (second, more) = _unshifted(law), _unshifted(other)
    start = first if isinstance(first, Sum) else None
    terms = _terms(second) if start else [*_terms(first), *_terms(second)]
    return total_of(terms, shift + more + _own_shift(first) + _own_shift(second), start)


def repeated(law: Any, count: int) -> Any:
    """`law.iid_sum(count)`."""
    require_numbers(law, _OPERATION)
    if count == 0:
        require_single(law, _OPERATION)
        return point_mass(0)
    closed = law if count == 1 else law._repeated(count)
    if closed is not None:
        return closed
    core, shift = _unshifted(law)
    if isinstance(core, Affine):  # One scaling at the end rounds only once.
        return mapped(repeated(core.law, count), core.times, core.over, count * shift)
    return total_of(
        [(term, n * count) for term, n in _terms(core)], count * (shift + _own_shift(core))
    )


def scaled_terms(total: Sum, times: float, over: float) -> Terms:
    """The terms of a sum, each scaled."""
    return [(mapped(law, times, over, 0.0), count) for law, count in total.terms]


def total_of(terms: Iterable[tuple[Any, int]], shift: float, start: Sum | None = None) -> Any:
    """The law of `shift` plus the terms, and those of `start`, with closed forms combined."""
    index = dict(start._index) if start else {}
    load, depth = (start._load.copy(), start._depth) if start else (np.zeros(6), 1)
    for law, count in terms:
        require_part(law, _OPERATION)
        key, depth = kin_of(law), max(depth, law._depth + 1)
        if count > 1 and (closed := law._repeated(count)) is not None:
            law, count = closed, 1
        if key in index:
            known, held = index[key]
            closed = _closed(known, law) if held == count == 1 else None
            if closed is None and known is not law and known != law:
                key = object()
            else:
                load -= load_of(known, held)
                law, count = (law, held + count) if closed is None else (closed, 1)
        index[key] = law, count
        load += load_of(law, count)
    merged = tuple(index.values())
    if not merged:
        return point_mass(shift)
    if len(merged) == 1 and merged[0][1] == 1:
        return mapped(merged[0][0], 1.0, 1.0, shift)
    require_feasible(merged, load)
    laws = (law for law, _ in merged)
    kind = (
        DiscreteSum if not load[1] else ContinuousSum if any(map(is_continuous, laws)) else MixedSum
    )
    total = kind(merged)
    total.__dict__.update(_index=index, _load=load, _depth=depth)
    if shift and total._has_fractional_atoms:
        return kind(merged, shift)
    return mapped(total, 1.0, 1.0, shift) if shift else total


def _closed(first: Any, second: Any) -> Any:
    closed = first._plus(second)
    return second._plus(first) if closed is None else closed


def _unshifted(law: Any) -> tuple[Any, float]:
    """A law without its shift, or None for a constant, and the shift."""
    require_part(law, _OPERATION)
    if isinstance(law, Affine) and law.plus:
        return mapped(law.law, law.times, law.over, 0.0), law.plus
    if isinstance(law, Categorical) and law._ends[0] == law._ends[1]:
        return None, law._ends[0]
    return law, 0.0


def _own_shift(law: Any) -> float:
    return law.shift if isinstance(law, Sum) else 0.0


def _terms(law: Any) -> Terms:
    if isinstance(law, Sum):
        return law.terms
    if (
        isinstance(law, Affine)
        and isinstance(law.law, Sum)
        and (law._on_integers or not is_discrete(law))
    ):
        return scaled_terms(law.law, law.times, law.over)
    return [] if law is None else [(law, 1)]
