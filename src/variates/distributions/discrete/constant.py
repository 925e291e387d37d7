"""The distribution with one value."""

import numpy as np

from variates.basics.array_types import Array
from variates.distributions.core.typevars import Number
from variates.distributions.discrete.categorical import Categorical
from variates.inputs.numbers import real_number


class Constant(Categorical):
    r"""A point mass: the degenerate distribution, which always gives `value`.

    $$P(X = \text{value}) = 1$$

    It stands for a known input, or for the zeros of a zero-inflated `Mixture`. It is a
    `Categorical` with one value, and has that family's methods.

    Its support and its mean are `value`, and its variance is 0.

    Args:
        value: A finite number. An int is drawn as an int, and a float as a float.

    Examples:
        >>> vt.Mixture([vt.Constant(0), vt.Exponential()], [0.7, 0.3]).pmf(0)
        0.7
        >>> 2 * vt.Constant(3) + 1
        Constant(value=7)
    """

    def __init__(self, value: Number) -> None:
        real_number("value", value)
        super().__init__([1], np.ravel(np.array(value)))

    @property
    def value(self) -> float:
        """The one value."""
        value: float = self.values.item()
        return value

    def __repr__(self) -> str:
        return f"Constant(value={self.value!r})"

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Categorical):
            return NotImplemented
        return Categorical(self.weights, self.values) == Categorical(other.weights, other.values)

    __hash__ = Categorical.__hash__

    def _with_values(self, values: Array) -> Categorical:
        return Constant(values.item())
