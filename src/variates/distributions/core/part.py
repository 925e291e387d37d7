"""The second interface: what a composite may ask of its parts, besides their public methods."""

import enum
import math
from collections.abc import Callable
from typing import NamedTuple, TypeAlias, cast

import numpy as np

from variates.basics.array_types import Array, Bools, Floats, Ints
from variates.basics.cached import cached
from variates.distributions.core import tails
from variates.distributions.core.definition import Definition
from variates.distributions.core.evaluation import OUTSIDE
from variates.distributions.core.gateway import operations
from variates.numerics.quadrature.intervals import log_over_intervals
from variates.numerics.quadrature.weighted_points import WeightedPoints
from variates.numerics.roots.bisection import first_float
from variates.samplers.core.limits import UnavailableError

MOST_ATOMS = 2**24

# f(x, which), for points whose last axis runs along the entries `which` of the parameters.
Integrand: TypeAlias = Callable[[Array, Ints], Floats]
# E[f(X); X > start] for each entry of 1-d parameters, or with no `start` all of E f(X).
Expect: TypeAlias = Callable[["operations.Distribution", Integrand, Floats | None], Floats]


class TooManyAtomsError(UnavailableError):
    """A range holds more values than can be listed."""

    def __init__(self, most: int) -> None:
        super().__init__(f"it would have to list more than {most:,} values")


class DensityAccuracy(enum.IntEnum):
    """How well a density is known. A composite is no better than its worst part."""

    DIFFERENCES = 0  # Of a cdf: slow, and noisy.
    FORMULA = 1  # Someone else's, which may underflow or cancel, and have kinks anywhere.
    LOGS = 2  # Right in logarithms however far out, with every breakpoint listed.


class Decomposition(NamedTuple):
    """A mixture of a discrete distribution and a continuous one, by the logs of their weights."""

    discrete: "operations.Distribution | None"
    log_discrete: float
    continuous: "operations.Distribution | None"
    log_continuous: float


class Part(Definition):
    """Where a distribution's probability lies, whatever its kind.

    A composite may also read a part's `_batch`, `_dtype`, sampling hooks and closed forms. It never
    calls a part's function or moment hooks. These run with NumPy's warnings off, for scalar
    parameters. The defaults suit a continuous distribution; override one that you know better.
    """

    # Functions

    def _function(self, name: str, x: Floats | Ints) -> Floats:
        """A public function by name, with 0 for the pmf or pdf that a distribution lacks.

        Points are taken as they are, so the float just below an atom is not that atom.
        """
        function: Callable[[Floats | Ints], Floats] | None = getattr(self, name, None)
        return np.full(np.shape(x), OUTSIDE[name][0]) if function is None else function(x)

    def _log_between(self, low: Floats, high: Floats, closed: bool | Bools = False) -> Floats:
        """log P(low < X ≤ high), or with low ≤ X where `closed`, to a relative accuracy."""
        return tails.log_difference(self._function, self._middle, low, high, self._log_integral)

    def _log_integral(self, low: Floats, high: Floats) -> Floats:
        """The log of the density's integral, by quadrature."""
        low, high = np.clip(low, *self._ends), np.clip(high, *self._ends)
        return log_over_intervals(
            lambda x: self._function("logpdf", x), low, high, self._knots, whole=False
        )

    def _search(self, reached: Callable[[Floats, Ints], Bools], count: int) -> Floats:
        """For `count` problems, the first value at which `reached(x, which)` holds."""
        low, high = self._ends
        return first_float(reached, np.full(count, low), np.full(count, high))

    def _entries(self, which: Ints) -> "operations.Distribution":
        """The distribution at some flat indices of its array parameters, if it has any."""
        return cast("operations.Distribution", self)

    # Support

    @cached
    def _ends(self) -> tuple[float, float]:
        """The support, as floats; as arrays of them, for array parameters."""
        raise NotImplementedError

    def _support_within(self, low: float, high: float) -> tuple[float, float] | None:
        """The ends of the part of the support in [low, high], or None if it has no probability."""
        low, high = max(low, self._ends[0]), min(high, self._ends[1])
        if not low < high:
            return None
        inner = self._breakpoints()
        edges = np.concatenate(([low], inner[(low < inner) & (inner < high)], [high]))
        if len(edges) > 64 and np.all(self._log_between(edges[[0, -2]], edges[[1, -1]]) > -np.inf):
            return float(low), float(high)  # A histogram's many inner bins need no look.
        occupied = np.flatnonzero(self._log_between(edges[:-1], edges[1:]) > -np.inf)
        if not occupied.size:
            return None
        return float(edges[occupied[0]]), float(edges[occupied[-1] + 1])

    # Atoms

    @cached
    def _decomposition(self) -> Decomposition:
        """The atoms and the density, each as a distribution of its own."""
        raise NotImplementedError

    @property
    def _on_integers(self) -> bool:
        """Whether all the values are whole numbers."""
        return False

    def _atoms(self, low: float, high: float, most: int = MOST_ATOMS) -> tuple[Array, Floats]:
        """The points of positive mass in [low, high], sorted, and their masses.

        It raises `TooManyAtomsError` rather than list more than about `most`.
        """
        return np.empty(0), np.empty(0)

    def _snap_to_atoms(self, x: Floats) -> Floats:
        """Points of any shape, with each that names an atom (`basics/atoms.py`) replaced by it."""
        return x

    @property
    def _has_inexact_atoms(self) -> bool:
        """Whether there may be atoms that more than one float names."""
        return False

    @property
    def _atom_scale(self) -> float:
        """The size of the terms that may have cancelled in making the atoms."""
        return 0.0

    @cached
    def _extent(self) -> tuple[float, float]:
        """The values beyond which the tails round to 0."""
        return self._at("ppf", math.ulp(0.0)), self._at("isf", math.ulp(0.0))

    # Shape, for quadrature

    def _breakpoints(self) -> Floats:
        """The interior points, sorted, where the density jumps, kinks or has a pole."""
        return np.empty(0)

    @cached
    def _peak_hints(self) -> Floats:
        """Sorted points that no narrow peak is far from."""
        if self._broadcasts:  # A named family has one peak.
            return np.array([self._middle])
        return np.unique(self._function("ppf", np.r_[1e-3, 1 / 16 : 1 : 1 / 8, 1 - 1e-3]))

    @cached
    def _knots(self) -> Floats:
        """The finite ends, the breakpoints and the peak hints."""
        knots: Floats = np.unique(
            np.concatenate((self._ends, self._breakpoints(), self._peak_hints))
        )
        return knots.compress(np.isfinite(knots))

    @cached
    def _middle(self) -> float:
        """The median, or near it."""
        return self._at("ppf", 0.5)

    @cached
    def _bulk_width(self) -> float:
        """The interdecile range, or near it."""
        return float(np.ptp(self._function("ppf", np.array([0.1, 0.9]))))

    def _mean_excess(self, x: float) -> float | None:
        """E max(X − x, 0), where quadrature over the quantiles would not do."""
        return None

    def _expectation_from(
        self, expect: Expect, f: Integrand, start: Floats | None
    ) -> Floats | None:
        """`expect(self, f, start)` from that of simpler distributions, where it needs them."""
        return None

    @property
    def _weighted_points(self) -> WeightedPoints | None:
        """A way to expectations, where quadrature over the quantiles would not do."""
        return None

    # Accuracy and cost

    @property
    def _density_accuracy(self) -> DensityAccuracy:
        return DensityAccuracy.LOGS

    @property
    def _faintest(self) -> float:
        """The density at which its formula is about to underflow."""
        return 1e-295

    @cached
    def _log_noise_floor(self) -> float:
        """The log of a probability below which the functions are noise."""
        if self._density_accuracy is DensityAccuracy.LOGS:
            return -math.inf
        differenced = self._density_accuracy is DensityAccuracy.DIFFERENCES
        return tails.log_noise_floor(self._function, self._ends, self._faintest, differenced)

    @property
    def _inverts_quickly(self) -> bool:
        """Whether `inversion` needs no search of the cdf."""
        return False

    @property
    def _slow_tails(self) -> bool:
        """Whether each value of the cdf in the bulk takes a long sum or search."""
        return False

    @cached
    def _fits_counts(self) -> bool:
        """Whether every count that a uniform can select is exact as a float."""
        return True

    @property
    def _depth(self) -> int:
        """How many composites are nested here."""
        return 0

    # Text

    def _as_operand(self) -> str:
        """The repr, in brackets if it is an expression."""
        return repr(self)

    def _name_in_errors(self) -> str:
        return self._PLAIN_NAME or type(self).__name__

    def _at(self, name: str, x: float) -> float:
        """`_function` at one point."""
        return float(self._function(name, np.array(x)))
