"""The density that some pieces make, integrated and scaled to a total of 1."""

import math

import numpy as np

from variates.basics.array_types import Bools, Floats, Ints
from variates.distributions.composite.piecewise.log_pieces import LogPieces
from variates.distributions.composite.piecewise.pieces import Pieces
from variates.distributions.kinds.continuous import TOTAL_TOLERANCE
from variates.numerics.panels.from_function import SCANS, forgiving
from variates.numerics.panels.table import Panels, PanelTable
from variates.numerics.panels.underflow import has_underflowed, underflows_within

# With no total to check against, a missed peak would go unnoticed, so the one scan is finer.
_UNCHECKED_SCAN = 4
_USE_LOGS = "give its logarithm instead, with log=True"


class Density:
    """It refuses pieces that do not make a density.

    Attributes:
        functions: Those that needed quadrature, by the number of their piece.
        table: The integral.
    """

    _hints = np.empty(0)
    _way_out = f"; if its formula underflows or overflows, {_USE_LOGS}"

    def __init__(self, pieces: Pieces, normalize: bool, vectorized: bool | None) -> None:
        self._pieces, self.functions = pieces, pieces.functions(vectorized)
        self._is_curved = np.zeros(len(pieces.lows), np.bool_)
        self._is_curved[[at for at, _ in pieces.curves]] = True
        self.table = self._integrate(normalize)

    def pdf(self, x: Floats, end: float) -> Floats:
        """The density, given the upper end of the support."""
        pieces, (at, inside) = self._pieces, self._pieces_at(x, end)
        low, high, (first, last) = pieces.lows[at], pieces.highs[at], pieces.heights[at].T
        line = first * ((high - x) / (high - low)) + last * ((x - low) / (high - low))
        density = np.where(inside, np.where(first == last, first, line), 0.0) / self.table.total
        if pieces.curves:
            curved = inside & self._is_curved[at]
            density[curved] = self._curve_pdf(x[curved], at[curved])
        return density

    def logpdf(self, x: Floats, end: float) -> Floats:
        """Its logarithm."""
        return np.log(self.pdf(x, end))

    def _pieces_at(self, x: Floats, end: float) -> tuple[Ints, Bools]:
        """Where two pieces meet, the upper one holds, unless the support ends there."""
        at = np.searchsorted(self._pieces.lows, x, "right") - 1
        at -= (x == end) & (x == self._pieces.lows[at])
        return at, x <= self._pieces.highs[at]

    def _curve_pdf(self, x: Floats, at: Ints) -> Floats:
        density = np.full(len(x), np.nan)
        for piece in self.functions.keys() & np.unique(at).tolist():
            own = at == piece
            density[own] = np.maximum(self.functions[piece](x[own]), 0) / self.table.total
        # The table has the polynomials, and the limit where a formula has no value.
        missing = np.isnan(density)
        density[missing] = self.table.pdf(x[missing])
        return density

    def _integrate(self, normalize: bool) -> PanelTable:
        for scan in SCANS:
            panels = self._panels(max(scan, _UNCHECKED_SCAN * normalize))
            with np.errstate(over="ignore"):
                total = panels.mass.sum()
            if 0 < total < math.inf and self._has_underflowed(panels):
                raise ValueError(
                    "the density of pieces has underflowed: its formula passes below 1e-308, "
                    f"where floats lose their digits; {_USE_LOGS}"
                )
            if 0 < total < math.inf if normalize else abs(total - 1) <= TOTAL_TOLERANCE:
                return PanelTable(panels, tidy=bool(self._pieces.curves))
            if total > 1 or not self.functions:
                break
        wanted = "a positive, finite total" if normalize else "a total of 1"
        hint = "; pass normalize=True to scale it" if 0 < total < math.inf else self._way_out
        if self.functions and total < 1:
            hint += "; if a narrow peak was missed, end a piece at it"
        raise ValueError(f"the density of pieces must have {wanted}, got {total:.10g}{hint}")

    def _panels(self, scan: float) -> Panels:
        try:
            return self._pieces.panels(self.functions, scan, self._hints)
        except ValueError as error:
            if not self.functions or "negative" in str(error):
                raise
            raise ValueError(f"{error}{self._way_out}") from error.__cause__

    def _has_underflowed(self, panels: Panels) -> bool:
        pieces = self._pieces
        if (pieces.curves or panels.mass.max() < 1e-290) and has_underflowed(panels):
            return True
        for at, curve in pieces.curves:
            if callable(curve):
                own = slice(*panels.left.searchsorted([pieces.lows[at], pieces.highs[at]]))
                part = Panels(*(column[own] for column in panels))
                matters = part.mass.sum() > 1e-6 * panels.mass.sum()
                if matters and underflows_within(forgiving(curve), part):
                    return True
        return False


class LogDensity(Density):
    """The same from `LogPieces`, which are first scaled so that their total is near 1."""

    _way_out = ""

    def __init__(self, pieces: Pieces, normalize: bool, vectorized: bool | None) -> None:
        assert isinstance(pieces, LogPieces)
        self._levels, self._logs = pieces.heights[:, 0], pieces.functions(vectorized)
        plain, self._hints, self._shift = pieces.exponentiated(self._logs, normalize)
        super().__init__(plain, normalize, vectorized=True)

    def logpdf(self, x: Floats, end: float) -> Floats:
        at, inside = self._pieces_at(x, end)
        logs = np.where(inside, self._levels[at], -np.inf)
        for piece in self._logs.keys() & np.unique(at).tolist():
            own = inside & (at == piece)
            logs[own] = self._logs[piece](x[own])
        logs = logs - self._shift - math.log(self.table.total)
        missing = np.isnan(logs)
        logs[missing] = np.log(self.table.pdf(x[missing]))
        return logs

    def _has_underflowed(self, panels: Panels) -> bool:
        return False
