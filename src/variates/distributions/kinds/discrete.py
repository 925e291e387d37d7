"""The base of the distributions whose values can be listed."""

import contextlib
import math
from collections.abc import Callable
from typing import ClassVar, cast

import numpy as np

from variates.basics.array_types import Array, Bools, DType, Floats, Ints, Reals
from variates.basics.cached import cached
from variates.basics.float_limits import TINY, UNDERFLOWING
from variates.distributions.core.definition import MethodTable
from variates.distributions.core.distribution import Distribution
from variates.distributions.core.evaluation import Hook
from variates.distributions.core.part import (
    MOST_ATOMS,
    Decomposition,
    DensityAccuracy,
    TooManyAtomsError,
)
from variates.distributions.core.tails import log_difference
from variates.distributions.core.typevars import Name, Real
from variates.distributions.kinds.pmf_gaps import GappedPmf
from variates.distributions.kinds.summed_pmf import SummedPmf
from variates.distributions.kinds.table_methods import TABLE_METHODS
from variates.distributions.kinds.with_atoms import WithAtoms
from variates.inputs.numbers import real_array
from variates.numerics.moments.continuous import Summary
from variates.numerics.moments.discrete import (
    log_side_moments,
    summary,
    summary_from_sides,
    summary_of_atoms,
)
from variates.numerics.quadrature.intervals import log_over_intervals
from variates.numerics.roots.bisection import first_integer
from variates.numerics.special.logs import log_of_tail
from variates.numerics.special.normal_quantile import SMALLEST_UNIFORM
from variates.samplers.core.limits import LARGEST_COUNT
from variates.samplers.core.sampler import Sampler, Value, Values

_FEW_VALUES = 2**16
_CANCELLED, _MOST_ADDED = 1e-3, 2**16

# For fewer points than this, `ppf` searches rather than compile and set up a sampler.
MANY_POINTS = 2**11


class DiscreteDistribution(WithAtoms[Name, Value, Values, Real]):
    """A distribution with a probability mass at each of its values.

    For a distribution of your own on the integers, define `support` and either `pmf` or `cdf`, for
    one number or for arrays. It then has every function and moment, composes like any other, and
    has the methods below. Either end may be infinite, and the tails may be heavy.

    | Method | How it works | Valid | Uniforms |
    |---|---|---|---|
    | `inversion` | A guide table of the bulk; the tails are settled by searching the cdf | always | 1 |
    | `sequential` | Steps up from the lowest value until the cdf passes $U$ | a lowest value; all but $2^{-64}$ of each tail within $2^{17}$ values | 1 |
    | `alias` | Walker's table of the masses | the same within $2^{18}$ values | 1 |

    A pmf must add up to 1 within 1e-8. More than $2^{16}$ from the end of the support (or from 0),
    it is summed by quadrature, which needs it to be smooth there. A cdf alone cannot show masses
    or upper tails below about 1e-16: define `sf`, `logpmf` or any other function too, and it is
    used.

    Examples:
        >>> class YuleSimon(vt.DiscreteDistribution):
        ...     def support(self):
        ...         return 1, np.inf
        ...
        ...     def pmf(self, k):
        ...         return 4 / (k * (k + 1) * (k + 2))
        >>> citations = YuleSimon()
        >>> round(citations.mean(), 9), citations.var(), citations.ppf(0.99)
        (2.0, inf, 13.0)
        >>> citations.sample(2, source=vt.Replay([0.5, 0.95]))
        array([1, 5])
    """  # noqa: E501

    _METHODS: ClassVar[MethodTable] = TABLE_METHODS

    @property
    def _on_integers(self) -> bool:
        return True

    @property
    def _dtype(self) -> DType:
        return np.int64 if self._on_integers else np.float64

    @cached
    def _decomposition(self) -> Decomposition:
        return Decomposition(cast(Distribution, self), 0.0, None, -math.inf)

    def _evaluate(self, name: str, hook: Hook, x: object) -> Reals:
        """The hooks of a distribution on the integers see only whole numbers."""
        if not self._on_integers:
            return super()._evaluate(name, hook, x)
        if isinstance(x, int | float) and abs(x) < 2**53:
            whole: Reals = float(math.floor(x))
            if whole != x and name.endswith("pmf"):
                whole = -math.inf
        else:
            x = real_array("x", x)
            whole = np.floor(x)
            if name.endswith("pmf") and np.any(between := whole < x):
                whole = np.where(between, -np.inf, whole)
        return super()._evaluate(name, hook, whole)

    def _defines(self, *names: str) -> bool:
        """Whether the distribution has its own version of any of these functions."""
        own, fallback = type(self), DiscreteDistribution
        return any(getattr(own, f"_{n}") is not getattr(fallback, f"_{n}") for n in names)

    @property
    def _density_accuracy(self) -> DensityAccuracy:
        return (
            DensityAccuracy.LOGS if self._defines("pmf", "logpmf") else DensityAccuracy.DIFFERENCES
        )

    @cached
    def _log_noise_floor(self) -> float:
        """Masses are added as they are, noise and all."""
        return -math.inf

    @cached
    def _summed(self) -> SummedPmf:
        name, (low, high) = self._name_in_errors(), self._ends
        if not self._defines("pmf", "logpmf"):
            raise TypeError(f"{name} must define its pmf or its cdf")
        if np.floor(low) != low or np.floor(high) != high:
            raise ValueError(f"support() must give whole numbers or infinities, got {(low, high)}")
        return SummedPmf(name, self.pmf, self.logpmf, low, high)

    @property
    def _gapped(self) -> GappedPmf | None:
        """The sums of a pmf with gaps, where the tails too come from the pmf."""
        summed = not self._defines("cdf", "logcdf", "sf", "logsf") and self._on_integers
        return self._summed.gapped if summed else None

    def _pmf(self, x: Floats) -> Floats:
        if self._defines("logpmf"):
            return np.exp(self._logpmf(x))
        cdf = self.cdf(x)
        masses, upper = cdf - self.cdf(x - 1), cdf > 0.5
        if self._defines("sf", "logsf"):
            masses[upper] = self.sf(x[upper] - 1) - self.sf(x[upper])
        if not np.all(rising := masses > -1e-12):
            raise ValueError(
                f"the cdf of {self._name_in_errors()} must never fall or be NaN, "
                f"got a step of {masses[rising.argmin()]} at {x[rising.argmin()]:.0f}"
            )
        return np.where(masses > 0, masses, 0.0)

    def _cdf(self, x: Floats) -> Floats:
        if self._defines("logcdf"):
            return np.exp(self._logcdf(x))
        if self._defines("sf", "logsf") and not self._defines("pmf", "logpmf"):
            return 1 - self._sf(x)
        return self._summed.cdf(x)

    def _sf(self, x: Floats) -> Floats:
        if self._defines("logsf"):
            return np.exp(self._logsf(x))
        return self._summed.sf(x) if self._defines("pmf", "logpmf") else 1 - self._cdf(x)

    def _logcdf(self, x: Floats) -> Floats:
        tail = self._cdf(x)
        logs = log_of_tail(tail, self._sf(x))
        if self._can_sum_logs and np.any(far := tail < UNDERFLOWING):
            logs[far] = self._log_mass_total(np.full(far.sum(), -np.inf), x[far])
        return logs

    def _logsf(self, x: Floats) -> Floats:
        tail = self._sf(x)
        logs = log_of_tail(tail, self._cdf(x))
        if self._can_sum_logs and np.any(far := tail < UNDERFLOWING):
            logs[far] = self._log_mass_total(x[far], np.full(far.sum(), np.inf))
        return logs

    @property
    def _can_sum_logs(self) -> bool:
        return not self._broadcasts and self._defines("logpmf")

    def _ppf(self, q: Floats) -> Floats:
        if len(q) < MANY_POINTS or q.min() == TINY or not self._fits_counts:
            return super()._ppf(q)
        # F(k − 1) < q ≤ F(k) is the rule of inversion, at the float just below q.
        values = np.empty(len(q), self._dtype)
        self._guide._transform(np.nextafter(q, 0), values)
        return values.astype(np.float64)

    def _search(self, reached: Callable[[Floats, Ints], Bools], count: int) -> Floats:
        if not self._on_integers:
            return super()._search(reached, count)
        low, high = (np.full(count, end) for end in self._ends)
        return first_integer(reached, np.zeros(count), low, high)

    @property
    def _slow_tails(self) -> bool:
        """Whether each value of the cdf in the bulk takes a long sum."""
        summed = not self._defines("cdf", "logcdf") and self._defines("pmf", "logpmf")
        return summed and not self._summed.lists(self._middle)

    @cached
    def _guide(self) -> Sampler:
        return TABLE_METHODS["inversion"](self)

    def _exact_inverse(self, u: Floats) -> Floats:
        """The x with F(x − 1) ≤ U < F(x). In an endless lower tail, 0 counts as 2⁻⁵⁴."""
        if self._ends[0] == -np.inf:
            u = np.where(u == 0, SMALLEST_UNIFORM, u)
        with np.errstate(all="ignore"):
            x = self._search(lambda x, which: self._function("cdf", x) > u[which], len(u))
        if self._on_integers and np.any(np.abs(x) > LARGEST_COUNT):
            raise OverflowError(
                f"this {self._name_in_errors()} gave a count of {np.abs(x).max():.3g}, and counts "
                "past 2**53 are not exact; its functions, such as ppf, still work"
            )
        return x

    @cached
    def _fits_counts(self) -> bool:
        """Whether every value that a uniform can select is exact as a float."""
        if not self._on_integers or max(map(abs, self._ends)) <= LARGEST_COUNT:
            return True
        return max(-self.ppf(SMALLEST_UNIFORM), self.isf(SMALLEST_UNIFORM)) <= LARGEST_COUNT

    def _atoms(self, low: float, high: float, most: int = MOST_ATOMS) -> tuple[Array, Floats]:
        low, high = max(np.ceil(low), self._ends[0]), min(np.floor(high), self._ends[1])
        if high - low >= min(most, 2**8):
            low, high = max(low, self._extent[0] - 1), min(high, self._extent[1] + 1)
        if low > high or low == np.inf or high == -np.inf:
            return np.empty(0, np.int64), np.empty(0)
        if not high - low < most or max(-low, high) > LARGEST_COUNT:
            raise TooManyAtomsError(most)
        values = np.arange(int(low), int(high) + 1, dtype=np.int64)
        masses = self._function("pmf", values)
        return values[masses > 0], masses[masses > 0]

    def _log_between(self, low: Floats, high: Floats, closed: bool | Bools = False) -> Floats:
        low = np.where(closed, np.nextafter(low, -np.inf), low)
        if self._on_integers:
            low, high = np.floor(low), np.floor(high)
        return log_difference(self._function, self._middle, low, high, self._log_mass_total)

    def _log_mass_total(self, low: Floats, high: Floats) -> Floats:
        """log P(low < X ≤ high), by adding masses."""
        if not self._on_integers:
            return np.log(self._masses_between(low, high))
        start, stop = np.maximum(low + 1, self._ends[0]), np.minimum(high, self._ends[1]) + 1
        if self._gapped is not None:
            return self._gapped.log_sums(start, stop)
        return log_over_intervals(self.logpmf, start, stop, np.floor(self._knots), whole=True)

    def _masses_between(self, low: Floats, high: Floats) -> Floats:
        """Off the integers: a difference of tails, or the listed atoms where that cancels badly."""
        upper, (larger, smaller) = low >= self._middle, np.empty((2, len(low)))
        for name, side, inner, outer in ("sf", upper, low, high), ("cdf", ~upper, high, low):
            larger[side], smaller[side] = (self._function(name, x[side]) for x in (inner, outer))
        totals = np.maximum(larger - smaller, 0)
        for k in np.flatnonzero((totals <= _CANCELLED * larger) & (not self._slow_tails)).tolist():
            with contextlib.suppress(TooManyAtomsError):
                values, masses = self._atoms(float(low[k]), float(high[k]), _MOST_ADDED)
                totals[k] = masses[values > low[k]].sum()
        return np.asarray(totals)

    def _support_within(self, low: float, high: float) -> tuple[float, float] | None:
        low, high = max(low, self._ends[0]), min(high, self._ends[1])
        if self._on_integers:
            low, high = float(np.ceil(low)), float(np.floor(high))

        def occupied(start: Reals, stop: Reals) -> Bools:
            starts, stops = np.broadcast_arrays(*np.atleast_1d(start, stop))
            return self._log_between(starts, stops, True) > -np.inf

        if not (low <= high and occupied(low, high)[0]):
            return None
        if low > -np.inf and self._at("logpmf", low) == -np.inf:
            low = float(self._search(lambda x, _: occupied(low, x), 1)[0])
        if high < np.inf and self._at("logpmf", high) == -np.inf:
            beyond = lambda x, _: ~occupied(np.nextafter(x, np.inf), high)  # noqa: E731
            high = float(self._search(beyond, 1)[0])
        return low, high

    def _summary_over_points(self) -> Summary | None:
        """For a function or a part of a sum with very many values."""
        points = self._weighted_points
        if points is None or points.sketch is None or (moments := points.moments()) is None:
            return None
        mean, var, third, fourth = np.array(moments)
        return summary(mean, np.sqrt(var), third / var**1.5, fourth / var**2 - 3)

    @cached
    def _summary(self) -> Summary:
        if (known := self._summary_over_points()) is not None:
            return known
        (low, high), centre = self._ends, self._middle
        if not self._on_integers or high - low < _FEW_VALUES:
            values, masses = self._atoms(low, high)
            return summary_of_atoms(values, masses / math.fsum(masses))
        if self._gapped is not None:
            return self._gapped.summary(centre)
        # A tail that is 1 − cdf has no relative accuracy far out.
        floor = -400.0 if self._defines("pmf", "logpmf", "sf", "logsf") else -21.0
        scale = max(self._bulk_width // 2, 1.0)
        below = log_side_moments(lambda t: self.logcdf(centre - t - 1), centre - low, scale, floor)
        above = log_side_moments(lambda t: self.logsf(centre + t), high - centre, scale, floor)
        return summary_from_sides(centre, below, above)
