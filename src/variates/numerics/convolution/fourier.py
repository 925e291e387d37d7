"""The density of a sum from the Fourier transforms of its terms.

A transform has only an absolute accuracy, so the line is covered by windows. Each tilts the terms
until its own stretch is the bulk, and leaves out the values too large to land there. A filter keeps
a kink from spoiling the rest, and a second, coarser one shows the error.

Use it with NumPy's warnings off.
"""

import functools
import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from variates.basics.array_types import Floats
from variates.numerics.convolution import gridding
from variates.numerics.convolution.counts import ListedCount, Spectrum
from variates.numerics.convolution.cumulants import Cumulants, Tilt, in_blocks
from variates.numerics.convolution.measures import Measure
from variates.numerics.convolution.panels import NOTHING
from variates.numerics.quadrature.log_integrals import InaccurateError

_FEWEST_CELLS, _CHEAP_CELLS, _MOST_CELLS = 2**10, 2**14, 2**21
_CELLS_FOR_ATOMS = 2**18  # Atoms may line up at any frequency, however smooth they look before.
_ZONE = 3.5  # In standard deviations.
_LOG_FAINT = -45.0
_LUMPS = 2**9


class Window(NamedTuple):
    """The density from `low` to `high` is the grid's function times exp(log_scale − θx)."""

    low: float
    high: float
    theta: float = 0.0
    log_scale: float = NOTHING
    step: float = 1.0
    grid: Floats | None = None
    errors: Floats | None = None  # For each run of 64 cells.
    spectrum: Spectrum | None = None


class FourierSum:
    """The sum of so many draws of each measure, or of a random number of draws of one.

    Args:
        terms: The measures.
        counts: How many draws there are.
        floor: The log of a tail that may be taken for 0.
        tolerance: The error aimed at in the cdf of each window. Twice that is refused.
        fewest: The part of the sum with fewer draws from the densities, up to 3, is left out.

    Attributes:
        positive: Whether no term is negative.
    """

    def __init__(
        self,
        terms: Sequence[Measure],
        counts: Floats | ListedCount,
        floor: float,
        tolerance: float,
        fewest: int = 0,
    ) -> None:
        self._fewest = fewest
        self._terms, self._counts, self._floor, self._tolerance = terms, counts, floor, tolerance
        self._extents = [_extent(term) for term in terms]
        self.positive = min(low for low, _ in self._extents) >= 0
        self._blocks = in_blocks(counts) if isinstance(counts, ListedCount) else (counts, None)
        self._windows: list[Window] = []
        self._coarse = functools.lru_cache(maxsize=1)(self._coarse_points)

    def __call__(self, x: Floats) -> tuple[Floats, Floats]:
        """The logs of the density and of its error."""
        logs, errors = np.full((2, len(x)), NOTHING)
        waiting, known = x > (1e-285 if self.positive else -np.inf), 0
        while waiting.any():
            if known == len(self._windows):
                self._windows.append(self.window(float(np.sort(x[waiting])[waiting.sum() // 2])))
            window, known = self._windows[known], known + 1
            inside = waiting & (x >= window.low) & (x <= window.high)
            waiting &= ~inside
            if window.grid is not None and window.errors is not None and inside.any():
                places = x[inside] / window.step
                error = window.errors[(places // 64).astype(np.int64) % len(window.errors)]
                log_scale = window.log_scale - window.theta * x[inside]
                values = np.maximum(gridding.read(window.grid, places), error / 2**10)
                logs[inside], errors[inside] = np.log((values, error)) + log_scale
        return logs, errors

    def bulk(self, reach: float = math.inf) -> tuple[float, float]:
        """Roughly the mean and standard deviation, of draws at most `reach` above the lowest."""
        limit = max(low for low, _ in self._extents) + reach if self.positive else math.inf
        return Cumulants(self._coarse(limit), *self._blocks).at(0.0)[2:]

    def _coarse_points(self, limit: float) -> list[tuple[Floats, Floats]]:
        spans = [(low, min(high, limit)) for low, high in self._extents]
        pairs = zip(self._terms, spans, strict=True)
        points = [_points(term, low, high, (high - low) / 48) for term, (low, high) in pairs]
        return [_lumped(np.append(x, atoms), np.append(p, q)) for x, p, atoms, q in points]

    def window(self, target: float) -> Window:
        """A window around a point. It has no grid if the sum's tail there is below the floor."""
        limit = 2.5 * target if self.positive else math.inf
        coarse, counts = self._coarse(limit), self._counts
        if not all(len(x) for x, _ in coarse):
            return Window(-math.inf, 2 * target)
        cumulants = Cumulants(coarse, *self._blocks)
        if isinstance(counts, ListedCount) and self.positive:
            length = min(cumulants.most_draws(limit) + 2 - counts.first, len(counts.logs))
            counts = counts.between(counts.first, counts.first + int(length) - 1)
            if not np.any(counts.logs > NOTHING):
                return Window(-math.inf, target)
            cumulants = Cumulants(coarse, *in_blocks(counts))
        if (tilt := cumulants.towards(target, self._floor - 5)) is None:  # In a faint tail.
            own = cumulants.at(0.0)
            below = target < own.mean or own.log_total < self._floor
            return Window(-math.inf, target) if below else Window(target, 0.75 * limit)
        low, high = target - _ZONE * tilt.std, target + _ZONE * tilt.std
        if self.positive:
            low, high = max(low, target / 3), min(high, 2 * target)
        if tilt.theta:  # Beyond this, the tilt would magnify the rounding errors.
            edge = (tilt.log_total - 3) / tilt.theta
            low, high = (
                (min(max(low, edge), target), high)
                if tilt.theta > 0
                else (low, max(min(high, edge), target))
            )
        first, last = cumulants.range(tilt, math.log(self._tolerance) - 7)
        period = 1.1 * max(last - low, high - first)
        spans = [_significant(x, logs + tilt.theta * x, limit) for x, logs in coarse]
        smooth = all(term.density is None for term in self._terms)
        cells = _CELLS_FOR_ATOMS if smooth and self._matters(tilt, target) else _FEWEST_CELLS
        width = min(tilt.std, target / 4) if self.positive else tilt.std
        cells = max(cells, min(2 ** math.ceil(math.log2(48 * period / width)), _CHEAP_CELLS))
        while True:
            window, error, mass = self._resolved(
                Window(low, high, tilt.theta, step=period / cells), spans, counts, cells
            )
            if error < self._tolerance and (
                error <= self._tolerance / 30 * mass or cells >= _CHEAP_CELLS
            ):
                return window
            if cells == _MOST_CELLS:
                if error < 2 * self._tolerance:
                    return window
                raise InaccurateError(
                    f"its cdf has steps or kinks too fine to follow ({error:.1g})"
                )
            doublings = max(int(math.log2(1 + min(error / self._tolerance, 2**10)) / 2), 1)
            cells = min(cells << doublings, _MOST_CELLS)

    def _matters(self, tilt: Tilt, target: float) -> bool:
        return tilt.log_total - tilt.theta * target > math.log(self._tolerance * 2**10)

    def _resolved(
        self,
        window: Window,
        spans: list[tuple[float, float]],
        counts: Floats | ListedCount,
        cells: int,
    ) -> tuple[Window, float, float]:
        """A window with its grid, the error of its cdf, and its probability."""
        theta, step = window.theta, window.step
        spectrum: Spectrum = np.ones(cells // 4, np.complex128)
        left_out = [spectrum, 0 * spectrum, 0 * spectrum][: self._fewest]  # By draws of densities.
        log_scale, draws = -math.log(step), 0.0
        finer = 4 if isinstance(counts, ListedCount) and counts.counts[-1] > 2**8 else 1
        for k, (term, span) in enumerate(zip(self._terms, spans, strict=True)):
            if term.density is not None and span[1] - span[0] > 2 * _MOST_CELLS * step:
                raise InaccurateError("its terms spread over too wide a range")
            density, atoms, log_total = _transforms(term, span, theta, step, cells, finer)
            if isinstance(counts, ListedCount):
                tilted, log_total = counts.tilted(log_total, _LOG_FAINT)
                spectrum, draws = tilted.generating_function(density + atoms), tilted.counts[-1]
                for j in range(self._fewest):
                    left_out[j] = density**j * tilted.generating_function(atoms) / math.factorial(j)
                    tilted = tilted.derivative()
            else:
                spectrum, draws = spectrum * (density + atoms) ** counts[k], draws + counts[k]
                left_out = _with_draws(left_out, density, atoms, int(counts[k]))
                log_total *= counts[k]
            log_scale += log_total
        rounding = 2.0**-52 * (4 + draws / 4) * 2 * (np.abs(spectrum).sum() + 1) / cells
        spectrum = spectrum - sum(left_out)
        decay = -36 * (np.arange(cells // 4) * (4 / cells)) ** 16
        grid = gridding.coefficients(spectrum * np.exp(decay), cells)
        change = gridding.coefficients(spectrum * (np.exp(decay) - np.exp(2**16 * decay)), cells)
        errors = np.abs(change).reshape(-1, 64).max(axis=1) / 8 + rounding
        zone = np.arange(math.floor(window.low / step), math.ceil(window.high / step) + 1)
        factors = np.exp(log_scale - theta * step * zone) * step
        error = np.ptp(np.cumsum(change[zone % cells] * factors)) / 4
        mass = grid[zone % cells] @ factors + 0.1 * errors[zone % cells // 64].min() * factors.sum()
        window = window._replace(log_scale=log_scale, spectrum=spectrum * np.exp(decay))
        return window._replace(grid=grid, errors=errors), error, mass


def _with_draws(
    series: list[Spectrum], density: Spectrum, atoms: Spectrum, count: int
) -> list[Spectrum]:
    """The start of a power series in t, times (atoms + t·density) to the power `count`."""
    own = [
        math.comb(count, j) * density**j * atoms ** max(count - j, 0) for j in range(len(series))
    ]
    return [np.sum([series[i] * own[j - i] for i in range(j + 1)], 0) for j in range(len(series))]


def _lumped(x: Floats, logs: Floats) -> tuple[Floats, Floats]:
    """Very many points as fewer, enough to choose a tilt by."""
    if len(x) < 8 * _LUMPS:
        return x, logs
    order = x.argsort(kind="stable")
    x, logs = x[order], logs[order]
    groups = np.floor((x - x[0]) / np.ptp(x) * _LUMPS) + np.arange(len(x)) * _LUMPS // len(x)
    starts = np.flatnonzero(np.diff(groups, prepend=-1))
    tops = np.maximum.reduceat(logs, starts)
    masses = np.exp(logs - np.repeat(tops, np.diff(starts, append=len(x))))
    totals = np.add.reduceat(masses, starts)
    return np.add.reduceat(masses * x, starts) / totals, tops + np.log(totals)


def _extent(term: Measure) -> tuple[float, float]:
    ends = term.values.tolist()[:: max(len(term.values) - 1, 1)]
    if term.density is not None:
        ends += term.density.extent()
    return min(ends), max(ends)


def _points(
    term: Measure, low: float, high: float, step: float
) -> tuple[Floats, Floats, Floats, Floats]:
    """Points and log masses for the density in a range, and then those of the atoms."""
    x = logs = np.empty(0)
    if term.density is not None and low < high:
        x, logs = gridding.quadrature(term.density.panels, low, high, step)
        # A table is only noise below its floor, and a tilt would magnify that.
        x, logs = x[logs > term.density.floor - 3], logs[logs > term.density.floor - 3]
    inside = (term.values >= low) & (term.values <= high)
    return x, logs + term.log_share, term.values[inside], term.logs[inside]


def _significant(x: Floats, logs: Floats, limit: float) -> tuple[float, float]:
    """The range outside which a tilted term has next to no mass."""
    kept, margin = x[logs > logs.max() + 1.3 * _LOG_FAINT], np.ptp(x) / 100
    return kept.min() - margin, min(kept.max() + margin, limit)


def _transforms(
    term: Measure, span: tuple[float, float], theta: float, step: float, cells: int, finer: int
) -> tuple[Spectrum, Spectrum, float]:
    """Of a tilted term's density and atoms, which are normalised together; and the log total."""
    x, logs, values, more = _points(term, *span, step / finer)
    logs, more = logs + theta * x, more + theta * values
    top = max(logs.max(initial=NOTHING), more.max(initial=NOTHING))
    logs, more = np.exp(logs - top), np.exp(more - top)
    total = logs.sum() + more.sum()
    density, atoms = (
        gridding.transform(points, masses / total, step, cells, finer)
        if len(points)
        else np.zeros(1, complex)
        for points, masses in ((x, logs), (values, more))
    )
    return density, atoms, float(top + np.log(total))
