"""One variate at a time from a compiled formula, where Python's own steps are most of the cost."""

from abc import abstractmethod

from variates.numerics.compiled.decorators import Compiled, entry_point
from variates.samplers.core.sampler import Draw, Variate
from variates.samplers.drivers.parametrised import ParametrisedSampler
from variates.sources.core.source import UniformSource

_DRAWS_THAT_REPAY = 100


class SingleDraws(ParametrisedSampler):
    """Its quick draw is a closure, with no attributes to look up and no types to check."""

    _scalar: Compiled  # The kernel, which takes `_scalar_width` uniforms and then the parameters.
    _scalar_width: int
    _single_draws = 0

    @abstractmethod
    def _drawing_by(self, scalar: Compiled) -> Draw:
        """`_draw`, for this way into the kernel."""

    def _draw(self, source: UniformSource) -> Variate:
        if quick := self._quick_draw:
            return quick(source)
        self._single_draws += 1
        if self._single_draws >= _DRAWS_THAT_REPAY:
            entry = entry_point(self._scalar, *[0.5] * self._scalar_width, self._parameters)
            self._quick_draw = self._drawing_by(entry)
        return self._drawing_by(self._scalar)(source)
