"""Truncation where the parameters or the bounds are arrays."""

import math
from functools import partial
from typing import ClassVar

import numpy as np

from variates.basics.array_types import Floats, Reals
from variates.basics.cached import cached
from variates.basics.float_limits import UNDERFLOWING
from variates.distributions.composite.array_bounds import ArrayBounded
from variates.distributions.composite.truncation.array_moments import (
    TAIL_LEFT_OUT,
    moments_of_counts,
    moments_of_densities,
)
from variates.distributions.core.definition import MethodTable
from variates.distributions.core.distribution import Distribution
from variates.distributions.core.gateway import operations
from variates.distributions.core.part import Integrand
from variates.numerics.special.logs import log1mexp
from variates.numerics.special.normal_quantile import SMALLEST_UNIFORM
from variates.samplers.core.limits import LARGEST_COUNT, too_large_to_count
from variates.samplers.drivers.transform import QuantileInversion

_LOG_FAIR_SHARE = math.log(2.0**-10)  # A smaller difference of two tails has lost digits.
_ENTRIES_AT_ONCE = 2**8


class ArrayTruncated(ArrayBounded):
    """`low` and `high` are as they were given. Its one method is `inversion`."""

    _PLAIN_NAME: ClassVar[str] = "truncated distribution"
    _OPERATION: ClassVar[str] = "truncate"
    _METHODS: ClassVar[MethodTable] = {
        "inversion": lambda d: QuantileInversion(d._invert_with, d._parameters, d._dtype)
    }

    def _support(self) -> tuple[Reals, Reals]:
        low, high = self.base.support()
        return np.maximum(self.low, low), np.minimum(self.high, high)

    @property
    def _start(self) -> Reals:
        """The point above which the base's values are kept."""
        return self._ends[0] - self._on_integers

    def _log_of_base(self, low: Reals, high: Reals) -> Floats:
        """log P(low < X ≤ high) for the base, from its smaller tails."""
        tail, shape = (
            self.base._function,
            np.broadcast_shapes(self._batch, np.shape(low), np.shape(high)),
        )
        low, high = np.broadcast_to(low, shape), np.broadcast_to(high, shape)
        above, below = tail("logsf", low), tail("logcdf", high)
        larger = np.minimum(above, below)
        smaller = np.where(above < below, tail("logsf", high), tail("logcdf", low))
        share = log1mexp(np.fmin(smaller - larger, 0))
        logs = np.where(low < high, larger + share, -np.inf)
        if np.any(narrow := (low < high) & (share < _LOG_FAIR_SHARE) & (larger > -np.inf)):
            base = self._flattened(shape)._entries(np.flatnonzero(narrow)).base
            total = self._log_total_of(base, low[narrow], high[narrow])
            doubt = 2.0**-48 * (1 - larger[narrow]) * np.exp(-share[narrow])
            logs[narrow] = np.where(np.abs(total - logs[narrow]) <= doubt, total, logs[narrow])
        return logs

    def _log_total_of(self, base: Distribution, low: Floats, high: Floats) -> Floats:
        """The same from the density, if the interval is narrow enough. The caller checks that."""
        raise NotImplementedError

    @cached
    def _log_total(self) -> Floats:
        with np.errstate(all="ignore"):
            return self._log_of_base(self._start, self._ends[1])

    def _log_lower(self, x: Floats) -> Floats:
        return np.minimum(self._log_of_base(self._start, x) - self._log_total, 0)

    def _log_upper(self, x: Floats) -> Floats:
        return np.minimum(self._log_of_base(x, self._ends[1]) - self._log_total, 0)

    def _logcdf(self, x: Floats) -> Floats:
        logs = self._log_lower(x)
        return np.where(logs < -0.5, logs, log1mexp(self._log_upper(x)))

    def _logsf(self, x: Floats) -> Floats:
        logs = self._log_upper(x)
        return np.where(logs < -0.5, logs, log1mexp(self._log_lower(x)))

    def _cdf(self, x: Floats) -> Floats:
        return np.exp(self._log_lower(x))

    def _sf(self, x: Floats) -> Floats:
        return np.exp(self._log_upper(x))

    def _logpdf(self, x: Floats) -> Floats:
        return self.base._function("logpdf", x) - self._log_total

    def _pdf(self, x: Floats) -> Floats:
        return np.exp(self._logpdf(x))

    def _logpmf(self, x: Floats) -> Floats:
        return np.minimum(self.base._function("logpmf", x) - self._log_total, 0)

    def _pmf(self, x: Floats) -> Floats:
        return np.exp(self._logpmf(x))

    def _log_levels(self, lower: Floats, upper: Floats) -> tuple[Floats, Floats]:
        """The logs of the base's two tails at the point where these are the truncated ones."""
        below = self.base._function("logcdf", np.asarray(self._start))
        above = self.base._function("logsf", np.asarray(self._ends[1]))
        return (
            np.logaddexp(below, np.log(lower) + self._log_total),
            np.logaddexp(above, np.log(upper) + self._log_total),
        )

    def _through_base(self, left: Floats, right: Floats) -> Floats:
        """For 1-d parameters, the base's quantile at these logs of its tails."""
        x = np.empty(len(left))
        for name, logs, side in ("ppf", left, left <= right), ("isf", right, left > right):
            which = np.flatnonzero(side)
            levels = np.exp(logs[which]).clip(UNDERFLOWING, 1)
            x[which] = self._entries(which).base._function(name, levels)
        return x.clip(*self._ends)

    def _quantiles(self, lower: Floats, upper: Floats, name: str | None) -> Floats:
        """For 1-d parameters, the points with these tails, of which the one `name`d is exact.

        With no name, they need only be near as a share of the distribution's width.
        """
        raise NotImplementedError

    def _at_tails(self, lower: Floats, upper: Floats, name: str | None) -> Floats:
        flat = self._flattened(lower.shape)
        return flat._quantiles(lower.ravel(), upper.ravel(), name).reshape(lower.shape)

    def _ppf(self, q: Floats) -> Floats:
        return self._at_tails(q, 1 - q, "cdf")

    def _isf(self, q: Floats) -> Floats:
        return self._at_tails(1 - q, q, "sf")

    def _invert_with(self, u: Floats, *parameters: Reals) -> Floats:
        entries = self._with(*parameters)
        u = np.where((u == 0) & (entries._ends[0] == -np.inf), SMALLEST_UNIFORM, u)
        with np.errstate(all="ignore"):
            if not self._on_integers:
                return entries._quantiles(u, 1 - u, None)
            counts = entries._quantiles(np.nextafter(u, 1), 1 - u, "cdf")
        if np.abs(counts).max(initial=0) > LARGEST_COUNT:
            raise too_large_to_count(self)
        return counts

    def _quick_moments(self) -> Floats:
        """For 1-d parameters, the mean and three central moments, or NaN where that takes more."""
        levels = np.array([TAIL_LEFT_OUT, 0.25, 0.5, 0.75, 1])[:, None]
        lower, upper, _ = np.broadcast_arrays(levels, levels[::-1], self._ends[0])
        quantiles = self._at_tails(lower, upper, None)
        by_rule = moments_of_counts if self._on_integers else moments_of_densities
        return by_rule(partial(self._function, "pmf" if self._on_integers else "pdf"), quantiles)

    @cached
    def _moments(self) -> Floats:
        moments, entries = np.empty((4, count := math.prod(self._batch))), np.arange(count)
        for first in range(0, count, _ENTRIES_AT_ONCE):
            which = entries[first : first + _ENTRIES_AT_ONCE]
            moments[:, which] = self._entries(which)._quick_moments()
        return moments

    def _moment_of_order(self, order: int) -> Floats:
        """The mean or a central moment, by adaptive quadrature where the fixed rules fell short."""

        def powers(entries: Distribution) -> Integrand:
            centre = np.nan_to_num(entries.mean(), posinf=0, neginf=0) if order > 1 else None
            return lambda x, which: (x - (0.0 if centre is None else centre[which])) ** order

        moments: Floats = self._moments[order - 1].copy()
        if len(rest := np.flatnonzero(np.isnan(moments))):
            moments[rest] = operations.expectation_of(self._entries(rest), powers)
        return moments.reshape(self._batch)

    @cached
    def _centre(self) -> Floats:
        return self._moment_of_order(1)

    def _mean(self) -> Reals:
        return self._centre

    def _about_mean(self, order: int) -> Floats:
        return np.where(np.isnan(self._centre), np.nan, self._moment_of_order(order))
