"""Reading the same uniforms of a source again and again."""

import copy
from array import array

import numpy as np

from variates.basics.array_types import Floats
from variates.sources.core.source import UniformSource
from variates.sources.generators.philox import Philox
from variates.sources.resolve import SourceLike, as_source


class Rewindable:
    """A source held at its present position. The caller's own moves only if it has no copy."""

    def __init__(self, source: SourceLike) -> None:
        # Copies of the shared default stream would give the same uniforms at every call.
        self._source = Philox() if source is None else as_source(source)
        self.label = "default" if source is None else repr(self._source)
        self._tape: array[float] | None = None
        try:
            self._source = copy.deepcopy(self._source)
        except Exception:  # A user's class can refuse in any way.
            self._tape = array("d")

    def same_uniforms(self) -> UniformSource:
        """A source that starts from the held position."""
        if self._tape is None:
            return copy.deepcopy(self._source)
        return _Playback(self._source, self._tape)

    def same_cost(self) -> UniformSource:
        """A source to time, which a recording is not."""
        return self.same_uniforms() if self._tape is None else self._source


class _Playback(UniformSource):
    """Reads a shared recording of a source, and extends it on reaching its end."""

    def __init__(self, source: UniformSource, tape: "array[float]") -> None:
        self._source, self._tape, self._position = source, tape, 0
        self._dimension = source._dimension

    def __repr__(self) -> str:
        return repr(self._source)

    def fill(self, out: Floats) -> None:
        stop = self._position + len(out)
        if stop > len(self._tape):
            fresh = np.empty(stop - len(self._tape))
            self._source._fill(fresh)
            self._tape.frombytes(fresh.tobytes())
        out[:] = self._tape[self._position : stop]
        self._position = stop
