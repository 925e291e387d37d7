"""Inversion of one distribution by way of another's."""

from collections.abc import Callable

from variates.basics.array_types import Array, Floats
from variates.samplers.core.sampler import Sampler
from variates.samplers.drivers.transform import FixedSampler


class MappedUniforms(FixedSampler):
    """Gives `inner` the uniforms `before(u)`; `after(u, out)` then corrects its variates."""

    def __init__(
        self,
        inner: Sampler,
        before: Callable[[Floats], Floats],
        after: Callable[[Floats, Floats], object],
    ) -> None:
        self._inner, self._before, self._after = inner, before, after
        self._block = inner._block

    def _transform(self, uniforms: Floats, out: Array) -> None:
        self._inner._transform(self._before(uniforms), out)
        self._after(uniforms, out)

    def _prepare(self) -> None:
        self._inner._prepare()
