"""Fourier transforms of lists of masses, so accurate that heavy atoms can be subtracted."""

import functools
import math
from typing import NamedTuple

import numpy as np

from variates.basics.array_types import Floats
from variates.numerics.compiled.decorators import inline, kernel
from variates.numerics.convolution.counts import Spectrum
from variates.numerics.convolution.lists import Masses

ORDER = 16  # Of the B-spline that spreads a mass over the cells.
FEW_ATOMS = 2**4  # A list this short is transformed in little more than the time to store that.

_MOST_DIRECT = 2**5
_ROW = 2**8
_PHASES = 2**9


class Grid(NamedTuple):
    """Periodic cells of `width`, on which masses are weighted by exp(−damping·x).

    A transform has the lowest `frequencies`. If `exact`, all values are multiples of the width.
    """

    width: float
    cells: int
    frequencies: int
    damping: float = 0.0
    exact: bool = False

    def transform(self, listed: Masses) -> Spectrum:
        """Σ mass·exp(−(damping + it)·value)."""
        from scipy import fft

        values, masses = listed
        if self.damping:
            near = values.searchsorted(40 / self.damping) + 1
            values, masses = values[:near], masses[:near] * np.exp(-self.damping * values[:near])
        places = np.rint(values / self.width) if self.exact else values / self.width
        if len(values) <= _MOST_DIRECT:
            direct = np.empty(self.frequencies, np.complex128)
            rows = np.empty((len(values) + 1, 2, _ROW))
            _by_rows(places % self.cells, np.ascontiguousarray(masses), self.cells, rows, direct)
            return direct
        if self.exact:
            cells = np.bincount(places.astype(np.int64) % self.cells, masses, self.cells)
            return np.asarray(fft.rfft(cells))
        padded = np.zeros(self.cells + ORDER)
        _spread(places, masses, _weights(), padded)
        padded[:ORDER] += padded[self.cells :]
        spectrum: Spectrum = fft.rfft(np.roll(padded[: self.cells], 1 - ORDER // 2))
        spectrum = spectrum[: self.frequencies]
        _sharpen(spectrum.view(np.float64), self.cells)
        return spectrum


class Periods(NamedTuple):
    """A few frequencies, by their periods."""

    periods: tuple[float, ...]

    @property
    def frequencies(self) -> int:
        """How many there are."""
        return len(self.periods)

    def transform(self, listed: Masses) -> Spectrum:
        """Σ mass·exp(−it·value)."""
        return np.array([_at_period(*listed, period) for period in self.periods])


@functools.cache
def _weights() -> Floats:
    """The spline's weights for the cells around a point, at evenly spaced places within a cell.

    Each place has four rows: the values, and then the next three terms of their Taylor series.
    """
    places = (np.arange(_PHASES)[:, None] + 0.5) / _PHASES + np.arange(ORDER - 1, -1, -1)
    spline, terms = (places < 1).astype(np.float64), []
    for order in range(2, ORDER + 1):
        lower = np.pad(spline[:, 1:], ((0, 0), (0, 1)))
        spline = (places * spline + (order - places) * lower) / (order - 1)
        if (power := ORDER - order) < 4:
            slope = np.diff(np.pad(spline, ((0, 0), (0, power))), power) * (-1) ** power
            terms.append(slope / math.factorial(power))
    return np.stack(terms[::-1], axis=1).ravel()


@kernel
def _at_period(values: Floats, masses: Floats, period: float) -> complex:
    total = 0j
    for i in range(len(values)):
        total += masses[i] * _phase(values[i] / period)
    return total


@inline
def _phase(turns: float) -> complex:
    angle = 2 * np.pi * (np.rint(turns) - turns)
    return complex(math.cos(angle), math.sin(angle))


@inline
def _cell_phase(place: float, cells: int) -> complex:
    """Whole turns are taken off first, which is exact for a whole place."""
    return _phase((place - cells * np.floor(place / cells)) / cells)


@kernel
def _by_rows(places: Floats, masses: Floats, cells: int, rows: Floats, out: Spectrum) -> None:
    """A frequency is the start of a row plus a place in it, and their phases multiply."""
    for i in range(len(places)):
        for j in range(_ROW):
            phase = _cell_phase(j * places[i], cells)
            rows[i, 0, j], rows[i, 1, j] = phase.real, phase.imag
    real, imaginary = rows[-1, 0], rows[-1, 1]
    for start in range(0, len(out), _ROW):
        for j in range(_ROW):
            real[j] = imaginary[j] = 0.0
        for i in range(len(places)):
            first = masses[i] * _cell_phase(start * places[i], cells)
            cosines, sines = rows[i, 0], rows[i, 1]
            for j in range(len(real)):
                real[j] += first.real * cosines[j] - first.imag * sines[j]
                imaginary[j] += first.real * sines[j] + first.imag * cosines[j]
        for j in range(min(_ROW, len(out) - start)):
            out[start + j] = complex(real[j], imaginary[j])


@kernel
def _spread(places: Floats, masses: Floats, weights: Floats, padded: Floats) -> None:
    cells = len(padded) - ORDER
    for i in range(len(places)):
        whole = np.floor(places[i])
        phase = min(int((places[i] - whole) * _PHASES), _PHASES - 1)
        t, mass = places[i] - whole - (phase + 0.5) / _PHASES, masses[i]
        first = int(whole) if 0 <= whole < cells else int(whole) % cells
        out, w = padded[first : first + ORDER], weights[4 * ORDER * phase :]
        for j in range(len(out)):
            out[j] += mass * (
                w[j] + t * (w[j + ORDER] + t * (w[j + 2 * ORDER] + t * w[j + 3 * ORDER]))
            )


@kernel
def _sharpen(parts: Floats, cells: int) -> None:
    """Divide by the spline's transform, which is a power of sin(x)/x."""
    for k in range(len(parts) // 2):
        square, sinc = (np.pi * k / cells) ** 2, 1.0
        for n in range(10, 0, -1):
            sinc = 1 - sinc * square * (1 / (2 * n * (2 * n + 1)))
        factor = 1 / sinc**ORDER
        parts[2 * k] *= factor
        parts[2 * k + 1] *= factor
