"""A cdf held as panels, each a polynomial or a power law, with compiled tails and quantiles."""

import math
from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from variates.basics.array_types import Floats, Ints
from variates.numerics.compiled.running_sums import running_sums
from variates.numerics.panels.kernels import Columns, to_densities, to_quantiles, to_tails
from variates.numerics.special.logs import log_of_tail

_DENOMINATOR = 720720 * 10**4  # Every number to 16 divides it, and so does 10**5.


class Panels(NamedTuple):
    """Intervals in order that do not overlap, and how the mass lies in each.

    The share of a panel's mass within s widths of its left end is Σ rising[k]·s^(k+1), and of its
    right end the same in `falling`. Where `power` is positive, the share from the left is instead
    s^power, or (right/x)^power if that end is infinite; a negative one says so of the right.
    """

    left: Floats
    right: Floats
    mass: Floats
    rising: Floats
    falling: Floats
    power: Floats


def join(parts: Sequence[Panels]) -> Panels:
    """The panels of all the parts, one part after another."""
    terms = max(part.rising.shape[1] for part in parts)

    def padded(column: Floats) -> Floats:
        if column.ndim == 1 or column.shape[1] == terms:
            return column
        return np.hstack((column, np.zeros((len(column), terms - column.shape[1]))))

    return Panels(*(np.concatenate([*map(padded, same)]) for same in zip(*parts, strict=True)))


class PanelTable:
    """The distribution whose density is that of the panels, scaled to a total of 1.

    With `tidy`, the level of a gap that is within rounding of a simple fraction becomes that
    fraction, so that its quantile is the gap's start and not, by chance, its end.

    Attributes:
        total: The mass before scaling, which must be positive and finite.
        panels: Those that have mass.
        below: The cdf at the left of each panel, then 1.
        columns: What the compiled functions take.
    """

    def __init__(self, panels: Panels, *, tidy: bool = False) -> None:
        live = panels.mass / panels.mass.sum() > 0
        panels = Panels(*(column[live] for column in panels))
        below = np.concatenate(([0.0], running_sums(panels.mass)))
        above = np.concatenate((running_sums(panels.mass[::-1])[::-1], [0.0]))
        self.total = float(below[-1])
        self.panels = panels._replace(mass=panels.mass / self.total)
        self.below, above = below / self.total, above / above[0]
        if tidy:
            gaps = np.flatnonzero(panels.right[:-1] < panels.left[1:]) + 1
            _tidy(self.below, gaps)
            _tidy(above[::-1], len(above) - 1 - gaps)
        cells = 1 << max(8, len(below).bit_length() + 1)
        guide = np.searchsorted(self.below[1:-1], np.arange(cells + 2) / cells)
        self.columns: Columns = (*self.panels, self.below, above, guide)

    def cdf(self, x: Floats) -> Floats:
        """The mass below each point, summed from the bottom."""
        return self._run(to_tails, x, False)

    def sf(self, x: Floats) -> Floats:
        """The mass above each point, summed from the top."""
        return self._run(to_tails, x, True)

    def log_tail(self, x: Floats, *, upper: bool) -> Floats:
        """The log of the cdf or the sf, finite throughout the outermost panels."""
        tail = self._run(to_tails, x, upper)
        logs = log_of_tail(tail, self._run(to_tails, x, not upper))
        left, right, mass, rising, falling, power = (c[-1 if upper else 0] for c in self.panels)
        if (faint := (tail < 1e-290) & (left < x) & (x < right)).any():
            end, inner, terms = (right, left, falling) if upper else (left, right, rising)
            near, whole = (inner, x[faint]) if math.isinf(end) else (x[faint] - end, inner - end)
            log_s, order = np.log(np.abs(near)) - np.log(np.abs(whole)), int(np.argmax(terms != 0))
            rest = np.polynomial.polynomial.polyval(np.exp(log_s), terms[order:])
            logs[faint] = np.log(mass) + (abs(power) or order + 1) * log_s + np.log(rest)
        return logs

    def ppf(self, q: Floats) -> Floats:
        """The smallest x with cdf ≥ q."""
        return self._run(to_quantiles, q, False)

    def isf(self, q: Floats) -> Floats:
        """The smallest x with sf ≤ q."""
        return self._run(to_quantiles, q, True)

    def pdf(self, x: Floats) -> Floats:
        """The density at each point."""
        return self._run(to_densities, x, False)

    def breaks(self) -> Floats:
        """The ends of the gaps between panels, and the poles."""
        left, right, _, _, _, power = self.panels
        gap = right[:-1] < left[1:]
        return np.concatenate((right[:-1][gap], left[1:][gap], left[power > 0], right[power < 0]))

    def peak(self) -> float:
        """The largest density, if no panel has an infinite end."""
        left, right, mass, rising, falling, power = self.panels
        if ((power != 0) & (np.abs(power) < 1)).any():
            return math.inf
        height = mass / (right - left) * np.where(power == 0, 1, np.abs(power))
        slopes = np.vstack((rising, falling)) * np.arange(1, rising.shape[1] + 1)
        slopes *= np.tile(height, 2)[:, None]
        if rising.shape[1] <= 2:
            return float(slopes[:, 0].max())
        # Each row covers half a panel. Zoom in on the top of those that come near the highest.
        best, reach = np.full((len(slopes), 1), 0.25), 0.25
        for _ in range(8):
            s = (best + reach * np.linspace(-1, 1, 33)).clip(0, 0.5)
            values = np.polynomial.polynomial.polyval(s.T, slopes.T, tensor=False).T
            near = values.max(axis=1) >= 0.9 * values.max()
            best = np.take_along_axis(s, values.argmax(axis=1)[:, None], 1)[near]
            slopes, reach = slopes[near], reach / 16
        return float(values.max())

    def _run(
        self, function: Callable[[Floats, bool, Columns], None], points: Floats, upper: bool
    ) -> Floats:
        out = np.array(points, np.float64, order="C")
        function(out.reshape(-1), upper, self.columns)
        return out


def _tidy(levels: Floats, gaps: Ints) -> None:
    simple = np.round(levels[gaps] * _DENOMINATOR) / _DENOMINATOR
    close = np.abs(simple - levels[gaps]) <= 2e-15 * np.minimum(simple, 1 - simple) + 2e-16 * simple
    close &= simple < 1
    floor, ceiling = np.zeros(len(levels)), np.ones(len(levels))
    floor[gaps[close]] = ceiling[gaps[close]] = simple[close]
    levels[:] = levels.clip(
        np.maximum.accumulate(floor), np.minimum.accumulate(ceiling[::-1])[::-1]
    )
