"""The distribution of a sum of discrete distributions, by convolving lists of their masses."""

import itertools
import math
from collections.abc import Callable, Sequence
from fractions import Fraction
from typing import TypeAlias, TypeVar

import numpy as np

from variates.basics.array_types import Array, Bools, Floats, Reals
from variates.basics.cached import cached
from variates.distributions.composite.operands import FromTable
from variates.distributions.composite.sums.integral import Convolution
from variates.distributions.composite.sums.tilting import Tilting
from variates.distributions.core.distribution import Distribution
from variates.distributions.core.part import MOST_ATOMS, TooManyAtomsError
from variates.distributions.discrete.categorical import Categorical
from variates.distributions.kinds.discrete import DiscreteDistribution

T = TypeVar("T")
Masses: TypeAlias = tuple[Floats, Floats]  # Values in order, and their masses.

LONGEST_LATTICE = 2**18
MOST_PAIRS = 2**22

_FINEST_LATTICE = 10**6
_RUN = 2**11  # Two runs of masses this long stay in the fastest cache.
_ROUNDING = 2.0**-49
_WINDOW = 78  # Standard deviations within which a normal's masses do not underflow.
_RELIABLE = 1e-200


def by_doubling(term: T, count: int, add: Callable[[T, T], T]) -> T:
    """The sum of `count` copies, in at most 2·log₂(count) additions."""
    total = term
    for bit in f"{count:b}"[1:]:
        total = add(total, total)
        if bit == "1":
            total = add(total, term)
    return total


def in_pairs(terms: Sequence[T], add: Callable[[T, T], T]) -> T:
    """The sum as a balanced tree, which keeps the depth and the errors small."""
    if len(terms) == 1:
        return terms[0]
    return add(in_pairs(terms[: len(terms) // 2], add), in_pairs(terms[len(terms) // 2 :], add))


def _step(values: Floats) -> int:
    """The spacing of whole numbers; 0 for a single one."""
    return int(np.gcd.reduce(np.diff(values).astype(np.int64), initial=0))


def _denominator(values: Floats) -> int | None:
    """The smallest m, if there is a modest one, that makes every value a multiple of 1/m."""
    m = 1
    while m <= _FINEST_LATTICE and np.abs(values).max() * m < 2**53:
        scaled = values * m
        off = np.abs(scaled - np.rint(scaled)) > np.minimum(_ROUNDING * np.abs(scaled), 1e-6)
        if not off.any():
            return m
        more = Fraction(scaled[off.argmax()]).limit_denominator(_FINEST_LATTICE).denominator
        if more == 1:
            break
        m *= more
    return None


def _convolved(first: Masses, second: Masses, on_lattice: bool) -> Masses:
    (x, p), (y, q) = first, second
    step = (math.gcd(_step(x), _step(y)) or 1) if on_lattice else 0
    rows, columns = ((v[-1] - v[0]) / step + 1 if step else math.inf for v in (x, y))
    few = len(x) * len(y) <= MOST_PAIRS
    if rows + columns <= 2 * LONGEST_LATTICE and not (
        few and rows * columns > 500 * len(x) * len(y)
    ):
        a, b = (np.bincount(((v - v[0]) / step).astype(np.int64), m) for v, m in (first, second))
        masses = np.zeros(len(a) + len(b) - 1)
        # Sums of positive terms keep the tails' digits, which a Fourier transform would lose.
        for i, j in itertools.product(range(0, len(a), _RUN), range(0, len(b), _RUN)):
            if a[i : i + _RUN].max() * b[j : j + _RUN].max() > 0:
                piece = np.convolve(a[i : i + _RUN], b[j : j + _RUN])
                masses[i + j : i + j + len(piece)] += piece
        values = x[0] + y[0] + step * np.arange(len(masses))
    elif few:
        values = np.add.outer(x, y).ravel()
        order = values.argsort()
        sizes = 0.0 if on_lattice else np.add.outer(np.abs(x), np.abs(y)).ravel()[order]
        starts = np.flatnonzero(np.diff(values[order], prepend=-np.inf) > _ROUNDING * sizes)
        values, masses = (
            values[order[starts]],
            np.add.reduceat(np.outer(p, q).ravel()[order], starts),
        )
    else:
        raise TooManyAtomsError(LONGEST_LATTICE if on_lattice else MOST_PAIRS)
    return values[masses > 0], masses[masses > 0]


class ListedSum(FromTable, DiscreteDistribution):
    """Raises `TooManyAtomsError` as it is made if the sum has too many values to list.

    Values that are all multiples of 1/m are added as whole numbers, so 0.1 + 0.2 is 0.3. Any
    others are one value if only rounding keeps them apart.
    """

    def __init__(self, terms: Sequence[tuple[Distribution, int]]) -> None:
        self._terms = terms
        lists = [part._atoms(*part._ends, 4 * LONGEST_LATTICE) for part, _ in terms]
        self._unit = _denominator(np.concatenate([v for v, _ in lists]).astype(np.float64))
        self._lists = [(self._in_units(values), masses) for values, masses in lists]
        counts = [count for _, count in terms]
        pairs = sum(n * math.log(len(v)) for (v, _), n in zip(lists, counts, strict=True))
        if pairs > math.log(MOST_PAIRS) and self._window(counts) > LONGEST_LATTICE:
            if max(len(v) for v, _ in lists) ** 2 > MOST_PAIRS or (
                self._unit and sum(counts) > 2**10
            ):
                raise TooManyAtomsError(LONGEST_LATTICE)
            _ = self._table  # Scattered values may yet coincide; only adding them up can tell.

    def _window(self, counts: Sequence[int]) -> float:
        """About how many points of the lattice have a mass that does not underflow."""
        if not self._unit:
            return math.inf
        spans = np.array([v[-1] - v[0] for v, _ in self._lists])
        variances = [p @ (v - p @ v) ** 2 for v, p in self._lists]
        width = min(spans @ counts, spans.max() + _WINDOW * math.sqrt(np.dot(variances, counts)))
        return float(width) / (math.gcd(*(_step(v) for v, _ in self._lists)) or 1)

    def _in_units(self, values: Array) -> Floats:
        return np.rint(values * float(self._unit)) if self._unit else values.astype(np.float64)

    def _added(self, lists: Sequence[Masses]) -> Masses:
        def add(first: Masses, second: Masses) -> Masses:
            return _convolved(first, second, bool(self._unit))

        pairs = zip(lists, self._terms, strict=True)
        values, masses = in_pairs([by_doubling(m, count, add) for m, (_, count) in pairs], add)
        return values / (self._unit or 1), masses

    @cached
    def _table(self) -> Categorical:
        values, masses = self._added(self._lists)
        return Categorical(masses, values)

    @cached
    def _on_integers(self) -> bool:
        return all(part._on_integers for part, _ in self._terms)

    def _support(self) -> tuple[Reals, Reals]:
        ends = sum(count * self._in_units(np.array(part._ends)) for part, count in self._terms)
        low, high = (
            np.divide(ends, self._unit or 1) if self._unit else self._nearest(np.array(ends))
        )
        return low, high

    def _nearest(self, x: Floats) -> Floats:
        """Sums of the terms' values, each moved onto the value that rounding made it miss."""
        if self._unit:
            return self._in_units(x) / self._unit
        values = self._table.values
        after = values.searchsorted(x).clip(max=len(values) - 1)
        before = np.maximum(after - 1, 0)
        nearest = values[np.where(x - values[before] < values[after] - x, before, after)]
        return np.where(np.abs(nearest - x) <= 1e-10 * np.abs(values).max(), nearest, x)

    def _atoms(
        self, low: float, high: float, most: int = MOST_ATOMS
    ) -> tuple[Array, Floats]:
        values, masses = self._table._atoms(low, high, most)
        return values.astype(self._dtype), masses

    @cached
    def _peak_hints(self) -> Floats:
        return np.array([self._middle])

    def _log_mass_total(self, low: Floats, high: Floats) -> Floats:
        logs = self._table._log_mass_total(low, high)
        if self._on_integers and np.any(far := (logs < -600) & ~self._is_listed(low + 1, high)):
            logs[far] = super()._log_mass_total(low[far], high[far])
        return logs

    def _is_listed(self, low: Floats, high: Floats) -> Bools:
        """Whether ranges are in the bulk, where a point that is not listed has no mass."""
        reliable = self._table.values[self._table.weights > _RELIABLE]
        return np.asarray((low >= reliable[0]) & (high <= reliable[-1]))

    def _log_mass(self, x: Floats) -> Floats:
        return self._far("logpmf", x)

    def _log_lower(self, x: Floats) -> Floats:
        return self._far("logcdf", x)

    def _log_upper(self, x: Floats) -> Floats:
        return self._far("logsf", x)

    def _far(self, name: str, x: Floats) -> Floats:
        logs = np.asarray(self._table._function(name, x))
        far = ~self._is_listed(x, x)
        draws = [part for part, count in self._terms for _ in range(min(count, 3))]
        if len(draws) == 2 and self._on_integers:
            logs[far] = Convolution(draws[0], draws[1])(name, x[far])
        elif far.any():
            tilting = Tilting(self, self._terms, self._table.values, self._unit, self._added)
            logs[far] = tilting(name, x[far])
        return logs
