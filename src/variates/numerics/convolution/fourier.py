"""The density of a sum from the Fourier transforms of its terms.

A transform has only an absolute accuracy, so the line is covered by windows. Each tilts the terms
until its own stretch is the bulk, and leaves out the values too large to land there. A filter keeps
a kink from spoiling the rest, and a second, coarser one shows the error.

Use it with NumPy's warnings off.
"""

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


class _Window(NamedTuple):
    """The density from `low` to `high` is the grid's function times exp(log_scale − θx)."""

    low: float
    high: float
    theta: float = 0.0
    log_scale: float = NOTHING
    step: float = 1.0
    grid: Floats | None = None
    errors: Floats | None = None  # For each run of 64 cells.


class FourierSum:
    """The sum of so many draws of each measure, or of a random number of draws of one.

    For a random number and a density, the part with fewer than two draws of it is left out.

    Args:
        terms: The measures.
        counts: How many draws there are.
        floor: The log of a tail that may be taken for 0.
        tolerance: The error aimed at in the cdf of each window. Four times that is refused.
    """

    def __init__(
        self, terms: Sequence[Measure], counts: Floats | ListedCount, floor: float, tolerance: float
    ) -> None:
        self._terms, self._counts, self._floor, self._tolerance = terms, counts, floor, tolerance
        self._extents = [_extent(term) for term in terms]
        self._positive = min(low for low, _ in self._extents) >= 0
        self._blocks = in_blocks(counts) if isinstance(counts, ListedCount) else (counts, None)
        self._windows: list[_Window] = []

    def __call__(self, x: Floats) -> tuple[Floats, Floats]:
        """The logs of the density and of its error."""
        logs, errors = np.full((2, len(x)), NOTHING)
        waiting, known = x > (1e-285 if self._positive else -np.inf), 0
        while waiting.any():
            if known == len(self._windows):
                self._windows.append(self._window(float(np.sort(x[waiting])[waiting.sum() // 2])))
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
        limit = max(low for low, _ in self._extents) + reach if self._positive else math.inf
        return Cumulants(self._coarse(limit), *self._blocks).at(0.0)[2:]

    def _coarse(self, limit: float) -> list[tuple[Floats, Floats]]:
        spans = [(low, min(high, limit)) for low, high in self._extents]
        pairs = zip(self._terms, spans, strict=True)
        points = [_points(term, low, high, (high - low) / 48) for term, (low, high) in pairs]
        return [(np.append(x, atoms), np.append(logs, more)) for x, logs, atoms, more in points]

    def _window(self, target: float) -> _Window:
        limit = 2.5 * target if self._positive else math.inf
        coarse, counts = self._coarse(limit), self._counts
        if not all(len(x) for x, _ in coarse):
            return _Window(-math.inf, 2 * target)
        cumulants = Cumulants(coarse, *self._blocks)
        if isinstance(counts, ListedCount) and self._positive:
            length = min(cumulants.most_draws(limit) + 2 - counts.first, len(counts.logs))
            counts = ListedCount(counts.first, counts.logs[: max(int(length), 0)])
            if not np.any(counts.logs > NOTHING):
                return _Window(-math.inf, target)
            cumulants = Cumulants(coarse, *in_blocks(counts))
        if (tilt := cumulants.towards(target, self._floor - 5)) is None:  # In a faint tail.
            own = cumulants.at(0.0)
            below = target < own.mean or own.log_total < self._floor
            return _Window(-math.inf, target) if below else _Window(target, 0.75 * limit)
        low, high = target - _ZONE * tilt.std, target + _ZONE * tilt.std
        if self._positive:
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
        width = min(tilt.std, target / 4) if self._positive else tilt.std
        cells = max(cells, min(2 ** math.ceil(math.log2(48 * period / width)), _CHEAP_CELLS))
        while True:
            window, error, mass = self._resolved(
                _Window(low, high, tilt.theta, step=period / cells), spans, counts, cells
            )
            if error < self._tolerance and (
                error <= self._tolerance / 30 * mass or cells >= _CHEAP_CELLS
            ):
                return window
            if cells == _MOST_CELLS:
                if error < 4 * self._tolerance:
                    return window
                raise InaccurateError(
                    f"its cdf has steps or kinks too fine to follow ({error:.1g})"
                )
            cells = min(cells * (4 if error > 30 * self._tolerance else 2), _MOST_CELLS)

    def _matters(self, tilt: Tilt, target: float) -> bool:
        return tilt.log_total - tilt.theta * target > math.log(self._tolerance * 2**10)

    def _resolved(
        self,
        window: _Window,
        spans: list[tuple[float, float]],
        counts: Floats | ListedCount,
        cells: int,
    ) -> tuple[_Window, float, float]:
        """A window with its grid, the error of its cdf, and its probability."""
        theta, step = window.theta, window.step
        spectrum: Spectrum = np.ones(cells // 4, np.complex128)
        log_scale, draws = -math.log(step), 0.0
        finer = 4 if isinstance(counts, ListedCount) and counts.counts[-1] > 2**8 else 1
        for k, (term, span) in enumerate(zip(self._terms, spans, strict=True)):
            if term.density is not None and span[1] - span[0] > 2 * _MOST_CELLS * step:
                raise InaccurateError("its terms spread over too wide a range")
            density, atoms, log_total = _transforms(term, span, theta, step, cells, finer)
            if isinstance(counts, ListedCount):
                tilted, log_total = counts.tilted(log_total, _LOG_FAINT)
                spectrum, draws = tilted.generating_function(density + atoms), tilted.counts[-1]
                if term.density is not None and len(term.values):
                    spectrum -= tilted.generating_function(atoms)
                    spectrum -= density * tilted.derivative().generating_function(atoms)
            else:
                spectrum, draws = spectrum * (density + atoms) ** counts[k], draws + counts[k]
                log_total *= counts[k]
            log_scale += log_total
        decay = -36 * (np.arange(cells // 4) * (4 / cells)) ** 16
        grid = gridding.coefficients(spectrum * np.exp(decay), cells)
        change = gridding.coefficients(spectrum * (np.exp(decay) - np.exp(2**16 * decay)), cells)
        rounding = 2.0**-52 * (4 + draws / 4) * 2 * (np.abs(spectrum).sum() + 1) / cells
        errors = np.abs(change).reshape(-1, 64).max(axis=1) / 8 + rounding
        zone = np.arange(math.floor(window.low / step), math.ceil(window.high / step) + 1)
        factors = np.exp(log_scale - theta * step * zone) * step
        error = np.ptp(np.cumsum(change[zone % cells] * factors)) / 4
        mass = grid[zone % cells] @ factors + 0.1 * errors[zone % cells // 64].min() * factors.sum()
        return window._replace(log_scale=log_scale, grid=grid, errors=errors), error, mass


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
