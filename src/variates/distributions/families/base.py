"""What the named families share: parameters that may be arrays."""

from typing import Any, Self

import numpy as np

from variates.basics.array_types import Ints, Reals, Shape
from variates.basics.cached import cached
from variates.distributions.core.distribution import Distribution
from variates.distributions.core.typevars import Name, Real
from variates.samplers.core.sampler import Value, Values


class Family(Distribution[Name, Value, Values, Real]):
    """A mixin for an attrs class whose fields are numbers or arrays that broadcast together."""

    _broadcasts = True
    _builtin: Real  # For type checkers: see `Builtin`.

    def _store(self, **parameters: Reals) -> None:
        """Set the fields, in their order, on a frozen instance."""
        attributes = self.__dict__
        attributes.update(parameters)
        attributes["_parameters"] = values = tuple(parameters.values())
        if np.ndarray not in map(type, values):
            attributes["_batch"] = ()
            return
        try:
            _ = self._batch
        except ValueError:
            shapes = ", ".join(f"{name} {np.shape(p)}" for name, p in parameters.items())
            raise ValueError(f"the parameters' shapes must broadcast, got {shapes}") from None

    @cached
    def _parameters(self) -> tuple[Reals, ...]:
        return tuple(getattr(self, name) for name in self._field_names())

    @cached
    def _batch(self) -> Shape:
        return np.broadcast_shapes(*map(np.shape, self._parameters))

    def _std(self) -> Reals:
        return np.sqrt(self._var())

    def _field_names(self) -> list[str]:
        return [field.name for field in self.__attrs_attrs__]  # type: ignore[attr-defined]

    def _with(self, *parameters: Any) -> Self:
        """The same family at parameters that are known to be valid."""
        if not self._batch:
            return self
        distribution = object.__new__(type(self))
        distribution._store(**dict(zip(self._field_names(), parameters, strict=False)))
        return distribution

    def _flattened(self, shape: Shape) -> Self:
        """The distribution with each array parameter broadcast to `shape` and made 1-d."""
        return self._with(
            *(np.broadcast_to(p, shape).ravel() if np.ndim(p) else p for p in self._parameters)
        )

    def _subset(self, which: Ints) -> Self:
        """The distribution at some entries of its 1-d parameters."""
        return self._with(*(p[which] if np.ndim(p) else p for p in self._parameters))
