"""Which convolutions a sum needs, and the limits on them."""

import functools
import math
from collections.abc import Sequence
from typing import NamedTuple, TypeAlias

import numpy as np

from variates.distributions.composite.mixture.weighted_parts import (
    ContinuousParts,
    Parts,
    parts_from_logs,
)
from variates.distributions.composite.operands import is_continuous, is_discrete, point_mass
from variates.distributions.composite.sums.discrete_convolution import (
    LONGEST_LATTICE,
    MOST_PAIRS,
    ListedSum,
    by_doubling,
    in_pairs,
)
from variates.distributions.composite.sums.integral import MOST_SCATTERED
from variates.distributions.composite.sums.pairs import ContinuousPair, DiscretePair, Tabulated
from variates.distributions.core.distribution import Distribution
from variates.distributions.core.part import Decomposition, TooManyAtomsError
from variates.distributions.discrete.geometric import Geometric
from variates.distributions.discrete.negative_binomial import NegativeBinomial

Terms: TypeAlias = Sequence[tuple[Distribution, int]]

MOST_TERMS = 10_000
MOST_CONVOLUTIONS = 256
MOST_DRAWS = 10**9
MOST_BREAKPOINTS = 500

_MOST_WIDE = 3


class Workload(NamedTuple):
    """What a sum asks of its convolutions, in figures that add up over the terms."""

    convolutions: float = 0
    draws: float = 0  # With a density.
    breakpoints: float = 0
    span: float = 0  # This and the next two are of the atoms on the integers.
    variance: float = 0
    squared_span: float = 0

    def plus(self, other: "Workload", sign: int = 1) -> "Workload":
        return Workload(*(own + sign * more for own, more in zip(self, other, strict=True)))


@np.errstate(all="ignore")
def load_of(part: Distribution, count: int) -> Workload:
    """What a term adds to a sum's work."""
    atoms, _, density, _ = part._decomposition
    load = Workload()
    if density is not None:
        load = Workload(
            count.bit_length() + count.bit_count() - 1, count, len(density._breakpoints())
        )
    if atoms is not None:
        low, high = atoms._ends
        if high - low > 2**10:
            low, high = atoms._extent
        span = min(high - low, 1e30) if atoms._on_integers else 1e30
        variance = min(atoms.var(), 1e60) if span < 1e30 else 1e60
        load = load._replace(span=span * count, variance=variance * count, squared_span=span**2)
    return load


def require_feasible(terms: Terms, load: Workload) -> None:
    """Refuse a sum that passes a limit."""
    convolutions, draws, breakpoints, span, variance, squared_spans = load
    for figure, limit, what in (
        (len(terms), MOST_TERMS, "different terms"),
        (convolutions - 1, MOST_CONVOLUTIONS, "convolutions of densities"),
        (draws, MOST_DRAWS, "draws with a density"),
        (breakpoints * (draws > 1), MOST_BREAKPOINTS, "jumps and kinks in its densities"),
    ):
        if figure > limit:
            raise ValueError(
                f"a sum may have at most {limit:,} {what}, got {figure:,.0f}; "
                "add samples of the terms, or use normal_approximation on groups of them"
            )
    if min(span, abs(squared_spans) ** 0.5 + 78 * abs(variance) ** 0.5) > LONGEST_LATTICE:
        with np.errstate(all="ignore"):
            part = atoms_of_sum(terms, 0)
            if draws and not part._on_integers:
                try:
                    part._atoms(*part._ends, MOST_SCATTERED)
                except TooManyAtomsError:
                    raise ValueError(
                        f"a density can be added to at most {MOST_SCATTERED:,} values that are "
                        "not whole; add before scaling, as in a * (counts + density / a)"
                    ) from None


def discrete_sum(terms: Terms) -> Distribution:
    """The distribution of a sum of discrete terms."""
    terms = [_shortened(part, count) for part, count in terms]
    if len(terms) == 1 and terms[0][1] == 1:
        return terms[0][0]
    try:
        return ListedSum(terms)
    except TooManyAtomsError:
        pass
    if all(part._on_integers for part, _ in terms):
        for most in 2**14, 2**8, 0:  # The terms that are wider than this are left out of the list.
            narrow = [t for t in terms if t[0]._extent[1] - t[0]._extent[0] < most]
            wide = [t for t in terms if t[0]._extent[1] - t[0]._extent[0] >= most]
            if 0 < sum(count for _, count in wide) <= _MOST_WIDE - bool(narrow):
                distributions = [discrete_sum(narrow)] if narrow else []
                distributions += [part for part, count in wide for _ in range(count)]
                return functools.reduce(DiscretePair, distributions)
    raise ValueError(
        f"a discrete sum may spread over at most {LONGEST_LATTICE:,} evenly spaced values or "
        f"{MOST_PAIRS:,} scattered ones, or else have at most {_MOST_WIDE} wide terms on the "
        "integers; add samples of the terms, or use normal_approximation"
    )


def _shortened(part: Distribution, count: int) -> tuple[Distribution, int]:
    """Many geometric draws are slow to convolve, and are a shifted negative binomial."""
    if count > 1 and isinstance(part, Geometric):
        return NegativeBinomial(count, part.p) + count * part.start, 1
    closed = part._iid_sum(count) if count > 1 else None
    return (part, count) if closed is None else (closed, 1)


def atoms_of_sum(terms: Terms, shift: float) -> Distribution:
    """The distribution of a sum given that every draw is an atom."""
    atoms = [(a, count) for part, count in terms if (a := part._decomposition.discrete) is not None]
    return discrete_sum([*atoms, (point_mass(shift), 1)] if shift else atoms)


def parts_of_sum(terms: Terms, shift: float) -> Parts:
    """The distribution of a sum, as its atoms and its density. Use it with NumPy's warnings off."""
    counts = [term for term in terms if is_discrete(term[0])]
    counts += [(point_mass(shift), 1)] if shift else []
    centred = [(*_centred(part), count) for part, count in terms if not is_discrete(part)]
    rest = [by_doubling(part._decomposition, count, _add) for part, _, count in centred]
    if not rest:
        return parts_from_logs([discrete_sum(counts)], [0.0])
    half = len(rest) // 2
    atoms, log_atoms, density, log_density = (
        _add(in_pairs(rest[:half], _add), in_pairs(rest[half:], _add), last=True)
        if half
        else rest[0]
    )
    if density is not None and (offset := math.fsum(at * count for _, at, count in centred)):
        density = density + offset
    if counts and density is not None:
        density = ContinuousPair(discrete_sum(counts), density)
    if atoms is not None:
        atoms = atoms_of_sum(terms, shift)
    held = [side for side in ((atoms, log_atoms), (density, log_density)) if side[0] is not None]
    return parts_from_logs(*zip(*held, strict=True))


def _centred(part: Distribution) -> tuple[Distribution, float]:
    """A narrow term far from 0 moved there, where floats are closer, if that has a closed form."""
    if is_continuous(part) and abs(part._middle) > 64 * part._bulk_width:
        moved = part._affine(1.0, 1.0, -part._middle)
        if moved is not None and not part._depth:
            return moved, part._middle
    return part, 0.0


def _add(a: Decomposition, b: Decomposition, last: bool = False) -> Decomposition:
    """The sum of two terms. Atoms plus a density need no table unless more is to be added."""
    atoms = None if a.discrete is None or b.discrete is None else a.discrete + b.discrete
    candidates = [
        (a.continuous, b.continuous, a.log_continuous + b.log_continuous),
        (a.discrete, b.continuous, a.log_discrete + b.log_continuous + (a is b) * math.log(2)),
        *([] if a is b else [(b.discrete, a.continuous, b.log_discrete + a.log_continuous)]),
    ]
    ways = [(x, y, log) for x, y, log in candidates if x is not None and y is not None]
    if not ways:
        return Decomposition(atoms, 0.0, None, -math.inf)
    total = float(np.logaddexp.reduce([log for _, _, log in ways]))
    pairs, logs = [way[:2] for way in ways], [way[2] - total for way in ways]
    if last and len(pairs) > 1:
        distributions = [
            ContinuousPair(*p) if is_discrete(p[0]) else Tabulated([p], [0]) for p in pairs
        ]
        density: Distribution = ContinuousParts(parts_from_logs(distributions, logs))
    else:
        density = Tabulated(pairs, logs)
    return Decomposition(atoms, a.log_discrete + b.log_discrete, density, total)
