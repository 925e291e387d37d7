"""What a law must be to become part of another, and what the composites share."""

import math
from typing import Any

import numpy as np

from variates.distributions.base import Distribution
from variates.distributions.continuous.base import ContinuousDistribution
from variates.distributions.discrete.base import DiscreteDistribution
from variates.distributions.discrete.categorical import Categorical
from variates.distributions.mixed import Sides
from variates.numerics.arguments import describe
from variates.numerics.arrays import Floats, Reals
from variates.numerics.floats import UNDERFLOWING
from variates.numerics.logs import log1mexp

DEEPEST = 50


def require_numbers(law: Any, operation: str) -> None:
    """Refuse a law of labels."""
    if np.dtype(law._dtype).kind not in "if":
        raise TypeError(f"{operation} needs values that are numbers, got labels in {describe(law)}")


def require_single(law: Any, operation: str) -> None:
    """Refuse a law with array parameters."""
    if law._batch:
        raise ValueError(
            f"{operation} needs parameters that are not arrays unless the result is a named "
            f"family, got a {type(law).__name__} of shape {law._batch}; take one entry at a time"
        )


def require_part(law: Any, operation: str) -> None:
    """Refuse whatever cannot go into a composite."""
    if not isinstance(law, Distribution):
        raise TypeError(f"{operation} needs distributions, such as Normal(), got {describe(law)}")
    require_numbers(law, operation)
    require_single(law, operation)
    if law._depth >= DEEPEST:
        raise ValueError(f"{operation} would nest composites over the limit of {DEEPEST} deep")


def is_discrete(law: object) -> bool:
    return isinstance(law, DiscreteDistribution)


def is_continuous(law: object) -> bool:
    return isinstance(law, ContinuousDistribution)


def point_mass(value: float) -> Categorical:
    """The law of a constant, which is on the integers if it is whole."""
    return Categorical([1], [int(value) if value % 1 == 0 and abs(value) < 2**63 else value])


def sides_of(law: Any) -> Sides:
    """Any law as a mixture of a discrete and a continuous one."""
    if is_discrete(law):
        return Sides(law, 0.0, None, -math.inf)
    return Sides(None, -math.inf, law, 0.0) if is_continuous(law) else law._sides


def typed_ends(law: Any, low: float, high: float) -> tuple[Reals, Reals]:
    """The ends of a support, as ints for a law on the integers."""
    whole = law._on_integers
    low, high = (int(end) if whole and math.isfinite(end) else float(end) for end in (low, high))
    return low, high


class FromLogs:
    """A mixin for a law that can work out the log of each tail, well where that tail is small."""

    def _log_lower(self, x: Floats) -> Floats:
        raise NotImplementedError

    def _log_upper(self, x: Floats) -> Floats:
        raise NotImplementedError

    def _logcdf(self, x: Reals) -> Reals:
        logs = self._log_lower(x)
        if np.any(large := logs > -0.5):
            logs[large] = log1mexp(self._log_upper(x[large]))
        return logs

    def _logsf(self, x: Reals) -> Reals:
        logs = self._log_upper(x)
        if np.any(large := logs > -0.5):
            logs[large] = log1mexp(self._log_lower(x[large]))
        return logs

    def _cdf(self, x: Reals) -> Reals:
        return np.exp(self._logcdf(x))

    def _sf(self, x: Reals) -> Reals:
        return np.exp(self._logsf(x))

    def _logpdf(self, x: Reals) -> Reals:
        raise NotImplementedError

    def _logpmf(self, x: Reals) -> Reals:
        raise NotImplementedError

    def _pdf(self, x: Reals) -> Reals:
        return np.exp(self._logpdf(x))

    def _pmf(self, x: Reals) -> Reals:
        return np.exp(self._logpmf(x))


class FromTable(FromLogs):
    """`FromLogs` for a discrete law that may have a table, which keeps ties such as 1/2 exact."""

    _table: Any  # A `Categorical` of the masses that do not underflow, or None.

    def _log_mass(self, x: Floats) -> Floats:
        raise NotImplementedError

    def _pmf(self, x: Reals) -> Reals:
        return np.exp(self._log_mass(x)) if self._table is None else self._table.pmf(x)

    def _cdf(self, x: Reals) -> Reals:
        return super()._cdf(x) if self._table is None else self._table.cdf(x)

    def _sf(self, x: Reals) -> Reals:
        return super()._sf(x) if self._table is None else self._table.sf(x)

    def _logpmf(self, x: Reals) -> Reals:
        return (
            self._log_mass(x) if self._table is None else self._mended("logpmf", self._log_mass, x)
        )

    def _logcdf(self, x: Reals) -> Reals:
        return (
            super()._logcdf(x)
            if self._table is None
            else self._mended("logcdf", self._log_lower, x)
        )

    def _logsf(self, x: Reals) -> Reals:
        return (
            super()._logsf(x) if self._table is None else self._mended("logsf", self._log_upper, x)
        )

    def _mended(self, name: str, exact: Any, x: Floats) -> Floats:
        logs: Floats = self._table._function(name, x)
        if np.any(far := logs < math.log(UNDERFLOWING)):
            logs[far] = exact(x[far])
        return logs
