"""Methods of a law that the layers above implement.

Imports only go down, so those layers enter their functions here as the package loads.
"""

from collections.abc import Callable
from typing import Any, TypeVar

F = TypeVar("F", bound=Callable[..., Any])

SERVICES: dict[str, Callable[..., Any]] = {}


def provides(name: str) -> Callable[[F], F]:
    """Make a function the body of `Distribution.<name>`. It gets the law first."""

    def enter(function: F) -> F:
        SERVICES[name] = function
        return function

    return enter
