"""What a compound sum needs to know of its count. Use it with NumPy's warnings off."""

import math
from typing import TypeVar

import numpy as np

from variates.distributions.composite.sums.representations.tabulated import likely_range
from variates.distributions.core.distribution import Distribution
from variates.distributions.discrete.bernoulli import Bernoulli
from variates.distributions.discrete.binomial import Binomial
from variates.distributions.discrete.categorical import Categorical
from variates.distributions.discrete.constant import Constant
from variates.distributions.discrete.geometric import Geometric
from variates.distributions.discrete.negative_binomial import NegativeBinomial
from variates.distributions.discrete.poisson import Poisson
from variates.numerics.convolution.counts import Algebra, BinomialSeries, ListedCount
from variates.numerics.quadrature.log_integrals import InaccurateError

T = TypeVar("T")

_LONGEST = 2**22
_LOG_TAILS = -46.0, -32.0, -23.0, -20.0, -17.3  # What a long list may leave out, down to 3e-8.


def listed(count: Distribution, floor: float) -> tuple[ListedCount, float]:
    """The masses, and the log of the tail that had to be left out of them."""
    for tail in floor, *(log for log in _LOG_TAILS if log > floor):
        low, high = likely_range(count, tail)
        if high - low < (_LONGEST if tail > -21 else _LONGEST / 2 if tail > -40 else 2**16):
            logs = count._function("logpmf", np.arange(low, high + 1))
            return ListedCount(int(low), logs - np.logaddexp.reduce(logs), _series(count)), tail
    raise InaccurateError(f"its count spreads over more than {_LONGEST:,} values")


def _series(count: Distribution) -> BinomialSeries | None:
    if isinstance(count, NegativeBinomial) and count.p < 1:
        return BinomialSeries(count.n, math.log1p(-count.p))
    if isinstance(count, Geometric) and count.p < 1:
        return BinomialSeries(1, math.log1p(-count.p), count.start)
    return None


def has_light_tail(count: Distribution) -> bool:
    """Whether it is a family whose masses fall at least geometrically."""
    return isinstance(count, Poisson | Binomial | NegativeBinomial | Geometric)


def given_all(count: Distribution, log_chance: float) -> tuple[Distribution | None, float]:
    """The count given that every draw has some property, and the log of the chance of that."""
    chance, complement = math.exp(log_chance), -math.expm1(log_chance)
    if chance == 0:
        log_none = count._at("logpmf", 0.0)
        return Constant(0) if log_none > -math.inf else None, log_none
    if isinstance(count, Poisson):
        return Poisson(count.rate * chance), -count.rate * complement
    if isinstance(count, Binomial):
        log_each = math.log1p(-count.p * complement)
        return Binomial(count.n, min(count.p * chance / math.exp(log_each), 1)), count.n * log_each
    if isinstance(count, NegativeBinomial):
        p = count.p + (1 - count.p) * complement
        return NegativeBinomial(count.n, min(p, 1)), count.n * math.log(count.p / p)
    high = min(likely_range(count, -740)[1], count._ends[0] + 800 / -log_chance + 1)
    if high - count._ends[0] < _LONGEST:
        low = count._ends[0]
        masses = ListedCount(int(low), count._function("logpmf", np.arange(low, high + 1)))
    else:
        masses = listed(count, -740)[0]
    if not np.any(masses.logs > -math.inf):
        return None, -math.inf
    tilted, log_total = masses.tilted(log_chance, -740)
    return Categorical(np.exp(tilted.logs), tilted.counts.astype(np.int64)), log_total


def additions(count: Distribution, floor: float) -> float:
    """About how many additions `added` takes."""
    if isinstance(count, Poisson):
        return max(math.log2(4 * count.rate), 0) + math.sqrt(-floor)
    if isinstance(count, Binomial):
        return 1.5 * math.log2(count.n + 1)
    if isinstance(count, Geometric):
        return 2 * math.log2(floor / math.log1p(-count.p) + 1)
    low, high = likely_range(count, floor)
    return 2 * math.sqrt(high - low) + 1.5 * math.log2(low + 1)


def added(algebra: Algebra[T], term: T, count: Distribution, floor: float) -> T:
    """The sum of `count` draws of a term, less the counts whose masses are below the floor."""
    if isinstance(count, Poisson):
        return algebra.poisson(term, count.rate, floor)
    if isinstance(count, Binomial):
        log_odds = math.log(count.p) - math.log1p(-count.p)
        return algebra.times(algebra.bernoulli(term, log_odds), count.n)
    if isinstance(count, Geometric):
        total = algebra.geometric(term, math.log1p(-count.p), floor)
        return algebra.add(total, term) if count.start else total
    return algebra.listed(term, listed(count, floor)[0])


def thinned(count: Distribution, kept: float) -> Distribution | None:
    """The count of the events that are kept, each with this probability; if it is a family."""
    if isinstance(count, Poisson):
        return Poisson(count.rate * kept)
    if isinstance(count, Binomial):
        return Binomial(count.n, count.p * kept)
    if isinstance(count, Bernoulli):
        return Bernoulli(count.p * kept)
    if isinstance(count, NegativeBinomial):
        return NegativeBinomial(count.n, count.p / (count.p + (1 - count.p) * kept))
    if isinstance(count, Geometric) and count.start == 0:
        return Geometric(count.p / (count.p + (1 - count.p) * kept), start=0)
    return None
