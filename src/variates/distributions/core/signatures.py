"""Overloaded signatures that several methods share. At run time they do nothing.

`@typed_as(of_points)` gives a method the overloads of `of_points`.
"""

from collections.abc import Callable, Iterable
from typing import Any, Concatenate, ParamSpec, Protocol, TypeAlias, TypeVar, cast, overload

from variates.basics.array_types import Floats, Reals
from variates.distributions.core.gateway import operations
from variates.distributions.core.typevars import Builtin, Number, Numbers

P = ParamSpec("P")
R = TypeVar("R", bound=Reals)
T = TypeVar("T")

Discrete: TypeAlias = "operations.DiscreteDistribution[str, object, object, R]"
Continuous: TypeAlias = "operations.ContinuousDistribution[str, R]"
Operand: TypeAlias = "operations.Distribution | Number"


def typed_as(template: T) -> Callable[[object], T]:
    """A decorator that leaves a method as it is, and tells type checkers that it is `template`."""
    return lambda method: cast(T, method)


# mypy: disable-error-code="overload-overlap"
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


@overload
def of_levels(self: "operations.Distribution[str, object, object, R]", level: Number) -> R: ...
@overload
def of_levels(self: object, level: Iterable[object]) -> Floats: ...
def of_levels(self: object, level: object) -> object: ...


class KeepsKind(Protocol[P]):
    @overload
    def __get__(
        self, operand: "Discrete[R]", owner: type, /
    ) -> "Callable[P, operations.Discrete[R]]": ...
    @overload
    def __get__(
        self, operand: "Continuous[R]", owner: type, /
    ) -> "Callable[P, operations.Continuous[R]]": ...
    @overload
    def __get__(self, operand: object, owner: type, /) -> "Callable[P, operations.Mixed]": ...


def keeps_kind(method: Callable[Concatenate[T, P], object]) -> KeepsKind[P]:
    """Marks an operation whose result is discrete, continuous or mixed as its operand is."""
    return cast("KeepsKind[P]", method)


@overload
def of_shifts(self: "Discrete[R]", shift: Number, /) -> "operations.Discrete[R]": ...
@overload
def of_shifts(self: "Continuous[R]", shift: Number, /) -> "operations.Continuous[R]": ...
@overload
def of_shifts(self: object, shift: Number, /) -> "operations.Mixed": ...
def of_shifts(self: object, shift: object, /) -> object: ...


@overload
def of_clips(
    self: "Discrete[R]", low: Number | None = None, high: Number | None = None
) -> "operations.Discrete[R]": ...
@overload
def of_clips(
    self: "Discrete[Reals]", low: Numbers | None = None, high: Numbers | None = None
) -> "operations.Discrete[Floats]": ...
@overload
def of_clips(
    self: "operations.Distribution[str, object, object, R]",
    low: Number | None = None,
    high: Number | None = None,
) -> "operations.Mixed[R]": ...
@overload
def of_clips(
    self: object, low: Numbers | None = None, high: Numbers | None = None
) -> "operations.Mixed[Floats]": ...
def of_clips(self: object, low: object = None, high: object = None) -> object: ...


@overload
def of_truncations(
    self: "Discrete[R]", low: Number | None = None, high: Number | None = None
) -> "operations.Discrete[R]": ...
@overload
def of_truncations(
    self: "Discrete[Reals]", low: Numbers | None = None, high: Numbers | None = None
) -> "operations.Discrete[Floats]": ...
@overload
def of_truncations(
    self: "Continuous[R]", low: Number | None = None, high: Number | None = None
) -> "operations.Continuous[R]": ...
@overload
def of_truncations(
    self: "Continuous[Reals]", low: Numbers | None = None, high: Numbers | None = None
) -> "operations.Continuous[Floats]": ...
@overload
def of_truncations(
    self: object, low: Number | None = None, high: Number | None = None
) -> "operations.Mixed": ...
def of_truncations(self: object, low: object = None, high: object = None) -> object: ...
# A discrete factor may be 0, which puts an atom in a continuous one.
@overload
def of_products(
    self: "Discrete[R]", other: "Discrete[float] | Number", /
) -> "operations.Discrete[R]": ...
@overload
def of_products(
    self: "Continuous[R]", other: "Continuous[float] | Number", /
) -> "operations.Continuous[R]": ...
@overload
def of_products(self: object, other: "Operand", /) -> "operations.Mixed": ...
def of_products(self: object, other: object, /) -> object: ...


# A random number of continuous draws may be none, which is an atom.
@overload
def of_repeats(self: "Discrete[R]", n: "Operand") -> "operations.Discrete[R]": ...
@overload
def of_repeats(self: "Continuous[R]", n: Number) -> "operations.Continuous[R]": ...
@overload
def of_repeats(self: object, n: "Operand") -> "operations.Mixed": ...
def of_repeats(self: object, n: object) -> object: ...


# A sum is continuous if either side is, and discrete if both are.
@overload
def of_sums(
    self: "Discrete[R]", other: "Discrete[float] | Number", /
) -> "operations.Discrete[R]": ...
@overload
def of_sums(
    self: "Discrete[Reals]", other: "Discrete[Floats]", /
) -> "operations.Discrete[Floats]": ...
@overload
def of_sums(self: "Continuous[R]", other: "Operand", /) -> "operations.Continuous[R]": ...
@overload
def of_sums(
    self: "operations.Distribution", other: "Continuous[R]", /
) -> "operations.Continuous[R]": ...
@overload
def of_sums(self: object, other: "Continuous[Floats]", /) -> "operations.Continuous[Floats]": ...
@overload
def of_sums(self: object, other: "Operand", /) -> "operations.Mixed": ...
def of_sums(self: object, other: object, /) -> object: ...
