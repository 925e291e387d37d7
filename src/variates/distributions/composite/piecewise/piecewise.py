"""A density given piece by piece."""

from collections.abc import Callable, Iterable, Sequence
from typing import ClassVar, Literal, Self, TypeAlias

import attrs
import numpy as np

from variates.basics.array_types import Floats, Reals
from variates.basics.cached import cached
from variates.distributions.composite.piecewise.density import Density, LogDensity
from variates.distributions.composite.piecewise.log_pieces import LogPieces
from variates.distributions.composite.piecewise.pieces import Pieces
from variates.distributions.core.definition import MethodTable
from variates.distributions.core.part import DensityAccuracy
from variates.distributions.core.typevars import Number
from variates.distributions.kinds.continuous import ContinuousDistribution
from variates.inputs.habits import explains_keywords
from variates.inputs.numbers import true_or_false
from variates.numerics.moments.continuous import Summary, tail_moments
from variates.numerics.panels.from_polynomial import panel_moments, straight_panels_within
from variates.numerics.panels.table import PanelTable
from variates.samplers.tables.panels import panel_composition, panel_inversion, panel_rejection

_Method = Literal["inversion", "composition", "rejection", "interpolation"]
_Piece: TypeAlias = tuple[Number, Number, Number | Callable[..., object]] | Sequence[object]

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
        log: Whether each density is given as its natural logarithm. Use it for a likelihood or
            any other formula that would underflow or overflow.
        vectorized: True if the functions take arrays, or False to call them on single numbers.
            By default an array call is used where it agrees with calls on single numbers.

    Raises:
        ValueError: If pieces overlap, a density is negative or has underflowed, its integral
            diverges, or the total is not 1. The message gives the place or the figure.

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
    _vectorized: ClassVar[bool | None] = None  # An instance stores it only if it was given.
    _METHODS: ClassVar[MethodTable] = {
        "inversion": lambda d: panel_inversion(d._integral, d._ends[0]),
        "composition": lambda d: panel_composition(d._integral, d._pieces.lows),
        "rejection": lambda d: panel_rejection(d._integral, *d._ends),
    }

    @explains_keywords
    def __init__(
        self,
        pieces: Iterable[_Piece],
        *,
        normalize: bool = False,
        log: bool = False,
        vectorized: bool | None = None,
    ) -> None:
        if vectorized is not None:
            self.__dict__["_vectorized"] = true_or_false("vectorized", vectorized)
        kind = LogPieces if true_or_false("log", log) else Pieces
        self._store(kind.listed(pieces), true_or_false("normalize", normalize))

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
    @explains_keywords
    def histogram(cls, edges: Iterable[Number], counts: Iterable[Number]) -> Self:
        """The density that is level in each bin, scaled to a total of 1.

        Args:
            edges: The bins' edges, increasing. Bins may differ in width.
            counts: The mass in each bin, in any unit; not its height. `numpy.histogram` gives
                these two in the other order.

        Examples:
            >>> vt.Piecewise.histogram([0, 1, 1001], [1, 1]).ppf(0.25)
            0.5
        """
        return object.__new__(cls)._store(Pieces.histogram(edges, counts), True)

    @classmethod
    def from_data(cls, data: Iterable[Number]) -> Self:
        """The continuous empirical distribution: its cdf joins the sorted values by straight lines.

        The cdf rises from 0 at the smallest value to 1 at the largest, by the same step between
        each two neighbours, so `ppf` is `numpy.quantile`. Tied values share their average rank.
        To draw only the values themselves, use `Categorical.from_data`.

        Examples:
            >>> vt.Piecewise.from_data([7, 1, 3]).ppf(0.75)
            5.0
        """
        return object.__new__(cls)._store(Pieces.from_data(data), True)

    def __repr__(self) -> str:
        count, (left, right) = len(self._pieces.lows), self._pieces.heights.T
        if count <= _MOST_SHOWN and np.any(left != right):  # Only `linear` makes slopes.
            xs, heights = (
                np.append(self._pieces.lows, self._pieces.highs[-1]),
                np.append(left, right[-1]),
            )
            return f"Piecewise.linear({xs.tolist()}, {heights.tolist()})"
        shown = [self._pieces.describe(at) for at in range(min(count, _MOST_SHOWN))]
        if count > _MOST_SHOWN:
            shown[2:] = [f"<{count - 3:,} more>", self._pieces.describe(count - 1)]
        options = ", normalize=True" * self._normalize
        options += ", log=True" * isinstance(self._pieces, LogPieces)
        options += f", vectorized={self._vectorized}" * (self._vectorized is not None)
        return f"Piecewise([{', '.join(shown)}]{options})"

    def _store(self, pieces: Pieces, normalize: bool) -> Self:
        self.__dict__.update(_pieces=pieces, _normalize=normalize)
        _ = self._density  # A bad density is refused now, and not on first use.
        return self

    @cached
    def _density(self) -> Density:
        kind = LogDensity if isinstance(self._pieces, LogPieces) else Density
        return kind(self._pieces, self._normalize, self._vectorized)

    @cached
    def _integral(self) -> PanelTable:
        return self._density.table

    @cached
    def _summary(self) -> Summary:
        with np.errstate(all="ignore"):
            if not self._density.functions:
                return panel_moments(self._integral.panels)
            functions = self.cdf, self.sf, self.ppf, self.isf
            return tail_moments(*functions, self._ends, self._inner_points)

    def _summary_within(self, low: float, high: float) -> Summary | None:
        """Quadrature would take a long time over the many bins of an empirical distribution."""
        if self._pieces.curves or isinstance(self._pieces, LogPieces):
            return None
        with np.errstate(all="ignore"):
            panels = straight_panels_within(self._integral.panels, low, high)
            return panel_moments(panels) if panels.mass.sum() > 0 else None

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
        return self._density.pdf(x, self._ends[1])

    def _logpdf(self, x: Floats) -> Floats:
        return self._density.logpdf(x, self._ends[1])

    def _cdf(self, x: Floats) -> Floats:
        return self._integral.cdf(x)

    def _sf(self, x: Floats) -> Floats:
        return self._integral.sf(x)

    def _logcdf(self, x: Floats) -> Floats:
        return self._log_tail(x, upper=False)

    def _logsf(self, x: Floats) -> Floats:
        return self._log_tail(x, upper=True)

    def _log_tail(self, x: Floats, *, upper: bool) -> Floats:
        if isinstance(self._pieces, LogPieces):
            return self._log_tail_from_logpdf(x, upper=upper)
        return self._integral.log_tail(x, upper=upper)

    def _ppf(self, q: Floats) -> Floats:
        return self._integral.ppf(q)

    def _isf(self, q: Floats) -> Floats:
        return self._integral.isf(q)
