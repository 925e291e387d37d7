"""Counts with a wide spread plus a density, whose ripples would be too many for a table."""

import contextlib
import functools
import math

import numpy as np

from variates.basics.array_types import Floats, Ints
from variates.basics.cached import cached
from variates.distributions.composite.mean_excess import mean_excesses, partial_moments
from variates.distributions.composite.sums.representations.listed import Listed
from variates.distributions.composite.sums.representations.pairs import ContinuousPair
from variates.distributions.composite.sums.representations.tabulated import likely_range
from variates.distributions.composite.sums.representations.tiers import FLOORS, MARGIN, TieredAtoms
from variates.distributions.core.distribution import Distribution
from variates.distributions.core.part import TooManyAtomsError
from variates.distributions.discrete.categorical import Categorical
from variates.numerics.convolution.blocks import BlockedList
from variates.numerics.moments.continuous import Summary
from variates.numerics.moments.discrete import summary
from variates.numerics.quadrature.log_integrals import InaccurateError

_LONGEST = 2**23
_MOST_BREAKPOINTS = 2**8
_MOST_FOR_MOMENTS = 2**17
_LIGHT_REACH = 2**8  # In widths of the bulk. A tail that goes further may hold a part of a moment.


def body_of_counts(counts: Distribution) -> tuple[Categorical, float] | None:
    """A table of their likely values, and the log of the tail that it is good down to."""
    trusted, body = FLOORS[0] + MARGIN, counts
    with contextlib.suppress(InaccurateError, TooManyAtomsError):
        if isinstance(counts, TieredAtoms):
            body, trusted = counts.body, max(counts.trusted_in_body, trusted)
            if not isinstance(body, Categorical | Listed):
                return None
        low, high = likely_range(body, FLOORS[0])
        values, masses = body._atoms(low, high, _LONGEST)
        return Categorical(masses, values), trusted
    return None


class LongListPair(ContinuousPair):
    """Each point adds up only the atoms within the `reach` of the density."""

    def __init__(
        self, first: Categorical, second: Distribution, reach: tuple[float, float]
    ) -> None:
        super().__init__(first, second)
        values, self._masses = first._atoms(-math.inf, math.inf, _LONGEST)
        self._values, self._reach = values.astype(np.float64), reach
        self._list = BlockedList(self._values, self._masses)

    @property
    def _is_slow(self) -> bool:
        return True

    @cached
    def _totals(self) -> dict[str, Floats]:
        """The mass before each atom, and from it on."""
        below, above = np.cumsum(self._masses), np.cumsum(self._masses[::-1])[::-1]
        return {"cdf": np.append(0, below), "sf": np.append(above, 0)}

    def _window(self, x: Floats) -> tuple[Ints, Ints]:
        low, high = self._reach
        return self._values.searchsorted(x - high), self._values.searchsorted(x - low, "right")

    def _summed(self, name: str, x: Floats) -> Floats:
        first, stop = self._window(x)
        own = functools.partial(self._second._function, name)
        sums = self._list.sums(own, self._smaller_tail if name == "pdf" else own, x, first, stop)
        if name == "pdf":
            return sums
        return np.minimum(sums + self._totals[name][first if name == "cdf" else stop], 1)

    def _smaller_tail(self, y: Floats) -> Floats:
        return np.minimum(self._second._function("cdf", y), self._second._function("sf", y))

    def _pdf(self, x: Floats) -> Floats:
        return self._summed("pdf", x)

    def _cdf(self, x: Floats) -> Floats:
        return self._summed("cdf", x)

    def _sf(self, x: Floats) -> Floats:
        return self._summed("sf", x)

    def _logpdf(self, x: Floats) -> Floats:
        return np.log(self._pdf(x))

    def _log_lower(self, x: Floats) -> Floats:
        return np.log(self._cdf(x))

    def _log_upper(self, x: Floats) -> Floats:
        return np.log(self._sf(x))

    def _breakpoints(self) -> Floats:
        """Those of the heaviest atoms. Each of the others has a small share of the density."""
        own = np.append(self._second._breakpoints(), self._second._ends)
        own = own[np.isfinite(own)]
        heaviest = np.argsort(-self._masses, kind="stable")[: _MOST_BREAKPOINTS // max(len(own), 1)]
        points = np.unique(np.add.outer(self._values[heaviest], own))
        return points[(points > self._ends[0]) & (points < self._ends[1])]

    def _summary_within(self, low: float, high: float) -> Summary | None:
        """Atom by atom, unless far tails may matter or a narrow interval would lose digits."""
        second, ends = self._second, np.array([[low], [high]])
        width = second._bulk_width
        spans = (self._reach, width), (self._first._ends, self._first._bulk_width)
        light = all(last - first < _LIGHT_REACH * own for (first, last), own in spans)
        if len(self._values) > _MOST_FOR_MOMENTS or not (light or high - low < math.inf):
            return None
        cuts = (ends - self._values).clip(*self._reach)
        own = np.diff(partial_moments(second, cuts), axis=1)[:, 0] * self._masses
        total = np.diff(second._function("cdf", cuts), axis=0)[0] @ self._masses
        if not (total > 1e-4 and abs(own[0].sum() - total) < 1e-11 * total):
            return None
        own /= own[0].sum()
        places = self._values + second._middle
        mean = float(own[0] @ places + own[1].sum())
        var, third, fourth = (
            float(sum(math.comb(k, j) * own[j] @ (places - mean) ** (k - j) for j in range(k + 1)))
            for k in (2, 3, 4)
        )
        if not var > (width / 50) ** 2:
            return None
        return summary(mean, var**0.5, third / var**1.5, fourth / var**2 - 3)

    def _mean_excess(self, x: float) -> float | None:
        if self._at("sf", x) < 1e-7:  # The tails that the list leaves out may then matter.
            return None
        first = int(self._window(np.array([x]))[0][0])
        excesses = mean_excesses(self._second, x - self._values[first:])
        return float((self._masses[first:] * excesses).sum())
