"""Sampling on several threads, with the values that one thread gives."""

import copy
from collections.abc import Callable

from variates.sources.base import UniformSource

_BLOCKS_A_TASK = 32


def fill_in_threads(
    fill: Callable[[UniformSource, int, int], None],
    source: UniformSource,
    size: int,
    width: int,
    block: int,
    workers: int,
) -> None:
    """Call `fill(source, start, stop)` over `size` variates of `width` uniforms each.

    Each task skips a copy of the source to its own first uniform. Tasks are short, so that
    Ctrl-C has little to wait for.
    """
    from concurrent.futures import ThreadPoolExecutor

    with source._lock:
        origin = copy.copy(source)
        source.skip(size * width)
    stretch = max(block, min(_BLOCKS_A_TASK * block, -(-size // workers)))

    def task(start: int) -> None:
        own = copy.copy(origin)
        own.skip(start * width)
        fill(own, start, min(start + stretch, size))

    pool = ThreadPoolExecutor(workers)
    try:
        for _ in pool.map(task, range(0, size, stretch)):
            pass
    finally:
        pool.shutdown(cancel_futures=True)
