"""Sums whose densities are too rough for a table, as those of `Piecewise.from_data` are.

The part with one or two draws from a density is the roughest, and is worked out exactly at each
point. The rest is smooth enough for Fourier transforms. Use it with NumPy's warnings off.
"""

import contextlib
import itertools
import math
from collections.abc import Sequence

import numpy as np

from variates.distributions.composite.mixture.weighted_parts import (
    parts_from_logs,
)
from variates.distributions.composite.operands import is_continuous
from variates.distributions.composite.sums.representations.discrete_plan import discrete_sum
from variates.distributions.composite.sums.representations.fourier import (
    ROUGH_FLOOR,
    FromFourier,
    RoughSum,
)
from variates.distributions.composite.sums.representations.listed import Terms
from variates.distributions.composite.sums.representations.pairs import (
    BinPair,
    BinTriple,
    ContinuousPair,
    TablePair,
)
from variates.distributions.composite.sums.representations.tabulated import (
    MANY_BINS,
    bins_of,
    density_of,
    measure_of,
)
from variates.distributions.composite.sums.representations.tiers import FLOORS
from variates.distributions.core.distribution import Distribution
from variates.distributions.discrete.categorical import Categorical
from variates.numerics.convolution.counts import ListedCount
from variates.numerics.convolution.measures import Measure, algebra_of
from variates.numerics.quadrature.log_integrals import InaccurateError

Piece = tuple[Distribution, float]  # With the log of its probability.

_SUM_TOLERANCE, _COMPOUND_TOLERANCE = 3e-10, 3e-8
_LOG_FAINT = -30.0
_QUICK_BINS = 2**10
_FEW_TERMS = 8  # With more, the pairs of them are too many to work out one by one.
_SMOOTH_ENOUGH = 2e-6  # The weight of a pair of bins that transforms can follow in a compound sum.


def is_irregular(part: Distribution) -> bool:
    """Whether a distribution has many flat bins whose edges do not line up in a sum."""
    density = part._decomposition.continuous
    if density is None or (bins := bins_of(density, 2 * MANY_BINS)) is None:
        return False
    low, high = np.quantile(np.diff(bins.edges), [0.1, 0.9])
    return bool(high > 1.001 * low or len(bins.edges) > 2**10)


def rough_sum(terms: Terms) -> Distribution:
    """The density of a sum."""
    if sum(count for _, count in terms) == 3 and all(is_continuous(part) for part, _ in terms):
        bins = [own for part, count in terms if (own := bins_of(part, 0)) for _ in range(count)]
        with contextlib.suppress(InaccurateError):
            if len(bins) == 3:
                return _mixed([(BinTriple(bins, 3 * _SUM_TOLERANCE), 0.0)], _SUM_TOLERANCE)
    sides = [part._decomposition for part, _ in terms]
    densities = {k: side.continuous for k, side in enumerate(sides) if side.continuous}
    fewest = 2 + _pairs_are_exact([(density, terms[k][1]) for k, density in densities.items()])
    pieces = list[Piece]()
    for size in range(1, fewest):
        for picks in itertools.combinations_with_replacement(densities, size):
            left = [count - picks.count(k) for k, (_, count) in enumerate(terms)]
            rest = [(side, n) for side, n in zip(sides, left, strict=True) if n]
            if min(left) < 0 or not all(side.discrete for side, _ in rest):
                continue
            ways = math.prod(math.comb(terms[k][1], left[k]) for k in set(picks))
            log = sum(sides[k].log_continuous for k in picks) + math.log(ways)
            log += sum(n * side.log_discrete for side, n in rest)
            atoms = [(side.discrete, n) for side, n in rest if side.discrete]
            drawn = _few_draws([densities[k] for k in picks])
            pieces.append((ContinuousPair(discrete_sum(atoms), drawn) if atoms else drawn, log))
    log_atoms = sum(n * side.log_discrete for side, (_, n) in zip(sides, terms, strict=True))
    if (share := _left_over(-math.expm1(log_atoms), pieces)) > 0:
        counts = np.array([float(count) for _, count in terms])
        lows = [part._ends[0] if part._ends[0] > -math.inf else 0.0 for part, _ in terms]
        floor = ROUGH_FLOOR - math.log(counts.sum())
        pairs = zip(terms, lows, strict=True)
        measures = [measure_of(part, floor).shifted(-low) for (part, _), low in pairs]
        nearest = min(_nearest(each, fewest, lows[k]) for k, each in densities.items())
        origin = math.fsum(counts * lows)
        many = FromFourier(measures, counts, _SUM_TOLERANCE, origin, nearest, share, fewest)
        pieces.append((many, math.log(share)))
    return _mixed(pieces, _SUM_TOLERANCE)


def rough_compound(
    term: Measure, density: Distribution, count: ListedCount, log_share: float
) -> Distribution:
    """The density of a compound sum, given the term's own, and the log of its share of the sum."""
    log_atoms = float(np.logaddexp.reduce(term.logs, initial=-1e3))
    bins, floor = bins_of(density, 0), _LOG_FAINT + log_share
    slopes, fewest, pieces = count, 1, list[Piece]()
    while fewest < 2 + (bins is not None):
        slopes = slopes.derivative()
        if np.any(slopes.logs > -math.inf):
            beside, log = slopes.tilted(log_atoms, floor)
            log += fewest * term.log_share - math.lgamma(fewest + 1)
            if fewest == 2 and bins and math.exp(log) / len(bins.heights) < _SMOOTH_ENOUGH:
                break
            if log > floor:
                drawn = _few_draws([density] * fewest)
                pieces.append((_beside_atoms(drawn, term, beside, floor - log), log))
        fewest += 1
    if (share := _left_over(math.exp(log_share), pieces)) > 0:
        tolerance, nearest = _COMPOUND_TOLERANCE * math.exp(log_share), _nearest(density, fewest, 0)
        many = FromFourier([term], count, tolerance, 0.0, nearest, share, fewest)
        pieces.append((many, math.log(share)))
    return _mixed(pieces, _COMPOUND_TOLERANCE)


def _few_draws(densities: Sequence[Distribution]) -> Distribution:
    """One density, or the sum of two of which one at least is flat between its edges."""
    if len(densities) == 1:
        return densities[0]
    first, second = (bins_of(each, 0) for each in densities)
    if first and second:
        return BinPair(first, second)
    return TablePair(*(density_of(each, FLOORS[1]) for each in densities[:: 1 if first else -1]))


def _pairs_are_exact(densities: Terms) -> bool:
    """Whether each sum of two draws is to be worked out on its own."""
    bins = [bins_of(part, 0) for part, _ in densities]
    curved = [term for term, own in zip(densities, bins, strict=True) if own is None]
    if len(densities) > _FEW_TERMS or sum(count for _, count in curved) > 1:
        return False
    smooth = any(np.isinf(part._ends).all() and not len(part._breakpoints()) for part, _ in curved)
    return not smooth or max((len(own.edges) for own in bins if own), default=0) < _QUICK_BINS


def _beside_atoms(
    drawn: Distribution, term: Measure, count: ListedCount, floor: float
) -> Distribution:
    """A density, plus a random number of a term's atoms."""
    if not term.values.any():
        return drawn
    atoms = Measure(term.values, term.logs - np.logaddexp.reduce(term.logs))
    total = algebra_of(floor).listed(atoms, count)
    return ContinuousPair(Categorical(np.exp(total.logs), total.values), drawn)


def _left_over(share: float, pieces: Sequence[Piece]) -> float:
    """The part of a probability that the pieces leave, or 0 if that may be only rounding."""
    left = share - math.fsum(math.exp(log) for _, log in pieces)
    return left if left > math.exp(_LOG_FAINT) * share else 0.0


def _nearest(density: Distribution, draws: int, low: float) -> float:
    """A distance from `low` that so many draws are all but never within."""
    return max(density._at("ppf", 1e-15 ** (1 / draws)) - low, 1e-14 * density._bulk_width)


def _mixed(pieces: Sequence[Piece], tolerance: float) -> Distribution:
    parts = parts_from_logs([part for part, _ in pieces], [log for _, log in pieces])
    return RoughSum(parts, tolerance)
