"""The distribution with one value."""

from typing import ClassVar, Literal, Self, overload

import numpy as np

from variates.basics.array_types import Array, Floats, Reals
from variates.basics.atoms import tolerance
from variates.distributions.core.definition import MethodTable
from variates.distributions.core.part import Expect, Integrand
from variates.distributions.core.typevars import Number, Numbers
from variates.distributions.discrete.categorical import Categorical
from variates.distributions.families.base import ClosedForm, Family, family
from variates.distributions.kinds.discrete import DiscreteDistribution
from variates.inputs.habits import explains_keywords
from variates.inputs.numbers import numeric_array, real_number
from variates.inputs.parameters import finite, whole
from variates.samplers.combinators.mapped_variates import ClippedVariates
from variates.samplers.core.sampler import Sampler

MYPY = False  # To mypy, and no other checker, this name is true.


class Constant(Categorical):
    r"""A point mass: the degenerate distribution, which always gives `value`.

    $$P(X = \text{value}) = 1$$

    It stands for a known input, or for the zeros of a zero-inflated `Mixture`. With one value it
    is a `Categorical`, and has that family's methods. With an array its method is `inversion`.

    Its support and its mean are `value`, and its variance is 0.

    Args:
        value: A finite number, or an array. An int is drawn as an int, and a float as a float.

    Examples:
        >>> vt.Mixture([vt.Constant(0), vt.Exponential()], [0.7, 0.3]).pmf(0)
        0.7
        >>> 2 * vt.Constant(3) + 1
        Constant(value=7)
        >>> vt.Constant([1, 5]).cdf(2)
        array([1., 0.])
    """

    @overload
    def __new__(cls, value: Number) -> Self: ...  # type: ignore[overload-overlap]
    @overload
    def __new__(cls, value: Numbers) -> "ArrayConstant": ...  # type: ignore[misc]
    @explains_keywords
    def __new__(cls, value: Numbers) -> "Self | ArrayConstant":  # type: ignore[misc]
        # A table cannot broadcast, so an array gets a class of its own.
        if cls is Constant and (array := numeric_array("value", value)).ndim:
            return ArrayConstant(array)
        return super().__new__(cls)

    if not MYPY:  # It would go by this, and not by `__new__`.

        def __init__(self, value: Numbers) -> None:
            real_number("value", value)
            super().__init__([1], np.ravel(np.array(value)))

    def __reduce__(self) -> tuple[object, ...]:
        return object.__new__, (type(self),), self.__getstate__()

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
        value: float = values.item()
        return Constant(value)


@family
class ArrayConstant(
    Family[Literal["inversion"], Array, Array, Floats],
    DiscreteDistribution[Literal["inversion"], Array, Array, Floats],
):
    """A `Constant` with an array of values."""

    value: Array

    _PLAIN_NAME: ClassVar[str] = "Constant"
    _METHODS: ClassVar[MethodTable] = {"inversion": lambda d: d._inversion()}

    def __init__(self, value: Numbers) -> None:
        given = numeric_array("value", value)
        self._store(value=(whole if given.dtype.kind in "biu" else finite)("value", given))

    def _inversion(self) -> Sampler:
        """It takes a uniform a variate, as with one value."""
        zeros = Constant(0).sampler("inversion")
        return ClippedVariates(zeros, self.value, self.value, self._dtype)

    @property
    def _on_integers(self) -> bool:
        return np.asarray(self.value).dtype.kind == "i"

    def _snap_to_atoms(self, x: Floats) -> Floats:
        return np.where(np.abs(x - self.value) <= tolerance(self.value, 0.0), self.value, x)

    def _support(self) -> tuple[Reals, Reals]:
        return self.value, self.value

    def _pmf(self, x: Floats) -> Floats:
        return np.ones(np.shape(x))

    # No point of the support is short of its upper end, so what these give is never used.
    _cdf = _sf = _pmf

    def _ppf(self, q: Floats) -> Floats:
        return self.value + 0.0 * q

    _isf = _ppf

    def _mean(self) -> Reals:
        return self.value

    def _var(self) -> Reals:
        return 0.0

    def _skewness(self) -> Reals:
        return np.nan

    _kurtosis = _skewness

    def _expectation_from(self, expect: Expect, f: Integrand, start: Floats | None) -> Floats:
        return np.where(
            start is None or self.value > start, f(self.value, np.arange(*self._batch)), 0
        )

    def _affine(self, times: float, over: float, plus: float) -> ClosedForm:
        reach = np.abs(self.value + 0.0).max(initial=0) * abs(times) + abs(plus)
        if self._on_integers and over == 1 and times % 1 == plus % 1 == 0 and reach < 2**62:
            return ArrayConstant(self.value * int(times) + int(plus))
        with np.errstate(over="ignore"):
            return ArrayConstant(self.value * times / over + plus)

    def __repr__(self) -> str:
        return f"Constant(value={self.value!r})"
