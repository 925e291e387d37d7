"""Sampling methods given as objects."""

from typing import Any, cast

import numpy as np

from variates.basics.array_types import Array, Floats, Ints
from variates.distributions.core.gateway import operations
from variates.inputs.numbers import describe, is_number
from variates.inputs.sizes import Size
from variates.samplers.core.limits import MOST_STEPS, stuck
from variates.samplers.core.sampler import Sampler
from variates.sources.core.source import UniformSource


class Method:
    """A sampling strategy of your own, to pass as `method=`.

    Define `draw`. The method then works in `sample`, `stream`, `trace` and `compare`, with any
    source.

    Examples:
        >>> class MaximumOfTwo(vt.Method):
        ...     def draw(self, distribution, source):
        ...         return max(source.random(), source.random())
        >>> ramp = vt.Triangular(0, 1, 1)
        >>> ramp.sample(method=MaximumOfTwo(), source=vt.Replay([0.3, 0.7]))
        0.7
    """

    def draw(self, distribution: Any, source: UniformSource) -> object:
        """One variate of the distribution, with all its randomness from `source.random()`."""
        raise TypeError(f"{type(self).__name__} must define draw(distribution, source)")

    def _sampler(self, distribution: "operations.Distribution") -> Sampler:
        if distribution._batch:
            raise ValueError(f"method {type(self).__name__} needs parameters that are not arrays")
        return _OneByOne(self, distribution)


class _CountedSource(UniformSource):
    """Counts what one variate takes, and ends a draw that would never end."""

    def __init__(self, inner: UniformSource, method: str) -> None:
        self.inner, self.method, self.used = inner, method, 0

    def fill(self, out: Floats) -> None:
        self._count(len(out))
        self.inner._fill(out)

    def random(self, size: Size | None = None) -> float | Floats:  # type: ignore[override]
        if size is not None:
            return super().random(size)
        self._count(1)
        return self.inner._next()

    def _count(self, uniforms: int) -> None:
        if self.used > 5 * MOST_STEPS:
            raise stuck(self.method, self.inner, self.used)
        self.used += uniforms


class _OneByOne(Sampler):
    _block = 2**8

    def __init__(self, strategy: Method, distribution: "operations.Distribution") -> None:
        self._strategy, self._distribution = strategy, distribution
        self._dtype = distribution._dtype

    def _fill(self, source: UniformSource, out: Array, tally: Ints | None = None) -> None:
        counted = _CountedSource(source, self.method)
        kind = np.dtype(self._dtype).kind
        for index in range(len(out)):
            counted.used = 0
            value = self._strategy.draw(self._distribution, counted)
            if kind in "if" and not is_number(value):
                raise TypeError(f"{self.method}.draw must give a number, got {describe(value)}")
            if kind == "i" and cast(float, value) % 1 != 0:
                raise ValueError(f"{self.method}.draw must give a whole number, got {value}")
            out[index] = value
            if tally is not None:
                tally[index, 0] = counted.used
