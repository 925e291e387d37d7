"""The Laplace transforms E exp(−sX) of a sum's terms. Use them with NumPy's warnings off."""

import functools
import math
from collections.abc import Sequence
from typing import NamedTuple, Protocol

import numpy as np

from variates.basics.array_types import Floats
from variates.numerics.convolution import gridding
from variates.numerics.convolution.counts import ListedCount, Spectrum
from variates.numerics.convolution.cumulants import in_blocks
from variates.numerics.convolution.lists import Masses
from variates.numerics.laplace.densities import Discretised
from variates.numerics.quadrature.log_integrals import InaccurateError
from variates.numerics.scattered.spectra import FEW_ATOMS, Grid

_WAVES = 6  # Of the highest frequency, on one panel.
_FEW_KINKS = 6
_FEW_FREQUENCIES = 2**11
_LOG_FAINT = -45.0


class Line(NamedTuple):
    """The `size` values of s: `rate` + 2πik / `period`."""

    rate: float
    period: float
    size: int

    def points(self) -> Spectrum:
        """Those values."""
        return self.rate + 2j * np.pi / self.period * np.arange(self.size)


class Transform(NamedTuple):
    """Of a term's density and of its atoms. Both are to be multiplied by exp(`log_scale`)."""

    density: Spectrum
    atoms: Spectrum
    log_scale: float
    of_draw: "Transform | None" = None  # If the term is a sum of draws.


class Term(Protocol):
    """A random variable, measured from `origin`.

    Attributes:
        count: How many draws of `draw` it adds up.
        origin: The point that all the rest is measured from.
        low: The lowest value.
        middle: A typical value.
        mean: NaN if far tails may hold a part of it.
        scale: About the width of the bulk.
        draws: The mean of `count`.
        atom_mass: The probability of all the atoms.
    """

    count: ListedCount
    origin: float
    low: float
    middle: float
    mean: float
    scale: float
    draws: float
    atom_mass: float

    @property
    def draw(self) -> "Draw":
        """What it adds up."""

    def transform(self, line: Line, spare: float, reach: float) -> Transform:
        """Draws may be left out if they put the sum over `reach` above its likely lowest value.

        That is `spare` above the very lowest.
        """

    def log_transform(self, rates: Floats) -> Floats:
        """Roughly, at real s."""

    def envelope(self, frequency: float) -> float:
        """A bound on the size of the characteristic function, from this frequency on."""


class Component(NamedTuple):
    """`factor` times a draw of a density, plus `shift`, with this probability."""

    weight: float
    density: Discretised
    factor: float = 1.0
    shift: float = 0.0


class Draw:
    """One draw from atoms and densities. It is measured from its middle if `centred`.

    From the `horizon` on, only its total mass is known.

    Attributes:
        values: The atoms, in order.
        masses: Theirs.
        components: The densities.
        by_atoms: Whether its atoms are searched for lattices. If not, they may line up anywhere.
    """

    count, draws = ListedCount(1, np.zeros(1)), 1.0

    def __init__(
        self,
        values: Floats,
        masses: Floats,
        components: Sequence[Component],
        horizon: float,
        *,
        centred: bool,
        by_atoms: bool = False,
    ) -> None:
        self.by_atoms = by_atoms or not components
        places = np.array([*values, *(c.factor * c.density.middle + c.shift for c in components)])
        weights = np.array([*masses, *(c.weight for c in components)])
        order = places.argsort()
        middle = float(places[order[np.cumsum(weights[order]).searchsorted(0.5)]])
        self.origin, self._centred = middle if centred else 0.0, centred
        self.middle, self.atom_mass = middle - self.origin, float(masses.sum())
        self.values, self.masses = values - self.origin, masses
        self.components = [c._replace(shift=c.shift - self.origin) for c in components]
        lows = (c.factor * c.density.low + c.shift for c in self.components)
        self.low = float(min([*self.values[:1], *lows]))
        widths = np.array([*0 * values, *(c.factor * c.density.scale for c in components)])
        means = (c.weight * (c.factor * c.density.mean + c.shift) for c in self.components)
        self._horizon = horizon - self.origin
        self.mean = float(self.values @ masses + sum(means)) if horizon == math.inf else math.nan
        self.scale = math.sqrt(weights @ (widths**2 + (places - middle) ** 2))

    @property
    def draw(self) -> "Draw":
        return self

    def transform(self, line: Line, spare: float, reach: float) -> Transform:
        limit = min(self.middle, self.low + spare) + reach
        if limit >= self._horizon:
            raise InaccurateError("a term is not known so far out")
        widest, x, masses = _WAVES * line.period / line.size, [np.empty(0)], [np.empty(0)]
        for weight, density, factor, shift in self.components:
            points, own = density.below((limit - shift) / factor, widest / factor)
            x.append(factor * points + shift)
            masses.append(weight * own)
        kept = self.values <= limit
        sides = [
            (np.concatenate(x), np.concatenate(masses)),
            (self.values[kept], self.masses[kept]),
        ]
        # Nothing overflows from the lowest value on, and the scale is then set by the total.
        sides = [(points, own * np.exp(line.rate * (self.low - points))) for points, own in sides]
        total = sum(own.sum() for _, own in sides)
        of_density, of_atoms = (spectrum_of(points, own / total, line) for points, own in sides)
        return Transform(of_density, of_atoms, float(np.log(total)) - line.rate * self.low)

    def log_transform(self, rates: Floats) -> Floats:
        x = [c.factor * c.density.points + c.shift for c in self.components]
        masses = [c.weight * np.maximum(c.density.masses, 0) for c in self.components]
        decays = np.outer(rates, self.low - np.concatenate([self.values, *x]))
        totals = np.exp(np.maximum(decays, -700)) @ np.concatenate([self.masses, *masses])
        return np.asarray(np.log(totals) - rates * self.low)

    def envelope(self, frequency: float) -> float:
        return self.atom_mass + self.density_envelope(frequency)

    def density_envelope(self, frequency: float) -> float:
        """The densities' part of the `envelope`."""
        return sum(c.weight * c.density.envelope(c.factor * frequency) for c in self.components)

    def kinks(self) -> Floats:
        """Where it has atoms or its density is not smooth, from the lowest such place."""
        own = (c.factor * c.density.kinks + c.shift for c in self.components)
        places = np.concatenate([self.values, *own])
        return np.asarray(places - places.min(initial=np.inf))

    def jumps(self) -> Masses:
        """Where the density jumps, and by how much."""
        places, sizes = [np.empty(0)], [np.empty(0)]
        for weight, density, factor, shift in self.components:
            places.append(factor * density.kinks + shift)
            sizes.append(weight / factor * density.jumps())
        return np.concatenate(places), np.concatenate(sizes)

    @functools.cached_property
    def revival(self) -> float:
        """The lowest frequency at which its lumps could come into step again."""
        places = [*self.values[[0, -1] if len(self.values) else []], *[0.0] * (not self._centred)]
        for _, density, factor, shift in self.components:
            simple = len(density.kinks) <= _FEW_KINKS and density.has_one_peak
            own = [density.middle] if simple else [density.low, density.high]
            places += [factor * place + shift for place in own]
        return float(1.5 * np.pi / np.ptp(places))


def spectrum_of(points: Floats, masses: Floats, line: Line) -> Spectrum:
    """The transform of masses that are damped already. It has one entry if that is constant."""
    if len(points) == 1 and not points[0]:
        return masses.astype(np.complex128)
    if not len(points):
        return np.zeros(1, np.complex128)
    if len(points) <= FEW_ATOMS and line.size > _FEW_FREQUENCIES:
        return Grid(line.period, 1, line.size).transform((points, masses))
    # Only a spectrum that has died away needs many frequencies, and then aliasing does no harm.
    cells, finer = 4 * line.size, 1 + (line.size <= _FEW_FREQUENCIES)
    return gridding.transform(points, masses, line.period / cells, cells, finer)


class RandomSum:
    """A random number of draws, plus `origin`. The draw must be measured from 0."""

    def __init__(self, draw: Draw, count: ListedCount, origin: float) -> None:
        self.draw, self.count, self.origin = draw, count, origin
        self._blocks = counts, logs = in_blocks(count)
        self.draws = float(counts @ np.exp(logs))
        self.low = float(min(draw.low * count.first, draw.low * count.counts[-1]))
        self.middle, self.mean = self.draws * draw.middle, self.draws * draw.mean
        variance = float((counts - self.draws) ** 2 @ np.exp(logs))
        self.scale = math.sqrt(self.draws * draw.scale**2 + variance * draw.middle**2)
        self.atom_mass = self._generating_function(draw.atom_mass)

    def _generating_function(self, z: float) -> float:
        return float(np.exp(self.count.logs) @ z**self.count.counts)

    def transform(self, line: Line, spare: float, reach: float) -> Transform:
        # Beside a large draw there may be no other, negative or not.
        below = max(-self.draw.low, 0)
        own = self.draw.transform(line, spare + below, reach + max(-self.draw.middle, 0))
        if not own.log_scale > -math.inf:
            raise InaccurateError("its draws are all beyond the window")
        count, log_scale = self.count.tilted(own.log_scale, _LOG_FAINT)
        whole = count.generating_function(own.density + own.atoms)
        atoms = count.generating_function(own.atoms + 1e-300)
        return Transform(whole - atoms, atoms, log_scale, own)

    def log_transform(self, rates: Floats) -> Floats:
        counts, logs = self._blocks
        logs = logs + np.outer(self.draw.log_transform(rates), counts)
        tops = logs.max(axis=1)
        return np.asarray(tops + np.log(np.exp(logs - tops[:, None]).sum(axis=1)))

    def envelope(self, frequency: float) -> float:
        return self._generating_function(self.draw.envelope(frequency))
