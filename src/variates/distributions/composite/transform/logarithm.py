"""The log of a continuous distribution, which may have probability beyond the range of floats."""

import math
from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from variates.basics.array_types import Bools, Floats
from variates.basics.cached import cached
from variates.distributions.composite.transform.monotone import Monotone
from variates.distributions.composite.transform.transformation import ContinuousTransformation
from variates.distributions.core.definition import MethodTable
from variates.numerics.special.logs import log1mexp
from variates.numerics.special.normal_quantile import SMALLEST_UNIFORM
from variates.samplers.core.limits import UnavailableError
from variates.samplers.core.sampler import Sampler
from variates.samplers.drivers.transform import QuantileInversion

_FARTHEST = 1e280


class _Continuation(NamedTuple):
    """A tail past `edge`, on the side of `sign`, whose log falls at a constant rate."""

    sign: int
    edge: float
    log_tail: float
    rate: float

    def holds(self, y: Floats) -> Bools:
        return self.sign * (y - self.edge) > 0

    def at(self, y: Floats) -> Floats:
        return self.log_tail - self.rate * np.abs(y - self.edge)


class Logarithm(ContinuousTransformation):
    """Where X underflows or overflows, its tail goes on as the power that it is by then."""

    @cached
    def _continuations(self) -> list[_Continuation]:
        found = []
        for sign, name, end in zip((-1, 1), ("logcdf", "logsf"), self._ends, strict=True):
            x = np.array([_FARTHEST**sign, _FARTHEST ** (0.9 * sign)])
            if math.isfinite(end) or (sign < 0 and self.function == "log1p"):
                continue
            edges, logs = self._forward(x), self.base._function(name, x)
            if -1e5 < logs[0] < logs[1]:
                rate = (logs[1] - logs[0]) / abs(edges[1] - edges[0])
                found.append(_Continuation(sign, edges[0], logs[0], rate))
        return found

    def _reached(self, y: Floats) -> list[_Continuation]:
        """The continuations, which are not worked out until a point needs them."""
        return self._continuations if np.any((np.abs(y) > 250) & np.isfinite(y)) else []

    def _tail(self, name: str, y: Floats) -> Floats:
        values = super()._tail(name, y)
        for tail in self._reached(y):
            logs = tail.at(y[far := tail.holds(y)])
            logs = logs if name.endswith("sf") == (tail.sign > 0) else log1mexp(logs)
            values[far] = logs if name.startswith("log") else np.exp(logs)
        return values

    def _logpdf(self, x: Floats) -> Floats:
        logs = super()._logpdf(x)
        for tail in self._reached(x):
            logs = np.where(tail.holds(x), tail.at(x) + math.log(tail.rate), logs)
        return logs

    def _log_between(self, low: Floats, high: Floats, closed: bool | Bools = False) -> Floats:
        if self._reached(np.append(low, high)):
            return super(Monotone, self)._log_between(low, high)
        return super()._log_between(low, high)

    def _mapped_quantile(self, name: str, q: Floats) -> Floats:
        y = super()._mapped_quantile(name, q)
        for tail in self._reached(y.clip(-2000, 2000)):
            logs = np.log(q) if (name == "isf") == (tail.sign > 0) else np.log1p(-q)
            far = tail.edge + tail.sign * (tail.log_tail - logs) / tail.rate
            y = np.where(logs < tail.log_tail, far, y)
        return y

    @cached
    def _draws_leave_floats(self) -> bool:
        if self.base._depth and not self.base._inverts_quickly:
            return False  # Draws from a sum must not have to wait for its far tails.
        with np.errstate(all="ignore"):
            return any(tail.log_tail > math.log(SMALLEST_UNIFORM) for tail in self._continuations)

    def _own_methods(self) -> MethodTable:
        own = super()._own_methods()
        if not self._draws_leave_floats:
            return own
        lost = dict.fromkeys(self.base._method_table(), _unavailable)
        return {**lost, **own, "inversion": lambda d: QuantileInversion(d._invert)}

    def _preferred_methods(self) -> Iterable[str]:
        return ("inversion",) if self._draws_leave_floats else super()._preferred_methods()


def _unavailable(_: object) -> Sampler:
    raise UnavailableError("it would take the log of draws that underflow or overflow")
