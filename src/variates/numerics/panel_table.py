"""A cdf held as panels, each a polynomial or a power law, with compiled tails and quantiles."""

import math
from collections.abc import Sequence
from typing import Any, NamedTuple, TypeAlias

import numpy as np

from variates.numerics.arrays import Floats, Ints
from variates.numerics.compiling import inline, kernel
from variates.numerics.machine import unsigned
from variates.numerics.sums import running_sums

_MOST_STEPS = 200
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


# The columns of `Panels`, then the mass below each panel and from it up, and a guide to the first.
Columns: TypeAlias = tuple[Floats, Floats, Floats, Floats, Floats, Floats, Floats, Floats, Ints]


class PanelTable:
    """The law whose density is that of the panels, scaled to a total of 1.

    With `tidy`, the level of a gap that is within rounding of a simple fraction becomes that
    fraction, so that its quantile is the gap's start and not, by chance, its end.

    Attributes:
        total: The mass before scaling, which must be positive and finite.
        panels: Those that have mass.
        below: The cdf at the left of each panel, then 1.
        columns: What the compiled functions of this module take.
    """

    def __init__(self, panels: Panels, *, tidy: bool = False) -> None:
        panels = Panels(*(column[panels.mass > 0] for column in panels))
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
        return self._run(_tails, x, False)

    def sf(self, x: Floats) -> Floats:
        """The mass above each point, summed from the top."""
        return self._run(_tails, x, True)

    def ppf(self, q: Floats) -> Floats:
        """The smallest x with cdf ≥ q."""
        return self._run(_quantiles, q, False)

    def isf(self, q: Floats) -> Floats:
        """The smallest x with sf ≤ q."""
        return self._run(_quantiles, q, True)

    def pdf(self, x: Floats) -> Floats:
        """The density at each point."""
        return self._run(_densities, x, False)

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

    def _run(self, function: Any, points: Floats, upper: bool) -> Floats:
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


@inline
def _panel_of(x: float, left: Floats) -> int:
    """The last panel that starts at or before x, or else the first."""
    panel, span = 0, left.size
    while span > 1:
        half = span >> 1
        panel += half * (left[unsigned(panel + half)] <= x)
        span -= half
    return panel


@inline
def _share(terms: Floats, panel: int, s: float) -> tuple[float, float]:
    """The share of a panel's mass within s of an end, and its derivative."""
    mean = slope = 0.0
    for k in range(terms.shape[1] - 1, -1, -1):
        slope = slope * s + mean
        mean = mean * s + terms[unsigned(panel), unsigned(k)]
    return s * mean, mean + s * slope


@inline
def _shares(x: float, panel: int, columns: Columns) -> tuple[float, float]:
    """The shares of a panel's mass below and above x, each worked out from the nearer end."""
    left, right, power = columns[0][panel], columns[1][panel], columns[5][panel]
    width = right - left
    if power > 0:
        share = (right / x if math.isinf(left) else (x - left) / width) ** power
        return share, 1 - share
    if power < 0:
        share = (left / x if math.isinf(right) else (right - x) / width) ** -power
        return 1 - share, share
    if x - left <= right - x:
        share = min(max(_share(columns[3], panel, (x - left) / width)[0], 0.0), 1.0)
        return share, 1 - share
    share = min(max(_share(columns[4], panel, (right - x) / width)[0], 0.0), 1.0)
    return 1 - share, share


@inline
def density_at(x: float, columns: Columns) -> float:
    """The density of the table."""
    panel = _panel_of(x, columns[0])
    left, right, power = columns[0][panel], columns[1][panel], columns[5][panel]
    width = right - left
    if not left <= x <= right:
        return 0.0
    if math.isinf(width):
        slope, width = abs(power) * ((right if power > 0 else left) / x) ** abs(power), abs(x)
    elif power != 0:
        slope = abs(power) * ((x - left if power > 0 else right - x) / width) ** (abs(power) - 1)
    elif x - left <= right - x:
        slope = _share(columns[3], panel, (x - left) / width)[1]
    else:
        slope = _share(columns[4], panel, (right - x) / width)[1]
    density: float = max(slope, 0.0) * columns[2][panel] / width
    return density


@kernel
def _densities(points: Floats, _: bool, columns: Columns) -> None:
    for i in range(points.size):
        points[i] = density_at(points[i], columns)


@kernel
def _tails(points: Floats, upper: bool, columns: Columns) -> None:
    left, right, mass, _, _, _, below, above, _ = columns
    for i in range(points.size):
        x = points[i]
        panel = _panel_of(x, left)
        if x <= left[panel] or x >= right[panel]:
            edge = panel + (x >= right[panel])
            points[i] = above[edge] if upper else below[edge]
            continue
        lower_share, upper_share = _shares(x, panel, columns)
        if upper:
            points[i] = min(above[panel + 1] + mass[panel] * upper_share, above[panel])
        else:
            points[i] = min(below[panel] + mass[panel] * lower_share, below[panel + 1])


@kernel
def _solve(terms: Floats, panel: int, share: float) -> float:
    """The s that holds this share: Newton's method, in a bracket, from a quadratic's root."""
    first = terms[panel, 0]
    if terms.shape[1] == 1 or share == 0:
        return share
    s = 2 * share / (first + math.sqrt(max(first * first + 4 * (1 - first) * share, 0.0)))
    if terms.shape[1] == 2:
        return s
    low, high = 0.0, 1.0
    for _ in range(_MOST_STEPS):
        held, slope = _share(terms, panel, s)
        low, high = (s, high) if held < share else (low, s)
        step = (held - share) / slope
        if abs(held - share) <= 1e-9 * s * slope and abs(step) <= 1e-9 * s:
            return s - step
        if held > 2 * share or 0 < 2 * held < share:  # Near a zero the share is like a power.
            step = s - s * (share / held) ** (held / (s * slope))
        s = s - step if low < s - step < high else (low + high) / 2
        if not low < s < high:
            break
    return s


@inline
def place(panel: int, lower_share: float, upper_share: float, columns: Columns) -> float:
    """The point of a panel that has these shares of its mass below and above it."""
    left, right, power = columns[0][panel], columns[1][panel], columns[5][panel]
    width = right - left
    if power > 0:
        s = lower_share ** (1 / power)
        x = right / s if math.isinf(left) else left + width * s
    elif power < 0:
        s = upper_share ** (-1 / power)
        x = left / s if math.isinf(right) else right - width * s
    elif columns[3].shape[1] == 1:
        x = left + width * lower_share if lower_share <= 0.5 else right - width * upper_share
    elif lower_share <= upper_share:
        x = left + width * _solve(columns[3], panel, lower_share)
    else:
        x = right - width * _solve(columns[4], panel, upper_share)
    result: float = min(max(x, left), right)
    return result


@inline
def panel_at(q: float, columns: Columns) -> int:
    """The first panel at whose right end the cdf is q or more."""
    below, guide = columns[6], columns[8]
    cell = unsigned(int(q * (guide.size - 2)))
    low, high = guide[cell], guide[cell + unsigned(1)]
    while low < high:
        middle = (low + high) >> 1
        low, high = (middle + 1, high) if below[unsigned(middle + 1)] < q else (low, middle)
    result: int = low
    return result


@inline
def quantile(q: float, columns: Columns) -> float:
    """The smallest x with cdf ≥ q."""
    mass, below, above = columns[2], columns[6], columns[7]
    panel = panel_at(q, columns)
    lower, upper = q - below[panel], below[panel + 1] - q
    if q > 0.75 and upper > 0:  # 1 − q is exact, and the sums from the top are the finer ones.
        upper = max((1 - q) - above[panel + 1], 0.0)
        lower = max(above[panel] - (1 - q), 0.0)
    return place(panel, lower / mass[panel], upper / mass[panel], columns)


@kernel
def _quantiles(points: Floats, upper: bool, columns: Columns) -> None:
    mass, below, above = columns[2], columns[6], columns[7]
    for i in range(points.size):
        q = points[i]
        if not upper:
            points[i] = quantile(q, columns)
            continue
        panel, last = 0, mass.size - 1
        while panel < last:
            middle = (panel + last) >> 1
            panel, last = (middle + 1, last) if above[middle + 1] > q else (panel, middle)
        lower, higher = above[panel] - q, q - above[panel + 1]
        if q > 0.75 and higher > 0:
            lower, higher = max((1 - q) - below[panel], 0.0), max(below[panel + 1] - (1 - q), 0.0)
        points[i] = place(panel, lower / mass[panel], higher / mass[panel], columns)
