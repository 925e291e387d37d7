"""A sum whose terms are all weighted by exp(θx), which moves its bulk to wherever it is wanted.

The terms come as points with log masses. Use it with NumPy's warnings off.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from variates.basics.array_types import Floats
from variates.numerics.convolution.counts import ListedCount

_BLOCKS = 2**10
_LOG_OUTSIDE = 38.0  # Minus the log of the probability that is left outside a range.


class Tilt(NamedTuple):
    """The cumulant function at θ, and the mean and standard deviation that θ gives."""

    theta: float
    log_total: float
    mean: float
    std: float


def in_blocks(count: ListedCount) -> tuple[Floats, Floats]:
    """A long list of counts as fewer values with log masses, enough to choose a tilt by."""
    length = len(count.logs)
    places = np.append(np.linspace(0, length, _BLOCKS), np.geomspace(1, length, _BLOCKS))
    starts = np.unique(places.astype(np.int64))[:-1]
    tops = np.maximum(np.maximum.reduceat(count.logs, starts), -1e300)
    masses = np.exp(count.logs - np.repeat(tops, np.diff(starts, append=length)))
    totals = np.add.reduceat(masses, starts)
    means = np.add.reduceat(masses * count.counts, starts) / totals
    return means[totals > 0], (tops + np.log(totals))[totals > 0]


class Cumulants:
    """Of so many draws of each term; or with `logs`, of a random number of draws of one term."""

    def __init__(
        self, terms: Sequence[tuple[Floats, Floats]], counts: Floats, logs: Floats | None = None
    ) -> None:
        self._x, self._logs = (np.concatenate(column) for column in zip(*terms, strict=True))
        self._sizes = np.array([len(x) for x, _ in terms])
        self._starts = np.cumsum(self._sizes) - self._sizes
        self._counts, self._count_logs = counts, logs
        self._reach = float(np.abs(self._x).max()) or 1.0

    def _masses(self, theta: float) -> tuple[Floats, Floats, Floats]:
        logs = self._logs + theta * self._x
        tops = np.maximum.reduceat(logs, self._starts)
        masses = np.exp(np.maximum(logs - np.repeat(tops, self._sizes), -700))
        totals = np.add.reduceat(masses, self._starts)
        return masses, totals, tops + np.log(totals)

    def _log_total(self, logs: Floats) -> float:
        if self._count_logs is None:
            return float(self._counts @ logs)
        weights = self._count_logs + self._counts * logs[0]
        return float(weights.max() + np.log(np.exp(weights - weights.max()).sum()))

    def at(self, theta: float) -> Tilt:
        """The sum, tilted by θ."""
        masses, totals, logs = self._masses(theta)
        x, log_total = self._x / self._reach, self._log_total(logs)
        means = np.add.reduceat(masses * x, self._starts) / totals
        squares = masses * (x - np.repeat(means, self._sizes)) ** 2
        variances = np.add.reduceat(squares, self._starts) / totals
        if self._count_logs is None:
            mean, variance = self._counts @ means, self._counts @ variances
        else:
            weights = np.exp(self._count_logs + self._counts * logs[0] - log_total)
            draws = weights @ self._counts
            spread = weights @ (self._counts - draws) ** 2
            mean, variance = draws * means[0], draws * variances[0] + spread * means[0] ** 2
        return Tilt(theta, log_total, float(mean) * self._reach, math.sqrt(variance) * self._reach)

    def towards(self, target: float, floor: float) -> Tilt | None:
        """A tilt with its mean near the target; None if the tail there is below the floor."""
        tilt, low, high = self.at(0.0), -math.inf, math.inf
        for _ in range(200):
            if tilt.log_total - tilt.theta * target < floor:  # Chernoff's bound.
                return None
            miss = target - tilt.mean
            if abs(miss) <= min(tilt.std, abs(target) + tilt.std / 8) / 2:
                break
            low, high = (tilt.theta, high) if miss > 0 else (low, tilt.theta)
            longest = max(3 * abs(tilt.theta), 4 / self._reach)
            newton = np.divide(np.divide(miss, tilt.std), tilt.std)
            theta = tilt.theta + float(np.clip(newton, -longest, longest))
            margin = (high - low) / 8 if high - low < math.inf else 0
            tilt = self.at(theta if low + margin < theta < high - margin else low / 2 + high / 2)
        return tilt

    def range(self, tilt: Tilt, log_outside: float = -_LOG_OUTSIDE) -> tuple[float, float]:
        """Points that the tilted sum is between but for this chance, by Chernoff's bound."""
        ends = []
        for sign in -1, 1:
            best, s = math.inf, 8 / max(tilt.std, 1e-300)
            for _ in range(60):
                rise = self._log_total(self._masses(tilt.theta + sign * s)[2]) - tilt.log_total
                if (bound := (rise - log_outside) / s) > best:
                    break
                best, s = bound, s / 2
            ends.append(sign * best)
        return ends[0], ends[1]

    def most_draws(self, limit: float) -> float:
        """How many draws of the one term, which is not negative, could add up to under `limit`."""
        rates = 2.0 ** np.arange(2, 14, 2) / limit
        decays = [max(-self._masses(-rate)[2][0], 1e-300) for rate in rates.tolist()]
        return float(np.min((2 * _LOG_OUTSIDE + rates * limit) / decays))
