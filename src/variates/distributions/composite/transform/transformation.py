"""The distribution of f(X), and its forms where f is monotone."""

import math
from collections.abc import Callable
from typing import ClassVar

import attrs
import numpy as np

from variates.basics.array_types import Array, Floats, Reals
from variates.basics.cached import cached
from variates.distributions.composite.operands import is_continuous, typed_ends
from variates.distributions.composite.transform.elementary import Elementary
from variates.distributions.composite.transform.mapped import Mapped
from variates.distributions.composite.transform.moments import summary_of_list, summary_over_counts
from variates.distributions.composite.transform.monotone import ContinuousMonotone, Monotone
from variates.distributions.composite.transform.monotone_atoms import DiscreteMonotone
from variates.distributions.composite.transform.user_function import Function, UserMap
from variates.distributions.core.distribution import Distribution
from variates.distributions.core.part import MOST_ATOMS, DensityAccuracy, TooManyAtomsError
from variates.distributions.kinds.discrete import DiscreteDistribution
from variates.numerics.moments.continuous import Summary
from variates.numerics.special.normal_quantile import SMALLEST_UNIFORM
from variates.samplers.core.limits import LARGEST_COUNT

_MOST_SUMMED = 2**18


@attrs.frozen(slots=False, repr=False)
class Transformation(Mapped):
    """The distribution of f(X). `function` is a user's, or the name of an `Elementary`."""

    _PLAIN_NAME: ClassVar[str] = "transformed distribution"

    base: Distribution
    function: str | Function
    constant: float = 0.0
    inverse: Function | None = None
    vectorized: bool | None = None

    def __repr__(self) -> str:
        return self._map.text()

    def _as_operand(self) -> str:
        return (
            f"({self!r})" if self.function in ("power", "reciprocal", "exponential") else repr(self)
        )

    @cached
    def _map(self) -> Elementary | UserMap:
        if isinstance(self.function, str):
            return Elementary(self.base, self.function, self.constant)
        return UserMap(self.base, self.function, self.inverse, self.vectorized)

    def _as(self, kind: "type[Transformation]") -> "Transformation":
        """The same function of the same base as one of the subclasses, keeping what is known."""
        result = object.__new__(kind)
        result.__dict__.update(self.__dict__)
        return result

    @property
    def _density_accuracy(self) -> DensityAccuracy:
        exact = isinstance(self.function, str) or isinstance(self, DiscreteDistribution)
        own = DensityAccuracy.LOGS if exact else DensityAccuracy.FORMULA
        return min(own, self.base._density_accuracy)

    @property
    def _atom_scale(self) -> float:
        return self._map.atom_scale if isinstance(self._map, Elementary) else 0.0

    def _forward(self, x: Array) -> Floats:
        return self._map(x)

    def _forward_variates(self, x: Array) -> Array:
        y = super()._forward_variates(x)
        if not np.isfinite(y).all():
            if np.isnan(y).any():
                raise ValueError(f"f must give a number, got NaN at {x[np.isnan(y)][0]}")
            # A draw at the very end of the base, such as 0 under a log, stands for one near it.
            at_pole = np.isinf(y) & ((x == 0) | np.isin(x, self.base._ends))
            extremes = self.ppf(SMALLEST_UNIFORM), self.isf(SMALLEST_UNIFORM)
            y[at_pole] = np.where(y[at_pole] < 0, *extremes)
        return y


class MonotoneTransformation(Transformation, Monotone):
    """A `Transformation` by a function that rises throughout, or falls."""

    @cached
    def _rising(self) -> bool:
        return bool(self._map.rising)

    @cached
    def _domain(self) -> tuple[float, float]:
        """The base's values for which the function is asked. Those beyond count as the nearest."""
        if isinstance(self._map, Elementary):
            return self.base._ends
        return self._map.survey.x[0], self._map.survey.x[-1]

    def _forward(self, x: Array) -> Floats:
        inside = isinstance(self._map, Elementary) and is_continuous(self.base)
        return self._map(x if inside else np.clip(x, *self._domain))

    def _backward(self, y: Floats) -> Floats:
        return self._map.inverse(np.clip(y, *self._ends))


class ContinuousTransformation(MonotoneTransformation, ContinuousMonotone):
    """A strictly monotone function of a continuous distribution."""

    def _support(self) -> tuple[Reals, Reals]:
        if isinstance(self._map, Elementary):
            return super()._support()
        return typed_ends(self, *np.sort(self._map.survey.limits))

    def _breakpoints(self) -> Floats:
        across_0 = self.function == "power" and self._ends[0] < 0 < self._ends[1]
        return np.union1d(super()._breakpoints(), [0.0] * across_0)

    def _log_density(self, y: Floats) -> Floats:
        x = self._cut(y)
        logs = self.base._function("logpdf", x)
        slopes = self._map.log_slope(x, y)
        return np.where((logs == -np.inf) & ~np.isin(y, self._ends), logs, logs - slopes)

    def _logpdf(self, x: Floats) -> Floats:
        logs = self._log_density(x)
        if np.any(lost := np.isnan(logs)):  # At an end, 0/0 or inf/inf has a limit.
            inwards = np.where(x[lost] < self._middle, 1.0, -1.0)
            gap = inwards * np.maximum(2.0**-44 * np.abs(x[lost]), 1e-100 * self._bulk_width)
            near, further = self._log_density(x[lost] + gap), self._log_density(x[lost] + 16 * gap)
            limit = np.where(np.abs(near - further) < 1e-3, near, (near - further) * np.inf)
            logs[lost] = np.where(np.isnan(limit), -np.inf, limit)
        return logs

    def _pdf(self, x: Floats) -> Floats:
        return np.exp(self._logpdf(x))


class DiscreteTransformation(MonotoneTransformation, DiscreteMonotone):
    """A monotone function of a discrete distribution, with too many values to list."""

    @cached
    def _on_integers(self) -> bool:
        if isinstance(self._map, Elementary):
            whole = self.base._on_integers and self._map.keeps_integers
        else:
            whole = self._map.survey.whole
        if not whole:
            return False
        likely = np.array([self.base._at(name, SMALLEST_UNIFORM) for name in ("ppf", "isf")])
        return bool(np.abs(self._forward(likely)).max() < LARGEST_COUNT)

    @cached
    def _summary(self) -> Summary:
        if (known := self._summary_over_points()) is not None:
            return known
        counts = self.base
        forward: Callable[[Array], Floats] = self._forward
        while isinstance(counts, DiscreteMonotone) and not counts._on_integers:
            forward, counts = _composed(forward, counts._forward), counts.base
        try:
            most = _MOST_SUMMED if counts._on_integers else MOST_ATOMS
            values, masses = counts._atoms(*counts._ends, most)
        except TooManyAtomsError:
            if not counts._on_integers:
                raise
            return summary_over_counts(counts, forward)
        listed = summary_of_list(forward(values), masses, counts._ends)
        if math.isfinite(listed.kurtosis) or not counts._broadcasts:
            return listed
        # Terms that still grow where the masses underflow may yet fall, which their logs show.
        further = summary_over_counts(counts, forward)
        return Summary(*np.where(np.isfinite(listed), listed, further))


def _composed(
    outer: Callable[[Array], Floats], inner: Callable[[Array], Floats]
) -> Callable[[Array], Floats]:
    return lambda x: outer(inner(x))
