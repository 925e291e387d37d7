"""A table of an inverse cdf: a polynomial for each interval of u, with its error measured.

A row holds the lowest x, six coefficients of the distance from it, and the highest x. The variable
is the place within the interval, from 0 to 1.
"""

import functools
import math
from typing import NamedTuple

import numpy as np

from variates.basics.array_types import Bools, Floats
from variates.numerics.quadrature.chebyshev import Function
from variates.numerics.special.normal_quantile import SMALLEST_UNIFORM
from variates.samplers.core.limits import UnavailableError, require

TOLERANCE = 1e-10
CELLS = 1024
DEGREE = 5

_NARROWEST = TOLERANCE / 2  # An interval this short gets one value, so it cannot reach into a gap.
_TAIL_EDGES = 2.0 ** -np.arange(7.5, 36.5, 0.5)
_SPARE_ROWS = 2**17
_BLOCK = 2**12


class Table(NamedTuple):
    """Rows, the edges of their intervals, and the worst |F(x) − u| that was found."""

    edges: Floats
    rows: Floats
    error: float


def tabulate(cdf: Function, ppf: Function, breakpoints: Floats) -> Table:
    """Start from equal cells of u, and quarter those that their polynomial does not fit.

    Raises:
        UnavailableError: If no float is close enough for some u, or the cdf is too rough.
    """
    levels = np.maximum.accumulate(cdf(breakpoints).clip(0, 1))
    tails = _TAIL_EDGES[_TAIL_EDGES < 4 / CELLS]
    edges = np.unique(np.concatenate((np.arange(CELLS + 1) / CELLS, tails, 1 - tails, levels)))
    start, stop = edges[:-1], edges[1:]
    spare, error, starts, rows = _SPARE_ROWS + 8 * len(edges), 0.0, [], []
    with np.errstate(all="ignore"):
        while start.size:
            fits = [
                _fit(cdf, ppf, start[at : at + _BLOCK], stop[at : at + _BLOCK], breakpoints, levels)
                for at in range(0, len(start), _BLOCK)
            ]
            fitted, errors = map(np.concatenate, zip(*fits, strict=True))
            good = errors <= TOLERANCE
            starts.append(start[good])
            rows.append(fitted[good])
            error = max(error, errors[good].max(initial=0))
            cuts = np.linspace(start[~good], stop[~good], 5, axis=1)
            start, stop = cuts[:, :-1].ravel(), cuts[:, 1:].ravel()
            spare -= len(start)
            require(spare > 0, f"its cdf is too rough for a table with an error of {TOLERANCE}")
    start = np.concatenate(starts)
    order = np.argsort(start)
    table = np.concatenate(rows)[order]
    table[:, [0, -1]] = _in_order(table)
    return Table(np.append(start[order], 1.0), table, float(error))


def _in_order(table: Floats) -> Floats:
    """The lowest and highest x of each row, with no step back where quantiles were rounded."""
    return np.maximum.accumulate(table[:, [0, -1]].ravel()).reshape(-1, 2)


def _fit(
    cdf: Function, ppf: Function, start: Floats, stop: Floats, breakpoints: Floats, levels: Floats
) -> tuple[Floats, Floats]:
    """A row for each interval, and its error, which is infinite if it must be split."""
    rows, errors = np.zeros((len(start), DEGREE + 3)), np.empty(len(start))
    wide = stop - start > _NARROWEST
    if not wide.all():
        low, high = start[~wide], stop[~wide]
        x = ppf(((low + high) / 2).clip(SMALLEST_UNIFORM, 1 - 2.0**-53))
        level = cdf(x)
        errors[~wide] = missed = np.maximum(np.abs(level - low), np.abs(level - high))
        _require_floats(np.isfinite(x) & (missed <= TOLERANCE), x, low)
        rows[~wide, 0] = rows[~wide, -1] = x
    if wide.any():
        start, stop = start[wide], stop[wide]
        u = np.outer(start, 1 - _matrices()[0]) + np.outer(stop, _matrices()[0])
        x = ppf(u.ravel()).reshape(u.shape)
        if len(levels):
            # At the level of a gap, an interval starts from its far side.
            last = np.searchsorted(levels, start, "right") - 1
            x[:, 0] = np.where(levels[last] == start, breakpoints[last], x[:, 0])
            first = np.searchsorted(levels, stop).clip(max=len(levels) - 1)
            x[:, -1] = np.where(levels[first] == stop, breakpoints[first], x[:, -1])
        rows[wide], errors[wide] = _polynomials(cdf, u, x)
    return rows, errors


def _polynomials(cdf: Function, u: Floats, x: Floats) -> tuple[Floats, Floats]:
    _, to_powers, trials, to_control_points = _matrices()
    low, high, width = x[:, :1], x[:, -1:], u[:, -1:] - u[:, :1]
    slope = width / (high - low)
    # The probability of a single float: rounding x costs up to this much.
    grain = (np.diff(u) / np.diff(x) * np.spacing(np.abs(x[:, :-1] / 2 + x[:, 1:] / 2))).max(axis=1)
    finest = (slope * np.spacing(np.minimum(np.abs(low), np.abs(high))))[:, 0]
    _require_floats(~(finest > TOLERANCE) & np.isfinite(x[:, 1]), x[:, 1], u[:, 1])

    distance = x - low
    if (coarse := grain > TOLERANCE / 100).any():
        seen = cdf(x[coarse].ravel()).reshape(-1, DEGREE + 1)
        distance[coarse] -= (seen - u[coarse]) / slope[coarse]
    powers = distance @ to_powers
    step = powers @ (trials ** np.arange(DEGREE + 1)[:, None])
    placed = low + step
    level = cdf(np.clip(placed, low, high).ravel()).reshape(placed.shape)
    rounding = (np.clip(placed, low, high) - low - step) * slope
    misfit = np.abs(level - (u[:, :1] + width * trials) - rounding).max(axis=1)
    # Rising control points prove that the polynomial rises.
    rises = (np.diff(powers @ to_control_points) >= 0).all(axis=1)
    # Between the trial points the misfit may be larger, most of all beside a kink.
    safe = rises & (4 * misfit + grain <= TOLERANCE)
    return np.hstack((low, powers, high)), np.where(safe, misfit + grain, np.inf)


def _require_floats(enough: Bools, x: Floats, u: Floats) -> None:
    if not enough.all():
        at = np.argmin(enough)
        raise UnavailableError(
            f"it needs a float x with |F(x) - u| <= {TOLERANCE} for every u, and floats are too "
            f"far apart for that at x = {x[at]:.6g}, where u = {u[at]:.6g}"
        )


@functools.cache
def _matrices() -> tuple[Floats, Floats, Floats, Floats]:
    """Chebyshev nodes; values to powers; trial points; powers to Bernstein's coefficients."""
    nodes = (1 - np.cos(np.linspace(0, np.pi, DEGREE + 1))) / 2
    to_powers = np.linalg.inv(np.vander(nodes, increasing=True)).T
    trials = (nodes[:-1, None] + np.outer(np.diff(nodes), [0.2, 0.5, 0.8])).ravel()
    orders = range(DEGREE + 1)
    control = np.array([[math.comb(j, k) / math.comb(DEGREE, k) for j in orders] for k in orders])
    return nodes, to_powers, trials, control
