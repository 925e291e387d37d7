"""What `truncate` and `clip` share where the parameters or the bounds are arrays."""

import math
from typing import ClassVar, Self

import attrs
import numpy as np

from variates.basics.array_types import Floats, Ints, Reals, Shape
from variates.basics.cached import cached
from variates.distributions.composite.operands import (
    Unary,
    is_continuous,
    require_numbers,
    require_part,
)
from variates.distributions.core.distribution import Distribution
from variates.distributions.families.base import Family
from variates.inputs.numbers import is_number, real_array
from variates.inputs.parameters import comparable, frozen, refuse_unless


def has_arrays(d: Distribution, low: object, high: object) -> bool:
    """Whether any parameter or bound is more than one number."""
    bounds = {"low": low, "high": high}.items()
    given = (real_array(name, b) for name, b in bounds if not (b is None or is_number(b)))
    return bool(d._batch) or any(bound.ndim for bound in given)


def read_array_bounds(
    d: Distribution, low: object, high: object, operation: str
) -> tuple[Reals, Reals]:
    """Bounds that broadcast with the parameters, with None as an infinity."""
    require_numbers(d, operation)
    if not d._batch:
        require_part(d, operation)
    if not (is_continuous(d) or d._on_integers):
        raise ValueError(
            f"{operation} takes arrays only for a distribution that is continuous or on the "
            f"integers, got a {d._name_in_errors()} that is neither; take one entry at a time"
        )
    start, stop = _bound("low", low, -math.inf), _bound("high", high, math.inf)
    try:
        np.broadcast_shapes(d._batch, np.shape(start), np.shape(stop))
    except ValueError:
        raise ValueError(
            f"low and high must broadcast with the parameters' shape {d._batch}, "
            f"got shapes {np.shape(start)} and {np.shape(stop)}"
        ) from None
    refuse_unless(start <= stop, "low must be at most high", start, stop)
    return start, stop


def _bound(name: str, value: object, open_end: float) -> Reals:
    if value is None:
        return open_end
    array = real_array(name, value)
    refuse_unless(array == array, f"{name} must be a number", array)
    return frozen(array + 0.0) if array.ndim else float(array) + 0.0


@attrs.frozen(slots=False, repr=False)
class ArrayBounded(Unary):
    """A distribution and two bounds, which broadcast together. A subclass gives the moments."""

    _OPERATION: ClassVar[str]
    _broadcasts = True

    base: Distribution
    low: Reals = attrs.field(eq=comparable)
    high: Reals = attrs.field(eq=comparable)

    def __repr__(self) -> str:
        bounds = {"low": self.low, "high": self.high}
        given = (f"{name}={b!r}" for name, b in bounds.items() if np.ndim(b) or math.isfinite(b))
        return f"{self.base._as_operand()}.{self._OPERATION}({', '.join(given)})"

    @cached
    def _batch(self) -> Shape:
        return np.broadcast_shapes(self.base._batch, np.shape(self.low), np.shape(self.high))

    @cached
    def _parameters(self) -> tuple[Reals, ...]:
        own = self.base._parameters if isinstance(self.base, Family | ArrayBounded) else ()
        return (*own, self.low, self.high)

    def _with(self, *parameters: Reals) -> Self:
        """The same distribution at other entries of its parameters and bounds."""
        *own, low, high = parameters
        changes = isinstance(self.base, Family | ArrayBounded) and self.base._batch
        return type(self)(self.base._with(*own) if changes else self.base, low, high)  # type: ignore[attr-defined]

    def _flattened(self, shape: Shape) -> Self:
        return self._with(
            *(np.broadcast_to(p, shape).ravel() if np.ndim(p) else p for p in self._parameters)
        )

    def _entries(self, which: Ints) -> Self:
        shape = self._batch
        place = which if len(shape) == 1 else np.unravel_index(which, shape)
        return self._with(
            *(np.broadcast_to(p, shape)[place] if np.ndim(p) else p for p in self._parameters)
        )

    def _about_mean(self, order: int) -> Floats:
        """A central moment, of order 2 to 4."""
        raise NotImplementedError

    @cached
    def _variance(self) -> Floats:
        return self._about_mean(2)

    def _var(self) -> Reals:
        return self._variance

    def _std(self) -> Reals:
        return np.sqrt(self._variance)

    def _skewness(self) -> Reals:
        return self._about_mean(3) / self._variance**1.5

    def _kurtosis(self) -> Reals:
        return self._about_mean(4) / self._variance**2 - 3
