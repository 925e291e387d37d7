"""What every function of one random variable shares: its base's sampling methods."""

from collections.abc import Iterable
from operator import methodcaller

import numpy as np

from variates.basics.array_types import Array, Floats
from variates.distributions.composite.operands import Unary
from variates.distributions.core.definition import MethodTable
from variates.numerics.quadrature.weighted_points import WeightedPoints
from variates.samplers.combinators.mapped_variates import MappedVariates
from variates.samplers.core.limits import LARGEST_COUNT
from variates.samplers.core.sampler import Sampler


class Mapped(Unary):
    """A mixin for the distribution of `_forward(X)`, which is drawn by mapping draws of X."""

    def _forward(self, x: Array) -> Floats:
        raise NotImplementedError

    def _forward_variates(self, x: Array) -> Array:
        y = self._forward(x)
        if self._on_integers and (largest := np.abs(y).max(initial=0)) >= LARGEST_COUNT:
            raise self._inexact_count(largest)
        return y.astype(self._dtype, copy=False)

    @property
    def _weighted_points(self) -> WeightedPoints | None:
        points = self.base._weighted_points
        return points and points.mapped(self._forward)

    def _inexact_count(self, size: float) -> OverflowError:
        return OverflowError(
            f"{self!r} gave a count of {size:.3g}, and counts past 2**53 are not exact"
        )

    def _own_methods(self) -> MethodTable:
        """What replaces a method of the base that would not do as its name says once mapped."""
        return {}

    def _through(self, name: str) -> Sampler:
        return MappedVariates(self.base.sampler(name), self._forward_variates, self._dtype)

    def _method_table(self) -> MethodTable:
        own, names = self._own_methods(), self.base._method_table()
        return {name: own.get(name) or methodcaller("_through", name) for name in names}

    def _preferred_methods(self) -> Iterable[str]:
        return self.base._preferred_methods()

    def _require_samplable(self) -> None:
        self.base._require_samplable()
