"""The kth smallest of n independent draws from one distribution."""

import math
from collections.abc import Iterable, Sequence
from typing import ClassVar

import attrs
import numpy as np

from variates.basics.array_types import Array, Floats, Reals
from variates.basics.cached import cached
from variates.basics.float_limits import TINY
from variates.distributions.composite.operands import is_continuous
from variates.distributions.composite.order.selection import (
    ContinuousSelection,
    DiscreteSelection,
    MixedSelection,
    Selection,
)
from variates.distributions.continuous.beta import Beta
from variates.distributions.core.definition import MethodTable
from variates.distributions.core.distribution import Distribution
from variates.distributions.kinds.table_methods import TABLE_METHODS
from variates.numerics.special.logs import log1mexp
from variates.samplers.combinators.direct import DirectSampler
from variates.samplers.combinators.mapped_variates import MappedVariates
from variates.samplers.core.sampler import Sampler
from variates.sources.core.source import BELOW_ONE

_LOG_FAR = -600.0  # Below this a tail is so small that only its leading power counts.
_FEW_DRAWS = 12


@attrs.frozen(slots=False, repr=False)
class OrderStatistic(Selection):
    """The result of `order_statistic`. The base's cdf at it is Beta(k, n - k + 1).

    Each point is worked out from the base's smaller tail there, which has the most digits.
    """

    _PLAIN_NAME: ClassVar[str] = "order statistic"

    base: Distribution
    k: int
    n: int

    def __repr__(self) -> str:
        return f"{self.base._as_operand()}.order_statistic({self.k}, {self.n})"

    @property
    def _operands(self) -> Sequence[Distribution]:
        return (self.base,)

    def _support(self) -> tuple[Reals, Reals]:
        return self.base.support()

    @cached
    def _ranks(self) -> tuple["_Rank", "_Rank"]:
        """The distributions of the base's cdf and of its sf, at this statistic."""
        return _Rank(self.k, self.n), _Rank(self.n - self.k + 1, self.n)

    def _sides(self, x: Floats) -> Iterable[tuple["_Rank", bool, Array, Floats]]:
        """For the points in each half of the base, the log of its tail on that side."""
        lower = self.base._function("logcdf", x)
        upper = lower > -math.log(2)
        if not upper.all():
            yield self._ranks[0], False, ~upper, lower[~upper]
        if upper.any():
            yield self._ranks[1], True, upper, self.base._function("logsf", x[upper])

    def _log_tail(self, x: Floats, upper: bool) -> Floats:
        logs = np.empty(len(x))
        for rank, side, which, tail in self._sides(x):
            logs[which] = rank.log_below(tail) if side == upper else rank.log_above(tail)
        return logs

    def _log_lower(self, x: Floats) -> Floats:
        return self._log_tail(x, upper=False)

    def _log_upper(self, x: Floats) -> Floats:
        return self._log_tail(x, upper=True)

    def _logpdf(self, x: Floats) -> Floats:
        logs = self.base._function("logpdf", x).copy()
        for rank, _, which, tail in self._sides(x):
            logs[which] += rank.log_density(tail)
        return np.where(np.isnan(logs), -np.inf, logs)

    def _logpmf(self, x: Floats) -> Floats:
        logs = self.base._function("logpmf", x).copy()
        for rank, upper, which, tail in self._sides(x):
            before = np.nextafter(x[which], -np.inf)
            start = tail if upper else self.base._function("logcdf", before)
            logs[which] = rank.log_step(start, logs[which])
        return logs

    def _direct(self) -> Sampler:
        def kth(draws: Array) -> Array:
            draws.partition(self.k - 1)
            return draws[:, self.k - 1]

        return DirectSampler([(self.base.sampler(), self.n)], kth, self._dtype)

    def _beta(self) -> Sampler:
        upper = 2 * self.k > self.n + 1

        def quantile(level: Floats) -> Array:
            if is_continuous(self) or self.n > 2**20:
                x = self.base._function("isf" if upper else "ppf", level.clip(TINY, BELOW_ONE))
                return x.astype(self._dtype, copy=False)
            out = np.empty(len(level), self._dtype)  # With atoms, tables are quicker than a search.
            uniforms = np.minimum(1 - level if upper else level, BELOW_ONE)
            self.base.sampler("inversion")._transform(uniforms, out)
            return out

        return MappedVariates(self._ranks[upper].beta.sampler(), quantile, self._dtype)

    def _preferred_methods(self) -> Iterable[str]:
        if isinstance(self, DiscreteSelection):
            return ("inversion",)
        return ("beta",) if self.n > _FEW_DRAWS else ("direct",)


class _Rank:
    """The kth smallest of n uniforms, as a function of the log of a level."""

    def __init__(self, k: int, n: int) -> None:
        self._k, self._n, self.beta = k, n, Beta(k, n - k + 1)
        point = math.exp(_LOG_FAR)
        self._log_choose = self.beta.logcdf(point) - k * math.log(point)

    def log_below(self, log: Floats) -> Floats:
        far = self._log_choose + self._k * log
        return np.where(log < _LOG_FAR, far, self.beta._function("logcdf", np.exp(log)))

    def log_above(self, log: Floats) -> Floats:
        return self.beta._function("logsf", np.exp(log))

    def log_density(self, log: Floats) -> Floats:
        power = (self._k - 1) * log if self._k > 1 else 0
        far = self._log_choose + math.log(self._k) + power
        return np.where(log < _LOG_FAR, far, self.beta._function("logpdf", np.exp(log)))

    def log_step(self, start: Floats, step: Floats) -> Floats:
        """The probability between a level and that level plus a step."""
        end = np.minimum(np.logaddexp(start, step), 0)
        past_peak = start > math.log(self._k / (self._n + 1))
        outer = np.where(past_peak, self.log_above(start), self.log_below(end))
        inner = np.where(past_peak, self.log_above(end), self.log_below(start))
        logs = outer + log1mexp(np.fmin(inner - outer, 0))
        # Where that would cancel, the density is level across the step.
        middle = np.logaddexp(start, step - math.log(2))
        narrow = np.exp(step) * self._n + np.exp(step - start) * self._k < 1e-5
        return np.where(
            narrow, self.log_density(middle) + step, np.where(step > -np.inf, logs, step)
        )


_OWN: MethodTable = {"direct": OrderStatistic._direct, "beta": OrderStatistic._beta}


class DiscreteOrderStatistic(OrderStatistic, DiscreteSelection):
    _METHODS: ClassVar[MethodTable] = {**_OWN, "inversion": TABLE_METHODS["inversion"]}


class ContinuousOrderStatistic(OrderStatistic, ContinuousSelection):
    _METHODS: ClassVar[MethodTable] = {**_OWN, **ContinuousSelection._METHODS}

    @property
    def _inverts_quickly(self) -> bool:
        return self.base._inverts_quickly

    def _ppf(self, q: Floats) -> Floats:
        return self._through_base(q, "ppf", "isf")

    def _isf(self, q: Floats) -> Floats:
        return self._through_base(q, "isf", "ppf")

    def _through_base(self, q: Floats, name: str, mirrored: str) -> Floats:
        levels = self._ranks[0].beta._function(name, q)
        upper, x = levels > 0.5, np.empty(len(q))
        x[~upper] = self.base._function("ppf", levels[~upper])
        x[upper] = self.base._function("isf", self._ranks[1].beta._function(mirrored, q[upper]))
        return x


class MixedOrderStatistic(OrderStatistic, MixedSelection):
    _METHODS: ClassVar[MethodTable] = {**_OWN, **MixedSelection._METHODS}
