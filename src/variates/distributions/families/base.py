"""What the named families share: parameters that may be arrays."""

from collections.abc import Iterable, Mapping
from typing import Any, ClassVar, Self, TypeAlias, TypeVar, cast, dataclass_transform

import attrs
import numpy as np

from variates.basics.array_types import Floats, Ints, Reals, Shape
from variates.basics.cached import cached
from variates.distributions.core.distribution import Distribution
from variates.distributions.core.gateway import operations
from variates.distributions.core.typevars import Name, Number, Numbers, Real, SomeValue
from variates.inputs.habits import explains_keywords
from variates.inputs.parameters import comparable
from variates.samplers.core.sampler import Value, Values

# What a closed form gives: its parameters are arrays only if an operand's are.
ClosedForm: TypeAlias = Distribution[str, SomeValue, SomeValue, Any]


class Family(Distribution[Name, Value, Values, Real]):
    """A distribution whose fields are numbers, or arrays that broadcast together.

    A family defines `_var` or `_std`, or both.
    """

    _broadcasts = True
    _builtin: Real  # For type checkers: see `Builtin`.
    __attrs_attrs__: ClassVar[tuple["attrs.Attribute[object]", ...]]
    # The named family, to which a user's subclass may have added fields.
    _family: ClassVar[type["Family[str, SomeValue, SomeValue, Any]"]]

    def __attrs_post_init__(self) -> None:
        """Check and convert the parameters of a subclass whose `__init__` attrs wrote."""
        checked = self._family(**{name: getattr(self, name) for name in self._field_names()})
        for name in self._field_names():
            object.__setattr__(self, name, getattr(checked, name))

    @classmethod
    @explains_keywords
    def fit(
        cls,
        data: Iterable[object],
        *,
        weights: Iterable[object] | None = None,
        censored: Iterable[object] | None = None,
        upper: Iterable[object] | None = None,
        truncated: tuple[float | None, float | None] | None = None,
        fixed: Mapping[str, Number | None] | None = None,
    ) -> Self:
        """The maximum-likelihood member of the family. For standard errors, use `variates.fit`.

        Args:
            data: A list, an array, or a pandas or Polars series of numbers.
            weights: How many times each value was seen.
            censored: True for each value that is only a lower bound.
            upper: With this, each value is between `data` and `upper`, ends included. Equal ends
                mean an exact value, and either end may be infinite.
            truncated: `(low, high)`, outside which nothing was recorded. None is an open end. The
                result is the whole distribution, not the truncated one.
            fixed: Values for parameters that are known, by name. A binomial's `n` must be.

        Raises:
            ValueError: If values are missing, outside the support or too few, or the likelihood
                has no maximum.

        Examples:
            >>> vt.Exponential.fit([1, 2, 5], censored=[False, False, True])
            Exponential(rate=0.25)
            >>> vt.Binomial.fit([0, 1, 2], weights=[5, 2, 1], fixed={"n": 4})
            Binomial(n=4, p=0.125)
        """
        return operations.fit_family(cls, data, weights, censored, upper, truncated, fixed)

    @classmethod
    @explains_keywords
    def from_moments(cls, mean: Numbers, std: Numbers | None = None) -> Self:
        """The member with this mean and standard deviation: the method of moments.

        A family with one parameter needs only the mean.

        Raises:
            ValueError: If no member has them, or the family has three parameters.

        Examples:
            >>> vt.Gamma.from_moments(10, 5)
            Gamma(shape=4.0, rate=0.4)
        """
        return operations.from_moments(cls, mean, std)

    @classmethod
    @explains_keywords
    def from_quantiles(cls, quantiles: Mapping[float, Number]) -> Self:
        """The member with these percentiles, given as `{probability: value}`, one a parameter.

        Raises:
            ValueError: If no member has them all, or the family is discrete.

        Examples:
            >>> round(vt.LogNormal.from_quantiles({0.1: 20, 0.9: 80}).median(), 9)
            40.0
        """
        return operations.from_quantiles(cls, quantiles)

    def _store(self, **parameters: Reals | Ints | None) -> None:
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
            shapes = ", ".join(f"{name} {np.asarray(p).shape}" for name, p in parameters.items())
            raise ValueError(f"the parameters' shapes must broadcast, got {shapes}") from None

    @cached
    def _parameters(self) -> tuple[Reals, ...]:
        return tuple(getattr(self, name) for name in self._field_names())

    @cached
    def _arguments(self) -> tuple[Reals, ...]:
        """What the family's compiled functions take after the point."""
        return self._parameters

    @cached
    def _floats(self) -> tuple[Floats, ...]:
        """The parameters as NumPy's floats, which overflow and divide by 0 as arrays do."""
        return tuple(cast(Floats, np.float64(p)) for p in self._parameters)

    @cached
    def _batch(self) -> Shape:
        return np.broadcast_shapes(*map(np.shape, self._parameters))

    def _var(self) -> Reals:
        return np.square(self._std())

    def _std(self) -> Reals:
        return np.sqrt(self._var())

    @classmethod
    def _field_names(cls) -> list[str]:
        return list(attrs.fields_dict(cls._family))

    def _with(self, *parameters: Reals) -> Self:
        """The same distribution at other entries of its array parameters, known to be valid."""
        if not self._batch:
            return self
        other = object.__new__(type(self))
        changed = dict(zip(self._field_names(), parameters, strict=False))
        for name in attrs.fields_dict(type(self)):  # A subclass may have more, and in slots.
            object.__setattr__(other, name, changed.get(name, getattr(self, name)))
        return other

    def _flattened(self, shape: Shape) -> Self:
        """The distribution with each array parameter broadcast to `shape` and made 1-d."""
        return self._with(
            *(np.broadcast_to(p, shape).ravel() if np.ndim(p) else p for p in self._parameters)
        )

    def _entries(self, which: Ints) -> Distribution:
        return cast(Distribution, self._flattened(self._batch)._subset(which))

    def _subset(self, which: Ints) -> Self:
        """The distribution at some entries of its 1-d parameters."""
        return self._with(*(p[which] if isinstance(p, np.ndarray) else p for p in self._parameters))


_Class = TypeVar("_Class", bound=type)


@dataclass_transform(frozen_default=True)
def family(cls: _Class) -> _Class:
    """Make a family's annotated parameters the fields of a frozen value."""
    for name in cls.__annotations__:
        if name not in vars(cls):
            setattr(cls, name, attrs.field(eq=comparable))
    setattr(cls, "_family", cls)  # noqa: B010
    setattr(cls, "__init__", explains_keywords(vars(cls)["__init__"]))  # noqa: B010
    return attrs.frozen(cls, init=False, slots=False)
