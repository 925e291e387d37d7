"""The bases of the named families on the integers."""

from collections.abc import Callable
from contextlib import nullcontext
from typing import ClassVar, Self, TypeAlias

import numpy as np

from variates.basics.array_types import Bools, Floats, Ints, Reals
from variates.basics.float_limits import TINY
from variates.distributions.core.sampler_lookup import named_sampler
from variates.distributions.core.typevars import Name, Real, Whole
from variates.distributions.families.base import Family
from variates.distributions.kinds.discrete import MANY_POINTS, DiscreteDistribution
from variates.distributions.kinds.table_methods import (
    LONGEST_ALIAS_TABLE,
    LONGEST_TABLE,
    NEGLIGIBLE,
)
from variates.numerics.roots.bisection import first_integer
from variates.numerics.special.standard_normal import ndtri
from variates.numerics.special.tail_functions import Formulas, once_for_each_count
from variates.samplers.core.limits import LARGEST_COUNT, affordable, largest, require
from variates.samplers.core.sampler import Sampler
from variates.samplers.discrete.count_search import cdf_from_ratios
from variates.samplers.drivers.transform import Transform
from variates.samplers.tables.alias import Alias
from variates.samplers.tables.guide_table import GuidedInversion, GuideTable

_MARGIN = 32  # Counts beyond ten deviations, for the skew of a small variance.
_Formula: TypeAlias = Callable[..., int]


class DiscreteFamily(
    Family[Name, Whole, Ints, Real], DiscreteDistribution[Name, Whole, Ints, Real]
):
    """A named family on the integers."""

    def _once_each(self, function: Callable[[Floats], Floats], k: Floats) -> Floats:
        return function(k) if self._batch else once_for_each_count(function)(k)


class CountFamily(DiscreteFamily[Name, Whole, Real]):
    """A family of counts. Quantiles come from searching its own cdf, so the two always agree."""

    _FORMULAS: ClassVar[Formulas]  # Or a family overrides the six functions.

    def _pmf(self, k: Floats) -> Floats:
        return self._FORMULAS.density(k, *self._arguments)

    def _logpmf(self, k: Floats) -> Floats:
        return self._FORMULAS.log_density(k, *self._arguments)

    def _cdf(self, k: Floats) -> Floats:
        return self._FORMULAS.cdf(k, *self._arguments)

    def _sf(self, k: Floats) -> Floats:
        return self._FORMULAS.sf(k, *self._arguments)

    def _logcdf(self, k: Floats) -> Floats:
        return self._FORMULAS.logcdf(k, *self._arguments)

    def _logsf(self, k: Floats) -> Floats:
        return self._FORMULAS.logsf(k, *self._arguments)

    def _guess(self, q: Floats, upper: bool) -> Floats:
        """Roughly the quantile: the normal one, corrected for skewness."""
        z = -ndtri(q) if upper else ndtri(q)
        skewness = np.clip(np.nan_to_num(self._skewness()), -1, 1)
        corrected: Floats = z + skewness * (z * z - 1) / 6
        return self._mean() + 0.5 + self._std() * corrected

    def _reach(self) -> Reals:
        """A count that is passed with a chance under 1e-20, cheaply and not too far out."""
        raise NotImplementedError

    def _lower_reach(self) -> float:
        """The same for the lower tail, for scalar parameters."""
        return max(self._ends[0], int(self._mean() - 10 * self._var() ** 0.5 - _MARGIN))

    def _first(
        self, reached: Callable[[Self, Floats, Floats], Bools], q: Reals, *, upper: bool = False
    ) -> Floats:
        """For each q, the first k at which `reached(distribution, k, q)` holds."""
        shape = np.shape(q)
        distribution, levels = self._flattened(shape), np.ravel(q)
        low, high = (np.broadcast_to(end, levels.shape) for end in distribution._ends)
        with np.errstate(all="ignore"):
            found = first_integer(
                lambda k, which: (
                    (k >= high[which]) | reached(distribution._subset(which), k, levels[which])
                ),
                distribution._guess(levels, upper),
                low,
                high,
            )
        return found.reshape(shape)

    def _ppf(self, q: Floats) -> Floats:
        if np.size(q) < MANY_POINTS or self._batch or self._reach() > LARGEST_COUNT:
            return self._first(lambda distribution, k, q: distribution._cdf(k) >= q, q)
        # F(k − 1) < q ≤ F(k) is the rule of inversion, at the float just below q.
        just_below = (q.view(np.int64) - 1).view(np.float64)
        counts = np.empty(len(q), np.int64)
        named_sampler(self, self._samplers, "inversion")._transform(just_below, counts)
        if just_below.min() == 0:
            counts[just_below == 0] = self._ppf(np.array([TINY]))
        return counts.astype(np.float64)

    def _isf(self, q: Floats) -> Floats:
        return self._first(lambda distribution, k, q: distribution._sf(k) <= q, q, upper=True)

    def _invert(self, u: Floats, *parameters: Reals) -> Floats:
        """The k with F(k − 1) ≤ U < F(k), exactly."""

        def reached(distribution: Self, k: Floats, u: Floats) -> Bools:
            cdf = distribution._cdf(k)
            passed: Bools = cdf > u
            if u.min() == 0:  # Step past the counts whose mass rounds to 0.
                passed &= (u > 0) | (cdf > 1e-300) | (distribution._pmf(k) > 0)
            return passed

        return self._with(*parameters)._first(reached, u)

    def _require_samplable(self) -> None:
        with np.errstate(over="ignore") if self._batch else nullcontext():
            reach = largest(self._reach())
        if reach > LARGEST_COUNT:
            raise OverflowError(
                f"this {type(self).__name__} could give a count of {reach:.3g}, and counts past "
                "2**53 are not exact; its functions, such as ppf, still work"
            )

    def _formula(
        self, formula: _Formula, retry: _Formula | None = None, steps: float = 0
    ) -> Transform:
        """A sampler for a quick formula, with the exact cdf behind it."""
        return Transform(
            formula, self._parameters, dtype=np.int64, retry=retry, settle=self._invert, steps=steps
        )

    def _sequential(self, formula: _Formula) -> Transform:
        return self._formula(formula, steps=affordable(self.mean() + 1, "steps"))

    def _guided(self, quick: _Formula | None, search: _Formula) -> Sampler:
        """Inversion by the formulas at first, and by a guide table once that is worth building."""
        low, high = (0, np.inf) if self._batch else (int(self._lower_reach()), float(self._reach()))
        # A short search is as fast for a few draws, and much quicker to compile.
        direct = self._formula(quick, search) if quick and high >= 200 else self._formula(search)
        if high - low > LONGEST_TABLE:
            return direct

        def tabulate() -> GuideTable:
            with np.errstate(all="ignore"):
                cdf, error = cdf_from_ratios(self._mass_ratio(np.arange(low, high // 1)))
            return GuideTable(cdf, low, error, self._invert)

        return GuidedInversion(direct, tabulate, 3000 + 10 * (high - low) if quick else 100)

    def _mass_ratio(self, k: Floats) -> Floats:
        """pmf(k + 1)/pmf(k), for a family that has a guide table."""
        raise NotImplementedError

    def _alias(self) -> Alias:
        require(not self._batch, "it needs a table, and so parameters that are not arrays")
        span = float(self._reach() - self._lower_reach()) - _MARGIN
        require(span <= LONGEST_ALIAS_TABLE, f"its table would hold about {span:.3g} values")

        def tabulate() -> tuple[int, Floats]:
            low, high = self._at("ppf", NEGLIGIBLE), self._at("isf", NEGLIGIBLE)
            return int(low), self.pmf(np.arange(low, high + 1))

        return Alias(tabulate)
