"""The mirror image of a source."""

from typing import Any, Self

from variates.basics.array_types import Floats
from variates.numerics.compiled.decorators import kernel
from variates.sources.core.builtin import BuiltinSource
from variates.sources.core.source import BELOW_ONE, own_attributes
from variates.sources.core.states import State
from variates.sources.generators.xoshiro import Xoshiro
from variates.sources.resolve import SourceLike, as_source


class Antithetic(BuiltinSource):
    """$1 - U$ for each $U$ of a source, kept below 1.

    Inversion from a source and from its mirror image gives negatively correlated variates.
    Drawing advances the source itself, so make the pair from one seed or from a copy.

    Args:
        source: Anything that `source=` takes.

    Examples:
        >>> vt.Philox(7).random(3) + vt.Antithetic(7).random(3)
        array([1., 1., 1.])
    """

    __slots__ = ("_source",)
    _kind = "Antithetic"
    _state_fields = ("source",)

    def __init__(self, source: SourceLike) -> None:
        self._source = Xoshiro() if source is None else as_source(source)
        # One lock, so that nobody draws from the source between a peek and its skip.
        self._lock = self._source_lock = self._source._lock

    def __repr__(self) -> str:
        return f"{type(self).__name__}({self._source!r})"

    def __getstate__(self) -> object:
        return self._source, own_attributes(self)

    def __setstate__(self, stored: Any) -> None:
        Antithetic.__init__(self, stored[0])
        self.__dict__.update(stored[1])

    @property
    def _can_skip(self) -> bool:  # type: ignore[override]
        return self._source._can_skip

    @property
    def _can_peek(self) -> bool:  # type: ignore[override]
        return self._source._can_peek

    @property
    def _dimension(self) -> int | None:  # type: ignore[override]
        return self._source._dimension

    @property
    def _remaining(self) -> int | None:  # type: ignore[override]
        return self._source._remaining

    def _next(self) -> float:
        u = 1.0 - self._source._next()
        return u if u < 1.0 else BELOW_ONE

    def _generate(self, out: Floats) -> None:
        self._source._fill(out)
        _mirror(out)

    _generate_long = _generate

    def _peek(self, out: Floats) -> None:
        self._source._peek(out)
        _mirror(out)

    def _advance(self, n: int) -> None:
        self._source.skip(n)

    def _children(self, n: int) -> list[Self]:
        children = [type(self).__new__(type(self)) for _ in range(n)]
        for child, source in zip(children, self._source.spawn(n), strict=True):
            child.__setstate__((source, own_attributes(self)))
        return children

    def _dump(self) -> State:
        return {"source": self._source.state}

    def _load(self, fields: State) -> None:
        self._source.state = fields["source"]


@kernel
def _mirror(out: Floats) -> None:
    for i in range(out.size):
        out[i] = min(1.0 - out[i], BELOW_ONE)
