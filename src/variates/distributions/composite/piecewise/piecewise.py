"""A density given piece by piece."""

import math
from collections.abc import Callable, Iterable, Sequence
from typing import ClassVar, Literal, Self, TypeAlias

import attrs
import numpy as np

from variates.basics.array_types import Bools, Floats, Ints, Reals
from variates.basics.cached import cached
from variates.distributions.composite.piecewise.pieces import Pieces
from variates.distributions.core.definition import MethodTable
from variates.distributions.core.part import DensityAccuracy
from variates.distributions.core.typevars import Number
from variates.distributions.kinds.continuous import TOTAL_TOLERANCE, ContinuousDistribution
from variates.inputs.numbers import true_or_false
from variates.numerics.moments.continuous import Summary, tail_moments
from variates.numerics.panels.from_function import SCANS
from variates.numerics.panels.from_polynomial import panel_moments
from variates.numerics.panels.table import PanelTable
from variates.numerics.quadrature.chebyshev import Function
from variates.samplers.tables.panels import panel_composition, panel_inversion, panel_rejection

_Method = Literal["inversion", "composition", "rejection", "interpolation"]
_Piece: TypeAlias = tuple[Number, Number, Number | Callable[..., object]] | Sequence[object]

# With no total to check against, a missed peak would go unnoticed, so the one scan is finer.
_UNCHECKED_SCAN = 4
_MOST_SHOWN = 6


@attrs.frozen(init=False, slots=False, repr=False)
class Piecewise(ContinuousDistribution[_Method]):
    r"""A density that has its own formula on each of some intervals, and is 0 elsewhere.

    $$f(x) = f_k(x), \qquad a_k \le x < b_k$$

    This is also the way to sample any density of your own. Constants and polynomials are
    integrated exactly, and functions by adaptive quadrature, when the distribution is made.

    | Method | How it works | Valid | Uniforms |
    |---|---|---|---|
    | `inversion` | Solves $F(x) = U$ to the last digits | always | 1 |
    | `composition` | $U$ picks a piece, counting from the lowest; $V$ is inverted within it | always | 2 |
    | `rejection` | $U$ proposes a point uniformly across the support; $V$ accepts it if below $f(x)/\max f$ | a finite support and no pole | 2 an attempt |
    | `interpolation` | A table of polynomials for $F^{-1}$, with $\lvert F(x) - U\rvert \le 10^{-10}$ | where floats are close enough for that bound | 1 |

    `"auto"` is `inversion` when all the pieces are constant or straight. Otherwise it is
    `interpolation`, if that is valid.

    Args:
        pieces: `(low, high, density)` triples in any order. They may leave gaps and have infinite
            ends, but not overlap. A density is a number, a `numpy.polynomial.Polynomial`, or a
            function of x that takes arrays or single numbers and may have integrable poles.
        normalize: Whether to scale the density to a total of 1. If not, the total must be 1.

    Raises:
        ValueError: If pieces overlap, a density is negative, its integral diverges, or the total
            is not 1. The message gives the place or the figure.

    Examples:
        >>> d = vt.Piecewise([(0, 1, lambda z: z), (3, 4, 0.5)])
        >>> d.cdf(2), d.ppf(0.75)
        (0.5, 3.5)
        >>> bell = vt.Piecewise([(-np.inf, np.inf, lambda x: np.exp(-x * x))], normalize=True)
        >>> round(bell.var(), 12)
        0.5
    """  # noqa: E501

    _pieces: Pieces
    _normalize: bool = attrs.field(eq=False)

    _builtin = 0.0  # For type checkers: see `Builtin`.
    _METHODS: ClassVar[MethodTable] = {
        "inversion": lambda d: panel_inversion(d._integral, d._ends[0]),
        "composition": lambda d: panel_composition(d._integral, d._pieces.lows),
        "rejection": lambda d: panel_rejection(d._integral, *d._ends),
    }

    def __init__(self, pieces: Iterable[_Piece], *, normalize: bool = False) -> None:
        self._store(Pieces.listed(pieces), true_or_false("normalize", normalize))

    @classmethod
    def linear(cls, xs: Iterable[Number], heights: Iterable[Number]) -> Self:
        """The density that joins points by straight lines, scaled to a total of 1.

        Args:
            xs: The points' places, increasing.
            heights: The density at each, in any unit.

        Examples:
            >>> vt.Piecewise.linear([0, 1, 2], [0, 5, 0]).pdf(0.5)
            0.5
        """
        return object.__new__(cls)._store(Pieces.linear(xs, heights), True)

    @classmethod
    def histogram(cls, edges: Iterable[Number], counts: Iterable[Number]) -> Self:
        """The density that is level in each bin, scaled to a total of 1.

        Args:
            edges: The bins' edges, increasing. Bins may differ in width.
            counts: The mass in each bin, in any unit; not its height.

        Examples:
            >>> vt.Piecewise.histogram([0, 1, 1001], [1, 1]).ppf(0.25)
            0.5
        """
        return object.__new__(cls)._store(Pieces.histogram(edges, counts), True)

    def __repr__(self) -> str:
        count = len(self._pieces.lows)
        shown = [self._pieces.describe(at) for at in range(min(count, _MOST_SHOWN))]
        if count > _MOST_SHOWN:
            shown[2:] = [f"<{count - 3:,} more>", self._pieces.describe(count - 1)]
        return f"Piecewise([{', '.join(shown)}]{', normalize=True' * self._normalize})"

    def _store(self, pieces: Pieces, normalize: bool) -> Self:
        self.__dict__.update(_pieces=pieces, _normalize=normalize)
        _ = self._integral  # A bad density is refused now, and not on first use.
        return self

    @cached
    def _integral(self) -> PanelTable:
        for scan in SCANS:
            panels = self._pieces.panels(max(scan, _UNCHECKED_SCAN * self._normalize))
            with np.errstate(over="ignore"):
                total = panels.mass.sum()
            if 0 < total < math.inf if self._normalize else abs(total - 1) <= TOTAL_TOLERANCE:
                return PanelTable(panels, tidy=bool(self._pieces.curves))
            if total > 1 or not self._functions:
                break
        wanted = "a positive, finite total" if self._normalize else "a total of 1"
        hint = "; pass normalize=True to scale it" if 0 < total < math.inf else ""
        if self._functions and total < 1:
            hint += "; if a narrow peak was missed, end a piece at it"
        raise ValueError(f"the density of pieces must have {wanted}, got {total:.10g}{hint}")

    @cached
    def _functions(self) -> dict[int, Function]:
        return self._pieces.functions

    @cached
    def _summary(self) -> Summary:
        with np.errstate(all="ignore"):
            if not self._functions:
                return panel_moments(self._integral.panels)
            functions = self.cdf, self.sf, self.ppf, self.isf
            return tail_moments(*functions, self._ends, self._inner_points)

    @property
    def _density_accuracy(self) -> DensityAccuracy:
        return DensityAccuracy.FORMULA if self._pieces.curves else DensityAccuracy.LOGS

    @property
    def _faintest(self) -> float:
        return super()._faintest / min(self._integral.total, 1)

    def _preferred_methods(self) -> Iterable[str]:
        curved = self._integral.panels.rising.shape[1] > 2
        return ("interpolation", "inversion") if curved else ("inversion",)

    def _support(self) -> tuple[Reals, Reals]:
        lows, panels = self._pieces.lows, self._integral.panels
        first, last = np.searchsorted(lows, panels.left[[0, -1]], "right") - 1
        return lows[first], self._pieces.highs[last]

    def _breakpoints(self) -> Floats:
        return np.concatenate((self._pieces.lows, self._pieces.highs, self._integral.breaks()))

    def _pdf(self, x: Floats) -> Floats:
        pieces, table = self._pieces, self._integral
        # Where two pieces meet, the upper one holds, unless the support ends there.
        at = np.searchsorted(pieces.lows, x, "right") - 1
        at -= (x == self._ends[1]) & (x == pieces.lows[at])
        inside = x <= pieces.highs[at]
        low, high, (first, last) = pieces.lows[at], pieces.highs[at], pieces.heights[at].T
        line = first * ((high - x) / (high - low)) + last * ((x - low) / (high - low))
        density = np.where(inside, np.where(first == last, first, line), 0.0) / table.total
        if pieces.curves:
            curved = inside & self._is_curved[at]
            density[curved] = self._curve_pdf(x[curved], at[curved])
        return density

    @cached
    def _is_curved(self) -> Bools:
        return np.isin(np.arange(len(self._pieces.lows)), [at for at, _ in self._pieces.curves])

    def _curve_pdf(self, x: Floats, at: Ints) -> Floats:
        density, table = np.full(len(x), np.nan), self._integral
        for piece in self._functions.keys() & np.unique(at).tolist():
            own = at == piece
            density[own] = np.maximum(self._functions[piece](x[own]), 0) / table.total
        # The table has the polynomials, and the limit where a formula has no value.
        missing = np.isnan(density)
        density[missing] = table.pdf(x[missing])
        return density

    def _cdf(self, x: Floats) -> Floats:
        return self._integral.cdf(x)

    def _sf(self, x: Floats) -> Floats:
        return self._integral.sf(x)

    def _logcdf(self, x: Floats) -> Floats:
        return self._integral.log_tail(x, upper=False)

    def _logsf(self, x: Floats) -> Floats:
        return self._integral.log_tail(x, upper=True)

    def _ppf(self, q: Floats) -> Floats:
        return self._integral.ppf(q)

    def _isf(self, q: Floats) -> Floats:
        return self._integral.isf(q)
