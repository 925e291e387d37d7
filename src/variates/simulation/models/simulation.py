"""`Simulation`: a model's simulated output, and its figures with their intervals."""

import functools
import math
from collections.abc import Callable, Iterable, Iterator
from typing import TYPE_CHECKING, cast

import attrs
import numpy as np

from variates.basics.array_types import Array, Floats, Ints
from variates.basics.cached import cached, uncached_state
from variates.basics.tables import Cells, html_table, text_table
from variates.inputs.attribute_habits import explain_attribute
from variates.inputs.numbers import real_number
from variates.inputs.parameters import frozen
from variates.simulation.estimates.designs import DESIGNS, Design
from variates.simulation.estimates.estimate import Estimate
from variates.simulation.estimates.heavy_tails import heavy_shape, warn_of_heavy_tail
from variates.simulation.estimates.intervals import SCORES, Recipe
from variates.simulation.estimates.running import FEW_HITS, mean_estimate
from variates.simulation.estimates.summary import Summary
from variates.simulation.models.order_statistics import OrderStatistics
from variates.simulation.models.report import axes_for, cells_of, draw_histogram, draw_tornado
from variates.simulation.models.sensitivity import RankCorrelation, Ranks, rank_correlation

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_BLOCK = 2**16
_PRINTED_PERCENTS = 1, 5, 25, 50, 75, 95, 99
_FEWEST_IN_TAIL = 5  # With fewer, their spread says nothing of the error of their mean.
_REMEDY = "a quantile, or a limit on the output"


@attrs.frozen(eq=False, slots=False, repr=False)
class Simulation:
    """A model's simulated output, from `simulate`. It prints as a table.

    Each figure is an `Estimate`, whose interval allows for the method that placed the points.

    Attributes:
        values: The output at each point, as a read-only float64 array. They are independent only
            under the method `plain`.

    Examples:
        >>> total = vt.simulate(np.add, vt.Exponential(), vt.Exponential(), source=1)
        >>> low, high = total.quantile(0.95).interval(0.999)
        >>> low < vt.Gamma(2).ppf(0.95) < high
        True
    """

    values: Floats
    _method: str
    _lanes: int
    _plain_mean: Estimate
    _heavy_shape: float | None
    _variables: dict[str, Floats]  # Each input, at the points whose numbers are `_places`.
    _places: Ints

    def __getstate__(self) -> dict[str, object]:
        return uncached_state(self)

    def __setstate__(self, state: dict[str, object]) -> None:
        self.__dict__.update(state)
        frozen(self.values)

    if not TYPE_CHECKING:
        __getattr__ = explain_attribute

    def mean(self) -> Estimate:
        """The expected output. It gives a `HeavyTailWarning` if the variance seems infinite."""
        warn_of_heavy_tail(self._heavy_shape, "f", _REMEDY, stacklevel=2)
        return self._mean

    def cdf(self, x: float) -> Estimate:
        """The probability that the output is at most `x`."""
        x = real_number("x", x, finite=False)
        return self._average(lambda values: values <= x)[0]

    def sf(self, x: float) -> Estimate:
        """The probability that the output exceeds `x`."""
        x = real_number("x", x, finite=False)
        return self._average(lambda values: values > x)[0]

    def quantile(self, q: float) -> Estimate:
        """The percentile, or value at risk: the smallest value whose cdf is at least `q`.

        A limit of its interval is infinite if too few values lie on that side to set one.
        """
        if not 0 < (q := real_number("q", q)) < 1:
            raise ValueError(f"q must be between 0 and 1, such as 0.95, got {q}")
        value, size = self._value_at(q), len(self.values)
        trials, freedom = self._independent_trials(q, value)
        # Where the true quantile lies among the values, counting from 0, is nearly binomial.
        counts = SCORES * math.sqrt(trials * q * (1 - q)) + (1 - 2 * q) * (SCORES**2 - 1) / 6
        places, middle = size * (q + counts / trials) - 0.5, len(SCORES) // 2
        places[middle] = np.clip(places[middle], 0, size - 1)
        places[middle:] = np.maximum.accumulate(places[middle:])
        places[middle::-1] = np.minimum.accumulate(places[middle::-1])
        ranks = np.unique(np.clip([np.floor(places), np.ceil(places)], 0, size - 1))
        found = self._order.at(ranks.astype(np.int64))
        limits = np.interp(places, ranks, found, left=-np.inf, right=np.inf)
        stderr = float(np.diff(limits[np.abs(SCORES) == 2])[0]) / 4
        recipe: Recipe = "tabulated", tuple(limits.tolist())
        equal = self._plain_mean._all_equal
        return Estimate(value, stderr, size, freedom=freedom, recipe=recipe, all_equal=equal)

    def expected_shortfall(self, level: float) -> Estimate:
        """The mean of the largest `1 - level` of the output: the tail value at risk, or CVaR.

        It gives a `HeavyTailWarning` if the upper tail seems to have infinite variance.
        """
        if not 0 <= (level := real_number("level", level)) < 1:
            raise ValueError(f"level must be at least 0 and below 1, such as 0.95, got {level}")
        estimate, shape = self._shortfall(level)
        warn_of_heavy_tail(shape, "f", _REMEDY, stacklevel=2)
        return estimate

    def sensitivity(self) -> dict[str, RankCorrelation]:
        """Each input's rank correlation (Spearman's) with the output, by name, in their order.

        An input with no name has that of its parameter in `f`. Each is a float that also has a
        `stderr` and an `interval()`. They come from at most 262,144 of the points, or fewer with
        over 32 inputs.
        """
        return dict(self._sensitivity)

    def plot(
        self,
        *,
        ax: "Axes | Iterable[Axes] | None" = None,
        label: str | None = None,
        **style: object,
    ) -> "Figure":
        """Draw the output's histogram with its percentiles, and a tornado chart of `sensitivity`.

        It needs the `plot` extra, and gives the Matplotlib figure. `ax` is a pair of axes to draw
        on, or one for the histogram alone, where several simulations can be overlaid. `label`
        names the histogram, and `style` is Matplotlib's arguments for it, such as `color`.
        """
        left, *right = axes_for(ax)
        draw_histogram(left, self.values, self._value_at, label, style)
        if right:
            draw_tornado(right[0], self._sensitivity)
        return cast("Figure", left.figure)

    def __repr__(self) -> str:
        return text_table(*self._table)

    def _repr_html_(self) -> str:
        return html_table(*self._table)

    @cached
    def _table(self) -> tuple[str, Cells]:
        rows = {"mean": self._mean}
        rows |= {f"percentile {p}": self.quantile(p / 100) for p in _PRINTED_PERCENTS}
        rows["expected shortfall at 95%"] = self._shortfall(0.95)[0]
        title = f"Simulation of {len(self.values):,} points, by method {self._method!r}"
        if self._heavy_shape:
            title += "\nThe output has a heavy tail, so the intervals of its means are unreliable"
        if self._plain_mean._all_equal:
            title += "\nAll the values were equal, so a rare exception may have been missed"
        return title, cells_of(rows)

    @property
    def _design(self) -> type[Design]:
        return DESIGNS[self._method]

    @cached
    def _order(self) -> OrderStatistics:
        return OrderStatistics(self.values)

    @cached
    def _mean(self) -> Estimate:
        if self._plain_mean._recipe:
            return self._plain_mean
        return attrs.evolve(self._plain_mean, recipe=self._average(np.asarray)[0]._recipe)

    @cached
    def _sensitivity(self) -> dict[str, RankCorrelation]:
        output = Ranks(self.values[self._places])
        groups = np.unique(self._design.groups(self._places, self._lanes), return_inverse=True)[1]
        return {k: rank_correlation(Ranks(x), output, groups) for k, x in self._variables.items()}

    def _value_at(self, q: float) -> float:
        rank = math.ceil(len(self.values) * q * (1 - 2**-51)) - 1  # 100 * 0.07 is above 7.
        return float(self._order.at(np.array([max(rank, 0)]))[0])

    def _independent_trials(self, q: float, value: float) -> tuple[float, float]:
        """How many independent points would place a quantile as well; and the freedom."""
        size, design = len(self.values), self._design
        if design is Design:
            return size, math.inf
        below = self._average(lambda values: values <= value)[0]
        if min(below.value, 1 - below.value) * size < FEW_HITS / 3:
            return size / design.clustering, math.inf
        variance = max(below.stderr**2, size**-2)  # No pattern resolves less than one point.
        return below.value * (1 - below.value) / variance, below._freedom

    def _shortfall(self, level: float) -> tuple[Estimate, float | None]:
        """The quantile plus the mean excess over it, in which the quantile's error cancels."""
        threshold, size = self._value_at(level), len(self.values)
        excess, total = self._average(lambda values: np.maximum(values - threshold, 0))
        value, stderr = threshold + excess.value / (1 - level), excess.stderr / (1 - level)
        if size * (1 - level) < _FEWEST_IN_TAIL:
            return Estimate(value, math.inf, size), None
        return attrs.evolve(excess, value=value, stderr=stderr), heavy_shape(
            total.highs, total.size
        )

    def _average(self, transform: Callable[[Floats], Array]) -> tuple[Estimate, Summary]:
        """The mean of a function of the output, with an interval that allows for its skewness."""
        design, step = self._design, _BLOCK // self._lanes * self._lanes

        def blocks() -> Iterator[Array]:
            return (transform(self.values[i : i + step]) for i in range(0, len(self.values), step))

        summaries = (design.summary(b + 0.0, self._lanes, b.dtype == np.bool_) for b in blocks())
        total = functools.reduce(Summary.merged, summaries)
        estimate = mean_estimate(total, design)
        if estimate._recipe or not estimate.stderr:
            return estimate, total
        # Each independent term's part in the mean's error, in standard errors.
        terms: Iterator[Floats] = iter([total.shares - total.shares.mean()])
        if not design.replicated:
            terms = ((design.observations(b + 0.0) - total.mean) / total.size for b in blocks())
        scaled = (term / estimate.stderr for term in terms)
        skewness = sum(float((term * term * term).sum()) for term in scaled)
        return attrs.evolve(estimate, recipe=("skewed", (skewness,))), total
