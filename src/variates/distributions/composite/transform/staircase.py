"""A step function of a continuous distribution, which is discrete."""

import math
from collections.abc import Callable

import numpy as np

from variates.basics.array_types import Array, Bools, Floats
from variates.basics.cached import cached
from variates.distributions.composite.transform.moments import summary_of_list
from variates.distributions.composite.transform.transformation import DiscreteTransformation
from variates.distributions.composite.transform.user_function import UserMap
from variates.distributions.core.definition import MethodTable
from variates.distributions.core.part import MOST_ATOMS, TooManyAtomsError
from variates.distributions.kinds.table_methods import TABLE_METHODS
from variates.numerics.moments.continuous import Summary
from variates.numerics.roots.bisection import rank

_MOST_SUMMED = 2**14


class Staircase(DiscreteTransformation):
    """A step function, such as `ceil`, of a continuous distribution."""

    @cached
    def _domain(self) -> tuple[float, float]:
        """The very ends have no probability, and so no step of their own."""
        assert isinstance(self._map, UserMap)
        low, high = self._map.survey.x[[0, -1]].tolist()
        if math.isfinite(low):
            low += max(2.0**-50 * abs(low), 1e-300)
        if math.isfinite(high):
            high -= max(2.0**-50 * abs(high), 1e-300)
        return low, high

    def _settled(self, y: Floats, reached: Callable[[Floats], Bools]) -> Floats:
        """The first value that is reached. At a tie, the base's quantile may be a step off."""
        below, at = self._cut(np.nextafter(y, -np.inf)), self._cut(y)
        lower = self._forward(below if self._rising else self._after(below))
        higher = self._forward(self._after(at) if self._rising else at)
        return np.where(reached(lower), lower, np.where(reached(y), y, higher))

    def _ppf(self, q: Floats) -> Floats:
        return self._settled(super()._ppf(q), lambda y: self._function("cdf", y) >= q)

    def _isf(self, q: Floats) -> Floats:
        return self._settled(super()._isf(q), lambda y: self._function("sf", y) <= q)

    def _exact_inverse(self, u: Floats) -> Floats:
        y = self._function("ppf", np.nextafter(u, 1))
        if np.any(extreme := np.abs(u - 0.5) > 0.5 - 2.0**-40):  # The cdf has rounded flat there.
            y[extreme] = super()._exact_inverse(u[extreme])
        return y

    def _own_methods(self) -> MethodTable:
        return TABLE_METHODS

    @cached
    def _summary(self) -> Summary:
        if self._on_integers and self._extent[1] - self._extent[0] > _MOST_SUMMED:
            return super(DiscreteTransformation, self)._summary
        return summary_of_list(*self._atoms(*self._ends), self._ends)

    def _atoms(self, low: float, high: float, most: int = MOST_ATOMS) -> tuple[Array, Floats]:
        first, last = self._preimage(low, high)
        first, last = max(first, self.base._extent[0]), min(last, self.base._extent[1])
        if not first <= last:
            return np.empty(0, self._dtype), np.empty(0)
        # Halve every stretch of floats whose ends differ, until only the steps are left.
        left, right = rank(np.array([first])), rank(np.array([last]))
        below, above = self._forward(np.array([first, last])).reshape(2, 1)
        values = [above]
        while left.size:
            if left.size > most:
                raise TooManyAtomsError(most)
            done = (right == left + 1) & (below != above)
            values.append(below[done])
            left, right, below, above = (
                a[~done & (below != above)] for a in (left, right, below, above)
            )
            middle = (left >> 1) + (right >> 1) + (left & right & 1)
            height = self._forward(rank(middle).view(np.float64))
            left, right = np.append(left, middle), np.append(middle, right)
            below, above = np.append(below, height), np.append(height, above)
        atoms = np.unique(np.concatenate(values))
        masses = self._function("pmf", atoms)
        return atoms[masses > 0].astype(self._dtype), masses[masses > 0]
