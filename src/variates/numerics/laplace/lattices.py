"""Where the discrete terms of a sum come into step. Use it with NumPy's warnings off.

Each alone does so again and again, but many together only where their values share a lattice.
"""

import math
from collections.abc import Sequence

import numpy as np

from variates.numerics.laplace.terms import Term
from variates.numerics.scattered.heaps import heaped_periods, hidden_periods
from variates.numerics.scattered.spectra import Periods

_FEWEST_VALUES = 16
_FINEST = 1e-9  # Of the terms' spread.


def lattices_of(terms: Sequence[tuple[Term, int]]) -> list[tuple[float, float]] | None:
    """Each frequency, and the size of the discrete terms' joint characteristic function there.

    None if their values are so few that they may line up anywhere.
    """
    discrete = [(term, count) for term, count in terms if term.draw.by_atoms]
    lists = [(term.draw.values, term.draw.masses) for term, _ in discrete]
    if sum(len(values) - 1 for values, _ in lists) < _FEWEST_VALUES:
        return None
    least = _FINEST * math.sqrt(sum(count * term.scale**2 for term, count in discrete))
    found = np.union1d(heaped_periods(lists, least, 1.0), hidden_periods(lists, least))
    if not len(found):
        return []
    periods, heights = Periods(tuple(found.tolist())), np.ones(len(found))
    for (term, count), listed in zip(discrete, lists, strict=True):
        own = periods.transform(listed)
        if term.draw.components:
            own = np.abs(own) + [term.draw.density_envelope(2 * np.pi / each) for each in found]
        heights *= np.abs(term.count.generating_function(own + 0j)) ** count
    return list(zip((2 * np.pi / found).tolist(), heights.tolist(), strict=True))
