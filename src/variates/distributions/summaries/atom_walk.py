"""A `TailWalk` over a discrete distribution, which adds up the atoms of each stretch."""

import contextlib

import numpy as np

from variates.basics.array_types import Bools, Floats, Ints
from variates.distributions.core.distribution import Distribution
from variates.distributions.core.part import Integrand, TooManyAtomsError
from variates.distributions.summaries.tail_walk import TailWalk
from variates.numerics.quadrature.intervals import log_over_intervals
from variates.samplers.core.limits import LARGEST_COUNT

_MOST_LISTED = 2**19
_LARGEST_SEARCHED = 2**30  # Further out, a mass that is searched for is too noisy to sum.


class AtomWalk(TailWalk):
    """A stretch of too many counts to list is summed by quadrature, which needs a smooth f."""

    def __init__(self, part: Distribution, f: Integrand, start: Floats, upper: bool) -> None:
        super().__init__(part, f, start, upper)
        if not upper:  # So that the first stretch takes `start` in, as later ones do their edge.
            self._edge = np.nextafter(start, np.inf)

    def advance(self, sizes: Floats) -> None:
        super().advance(sizes)
        self.active &= self._edge != self._end

    def _reachable(self, edge: Floats, value: Floats, which: Ints) -> Bools:
        reachable: Bools = np.isfinite(value) | (edge == self._end[which])
        return reachable

    def _stretch(
        self, which: Ints, depth: Floats, edge: Floats, sizes: Floats
    ) -> tuple[Floats, Floats]:
        inner = np.nextafter(self._edge[which], np.inf if self._upper else -np.inf)
        low, high = (inner, edge) if self._upper else (edge, inner)
        counts = np.maximum(np.floor(high) - np.ceil(low) + 1, 0)
        if self._part._batch and counts.sum() < 8 * _MOST_LISTED:
            owners = np.repeat(np.arange(len(which)), counts.astype(np.int64))
            k = np.arange(len(owners)) + (np.ceil(low) - (counts.cumsum() - counts))[owners]
            masses = self._part._entries(which[owners])._function("pmf", k)
            terms = np.where(masses > 0, self._f(k, which[owners]) * masses, 0)
            area, magnitude = (np.bincount(owners, t, len(which)) for t in (terms, np.abs(terms)))
            return area.astype(np.float64), magnitude.astype(np.float64)
        sums = np.empty((2, len(which)))
        for i in range(len(which)):
            one = slice(i, i + 1)
            try:
                sums[:, i] = self._sums(which[one], low[i], high[i])
            except TooManyAtomsError:  # They are so close together as to act as a density.
                sums[:, one] = super()._stretch(which[one], depth[one], edge[one], sizes[one])
        return sums[0], sums[1]

    def _beyond(self, which: Ints, sizes: Floats) -> Floats:
        """A sum whose last terms show no sign of falling diverges, as in St Petersburg's game."""
        if not self._part._batch:
            span = np.sort(np.append(self._quantile(self._depth - 16, which), self._edge))
            with contextlib.suppress(TooManyAtomsError):
                values, masses = self._part._atoms(span[0], span[1], 2**12)
                terms = (self._f(values, which) * masses)[:: 1 if self._upper else -1][-3:]
                if len(terms) == 3 and np.all(np.diff(terms[1:] / terms[:-1], prepend=1) > -1e-9):
                    return np.copysign(np.inf, terms[-1:])
        return super()._beyond(which, sizes)

    def _sums(self, entry: Ints, low: float, high: float) -> tuple[float, float]:
        part = self._part._entries(entry)
        if not part._batch:
            try:
                values, masses = part._atoms(low, high, _MOST_LISTED >> 7 * part._slow_tails)
            except TooManyAtomsError:
                pass
            else:
                terms = self._f(values, entry) * masses
                return terms.sum(), np.abs(terms).sum()
        largest = _LARGEST_SEARCHED if part._slow_tails else LARGEST_COUNT
        if not part._on_integers or max(-low, high) > largest:
            raise TooManyAtomsError(_MOST_LISTED)

        def share(sign: int) -> float:
            def log_term(k: Floats) -> Floats:
                return np.log(np.maximum(sign * self._f(k, entry), 0)) + part._function("logpmf", k)

            ends = np.ceil([low]), np.floor([high]) + 1
            return float(np.exp(log_over_intervals(log_term, *ends, np.empty(0), whole=True)[0]))

        gains, losses = share(1), share(-1)
        return gains - losses, gains + losses
