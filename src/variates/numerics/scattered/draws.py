"""The heavy atoms of a fixed or a random number of draws from one list, as pairs of lists.

The more draws there are, the lighter their sums, so those up to some number are paired. A value
that is far likelier than the rest, such as the limit of a layer, does not count towards that.
"""

import functools
import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple, TypeAlias

import numpy as np

from variates.basics.array_types import Bools, Floats
from variates.basics.cached import cached
from variates.numerics.convolution.counts import ListedCount
from variates.numerics.convolution.lists import ListAlgebra, Masses, TooLongError, mixed_sums
from variates.numerics.scattered.blur import MOST_CELLS
from variates.numerics.scattered.heaps import are_multiples
from variates.numerics.scattered.options import Option
from variates.numerics.scattered.pairs import Pairs

_NONE: Masses = np.zeros(1), np.ones(1)
_MOST_HEAPS, _MOST_DRAWS, _MOST_ESTIMATED = 3, 2**7, 2**11
_SHORT, _LONGEST = 2**15, 2**25
_LOG_FAINT = -42.0
_MOST_BESIDE_HEAPS, _LONGEST_HEAPED = 12, 2**10
_MOST_ADDED, _LIGHTEST = 2**22, 1e-9
_LONGEST_BLOCK, _MOST_BLOCKS = 2**17, 2**11


class Draws:
    """The sums of any number of draws from a list, each listed on first use."""

    def __init__(self, listed: Masses) -> None:
        self.total = float(listed[1].sum())
        self._sums = {0: _NONE, 1: (listed[0], listed[1] / self.total)}

    def size(self, count: int) -> float:
        """At least the length of `sums(count)`."""
        values = self._sums[1][0]
        ways = math.lgamma(len(values) + count) - math.lgamma(len(values)) - math.lgamma(count + 1)
        return math.exp(min(ways, 100.0))

    def sums(self, count: int) -> Masses:
        """Through the halves of the list if they are many, since then no sum comes up twice."""
        if count not in self._sums:
            if len(self._sums[1][0]) == 1:
                self._sums[count] = count * self._sums[1][0], np.ones(1)
            elif count * self.size(count) < _SHORT and count <= _MOST_DRAWS:
                self._sums[count] = mixed_sums([(1.0, self._sums[1], self.sums(count - 1))])
            else:
                first, second = self.halves
                shares = self.shares(count).items()
                ways = [(weight, first.sums(k), second.sums(count - k)) for k, weight in shares]
                self._sums[count] = mixed_sums(ways)
        return self._sums[count]

    @cached
    def halves(self) -> "tuple[Draws, Draws]":
        """Every other value, and the rest."""
        values, masses = self._sums[1]
        return Draws((values[::2].copy(), masses[::2])), Draws((values[1::2].copy(), masses[1::2]))

    def shares(self, count: int) -> dict[int, float]:
        """The chances of each number of draws from the first half."""
        from scipy.special import gammaln

        k, (first, second) = np.arange(count + 1), (math.log(half.total) for half in self.halves)
        logs = k * first + (count - k) * second - gammaln(k + 1) - gammaln(count - k + 1)
        chances = np.exp(logs - logs.max())
        chances /= chances.sum()
        return {i: float(chances[i]) for i in np.flatnonzero(chances > 1e-30).tolist()}

    def squares(self, counts: Floats) -> Floats:
        """About the sum of the squared masses of so many draws, from its generating function."""
        from scipy.special import gammaln, i0e

        masses = self._sums[1][1]
        classes = np.rint(8 * np.log(masses.max() / masses)).astype(np.int64)
        sizes = np.bincount(classes)
        typical = np.sqrt(np.bincount(classes, masses**2)[sizes > 0] / sizes[sizes > 0])
        rates = np.geomspace(0.5, 2 * _MOST_ESTIMATED + 64 * len(masses) ** 0.5, 512)
        twice = 2 * np.outer(rates, typical)
        totals = (np.log(i0e(twice)) + twice) @ sizes[sizes > 0]
        k, places = np.unique(counts.clip(max=_MOST_ESTIMATED), return_inverse=True)
        bounds = 2 * gammaln(k + 1) + (totals - 2 * np.outer(k, np.log(rates))).min(axis=1)
        # Many draws from few values have all their roughness at rare frequencies, which a blur's
        # own estimate of its error may miss. They are given a wider margin.
        margins = 1 + 2 * (k / len(masses)).clip(max=4)
        return np.asarray(margins * np.exp(bounds.clip(max=0)) / np.sqrt(1 + 5 * k))[places]


class _Way(NamedTuple):
    """A list, whose masses are the weight of this way, plus so many draws from some others."""

    beside: Masses
    draws: Sequence[tuple[Draws, int]]

    @property
    def size(self) -> float:
        return len(self.beside[0]) * math.prod(each.size(count) for each, count in self.draws)


_Side: TypeAlias = Sequence[_Way]
_Layout: TypeAlias = list[tuple[_Side, _Side]]


def options_for_draws(
    listed: Masses, count: ListedCount, periods: Floats, tolerance: float
) -> Iterator[Option]:
    """For the sum of `count` draws."""
    values, masses = listed
    heaped = _heaped(listed, periods)
    light = Draws((values[~heaped], masses[~heaped]))
    if heaped.any():
        besides, others = _beside_heaps((values[heaped], masses[heaped]), count)
    else:
        besides, others = {}, count
        for k in range(count.first, max(count.first, _MOST_DRAWS) + 1)[: len(count.logs)]:
            if (log := float(count.logs[k - count.first])) > -math.inf:
                besides[k] = np.zeros(1), np.array([math.exp(log)])
            others = count.between(k + 1, None)
    # For each number of light draws in turn, the squares that it and the higher ones leave.
    own = light.squares(np.array(list(besides), np.float64))
    far = light.squares(others.counts) * np.exp(2 * others.logs)
    squares = np.append(own * [m @ m for _, m in besides.values()], far.sum())
    largest = np.append(own * [m.max() for _, m in besides.values()], 0.0)
    left = np.cumsum(squares[::-1])[::-1], np.maximum.accumulate(largest[::-1])[::-1]
    paired = dict[int, Masses]()
    for k, (draws, beside) in enumerate([(-1, _NONE), *besides.items()]):
        rest = max(float(left[0][k]), 1e-300) if k < len(besides) or len(others.logs) else 0.0
        bare = Option(tuple, 0, 0.0, rest, 2 * float(left[1][k]))
        if draws < 0:
            yield bare
            continue
        if bare.cells(tolerance) < 2 * MOST_CELLS:
            kept = {
                j: _worth_pairing(each, share, bare.squares, tolerance)
                for (j, each), share in zip(
                    (paired | {draws: beside}).items(), own.tolist(), strict=False
                )
            }
            whole, lower = (
                _in_two(light, kept),
                _in_two(light, {j: kept[j] for j in kept if j < draws}),
            )
            for layout in [whole, *(lower + top for top in _by_halves(light, draws, kept[draws]))]:
                size = sum(way.size for pair in layout for side in pair for way in side)
                yield bare._replace(
                    build=functools.partial(_pairs, layout), pairs=len(layout), size=size
                )
        paired[draws] = beside
        negligible = bare.squares < tolerance**2 and light.size(max(besides) // 2) > _LONGEST
        if negligible or light.size((draws + 1) // 2) > _LONGEST:
            return


def _worth_pairing(beside: Masses, squares: float, left: float, tolerance: float) -> Masses:
    """Less the atoms that, with draws of these squared masses, add little to what is left."""
    values, masses = beside
    kept = (squares * masses**2 >= left / 32) | (squares * masses > tolerance / 8)
    kept[masses.argmax()] = True
    return values[kept], masses[kept]


def as_blocks(listed: Masses, count: int | ListedCount, beside: float) -> list[Masses]:
    """A term's draws as few lists. For a random count, that is one list, of the heavy atoms.

    `beside` is about the largest mass of the other terms' sum.
    """
    if isinstance(count, ListedCount):
        return [_heavy_draws(listed, count, _LIGHTEST / max(beside, 1e-100))]
    if count == 1:
        return [listed]
    draws, size = Draws(listed), min(count, _MOST_DRAWS)
    while size > 1 and draws.size(size) > _LONGEST_BLOCK:
        size -= 1
    whole, left = divmod(count, size)
    if whole > _MOST_BLOCKS:
        raise TooLongError
    return [draws.sums(size)] * whole + ([draws.sums(left)] if left else [])


def _heavy_draws(listed: Masses, count: ListedCount, lightest: float) -> Masses:
    """One draw is added at a time, to the heaviest of the sums so far."""
    chances = np.append(np.zeros(min(count.first, _MOST_DRAWS)), np.exp(count.logs[:_MOST_DRAWS]))
    chances = chances[:_MOST_DRAWS] * (count.first < _MOST_DRAWS)
    later, sums, found = np.maximum.accumulate(chances[::-1])[::-1], _NONE, [(0.0, _NONE, _NONE)]
    for k, chance in enumerate(chances.tolist()):
        found.append((chance, sums, _NONE))
        least = lightest / (k + 1) / listed[1].max() / later[min(k + 1, len(later) - 1)]
        if len(sums[0]) > (most := _MOST_ADDED // len(listed[0])):
            least = max(least, 1.01 * np.partition(sums[1], -most - 1)[-most - 1])
        if not (kept := sums[1] > least).any():
            break
        sums = mixed_sums([(1.0, (sums[0][kept], sums[1][kept]), listed)])
    values, masses = mixed_sums(found)
    kept = masses >= min(lightest, masses.max())
    return values[kept], np.maximum(masses[kept], 1e-300)


def _heaped(listed: Masses, periods: Floats) -> Bools:
    """The values that are round, if many are; or else the few likeliest, if they stand out."""
    values, masses = listed
    for period in periods[periods * _LONGEST_HEAPED > np.ptp(values)].tolist():
        offsets = (values, values - values[masses.argmax()])
        heaped = max(
            (are_multiples(each, period) for each in offsets), key=lambda own: masses[own].sum()
        )
        if _MOST_HEAPS < heaped.sum() < len(values):
            return heaped
    runner_up = np.sort(masses)[-_MOST_HEAPS - 1 : -_MOST_HEAPS].sum()
    return masses >= max(0.02, 4 / len(masses), 1.01 * runner_up)


def _beside_heaps(heaps: Masses, count: ListedCount) -> tuple[dict[int, Masses], ListedCount]:
    """The sum of the heaped draws, jointly with each number of others; and the chance of more."""
    share, besides = float(heaps[1].sum()), dict[int, Masses]()
    draw = heaps[0], heaps[1] / share
    algebra, slopes = ListAlgebra(not np.any(draw[0] % 1), 1e-20, 2.0**26), count
    for k in range(_MOST_BESIDE_HEAPS + 1):
        if not np.any(slopes.logs > -math.inf):
            return besides, ListedCount(0, np.empty(0))
        given, log = slopes.tilted(math.log(share), _LOG_FAINT)
        log += k * math.log1p(-share) - math.lgamma(k + 1)
        if log > _LOG_FAINT:
            values, masses = algebra.listed(draw, given)
            besides[k] = values, masses * math.exp(log)
        slopes = slopes.derivative()
    more = max(1 - sum(masses.sum() for _, masses in besides.values()), 1e-16)
    typical = max(k + 1, int(np.exp(count.logs) @ count.counts * (1 - share)))
    return besides, ListedCount(typical, np.array([math.log(more)]))


def _in_two(light: Draws, besides: dict[int, Masses]) -> _Layout:
    """A long list of some draws, paired with the rest of each larger number. Fewer are listed."""
    if not besides:
        return []
    layouts, top = [], max(besides)
    for shared in {(top + 1) // 2, min(top // 2 + 1, top), min(top // 2 + 2, top)}:
        fewer = [_Way(own, [(light, k)]) for k, own in besides.items() if k < shared]
        more = [_Way(own, [(light, k - shared)]) for k, own in besides.items() if k >= shared]
        layout: _Layout = [([_Way(_NONE, [(light, shared)])], more)]
        layouts.append(layout + [([_Way(_NONE, [])], fewer)] * bool(fewer))
    return min(layouts, key=lambda each: sum(w.size for pair in each for s in pair for w in s))


def _by_halves(light: Draws, count: int, beside: Masses) -> Iterator[_Layout]:
    """Of five draws, three are from the same half of the values, whose triples are far fewer."""
    if light.size((count + 1) // 2) < _SHORT:
        return
    halves, shares = light.halves, light.shares(count)
    for shared in {*range(count // 2 + 1, min(count // 2 + 5, count + 1)), count + 1}:
        layout: _Layout = []
        rests: tuple[list[_Way], list[_Way]] = [], []
        for k, share in shares.items():
            own, draws = (beside[0], beside[1] * share), [(halves[0], k), (halves[1], count - k)]
            larger = int(2 * k < count)
            if (most := draws[larger][1]) < shared:
                layout.append(([_Way(_NONE, [draws[larger]])], [_Way(own, [draws[1 - larger]])]))
            else:
                rests[larger].append(
                    _Way(own, [(halves[larger], most - shared), draws[1 - larger]])
                )
        pairs = zip(halves, rests, strict=True)
        yield layout + [([_Way(_NONE, [(half, shared)])], rest) for half, rest in pairs if rest]


def _pairs(layout: _Layout) -> Iterator[Pairs]:
    return (Pairs(_listed(first), _listed(second)) for first, second in layout)


def _listed(side: _Side) -> Masses:
    products = []
    for beside, draws in side:
        *shorter, longest = sorted([each.sums(k) for each, k in draws] or [_NONE], key=_length)
        for listed in shorter:
            beside = mixed_sums([(1.0, beside, listed)])
        if len(side) == 1 and not beside[0].any():
            return longest if beside is _NONE else (longest[0], longest[1] * beside[1])
        products.append((1.0, beside, longest))
    return mixed_sums(products)


def _length(listed: Masses) -> int:
    return len(listed[0])
