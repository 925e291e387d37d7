"""What the searches climb, and what they give back."""

import math
from collections.abc import Callable
from typing import Generic, NamedTuple, TypeAlias, TypeVar

from variates.basics.array_types import Floats

Place = TypeVar("Place")

SIGNIFICANT = 200  # Times the noise: room for special functions that are not exactly rounded.


class Height(NamedTuple):
    """A function's value, with the size of its rounding error. NaN means beyond float64."""

    value: float
    noise: float = 0.0

    def above(self, other: "Height") -> bool:
        """Whether this is higher by more than rounding explains."""
        if other.value == -math.inf:
            return self.value > other.value
        return self.value - other.value > SIGNIFICANT * (self.noise + other.noise)

    @property
    def rank(self) -> float:
        """The value, for sorting, with NaN lowest."""
        return -math.inf if math.isnan(self.value) else self.value


class Peak(NamedTuple, Generic[Place]):
    """Where a search ended. It is a maximum only if `reached`."""

    place: Place
    height: Height
    reached: bool


Surface: TypeAlias = Callable[[Floats], Height]
