"""A normal distribution beyond a point many deviations out, measured from that point.

The logs of its own tails are then so large that their differences would lose most digits.
"""

import math

import numpy as np

from variates.basics.array_types import Floats, Reals
from variates.distributions.kinds.continuous import ContinuousDistribution
from variates.numerics.special.logs import log1mexp

_NEWTON_STEPS = 3


class NormalTail(ContinuousDistribution):
    """The normal given that it is past `edge`, on the side away from its mean."""

    def __init__(self, mu: float, sigma: float, edge: float) -> None:
        self._edge, self._unit = edge, math.copysign(sigma, edge - mu)
        self._z = abs(edge - mu) / sigma

    def _support(self) -> tuple[Reals, Reals]:
        return (self._edge, math.inf) if self._unit > 0 else (-math.inf, self._edge)

    def _hazard(self, d: Reals) -> Floats:
        import scipy.special

        scaled_tail: Floats = scipy.special.erfcx(np.add(self._z, d) / math.sqrt(2))
        return math.sqrt(2 / math.pi) / scaled_tail

    def _log_beyond(self, d: Floats) -> Floats:
        """The log of the tail that is d deviations further out."""
        logs = -d * (self._z + d / 2) + np.log(self._hazard(0) / self._hazard(d))
        if np.any(near := logs > -0.1):  # There the ratio of hazards would cancel.
            nodes, weights = np.polynomial.legendre.leggauss(3)
            hazards = self._hazard(d[near, None] * (nodes + 1) / 2)
            logs[near] = -d[near] * (hazards * weights).sum(axis=1) / 2
        return np.where(d < np.inf, logs, -np.inf)

    def _logpdf(self, x: Floats) -> Floats:
        d = (x - self._edge) / self._unit
        return np.log(self._hazard(0) / abs(self._unit)) - d * (self._z + d / 2)

    def _logcdf(self, x: Floats) -> Floats:
        logs = self._log_beyond((x - self._edge) / self._unit)
        return log1mexp(logs) if self._unit > 0 else logs

    def _logsf(self, x: Floats) -> Floats:
        logs = self._log_beyond((x - self._edge) / self._unit)
        return logs if self._unit > 0 else log1mexp(logs)

    def _ppf(self, q: Floats) -> Floats:
        return self._where_tail_is(np.log1p(-q) if self._unit > 0 else np.log(q))

    def _isf(self, q: Floats) -> Floats:
        return self._where_tail_is(np.log(q) if self._unit > 0 else np.log1p(-q))

    def _where_tail_is(self, logs: Floats) -> Floats:
        slope = self._hazard(0)
        d: Floats = -2 * logs / (slope + np.hypot(slope, np.sqrt(-2 * logs)))
        for _ in range(_NEWTON_STEPS):
            d += (self._log_beyond(d) - logs) / self._hazard(d)
        return self._edge + self._unit * d
