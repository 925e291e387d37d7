"""The sources that `source=None` stands for, which the system seeds."""

import os
import threading
import weakref

from variates.sources.core.seeds import seed_number
from variates.sources.generators.xoshiro import Xoshiro

_in_use: weakref.WeakSet[Xoshiro] = weakref.WeakSet()


def fresh_default() -> Xoshiro:
    """A new source, which a forked process seeds again."""
    source = Xoshiro()
    _in_use.add(source)
    return source


class _ThreadDefault(threading.local):
    def __init__(self) -> None:
        self.source = fresh_default()


this_thread = _ThreadDefault()


def _reseed_after_fork() -> None:
    # In place, since a stream made before the fork still holds its source. A thread that
    # held a lock at the fork does not exist here to release it.
    for source in _in_use:
        source._lock = source._source_lock = threading.RLock()
        source._start(seed_number(None))


if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_reseed_after_fork)
