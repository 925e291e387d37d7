"""The logs of a discrete sum's functions beyond its list of masses.

Weighting each term's masses by exp(θx) weights the sum's likewise, and the right θ moves the
bulk to the point of interest, where nothing underflows any more.
"""

import math

import numpy as np

from variates.basics.array_types import Floats
from variates.distributions.composite.sums.representations.listed import Terms, in_units
from variates.distributions.core.distribution import Distribution
from variates.numerics.convolution.cumulants import Cumulants
from variates.numerics.convolution.lists import ListAlgebra, Masses

_HORIZON = 2**13  # Steps past the last mass, beyond which an endless tail is extrapolated.
_BUDGET = 2.0**30


class Tilting:
    """For terms whose values are in `unit`, given a list of their sum. Warnings must be off."""

    def __init__(
        self, terms: Terms, unit: int, listed: Distribution, ends: tuple[float, float], full: bool
    ) -> None:
        self._terms, self._unit, self._middle = terms, unit, listed._middle
        self._counts = np.array([float(count) for _, count in terms])
        self._least = 0.0 if full else 1e-30
        reach = np.array(listed._ends) - self._middle
        low, high = self._middle + reach * (1 if full else 12) + [-_HORIZON, _HORIZON]
        self._low, self._high = np.where(np.isfinite(ends), ends, np.rint([low, high]))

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
            upper = x[waiting][0] > self._middle
            side = waiting & ((x > self._middle) == upper)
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
        low, high = self._counts @ [v[[0, -1]] for v, _ in lists]
        inset = (
            0.25 if self._unit else 1e-9 * (high - low)
        )  # No finite tilt has its mean at an end.
        aim = min(max(target * (self._unit or 1), low + inset), high - inset)
        tilt = Cumulants(lists, self._counts).towards(aim, -math.inf)
        assert tilt is not None
        pivots = np.array([v[np.argmax(log + tilt.theta * v)] for v, log in lists])
        logs = [log + tilt.theta * (v - at) for (v, log), at in zip(lists, pivots, strict=True)]
        totals = np.array([np.log(np.exp(log - log.max()).sum()) + log.max() for log in logs])
        algebra = ListAlgebra(bool(self._unit), self._least, _BUDGET if self._least else math.inf)
        draws = []
        for (v, _), log, total, (_, count) in zip(lists, logs, totals, self._terms, strict=True):
            kept = (masses := np.exp(log - total)) > self._least
            draws.append(algebra.times((v[kept], masses[kept]), count))
        values, masses = algebra.total(draws)
        log_masses = np.log(masses) + self._counts @ totals
        log_masses -= tilt.theta * (values - self._counts @ pivots)
        share = 1e-4 if algebra.transformed else max(self._least * 1e18, 1e-100)
        values = values / (self._unit or 1)
        return values, log_masses, values[masses > share * masses.max()]

    def _reaching(self, part: Distribution, target: float, upper: bool) -> Masses:
        """A term's values and log masses, as far out as could carry the sum to the target."""
        low, high = part._extent
        if not part._on_integers or (low, high) == part._ends:
            values = part._atoms(*part._ends)[0]
        else:
            beyond = 64 + 2 * math.ceil(abs(target - self._middle))
            low = max(part._ends[0], low - beyond * (not upper))
            values = np.arange(low, min(part._ends[1], high + beyond * upper) + 1)
        logs = part._function("logpmf", values)
        return in_units(values, self._unit)[logs > -np.inf], logs[logs > -np.inf]
