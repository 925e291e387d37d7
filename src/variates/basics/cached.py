"""Attributes that are worked out on first use."""

from collections.abc import Callable
from typing import Generic, TypeVar

T = TypeVar("T")
Owner = TypeVar("Owner")


class cached(Generic[T]):
    """`functools.cached_property` without the lock that Python 3.11 shares among all instances.

    Threads that race may each compute the value; they all get the one stored first.
    """

    def __init__(self, compute: Callable[[Owner], T]) -> None:
        self._compute: Callable[..., T] = compute
        self._name = compute.__name__

    def __get__(self, instance: object, owner: type | None = None) -> T:
        if instance is None:
            return self  # type: ignore[return-value]
        value: T = instance.__dict__.setdefault(self._name, self._compute(instance))
        return value


def uncached_state(instance: object) -> dict[str, object]:
    """An object's attributes without the cached ones."""
    kind = type(instance)
    return {
        name: value
        for name, value in vars(instance).items()
        if not isinstance(getattr(kind, name, None), cached)
    }
