"""What a distribution must be to become part of another, and what the composites share."""

import math

import numpy as np

from variates.basics.array_types import Floats, Reals
from variates.basics.cached import cached
from variates.basics.float_limits import UNDERFLOWING
from variates.distributions.composite import log_depth
from variates.distributions.core.distribution import Distribution
from variates.distributions.core.evaluation import Hook
from variates.distributions.core.part import DensityAccuracy
from variates.distributions.discrete.categorical import Categorical
from variates.distributions.discrete.constant import Constant
from variates.distributions.kinds.continuous import ContinuousDistribution
from variates.distributions.kinds.discrete import DiscreteDistribution
from variates.inputs.numbers import describe, real_number
from variates.numerics.special.logs import log1mexp

DEEPEST = 50


def has_numbers(distribution: Distribution) -> bool:
    """Whether the values are numbers, and not labels."""
    return np.dtype(distribution._dtype).kind in "if"


def require_numbers(distribution: Distribution, operation: str) -> None:
    """Refuse a distribution of labels."""
    if not has_numbers(distribution):
        raise TypeError(
            f"{operation} needs values that are numbers, got labels in {describe(distribution)}"
        )


def require_single(distribution: Distribution, operation: str) -> None:
    """Refuse a distribution with array parameters."""
    if distribution._batch:
        raise ValueError(
            f"{operation} needs parameters that are not arrays unless the result is a named "
            f"family, got a {distribution._name_in_errors()} of shape {distribution._batch}; "
            "take one entry at a time"
        )


def require_part(distribution: object, operation: str) -> None:
    """Refuse whatever cannot go into a composite."""
    if not isinstance(distribution, Distribution):
        raise TypeError(
            f"{operation} needs distributions, such as Normal(), got {describe(distribution)}"
        )
    require_numbers(distribution, operation)
    require_single(distribution, operation)
    if distribution._depth >= DEEPEST:
        raise ValueError(f"{operation} would nest composites over the limit of {DEEPEST} deep")


def is_discrete(distribution: object) -> bool:
    return isinstance(distribution, DiscreteDistribution)


def is_continuous(distribution: object) -> bool:
    return isinstance(distribution, ContinuousDistribution)


def point_mass(value: float) -> Constant:
    """The distribution of a constant, which is on the integers if it is whole."""
    return Constant(int(value) if value % 1 == 0 and abs(value) < 2**63 else value)


def typed_ends(distribution: Distribution, low: float, high: float) -> tuple[Reals, Reals]:
    """The ends of a support, as ints for a distribution on the integers."""
    whole = distribution._on_integers
    low, high = (int(end) if whole and math.isfinite(end) else float(end) for end in (low, high))
    return low, high


def read_bounds(low: object, high: object) -> tuple[float, float]:
    """The bounds of `truncate` or `clip`, with None as an infinity."""
    start = -math.inf if low is None else real_number("low", low, finite=False)
    stop = math.inf if high is None else real_number("high", high, finite=False)
    if start > stop:
        raise ValueError(f"low must be at most high, got {start}, {stop}")
    return start, stop


def log_probability(distribution: Distribution, low: float, high: float) -> float:
    """log P(low ≤ X ≤ high)."""
    with np.errstate(all="ignore"), log_depth.down_to(-math.inf):
        return float(distribution._log_between(np.array([low]), np.array([high]), True)[0])


class Unary(Distribution):
    """A mixin for the result of an operation on one distribution, `base`."""

    base: Distribution

    @property
    def _depth(self) -> int:
        return self.base._depth + 1

    @property
    def _density_accuracy(self) -> DensityAccuracy:
        return self.base._density_accuracy


def _exponential(logs: Hook, x: Floats) -> Floats:
    with log_depth.down_to(log_depth.UNDERFLOW):
        return np.exp(logs(x))


class FromLogs:
    """A mixin for a distribution that knows the log of each tail, well where the tail is small."""

    def _log_lower(self, x: Floats) -> Floats:
        raise NotImplementedError

    def _log_upper(self, x: Floats) -> Floats:
        raise NotImplementedError

    def _logcdf(self, x: Floats) -> Floats:
        logs = self._log_lower(x)
        if np.any(large := logs > -0.5):
            logs[large] = log1mexp(self._log_upper(x[large]))
        return logs

    def _logsf(self, x: Floats) -> Floats:
        logs = self._log_upper(x)
        if np.any(large := logs > -0.5):
            logs[large] = log1mexp(self._log_lower(x[large]))
        return logs

    def _cdf(self, x: Floats) -> Floats:
        return _exponential(self._logcdf, x)

    def _sf(self, x: Floats) -> Floats:
        return _exponential(self._logsf, x)

    def _logpdf(self, x: Floats) -> Floats:
        raise NotImplementedError

    def _logpmf(self, x: Floats) -> Floats:
        raise NotImplementedError

    def _pdf(self, x: Floats) -> Floats:
        return _exponential(self._logpdf, x)

    def _pmf(self, x: Floats) -> Floats:
        return _exponential(self._logpmf, x)


class FromTable(FromLogs):
    """`FromLogs` with a table, if there is one, which keeps ties such as 1/2 exact."""

    @cached
    def _table(self) -> Categorical | None:
        """The masses that do not underflow."""
        return None

    def _log_mass(self, x: Floats) -> Floats:
        raise NotImplementedError

    def _pmf(self, x: Floats) -> Floats:
        return np.exp(self._log_mass(x)) if self._table is None else self._table._function("pmf", x)

    def _cdf(self, x: Floats) -> Floats:
        return super()._cdf(x) if self._table is None else self._table._function("cdf", x)

    def _sf(self, x: Floats) -> Floats:
        return super()._sf(x) if self._table is None else self._table._function("sf", x)

    def _logpmf(self, x: Floats) -> Floats:
        return self._log_of("logpmf", x, self._log_mass, self._log_mass)

    def _logcdf(self, x: Floats) -> Floats:
        return self._log_of("logcdf", x, super()._logcdf, self._log_lower)

    def _logsf(self, x: Floats) -> Floats:
        return self._log_of("logsf", x, super()._logsf, self._log_upper)

    def _log_of(self, name: str, x: Floats, anywhere: Hook, where_small: Hook) -> Floats:
        if self._table is None:
            return anywhere(x)
        logs = self._table._function(name, x)
        if np.any(far := logs < math.log(UNDERFLOWING)):
            logs[far] = where_small(x[far])
        return logs
