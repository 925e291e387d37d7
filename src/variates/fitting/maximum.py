"""The maximum of a family's likelihood."""

import math
from typing import TypeAlias

import numpy as np

from variates.basics.array_types import Floats
from variates.fitting.data.observations import Observations
from variates.fitting.estimators.base import Estimator
from variates.fitting.estimators.chart import Chart, Parameters
from variates.fitting.likelihood import informative_size, log_likelihood
from variates.fitting.search.height import Height, Peak, Surface
from variates.fitting.search.line import Knots, LineSearch
from variates.fitting.search.newton import MARGIN, Newton
from variates.fitting.search.ridge import is_curved, settled

Top: TypeAlias = Peak[Parameters]

_TIE = 1e-10  # Of the climbs that end this close, the first that reached a maximum is taken.


class Likelihood:
    """A family's log-likelihood for some data, as an average over the observations."""

    def __init__(self, estimator: Estimator, data: Observations) -> None:
        self.estimator, self.data = estimator, data
        self.size = informative_size(data)
        self._steps: dict[int, Floats] = {}  # The latest warm start's, by its number of axes.

    def at(self, parameters: Parameters) -> Height:
        """Its value, which is NaN if the family refuses the parameters."""
        try:
            member = self.estimator.member(parameters)
        except ValueError:
            return Height(math.nan)
        value, noise = log_likelihood(member, self.data)
        return Height(value / self.size, noise / self.size)

    def surface(self, chart: Chart) -> Surface:
        """It, as a function of a chart's coordinates."""

        def at_place(place: Floats) -> Height:
            try:
                return self.at(chart.at(place))
            except (ArithmeticError, ValueError):  # An axis has gone beyond float64.
                return Height(math.nan)

        return at_place

    def newton(self, chart: Chart, steps: Floats | None = None) -> Newton:
        """A climb in a chart. Far from 0, parameters are coarse beside the data's spread."""
        points = self.data.typical
        grain = 32 * math.ulp(points.quantile(0.5)) / points.spread
        steps = Newton.first_steps(len(chart.axes)) if steps is None else steps
        return Newton(self.surface(chart), steps, min(grain, 1e-2))

    def maximum(
        self, held: Parameters, near: Parameters | None = None, rival: float = -math.inf
    ) -> Top:
        """The best values of the parameters that are not held.

        An outer search says what they are `near`, and what height they must beat to matter.
        """
        estimator = self.estimator
        held = estimator.closed_form(self.data, held) | held
        if len(held) == len(estimator.names):
            height = self.at(held)
            return Peak(held, height, math.isfinite(height.value))
        if corners := estimator.knots(self.data, held):
            return self._among_corners(held, *corners)
        if near:
            chart = Chart(near, estimator.axes(self.data, held)).holding(held)
            newton = self.newton(chart, self._steps.get(len(chart.axes)))
            peak = self._climb(newton, chart, rival)
            if (peak.reached and is_curved(newton, peak)) or -math.inf < peak.height.value < rival:
                self._steps[len(chart.axes)] = newton.steps
                return Peak(chart.at(peak.place), peak.height, peak.reached)
        return self._smooth(held, rival)

    def _among_corners(self, held: Parameters, name: str, knots: Knots) -> Top:
        found: dict[float, Top] = {}

        def profile(value: float) -> Top:
            nearest = found.get(min(found, key=lambda other: abs(other - value), default=value))
            rival = max((top.height.value for top in found.values()), default=-math.inf)
            top = self.maximum(held | {name: value}, nearest and nearest.place, rival)
            if top.reached:
                found[value] = top
            return top._replace(height=Height(top.height.rank, top.height.noise))

        return LineSearch(profile, knots).maximum()

    def _smooth(self, held: Parameters, rival: float) -> Top:
        """Climb from each guess on the condensed data, and finish the best on all of them."""
        rough = Likelihood(self.estimator, self.data.condensed)
        climbs = []
        for chart in self.estimator.charts(self.data, held):
            newton = rough.newton(chart)
            peak = self._climb(newton, chart, rival)
            rival = max(rival, peak.height.value) if peak.reached else rival
            climbs.append((peak, newton, chart))
        if any(peak.reached for peak, _, _ in climbs):  # A maximum beats a spike of any height.
            climbs = [climb for climb in climbs if not self._at_spike(climb[0], climb[2])]
        highest = max(peak.height.rank for peak, _, _ in climbs)
        tied = [climb for climb in climbs if climb[0].height.rank >= highest - _TIE]
        peak, newton, chart = max(tied, key=lambda climb: climb[0].reached)
        if chart.axes and peak.height.value >= rival - MARGIN and not self._at_spike(peak, chart):
            peak = settled(newton, peak)
        if peak.reached and rough.data is not self.data:
            chart = chart.moved(peak.place)
            newton = self.newton(chart, newton.steps)
            if not (peak := newton.climb(0 * peak.place)).reached and chart.axes:
                peak = settled(newton, peak)
        return Peak(chart.at(peak.place), peak.height, peak.reached)

    def _climb(self, newton: Newton, chart: Chart, rival: float) -> Peak[Floats]:
        def lost(place: Floats) -> bool:
            return bool(self.estimator.spike(self.data, chart.at(place)))

        return newton.climb(np.zeros(len(chart.axes)), rival, lost)

    def _at_spike(self, peak: Peak[Floats], chart: Chart) -> bool:
        return not peak.reached and bool(self.estimator.spike(self.data, chart.at(peak.place)))
