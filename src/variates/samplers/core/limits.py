"""Where a method is not offered, and when a loop gives up."""

import numpy as np

from variates.basics.array_types import Floats, Reals
from variates.sources.core.source import UniformSource

MOST_STEPS = 10**6
LARGEST_COUNT = 2**53

_LEAST_PATIENCE = 10**5
_WATCHED = 10**4


class UnavailableError(ValueError):
    """Raised while setting up a method that does not work for these parameters."""


class StuckError(RuntimeError, ValueError):
    """Raised by a loop that has run far longer than good uniforms would let it."""


def largest(values: Reals) -> float:
    """The largest of a number or an array, empty or not."""
    return float(values.max(initial=0) if isinstance(values, np.ndarray) else values)


def smallest(values: Reals) -> float:
    """The smallest of a number or an array, empty or not."""
    if isinstance(values, np.ndarray):
        return float(values.min() if values.size else LARGEST_COUNT)
    return float(values)


def require(condition: bool | np.bool_, reason: str) -> None:
    """Withdraw a method unless the condition holds. The reason starts with "it"."""
    if not condition:
        raise UnavailableError(reason)


def affordable(steps: Reals, unit: str = "uniforms") -> float:
    """The most steps that a variate takes on average; a method that needs too many is withdrawn."""
    most = largest(steps)
    if not most <= MOST_STEPS:
        raise UnavailableError(
            f"it would take about {most:.3g} {unit} a variate, and the limit is {MOST_STEPS:,}"
        )
    return most


def too_large_to_count(distribution: object) -> OverflowError:
    """The error for sampling a composite whose counts would not be exact."""
    return OverflowError(
        f"{distribution!r} could give counts past 2**53, which are not exact; "
        "its functions, such as ppf, still work"
    )


def patience(mean_uniforms: float) -> float:
    """The uniforms after which one variate is given up; good ones get there 1 time in 10²⁶."""
    return max(_LEAST_PATIENCE, 60 * mean_uniforms)


class CycleWatch:
    """Ends a long variate early if its uniforms, read one at a time, keep to a few values.

    Read that way, the slowest methods would take minutes to run out of patience.
    """

    def __init__(self) -> None:
        self._seen: list[float] = []

    def __call__(self, source: UniformSource, used: int, uniforms: Floats) -> bool:
        if used < _LEAST_PATIENCE or len(uniforms) == 0 or source._remaining is not None:
            return False
        self._seen.append(uniforms.item(-1))
        if len(self._seen) < _WATCHED:
            return False
        seen, self._seen = self._seen, []
        return len(set(seen)) < _WATCHED // 10


def stuck(method: str, source: object, uniforms: int) -> StuckError:
    """The error for a variate that never ends."""
    return StuckError(
        f"method {method!r} used {uniforms:,} uniforms without finishing a variate: "
        f"the source {source!r} is constant, on a short cycle or not uniform"
    )
