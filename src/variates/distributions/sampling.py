"""How a law finds its samplers.

A law lists its methods in `_METHODS`, each name with a function from the law to a sampler. That
function is cheap, leaving tables for first use, and raises `UnavailableError` where the method
does not work. So the limits of a method are written once, with its algorithm.
"""

from collections.abc import Callable, Iterable, Iterator, Mapping
from typing import Any, ClassVar, Generic, Literal, TypeAlias, overload

import numpy as np

from variates.distributions.method import Method
from variates.distributions.typevars import Name
from variates.numerics.arguments import describe, unknown_name
from variates.numerics.cached import cached
from variates.numerics.sizes import Size
from variates.samplers.base import Sampler, Trace, Value, Values
from variates.samplers.limits import UnavailableError
from variates.sources.resolve import SourceLike

MethodTable: TypeAlias = Mapping[str, Callable[[Any], Sampler[Any, Any]]]


class Sampling(Generic[Name, Value, Values]):
    """The part of `Distribution` that draws variates."""

    _METHODS: ClassVar[MethodTable] = {}
    _PLAIN_NAME: ClassVar[str] = ""  # For messages, where the class is not public.

    @property
    def methods(self) -> tuple[Name, ...]:
        """The names of the sampling methods that work for these parameters."""
        working: list[Any] = []
        for name in self._method_table():
            try:
                self._named_sampler(name)
            except (UnavailableError, OverflowError):
                continue
            working.append(name)
        return tuple(working)

    @overload
    def sample(
        self,
        size: None = None,
        *,
        method: Name | Literal["auto"] | Method = "auto",
        source: SourceLike = None,
        workers: int = 1,
    ) -> Value: ...
    @overload
    def sample(
        self,
        size: Size,
        *,
        method: Name | Literal["auto"] | Method = "auto",
        source: SourceLike = None,
        workers: int = 1,
    ) -> Values: ...
    def sample(
        self,
        size: Size | None = None,
        *,
        method: Name | Literal["auto"] | Method = "auto",
        source: SourceLike = None,
        workers: int = 1,
    ) -> Any:
        """Draw variates.

        Args:
            size: A count or a shape. None gives one Python number, or one variate for each entry
                of array parameters.
            method: A name from `methods`, a `Method` object, or `"auto"`, which depends on the
                parameters alone.
            source: Where the uniforms come from: a `UniformSource`, a seed, a NumPy generator,
                a `random.Random`, a function, or None for a stream seeded by the system.
            workers: Threads to use, when the method takes a fixed number of uniforms and the
                source can skip. It never changes the values.

        Returns:
            A Python number, or an int64 or float64 array.
        """
        known = self._samplers.get(method) if type(method) is str else None
        return (known or self.sampler(method))._sample(size, source, workers)

    def stream(
        self, *, method: Name | Literal["auto"] | Method = "auto", source: SourceLike = None
    ) -> Iterator[Value]:
        """An endless iterator of what `sample()` gives, at a fraction of the cost.

        It reads ahead of its source in blocks, so give each stream a source of its own.
        """
        return self.sampler(method).stream(source=source)

    def trace(
        self,
        size: Size | None,
        *,
        method: Name | Literal["auto"] | Method = "auto",
        source: SourceLike = None,
    ) -> Trace[Values]:
        """Draw variates, and count the uniforms and attempts that each one takes."""
        return self.sampler(method).trace(size, source=source)

    def sampler(self, method: Name | Literal["auto"] | Method = "auto") -> Sampler[Value, Values]:
        """The `Sampler` for a method. It is set up once and kept."""
        if isinstance(method, str):
            return self._samplers.get(method) or self._named_sampler(method)
        if not isinstance(method, Method):
            raise TypeError(
                f"method must be a name from {self.methods} or an instance of a Method, "
                f"got {describe(method)}"
            )
        # Only the latest object is kept, since a loop may make a new one for each call.
        latest = self._latest_strategy
        for known, sampler in latest[:]:
            if known == method:
                return sampler
        sampler = method._sampler(self)
        sampler.method = type(method).__name__
        latest[:] = [(method, sampler)]
        return sampler

    @property
    def _dtype(self) -> Any:
        """The type of the variates."""
        return np.float64

    @cached
    def _samplers(self) -> dict[str, Sampler[Any, Any]]:
        return {}

    @cached
    def _latest_strategy(self) -> list[tuple[Method, Sampler[Any, Any]]]:
        return []

    def _name_in_errors(self) -> str:
        return self._PLAIN_NAME or type(self).__name__

    def _method_table(self) -> MethodTable:
        return self._METHODS

    def _preferred_methods(self) -> Iterable[str]:
        """`"auto"` is the first of these that works."""
        return self._method_table()

    def _require_samplable(self) -> None:
        """Raise `OverflowError` if the variates might not fit their type."""

    def _named_sampler(self, name: str) -> Sampler[Any, Any]:
        if name not in self._samplers:
            self._samplers[name] = self._automatic() if name == "auto" else self._set_up(name)
        return self._samplers[name]

    def _automatic(self) -> Sampler[Any, Any]:
        reasons = []
        for name in self._preferred_methods():
            try:
                return self._named_sampler(name)
            except UnavailableError as error:
                reasons.append(str(error))
        raise UnavailableError("; ".join(reasons))

    def _set_up(self, name: str) -> Sampler[Any, Any]:
        table = self._method_table()
        if name not in table:
            raise unknown_name("method", name, ("auto", *(self.methods or table)))
        self._require_samplable()
        try:
            sampler = table[name](self)
        except UnavailableError as error:
            raise UnavailableError(
                f"method {name!r} is not offered for this {self._name_in_errors()}: {error}"
            ) from None
        sampler.method = name
        return sampler
