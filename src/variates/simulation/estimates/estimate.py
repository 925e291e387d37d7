"""The result of a Monte Carlo run."""

import math
from collections.abc import Iterable
from typing import Self

import attrs
import numpy as np

from variates.distributions.continuous.student_t import StudentT
from variates.inputs.columns import number_column
from variates.inputs.numbers import real_number
from variates.inputs.parameters import refuse_unless
from variates.simulation.estimates.intervals import (
    Recipe,
    binomial_limits,
    skewed_score,
    tabulated_limit,
)


@attrs.frozen(getstate_setstate=False)
class Estimate:
    """A Monte Carlo estimate with its error, from `integrate`, `expect` or a `Simulation`.

    It prints with the digits that it has. A format specification, as in `f"{estimate:.2f}"`,
    formats the value alone.

    Attributes:
        value: The estimate. `float(estimate)` gives it too.
        stderr: Its standard error, worked out from the same points.
        size: The number of points used.
        converged: True if `rtol` was met, False if the size cap came first, None without `rtol`.

    Examples:
        >>> estimate = vt.integrate(np.sin, (2, 5), size=10_000, source=1)
        >>> low, high = estimate.interval(0.99)
        >>> low < -0.699809 < high
        True
        >>> f"{estimate:.1f}"
        '-0.7'
    """

    value: float
    stderr: float
    size: int
    converged: bool | None = None
    _freedom: float = attrs.field(default=math.inf, repr=False, kw_only=True)
    # Older pickles lack the fields below, and are still equal to a new run of the same call.
    _recipe: Recipe | None = attrs.field(default=None, repr=False, eq=False, kw_only=True)
    _all_equal: bool = attrs.field(default=False, repr=False, eq=False, kw_only=True)
    _unit: str = attrs.field(default="points", repr=False, eq=False, kw_only=True)

    @classmethod
    def from_replications(cls, values: Iterable[object]) -> Self:
        """The mean of independent replications, such as runs of a queue, with Student's interval.

        Examples:
            >>> waits = vt.Estimate.from_replications([4.0, 5.0, 9.0])
            >>> print(waits)
            6.0 ± 1.5 (3 replications)
            >>> np.round(waits.interval(), 2)
            array([-0.57, 12.57])
        """
        runs = number_column("values", values)
        if (count := len(runs)) < 2:
            raise ValueError(f"values must hold at least 2 replications for an error, got {count}")
        refuse_unless(np.isfinite(runs), "values must be finite", runs)
        equal = bool(runs.min() == runs.max())
        mean = float(runs[0]) if equal else math.fsum(runs / count)
        stderr = float(np.hypot.reduce((runs - mean) / math.sqrt(count * (count - 1))))
        return cls(mean, stderr, count, freedom=count - 1, all_equal=equal, unit="replications")

    def interval(self, level: float = 0.95) -> tuple[float, float]:
        """The confidence interval, which holds the true value with probability `level`.

        It is Student's, with three exceptions. The chance of an event with under 30 hits or misses
        has the exact binomial interval. A `Simulation` corrects its means for skewness, and takes
        a quantile's limits from the values on each side.
        """
        level = real_number("level", level)
        if not 0 < level < 1:
            raise ValueError(f"level must be between 0 and 1, such as 0.95, got {level}")
        score = StudentT(min(self._freedom, 1e15)).isf((1 - level) / 2)
        below, above = -score, score
        match self._recipe:
            case "binomial", numbers:
                return binomial_limits(level, *numbers)
            case "tabulated", limits:
                low, high = tabulated_limit(below, limits), tabulated_limit(above, limits)
                return min(low, self.value), max(high, self.value)
            case "skewed", numbers:
                below, above = skewed_score(below, *numbers), skewed_score(above, *numbers)
        return self.value + below * self.stderr, self.value + above * self.stderr

    def __float__(self) -> float:
        return self.value

    def __format__(self, specification: str) -> str:
        return format(self.value, specification) if specification else str(self)

    def __str__(self) -> str:
        notes = [f"{self.size:,} {self._unit}"]
        if self._all_equal:
            notes.append("all the values were equal, so a rare exception may have been missed")
        if self.converged is not None:
            notes.append("rtol met" if self.converged else "size cap reached before rtol")
        if self._recipe and self._recipe[0] == "binomial":
            value, low, high = self._digits()
            return f"{value}, with a 95% interval of {low} to {high} ({'; '.join(notes)})"
        error = (
            f"{self.stderr:.2g}" if self.stderr < 10 else _to_precision(self.stderr, self.stderr)
        )
        return f"{_to_precision(self.value, self.stderr)} ± {error} ({'; '.join(notes)})"

    def __getstate__(self) -> dict[str, object]:
        return attrs.asdict(self, recurse=False)

    def __setstate__(self, state: dict[str, object]) -> None:
        for field in attrs.fields(Estimate):
            object.__setattr__(self, field.name, state.get(field.name, field.default))

    def _digits(self) -> tuple[str, ...]:
        """The value and its 95% limits, with the digits that the interval leaves them."""
        low, high = self.interval()
        reach = min(r for r in (self.value - low, high - self.value, math.inf) if r > 0)
        if reach == math.inf:
            return tuple(f"{x:.10g}" for x in (self.value, low, high))
        return tuple(_to_precision(x, reach) for x in (self.value, low, high))


def _to_precision(number: float, error: float) -> str:
    """The number, down to the second digit of its error."""
    if not (0 < abs(number) < math.inf and 0 < error < math.inf):
        return f"{number:.15g}"
    first, last = (math.floor(math.log10(abs(x))) for x in (number, error))
    digits = min(max(2 + first - last, 1), 17)
    if -5 < first < 15:
        return f"{round(number, digits - 1 - first):.{max(digits - 1 - first, 0)}f}"
    return f"{number:.{digits}g}"
