"""Where a method is not offered, and when a loop gives up."""

import numpy as np

from variates.numerics.arrays import Reals

MOST_STEPS = 10**6
LARGEST_COUNT = 2**53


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


def patience(mean_uniforms: float) -> float:
    """The uniforms after which one variate is given up; good ones get there 1 time in 10²⁶."""
    return max(1e5, 60 * mean_uniforms)


def stuck(method: str, source: object, uniforms: int) -> StuckError:
    """The error for a variate that never ends."""
    return StuckError(
        f"method {method!r} used {uniforms:,} uniforms without finishing a variate: "
        f"the source {source!r} is constant, on a short cycle or not uniform"
    )
