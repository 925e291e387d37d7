"""Expectations as a weighted sum over points, for a distribution that is slow to search."""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple, TypeAlias

import numpy as np

from variates.basics.array_types import Floats

Function: TypeAlias = Callable[[Floats], Floats]


class WeightedPoints(NamedTuple):
    """`mean` gives E f(X), or None if f needs more of a far tail than the points cover.

    `sketch`, if the atoms are very many, gives values and masses with nearly the same cdf.
    """

    mean: Callable[[Function], float | None]
    sketch: Callable[[], tuple[Floats, Floats]] | None = None

    def moments(self) -> list[float] | None:
        """The mean, and the second to fourth central moments."""
        if (mean := self.mean(lambda x: x)) is None:
            return None
        central = [self.mapped(lambda x: x - mean).mean(partial(_power, k)) for k in (2, 3, 4)]
        return None if None in central else [mean, *(own or 0.0 for own in central)]

    def mapped(self, forward: Function) -> "WeightedPoints":
        """Those of forward(X)."""

        def sketch() -> tuple[Floats, Floats]:
            assert self.sketch is not None
            values, masses = self.sketch()
            return forward(values), masses

        return WeightedPoints(lambda f: self.mean(lambda x: f(forward(x))), self.sketch and sketch)

    def within(self, low: float, high: float, probability: float) -> "WeightedPoints":
        """Those of X given that it is in an interval, which has this probability."""

        def mean(f: Function) -> float | None:
            def inside(x: Floats) -> Floats:
                values, kept = np.zeros(len(x)), (x >= low) & (x <= high)
                values[kept] = f(x[kept]) / probability if kept.any() else 0.0
                return values

            return self.mean(inside)

        def sketch() -> tuple[Floats, Floats]:
            assert self.sketch is not None
            values, masses = self.sketch()
            return values.clip(low, high), np.where(
                (values >= low) & (values <= high), masses, 1e-300
            )

        return WeightedPoints(mean, self.sketch and sketch)


def _power(order: int, x: Floats) -> Floats:
    return np.asarray(x**order)
