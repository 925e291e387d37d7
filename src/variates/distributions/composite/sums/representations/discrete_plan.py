"""How the masses of a sum of discrete terms are worked out. Use it with NumPy's warnings off."""

import contextlib
import functools
import math
from collections.abc import Callable, Sequence

import numpy as np

from variates.basics.array_types import Floats
from variates.basics.cached import cached
from variates.distributions.composite.sums.representations.fourier import FromFourier
from variates.distributions.composite.sums.representations.listed import (
    Blurred,
    HeavyTailed,
    Listed,
    Terms,
    in_units,
    table_of,
)
from variates.distributions.composite.sums.representations.pairs import AtomPair, DiscretePair
from variates.distributions.composite.sums.representations.summation import Summation
from variates.distributions.composite.sums.representations.tabulated import likely_range
from variates.distributions.composite.sums.representations.tiers import (
    FLOORS,
    MARGIN,
    Tier,
    TieredAtoms,
)
from variates.distributions.composite.sums.representations.tilting import Tilting
from variates.distributions.core.distribution import Distribution
from variates.distributions.core.part import TooManyAtomsError
from variates.distributions.discrete.categorical import Categorical
from variates.distributions.discrete.geometric import Geometric
from variates.distributions.discrete.negative_binomial import NegativeBinomial
from variates.numerics.convolution.counts import ListedCount
from variates.numerics.convolution.lists import (
    LONGEST_LATTICE,
    MOST_PAIRS,
    ListAlgebra,
    Masses,
    TooLongError,
    denominator,
    step_of,
)
from variates.numerics.convolution.measures import Measure

_BUDGET = 2.0**31  # Multiplications, before Fourier transforms take over.
_TRANSFORMED = math.log(1e-8)  # A smaller tail has few digits left after a transform.

_TOLERANCE = 5e-10
_BLURRED_TOLERANCES = 1e-10, 1e-8  # For a fixed count, and a random one.
_CHEAP, _AFFORDABLE = 2**13, 2**18  # Lengths of a list of all the masses that do not underflow.
_HEADS = 2**16, 2**20
_MOST_WIDE, _FEW_TERMS = 3, 12


def discrete_sum(terms: Terms) -> Distribution:
    """The distribution of a sum of discrete terms. Nothing is worked out until it is asked."""
    terms = [_shortened(part, count) for part, count in terms]
    if len(terms) == 1 and terms[0][1] == 1:
        return terms[0][0]
    plan = _Plan(terms)
    return TieredAtoms(plan.tier, plan.ends, plan.whole)


def _shortened(part: Distribution, count: int) -> tuple[Distribution, int]:
    """Many geometric draws are slow to convolve, and are a shifted negative binomial."""
    if count > 1 and isinstance(part, Geometric):
        return NegativeBinomial(count, part.p) + count * part.start, 1
    closed = part._iid_sum(count) if count > 1 else None
    return (part, count) if closed is None else (closed, 1)


def lists_of(parts: Sequence[Distribution], floor: float, limit: float = math.inf) -> list[Masses]:
    """Each part's masses above the floor. Those over `limit` above its lowest are moved there."""
    ranges = [likely_range(part, floor) for part in parts]
    widths = (b - a for part, (a, b) in zip(parts, ranges, strict=True) if part._on_integers)
    if min(max(widths, default=0), limit) > LONGEST_LATTICE and not _all_listed(parts):
        raise TooLongError
    lists = []
    for part, (low, high) in zip(parts, ranges, strict=True):
        try:
            values, masses = part._atoms(low, min(high, low + limit - 1), LONGEST_LATTICE)
        except TooManyAtomsError:
            raise TooLongError from None
        if high >= low + limit:
            values = np.append(values, low + limit)
            masses = np.append(masses, part._at("sf", low + limit - 1))
        lists.append((values.astype(np.float64), masses))
    return lists


def _all_listed(parts: Sequence[Distribution]) -> bool:
    return all(isinstance(part, Categorical) for part in parts)


def heavy_tailed(
    head: Callable[[int], tuple[Categorical, float]],
    tail: Callable[[Floats], Floats],
    tolerance: float,
) -> HeavyTailed:
    """A head that is long enough to meet the tail's formula, if one can be listed."""
    for length in _HEADS:
        total = HeavyTailed(*head(length), tail)
        if total.error < tolerance:
            return total
    total.usable = False
    return total


def blurred(
    lists: Sequence[Masses], counts: Floats | ListedCount, whole: bool, share: float = 1.0
) -> Blurred:
    """A sum with too many values to list. Its errors count for less if it is a small `share`."""
    unit = denominator(np.concatenate([values for values, _ in lists]))
    lattices = [in_units(values, unit) for values, _ in lists]
    first, lowest = 0.0, np.zeros(len(lists))
    if isinstance(counts, ListedCount):
        lattices.append(np.array([0, lattices[0][0]]))
    else:
        lowest = np.array([values[0] for values, _ in lists])
        first = math.fsum(counts * lowest)
    step = math.gcd(*map(step_of, lattices)) / unit if unit else 0.0
    terms = [Measure(v - low, np.log(m)) for (v, m), low in zip(lists, lowest, strict=True)]
    tolerance = _BLURRED_TOLERANCES[isinstance(counts, ListedCount)]
    nearest = min(term.values[term.values > 0].min(initial=math.inf) for term in terms) / 2
    smooth = FromFourier(terms, counts, min(tolerance / share, 1e-3), first, nearest)
    return Blurred(smooth, first, step, whole)


def central_mean(part: Distribution) -> float:
    """The mean, or the median if there is none."""
    return mean if math.isfinite(mean := part.mean()) else part._middle


class _Plan:
    def __init__(self, terms: Terms) -> None:
        self._terms, self._parts = terms, [part for part, _ in terms]
        self._counts = np.array([float(count) for _, count in terms])
        self.whole = all(part._on_integers for part in self._parts)
        ends = np.array([part._ends for part in self._parts])
        unit = 1 if self.whole else denominator(np.append(ends[np.isfinite(ends)], 0))
        low, high = (self._counts[:, None] * in_units(ends, unit)).sum(axis=0) / (unit or 1)
        self.ends = float(low), float(high)

    def tier(self, level: int) -> Tier:
        if level:
            return Tier(self._tails())
        try:
            short = len(self._terms) <= _FEW_TERMS and self._body_length <= _CHEAP / 3
            if short and self._is_short(_CHEAP):
                return Tier(self._in_full())
            return Tier(self._body[0], _TRANSFORMED if self._body[2] else FLOORS[0] + MARGIN)
        except TooLongError:
            return self._too_long()

    @cached
    def _floor(self) -> float:
        return FLOORS[0] - math.log(self._counts.sum())

    @cached
    def _body_lists(self) -> list[Masses]:
        return lists_of(self._parts, self._floor)

    @cached
    def _full_lists(self) -> list[Masses]:
        return lists_of(self._parts, FLOORS[1])

    @cached
    def _body_length(self) -> float:
        return self._length(self._body_lists, FLOORS[0])

    @cached
    def _body(self) -> tuple[Categorical, int, bool]:
        if self._body_length > 1.4 * LONGEST_LATTICE and self._pairs > 50:
            raise TooLongError
        budget = _BUDGET if self._body_length < _AFFORDABLE / 2 else 0
        return self._added(self._body_lists, math.exp(self._floor - 5), budget)

    @property
    def _pairs(self) -> float:
        """The log of the number of different ways to draw."""
        sizes = zip(self._body_lists, self._counts.tolist(), strict=True)
        lgamma = math.lgamma
        return sum(lgamma(len(v) + n) - lgamma(len(v)) - lgamma(n + 1) for (v, _), n in sizes)

    def _length(self, lists: Sequence[Masses], floor: float) -> float:
        """About how many masses of the sum are above the floor."""
        spans = np.array([v[-1] - v[0] for v, _ in lists])
        variance = self._counts @ [p @ (v - p @ v) ** 2 for v, p in lists]
        width = min(spans @ self._counts, spans.max() + math.sqrt(-8 * floor * variance))
        if unit := denominator(np.concatenate([values for values, _ in lists])):
            width *= unit / (math.gcd(*(step_of(in_units(v, unit)) for v, _ in lists)) or 1)
        return float(min(width if unit else math.inf, np.exp(self._pairs)))

    def _is_short(self, most: int) -> bool:
        extents = np.array([part._extent for part in self._parts if part._on_integers] or [(0, 0)])
        if not _all_listed(self._parts) and not np.ptp(extents, axis=1).max() <= most:
            return False
        return self._length(self._full_lists, FLOORS[1]) <= most

    def _added(
        self, lists: Sequence[Masses], least: float, budget: float
    ) -> tuple[Categorical, int, bool]:
        """The sum's table, the unit of its values, and whether it took a transform."""
        unit = denominator(np.concatenate([values for values, _ in lists]))
        algebra = ListAlgebra(bool(unit), least, budget)
        draws = [(in_units(v, unit), m) for v, m in lists]
        pairs = zip(draws, self._terms, strict=True)
        listed = algebra.total([algebra.times(draw, count) for draw, (_, count) in pairs])
        return table_of(listed, unit, self.whole), unit, algebra.transformed

    def _in_full(self) -> Distribution:
        table, unit, _ = self._added(self._full_lists, 0.0, math.inf)
        return self._with_tails(table, unit, 1e-200)

    def _with_tails(self, table: Categorical, unit: int, reliable: float) -> Distribution:
        draws = [part for part, count in self._terms for _ in range(min(count, 3))]
        low, high = table._snap_to_atoms(np.array(self.ends)).tolist()
        if len(draws) == 2 and self.whole:
            return Listed(table, (low, high), Summation(draws[0], draws[1]), reliable)
        tilting = Tilting(self._terms, unit, table, (low, high), reliable < 1e-100)
        return Listed(table, (low, high), tilting, reliable)

    def _tails(self) -> Distribution:
        if self._is_short(_AFFORDABLE) and self._length(self._full_lists, FLOORS[1]) < 2**16:
            return self._in_full()
        if self._in_pairs is not None and not self._is_short(_AFFORDABLE):
            return self._in_pairs
        if not max(np.ptp(part._extent) for part in self._parts) < LONGEST_LATTICE:
            raise TooLongError
        table, unit, transformed = self._body
        return self._with_tails(table, unit, 1e-9 if transformed else 1e-20)

    @cached
    def _in_pairs(self) -> Distribution | None:
        """The sum afresh at each point, if it has few wide terms."""
        for most in (2**14, 2**8, 0) if self.whole else ():  # Wider terms are not listed.
            narrow = [term for term in self._terms if np.ptp(term[0]._extent) < most]
            wide = [term for term in self._terms if np.ptp(term[0]._extent) >= most]
            if 0 < sum(count for _, count in wide) <= _MOST_WIDE - bool(narrow):
                parts = [discrete_sum(narrow)] if narrow else []
                parts += [part for part, count in wide for _ in range(count)]
                return functools.reduce(DiscretePair, parts)
        return None

    def _too_long(self) -> Tier:
        ranges = np.array([likely_range(part, self._floor) for part in self._parts])
        heavy = self.whole and self.ends[0] > -math.inf and np.ptp(ranges) > LONGEST_LATTICE
        if heavy and sum(n * (p._middle - p._ends[0]) for p, n in self._terms) < _HEADS[-1] / 8:
            total = heavy_tailed(self._head, self._one_large_draw, _TOLERANCE)
            if total.usable or self._in_pairs is None:
                return Tier(total, math.log(1e-5) if self._counts.sum() == 2 else _TRANSFORMED)
        if self._in_pairs is not None:
            return Tier(self._in_pairs)
        if not self.whole and self._pairs < 2 * math.log(MOST_PAIRS):
            with contextlib.suppress(TooLongError):
                return Tier(AtomPair(*self._in_halves()))
        heaviest = self._counts @ [math.log(masses.max()) for _, masses in self._body_lists]
        if heaviest > math.log(_TOLERANCE):
            raise TooLongError
        return Tier(blurred(self._body_lists, self._counts, self.whole))

    def _in_halves(self) -> list[Masses]:
        """The sums of two groups of the draws, the shorter list first."""
        algebra, halves = ListAlgebra(False), [(np.zeros(1), np.ones(1))] * 2
        pairs = zip(self._body_lists, self._terms, strict=True)
        for draw, (_, count) in sorted(pairs, key=lambda pair: -len(pair[0][0])):
            for share in count - count // 2, count // 2:
                halves[0] = functools.reduce(algebra.add, [draw] * share, halves[0])
                halves.sort(key=lambda half: len(half[0]))
        return halves

    def _head(self, length: int) -> tuple[Categorical, float]:
        algebra = ListAlgebra(True, math.exp(self._floor), 0, length)
        lists = lists_of(self._parts, self._floor, length)
        pairs = list(zip(lists, self._terms, strict=True))
        start = sum(v[0] * count for (v, _), (_, count) in pairs)
        draws = [algebra.times((v - v[0], m), count) for (v, m), (_, count) in pairs]
        values, masses = algebra.total(draws)
        return table_of((values + start, masses), 1, True), start + length - 1

    def _one_large_draw(self, x: Floats) -> Floats:
        means = np.array([central_mean(part) for part in self._parts])
        others = np.rint(self._counts @ means - means).tolist()
        pairs = zip(self._terms, others, strict=True)
        return -np.expm1(sum(n * p._function("logcdf", x - rest) for (p, n), rest in pairs))
