"""The quantiles of continuous and of discrete truncations with arrays."""

import math

import numpy as np

from variates.basics.array_types import Bools, Floats, Ints, Reals
from variates.basics.float_limits import UNDERFLOWING
from variates.distributions.composite.truncation.arrays import ArrayTruncated
from variates.distributions.core.distribution import Distribution
from variates.distributions.kinds.continuous import ContinuousDistribution
from variates.distributions.kinds.discrete import DiscreteDistribution
from variates.numerics.roots.bisection import first_float, first_integer

_MOST_ADDED = 256
_NEWTON_STEPS = 10


class ContinuousArrayTruncated(ArrayTruncated, ContinuousDistribution):
    """An `ArrayTruncated` continuous distribution."""

    def _log_total_of(self, base: Distribution, low: Floats, high: Floats) -> Floats:
        nodes, weights = np.polynomial.legendre.leggauss(8)
        logs = base._function("logpdf", low + (high - low) * (nodes[:, None] + 1) / 2)
        total: Floats = np.logaddexp.reduce(logs + np.log(weights / 2)[:, None])
        return total + np.log(high - low)

    def _quantiles(self, lower: Floats, upper: Floats, name: str | None) -> Floats:
        left, right = self._log_levels(lower, upper)
        level, x = np.minimum(left, right), self._through_base(left, right)
        if len(far := np.flatnonzero(level < math.log(UNDERFLOWING))):
            x[far] = self._entries(far)._polished(x[far], level[far], (right < left)[far])
        # The share of the interval that has to stand out from the tail outside it.
        share = np.minimum(lower, upper) * 2**14 if name else 2**20
        blurred = level > self._log_total + np.log(share)
        if name:  # Beside a bound that is far from 0, the floats are too few to matter.
            step = np.exp(level - self.base._function("logpdf", x)) * (1 - level)
            blurred &= ~(step < 64 * np.abs(x))
        if len(rest := np.flatnonzero(blurred | np.isnan(x))):
            x[rest] = self._entries(rest)._searched(lower[rest], upper[rest])
        return x

    def _polished(self, x: Floats, level: Floats, upper: Bools) -> Floats:
        """Newton's method on the log of a tail that underflows, or NaN where it does not settle."""
        for _ in range(_NEWTON_STEPS):
            logs = np.where(
                upper, self.base._function("logsf", x), self.base._function("logcdf", x)
            )
            if np.all(settled := np.abs(logs - level) <= -(2.0**-50) * level):
                break
            step = (logs - level) * np.exp(logs - self.base._function("logpdf", x))
            x = np.where(settled, x, np.clip(x + np.where(upper, step, -step), *self._ends))
        return np.where(settled, x, np.nan)

    def _searched(self, lower: Floats, upper: Floats) -> Floats:
        def reached(x: Floats, which: Ints) -> Bools:
            entries, small = self._entries(which), lower[which] <= upper[which]
            low, high = entries._ends
            logs = entries._log_of_base(np.where(small, low, x), np.where(small, x, high))
            return np.where(small, logs >= wanted[which], logs <= wanted[which])

        wanted = np.log(np.minimum(lower, upper)) + self._log_total
        return first_float(reached, *np.array(self._ends))


class DiscreteArrayTruncated(ArrayTruncated, DiscreteDistribution):
    """An `ArrayTruncated` distribution on the integers."""

    def _support(self) -> tuple[Reals, Reals]:
        low, high = super()._support()
        return np.ceil(low), np.floor(high)

    def _log_total_of(self, base: Distribution, low: Floats, high: Floats) -> Floats:
        total = np.full(len(low), -np.inf)
        for step in range(1, int(min(np.max(high - low), _MOST_ADDED)) + 1):
            total = np.logaddexp(
                total, base._function("logpmf", np.where(low + step <= high, low + step, np.inf))
            )
        return total

    def _quantiles(self, lower: Floats, upper: Floats, name: str | None) -> Floats:
        by_cdf = lower <= upper if name is None else np.full(len(lower), name == "cdf")

        def reached(k: Floats, which: Ints) -> Bools:
            entries = self._entries(which)
            risen = name != "sf" and entries._function("cdf", k) >= lower[which]
            fallen = name != "cdf" and entries._function("sf", k) <= upper[which]
            return np.where(by_cdf[which], risen, fallen)

        guess = self._through_base(*self._log_levels(lower, upper))
        return first_integer(reached, guess, *np.array(self._ends))
