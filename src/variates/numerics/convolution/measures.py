"""Distributions as atoms and a tabulated density, and their sums and mixtures.

Use them with NumPy's warnings off.
"""

import math
from collections.abc import Callable, Sequence
from functools import partial
from typing import NamedTuple, TypeAlias

import numpy as np

from variates.basics.array_types import Floats, Reals
from variates.numerics.convolution.counts import Algebra
from variates.numerics.convolution.densities import Density, fitted
from variates.numerics.convolution.integrals import log_convolution
from variates.numerics.convolution.landmarks import landmarks, of_sum
from variates.numerics.convolution.panels import ANCHOR, ROUNDING
from variates.numerics.convolution.shifts import log_shifted
from variates.numerics.quadrature.log_integrals import InaccurateError

_MOST_PAIRS = 2**22


class Measure(NamedTuple):
    """Atoms in order with the logs of their masses, and a density with the log of its share."""

    values: Floats
    logs: Floats
    density: Density | None = None
    log_share: float = -math.inf

    def shifted(self, shift: float) -> "Measure":
        """That of X + shift."""
        density = self.density and self.density.mapped(1.0, shift)
        return self._replace(values=self.values + shift, density=density)


ZERO = Measure(np.zeros(1), np.zeros(1))  # The sum of no draws.


Product: TypeAlias = tuple[float, Measure, Measure]  # A log weight, and two draws to be added.


class _Way(NamedTuple):
    """One way for a sum to have a density."""

    log_weight: float
    logpdf: Callable[[Floats, Floats], Floats]
    landmarks: tuple[Floats, Floats]
    ends: tuple[float, float]
    scale: float
    floor: float


def continuous(density: Density) -> Measure:
    """A measure without atoms."""
    return Measure(np.empty(0), np.empty(0), density, 0.0)


def algebra_of(floor: float, slack: float = 0.0) -> Algebra[Measure]:
    """Sums of measures, without what is below the floor. `slack` loosens each table's fit."""
    return Algebra(partial(_mix, floor=floor, slack=slack), ZERO)


def _mix(products: Sequence[Product], floor: float, slack: float) -> Measure:
    """A mixture of sums. Its weights are normalised, and what is below the floor is left out."""
    values, logs = _atoms(products)
    ways = [way for product in products for way in _ways(*product)]
    log_share = float(np.logaddexp.reduce([way.log_weight for way in ways], initial=-np.inf))
    total = float(np.logaddexp.reduce(logs, initial=log_share))
    likely = logs - total > floor
    ways = [way for way in ways if way.log_weight - log_share > floor]
    density = _density(ways, log_share, slack) if ways else None
    return Measure(values[likely], logs[likely] - total, density, log_share - total)


def _atoms(products: Sequence[Product]) -> tuple[Floats, Floats]:
    if sum(len(a.values) * len(b.values) for _, a, b in products) > _MOST_PAIRS:
        raise InaccurateError("it has too many atoms")
    values = np.concatenate([np.add.outer(a.values, b.values).ravel() for _, a, b in products])
    logs = np.concatenate([np.add.outer(a.logs + w, b.logs).ravel() for w, a, b in products])
    if len(values) < 2:
        return values, logs
    order = values.argsort()
    values = values[order]
    starts = np.flatnonzero(np.append(True, np.diff(values) > ROUNDING * np.abs(values[1:])))
    return values[starts], np.logaddexp.reduceat(logs[order], starts)


def _ways(log_weight: float, first: Measure, second: Measure) -> list[_Way]:
    ways = []
    if (a := first.density) is not None and (b := second.density) is not None:
        ways.append(
            _Way(
                log_weight + first.log_share + second.log_share,
                partial(log_convolution, a.panels, b.panels),
                (a.landmarks, b.landmarks),
                (a.ends[0] + b.ends[0], a.ends[1] + b.ends[1]),
                math.hypot(a.scale, b.scale),
                max(a.floor, b.floor),
            )
        )
    twice = first is second
    for atoms, other in [(first, second)] if twice else [(first, second), (second, first)]:
        if len(atoms.values) and (a := other.density) is not None:
            share = float(np.logaddexp.reduce(atoms.logs))
            ways.append(
                _Way(
                    log_weight + share + other.log_share + twice * math.log(2),
                    partial(log_shifted, atoms.values, atoms.logs - share, a.panels),
                    (landmarks(atoms.values, 0, 0, atoms.logs - share), a.landmarks),
                    (a.ends[0] + atoms.values[0], a.ends[1] + atoms.values[-1]),
                    a.scale,
                    a.floor,
                )
            )
    return ways


def _density(ways: Sequence[_Way], log_total: float, slack: float) -> Density:
    def source(panels: Floats, offsets: Floats) -> tuple[Floats, Reals]:
        logs = [way.logpdf(panels[:, ANCHOR], offsets) + way.log_weight for way in ways]
        return np.logaddexp.reduce(logs) - log_total, slack

    marks = [of_sum(*way.landmarks, way.log_weight - log_total) for way in ways]
    ends = min(way.ends[0] for way in ways), max(way.ends[1] for way in ways)
    scale, floor = max(way.scale for way in ways), max(way.floor for way in ways)
    return fitted(source, marks, ends, scale, floor, slack=5e-10 + slack)
