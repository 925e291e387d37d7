"""A distribution on the integers, shifted and scaled."""

import math
from fractions import Fraction

import numpy as np

from variates.basics.array_types import Array, Bools, Floats, Ints
from variates.basics.atoms import snap_between
from variates.basics.cached import cached
from variates.distributions.composite.transform.affine import Affine
from variates.distributions.core.definition import MethodTable
from variates.distributions.core.part import MOST_ATOMS
from variates.distributions.kinds.discrete import DiscreteDistribution
from variates.distributions.kinds.table_methods import TABLE_METHODS
from variates.numerics.roots.bisection import first_integer
from variates.samplers.core.limits import LARGEST_COUNT, too_large_to_count

_LONGEST_DECIMAL = 10**9


class DiscreteAffine(Affine, DiscreteDistribution):
    """An `Affine` of a distribution on the integers.

    Points are never mapped back and rounded. They are placed among the values that the map itself
    gives, so the functions and the samplers always agree.

    A value is the lower of what the map gives in floats and in decimals: 0.3 for `0.1 * 3`.
    """

    base: DiscreteDistribution

    @property
    def _on_integers(self) -> bool:
        return self.over == 1 and self.times % 1 == 0 and self.plus % 1 == 0

    @cached
    def _decimals(self) -> tuple[float, float, float] | None:
        """Whole a, b and c for which the map, as it was written, is (a·k + b)/c."""
        times, over, plus = (Fraction(repr(float(v))) for v in (self.times, self.over, self.plus))
        common = math.lcm((times / over).denominator, plus.denominator)
        a, b = int(times / over * common), int(plus * common)
        if self._on_integers or max(abs(a), abs(b), common) > _LONGEST_DECIMAL:
            return None
        return float(a), float(b), float(common)

    def _forward(self, x: Array) -> Floats:
        if self._decimals is None:
            return super()._forward(x)
        a, b, c = self._decimals
        with np.errstate(over="ignore"):
            return np.minimum(super()._forward(x), (x * a + b) / c + 0.0)

    def _forward_variates(self, x: Array) -> Array:
        y = self._forward(x)
        if self._on_integers and len(y):
            largest = max(np.abs(y).max(), np.abs(y - self.plus).max())
            if largest >= LARGEST_COUNT:
                raise OverflowError(
                    f"{self!r} gave a count of {largest:.3g}, and counts past 2**53 are not exact"
                )
        return y.astype(self._dtype, copy=False)

    def _require_samplable(self) -> None:
        super()._require_samplable()
        if self.base._fits_counts and not self._fits_counts:
            raise too_large_to_count(self)

    def _cut(self, y: Floats) -> Floats:
        """The last k on the side of y that the base's lowest values are on."""
        if self._on_integers and np.all(np.abs(y) + abs(self.plus) < 2**52):
            exact: Floats = self._backward(np.floor(y))
            return np.floor(exact) if self.times > 0 else np.ceil(exact) - 1

        def beyond(k: Floats, which: Ints) -> Bools:
            return (self._forward(k + 1) > y[which]) ^ (self.times < 0)

        low, high = self.base._ends
        with np.errstate(all="ignore"):
            guess = self._backward(y)
            cuts = first_integer(beyond, guess, np.full(len(y), low - 1), np.full(len(y), high))
        return np.where(np.isinf(y), guess, cuts)

    def _origin(self, y: Floats) -> Floats:
        """The whole number that gives the highest value up to y."""
        return self._cut(y) + (self.times < 0)

    @property
    def _atom_scale(self) -> float:
        return 0.0 if self._on_integers else abs(self.plus)

    def _snap_to_atoms(self, x: Floats) -> Floats:
        if self._on_integers:
            return x
        with np.errstate(all="ignore"):
            k = np.rint(self._backward(x))
            nearest, step = self._forward(k), abs(self.times) / self.over
            below = np.where(nearest <= x, nearest, nearest - step)
            above = np.where(nearest <= x, nearest + step, nearest)
        return snap_between(x, below, above, self._atom_scale)

    def _mass(self, name: str, y: Floats) -> Floats:
        k, step = self._origin(y), 1 if self.times > 0 else -1
        found = self._forward(k) == y
        masses: Floats = self.base._function(name, np.where(found, k, np.inf))
        # Rounding can give several whole numbers one value.
        shared = found & (self._forward(k - step) == y) & (k - step != k)
        if shared.any():
            logs = self._log_between(y[shared], y[shared], True)
            masses[shared] = logs if name == "logpmf" else np.exp(logs)
        return masses

    def _pmf(self, x: Floats) -> Floats:
        return self._mass("pmf", x)

    def _logpmf(self, x: Floats) -> Floats:
        return self._mass("logpmf", x)

    def _ppf(self, q: Floats) -> Floats:
        return self._forward(self._of_base("ppf", q if self.times > 0 else np.nextafter(q, 0)))

    def _isf(self, q: Floats) -> Floats:
        return self._forward(self._of_base("isf", q if self.times > 0 else np.nextafter(q, 1)))

    @cached
    def _extent(self) -> tuple[float, float]:
        low, high = np.sort(self._forward(np.array(self.base._extent)))
        return low, high

    def _log_between(self, low: Floats, high: Floats, closed: bool | Bools = False) -> Floats:
        return self._log_in(np.where(closed, np.nextafter(low, -np.inf), low), high)

    def _preimage(self, low: float, high: float) -> tuple[float, float]:
        """The first and last whole numbers that are mapped into [low, high]."""
        if low > high:
            return 1.0, 0.0
        first, last = np.sort(self._cut(np.array([np.nextafter(low, -np.inf), high])))
        return float(first + 1), float(last)

    def _support_within(self, low: float, high: float) -> tuple[float, float] | None:
        span = self.base._support_within(*self._preimage(low, high))
        if span is None:
            return None
        low, high = np.sort(self._forward(np.array(span))).tolist()
        return low, high

    def _atoms(self, low: float, high: float, most: int = MOST_ATOMS) -> tuple[Array, Floats]:
        counts, masses = self.base._atoms(*self._preimage(low, high), most)
        values, places = np.unique(self._forward(counts), return_inverse=True)
        exact = self._on_integers and np.abs(values).max(initial=0) < 2.0**63
        totals = np.bincount(places, masses).astype(np.float64)
        return values.astype(np.int64 if exact else np.float64), totals

    def _own_methods(self) -> MethodTable:
        return {} if self.times > 0 else TABLE_METHODS
