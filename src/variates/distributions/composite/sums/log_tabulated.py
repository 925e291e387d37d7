"""A continuous distribution that is held as a table of its logs."""

import math
from typing import ClassVar

import numpy as np

from variates.basics.array_types import Floats, Reals
from variates.basics.cached import cached
from variates.distributions.composite.operands import is_discrete
from variates.distributions.composite.sums.integral import LIKELY, MOST_SCATTERED, poles_of
from variates.distributions.core.distribution import Distribution
from variates.distributions.core.part import DensityAccuracy, TooManyAtomsError
from variates.distributions.kinds.continuous import ContinuousDistribution
from variates.numerics.quadrature.intervals import log_over_intervals
from variates.numerics.quadrature.log_integrals import InaccurateError
from variates.numerics.quadrature.log_table import DENSITY, TAIL, LogFunctions, LogTable
from variates.numerics.special.logs import log1mexp

_ACCURACY = 2e-10
_LOG_HIGHEST_FLOOR = math.log(3e-11)


class LogTabulated(ContinuousDistribution):
    """The density and the tails are tabulated apart, and checked against each other.

    A subclass sets `_span` and `_singular` (see `orders_of`), and calls `_tabulate`.
    A tail below the floor is 0, rather than noise.
    """

    _DIFFERENCED: ClassVar[bool] = False

    _span: tuple[float, float]
    _singular: tuple[Floats, Floats]

    def _tabulate(self, functions: LogFunctions, centre: float, scale: float, floor: float) -> None:
        if floor > _LOG_HIGHEST_FLOOR:
            raise InaccurateError(
                f"the noise in its terms' tails adds up to {math.exp(floor):.1g} "
                "(a distribution of your own avoids that by defining its pdf)"
            )
        low, high = self._span
        singular = np.union1d(self._singular[0], [e for e in self._span if math.isfinite(e)])
        scale = max(scale, 2**12 * math.ulp(centre), 1e-250)
        margin = min(scale, high - low) / 64
        centre = min(max(centre, low + margin), high - margin)
        near = singular[np.abs(singular - centre) < margin / 2]
        self._floor = floor
        self._table = LogTable(
            functions,
            self._span,
            singular,
            near[0] if len(near) else centre,
            scale,
            floor,
            differenced=self._DIFFERENCED,
        )
        self._check(functions, np.array([centre + margin / math.pi]), singular, scale)

    @cached
    def _log_noise_floor(self) -> float:
        return self._floor

    @property
    def _density_accuracy(self) -> DensityAccuracy:
        return DensityAccuracy.LOGS if self._floor == -math.inf else DensityAccuracy.FORMULA

    def _check(
        self, functions: LogFunctions, point: Floats, singular: Floats, scale: float
    ) -> None:
        tails = functions(np.repeat(point, 2), np.array([False, True]))[TAIL]
        self._log_total = float(np.logaddexp(*tails))
        edges = self._table.edges[np.abs(self._table.edges) < 1e299]
        left, right = edges[:-1], edges[1:]
        sharp = left < right
        for pole in singular:  # Too close to one, the floats are too far apart to integrate over.
            reach = max(1e-5 * abs(pole), 1e-280)
            sharp &= (right < pole - reach) | (left > pole + reach)
        left, right = left[sharp], right[sharp]
        areas = np.exp(log_over_intervals(self._logpdf, left, right, np.empty(0), whole=False))
        error = abs(self._log_total) + np.abs((self._cdf(right) - self._cdf(left)) - areas).max(
            initial=0
        )
        if not error < _ACCURACY + 64 * math.ulp(point[0]) / scale:
            raise InaccurateError(f"its density and its cdf disagree by {error:.1g}")

    def _support(self) -> tuple[Reals, Reals]:
        return self._span

    def _logpdf(self, x: Floats) -> Floats:
        return self._table(DENSITY, x) - self._log_total

    def _log_tail(self, x: Floats, upper: bool) -> Floats:
        logs = np.minimum(self._table(TAIL, x) - self._log_total, 0)
        logs[(logs < self._floor) | (x <= self._span[0])] = -np.inf
        other = (x >= self._table.centre) != upper
        logs[other] = log1mexp(logs[other])
        return logs

    def _logcdf(self, x: Floats) -> Floats:
        return self._log_tail(x, False)

    def _logsf(self, x: Floats) -> Floats:
        return self._log_tail(x, True)

    def _breakpoints(self) -> Floats:
        points = self._singular[0]
        return points[(points > self._span[0]) & (points < self._span[1])]

    def _roughly(self, level: float) -> float:
        nodes = self._table.nodes
        return float(np.interp(level, np.maximum.accumulate(self.cdf(nodes)), nodes))

    @cached
    def _middle(self) -> float:
        return self._roughly(0.5)

    @cached
    def _bulk_width(self) -> float:
        return self._roughly(0.9) - self._roughly(0.1)

    @cached
    def _peak_hints(self) -> Floats:
        nodes, logs = self._table.nodes[1:-1], self._table.logs[DENSITY]
        peaks = (logs[1:-1] > np.maximum(logs[:-2], logs[2:]) + 1e-9) & (logs[1:-1] > -700)
        peaks &= self._table.logs[TAIL, 1:-1] > self._floor + 10  # Noise has peaks too.
        for point in self._singular[0]:
            peaks &= np.abs(nodes - point) > 1e-6 * (abs(point) + self._bulk_width)
        return nodes[peaks] if peaks.any() else np.array([self._middle])


def orders_of(part: Distribution) -> tuple[Floats, Floats]:
    """Where a term is not smooth, and at most what power of the distance its mass there goes as."""
    if isinstance(part, LogTabulated):
        return part._singular
    if is_discrete(part):
        try:
            values, masses = part._atoms(*part._ends, MOST_SCATTERED)
        except TooManyAtomsError:
            values, masses = part._atoms(part._middle - 2**11, part._middle + 2**11)
        values = values[masses > LIKELY]
        return values.astype(np.float64), np.zeros(len(values))
    points = np.union1d(part._breakpoints(), [end for end in part._ends if math.isfinite(end)])
    orders, (poles, powers) = np.ones(len(points)), poles_of(part)
    orders[points.searchsorted(poles)] = powers
    return points, orders
