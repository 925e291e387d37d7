"""A stretch of a sum's cdf, from the product of its terms' Laplace transforms.

The transforms are damped, so a heavy upper tail does not wrap round. A filter keeps a kink from
spoiling the points far from it, and a second, coarser one shows the error.

Use it with NumPy's warnings off.
"""

import functools
import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from variates.basics.array_types import Floats
from variates.numerics.convolution import gridding
from variates.numerics.convolution.counts import Spectrum
from variates.numerics.laplace.corners import Corners
from variates.numerics.laplace.single_draws import SingleDraws
from variates.numerics.laplace.terms import Line, Term

PDF, CDF, AREA = range(3)  # Each is the integral of the one before.

_RUN = 128  # Cells that share an estimate of the error.
_MOST_PRODUCTS = 2**20  # Of frequencies and terms.
_VISIBLE = 0.01  # Of the most that the spectrum could revive to: a ripple then shows as an error.


class Goal(NamedTuple):
    """The error allowed in the cdf, and how it is to be met.

    A longer period takes more frequencies, and magnifies rounding errors less.
    """

    absolute: float
    relative: float  # As a share of the smaller tail.
    most: int  # Frequencies.
    period: float = 6.0  # In lengths of the window.
    damping: float = 32.0  # In logs, over one period.


class Window(NamedTuple):
    """The functions from a quarter of `length` to `length`, times exp(log_scale + rate·y)."""

    length: float
    line: Line
    log_scale: float
    grids: Floats
    errors: Floats  # For each run of cells.
    rounding: Floats  # The part of the errors that more frequencies would not mend.
    ripple: float  # A bound on what the cdf may have above the frequencies used.

    def read(self, which: int, y: Floats) -> tuple[Floats, Floats]:
        """A function and its error."""
        cells = self.grids.shape[1] / self.line.period  # In a unit of length.
        places, factors = y * cells, np.exp(self.log_scale + self.line.rate * y)
        errors = self.errors[which, (places // _RUN).astype(np.int64)] * factors
        errors += self.ripple * cells ** (CDF - which)
        return gridding.read(self.grids[which], places) * factors, errors

    def excess_error(self) -> float:
        """The largest error of the cdf that more frequencies could mend."""
        mendable = self._replace(errors=self.errors - self.rounding[:, None])
        points = np.linspace(self.length / 4, self.length, self.errors.shape[1])
        return float(mendable.read(CDF, points)[1].max())


class Summands(NamedTuple):
    """So many draws of each term, from `low`, less their atoms, `singles` and `corners`."""

    terms: Sequence[tuple[Term, int]]
    singles: SingleDraws | None
    corners: Corners | None
    low: float
    spare: float  # How far `low` is above the very lowest sum.
    lattices: Sequence[tuple[float, float]] | None  # As `lattices_of` gives them.

    def _envelope(self, frequency: float) -> float:
        """A bound on the size of these parts' spectrum, from this frequency on."""
        whole = math.prod(term.envelope(frequency) ** count for term, count in self.terms)
        atoms = math.prod(term.atom_mass**count for term, count in self.terms)
        return max(whole - atoms - (self.singles.envelope(frequency) if self.singles else 0), 0)

    def size_past_ripples(self, line: Line, error: float) -> int:
        """How many frequencies let every ripple through the filters, or 0 if that is too many."""
        size = line.size
        while size * max(len(self.terms), 4) <= _MOST_PRODUCTS:
            if self._envelope(math.pi * size / line.period / 2) < error * size:
                return size
            size *= 2
        return 0

    def window(self, length: float, line: Line) -> Window:
        """From the transform on this line."""
        size, s, cells = line.size, line.points(), 8 * line.size
        spectrum, whole, log_scale, hidden = self._transform(line, length)
        turns = np.arange(size) * (self.low / line.period % 1) % 1
        integrals = np.array([np.ones(size), 1 / s, 1 / s**2]) * (cells / line.period)
        spectra = spectrum * np.exp(2j * np.pi * turns) * integrals
        fine, coarse = _filters(size)
        grids, changes = (_on_grid(spectra * kept, cells) for kept in (fine, fine - coarse))
        errors = 3 * np.abs(changes).reshape(3, -1, _RUN).max(axis=2)
        errors = np.max([np.roll(errors, step, axis=1) for step in (-1, 0, 1)], axis=0)
        draws = sum(count * term.draws for term, count in self.terms)
        rounding = 2.0**-52 * (4 + draws / 2) * np.abs(whole * integrals * fine).sum(axis=1) / cells
        log_scale += line.rate * self.low
        window = Window(length, line, log_scale, grids, errors + rounding[:, None], rounding, 0.0)
        if not hidden:
            return window
        # Draws that line up on a fine lattice make a ripple that neither filter lets through.
        highest, ripple = window.read(PDF, np.linspace(0, length, size))[0].max(), 0.0
        for lowest, height in hidden:
            frequency = max(math.pi * size / line.period, lowest)
            own = min(self._envelope(frequency), height) * min(16 * highest / frequency, 1)
            ripple = max(ripple, own)
        return window._replace(ripple=ripple)

    def _transform(
        self, line: Line, length: float
    ) -> tuple[Spectrum, Spectrum, float, list[tuple[float, float]]]:
        """Of these parts and of the whole sum, their log scale, and the ripples that could hide.

        A ripple has a lowest frequency, and a bound on the spectrum there.
        """
        whole = atoms = discrete = np.ones(line.size, np.complex128)
        transforms, log_scale, revived = [], 0.0, 1.0
        for term, count in self.terms:
            own = term.transform(line, self.spare, 2 * length)
            both = own.density + own.atoms
            whole, atoms = whole * _power(both, count), atoms * _power(own.atoms, count)
            if not term.draw.by_atoms or self.lattices is None:
                top = max(2 * math.pi * line.size / line.period, term.draw.revival)
                # A single peak never revives, and its highest frequencies hold only aliases.
                band = both[len(both) // 3 : len(both) // 2 + 1 if top == math.inf else None]
                revived *= max(np.abs(band).max(), term.envelope(top)) ** count
            elif term.draw.components:
                rough = np.abs((own.of_draw or own).atoms[line.size // 3 :]).max()
                rough += term.draw.density_envelope(2 * math.pi * line.size / line.period)
                height = term.count.generating_function(np.array([min(rough, 1) + 0j]))
                discrete = discrete * _power(height, count)
            else:
                discrete = discrete * _power(both, count)
            log_scale += count * own.log_scale
            if self.singles:
                transforms.append(own)
        spectrum = whole - atoms
        if self.singles:
            for k, own in enumerate(transforms):
                spectrum -= self.singles.transform(k, own, line, log_scale)
        if self.corners:
            spectrum -= self.corners.transform(line, log_scale)
        seen = np.abs(whole[line.size // 3 : line.size // 2]).max()
        peaks = [(0.0, float(np.abs(discrete[line.size // 3 :]).max())), *(self.lattices or ())]
        peaks = [(frequency, height * revived) for frequency, height in peaks]
        return spectrum, whole, log_scale, [p for p in peaks if seen < _VISIBLE * p[1] > 1e-17]


def _power(spectrum: Spectrum, count: int) -> Spectrum:
    return spectrum if count == 1 else spectrum**count


def _on_grid(spectra: Spectrum, cells: int) -> Floats:
    return gridding.coefficients(np.hstack((spectra, np.zeros(spectra.shape))), cells)


@functools.lru_cache(maxsize=8)
def _filters(size: int) -> Floats:
    """Steps as smooth as a normal cdf, so that their ringing dies away like a normal density."""
    shares = np.arange(size) / size / np.array([[1], [0.7]])
    return np.asarray(np.vectorize(math.erfc)(12 * (shares - 0.5)) / 2)
