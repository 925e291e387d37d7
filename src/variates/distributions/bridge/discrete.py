"""SciPy's distributions on the integers."""

import math
from collections.abc import Callable

import numpy as np

from variates.basics.array_types import Floats, Reals
from variates.basics.cached import cached
from variates.distributions.bridge.bridged import Bridged
from variates.distributions.bridge.calling import TOLERANCE, probe_levels, require_agreement
from variates.distributions.kinds.discrete import DiscreteDistribution
from variates.distributions.kinds.summed_pmf import SummedPmf
from variates.numerics.quadrature.intervals import log_over_intervals
from variates.samplers.core.limits import LARGEST_COUNT

_LONGEST_RUN = 2**17
_SHORT_RUN = 64


class ScipyMasses(Bridged, DiscreteDistribution):
    """A distribution whose tails are sums of SciPy's masses."""

    def _check(self) -> None:
        if not abs((total := self._summed._total) - 1) <= TOLERANCE:
            raise ValueError(f"its masses add up to {total:.12g}, not to 1 within {TOLERANCE:g}")
        self._compare_runs(np.array([self.median()]), _SHORT_RUN)

    def _compare_runs(self, starts: Floats, length: int) -> None:
        """Check the cdf's rise against the masses, along a run of values from each start."""
        k = np.unique(starts[np.abs(starts) < LARGEST_COUNT - length])[:, None] + np.arange(length)
        masses = self.pmf(k)
        sums = self.cdf(k[:, :1] - 1) + masses.cumsum(axis=1)
        require_agreement(k.ravel(), self.cdf(k).ravel(), sums.ravel(), "masses")
        if masses.min(initial=0) < -TOLERANCE:
            raise ValueError(f"its masses must not be negative, got {masses.min():.6g}")

    def _support(self) -> tuple[Reals, Reals]:
        low, high = np.ceil(self._scipy.support[0]), np.floor(self._scipy.support[1])
        return int(low) if math.isfinite(low) else low, int(high) if math.isfinite(high) else high

    def _pmf(self, x: Floats) -> Floats:
        return self._scipy("pmf", x)

    def _logpmf(self, x: Floats) -> Floats:
        # SciPy's logs are differences of log-gammas, and often worse than its masses.
        masses = self._scipy("pmf", x)
        logs = np.log(masses)
        if (lost := ~((masses > 1e-290) & (masses < 0.9))).any():
            logs[lost] = self._scipy("logpmf", x[lost])
        return logs


class ScipyCounts(ScipyMasses):
    """One with a formula for its cdf, which is checked against the masses and then used."""

    def _check(self) -> None:
        quantiles = self.ppf(probe_levels())
        first, last = quantiles[[0, -1]]
        if not np.isfinite(quantiles[:-17]).all() or np.any(np.diff(quantiles) < 0):
            raise ValueError("its cdf does not rise from 0 to 1")
        if last - first < _LONGEST_RUN:
            self._compare_runs(np.array([first - 1]), int(last - first) + _SHORT_RUN)
        else:
            self._compare_runs(quantiles - _SHORT_RUN // 2, _SHORT_RUN)
            self._compare_gaps(np.unique(quantiles[np.abs(quantiles) < LARGEST_COUNT]))
        k = np.unique(quantiles)
        require_agreement(k, self.cdf(k), 1 - self.sf(k), "sf")

    def _compare_gaps(self, k: Floats) -> None:
        """Check the cdf's rise against the masses between values, summed by quadrature."""
        cdf, starts = self.cdf(k), k[:-1] + 1

        def compare(logpmf: Callable[[Floats], Floats]) -> None:
            logs = log_over_intervals(logpmf, starts, k[1:] + 1, np.empty(0), whole=True)
            require_agreement(k[1:], cdf[1:], cdf[:1] + np.exp(logs).cumsum(), "masses")

        try:
            compare(self.logpmf)
        except ValueError:  # Either of SciPy's formulas may be the one that keeps its digits.
            compare(lambda x: self._scipy("logpmf", x))

    def _pmf(self, x: Floats) -> Floats:
        return self._mended(x, super()._pmf(x), 0.0, 0.0)

    def _logpmf(self, x: Floats) -> Floats:
        return self._mended(x, super()._logpmf(x), -np.inf, -np.inf)

    def _cdf(self, x: Floats) -> Floats:
        return self._mended(x, self._scipy("cdf", x), 0.0, 1.0)

    def _sf(self, x: Floats) -> Floats:
        if self._scipy.has_formula("sf"):
            return self._mended(x, self._scipy("sf", x), 1.0, 0.0)
        tail = 1 - self._cdf(x)
        # Where the subtraction has lost its digits, the masses can supply them.
        if (far := tail < 1e-3).any() and self._summed_if_any is not None:
            tail[far] = self._summed_if_any.sf(x[far])
        return tail

    def _mended(self, x: Floats, values: Floats, below: float, above: float) -> Floats:
        """A formula's limit where it overflows far out. Nearer in, NaN is a fault."""
        if (lost := np.isnan(values)).any():
            low, high = self._bulk
            values[lost & (x < low)], values[lost & (x > high)] = below, above
        return values

    @cached
    def _bulk(self) -> tuple[float, float]:
        """The values beyond which SciPy's cdf is within rounding of 0 and of 1."""
        steps = 2.0 ** np.arange(0, 64, 0.125)
        k = np.concatenate((-np.floor(steps[::-1]), [0], np.floor(steps)))
        cdf = self._scipy("cdf", k)
        low, high = k[cdf < 1e-15], k[cdf > 1 - 1e-15]
        return low.max(initial=-np.inf), high.min(initial=np.inf)

    @cached
    def _summed_if_any(self) -> SummedPmf | None:
        try:
            return self._summed
        except ValueError:
            return None
