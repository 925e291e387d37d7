"""Mixtures of distributions."""

import math
import reprlib
from collections.abc import Iterable, Mapping
from typing import ClassVar, Literal, overload

import attrs
import numpy as np

from variates.basics.array_types import Array, Floats
from variates.basics.cached import cached
from variates.distributions.composite.mixture.weighted_parts import Parts, WeightedParts
from variates.distributions.composite.operands import is_continuous, is_discrete, require_part
from variates.distributions.core.definition import MethodTable
from variates.distributions.core.distribution import Distribution
from variates.distributions.core.gateway import operations
from variates.distributions.core.typevars import Name, SomeValue
from variates.distributions.kinds.continuous import ContinuousDistribution
from variates.distributions.kinds.discrete import DiscreteDistribution
from variates.distributions.kinds.mixed import MixedDistribution
from variates.distributions.kinds.table_methods import TABLE_METHODS
from variates.inputs.categories import checked_weights
from variates.inputs.habits import explains_keywords
from variates.inputs.numbers import describe, is_number
from variates.inputs.parameters import comparable, frozen
from variates.numerics.compiled.running_sums import running_sums
from variates.samplers.combinators.composition import Composition
from variates.samplers.core.sampler import Sampler, Value, Values

_MOST_SHOWN = 12


@attrs.frozen(init=False, slots=False, repr=False)
class Mixture(WeightedParts, Distribution[Name, Value, Values]):
    r"""A draw from one of several distributions, picked at random.

    $$F(x) = w_1 F_1(x) + \dots + w_k F_k(x)$$

    A mixture of discrete distributions is a `DiscreteDistribution`, and one of continuous
    distributions a `ContinuousDistribution`. With both kinds, `pmf` gives its atoms and `pdf` the
    rest.

    | Method | How it works | Valid | Uniforms |
    |---|---|---|---|
    | `composition` | The first uniform picks a component, and the next ones draw from it by its `"auto"` method | always | 1 and the component's |
    | `inversion` | Solves $F(x) = U$; by a guide table if discrete | always | 1 |
    | `alias` | Walker's table of the masses | discrete; all but $2^{-64}$ of each tail within $2^{18}$ values | 1 |
    | `interpolation` | A polynomial table of the inverse cdf | continuous | 1 |

    If a component uses a varying number of uniforms, as a `Gamma` does, `composition` draws part
    by part: each block of variates picks its components first. The values then depend on how a
    sample is split into calls, though `trace` still equals `sample` of the same size.

    Args:
        components: The distributions, which may be composites themselves.
        weights: Non-negative numbers with a positive sum, one for each distribution. The default is
            equal weights. They are kept divided by their sum.

    Examples:
        >>> claims = vt.Mixture([vt.Constant(0), vt.Exponential(0.01)], [3, 1])
        >>> claims.pmf(0), claims.mean(), claims.ppf(0.5)
        (0.75, 25.0, 0.0)
    """  # noqa: E501

    _builtin = 0.0  # For type checkers: see `Builtin`.
    _PLAIN_NAME: ClassVar[str] = "Mixture"

    components: tuple[Distribution, ...] = attrs.field()
    weights: Floats = attrs.field(eq=comparable)

    @overload
    def __new__(  # type: ignore[overload-overlap]
        cls, components: Iterable[DiscreteDistribution], weights: Iterable[object] | None = None
    ) -> "DiscreteMixture": ...
    @overload
    def __new__(
        cls, components: Iterable[ContinuousDistribution], weights: Iterable[object] | None = None
    ) -> "ContinuousMixture": ...
    @overload
    def __new__(
        cls, components: Iterable[Distribution], weights: Iterable[object] | None = None
    ) -> "MixedMixture": ...
    @explains_keywords
    def __new__(
        cls, components: Iterable[Distribution], weights: Iterable[object] | None = None
    ) -> "Mixture":
        if isinstance(components, str | Mapping) or not isinstance(components, Iterable):
            raise TypeError(
                f"components must be a list of distributions, got {describe(components)}"
            )
        parts = tuple(components)
        if not parts:
            raise ValueError("components must hold at least one distribution, got none")
        for part in parts:
            if is_number(part) or isinstance(part, tuple):
                raise TypeError(
                    f"a Mixture needs distributions, got {describe(part)}; write "
                    "Mixture([a, b], weights), with Constant(x) for a fixed value"
                )
            require_part(part, "a Mixture")
        shares = np.ones(len(parts)) if weights is None else checked_weights(weights)
        if len(shares) != len(parts):
            raise ValueError(
                f"weights must be as many as the {len(parts)} components, got {len(shares)} of them"
            )
        return _mixture(parts, frozen(shares / math.fsum(shares)))

    def __reduce__(self) -> tuple[object, ...]:
        return object.__new__, (type(self),), self.__getstate__()

    def __repr__(self) -> str:
        if len(self.components) <= _MOST_SHOWN:
            return f"Mixture({list(self.components)}, weights={self.weights.tolist()})"
        first = ", ".join(map(repr, self.components[:3]))
        return (
            f"Mixture([{first}, ... {len(self.components)} in all], "
            f"weights={reprlib.repr(self.weights.tolist())})"
        )

    @cached
    def _parts(self) -> Parts:
        held = np.flatnonzero(self.weights)
        weights = self.weights[held]
        return Parts([self.components[i] for i in held], weights, np.log(weights))

    @cached
    def _depth(self) -> int:
        return 1 + max(part._depth for part in self.components)

    def _affine(self, times: float, over: float, plus: float) -> Distribution:
        parts = (operations.mapped(part, times, over, plus) for part in self.components)
        return _mixture(tuple(parts), self.weights)

    def _composition(self) -> Sampler:
        cdf = running_sums(self._parts.weights)
        samplers = [part.sampler() for part in self._parts.distributions]
        return Composition(cdf / cdf[-1], samplers, self._dtype)


class DiscreteMixture(
    Mixture[Literal["composition", "inversion", "alias"], SomeValue, Array],
    DiscreteDistribution[Literal["composition", "inversion", "alias"], SomeValue, Array],
):
    """A `Mixture` of discrete distributions."""

    _METHODS: ClassVar[MethodTable] = {
        "composition": Mixture._composition,
        "inversion": TABLE_METHODS["inversion"],
        "alias": TABLE_METHODS["alias"],
    }

    def _require_samplable(self) -> None:
        for part in self._parts.distributions:
            part._require_samplable()


class ContinuousMixture(
    Mixture[Literal["composition", "inversion", "interpolation"], float, Floats],
    ContinuousDistribution[Literal["composition", "inversion", "interpolation"]],
):
    """A `Mixture` of continuous distributions."""

    _METHODS: ClassVar[MethodTable] = {
        "composition": Mixture._composition,
        **ContinuousDistribution._METHODS,
    }


class MixedMixture(
    Mixture[Literal["composition", "inversion"], float, Floats],
    MixedDistribution[Literal["composition", "inversion"]],
):
    """A `Mixture` with both atoms and a density."""

    _METHODS: ClassVar[MethodTable] = {
        "composition": Mixture._composition,
        **MixedDistribution._METHODS,
    }


def _mixture(parts: tuple[Distribution, ...], weights: Floats) -> Mixture:
    discrete, continuous = all(map(is_discrete, parts)), all(map(is_continuous, parts))
    kind = DiscreteMixture if discrete else ContinuousMixture if continuous else MixedMixture
    mixture: Mixture = object.__new__(kind)
    mixture.__dict__.update(components=parts, weights=weights)
    _ = mixture._depth  # Worked out as the nest grows, it never recurses far.
    return mixture
