"""A log density and a log tail as piecewise polynomials, each right to a relative accuracy.

A panel is a range of distances from an anchor: the distribution's centre, or a point where the
density is not smooth. Over orders of magnitude the variable is the log of the distance, in which
power laws and poles are nearly straight. The tail is the cdf below the centre and the sf
above it.
"""

import functools
import itertools
from collections.abc import Callable
from typing import TypeAlias

import numpy as np

from variates.basics.array_types import Bools, Floats, Ints
from variates.numerics.compiled.decorators import kernel
from variates.numerics.quadrature.log_integrals import InaccurateError

# Takes points, and whether each is above the centre. Gives rows for the density and the tail.
LogFunctions: TypeAlias = Callable[[Floats, Bools], Floats]

DENSITY, TAIL = range(2)

_NODES = 21
_KNEE = 64.0  # Logs beyond this are stored by their own logs, which suits the far tails.
_TOLERANCE, _DEEP_TOLERANCE = 2e-13, 1e-7
_DEEP, _DEEPEST = -800.0, -1e7
_NOTHING = -1e300
_MOST_PANELS = 6000
_FAINT, _MOST_FAINT = -35.0, 12  # Noisy functions get few splits where the tail is so small.
_LADDER = 2.0 ** np.array([0, 2, 4, 7, 11, 16, 24, 40, 72, 136, 264, 520, 1000])


@functools.cache
def _chebyshev() -> tuple[Floats, Floats]:
    """Nodes on [0, 1] that include the ends, and the matrix from values there to coefficients."""
    x = -np.cos(np.linspace(0, np.pi, _NODES))
    matrix = np.linalg.inv(np.polynomial.chebyshev.chebvander(x, _NODES - 1))
    return (x + 1) / 2, matrix.T.astype(np.float64)


def _packed(logs: Floats) -> Floats:
    return _KNEE * np.arcsinh(np.maximum(logs, _NOTHING) / _KNEE)


def _closest(anchor: float) -> float:
    return max(32 * float(np.spacing(abs(anchor))), 1e-290)


class LogTable:
    """Tabulates `functions` on `ends`. Use it with NumPy's warnings off.

    `floor` is the log of a probability that is lost in the functions' own noise. No error that
    moves less than that is pursued. With `differenced`, the density is a difference of tails, and
    magnifies the rounding of x, so a power law takes over further from an end.

    Attributes:
        nodes: The points that were fitted, in order.
        logs: The two functions there.
    """

    def __init__(
        self,
        functions: LogFunctions,
        ends: tuple[float, float],
        singular: Floats,
        centre: float,
        scale: float,
        floor: float,
        *,
        differenced: bool = False,
    ) -> None:
        self._differenced = differenced
        self._functions, self.centre, self._floor = functions, centre, floor
        # A panel is a row: anchor, direction, nearest and farthest distance, and 1 if in logs.
        first, outer = self._first_panels(ends, singular, scale)
        panels, values = self._refined(first)
        order = np.lexsort((panels[:, 1] * panels[:, 2], panels[:, 1], panels[:, 0]))
        points = self._points(panels)
        rising = np.where(panels[order, 1:2] > 0, np.arange(_NODES), np.arange(_NODES)[::-1])
        self.nodes = points[order[:, None], rising][:, :-1].ravel()
        packed = values[:, order[:, None], rising][..., :-1].reshape(2, -1)
        self.logs = _KNEE * np.sinh(packed / _KNEE)
        for anchor, direction, distance, endless in outer:
            panel, continued = self._continued(anchor, direction, distance, endless)
            panels, values = np.vstack((panels, panel)), np.hstack((values, continued))
        self._store(panels, values)

    def __call__(self, which: int, x: Floats) -> Floats:
        """The log density or the log tail."""
        out, places = np.empty(len(x)), self.edges[1:].searchsorted(x, "right")
        _evaluate(np.array(x), places, self._panels, self._coefficients[which], out)
        logs = _KNEE * np.sinh(out / _KNEE)
        return np.where(logs < 0.99 * _NOTHING, -np.inf, logs)

    def _store(self, panels: Floats, values: Floats) -> None:
        order = np.lexsort((panels[:, 1] * panels[:, 2], panels[:, 1], panels[:, 0]))
        anchor, direction, near, far, in_logs = panels[order].T
        self.edges = np.where(direction > 0, anchor + near, anchor - far)
        innermost = np.append(True, (np.diff(anchor) != 0) | (np.diff(direction) != 0))
        self.edges = np.where(innermost & (direction > 0), anchor, self.edges)
        span = np.where(in_logs, np.log(far) - np.log(near), far - near)
        span = np.where((in_logs > 0) & (span < 600), np.log(far / near), span)
        self._panels = np.column_stack((anchor, direction, near, far, in_logs, span))
        base = values[:, order, :1]  # Taken out first, so that a constant stays exactly that.
        self._coefficients = np.ascontiguousarray((values[:, order] - base) @ _chebyshev()[1])
        self._coefficients[..., :1] += base

    def _first_panels(
        self, ends: tuple[float, float], singular: Floats, scale: float
    ) -> tuple[Floats, list[tuple[float, float, float, bool]]]:
        """The panels to start from, and where the table is to be continued towards each end."""
        anchors = np.union1d(singular, [self.centre])
        gaps = np.concatenate(([np.inf], np.diff(anchors) / 2, [np.inf]))
        panels, outer = [], []
        for index, anchor in enumerate(anchors.tolist()):
            for direction, reach in (-1.0, gaps[index]), (1.0, gaps[index + 1]):
                if anchor == ends[direction > 0]:
                    continue
                near = min(_closest(anchor), reach / 2) if anchor in singular else 0.0
                if self._differenced and anchor in ends:
                    near = max(near, min(1e-10 * abs(anchor), 1e-7 * scale, reach / 2))
                steps = scale * _LADDER
                if reach == np.inf:
                    steps = steps[(steps > 2 * near) & (steps < 1e299)]
                    reach = self._reach(anchor, direction, np.append(steps, 1e300))
                    outer.append((anchor, direction, reach, True))
                if anchor in ends:
                    outer.append((anchor, direction, near, False))
                cuts = [near, *steps[(steps > 2 * near) & (steps < reach / 2)], reach]
                for a, b in itertools.pairwise(cuts):
                    in_logs = b > 4 * a and (a > near or anchor in ends)
                    panels.append((anchor, direction, a, b, in_logs))
        return np.array(panels), outer

    def _reach(self, anchor: float, direction: float, steps: Floats) -> float:
        for distance in steps.tolist():
            x = np.array([anchor + direction * distance])
            if self._functions(x, np.array([direction > 0]))[TAIL, 0] < max(_DEEPEST, self._floor):
                break
        return float(distance)

    def _points(self, panels: Floats) -> Floats:
        anchor, direction, near, far, in_logs = panels.T[..., None]
        u = _chebyshev()[0]
        span = np.log(far) - np.log(near)
        spread = np.where(span < 600, near * (far / near) ** u, np.exp(np.log(near) + span * u))
        points: Floats = anchor + direction * np.where(in_logs, spread, near + (far - near) * u)
        return points

    def _at(self, panels: Floats, points: Floats) -> Floats:
        anchor, direction = panels[:, 0], panels[:, 1]
        upper = (anchor > self.centre) | ((anchor == self.centre) & (direction > 0))
        logs = self._functions(points.ravel(), np.repeat(upper, points.shape[1]))
        return logs.reshape(2, *points.shape)

    def _refined(self, panels: Floats) -> tuple[Floats, Floats]:
        kept: list[tuple[Floats, Floats]] = []
        before, stalls = np.full(len(panels), np.inf), np.zeros(len(panels))
        most_faint = _MOST_FAINT + len(panels) if self._floor > -np.inf else np.inf
        while len(panels):
            if len(panels) + sum(len(p) for p, _ in kept) > _MOST_PANELS:
                raise InaccurateError(f"its table would need over {_MOST_PANELS:,} pieces")
            points = self._points(panels)
            logs = self._at(panels, points)
            values, top = _packed(logs), logs.max(axis=2)
            # A distribution's own functions may underflow far out, where nothing is lost by that.
            values[(top < _DEEP + 200) & np.isinf(logs).any(axis=2)] = _packed(np.array(-np.inf))
            error = np.abs((values - values[..., :1]) @ _chebyshev()[1][:, -3:]).max(axis=2)
            slopes = np.sort(np.abs(np.diff(values) / np.diff(points)))
            slope = np.where(panels[:, 4], slopes[..., 0], slopes[..., _NODES // 2])
            noise = 2.0**-50 * np.nan_to_num(slope) * np.abs(points).min(axis=1)
            noise[DENSITY] *= 2**8 if self._differenced else 1
            allowed = np.where(top[TAIL] < _DEEP, _DEEP_TOLERANCE, _TOLERANCE)
            allowed = allowed + noise + 2.0**-50 * np.abs(values).max(axis=2)
            masses = top + np.outer([1, 0], np.log(panels[:, 3] - panels[:, 2]))
            lost = np.log(np.minimum(error, 1)) + masses < self._floor
            rough = error > 1  # Better a constant than a polynomial that overshoots.
            error = np.where((error > allowed) & ~lost, error, 0).max(axis=0)
            # Noise in a distribution's own functions shows as splitting that no longer helps.
            slight, unseen = error < 1e-9, np.minimum(error, 1) * np.exp(top[TAIL]) < 1e-12
            stalls += (error > before / 3) * np.select([slight, unseen], [3, 1.5])
            middle = _middles(panels)
            cramped = middle - panels[:, 2] < 2 * np.spacing(np.abs(points).max(axis=1))
            done = (error == 0) | (stalls >= 6) | (cramped & (panels[:, 4] == 0))
            rough = done & ((error > 1) | (rough & lost))
            values[rough] = np.median(values[rough], axis=1, keepdims=True)
            if np.count_nonzero(~done & (top[TAIL] < _FAINT)) > most_faint:
                raise InaccurateError("its far tails are too rough")
            kept.append((panels[done], values[:, done]))
            inner, outer = panels[~done], panels[~done]
            inner[:, 3] = outer[:, 2] = middle[~done]
            panels = np.vstack((inner, outer))
            panels[:, 4] = (panels[:, 3] > 4 * panels[:, 2]) & (panels[:, 2] > 0)
            before, stalls = np.tile(error[~done], 2), np.tile(stalls[~done], 2)
        return np.vstack([p for p, _ in kept]), np.hstack([v for _, v in kept])

    def _continued(
        self, anchor: float, direction: float, distance: float, endless: bool
    ) -> tuple[Floats, Floats]:
        """A panel out to an end of the support, along a power law through the last two values."""
        least = max(min(distance, _closest(anchor)) / 64, 5e-324)
        near, far = (distance, 1.7e308) if endless else (least, distance)
        panel = np.array(
            [[anchor, direction, 5e-324 if anchor == 0 and not endless else near, far, 1]]
        )
        known = anchor + direction * distance * np.array([[1, 0.25 if endless else 4]])
        logs, at = self._at(panel, known), np.log(np.abs(known - anchor))[0]
        if logs[TAIL, 0, 0] < self._floor:  # There is only noise to follow.
            last = np.full((2, 1, 1), -np.inf) if endless else logs[..., :1]
            return panel, _packed(last).repeat(_NODES, axis=2)
        straight = _packed(logs) if endless else np.maximum(logs, _NOTHING)
        wanted = np.log(panel[0, 2]) + (np.log(far) - np.log(panel[0, 2])) * _chebyshev()[0]
        line = straight[..., :1] + np.diff(straight) / np.diff(at) * (wanted - at[0])
        return panel, line if endless else _packed(line)


def _middles(panels: Floats) -> Floats:
    _, _, near, far, in_logs = panels.T
    span = np.log(far) - np.log(near)
    # Next to a singular point, most of what there is to resolve is at the far end.
    inward = far * np.exp(-np.minimum(span / 2, np.sqrt(2 * span)))
    in_proportion = np.where(far < near * 1e9, near**0.5 * far**0.5, inward)
    plain = np.where((near > 0) & (far > 1e3 * near), far / 4, near / 2 + far / 2)
    middles: Floats = np.where(in_logs, in_proportion, plain)
    return middles


@kernel
def _evaluate(x: Floats, places: Ints, panels: Floats, coefficients: Floats, out: Floats) -> None:
    for i in range(x.size):
        at = places[i]
        near, span = panels[at, 2], panels[at, 5]
        t = min(max((x[i] - panels[at, 0]) * panels[at, 1], near), panels[at, 3])
        if not panels[at, 4]:
            u = (t - near) / span
        else:
            u = (np.log(t / near) if span < 600 else np.log(t) - np.log(near)) / span
        u, last, second = 4 * u - 2, 0.0, 0.0
        for j in range(_NODES - 1, 0, -1):
            last, second = u * last + (coefficients[at, j] - second), last
        out[i] = 0.5 * u * last - second + coefficients[at, 0]
