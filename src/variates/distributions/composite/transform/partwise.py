"""f(X) as a mixture of the pieces on which f is monotone, constant, or known value by value."""

import math
from collections.abc import Iterable

import numpy as np

from variates.basics.array_types import Array, Floats, Reals
from variates.basics.atoms import one_spelling
from variates.basics.cached import cached
from variates.basics.float_limits import TINY
from variates.distributions.composite.mixture.weighted_parts import (
    Parts,
    WeightedParts,
    parts_from_logs,
    parts_of,
)
from variates.distributions.composite.operands import is_continuous, log_probability, typed_ends
from variates.distributions.composite.transform.elementary import Elementary
from variates.distributions.composite.transform.moments import summary_of_list
from variates.distributions.composite.transform.staircase import ROUNDINGS
from variates.distributions.composite.transform.transformation import Transformation
from variates.distributions.composite.transform.user_function import UserMap
from variates.distributions.core.definition import MethodTable
from variates.distributions.core.distribution import Distribution
from variates.distributions.core.gateway import operations
from variates.distributions.core.part import TooManyAtomsError
from variates.distributions.discrete.categorical import Categorical
from variates.distributions.discrete.constant import Constant
from variates.distributions.kinds.continuous import ContinuousDistribution
from variates.distributions.kinds.discrete import DiscreteDistribution
from variates.distributions.kinds.mixed import MIXED_METHODS, MixedDistribution
from variates.distributions.kinds.table_methods import NEGLIGIBLE, TABLE_METHODS
from variates.numerics.moments.continuous import Summary
from variates.numerics.special.normal_quantile import SMALLEST_UNIFORM
from variates.samplers.core.limits import LARGEST_COUNT

MOST_LISTED = 2**20


class Partwise(Transformation, WeightedParts):
    """A `Transformation` whose functions come from its parts, and whose draws from its base."""

    @cached
    def _parts(self) -> Parts:
        """By default, the two sides of 0."""
        below = -0.0 if is_continuous(self.base) else -TINY
        return self._over([(-math.inf, below), (0.0, math.inf)], [])

    def _of(self, part: Distribution) -> Distribution:
        fields = self.function, self.constant, self.inverse, self.vectorized
        return operations.transformed(Transformation(part, *fields))

    def _over(
        self, stretches: Iterable[tuple[float, float]], flats: Iterable[tuple[float, float, float]]
    ) -> Parts:
        """A part for each stretch of the base, and one for each on which f has one value."""
        parts: list[Distribution] = []
        logs = []
        with np.errstate(all="ignore"):
            for low, high, *value in *stretches, *flats:
                if span := self.base._support_within(low, high):
                    parts.append(Constant(*value) if value else self._of(self.base.truncate(*span)))
                    logs.append(log_probability(self.base, *span))
        return parts_from_logs(parts, logs)

    @property
    def _rising(self) -> bool:
        """Whether the function rises throughout, so that the base's quantiles serve."""
        return False

    def _forward_variates(self, x: Array) -> Array:
        # A part that is a closed form may round its ends otherwise.
        y = super()._forward_variates(x)
        return y if self._on_integers else y.clip(*self._ends)


class ContinuousPartwise(Partwise, ContinuousDistribution):
    """A power or a size of a continuous distribution that lies on both sides of 0."""

    def _mean_of(self, name: str, x: Floats) -> Floats:
        """The tails of an even function come straight from the base's, which is much quicker."""
        f = self._map
        if not (name in ("cdf", "sf") and isinstance(f, Elementary) and f.is_even):
            return super()._mean_of(name, x)
        size = f.inverse(x)
        outside = self.base._function("cdf", -size) + self.base._function("sf", size)
        if (name == "sf") == (self.constant >= 0):
            return np.minimum(outside, 1)
        inside = 1 - outside
        if np.any(small := inside < 2.0**-6):
            inside[small] = np.exp(self.base._log_between(-size[small], size[small]))
        return inside

    def _own_methods(self) -> MethodTable:
        return ContinuousDistribution._method_table(self)

    def _preferred_methods(self) -> Iterable[str]:
        """Its own inversion searches the cdf."""
        names = self.base._preferred_methods()
        return [*("interpolation" if name == "inversion" else name for name in names), "inversion"]


class DiscretePartwise(Partwise, DiscreteDistribution):
    """The same of a discrete distribution with too many values to list."""

    def _own_methods(self) -> MethodTable:
        return {} if self._rising else TABLE_METHODS


class ListedTransformation(DiscretePartwise):
    """Any function of a discrete distribution whose values can be listed."""

    @cached
    def _listing(self) -> tuple[Floats, Floats]:
        """The function at each value of the base, and the masses."""
        try:
            origins, masses = self.base._atoms(*self.base._ends, MOST_LISTED)
        except TooManyAtomsError:
            likely = self.base._at("ppf", NEGLIGIBLE), self.base._at("isf", NEGLIGIBLE)
            origins, masses = self.base._atoms(*likely, MOST_LISTED)
        values = self._map(origins)
        # An endless tail overflows at last.
        unbounded = math.isinf(self.base._ends[1] - self.base._ends[0])
        held = np.isfinite(values)
        if np.any(bad := ~held & (masses > SMALLEST_UNIFORM * unbounded)):
            raise ValueError(
                f"f must give a finite number at each value, got {values[bad][0]} at "
                f"{origins[bad][0]}; truncate or clip the distribution first"
            )
        values, masses = values[held] + 0.0, masses[held]
        return values if np.all(values % 1 == 0) else one_spelling(values, self._atom_scale), masses

    @cached
    def _on_integers(self) -> bool:
        values, masses = self._listing
        likely = np.abs(values[masses > NEGLIGIBLE]).max()
        return bool(np.all(values % 1 == 0) and likely < LARGEST_COUNT)

    @cached
    def _table(self) -> Categorical:
        values, masses = self._listing
        whole = self._on_integers and np.abs(values).max() < 2**63
        table = Categorical(masses, values.astype(np.int64) if whole else values)
        table.__dict__["_shifted_by"] = self._atom_scale
        return table

    @cached
    def _parts(self) -> Parts:
        return parts_from_logs([self._table], [0.0])

    @property
    def _has_inexact_atoms(self) -> bool:
        return not self._on_integers

    def _support(self) -> tuple[Reals, Reals]:
        """The table's, unless the function goes on past it as the base does."""
        ends = np.array([end for end in self.base._ends if math.isinf(end)])
        try:
            limits = self._map(ends)
        except (TypeError, LookupError):  # It takes whole numbers alone.
            limits = ends[:0]
        reached = np.append(self._table._ends, limits)
        return typed_ends(self, np.nanmin(reached), np.nanmax(reached))

    def _ppf(self, q: Floats) -> Floats:
        return self._table._function("ppf", q)

    def _isf(self, q: Floats) -> Floats:
        return self._table._function("isf", q)

    def _forward(self, x: Array) -> Floats:
        values = self._map(x)
        return values if self._on_integers else self._table._snap_to_atoms(values)

    @cached
    def _summary(self) -> Summary:
        return summary_of_list(*self._listing, self.base._ends)


class MixedPartwise(Partwise, MixedDistribution):
    """A function of a mixed distribution, or one that is flat in places of a continuous one."""

    @cached
    def _parts(self) -> Parts:
        if not is_continuous(self.base):
            parts = parts_of(self.base)
            return parts._replace(distributions=[self._of(part) for part in parts.distributions])
        assert isinstance(self._map, UserMap)
        flats = self._map.survey.flats
        edges = [-math.inf, *(edge for flat in flats for edge in flat[:2]), math.inf]
        stretches = zip(edges[::2], edges[1::2], strict=True)
        return self._over([(a, b) for a, b in stretches if math.nextafter(a, math.inf) < b], flats)

    @property
    def _rising(self) -> bool:
        known = isinstance(self._map, Elementary) or is_continuous(self.base)
        return bool(self._map.rising) if known else any(self.function is f for f in ROUNDINGS)

    def _ppf(self, q: Floats) -> Floats:
        return self._forward(self.base._function("ppf", q)) if self._rising else super()._ppf(q)

    def _isf(self, q: Floats) -> Floats:
        return self._forward(self.base._function("isf", q)) if self._rising else super()._isf(q)

    def _own_methods(self) -> MethodTable:
        return {} if self._rising else MIXED_METHODS
