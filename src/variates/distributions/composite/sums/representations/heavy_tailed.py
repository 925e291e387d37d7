"""Discrete sums with a heavy tail: a head that is worked out, and one large draw beyond it."""

import functools
import math
from collections.abc import Callable

import numpy as np

from variates.basics.array_types import Array, Floats, Reals
from variates.distributions.composite.mean_excess import capped_mean
from variates.distributions.core.distribution import Distribution
from variates.distributions.core.part import MOST_ATOMS, TooManyAtomsError
from variates.distributions.kinds.discrete import DiscreteDistribution
from variates.numerics.quadrature.log_integrals import InaccurateError

Head = tuple[Distribution, float]  # One that is the sum up to a limit, and that limit.


class HeavyTailed(DiscreteDistribution):
    """`head` makes heads that reach further and further, for so many `levels`, as needed.

    The formula for the `tail` is compared with each head at its limit. It takes over from the first
    that it agrees with to the `tolerance`, and if there is none, it is refused.
    """

    def __init__(
        self,
        head: Callable[[int], Head],
        levels: int,
        tail: Callable[[Floats], Floats],
        tolerance: float,
        mean: float,
    ) -> None:
        self._head = functools.cache(np.errstate(all="ignore")(head))
        self._levels, self._approximate = levels, np.errstate(all="ignore")(tail)
        self._tolerance, self._known_mean = tolerance, mean
        self._tails = functools.cache(self._tails_at_limit)

    @property
    def _on_integers(self) -> bool:
        return self._head(0)[0]._on_integers

    def _support(self) -> tuple[Reals, Reals]:
        return self._head(0)[0]._ends[0], math.inf

    def _tails_at_limit(self, level: int) -> tuple[float, float]:
        """The head's, and the formula's."""
        head, limit = self._head(level)
        return head._at("sf", limit), float(self._approximate(np.array([limit]))[0])

    def _agrees(self, level: int) -> bool:
        exact, approximate = self._tails(level)
        return abs(exact - approximate) < self._tolerance

    @property
    def usable(self) -> bool:
        """Whether the whole tail can be worked out."""
        return any(self._agrees(level) for level in range(self._levels))

    def _tail(self, level: int, x: Floats) -> Floats:
        # The difference at the limit fades out, so that the two halves meet.
        (exact, approximate), tail = self._tails(level), self._approximate(x)
        return tail * (1 + (exact / approximate - 1) * tail / approximate)

    def _by_heads(self, name: str, x: Floats, level: int = 0) -> Floats:
        head, limit = self._head(level)
        quantile = name in ("ppf", "isf")
        values = head._function(name, x if quantile else np.minimum(x, limit))
        if not np.any(far := (values if quantile else x) > limit):
            return values
        if self._agrees(level):
            values[far] = self._by_formula(name, x[far], level)
        elif level + 1 < self._levels:
            values[far] = self._by_heads(name, x[far], level + 1)
        else:
            raise InaccurateError(
                f"the tail of this sum is too heavy to be worked out beyond {limit:,.0f}; "
                "its moments and the method 'convolution' still work"
            )
        return values

    def _by_formula(self, name: str, x: Floats, level: int) -> Floats:
        if name in ("ppf", "isf"):
            return (Distribution._ppf if name == "ppf" else Distribution._isf)(self, x)
        if name != "pmf":
            return self._tail(level, x) if name == "sf" else 1 - self._tail(level, x)
        half = np.floor(x * 2.0**-18)  # A difference over one step would cancel.
        masses = (self._tail(level, x - half - 1) - self._tail(level, x + half)) / (2 * half + 1)
        return np.asarray(masses * self._on_integers)

    def _sf(self, x: Floats) -> Floats:
        return self._by_heads("sf", x)

    def _cdf(self, x: Floats) -> Floats:
        return self._by_heads("cdf", x)

    def _pmf(self, x: Floats) -> Floats:
        return self._by_heads("pmf", x)

    def _ppf(self, q: Floats) -> Floats:
        return self._by_heads("ppf", q)

    def _isf(self, q: Floats) -> Floats:
        return self._by_heads("isf", q)

    def _snap_to_atoms(self, x: Floats) -> Floats:
        return self._head(0)[0]._snap_to_atoms(x)

    def _atoms(self, low: float, high: float, most: int = MOST_ATOMS) -> tuple[Array, Floats]:
        if self._on_integers:
            return super()._atoms(low, high, most)
        if high > self._head(0)[1]:
            raise TooManyAtomsError(most)
        return self._head(0)[0]._atoms(low, high, most)

    def _mean_excess(self, x: float) -> float | None:
        """The mean, less that of min(X, x), for which a head is enough."""
        for level in range(self._levels):
            head, limit = self._head(level)
            if x <= limit:
                return self._known_mean - capped_mean(head, x)
            if self._agrees(level):
                break
        return None
