"""A sum as its paired atoms and its blur, by the cheapest way that reaches the accuracy."""

import functools
import math
from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

import numpy as np

from variates.basics.array_types import Floats
from variates.numerics.convolution.counts import ListedCount, Spectrum
from variates.numerics.convolution.lists import Masses, TooLongError, mixed_sums
from variates.numerics.scattered.blur import MOST_CELLS, Blur, Haze
from variates.numerics.scattered.draws import as_blocks, options_for_draws
from variates.numerics.scattered.factors import Factors, Term
from variates.numerics.scattered.heaps import heaped_periods, hidden_periods
from variates.numerics.scattered.options import Option
from variates.numerics.scattered.pairs import Pairs
from variates.numerics.scattered.spectra import Grid, Periods
from variates.numerics.scattered.terms import options_for_terms

_FEW_MULTIPLES, _MANY_DRAWS = 2**7, 2**12
_MOST_COST = 2.0**29  # In cells transformed: several seconds.


class Total(NamedTuple):
    """The heavy atoms, and the rest if there is any. Next to nothing is outside `span`.

    `transform` gives that of the whole sum less some pairs.
    """

    pairs: list[Pairs]
    blur: Blur | None
    span: tuple[float, float]
    transform: Callable[[Sequence[Pairs], Grid], Spectrum]


def total_of(
    terms: Sequence[Term], step: float, unit: float, tolerance: float, limit: float = math.inf
) -> Total:
    """The sum of terms whose values are multiples of `step`, with its cdf good up to `limit`.

    A user's value of 1 is `unit` here.
    """
    terms = _alike_added(terms)
    factors = Factors(terms)
    low, high = span = factors.span()
    periods = heaped_periods([listed for listed, _ in terms], step, unit)
    finest = max(1.5 * step, tolerance * (high - low) / 2**8)
    lattice = (high - low) / step if step else math.inf

    def transforms(pairs: int) -> float:
        return factors.transforms + 2 * pairs + 2

    def cells(option: Option) -> float:
        return min(option.cells(tolerance), lattice)

    def cost(option: Option) -> float:
        too_fine = option.squares and cells(option) > 1.5 * MOST_CELLS
        return math.inf if too_fine else option.cost(cells(option), transforms(option.pairs))

    options = sorted(_options(terms, periods, tolerance), key=cost)
    # If the estimates were too hopeful, a way that leaves far less to the blur is tried.
    for last in False, True:
        if not (options := [option for option in options if cost(option) <= _MOST_COST]):
            break
        option, pairs = options[0], list(options[0].build())
        options = [other for other in options if other.squares < option.squares / 16]
        share = 1 - math.fsum(pair.total for pair in pairs)
        if share < (1e-14 if option.squares else 1e-12):
            return Total(pairs, None, span, factors.less)
        heaviest = max((pair.short[1].max() * pair.long[1].max() for pair in pairs), default=0.0)
        if factors.draws > _MANY_DRAWS:  # They magnify what the spline leaves of a whole draw.
            heaviest = 1.0
        rest = functools.partial(factors.less, pairs)
        spacings = np.union1d(periods, hidden_periods([listed for listed, _ in terms], finest))
        ripple = functools.partial(_ripple, functools.cache(rest), spacings, share)
        haze = Haze(rest, ripple, share, low, high, limit, step, heaviest)
        if ripple(finest, (high - low) / cells(option)) > tolerance * (high - low) / 4:
            options = []  # More pairs would leave the same steps.
        affordable = _MOST_COST if last or not options else min(cost(options[0]), _MOST_COST)
        most = min(max(affordable / transforms(len(pairs)), cells(option)), MOST_CELLS)
        try:
            return Total(pairs, Blur(haze, tolerance, cells(option), most), span, factors.less)
        except TooLongError:
            continue
    raise TooLongError


def _alike_added(terms: Sequence[Term]) -> list[Term]:
    """Terms that count the same amount become one, since so many of their sums coincide."""
    others, by_amount = list[Term](), dict[float, Term]()
    for listed, count in terms:
        values = listed[0]
        if count != 1 or not 1 < len(values) < _FEW_MULTIPLES or not _is_run(values):
            others.append((listed, count))
        elif (held := by_amount.get(amount := float(values[1]))) is None:
            by_amount[amount] = listed, 1
        else:
            by_amount[amount] = mixed_sums([(1.0, held[0], listed)]), 1
    return [*others, *by_amount.values()]


def _is_run(values: Floats) -> bool:
    return np.array_equal(values, values[1] * np.arange(len(values)))


def _options(terms: Sequence[Term], periods: Floats, tolerance: float) -> Iterator[Option]:
    if len(terms) == 1:
        listed, count = terms[0]
        count = count if isinstance(count, ListedCount) else ListedCount(count, np.zeros(1))
        return options_for_draws(listed, count, periods, tolerance)
    modes = [_likeliest(*term) for term in terms]
    blocks = list[Masses]()
    for k, term in enumerate(terms):
        blocks += as_blocks(*term, math.prod(modes[:k] + modes[k + 1 :]))
    return options_for_terms(blocks, periods, tolerance)


def _likeliest(listed: Masses, count: int | ListedCount) -> float:
    """At most the largest mass of a term's sum, but near it where that is large."""
    mode = listed[1].max()
    if isinstance(count, ListedCount):
        return float(np.exp(count.logs + count.counts * np.log(mode)).sum())
    return float(mode**count)


def _ripple(
    rest: Callable[[Periods], Spectrum], periods: Floats, share: float, least: float, width: float
) -> float:
    """The height of the steps that are too close together for cells to show, over the density."""
    hidden = periods[(periods > least) & (periods < 5 * width)].tolist()
    heights = (period * abs(rest(Periods((period,)))[0]) / share / 2 for period in hidden)
    return float(max(heights, default=0.0))
