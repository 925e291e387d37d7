"""What the distributions of several variables share: names, marginals and sampling."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import TYPE_CHECKING, Generic, Literal, TypeAlias, cast

import numpy as np
from typing_extensions import TypeVar

from variates.basics.array_types import Array, DType, Floats, Reals
from variates.basics.cached import cached, uncached_state
from variates.distributions.core.distribution import Distribution
from variates.distributions.core.typevars import Name, SomeValue
from variates.inputs.attribute_habits import explain_attribute
from variates.inputs.class_calls import explains_class_calls
from variates.inputs.habits import explains_keywords
from variates.inputs.numbers import describe, is_number, real_array, unknown_name, whole_number
from variates.inputs.parameters import frozen
from variates.inputs.sizes import Size, allocate, shape_of
from variates.multivariate.names import Names, in_order
from variates.samplers.core.limits import UnavailableError
from variates.samplers.core.threads import fill_in_threads
from variates.samplers.vectors.sampler import VectorSampler
from variates.sources.core.source import UniformSource
from variates.sources.resolve import SourceLike, as_source

Values = TypeVar("Values", covariant=True, default=Array)
# Each function is cheap, and raises `UnavailableError` where its method does not work.
VectorMethods: TypeAlias = Mapping[str, Callable[[], VectorSampler]]


@explains_class_calls("MultivariateNormal(mean, covariance)")
class MultivariateDistribution(Generic[Name, Values]):
    """A distribution of several variables: an immutable value, like any other distribution.

    A subclass defines `_names`, `_marginals` and `_method_table`.
    """

    _names: Names

    def __getstate__(self) -> dict[str, object]:
        return uncached_state(self)

    def __setstate__(self, state: dict[str, object]) -> None:
        for name, value in state.items():
            self.__dict__[name] = frozen(value) if type(value) is np.ndarray else value

    @property
    def marginals(self) -> SomeValue:  # Which of the two is not known statically.
        """Each variable's own distribution: a dict if they have names, and otherwise a tuple."""
        if self._names is None:
            return tuple(self._marginals)
        return dict(zip(self._names, self._marginals, strict=True))

    @property
    def methods(self) -> tuple[Name, ...]:
        """The names of the sampling methods that work for these parameters."""
        return cast("tuple[Name, ...]", tuple(filter(self._offers, self._method_table())))

    @explains_keywords
    def sample(
        self,
        size: Size | None = None,
        *,
        method: Name | Literal["auto"] = "auto",
        source: SourceLike = None,
        workers: int = 1,
    ) -> Values:
        """Draw rows of values, as an array with the variables on its last axis.

        Args:
            size: A count or a shape of rows. None gives one row.
            method: A name from `methods`, or `"auto"`, which depends on the parameters alone.
            source: Where the uniforms come from, as in `Distribution.sample`. `Sobol` and `Halton`
                need a `dim` of as many uniforms as a row takes.
            workers: Threads to use, when a row takes a fixed number of uniforms and the source
                can skip. It never changes the values.
        """
        sampler, uniforms = self._sampler(method), as_source(source)
        width, workers = sampler.width, whole_number("workers", workers, 1)
        if uniforms._dimension not in (None, width):
            raise ValueError(
                f"source {uniforms!r} is quasi-random, so its dim must be the uniforms that a row "
                f"takes, and method {method!r} takes "
                + ("a varying number; use 'inversion'" if width is None else f"dim={width}")
            )
        out = allocate((*(() if size is None else shape_of(size)), sampler.variables), self._dtype)
        rows = out.reshape(-1, sampler.variables)

        def fill(own: UniformSource, start: int, stop: int) -> None:
            sampler.fill(own, rows[start:stop])

        if workers > 1 and width and uniforms._can_skip and len(rows) > sampler.block:
            fill_in_threads(fill, uniforms, len(rows), width, sampler.block, workers)
        else:
            sampler.fill(uniforms, rows)
        return cast(Values, out)

    if not TYPE_CHECKING:
        __getattr__ = explain_attribute

    # What a subclass defines

    @cached
    def _marginals(self) -> Sequence[Distribution]:
        raise NotImplementedError

    def _method_table(self) -> VectorMethods:
        raise NotImplementedError

    def _preferred_methods(self, fixed: bool) -> Iterable[str]:
        """`"auto"` is the first of these that works. If `fixed`, none may vary in its uniforms."""
        return self._method_table()

    @property
    def _dtype(self) -> DType:
        return np.float64

    # The machinery behind the methods above

    def _sampler(self, method: object) -> VectorSampler:
        if isinstance(method, str) and method in self._samplers:
            return self._samplers[method]
        if method == "auto":
            return self._samplers.setdefault("auto", self._preferred(fixed=False))
        table = self._method_table()
        if not isinstance(method, str) or method not in table:
            raise unknown_name("method", method, ("auto", *self.methods))
        try:
            return self._samplers.setdefault(method, table[method]())
        except UnavailableError as error:
            raise UnavailableError(
                f"method {method!r} is not offered for this {type(self).__name__}: {error}"
            ) from None

    def _preferred(self, *, fixed: bool) -> VectorSampler:
        return self._sampler(next(filter(self._offers, self._preferred_methods(fixed))))

    def _offers(self, method: str) -> bool:
        try:
            self._sampler(method)
        except UnavailableError:
            return False
        return True

    @cached
    def _samplers(self) -> dict[str, VectorSampler]:
        return {}

    def _at_points(self, function: Callable[[Floats], Floats], x: object, length: int) -> Reals:
        """A function of a 2-d array of points, at whatever the user gave."""
        points = real_array("x", in_order("x", x, self._names))
        if points.shape[-1:] != (length,):
            raise ValueError(
                f"x must have the {length} variables on its last axis, got shape {points.shape}"
            )
        rows = points.reshape(-1, length)
        with np.errstate(all="ignore"):
            values = np.where(np.isnan(rows).any(axis=1), np.nan, function(rows))
        return values.reshape(points.shape[:-1]) if points.ndim > 1 else float(values[0])

    def _labelled(self, values: Iterable[object]) -> str:
        """One value for each variable, as it would be typed."""
        if self._names is None:
            return repr(list(values))
        return repr(dict(zip(self._names, values, strict=True)))


def univariate(argument: str, value: object) -> Distribution:
    """The value, if it is the distribution of one variable."""
    if not isinstance(value, Distribution):
        hint = "; use Constant for a fixed number" if is_number(value) else ""
        hint += (
            ", which has several variables" if isinstance(value, MultivariateDistribution) else ""
        )
        raise TypeError(f"{argument} must be a Distribution, got {describe(value)}{hint}")
    if shape := value._batch:
        raise ValueError(f"{argument} must have parameters that are not arrays, got shape {shape}")
    return value
