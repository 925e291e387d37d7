"""Sampling on several threads, with the values that one thread gives."""

import copy
from collections import deque
from collections.abc import Callable

from variates.sources.core.source import UniformSource

_BLOCKS_A_STRETCH = 16


def fill_in_threads(
    fill: Callable[[UniformSource, int, int], None],
    source: UniformSource,
    size: int,
    width: int,
    block: int,
    workers: int,
) -> None:
    """Call `fill(source, start, stop)` over `size` variates of `width` uniforms each.

    Each thread, the caller's among them, takes the next stretch and skips its own copy of the
    source to it. Stretches are short, so the threads end together and Ctrl-C is soon heard.
    """
    from concurrent.futures import ThreadPoolExecutor

    stretch = max(block, min(_BLOCKS_A_STRETCH * block, -(-size // workers)))
    starts = iter(range(0, size, stretch))
    with source._lock:
        copies = [copy.copy(source) for _ in range(min(workers, -(-size // stretch)))]
        source.skip(size * width)

    def work(own: UniformSource) -> None:
        position = 0
        try:
            for start in starts:
                own.skip((start - position) * width)
                position = min(start + stretch, size)
                fill(own, start, position)
        finally:
            deque(starts, maxlen=0)  # After an error, this leaves the others nothing to take.

    with ThreadPoolExecutor(workers) as pool:
        helpers = [pool.submit(work, own) for own in copies[1:]]
        work(copies[0])
        for helper in helpers:
            helper.result()
