"""Overloaded signatures that several methods share. At run time they do nothing.

`@typed_as(of_points)` gives a method the overloads of `of_points`.
"""

from collections.abc import Callable, Iterable
from typing import Any, Concatenate, ParamSpec, Protocol, TypeVar, cast, overload

from variates.basics.array_types import Floats, Reals
from variates.distributions.core.gateway import operations
from variates.distributions.core.typevars import Builtin, Number

P = ParamSpec("P")
R = TypeVar("R", bound=Reals)
T = TypeVar("T")


def typed_as(template: T) -> Callable[[object], T]:
    """A decorator that leaves a method as it is, and tells type checkers that it is `template`."""
    return lambda method: cast(T, method)


# The last two overloads of each are for users' subclasses, which may override a function with
# one of single numbers.
@overload
def of_points(self: Builtin[R], x: Number) -> R: ...
@overload
def of_points(self: Builtin[Reals], x: Iterable[object]) -> Floats: ...
@overload
def of_points(self: object, x: float, /) -> float: ...
@overload
def of_points(self: object, *args: Any, **kwargs: Any) -> Any: ...
def of_points(*args: object, **kwargs: object) -> object: ...


@overload
def of_probabilities(self: Builtin[R], q: Number) -> R: ...
@overload
def of_probabilities(self: Builtin[Reals], q: Iterable[object]) -> Floats: ...
@overload
def of_probabilities(self: object, q: float, /) -> float: ...
@overload
def of_probabilities(self: object, *args: Any, **kwargs: Any) -> Any: ...
def of_probabilities(*args: object, **kwargs: object) -> object: ...


class KeepsKind(Protocol[P]):
    @overload
    def __get__(
        self, operand: "operations.DiscreteDistribution[str, object, object, R]", owner: type, /
    ) -> "Callable[P, operations.Discrete[R]]": ...
    @overload
    def __get__(
        self, operand: "operations.ContinuousDistribution[str, R]", owner: type, /
    ) -> "Callable[P, operations.Continuous[R]]": ...
    @overload
    def __get__(self, operand: object, owner: type, /) -> "Callable[P, operations.Mixed]": ...


def keeps_kind(method: Callable[Concatenate[T, P], object]) -> KeepsKind[P]:
    """Marks an operation whose result is discrete, continuous or mixed as its operand is."""
    return cast("KeepsKind[P]", method)


@overload
def of_sums(
    self: "operations.DiscreteDistribution[str, object, object, R]",
    other: "operations.DiscreteDistribution[str, object, object, float] | Number",
    /,
) -> "operations.Discrete[R]": ...
@overload
def of_sums(
    self: "operations.ContinuousDistribution[str, R]", other: "operations.Distribution | Number", /
) -> "operations.Continuous[R]": ...
@overload
def of_sums(
    self: "operations.Distribution", other: "operations.ContinuousDistribution[str, R]", /
) -> "operations.Continuous[R]": ...
@overload
def of_sums(
    self: "operations.Distribution", other: "operations.Distribution | Number", /
) -> "operations.Mixed": ...
@overload
def of_sums(
    self: "operations.DiscreteDistribution[str, object, object, Reals]",
    other: "operations.DiscreteDistribution[str, object, object, Floats]",
    /,
) -> "operations.Discrete[Floats]": ...
@overload
def of_sums(
    self: object, other: "operations.ContinuousDistribution[str, Floats]", /
) -> "operations.Continuous[Floats]": ...
def of_sums(self: object, other: object, /) -> object:
    """A sum is continuous if either side is, and discrete if both are."""
