"""Keeps the private names of a user's subclass apart from the samplers' view of a source."""

from variates.basics.array_types import Floats
from variates.sources.core.source import UniformSource, checked_fill

_INTERNAL_NAMES = frozenset(
    ("_fill", "_next", "_ahead", "_peek", "_can_skip", "_can_peek", "_dimension", "_remaining")
)


class UserSubclassAdapter(UniformSource):
    """A user's source that has its own use for a name such as `_next` or `_lock`."""

    def __init__(self, source: UniformSource) -> None:
        self._source = source
        self._lock = self._source_lock = source._source_lock

    def __repr__(self) -> str:
        return repr(self._source)

    def __getstate__(self) -> tuple[UniformSource]:
        return (self._source,)

    def __setstate__(self, stored: tuple[UniformSource]) -> None:
        UserSubclassAdapter.__init__(self, *stored)

    def fill(self, out: Floats) -> None:
        """The user's `fill`."""
        self._source.fill(out)

    def skip(self, n: int) -> None:
        """The user's `skip`."""
        self._source.skip(n)

    def spawn(self, n: int) -> list[UniformSource]:
        """The user's `spawn`."""
        return self._source.spawn(n)

    @property
    def state(self) -> object:
        """The user's `state`."""
        return self._source.state

    @state.setter
    def state(self, state: object) -> None:
        self._source.state = state

    def _fill(self, out: Floats) -> None:
        checked_fill(self._source, out)


def reuses_internal_names(source: UniformSource) -> bool:
    """Whether a user's subclass hides part of the samplers' view of it."""
    if source._lock is not source._source_lock or not _INTERNAL_NAMES.isdisjoint(vars(source)):
        return True
    own_classes = (
        cls for cls in type(source).__mro__ if cls not in (UniformSource, UserSubclassAdapter)
    )
    return not all(_INTERNAL_NAMES.isdisjoint(vars(cls)) for cls in own_classes)
