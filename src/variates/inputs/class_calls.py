"""The error for a method called on a class, as SciPy's are: `Normal.cdf(0)`.

A metaclass could name the class, but would clash with that of a user's subclass.
"""

import functools
import inspect
from collections.abc import Callable
from types import FunctionType
from typing import TypeVar

_Class = TypeVar("_Class", bound=type)
_Method = TypeVar("_Method", bound=Callable[..., object])

ABSENT = object()


def class_call(method: Callable[..., object], example: str) -> TypeError:
    """The error for a method that got no instance. `example` is a call that makes one."""
    name, call = method.__name__, f"{example}.{method.__name__}({', '.join(_places(method))})"
    return TypeError(
        f"{name} needs a distribution, not its class: give the parameters first, as in {call}"
    )


def bad_call(owner: type, instance: object, name: str) -> TypeError:
    """The error for a function of one argument that lacks that argument, or an instance."""
    method = getattr(owner, name)
    if isinstance(instance, owner):
        return TypeError(f"{name}() missing 1 required positional argument: {_places(method)[0]!r}")
    return class_call(method, "Poisson(rate)" if name.endswith("pmf") else "Normal(mu, sigma)")


def checks_own_call(method: _Method) -> _Method:
    """For a method too quick to wrap. Its body is reached with `ABSENT` for what is missing."""
    vars(method)["__signature__"] = inspect.signature(method)
    given = method.__defaults__ or ()
    method.__defaults__ = (ABSENT,) * (method.__code__.co_argcount - len(given)) + given
    return method


def explains_class_calls(example: str) -> Callable[[_Class], _Class]:
    """Make a class's other public methods check that they have an instance."""

    def decorate(cls: _Class) -> _Class:
        for name, member in list(vars(cls).items()):
            public = isinstance(member, FunctionType) and not name.startswith("_")
            if public and ABSENT not in (member.__defaults__ or ()):
                setattr(cls, name, _checked(cls, member, example))
        return cls

    return decorate


def _checked(owner: type, method: Callable[..., object], example: str) -> Callable[..., object]:
    @functools.wraps(method)
    def checked(*args: object, **kwargs: object) -> object:
        if not isinstance(args[0] if args else kwargs.get("self"), owner):
            raise class_call(method, example)
        return method(*args, **kwargs)

    return checked


def _places(method: Callable[..., object]) -> list[str]:
    parameters = inspect.signature(method).parameters.values()
    return [p.name for p in parameters if p.kind is p.POSITIONAL_OR_KEYWORD][1:]
