"""How the masses of a sum of discrete terms are worked out. Use it with NumPy's warnings off."""

import contextlib
import functools
import itertools
import math
from collections.abc import Callable, Sequence

import numpy as np

from variates.basics.array_types import Floats
from variates.basics.cached import cached
from variates.distributions.composite.sums.representations.heavy_tailed import Head, HeavyTailed
from variates.distributions.composite.sums.representations.listed import (
    Listed,
    Terms,
    in_units,
    table_of,
)
from variates.distributions.composite.sums.representations.pairs import DiscretePair
from variates.distributions.composite.sums.representations.scattered import Scattered
from variates.distributions.composite.sums.representations.summation import Summation
from variates.distributions.composite.sums.representations.term_lists import (
    is_heavy_tailed,
    is_run,
    lists_of,
    spacing,
    unscaled,
)
from variates.distributions.composite.sums.representations.tiers import (
    FLOORS,
    MARGIN,
    Tier,
    TieredAtoms,
)
from variates.distributions.composite.sums.representations.tilting import Tilting
from variates.distributions.composite.transform.affine import Affine
from variates.distributions.core.distribution import Distribution
from variates.distributions.discrete.categorical import Categorical
from variates.distributions.discrete.geometric import Geometric
from variates.distributions.discrete.negative_binomial import NegativeBinomial
from variates.numerics.convolution.lists import (
    LONGEST_LATTICE,
    ListAlgebra,
    Masses,
    TooLongError,
    denominator,
    step_of,
)
from variates.numerics.scattered.factors import Term

_BUDGET = 2.0**31  # Multiplications, before Fourier transforms take over.
_TRANSFORMED = math.log(1e-8)  # A smaller tail has few digits left after a transform.

_TOLERANCE = 5e-10
_CHEAP, _AFFORDABLE = 2**13, 2**18  # Lengths of a list of all the masses that do not underflow.
_LONGEST_LISTED = 2**22
_HEADS = 2**13, 2**16, 2**20
_BLURRED = math.log(1e-7)
_MOST_HEAD_ATOMS = 2**23
_MOST_LINES = 2**6
_MOST_WIDE, _FEW_TERMS = 3, 12


def discrete_sum(terms: Terms, weight: float = 1.0) -> Distribution:
    """The distribution of a sum of discrete terms. Nothing is worked out until it is asked.

    If they are the atoms of a mixed sum, they have this `weight` in it.
    """
    terms = [_shortened(part, count) for part, count in terms]
    if len(terms) == 1 and terms[0][1] == 1:
        return terms[0][0]
    plan = _Plan(terms, weight)
    return TieredAtoms(plan.tier, plan.ends, plan.whole)


def _shortened(part: Distribution, count: int) -> tuple[Distribution, int]:
    """Many geometric draws are slow to convolve, and are a shifted negative binomial."""
    if count > 1 and isinstance(part, Geometric):
        return NegativeBinomial(count, part.p) + count * part.start, 1
    closed = part._iid_sum(count) if count > 1 else None
    return (part, count) if closed is None else (closed, 1)


class CompoundAtoms(TieredAtoms):
    """A compound sum of a discrete term. `draws` gives its list and count, for a longer sum."""

    def __init__(
        self,
        build: Callable[[int], Tier],
        ends: tuple[float, float],
        whole: bool,
        draws: Callable[[], Term],
    ) -> None:
        super().__init__(build, ends, whole, "1e-7")
        self.draws = draws


def _compound_in(part: Distribution) -> CompoundAtoms | None:
    """The compound sum that a part is, perhaps shifted or scaled."""
    atoms = unscaled(part)._decomposition.discrete
    return atoms if isinstance(atoms, CompoundAtoms) else None


def central_mean(part: Distribution) -> float:
    """The mean, or the median if there is none."""
    return mean if math.isfinite(mean := part.mean()) else part._middle


class _Plan:
    def __init__(self, terms: Terms, weight: float) -> None:
        self._weight = weight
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
            if self._is_slow_to_list():
                with contextlib.suppress(TooLongError):
                    listable = self._body_length <= LONGEST_LATTICE and self._on_lattice
                    return Tier(self._scattered(), _BLURRED if listable else -math.inf)
            return Tier(self._body[0], _TRANSFORMED if self._body[2] else FLOORS[0] + MARGIN)
        except TooLongError:
            return self._too_long()

    @property
    def _on_lattice(self) -> bool:
        return bool(self._body_length < np.exp(self._pairs))

    def _is_slow_to_list(self) -> bool:
        """Two or three wide terms are left to `_too_long`, which can keep their tails."""
        rounds = math.log2(self._counts.sum()) if len(self._terms) > 1 else 2
        slow = self._body_length * (max(rounds, 1) if self._on_lattice else 2) > _LONGEST_LISTED
        return slow and self._body_length <= LONGEST_LATTICE and self._in_pairs is None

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
        if self._body_length > LONGEST_LATTICE:
            raise TooLongError
        budget = _BUDGET if self._body_length < _AFFORDABLE / 2 else 0
        return self._added(self._body_lists, math.exp(self._floor - 5), budget)

    @property
    def _pairs(self) -> float:
        """The log of the number of different ways to draw."""
        sizes = zip(self._body_lists, self._counts.tolist(), strict=True)
        lgamma = math.lgamma
        return sum(lgamma(len(v) + n) - lgamma(len(v)) - lgamma(n + 1) for (v, _), n in sizes)

    def _unit(self, lists: Sequence[Masses]) -> int:
        if self.whole and max(max(-v[0], v[-1]) for v, _ in lists) < 2**53:
            return 1
        return denominator(np.concatenate([values for values, _ in lists]))

    def _length(self, lists: Sequence[Masses], floor: float) -> float:
        """About how many masses of the sum are above the floor."""
        spans = np.array([v[-1] - v[0] for v, _ in lists])
        variance = self._counts @ [(p * (v - (p * v).sum()) ** 2).sum() for v, p in lists]
        width = min(spans @ self._counts, spans.max() + math.sqrt(-8 * floor * variance))
        if unit := self._unit(lists):
            width *= unit / (math.gcd(*(step_of(in_units(v, unit)) for v, _ in lists)) or 1)
        return float(min(width if unit else math.inf, np.exp(self._pairs)))

    def _is_short(self, most: int) -> bool:
        extents = np.array([part._extent for part in self._parts if part._on_integers] or [(0, 0)])
        if any(map(is_run, self._parts)) and not np.ptp(extents, axis=1).max() <= most:
            return False
        return self._length(self._full_lists, FLOORS[1]) <= most

    def _added(
        self, lists: Sequence[Masses], least: float, budget: float
    ) -> tuple[Categorical, int, bool]:
        """The sum's table, the unit of its values, and whether it took a transform."""
        unit = self._unit(lists)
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
        widest = (count for part, count in self._terms if np.ptp(part._extent) >= 2**14)
        if not self.whole or any(n > _MOST_WIDE for n in itertools.accumulate(widest)):
            return None
        for most in 2**14, 2**8, 0:  # Wider terms are not listed.
            narrow = [term for term in self._terms if np.ptp(term[0]._extent) < most]
            wide = [term for term in self._terms if np.ptp(term[0]._extent) >= most]
            if 0 < sum(count for _, count in wide) <= _MOST_WIDE - bool(narrow):
                parts = [discrete_sum(narrow)] if narrow else []
                parts += [part for part, count in wide for _ in range(count)]
                return functools.reduce(DiscretePair, parts)
        return None

    def _too_long(self) -> Tier:
        plain = (part for part in self._parts if _compound_in(part) is None)
        heavy = any(is_heavy_tailed(part, self._floor) for part in plain)
        near = (is_run(p) and unscaled(p)._middle - unscaled(p)._ends[0] for p in self._parts)
        if (
            heavy
            and self.ends[0] > -math.inf
            and (len(self._terms) > _FEW_TERMS or sum(self._counts * list(near)) < _HEADS[-1] / 8)
        ):
            mean = math.fsum(count * part.mean() for part, count in self._terms)
            total = HeavyTailed(self._head, len(_HEADS), self._one_large_draw, _TOLERANCE, mean)
            if self._in_pairs is None or total.usable:
                return Tier(total, math.log(1e-5) if self._counts.sum() == 2 else _TRANSFORMED)
        return Tier(self._scattered() if self._in_pairs is None else self._in_pairs)

    def _scattered(self) -> Scattered:
        if all(_compound_in(part) is None for part in self._parts):
            counts = [count for _, count in self._terms]
            listed = list(zip(self._body_lists, counts, strict=True))
            return Scattered(listed, self.whole, weight=self._weight)
        terms = list[Term]()
        for part, count in self._terms:
            if (base := _compound_in(part)) is not None and count <= _MOST_LINES:
                (values, masses), random = base.draws()
                if isinstance(part, Affine):
                    values = values * part.times / part.over
                    terms += [((np.array([part.plus], float), np.ones(1)), count)] * bool(part.plus)
                terms += [((np.sort(values), masses[values.argsort()]), random)] * count
            else:
                terms.append((lists_of([part], self._floor)[0], count))
        return Scattered(terms, self.whole, weight=self._weight)

    def _head(self, level: int) -> Head:
        """The terms are cut off at the same distance above their lowest values."""
        spacings = [spacing(part) for part in self._parts if is_run(part)]
        bulk = math.fsum(n * (central_mean(p) - p._ends[0]) for p, n in self._terms)
        length = _HEADS[level]
        if (
            self.whole
            and (max(spacings) == 1 or bulk < length / 4)
            and (level < 2 or len(self._terms) <= _FEW_TERMS)
        ):
            algebra = ListAlgebra(True, math.exp(self._floor), 0, length)
            pairs = list(zip(lists_of(self._parts, self._floor, length), self._terms, strict=True))
            start = sum(v[0] * count for (v, _), (_, count) in pairs)
            draws = [algebra.times((v - v[0], m), count) for (v, m), (_, count) in pairs]
            values, masses = algebra.total(draws)
            return table_of((values + start, masses), 1, True), start + length - 1
        reach = math.ceil(
            length
            * min(_MOST_HEAD_ATOMS / _HEADS[-1] / sum(1 / s for s in spacings), max(spacings))
        )
        lists = lists_of(self._parts, self._floor, reach)
        terms = [(listed, count) for listed, (_, count) in zip(lists, self._terms, strict=True)]
        limit = math.fsum(count * values[0] for (values, _), count in terms) + reach
        limit = limit - 1 if self.whole else limit * (1 - 1e-9)
        return Scattered(terms, self.whole, limit), limit

    def _one_large_draw(self, x: Floats) -> Floats:
        means = np.array([central_mean(part) for part in self._parts])
        others = self._counts @ means - means
        others = (np.rint(others) if self.whole else others).tolist()
        pairs = zip(self._terms, others, strict=True)
        return -np.expm1(sum(n * p._function("logcdf", x - rest) for (p, n), rest in pairs))
