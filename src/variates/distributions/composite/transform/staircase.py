"""A step function of a continuous distribution, which is discrete."""

import math
from collections.abc import Callable

import numpy as np

from variates.basics.array_types import Array, Bools, Floats
from variates.basics.atoms import snap_between
from variates.basics.cached import cached
from variates.distributions.composite.transform.moments import summary_of_list
from variates.distributions.composite.transform.monotone_atoms import expectation_over
from variates.distributions.composite.transform.survey import Survey
from variates.distributions.composite.transform.transformation import (
    DiscreteTransformation,
    Transformation,
)
from variates.distributions.composite.transform.user_function import UserMap
from variates.distributions.core.definition import MethodTable
from variates.distributions.core.distribution import summary_of
from variates.distributions.core.evaluation import Hook
from variates.distributions.core.part import MOST_ATOMS, Expect, Integrand, TooManyAtomsError
from variates.distributions.kinds.discrete import DiscreteDistribution
from variates.distributions.kinds.table_methods import TABLE_METHODS
from variates.numerics.moments.continuous import Summary
from variates.numerics.roots.bisection import rank

_MOST_SUMMED = 2**14
_CLEAR = 2.0**-32  # A quantile is surely right to this share of its probability.
# The functions that round to a whole number, and how far past one they step up from it.
ROUNDINGS: dict[object, float] = {np.ceil: 0, math.ceil: 0, np.floor: 1, math.floor: 1}
ROUNDINGS |= {np.rint: 0.5, np.round: 0.5, round: 0.5}


class Staircase(DiscreteTransformation):
    """A step function, such as `ceil`, of a continuous distribution."""

    @property
    def _survey(self) -> Survey:
        assert isinstance(self._map, UserMap)
        return self._map.survey

    @property
    def _slow_tails(self) -> bool:
        return True

    @cached
    def _domain(self) -> tuple[float, float]:
        """The very ends have no probability, and so no step of their own."""
        low, high = self._survey.x[[0, -1]].tolist()
        if math.isfinite(low):
            low += max(2.0**-50 * abs(low), 1e-300)
        if math.isfinite(high):
            high -= max(2.0**-50 * abs(high), 1e-300)
        return low, high

    def _backward(self, y: Floats) -> Floats:
        for function, offset in ROUNDINGS.items():
            if self.function is function:
                return np.floor(y) + offset
        return super()._backward(y)

    def _around(self, y: Floats) -> tuple[Floats, Floats]:
        """The last value up to each y, and the next one. Past an end, both are that end."""
        cut = self._cut(y)
        first, second = self._forward(cut), self._forward(self._after(cut))
        return (first, second) if self._rising else (second, first)

    def _snap_to_atoms(self, x: Floats) -> Floats:
        if self._on_integers:
            return x
        y = x.ravel()
        with np.errstate(all="ignore"):
            below, above = self._around(np.nan_to_num(y))
        below, above = np.where(below <= y, below, -np.inf), np.where(above > y, above, np.inf)
        return snap_between(y, below, above).reshape(x.shape)

    def _settled(
        self, quantile: Hook, q: Floats, reached: Callable[[Floats, Floats], Bools]
    ) -> Floats:
        """The first value that is reached. At a tie, the base's quantile may be a step off."""
        values = quantile(q * (1 - _CLEAR))
        if len(near := np.flatnonzero(values != quantile(np.minimum(q * (1 + _CLEAR), 1)))):
            y, q = quantile(q[near]), q[near]
            lower, higher = self._around(np.nextafter(y, -np.inf))[0], self._around(y)[1]
            values[near] = np.where(reached(lower, q), lower, np.where(reached(y, q), y, higher))
        return values

    def _ppf(self, q: Floats) -> Floats:
        return self._settled(super()._ppf, q, lambda y, q: self._function("cdf", y) >= q)

    def _isf(self, q: Floats) -> Floats:
        return self._settled(super()._isf, q, lambda y, q: self._function("sf", y) <= q)

    def _exact_inverse(self, u: Floats) -> Floats:
        y = self._function("ppf", np.nextafter(u, 1))
        if np.any(extreme := np.abs(u - 0.5) > 0.5 - 2.0**-40):  # The cdf has rounded flat there.
            y[extreme] = super()._exact_inverse(u[extreme])
        return y

    def _own_methods(self) -> MethodTable:
        return TABLE_METHODS

    @cached
    def _counted(self) -> "Staircase | None":
        """The number of steps up from the median, if they are alike and not 1 already."""
        step, origin = self._survey.step, self._middle
        if step is None or (step == 1 and self._on_integers):
            return None
        spec = Transformation(
            self.base, lambda x: np.rint((self._map(x) - origin) / step), vectorized=True
        )
        counted = spec._as(Staircase)
        return counted if isinstance(counted, Staircase) and counted._on_integers else None

    def _expectation_from(
        self, expect: Expect, f: Integrand, start: Floats | None
    ) -> Floats | None:
        if (counted := self._counted) is None:
            return None

        def value_of(k: Floats) -> Floats:  # As the function itself rounds it.
            cut = counted._cut(k)
            return self._forward(cut if self._rising else self._after(cut))

        return expectation_over(counted, value_of, expect, f, start)

    @cached
    def _summary(self) -> Summary:
        if self._counted is not None and (step := self._survey.step):
            mean, std, var, *shape = summary_of(self._counted)
            return Summary(self._middle + step * mean, step * std, step * var * step, *shape)
        if self._on_integers and self._extent[1] - self._extent[0] > _MOST_SUMMED:
            return super(DiscreteTransformation, self)._summary
        return summary_of_list(*self._atoms(*self._ends), self._ends)

    def _atoms(self, low: float, high: float, most: int = MOST_ATOMS) -> tuple[Array, Floats]:
        if step := self._survey.step:
            if step == 1 and self._on_integers:
                return DiscreteDistribution._atoms(self, low, high, most)
            if min(high, self._extent[1]) - max(low, self._extent[0]) > most * step:
                raise TooManyAtomsError(most)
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
