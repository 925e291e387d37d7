"""Fitting a table of panels to a function of logs, by splitting the panels that do not fit.

Use it with NumPy's warnings off.
"""

import math
from collections.abc import Callable
from typing import NamedTuple, TypeAlias

import numpy as np

from variates.basics.array_types import Floats, Reals
from variates.numerics.convolution.panels import (
    ANCHOR,
    BESIDE,
    HIGH,
    LOW,
    NOTHING,
    SERIES,
    SPAN,
    TERMS,
    TOP,
    nodes_of,
    to_series,
)
from variates.numerics.quadrature.log_integrals import FARTHEST, InaccurateError
from variates.numerics.quadrature.rules import NODES, lobatto

# Takes panels and their nodes. Gives the function there, and the noise in each panel's values.
Source: TypeAlias = Callable[[Floats, Floats], tuple[Floats, Reals]]

_CLOSEST = 1e-280  # Nearer to an anchor than this, a power law takes over.

_TOLERANCE = 1e-11
_UNDERFLOWED, _DEEP_TOLERANCE = -800.0, 1e-9  # Logs this low need only a relative accuracy.
_MOST_PANELS = 2**14


class Grain(NamedTuple):
    """A function is resolved to this `share` of a point's size, or of `size` if that is more."""

    share: float
    size: float = 0.0


EXACT = Grain(0.0)


class Draft(NamedTuple):
    """A panel that is yet to be fitted, in distances from its anchor."""

    anchor: float
    sign: float
    near: float
    far: float
    ratio: float = 2.0  # Of the next step towards the anchor, or towards infinity.
    inward: bool = False  # Whether it is the innermost of the steps towards the anchor.
    endless: bool = False  # Whether the function goes on beyond the last panel.
    misfit: float = math.inf  # Of the panel that it was split from.
    stalls: int = 0  # How many splits have not helped.

    def columns(self) -> tuple[float, float, float, float]:
        """The panel's first columns in a table."""
        anchor, sign, near, far = self[:4]
        span = sign * math.log(far / near) if far > 4 * near > 0 else 0.0
        return (anchor, near, far, span) if sign > 0 else (anchor, -far, -near, span)

    def halves(self, closest: float, misfit: float, stalls: int, edge: float) -> list["Draft"]:
        """The two panels that take its place. They meet at `edge`, unless that is 0."""
        anchor, sign, near, far, ratio = self[:5]
        cut = near**0.5 * far**0.5 if far > 4 * near else near / 2 + far / 2
        inward = self.inward or near == 0
        if edge:
            cut = edge
        elif inward:  # Most of what there is to resolve is at the far end.
            cut, ratio = max(far / ratio, cut, closest), min(ratio * ratio, 1e60)
        return [
            Draft(anchor, sign, near, cut, ratio, inward, False, misfit, stalls),
            Draft(anchor, sign, cut, far, 2.0, False, False, misfit, stalls),
        ]

    def in_logs(self, near: float) -> list["Draft"]:
        """The same, where the function goes as a power of the distance."""
        anchor, sign, _, far = self[:4]
        return [Draft(anchor, sign, 0.0, near, 1e9), Draft(anchor, sign, near, far, 8.0, True)]

    def further(self) -> "Draft":
        """The next panel towards infinity."""
        ratio = min(self.ratio**2, 1e60)
        far = min(self.far * ratio, FARTHEST)
        return Draft(self.anchor, self.sign, self.far, far, ratio, False, True)


def first_drafts(anchors: Floats, ends: tuple[float, float], scale: float) -> list[Draft]:
    """A panel on each side of each of the sorted anchors, as far as halfway to the next."""
    gaps = [math.inf, *(np.diff(anchors) / 2).tolist(), math.inf]
    return [
        Draft(anchor, sign, 0.0, scale if reach == math.inf else reach, endless=reach == math.inf)
        for k, anchor in enumerate(anchors.tolist())
        for sign, reach, end in ((-1.0, gaps[k], ends[0]), (1.0, gaps[k + 1], ends[1]))
        if anchor != end
    ]


def tabulate(
    source: Source, drafts: list[Draft], floor: float, *, grain: Grain = EXACT, odds: bool = False
) -> Floats:
    """The table of a log density, or with `odds` of the log of cdf / sf.

    Args:
        source: The function.
        drafts: The panels to start from.
        floor: The log of a probability that is too small to pursue.
        grain: How close to an anchor the source can be asked.
        odds: Which of the two kinds of function it is.
    """
    kept, count, noisy = [], 0, floor > -40
    while drafts:
        if (count := count + len(drafts)) > 2 * _MOST_PANELS:
            raise InaccurateError(f"its density would need over {_MOST_PANELS:,} pieces")
        panels = np.empty((len(drafts), SERIES + NODES))
        panels[:, :TOP] = [draft.columns() for draft in drafts]
        offsets = nodes_of(panels)
        values, noise = source(panels, offsets)
        values = np.minimum(np.maximum(values, NOTHING), -NOTHING)
        if np.isnan(values).any():
            raise InaccurateError("a term's density gave NaN inside its support")
        stakes = -np.abs(values) if odds else values + _log_lengths(panels, offsets)
        misfits, allowed = _fit(panels, values, stakes, noise)
        stake = stakes.max(axis=1)
        lost = stake + np.log(np.minimum(misfits, 1)) < floor
        settled = (misfits <= allowed) | lost
        waiting, done = [], np.ones(len(drafts), bool)
        for k, (draft, misfit) in enumerate(zip(drafts, misfits.tolist(), strict=True)):
            if draft.endless and draft.far < FARTHEST and stakes[k, -(draft.sign > 0)] > floor:
                waiting.append(draft.further())
            if settled[k]:
                continue
            # Noise in the function shows as splitting that no longer helps.
            unseen = noisy and math.log(min(misfit, 1)) + stake[k] < -33
            slight = misfit < 1e-9 or unseen
            stalls = draft.stalls + (slight and misfit > draft.misfit / 2 and draft.near > 0)
            closest = max(_CLOSEST, grain.share * max(abs(draft.anchor), grain.size))
            cramped = draft.far - draft.near < max(2.0**-48 * draft.far, closest / 2**6)
            if stalls > 2 or (cramped and draft.near > 0):
                continue
            done[k] = False
            power, near = _power_reach(draft, values[k], odds, floor)
            if draft.near == 0 and (draft.far <= 2 * closest or near > draft.far / 2):
                kept.append(
                    _power_law(source, draft, odds, power if near > draft.far / 2 else None)
                )
            elif near:
                waiting += draft.in_logs(max(near, closest))
            else:
                edge = _edge(stakes[k], offsets[k], floor)
                waiting += draft.halves(closest, misfit, stalls, edge * (edge > closest))
        for k in np.flatnonzero(done & (misfits > np.maximum(allowed, 0.1))).tolist():
            _straighten(panels, values, stakes, k, floor)
        kept.append(panels[done])
        drafts = waiting
    table = np.concatenate(kept)
    return table[np.lexsort((table[:, LOW], table[:, ANCHOR]))]


def _log_lengths(panels: Floats, offsets: Floats) -> Floats:
    """The log of the length by which a density at each node could count."""
    span = panels[:, SPAN, None]
    width = panels[:, HIGH, None] - panels[:, LOW, None]
    lengths: Floats = np.log(np.where(span, np.abs(span * offsets), width))
    return lengths


def _fit(panels: Floats, values: Floats, stakes: Floats, noise: Reals) -> tuple[Floats, Floats]:
    """Fill in the polynomials, and give how far each is from its function, and may be."""
    first = values[:, :1]  # Taken out, so that a constant stays exactly that.
    series = (values - first) @ to_series()
    sizes, magnitudes = np.abs(series), np.abs(values)
    series[:, :1] += first
    least = magnitudes.min(axis=1)
    rounding = 2.0**-51 * np.minimum(magnitudes.max(axis=1), 2**10 * (least + 1))
    needed = sizes > (rounding + _TOLERANCE / 500)[:, None]
    needed[:, 0] = True
    panels[:, TERMS], panels[:, TOP] = NODES - needed[:, ::-1].argmax(axis=1), values.max(axis=1)
    panels[:, SERIES:] = series * (np.arange(NODES) < panels[:, TERMS, None])
    deep = np.where(stakes.max(axis=1) < _UNDERFLOWED, _DEEP_TOLERANCE * least, 0)
    return sizes[:, -3:].max(axis=1), _TOLERANCE + 2 * rounding + deep + noise


def _edge(stakes: Floats, offsets: Floats, floor: float) -> float:
    """The distance that cuts off an end of a panel which is below the floor; or 0."""
    above = np.flatnonzero(stakes > floor - 1).tolist()
    if above and above[-1] < NODES - 5:
        return abs(float(offsets[above[-1] + 1]))
    return abs(float(offsets[above[0] - 1])) if above and above[0] > 4 else 0.0


def _straighten(panels: Floats, values: Floats, stakes: Floats, k: int, floor: float) -> None:
    """Better a line than a polynomial that overshoots. A cliff would spoil the next table's fit."""
    end, inner = (0, 1) if stakes[k, 0] > stakes[k, -1] else (-1, -2)
    fall = (values[k, inner] - values[k, end]) / lobatto()[0][1]
    smooth = stakes[k, end] == stakes[k].max() < floor and stakes[k, inner] > 1e3 * floor
    start, fall = (values[k, end], fall) if smooth else (values[k, stakes[k].argmin()], 0.0)
    panels[k, SERIES:], panels[k, TOP], panels[k, TERMS] = 0, start + max(fall, 0), 2
    panels[k, SERIES : SERIES + 2] = start + fall / 2, (inner - end) * fall / 2


def _power_reach(draft: Draft, values: Floats, odds: bool, floor: float) -> tuple[float, float]:
    """If the function starts as a power of the distance, that, and where it meets the floor."""
    if draft.near:
        return 0.0, 0.0
    beside, first, second, third = values[:: int(draft.sign)][:4].tolist()
    a, b, c = (draft.far * lobatto()[0][1:4]).tolist()
    power, further = (second - first) / math.log(b / a), (third - second) / math.log(c / b)
    if not (abs(first - beside) > 4 * abs(power) > 4e-3 and abs(further / power - 1) < 0.1):
        return 0.0, 0.0
    stake, order = (-abs(first), abs(power)) if odds else (first + math.log(a), power + 1)
    if not order > 0:
        return 0.0, 0.0
    log_share = min((floor + math.log(min(order, 1)) - 3 - stake) / order, 6)
    near = max(a * math.exp(log_share), draft.far * 1e-290, _CLOSEST)
    falling = first >= values[1:-1].max() and not odds
    return (power, near) if near < draft.far / 8 or falling else (0.0, 0.0)


def _power_law(source: Source, draft: Draft, odds: bool, power: float | None) -> Floats:
    """The panels that carry a function on to its anchor. The last holds all the mass left."""
    anchor, sign, _, far = draft[:4]
    known = np.array([Draft(anchor, sign, far, 16 * far).columns()])
    values = source(known, nodes_of(known))[0][0, :: int(sign)].clip(NOTHING, -NOTHING)
    start, inner = values[0], 2**10 * BESIDE
    if power is None:
        power = (values[-1] - start) / math.log(16) if abs(start) < -NOTHING else 0.0
    power = power if odds else max(power, 1e-9 - 1)
    drop = power * (math.log(far) - math.log(inner))
    panels = np.zeros((3, SERIES + NODES))
    middle = inner**0.5 * far**0.5  # Two panels, since the ratio of the ends may overflow.
    cuts = (0.0, inner), (inner, middle), (middle, far)
    panels[:, :TOP] = [Draft(anchor, sign, *cut).columns() for cut in cuts]
    panels[:, SERIES] = start - drop * np.array([1, 0.75, 0.25])
    panels[0, SERIES] -= 0 if odds else math.log1p(power)
    panels[1:, SERIES + 1] = sign * drop / 4
    panels[:, TOP], panels[:, TERMS] = panels[:, SERIES] + np.abs(panels[:, SERIES + 1]), 2
    return panels
