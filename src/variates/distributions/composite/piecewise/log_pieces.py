"""Pieces whose densities are given by their logarithms, which neither underflow nor overflow."""

import math
from functools import partial

import attrs
import numpy as np

from variates.basics.array_types import Floats
from variates.distributions.composite.piecewise.pieces import Curve, Pieces, read_level
from variates.numerics.panels.peaks import find_peaks
from variates.numerics.quadrature.chebyshev import Function


@attrs.frozen(slots=False)
class LogPieces(Pieces):
    """Its `heights`, `masses` and `curves` are all logarithms."""

    @staticmethod
    def _read_density(density: object, ends: tuple[float, float]) -> float | Curve:
        if callable(density):
            return density
        level = read_level(density, ends)
        if level > -math.inf and math.inf in (ends[1] - ends[0], level):
            raise ValueError(f"pieces: on {ends}, the integral of the density diverges")
        return level

    @staticmethod
    def _masses(levels: Floats, widths: Floats) -> Floats:
        return np.where(levels > -np.inf, levels + np.log(widths), -np.inf)

    def exponentiated(
        self, functions: dict[int, Function], normalize: bool
    ) -> tuple[Pieces, Floats, float]:
        """Ordinary pieces, edges for panels about their peaks, and the log of their divisor."""
        straight = ~np.isin(np.arange(len(self.lows)), list(functions))
        share = 1 / max(1, len(functions) / 4)
        peaks = [find_peaks(f, self.lows[at], self.highs[at], share) for at, f in functions.items()]
        largest = max([*self.masses[straight], *(peak.log_mass for peak in peaks)])
        if largest > 1e100:
            raise ValueError("pieces: the integral of the density diverges")
        shift = float(largest) if normalize and math.isfinite(largest) else 0.0
        with np.errstate(over="ignore"):
            heights = np.exp(np.where(straight[:, None], self.heights - shift, -np.inf))
            masses = np.exp(np.where(straight, self.masses - shift, -np.inf))
        curves = tuple((at, partial(_exp, f, shift)) for at, f in functions.items())
        edges = np.concatenate([np.empty(0), *(peak.edges for peak in peaks)])
        return Pieces(self.lows, self.highs, heights, masses, curves), edges, shift


def _exp(log_density: Function, shift: float, x: Floats) -> Floats:
    with np.errstate(over="ignore"):
        return np.exp(log_density(x) - shift)
