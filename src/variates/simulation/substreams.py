"""Stretches of a source that can be read anywhere, in any order.

They are made by skipping, not spawning: a source's children do not depend on its position, so two
copies that a user has skipped apart would give the same results.
"""

import copy

from variates.sources.antithetic import Antithetic
from variates.sources.core.seeded import SeededSource
from variates.sources.core.source import UniformSource
from variates.sources.generators.mrg32k3a import MRG32k3a

# The uniforms set aside for a chunk whose needs are not known: more than it could use in hours.
AMPLE = 2**44


def has_ample_room(source: UniformSource) -> bool:
    """Whether stretches `AMPLE` apart are cheap to reach, and independent."""
    if isinstance(source, Antithetic):
        return has_ample_room(source._source)
    return isinstance(source, SeededSource | MRG32k3a) and source._can_skip


def set_aside(source: UniformSource, count: int) -> UniformSource:
    """A source that gives the next `count` uniforms, which this one then moves past."""
    with source._lock:
        stretch = copy.copy(source)
        source.skip(count)
    return stretch
