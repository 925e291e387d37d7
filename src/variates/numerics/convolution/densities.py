"""A density held as a table of its logs, to a relative accuracy down to a floor.

Use it with NumPy's warnings off.
"""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from variates.basics.array_types import Floats, Reals
from variates.numerics.convolution.integrals import log_areas
from variates.numerics.convolution.landmarks import (
    ORDER,
    PLACE,
    WEIGHT,
    WIDTH,
    peaks_of,
    thinned,
)
from variates.numerics.convolution.panels import (
    ANCHOR,
    HIGH,
    LOW,
    NOTHING,
    SERIES,
    SPAN,
    TERMS,
    TOP,
    nodes_of,
    to_values,
    values_at,
)
from variates.numerics.convolution.tabulation import (
    EXACT,
    Draft,
    Grain,
    Source,
    first_drafts,
    tabulate,
)
from variates.numerics.quadrature.log_integrals import FARTHEST, InaccurateError
from variates.numerics.quadrature.rules import NODES, interpolate, lobatto

_GRAIN = 2.0**-40


class Density(NamedTuple):
    """A table that integrates to 1, with what is known of its shape."""

    panels: Floats
    landmarks: Floats
    ends: tuple[float, float]
    scale: float  # About the width of its bulk.
    floor: float  # The log of the probability that its errors may move.

    def mapped(self, factor: float, shift: float) -> "Density":
        """The density of factor·X + shift."""
        panels, marks = self.panels.copy(), self.landmarks.copy()
        panels[:, ANCHOR] = panels[:, ANCHOR] * factor + shift
        panels[:, [LOW, HIGH]] *= factor
        panels[:, [TOP, SERIES]] -= math.log(abs(factor))
        if factor < 0:
            panels[:, [LOW, HIGH]], panels[:, SPAN] = panels[:, [HIGH, LOW]], -panels[:, SPAN]
            panels[:, SERIES + 1 :: 2] *= -1
            panels = panels[::-1].copy()
        marks[PLACE], marks[WIDTH] = marks[PLACE] * factor + shift, marks[WIDTH] * abs(factor)
        low, high = sorted(end * factor + shift for end in self.ends)
        return Density(panels, marks, (low, high), self.scale * abs(factor), self.floor)

    def extent(self) -> tuple[float, float]:
        """The points beyond which the table holds nothing."""
        first, last = self.panels[0], self.panels[-1]
        return float(first[ANCHOR] + first[LOW]), float(last[ANCHOR] + last[HIGH])

    def mode(self) -> float:
        """The anchor of the panel in which the density is highest."""
        return float(self.panels[self.panels[:, TOP].argmax(), ANCHOR])

    def singular_points(self) -> Floats:
        """Where the density is known not to be smooth."""
        return np.asarray(self.landmarks[PLACE, self.landmarks[ORDER] < np.inf])

    def limits(self) -> tuple[Floats, Floats]:
        """The sorted anchors at which the log density tends to ±inf, and those limits."""
        panels, found = self.panels, {}
        tiny = panels[:, HIGH] - panels[:, LOW] < 1e-9 * self.scale
        for k in np.flatnonzero(tiny & (panels[:, [LOW, HIGH]] == 0).any(axis=1)).tolist():
            anchor, beside = panels[k, ANCHOR], (k + (1 if panels[k, HIGH] else -1)) % len(panels)
            rise = panels[k, TOP] - panels[beside, SERIES]
            if rise > 1e-3 or (rise < -1e-3 and anchor in self.ends):
                found[anchor] = rise * np.inf
        return np.array(list(found)), np.array(list(found.values()))

    def _log_tails(self) -> Callable[[Floats, Floats], tuple[Floats, Floats]]:
        """A function for the logs of both tails, at the nodes of parts of the table's panels."""
        areas = _log_areas(self.panels)
        below = np.append(NOTHING, np.logaddexp.accumulate(areas))
        above = np.append(np.logaddexp.accumulate(areas[::-1])[::-1], NOTHING)[1:]
        keys = self.panels[:, ANCHOR] + 1j * self.panels[:, LOW]  # These sort as the panels do.

        def tails(panels: Floats, offsets: Floats) -> tuple[Floats, Floats]:
            own = keys.searchsorted(panels[:, ANCHOR] + 1j * panels[:, LOW], "right") - 1
            cuts = np.column_stack((self.panels[own, LOW], offsets, self.panels[own, HIGH]))
            cuts = cuts.clip(cuts[:, :1], cuts[:, -1:])
            which = np.repeat(own, NODES + 1)
            steps = log_areas(self.panels, which, cuts[:, :-1].ravel(), cuts[:, 1:].ravel())
            steps = np.column_stack((below[own], steps.reshape(len(own), -1), above[own]))
            lower = np.logaddexp.accumulate(steps[:, :-2], axis=1)[:, 1:]
            return lower, np.logaddexp.accumulate(steps[:, :1:-1], axis=1)[:, :0:-1]

        return tails

    def log_odds(self) -> Floats:
        """The table of log(cdf / sf), which holds both tails to a relative accuracy."""
        tails = self._log_tails()

        def source(panels: Floats, offsets: Floats) -> tuple[Floats, Reals]:
            return np.subtract(*tails(panels, offsets)), 0.0

        # A heavy tail may outlast the floats, and what is left of it then sets the floor.
        edges = np.array([x for x in self.extent() if abs(x) > FARTHEST / 2])
        left_out = values_at(self.panels, edges / 2**8) + np.log(np.abs(edges))
        floor = float(left_out.max(initial=self.floor))
        return tabulate(source, _drafts_of(self.panels), floor, odds=True)

    def log_cdf(self) -> Floats:
        """The table of the log of the cdf, which goes on above the density's."""
        tails = self._log_tails()

        def source(panels: Floats, offsets: Floats) -> tuple[Floats, Reals]:
            return tails(panels, offsets)[0], 0.0

        one = np.zeros((1, self.panels.shape[1]))
        one[0, [ANCHOR, HIGH, TERMS]] = self.extent()[1], 1e302, 1
        return np.vstack((tabulate(source, _drafts_of(self.panels), self.floor), one))


def _drafts_of(panels: Floats) -> list[Draft]:
    return [
        Draft(anchor, 1.0, low, high) if high > 0 else Draft(anchor, -1.0, -high, -low)
        for anchor, low, high in panels[:, :SPAN].tolist()
    ]


def fitted(
    source: Source,
    landmarks: list[Floats],
    ends: tuple[float, float],
    scale: float,
    floor: float,
    grain: Grain = EXACT,
    slack: float = 5e-10,
) -> Density:
    """The table of a density, which must turn out to integrate to 1 within `slack`."""
    singular, anchors = thinned(landmarks, ends, floor)
    panels = tabulate(source, first_drafts(anchors, ends, 2 * scale), floor, grain=grain)
    total = float(np.logaddexp.reduce(_log_areas(panels)))
    if not abs(total) < slack:
        raise InaccurateError(f"a density misses a total of 1 by {abs(np.expm1(total)):.1g}")
    occupied = np.flatnonzero(panels[:, TOP] > NOTHING / 4)
    panels = panels[occupied[0] : occupied[-1] + 1]
    panels[:, [TOP, SERIES]] -= total
    peaks = peaks_of(panels, nodes_of(panels), panels[:, SERIES:] @ to_values())
    marks = np.hstack((singular, peaks[:, peaks[WEIGHT] > floor]))
    return Density(panels, marks, ends, scale, floor)


def from_formula(
    logpdf: Callable[[Floats], Floats],
    landmarks: list[Floats],
    ends: tuple[float, float],
    scale: float,
    floor: float,
    noise: float = 0.0,
    of_log: bool = False,
) -> Density:
    """The table of a log density that is given at floats, with this much noise of its own.

    That `of_log` X is given only at the logs of floats, which are no closer near 0 than near 1.
    """
    places = np.concatenate([marks[PLACE] for marks in landmarks])
    size = float(of_log)
    share = 2.0**-20 * scale / np.abs(places).max(initial=size + 1e-300)
    grain = Grain(min(_GRAIN, max(2.0**-48, share)), size)

    def source(panels: Floats, offsets: Floats) -> tuple[Floats, Reals]:
        anchors = panels[:, ANCHOR, None]
        x = anchors + offsets
        x = np.where(x == anchors, np.nextafter(x, offsets * np.inf), x)
        if of_log:
            x = _logs_of_floats(x, anchors, offsets)
        logs = np.maximum(logpdf(x.ravel()).reshape(x.shape), NOTHING)
        blurs = np.abs(np.diff(logs) / np.diff(offsets) * np.spacing(np.abs(x[:, 1:]) + size))
        blur = np.sort(blurs)[:, NODES // 2]
        spacing = np.spacing(np.abs(anchors[:, 0]) + size)
        moved = spacing < 2.0**-9 * (panels[:, HIGH] - panels[:, LOW])
        if np.any(moved := moved & (blur > 1e-14) & (logs.min(axis=1) > NOTHING)):
            logs[moved] = _at_nodes(panels[moved], (x - anchors)[moved], logs[moved])
        return logs, noise + np.minimum(4 * blur, 0.01)

    density = fitted(source, landmarks, ends, scale, floor, grain)
    _measure_orders(density, grain)
    return density


def _logs_of_floats(y: Floats, anchors: Floats, offsets: Floats) -> Floats:
    """Points near 0, moved to the nearest logs of floats on the same side of their anchors."""
    x = np.exp(y)
    x = np.where(x == np.exp(anchors), np.nextafter(x, offsets * np.inf), x)
    return np.where(np.abs(y) < 1, np.log(x), y)


def _at_nodes(panels: Floats, offsets: Floats, logs: Floats) -> Floats:
    """Values at the floats nearest to the nodes, moved to the nodes themselves."""
    low, high, span = panels[:, LOW, None], panels[:, HIGH, None], panels[:, SPAN, None]
    shares = np.where(span, np.log(offsets / low) / span, (offsets - low) / (high - low))
    moved = np.empty(logs.shape)
    interpolate(shares, logs - logs[:, :1], lobatto()[0], moved)
    return np.where(np.isfinite(moved), moved + logs[:, :1], logs)


def _measure_orders(density: Density, grain: Grain) -> None:
    """Tell the poles and the kinks from the jumps, by the table on each side of them."""
    singular = density.landmarks[ORDER] < np.inf
    places = density.landmarks[PLACE, singular]
    step = np.maximum(1e-11 * density.scale, 4 * grain.share * (np.abs(places) + grain.size))
    x = places + np.outer([-1, 1, -16, 16], step)
    near, far = values_at(density.panels, x.ravel()).reshape(2, 2, -1)
    orders = np.where(near > NOTHING / 4, 1 + (far - near) / math.log(16), 99).min(axis=0)
    kinks = (np.abs(orders - 1) < 1e-4) & (np.abs(near[0] - near[1]) < 1e-6)
    density.landmarks[ORDER, singular] = np.maximum(np.round(orders, 3), 1e-3) + kinks


def _log_areas(panels: Floats) -> Floats:
    return log_areas(panels, np.arange(len(panels)), panels[:, LOW], panels[:, HIGH])
