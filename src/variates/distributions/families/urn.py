"""The base of the counts of good balls drawn from an urn that changes with each draw."""

import numpy as np

from variates.basics.array_types import Floats, Reals
from variates.basics.cached import cached
from variates.distributions.core.typevars import Name, Real, Whole
from variates.distributions.families.counts import CountFamily
from variates.numerics.moments.urn import urn_cumulants
from variates.numerics.series.urn import URN


class UrnFamily(CountFamily[Name, Whole, Real]):
    """A subclass defines `_urn`, and `_arguments` as `table_at` takes them."""

    _FORMULAS = URN

    def _urn(self) -> tuple[Floats, ...]:
        """The arguments of `urn_cumulants`."""
        raise NotImplementedError

    @cached
    def _cumulants(self) -> tuple[Floats, ...]:
        good, bad, draws, left = self._urn()
        with np.errstate(all="ignore"):
            mean, var, third, fourth = urn_cumulants(good, bad, draws, left)
            # With so few balls the general formulas are 0/0, and the count is one trial or fixed.
            few = (good + bad >= 0) & (good + bad <= 3)
            mean, var = np.where(good == 0, 0.0, mean), np.where(var > 0, var, 0.0)
            third = np.where(few & (good + bad < 3), 0.0, third)
            return mean, var, third, np.where(few, 1 - 6 * var, fourth)

    def _mean(self) -> Reals:
        return self._cumulants[0]

    def _var(self) -> Reals:
        return self._cumulants[1]

    def _skewness(self) -> Reals:
        _, var, third, _ = self._cumulants
        return np.where(var > 0, third / np.sqrt(var), np.nan)

    def _kurtosis(self) -> Reals:
        _, var, _, fourth = self._cumulants
        return np.where(var > 0, fourth / var, np.nan)
