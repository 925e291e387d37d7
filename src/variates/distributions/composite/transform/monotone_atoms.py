"""A monotone function of a random variable, where the result has atoms."""

from collections.abc import Callable

import numpy as np

from variates.basics.array_types import Array, Bools, Floats, Ints, Reals
from variates.basics.cached import cached
from variates.distributions.composite.transform.monotone import Monotone
from variates.distributions.core.definition import MethodTable
from variates.distributions.core.distribution import Distribution
from variates.distributions.core.part import MOST_ATOMS, Expect, Integrand
from variates.distributions.kinds.discrete import DiscreteDistribution
from variates.distributions.kinds.table_methods import TABLE_METHODS
from variates.numerics.roots.bisection import first_float, first_integer


class MonotoneWithAtoms(Monotone):
    """A `Monotone` whose points are never mapped back and rounded.

    They are placed among the values that the map itself gives, so that the functions and the
    samplers always agree.
    """

    def _after(self, x: Reals) -> Floats:
        """The next point that could be a value of the base."""
        return np.add(x, 1.0) if self.base._on_integers else np.nextafter(x, np.inf)

    def _cut(self, y: Floats) -> Floats:
        def beyond(x: Floats, which: Ints) -> Bools:
            return (self._forward(self._after(x)) > y[which]) ^ (not self._rising)

        (low, high), everywhere = self.base._ends, np.arange(len(y))
        with np.errstate(all="ignore"):
            guess = self._backward(y)
            if self.base._on_integers:
                cuts = first_integer(beyond, guess, np.full(len(y), low - 1), np.full(len(y), high))
            else:
                low = np.nextafter(low, -np.inf)
                left, right = np.clip(guess + np.outer([-1, 1], abs(guess) * 2.0**-46), low, high)
                left = np.where(np.isnan(left) | beyond(np.fmax(left, low), everywhere), low, left)
                right = np.where(
                    ~np.isnan(right) & beyond(np.fmin(right, high), everywhere), right, high
                )
                cuts = first_float(beyond, left, right)
        return np.where(np.isinf(y), y if self._rising else -y, cuts)

    def _log_between(self, low: Floats, high: Floats, closed: bool | Bools = False) -> Floats:
        return super()._log_between(np.where(closed, np.nextafter(low, -np.inf), low), high)

    def _ppf(self, q: Floats) -> Floats:
        return self._forward(self._of_base("ppf", q if self._rising else np.nextafter(q, 0)))

    def _isf(self, q: Floats) -> Floats:
        return self._forward(self._of_base("isf", q if self._rising else np.nextafter(q, 1)))

    @cached
    def _extent(self) -> tuple[float, float]:
        low, high = np.sort(self._forward(np.array(self.base._extent)))
        return low, high

    def _preimage(self, low: float, high: float) -> tuple[float, float]:
        """The first and last of the base's values that are mapped into [low, high]."""
        if low > high:
            return 1.0, 0.0
        first, last = np.sort(self._cut(np.array([np.nextafter(low, -np.inf), high])))
        return float(first if first == -np.inf else self._after(first)), float(last)

    def _support_within(self, low: float, high: float) -> tuple[float, float] | None:
        span = self.base._support_within(*self._preimage(low, high))
        if span is None:
            return None
        low, high = np.sort(self._forward(np.array(span))).tolist()
        return low, high

    def _atoms(self, low: float, high: float, most: int = MOST_ATOMS) -> tuple[Array, Floats]:
        origins, masses = self.base._atoms(*self._preimage(low, high), most)
        values, places = np.unique(self._forward(origins), return_inverse=True)
        exact = self._on_integers and np.abs(values).max(initial=0) < 2.0**63
        totals = np.bincount(places, masses).astype(np.float64)
        return values.astype(np.int64 if exact else np.float64), totals


class DiscreteMonotone(MonotoneWithAtoms, DiscreteDistribution):
    """A `Monotone` with atoms alone."""

    def _mass(self, name: str, y: Floats) -> Floats:
        masses, shared = np.empty(len(y)), np.ones(len(y), np.bool_)
        if self.base._on_integers:
            step, (low, high) = 1 if self._rising else -1, self.base._ends
            k = self._cut(y) + (step < 0)  # It gives the highest value up to y.
            found = self._forward(k) == y
            masses = self.base._function(name, np.where(found, k, np.inf))
            other = np.clip(k - step, low, high)
            shared = found & (self._forward(other) == y) & (other != k)
        if shared.any():  # Several of the base's values may give one of these.
            logs = self._log_between(y[shared], y[shared], True)
            masses[shared] = logs if name == "logpmf" else np.exp(logs)
        return masses

    def _pmf(self, x: Floats) -> Floats:
        return self._mass("pmf", x)

    def _logpmf(self, x: Floats) -> Floats:
        return self._mass("logpmf", x)

    def _own_methods(self) -> MethodTable:
        return {} if self._rising else TABLE_METHODS


def expectation_over(
    counts: Distribution,
    value_of: Callable[[Floats], Floats],
    expect: Expect,
    f: Integrand,
    start: Floats | None,
) -> Floats:
    """`expect` for a rising function of counts, whose sums need no list of the values."""

    def of_counts(k: Array, which: Ints) -> Floats:
        return f(value_of(np.ravel(k).astype(np.float64)).reshape(np.shape(k)), which)

    if start is None:
        return expect(counts, of_counts, None)
    if value_of(np.array(counts._ends[1:]))[0] <= start[0]:
        return np.zeros(1)
    return expect(counts, of_counts, counts._search(lambda k, _: value_of(k) > start[0], 1) - 1)
