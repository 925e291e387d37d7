"""The heavy atoms of a sum of different terms, as a few pairs of lists.

Each value of a term has a whole-number cost, which grows with how much less likely it is than the
term's mode. An atom is heavy if its costs add up to no more than a budget. Going through the terms
in order, the sums so far are listed, and at a few cuts the dear ones are paired with the cheap sums
of all the later terms. The lists are then near the square root of the atoms' number, even where
most terms are 0, as in a portfolio of unlikely defaults.
"""

import functools
import itertools
import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from variates.basics.array_types import Floats
from variates.numerics.compiled.sorting import in_order
from variates.numerics.convolution.lists import ListAlgebra, Masses
from variates.numerics.scattered.blur import MOST_CELLS
from variates.numerics.scattered.heaps import are_multiples
from variates.numerics.scattered.options import Option
from variates.numerics.scattered.pairs import Pairs

_UNIT = 0.5  # Of cost, in the log of a mass.
_COSTS = 64
_LONGEST_ROUND = 2**16
_MOST_CUTS = 48
_CROWDING = 30.0
_RATIOS = 1.5, 3, 6, 16, 100  # Of the longest list to the root of the number of atoms.
_SHORT, _LONGEST = 2**12, 2**23


class _Priced(NamedTuple):
    """Atoms in order of cost."""

    values: Floats
    masses: Floats
    costs: NDArray[np.uint8]

    def between(self, low: int, high: int) -> "_Priced":
        start, stop = self.costs.searchsorted(np.array([low, high + 1], np.uint8))
        return _Priced(self.values[start:stop], self.masses[start:stop], self.costs[start:stop])


class _Pairing(NamedTuple):
    """The `cuts` say after how many terms the sums so far are paired, and from which cost up."""

    budget: int
    cuts: list[tuple[int, int]]
    size: float  # Of all the lists.


def options_for_terms(
    lists: Sequence[Masses], periods: Floats, tolerance: float
) -> Iterator[Option]:
    """For the sum of one draw from each list. A list may hold only the heavy atoms of its term."""
    if math.prod(masses.max() for _, masses in lists) < tolerance**2:
        yield Option(tuple, 0, 0.0, 1e-300)
        return
    lists, complete = _round_ones_added(lists, periods), all(m.sum() > 1 - 1e-13 for _, m in lists)
    heavy = _HeavyAtoms(lists)
    squares, largest = (column.tolist() for column in heavy.left_out)
    yield Option(tuple, 0, 0.0, max(squares[0], 1e-300), largest[0])
    tried = math.inf
    for budget in range(_COSTS):
        bare = Option(
            tuple, 1, 0.0, max(squares[budget + 1], 1e-300), largest[budget + 1], _CROWDING
        )
        cells = bare.cells(tolerance)
        if cells < MOST_CELLS and bare.squares < tried / 2:
            tried = bare.squares
            yield from heavy.options(budget, bare)
            if bare.squares < tolerance**2 * 2**5:
                break
    if complete and sum(math.log2(len(values)) for values, _ in lists) < 48:
        yield from _HeavyAtoms(lists, free=True).options(0, Option(tuple, 0, 0.0))


def _round_ones_added(lists: Sequence[Masses], periods: Floats) -> Sequence[Masses]:
    """The terms on a coarse lattice become one, so that their sums merge before they are priced."""
    for period in periods.tolist():
        own = [are_multiples(values, period).all() for values, _ in lists]
        turns = [(np.rint(x / period), p) for (x, p), each in zip(lists, own, strict=True) if each]
        if len(turns) > 2 and sum(x[-1] - x[0] for x, _ in turns) < _LONGEST_ROUND:
            values, masses = ListAlgebra(True, 1e-25).total(turns)
            masses *= math.prod(p.sum() for _, p in turns)
            return [
                (values * period, masses),
                *(x for x, each in zip(lists, own, strict=True) if not each),
            ]
    return lists


class _HeavyAtoms:
    """Of the sum of one draw from each list. If `free`, nothing has a cost, so all are heavy.

    Attributes:
        left_out: For each budget from -1 on, the sum of the squared masses that it leaves, and
            about the largest of those masses.
    """

    def __init__(self, lists: Sequence[Masses], free: bool = False) -> None:
        by_spread = sorted(lists, key=lambda listed: listed[1].max())
        # With the least spread terms in the middle, a cut can balance its two lists finely.
        ordered = by_spread[::2] + by_spread[1::2][::-1]
        self._terms = [_priced(listed, math.inf if free else _UNIT) for listed in ordered]
        self._counts = [_by_cost(term, None) for term in self._terms]
        later = itertools.accumulate(self._counts[::-1], _convolved, initial=np.eye(_COSTS + 1)[0])
        self._later = np.cumsum(list(later), axis=1)[::-1]
        squares, sixths = (
            np.cumsum(_folded([_by_cost(t, t.masses.clip(1e-50) ** k) for t in self._terms])[::-1])[
                ::-1
            ]
            for k in (2, 6)
        )
        self.left_out = squares, np.nan_to_num(sixths / squares) ** 0.25

    def options(self, budget: int, bare: Option) -> Iterator[Option]:
        """With lists of several lengths. Longer ones need fewer cuts."""
        root = math.sqrt(self._later[0, budget])
        for longest in (max(ratio * root, _SHORT) for ratio in _RATIOS if root < _LONGEST):
            if (pairing := self._pairing(budget, longest)) is not None:
                build = functools.partial(self._pairs, pairing)
                yield bare._replace(build=build, pairs=len(pairing.cuts), size=pairing.size)
                if len(pairing.cuts) < 4 and pairing.size < 8 * longest:
                    return

    def _pairing(self, budget: int, longest: float) -> _Pairing | None:
        """The cuts for lists of about this length, unless they would be too many."""
        counts, cuts, size = np.eye(budget + 1)[0], list[tuple[int, int]](), 0.0
        for t, term in enumerate([*self._counts, None]):
            grown = (
                counts if term is None else np.convolve(counts, term[: budget + 1])[: budget + 1]
            )
            reach = int(self._later[t, : budget + 1].searchsorted(longest, "right"))
            cheapest = budget + 1 - reach
            if t and (grown.sum() > longest or not cheapest) and counts[cheapest:].any():
                cheapest += int(np.flatnonzero(counts[cheapest:])[0])
                size += counts[cheapest:].sum() + self._later[t, budget - cheapest]
                cuts.append((t, cheapest))
                counts[cheapest:] = 0
                if term is None or not counts.any():
                    break
                grown = np.convolve(counts, term[: budget + 1])[: budget + 1]
            counts = grown
            if len(cuts) > _MOST_CUTS:
                return None
        return _Pairing(budget, cuts, size)

    def _pairs(self, pairing: _Pairing) -> Iterator[Pairs]:
        """The lists themselves."""
        budget, cuts, _ = pairing
        later, stop = [_total([], 0)], len(self._terms)
        for t, cheapest in cuts[::-1]:
            group = _total(self._terms[t:stop], budget - cheapest)
            later.append(_added(group, later[-1], budget - cheapest))
            stop = t
        sums, start = _total([], 0), 0
        for t, cheapest in cuts:
            sums, start = _added(sums, _total(self._terms[start:t], budget), budget), t
            dear, sums = sums.between(cheapest, budget), sums.between(0, cheapest - 1)
            yield Pairs(in_order(*dear[:2]), in_order(*later.pop()[:2]))


def _priced(listed: Masses, unit: float = _UNIT) -> _Priced:
    values, masses = listed
    costs = (
        np.rint((np.log(masses.max()) - np.log(masses)) / unit).clip(max=_COSTS).astype(np.uint8)
    )
    order = costs.argsort(kind="stable")
    return _Priced(values[order], masses[order], costs[order])


def _by_cost(term: _Priced, weights: Floats | None) -> Floats:
    return np.bincount(term.costs, weights, _COSTS + 1).astype(np.float64)


def _convolved(first: Floats, second: Floats) -> Floats:
    """The last entry stands for all higher costs too."""
    product = np.convolve(first, second)
    return np.append(product[:_COSTS], product[_COSTS:].sum())


def _folded(rows: Sequence[Floats]) -> Floats:
    return list(itertools.accumulate(rows, _convolved))[-1]


def _total(terms: Sequence[_Priced], budget: int) -> _Priced:
    if len(terms) < 2:
        return terms[0].between(0, budget) if terms else _priced((np.zeros(1), np.ones(1)))
    half = math.ceil(len(terms) / 2)
    return _added(_total(terms[:half], budget), _total(terms[half:], budget), budget)


def _added(first: _Priced, second: _Priced, budget: int) -> _Priced:
    """The sums of the two that are within the budget."""
    sums = []
    for cost in np.flatnonzero(np.bincount(second.costs)[: budget + 1]).tolist():
        a, b = first.between(0, budget - cost), second.between(cost, cost)
        a, b = (a, b) if len(a.values) < len(b.values) else (b, a)
        sums.append(
            (
                np.add.outer(a.values, b.values).ravel(),
                np.outer(a.masses, b.masses).ravel(),
                np.add.outer(a.costs, b.costs).ravel(),
            )
        )
    values, masses, costs = (np.concatenate(column) for column in zip(*sums, strict=True))
    order = costs.argsort(kind="stable") if costs.any() else slice(None)
    return _Priced(values[order], masses[order], costs[order])
