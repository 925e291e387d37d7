"""Tells type checkers which kind of law an operation gives. At run time it does nothing."""

from collections.abc import Callable
from typing import TYPE_CHECKING, Any, Concatenate, ParamSpec, Protocol, TypeAlias, cast, overload

from variates.distributions.typevars import Number
from variates.numerics.arrays import Array

if TYPE_CHECKING:
    from variates.distributions.base import Distribution
    from variates.distributions.continuous.base import ContinuousDistribution
    from variates.distributions.discrete.base import DiscreteDistribution
    from variates.distributions.mixed import MixedDistribution

P = ParamSpec("P")

Discrete: TypeAlias = "DiscreteDistribution[Any, Any, Array]"
Continuous: TypeAlias = "ContinuousDistribution[Any]"
Mixed: TypeAlias = "MixedDistribution[Any]"
Law: TypeAlias = "Distribution[Any, Any, Any]"


class KeepsKind(Protocol[P]):
    @overload
    def __get__(self, law: Discrete, owner: Any, /) -> Callable[P, Discrete]: ...
    @overload
    def __get__(self, law: Continuous, owner: Any, /) -> Callable[P, Continuous]: ...
    @overload
    def __get__(self, law: Mixed, owner: Any, /) -> Callable[P, Mixed]: ...
    @overload
    def __get__(self, law: object, owner: Any, /) -> Callable[P, Law]: ...


class AddsToDiscrete(Protocol):
    @overload
    def __call__(self, other: "Discrete | Number", /) -> Discrete: ...
    @overload
    def __call__(self, other: Continuous, /) -> Continuous: ...
    @overload
    def __call__(self, other: Mixed, /) -> Mixed: ...
    @overload
    def __call__(self, other: Law, /) -> Law: ...


class AddsToMixed(Protocol):
    @overload
    def __call__(self, other: Continuous, /) -> Continuous: ...
    @overload
    def __call__(self, other: "Discrete | Mixed | Number", /) -> Mixed: ...
    @overload
    def __call__(self, other: Law, /) -> Law: ...


class Adds(Protocol):
    @overload
    def __get__(self, law: Discrete, owner: Any, /) -> AddsToDiscrete: ...
    @overload
    def __get__(self, law: Continuous, owner: Any, /) -> "Callable[[Law | Number], Continuous]": ...
    @overload
    def __get__(self, law: Mixed, owner: Any, /) -> AddsToMixed: ...
    @overload
    def __get__(self, law: object, owner: Any, /) -> "Callable[[Law | Number], Law]": ...


def keeps_kind(method: Callable[Concatenate[Any, P], Any]) -> KeepsKind[P]:
    """Marks an operation whose result is discrete, continuous or mixed as the law is."""
    return cast("KeepsKind[P]", method)


def adds(method: Callable[[Any, Any], Any]) -> Adds:
    """Marks a sum, which is continuous if either side is, and discrete if both are."""
    return cast(Adds, method)
