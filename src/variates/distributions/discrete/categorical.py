"""The categorical family."""

import math
from collections import Counter
from collections.abc import Iterable
from typing import ClassVar, Literal, Self, cast

import attrs
import numpy as np

from variates.basics.array_types import Array, DType, Floats, Ints, Reals
from variates.basics.atoms import ROUNDINGS, snap
from variates.basics.cached import cached
from variates.distributions.core.definition import MethodTable
from variates.distributions.core.evaluation import OUTSIDE, Hook
from variates.distributions.core.part import MOST_ATOMS, TooManyAtomsError
from variates.distributions.core.typevars import SomeValue
from variates.distributions.kinds.discrete import DiscreteDistribution
from variates.inputs.categories import (
    as_values,
    checked_weights,
    is_numeric,
    label_places,
    merged,
)
from variates.inputs.columns import value_column
from variates.inputs.frequency_tables import values_and_counts, warn_of_ignored_index
from variates.inputs.habits import explains_keywords
from variates.inputs.numbers import describe, numeric_array, real_array
from variates.inputs.parameters import comparable, frozen
from variates.numerics.compiled.running_sums import running_sums
from variates.numerics.compiled.sorted_search import last_at_most
from variates.numerics.moments.continuous import Summary
from variates.numerics.moments.discrete import summary_of_atoms
from variates.numerics.special.logs import log_ratio
from variates.samplers.combinators.mapped_variates import MappedVariates
from variates.samplers.core.sampler import Envelope, Sampler
from variates.samplers.tables.alias import Alias
from variates.samplers.tables.finite import group_composition, sequential_search, uniform_rejection
from variates.samplers.tables.guide_table import table_inversion

_Method = Literal["inversion", "sequential", "alias", "rejection", "composition"]


@attrs.frozen(init=False, slots=False)
class Categorical(DiscreteDistribution[_Method, SomeValue, Array]):
    r"""One of $k$ values, each with its own weight.

    $$P(X = v_i) = \frac{w_i}{w_1 + \dots + w_k}$$

    Its support is the values of positive weight. For numbers, with $p_i$ the weights' shares, its
    mean is $\mu = \sum p_i v_i$ and its variance $\sum p_i (v_i - \mu)^2$.

    | Method | How it works | Valid | Uniforms |
    |---|---|---|---|
    | `inversion` | A guide table of the cdf; bisection for few draws | always | 1 |
    | `sequential` | Steps up from the lowest value until the cdf passes $U$ | under $10^6$ steps on average | 1 |
    | `alias` | Walker's table of the masses | always | 1 |
    | `rejection` | Proposes any value alike, and accepts it with $w_i / \max w$ | under $5 \times 10^5$ attempts on average | 2 an attempt; $k \max p_i$ attempts |
    | `composition` | Picks a group of values of equal probability, then a member; groups go in the order of their first values | always | 2 |

    Numbers are sorted, and the weights of a repeated value are added. Labels keep their order;
    with them `pmf` and sampling work, and what needs numbers raises `TypeError`.

    Args:
        weights: A flat list of non-negative numbers with a positive sum.
        values: Numbers or hashable labels, one for each weight. The default is 0, 1, 2 and so on.

    Examples:
        >>> weather = vt.Categorical([6, 3, 1], ["sun", "rain", "snow"])
        >>> weather.pmf("rain")
        0.3
        >>> weather.sample(source=vt.Replay([0.95]))
        'snow'
    """  # noqa: E501

    weights: Floats = attrs.field(eq=comparable)
    values: Array = attrs.field(eq=comparable)

    _builtin = 0.0  # For type checkers: see `Builtin`.
    _broadcasts = True
    _shifted_by = 0.0  # The size of what has been added to the values.
    _METHODS: ClassVar[MethodTable] = {
        "inversion": lambda d: d._giving_values(table_inversion(d._cumulative)),
        "sequential": lambda d: d._giving_values(sequential_search(d._cumulative)),
        "alias": lambda d: d._giving_values(Alias(lambda: (0, d._masses))),
        "rejection": lambda d: d._rejection(),
        "composition": lambda d: d._giving_values(group_composition(d._masses)),
    }

    @explains_keywords
    def __init__(self, weights: Iterable[object], values: Iterable[object] | None = None) -> None:
        try:
            masses = checked_weights(weights)
        except TypeError as error:
            raise TypeError(
                f"{error}; write Categorical(weights, values), with the weights first, or use "
                "from_counts for a mapping and from_data for observations"
            ) from None
        if values is None:
            warn_of_ignored_index(weights)
            points: Array = np.arange(len(masses))
            self.__dict__["_values_are_indices"] = True
        else:
            masses, points = merged(masses, as_values(values))
        self.__dict__.update(weights=frozen(masses), values=frozen(points))

    @classmethod
    def from_data(cls, values: Iterable[object]) -> Self:
        """The empirical distribution of some observations: sampling from it is the bootstrap.

        Examples:
            >>> vt.Categorical.from_data([3, 1, 3, 3]).pmf(3)
            0.75
        """
        data = value_column("values", values)
        if not len(data):
            raise ValueError("values must hold at least one observation, got none")
        if is_numeric(data):
            distinct, counts = np.unique(data, return_counts=True)
            return cls(counts, distinct)
        tally = Counter(data.tolist())
        return cls(tally.values(), tally.keys())

    @classmethod
    def from_counts(cls, counts: object) -> Self:
        """The distribution of a frequency table, which has a count or a weight for each value.

        Args:
            counts: A mapping such as a `Counter`, or what `value_counts()` gives in pandas or in
                Polars.

        Examples:
            >>> vt.Categorical.from_counts({0: 70, 1: 25, 4: 5}).mean()
            0.45
        """
        values, weights = values_and_counts(counts)
        return cls(weights, values)

    @cached
    def _values_are_indices(self) -> bool:
        return self._on_integers and np.array_equal(self.values, np.arange(len(self.values)))

    @property
    def _on_integers(self) -> bool:
        return self.values.dtype.kind == "i"

    @property
    def _dtype(self) -> DType:
        return self.values.dtype

    def _giving_values(self, indices: Sampler) -> Sampler:
        if self._values_are_indices:
            return indices
        return MappedVariates(indices, self.values.take, self._dtype)

    def _rejection(self) -> Sampler:
        sampler, top = self._giving_values(uniform_rejection(self._masses)), self._masses.max()
        sampler._envelope = Envelope(
            float(top * len(self.values)),
            lambda x: np.full(len(x), top),
            lambda source, count: self.values[
                (source.random(count) * len(self.values)).astype(int)
            ],
        )
        return sampler

    @cached
    def _masses(self) -> Floats:
        return self.weights / float(running_sums(self.weights)[-1])

    @cached
    def _cumulative(self) -> Floats:
        sums = running_sums(self.weights)
        sums /= sums[-1]
        return sums

    @cached
    def _beyond(self) -> Floats:
        """The survival function at each value, summed from the top to keep small tails."""
        sums = running_sums(self.weights[::-1])
        return np.append(sums[-2::-1] / sums[-1], 0.0)

    @cached
    def _rising_sf(self) -> Floats:
        return self._beyond[::-1].copy()

    @cached
    def _log_masses(self) -> Floats:
        logs = np.asarray(log_ratio(self.weights, running_sums(self.weights)[-1]))
        top = self.weights.argmax()
        if self._masses[top] > 0.5:
            logs[top] = np.log1p(-np.delete(self._masses, top).sum())
        return logs

    @cached
    def _places(self) -> dict[object, int]:
        return {label: place for place, label in enumerate(self.values.tolist())}

    def _numbers(self) -> Array:
        if not is_numeric(self.values):
            raise TypeError(
                f"this needs values that are numbers, got labels {describe(self.values.tolist())}; "
                "pmf and sample work with labels"
            )
        return self.values

    def _support(self) -> tuple[Reals, Reals]:
        possible = np.flatnonzero(self.weights)
        return self._numbers()[possible[0]], self._numbers()[possible[-1]]

    def _evaluate(self, name: str, hook: Hook, x: object) -> Reals:
        """Points are looked up as they are, since large integers and labels are not floats."""
        if name == "cdf" and (type(x) is float or type(x) is int) and abs(x) < 2**53:
            values, whole = self._numbers(), self._on_integers  # Small calls are common.
            count = values.searchsorted(math.floor(x) if whole else x, "right")
            gap = math.inf if whole or count == len(values) else values.item(count) - x
            if gap > 2 * ROUNDINGS * (abs(x) + self._shifted_by):
                return self._cumulative.item(count - 1) if count else 0.0
        with np.errstate(all="ignore"):
            if self._has_inexact_atoms:
                result = hook(self._snap_to_atoms(real_array("x", x)))
            elif name.endswith("pmf") and not is_numeric(self.values):
                result = hook(cast(Array, x))
            else:
                result = hook(numeric_array("x", x))
        return result if result.ndim else float(result)

    def _function(self, name: str, x: Floats | Ints) -> Floats:
        if self._has_inexact_atoms and name in OUTSIDE and hasattr(self, name):
            with np.errstate(all="ignore"):
                return cast(Floats, getattr(self, f"_{name}")(np.asarray(x)))
        return super()._function(name, x)

    @property
    def _has_inexact_atoms(self) -> bool:
        return self.values.dtype.kind == "f"

    @property
    def _atom_scale(self) -> float:
        return self._shifted_by

    def _snap_to_atoms(self, x: Floats) -> Floats:
        return snap(x, self.values, self._shifted_by) if self._has_inexact_atoms else x

    def _look_up(self, table: Floats, x: Array, otherwise: float, exact: bool = False) -> Floats:
        """The table's entry for the value at each point, or unless `exact` for the last below."""
        if exact and not is_numeric(self.values):
            places = np.asarray(label_places(self._places, x), np.intp)
            return np.where(places < 0, otherwise, table[places])
        if x.dtype.kind != "i":
            x = real_array("x", x)
        places = last_at_most(self._numbers(), x)
        found = self.values[places] == x if exact else places >= 0
        return np.where(x == x, np.where(found, table[places], otherwise), np.nan)

    def _pmf(self, x: Floats) -> Floats:
        return self._look_up(self._masses, x, 0.0, exact=True)

    def _logpmf(self, x: Floats) -> Floats:
        return self._look_up(self._log_masses, x, -np.inf, exact=True)

    def _cdf(self, x: Floats) -> Floats:
        return self._look_up(self._cumulative, x, 0.0)

    def _sf(self, x: Floats) -> Floats:
        return self._look_up(self._beyond, x, 1.0)

    def _ppf(self, q: Floats) -> Floats:
        return self.values[self._cumulative.searchsorted(q)].astype(np.float64)

    def _isf(self, q: Floats) -> Floats:
        return self.values[::-1][self._rising_sf.searchsorted(q, "right") - 1].astype(np.float64)

    def _atoms(self, low: float, high: float, most: int = MOST_ATOMS) -> tuple[Array, Floats]:
        span = slice(self._numbers().searchsorted(low), self.values.searchsorted(high, "right"))
        values, masses = self.values[span], self._masses[span]
        if np.count_nonzero(masses) > most:
            raise TooManyAtomsError(most)
        return values[masses > 0], masses[masses > 0]

    @cached
    def _peak_hints(self) -> Floats:
        return self.values[self._masses > 0].astype(np.float64)

    def _log_mass_total(self, low: Floats, high: Floats) -> Floats:
        places = self.values.searchsorted(np.column_stack((low, high)), "right")
        order = places[:, 0].argsort()  # The runs between the intervals are added up too.
        totals = np.empty(len(low))
        totals[order] = np.add.reduceat(np.append(self._masses, 0), places[order].ravel())[::2]
        return np.where(places[:, 0] < places[:, 1], np.log(totals), -np.inf)

    def _affine(self, times: float, over: float, plus: float) -> "Categorical | None":
        if self._on_integers:
            reach = max(map(abs, self.values[[0, -1]].tolist())) * abs(times) + abs(plus)
            if over == 1 and times % 1 == plus % 1 == 0 and reach < 2**62:
                return self._with_values(self.values * int(times) + int(plus))
            if len(self.values) > 1:  # Rounding is dealt with as for any other count.
                return None
        with np.errstate(over="ignore"):
            result = self._with_values(self.values * times / over + plus)
        if scale := self._shifted_by * abs(times) / over + abs(plus):
            result.__dict__["_shifted_by"] = scale
        return result

    def _with_values(self, values: Array) -> "Categorical":
        """The same weights on other values."""
        return Categorical(self.weights, values)

    @cached
    def _summary(self) -> Summary:
        possible = self._masses > 0
        return summary_of_atoms(self._numbers()[possible], self._masses[possible])
