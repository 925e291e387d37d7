"""A density as masses at points, which integrate any function that is smooth on each panel.

The masses come from the cdf, in which a pole is finite and no peak can hide between two nodes.
Use it with NumPy's warnings off.
"""

import functools
import math
from collections.abc import Callable
from typing import TypeAlias

import numpy as np

from variates.basics.array_types import Floats
from variates.numerics.quadrature.log_integrals import InaccurateError
from variates.numerics.quadrature.rules import NODES, lobatto

Functions: TypeAlias = Callable[[str, Floats], Floats]  # A distribution's, by name.

_TAILS = np.array([1e-17, 1e-10, 1e-5, 1e-2, 0.1, 0.5])
_SPLITS = np.array([0, 1 / 64, 1 / 8, 1 / 2, 7 / 8, 63 / 64, 1])
_TOLERANCE = 1e-13
_MOST_PANELS, _MOST_EVEN_PANELS = 2**11, 2**16
_CAPS = np.array([1, 0.3, 0.05])  # Shares of the mass at which a pole or a spike may be cut off.


@functools.cache
def _to_masses() -> Floats:
    """From a row of cdf values to masses: the slope of their polynomial, times the weights."""
    nodes, rule = lobatto()
    gaps = nodes[:, None] - nodes + np.eye(NODES)
    products = gaps.prod(axis=1)
    slopes = products[:, None] / products / gaps
    slopes -= np.diag(slopes.sum(axis=1))
    return np.ascontiguousarray((rule[0][:, None] * slopes).T)


class Discretised:
    """A continuous distribution, less its tails beyond 1e-17. A truncation is `cut_off`.

    Attributes:
        low: Where it starts.
        middle: The median.
        mean: NaN if the tails that are left out may hold a part of it.
        scale: From there to the nearer of the 10% and 90% quantiles.
        points: The nodes of panels that resolve the cdf, in order.
        masses: Theirs.
        kinks: Its finite ends and its breakpoints.
    """

    def __init__(
        self, functions: Functions, ends: tuple[float, float], breakpoints: Floats, cut_off: bool
    ) -> None:
        self.functions = functions
        self.kinks = np.append(breakpoints, [end for end in ends if math.isfinite(end)])
        # Beside a truncation's bound the far quantiles are slow to find, and tell nothing.
        cliffs = functions("pdf", np.array(ends)) > 0 if cut_off else (False, False)
        lower, upper = (
            np.append(end, functions(name, tails[4:])) if cliff else functions(name, tails)
            for name, tails, end, cliff in zip(
                ("ppf", "isf"), (_TAILS, _TAILS[:-1]), ends, cliffs, strict=True
            )
        )
        self.low, self.middle, self.high = float(lower[0]), float(lower[-1]), float(upper[0])
        self.scale = float(min(self.middle - lower[-2], upper[-1] - self.middle))
        if not 2.0**-20 * abs(self.middle) < self.scale <= self.high - self.low < 1e200:
            raise InaccurateError("a term is too narrow or too wide")
        inner = breakpoints[(breakpoints > self.low) & (breakpoints < self.high)]
        cuts = np.unique(np.concatenate((lower, upper)))
        # A sliver beside a jump would hide its size.
        slivers = np.append(False, np.diff(cuts) < 1e-4 * self.scale)
        slivers[:-1] |= slivers[1:]
        slivers[[0, -1]] = False
        cuts = np.union1d(cuts[~slivers], np.append(inner, self.middle))
        self._cuts, x, tails = self._resolved(cuts)
        self.points, self.masses = x.ravel(), _masses(tails)
        light = self.high - self.low < 1e4 * self.scale
        self.mean = self.middle + (self.points - self.middle) @ self.masses if light else math.nan

    def _tails(self, left: Floats, right: Floats) -> tuple[Floats, Floats]:
        """The nodes of sorted panels, and the cdf there, less 1 above the median."""
        x = left[:, None] + (right - left)[:, None] * lobatto()[0]
        x[:, -1] = right
        split, tails = left.searchsorted(self.middle), np.empty(x.shape)
        if split:
            tails[:split] = self.functions("cdf", x[:split])
        if split < len(x):
            tails[split:] = -self.functions("sf", x[split:])
        return x, tails

    def _resolved(self, cuts: Floats) -> tuple[Floats, Floats, Floats]:
        left, right, count = cuts[:-1], cuts[1:], 0
        tolerance = _TOLERANCE * max(self.scale, abs(self.middle) / 64)
        kept = []
        while len(left):
            if (count := count + len(left)) > _MOST_PANELS:
                raise InaccurateError("a term's cdf is too rough")
            x, tails = self._tails(left, right)
            misfits = np.abs((tails - tails[:, :1]) @ lobatto()[1][1:].T).sum(axis=1)
            fits = misfits * np.minimum(right - left, self.scale) <= tolerance
            kept.append((x[fits], tails[fits]))
            cuts = left[~fits, None] + (right - left)[~fits, None] * _SPLITS
            cuts[:, -1] = right[~fits]
            left, right = cuts[:, :-1].ravel(), cuts[:, 1:].ravel()
        x, tails = (np.concatenate(column) for column in zip(*kept, strict=True))
        order = np.argsort(x[:, 0], kind="stable")
        return np.append(x[order, 0], self.high), x[order], tails[order]

    def below(self, limit: float, widest: float) -> tuple[Floats, Floats]:
        """Points and masses up to a limit, on panels that are no wider than this."""
        if limit >= self.high and np.diff(self._cuts).max() <= widest:
            return self.points, self.masses
        if (stop := min(limit, self.high)) <= self.low:
            return np.empty(0), np.empty(0)
        if stop - self.low > _MOST_EVEN_PANELS * widest:
            raise InaccurateError("a term spreads over too wide a range")
        even = np.linspace(self.low, stop, math.ceil((stop - self.low) / widest) + 1)
        cuts = np.union1d(self._cuts[self._cuts < stop], even)
        x, tails = self._tails(cuts[:-1], cuts[1:])
        return x.ravel(), _masses(tails)

    def jumps(self) -> Floats:
        """The rise of the density at each kink, or 0 at a pole or a cusp."""
        widths = np.diff(self._cuts)
        heights = self.masses.reshape(-1, NODES)[:, [0, -1]] / lobatto()[1][0, 0] / widths[:, None]
        heights[widths < 1e-5 * self.scale] = np.nan
        rises = np.append(heights[:, 0], 0) - np.append(0, heights[:, 1])
        nearest = np.abs(self._cuts - self.kinks[:, None]).argmin(axis=1)
        on_cut = np.abs(self._cuts[nearest] - self.kinks) < 1e-12 * self.scale
        return np.where(on_cut & (np.abs(rises[nearest]) > 1e-6 / self.scale), rises[nearest], 0)

    def areas(self, x: Floats) -> Floats:
        """The integral of the cdf up to each point."""
        inside = x.clip(self.low, self.high)
        cuts = np.union1d(self._cuts, inside)
        means = self._tails(cuts[:-1], cuts[1:])[1] @ lobatto()[1][0] + (cuts[:-1] >= self.middle)
        totals = np.append(0, np.cumsum(means * np.diff(cuts)))
        return np.asarray(totals[cuts.searchsorted(inside)] + np.maximum(x - self.high, 0))

    @functools.cached_property
    def _heights(self) -> tuple[Floats, Floats]:
        """The density at each node, and the length that the node stands for."""
        lengths = np.outer(np.diff(self._cuts), lobatto()[1][0]).ravel()
        wide = lengths > 2.0**-40 * self.scale
        return np.maximum(self.masses[wide], 0) / lengths[wide], lengths[wide]

    @functools.cached_property
    def has_one_peak(self) -> bool:
        """Whether the density rises and then falls, but for rounding."""
        heights = np.minimum(self._heights[0], 8 / self.scale)
        return bool(_variation(heights) < 2.1 * heights.max())

    def envelope(self, frequency: float) -> float:
        """A bound on the size of the characteristic function, from this frequency on.

        No density of a given total variation decays more slowly than a uniform one (Ushakov).
        """
        if not 0 < frequency < math.inf:
            return float(not frequency)
        best = 1.0
        for mass, variation in self._capped:
            angle = frequency * mass / variation
            best = min(best, 1 - mass + mass * math.sin(min(angle, math.pi / 2)) / angle)
        return best

    @functools.cached_property
    def _capped(self) -> list[tuple[float, float]]:
        """The mass and the variation of the density, cut off at each of a few heights."""
        heights, lengths = self._heights
        order = heights.argsort()
        totals = np.cumsum((heights * lengths)[order])
        caps = heights[order[totals.searchsorted(_CAPS * totals[-1]).clip(max=len(order) - 1)]]
        capped = [np.minimum(heights, cap) for cap in caps.tolist()]
        return [(min(float(each @ lengths), 1.0), _variation(each)) for each in capped]


def _masses(tails: Floats) -> Floats:
    rises = tails - tails[:, :1]
    masses: Floats = rises @ _to_masses()
    masses[:, NODES // 2] += rises[:, -1] - masses.sum(axis=1)  # Many draws magnify any loss.
    return masses.ravel()


def _variation(heights: Floats) -> float:
    return float(heights[0] + np.abs(np.diff(heights)).sum() + heights[-1])
