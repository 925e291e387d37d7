"""The empirical cdf, which for censored data is Kaplan and Meier's, or Turnbull's."""

from typing import NamedTuple

import numpy as np

from variates.basics.array_types import Floats, Ints
from variates.fitting.data.observations import Observations

_MOST_ROUNDS = 2000
_TOLERANCE = 1e-9


class Empirical(NamedTuple):
    """The nonparametric maximum-likelihood distribution.

    It puts its mass in cells, low < X ≤ high, and says nothing of where in a cell. A measurement
    is a cell with equal ends. `levels` is the cdf before each cell, and then 1.
    """

    lows: Floats
    highs: Floats
    levels: Floats

    def cells_in(self, lows: Floats, highs: Floats) -> tuple[Ints, Ints]:
        """The first cell in each observed interval, and the first one after it."""
        return self.highs.searchsorted(lows, "right"), self.highs.searchsorted(highs, "right")


def empirical_of(data: Observations) -> Empirical:
    """The distribution that makes the data likeliest."""
    values, weights = data.exact.values, data.exact.weights
    if not data.censored:
        return Empirical(values - data.discrete, values, _levels(weights))
    cells = _innermost(data)
    starts, stops = cells.cells_in(data.intervals.lows, data.intervals.highs)
    own = cells.highs.searchsorted(values)
    starts, stops = np.append(own, starts), np.append(own + 1, stops)
    weights = np.append(weights, data.intervals.weights) / data.size
    estimate = _kaplan_meier if data.only_right_censored else _turnbull
    return cells._replace(levels=estimate(starts, stops, weights, len(cells.lows)))


def _levels(masses: Floats) -> Floats:
    running = np.append(0, np.cumsum(masses))
    levels: Floats = running / running[-1]
    return levels


def _innermost(data: Observations) -> Empirical:
    """The cells from a lower end to the upper end that comes next, with no masses yet."""
    values, (lows, highs, _) = data.exact.values, data.intervals
    ends = np.concatenate([values - data.discrete, lows, values, highs])
    # At a tie a measurement opens first, then everything closes, and then open lower ends come.
    ranks = np.repeat([2 * data.discrete, 2, 1], [len(values), len(lows), len(values) + len(lows)])
    order = np.lexsort((ranks, ends))
    ends, closes = ends[order], ranks[order] == 1
    places = np.flatnonzero(~closes[:-1] & closes[1:])
    return Empirical(ends[places], ends[places + 1], np.empty(0))


def _kaplan_meier(starts: Ints, stops: Ints, weights: Floats, count: int) -> Floats:
    events = np.bincount(starts, weights * (stops == starts + 1), count)
    leaving = events + np.bincount(starts, weights * (stops > starts + 1), count + 1)[1:]
    at_risk = np.cumsum(leaving[::-1])[::-1]
    return np.append(0, 1 - np.cumprod(1 - events / at_risk))


def _turnbull(starts: Ints, stops: Ints, weights: Floats, count: int) -> Floats:
    """Wellner and Zhan's hybrid: a self-consistency step, then one of the convex minorant."""
    from scipy.optimize import isotonic_regression

    def totals(terms: Floats, sign: int) -> Floats:
        at_stops, at_starts = (np.bincount(ends, terms, count + 1) for ends in (stops, starts))
        return np.asarray(at_stops + sign * at_starts, np.float64)

    def log_likelihood(levels: Floats) -> float:
        with np.errstate(divide="ignore"):
            return float(weights @ np.log(levels[stops] - levels[starts]))

    levels: Floats = np.linspace(0, 1, count + 1)
    for _ in range(_MOST_ROUNDS if count > 1 else 0):
        before = levels
        gains = -np.cumsum(totals(weights / (levels[stops] - levels[starts]), -1))[:-1]
        levels = _levels(np.diff(levels) * gains)
        chances = levels[stops] - levels[starts]
        slope, curvature = totals(weights / chances, -1), totals(weights / chances**2, 1)[1:-1]
        target = isotonic_regression((levels[1:-1] + slope[1:-1] / curvature), weights=curvature).x
        trial, reached = np.concatenate([[0], np.clip(target, 0, 1), [1]]), log_likelihood(levels)
        for _ in range(8):
            if log_likelihood(trial) >= reached:
                levels = trial
                break
            trial = (trial + levels) / 2
        if np.abs(levels - before).max() < _TOLERANCE:
            break
    return levels
