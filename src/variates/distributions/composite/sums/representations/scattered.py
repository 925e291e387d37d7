"""Compound sums of values that lie on no lattice, as those of `Categorical.from_data` do.

Use it with NumPy's warnings off.
"""

import functools
import math

import numpy as np

from variates.basics.array_types import Floats
from variates.distributions.composite.mixture.weighted_parts import DiscreteParts, parts_from_logs
from variates.distributions.composite.sums.representations.discrete_plan import blurred
from variates.distributions.composite.sums.representations.listed import Blurred, table_of
from variates.distributions.composite.sums.representations.pairs import AtomPair
from variates.distributions.core.distribution import Distribution
from variates.numerics.convolution.counts import ListedCount
from variates.numerics.convolution.lists import MOST_PAIRS, ListAlgebra, Masses

_MOST_PAIRED = 2**18
_BLURRED = 6e-7  # The root of the sum of squared masses that transforms can smooth over.
_LOG_FAINT = -37.0


def scattered_compound(term: Masses, counts: ListedCount, whole: bool) -> Distribution:
    """Sums of a few draws are listed, of some more paired, and the far lighter rest blurred."""
    algebra, size = ListAlgebra(False), len(term[0])
    few, more = (
        next(k for k in range(1, 25) if math.comb(size + k + 1, size) > most or k == 24)
        for most in (MOST_PAIRS / 3, _MOST_PAIRED)
    )
    needed = _rough_draws(term[1], counts)
    few = min(few, max((needed + 1) // 2, more))
    more = 0 if whole else min(more, max(needed - few, 0))
    head, middle, rest = (
        counts.between(*ends) for ends in ((0, few), (few + 1, few + more), (few + more + 1, None))
    )
    pieces: list[tuple[Distribution, float]] = []
    if head.log_total > -math.inf:
        listed = algebra.listed(term, head, stepwise=True)
        pieces.append((table_of(listed, 0, whole), head.log_total))
    if middle.log_total > -math.inf:
        short = algebra.listed(term, middle._replace(first=middle.first - few), stepwise=True)
        long = functools.reduce(algebra.add, [term] * few)
        pieces.append((AtomPair(short, long), middle.log_total))
    if (log := rest.log_total) > _LOG_FAINT:
        many = rest._replace(logs=rest.logs - log)
        pieces.append((blurred([term], many, whole, math.exp(log)), log))
    parts = parts_from_logs([part for part, _ in pieces], [log for _, log in pieces])
    return _Scattered(parts) if len(pieces) > 1 else pieces[0][0]


def _rough_draws(masses: Floats, counts: ListedCount) -> int:
    """The most draws whose sums have masses too uneven to blur. Any order gives the same sum."""
    from scipy.special import gammaln

    orders = gammaln(counts.counts + 1) + counts.counts * math.log(masses @ masses)
    squares = 2 * counts.logs + np.minimum.accumulate(np.minimum(orders, 0))
    rough = np.logaddexp.accumulate(squares[::-1])[::-1] > 2 * math.log(_BLURRED)
    return int(counts.counts[rough].max(initial=0))


class _Scattered(DiscreteParts):
    def _mean_excess(self, x: float) -> float:
        """Quadrature could not follow the steps of the whole, so each piece gives its own."""
        total = 0.0
        for piece, weight in zip(self._parts.distributions, self._parts.weights, strict=True):
            if isinstance(piece, AtomPair | Blurred):
                total += weight * piece._mean_excess(x)
            else:
                values, masses = piece._atoms(x, math.inf, MOST_PAIRS)
                total += weight * float(masses @ (values - x))
        return total
