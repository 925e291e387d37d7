"""How far down the log probabilities of a composite's parts can matter to its answer.

A sum works out logs below the floats' range only at great cost. A caller that will take the
exponential says so here, and the parts may then give anything lower for a log below that depth.
"""

import contextlib
import math
from collections.abc import Iterator
from contextvars import ContextVar

UNDERFLOW = -746.0

_DEPTH = ContextVar("depth", default=-math.inf)


def needed() -> float:
    """The lowest log that matters."""
    return _DEPTH.get()


@contextlib.contextmanager
def down_to(depth: float) -> Iterator[None]:
    """Within this, lower logs do not matter."""
    token = _DEPTH.set(depth)
    try:
        yield
    finally:
        _DEPTH.reset(token)
