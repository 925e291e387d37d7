"""What the vector families share: their parameters, and the types of their functions."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import overload

import numpy as np

from variates.basics.array_types import Floats, Reals
from variates.distributions.core.typevars import Number, SomeValue
from variates.inputs.columns import number_column
from variates.multivariate.names import Names, split_names


@overload
def of_rows(self: object, x: Sequence[Number] | Mapping[str, Number]) -> float: ...
@overload
def of_rows(self: object, x: Iterable[object]) -> SomeValue: ...
def of_rows(self: object, x: object) -> object:
    """One point gives a float. An array's type does not say whether it is one point or many."""


def read_vector(
    argument: str, given: object, check: Callable[[str, Floats], Reals]
) -> tuple[Names, Floats]:
    """The variables' names if they are given, and a read-only array of one number for each."""
    names, values = split_names(argument, given)
    if not len(numbers := number_column(argument, values)):
        raise ValueError(f"{argument} must hold a number for each variable, got none")
    return names, np.asarray(check(argument, numbers))


def exp_of(logs: Reals) -> Reals:
    """A density or a mass from its logarithm."""
    with np.errstate(over="ignore"):
        return np.exp(logs) if isinstance(logs, np.ndarray) else float(np.exp(logs))


def later_sums(values: Floats) -> Floats:
    """For each entry, the sum of those after it."""
    return np.append(np.cumsum(values[:0:-1])[::-1], 0.0)


def sums_of_others(values: Floats) -> Floats:
    """For each entry, the sum of the rest, with no subtraction to lose a small one."""
    return later_sums(values) + later_sums(values[::-1])[::-1]


def share_covariance(weights: Floats) -> Floats:
    """The covariance of the categories' indicators in one draw with these weights."""
    total = float(weights.sum())
    shares = weights / total
    covariance = 0.0 - np.outer(shares, shares)
    np.fill_diagonal(covariance, shares * (sums_of_others(weights) / total))
    return covariance
