"""The logs of a discrete sum's functions where its masses underflow.

Weighting each term's masses by exp(θx) weights the sum's likewise, and the right θ moves the
bulk to the point of interest, where nothing underflows any more.
"""

import math
from collections.abc import Callable, Sequence

import numpy as np

from variates.basics.array_types import Array, Floats
from variates.distributions.core.distribution import Distribution

_HORIZON = 2**13  # Steps past the listed values, beyond which an endless tail is extrapolated.


class Tilting:
    """Use it with NumPy's warnings off."""

    def __init__(
        self,
        total: Distribution,
        terms: Sequence[tuple[Distribution, int]],
        listed: Array,
        unit: int | None,
        add: Callable[[Sequence[tuple[Floats, Floats]]], tuple[Floats, Floats]],
    ) -> None:
        self._total, self._terms, self._add, self._unit = total, terms, add, unit or 0
        self._counts, (low, high) = np.array([count for _, count in terms]), total._ends
        self._low = low if low > -np.inf else listed[0] - _HORIZON
        self._high = high if high < np.inf else listed[-1] + _HORIZON

    def __call__(self, name: str, x: Floats) -> Floats:
        """The sum's `logpmf`, `logcdf` or `logsf`, for the tail that x is in."""
        inside = x.clip(self._low, self._high)
        logs, beyond = self._exact(name, inside), inside != x
        if beyond.any():
            step = 60 * np.sign(x - inside)[beyond]  # A multiple of the usual spacings.
            slopes = (logs[beyond] - self._exact(name, inside[beyond] - step)) / step
            logs[beyond] += np.nan_to_num(slopes) * (x - inside)[beyond]
        return logs

    def _exact(self, name: str, x: Floats) -> Floats:
        logs, waiting = np.empty(len(x)), np.ones(len(x), bool)
        while waiting.any():
            upper = x[waiting][0] > self._total._middle
            side = waiting & ((x > self._total._middle) == upper)
            target = x[side].min() if upper else x[side].max()
            values, log_masses, sure = self._tilted(target, upper)
            near = side & ((x == target) | ((x < sure[-1]) if upper else (x >= sure[0])))
            after = values.searchsorted(x[near], "right")
            if name == "logpmf":
                logs[near] = np.where(values[after - 1] == x[near], log_masses[after - 1], -np.inf)
            elif name == "logcdf":
                logs[near] = np.append(-np.inf, np.logaddexp.accumulate(log_masses))[after]
            else:
                tails = np.logaddexp.accumulate(log_masses[::-1])[::-1]
                logs[near] = np.append(tails, -np.inf)[after]
            waiting &= ~near
        return logs

    def _tilted(self, target: float, upper: bool) -> tuple[Floats, Floats, Floats]:
        """Values around the target, their log masses, and those whose masses are sure."""
        lists = [self._reaching(part, target, upper) for part, _ in self._terms]
        low, high = -60.0, 60.0
        for _ in range(40):
            middle = (low + high) / 2
            theta = math.sinh(middle) * 1e-12
            pivots = np.array([v[np.argmax(log + theta * v)] for v, log in lists])
            logs = [log + theta * (v - at) for (v, log), at in zip(lists, pivots, strict=True)]
            totals = np.array([np.log(np.exp(log - log.max()).sum()) + log.max() for log in logs])
            tilted = [
                (v, np.exp(log - total))
                for (v, _), log, total in zip(lists, logs, totals, strict=True)
            ]
            excess = self._counts @ [v @ p for v, p in tilted] - target * (self._unit or 1)
            if abs(excess) < 0.01 * (1 if self._unit else self._total._bulk_width * 1e-6):
                break
            low, high = (middle, high) if excess < 0 else (low, middle)
        values, masses = self._add([(v[p > 0], p[p > 0]) for v, p in tilted])
        offsets = self._in_units(values) - self._counts @ pivots
        log_masses = np.log(masses) + self._counts @ totals - theta * offsets
        return values, log_masses, values[masses > 1e-100]

    def _in_units(self, values: Array) -> Floats:
        return np.rint(values * float(self._unit)) if self._unit else values.astype(np.float64)

    def _reaching(self, part: Distribution, target: float, upper: bool) -> tuple[Floats, Floats]:
        """A term's values and log masses, as far out as could carry the sum to the target."""
        low, high = part._extent
        if not part._on_integers or (low, high) == part._ends:
            values = part._atoms(*part._ends)[0]
        else:
            beyond = 64 + 2 * math.ceil(abs(target - self._total._middle))
            low = max(part._ends[0], low - beyond * (not upper))
            values = np.arange(low, min(part._ends[1], high + beyond * upper) + 1)
        logs = part._function("logpmf", values)
        return self._in_units(values)[logs > -np.inf], logs[logs > -np.inf]
