"""The types in the signatures of distributions."""

from collections.abc import Callable, Iterable
from decimal import Decimal
from fractions import Fraction
from typing import TYPE_CHECKING, Any, Protocol, TypeAlias, TypeVar, cast, overload

import numpy as np

from variates.numerics.arrays import Floats

# The method names of a family, as a Literal.
if TYPE_CHECKING:
    import typing_extensions

    Name = typing_extensions.TypeVar("Name", bound=str, default=Any)
else:
    Name = TypeVar("Name", bound=str)

Number: TypeAlias = float | Fraction | Decimal | np.integer[Any] | np.floating[Any]
Numbers: TypeAlias = Number | Iterable[Any]


class OfPoints(Protocol):
    @overload
    def __call__(self, x: Number) -> float: ...
    @overload
    def __call__(self, x: Iterable[Any]) -> Floats: ...


class OfProbabilities(Protocol):
    @overload
    def __call__(self, q: Number) -> float: ...
    @overload
    def __call__(self, q: Iterable[Any]) -> Floats: ...


def of_points(method: Callable[[Any, Any], Any]) -> OfPoints:
    """Tell type checkers that a number gives a float, and anything iterable an array."""
    return cast(OfPoints, method)


def of_probabilities(method: Callable[[Any, Any], Any]) -> OfProbabilities:
    """The same as `of_points`, for a quantile function."""
    return cast(OfProbabilities, method)
