"""The source that `source=None` stands for: one for each thread, seeded by the system."""

import os
import threading
import weakref

from variates.sources.core.seeds import seed_number
from variates.sources.generators.philox import Philox

_in_use: weakref.WeakSet[Philox] = weakref.WeakSet()


class _ThreadDefault(threading.local):
    source: Philox | None = None


_thread = _ThreadDefault()


def default_source() -> Philox:
    """This thread's own source."""
    source = _thread.source
    if source is None:
        source = _thread.source = Philox()
        _in_use.add(source)
    return source


def _reseed_after_fork() -> None:
    # In place, since a stream made before the fork still holds its source. A thread that
    # held a lock at the fork does not exist here to release it.
    for source in _in_use:
        source._lock = source._source_lock = threading.RLock()
        source._start(seed_number(None))


if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_reseed_after_fork)
