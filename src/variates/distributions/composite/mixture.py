"""Mixtures of laws."""

import math
import reprlib
from collections.abc import Iterable, Mapping
from typing import Any, ClassVar, Literal, overload

import attrs
import numpy as np

from variates.distributions.base import Distribution
from variates.distributions.composite.blend import Blend, Parts
from variates.distributions.composite.parts import is_continuous, is_discrete, require_part
from variates.distributions.continuous.base import ContinuousDistribution
from variates.distributions.discrete.base import DiscreteDistribution
from variates.distributions.discrete.categories import checked_weights
from variates.distributions.discrete.tables import TABLE_METHODS
from variates.distributions.mixed import MixedDistribution
from variates.distributions.parameters import comparable, frozen
from variates.distributions.sampling import MethodTable
from variates.distributions.signatures import Continuous, Discrete, Law
from variates.distributions.typevars import Name
from variates.numerics.arguments import describe, real_array
from variates.numerics.arrays import Array, Floats
from variates.numerics.cached import cached
from variates.numerics.sums import running_sums
from variates.samplers.base import Sampler, Value, Values
from variates.samplers.composition import Composition

_MOST_SHOWN = 12


@attrs.frozen(init=False, slots=False, repr=False)
class Mixture(Blend, Distribution[Name, Value, Values]):
    r"""A draw from one of several laws, picked at random.

    $$F(x) = w_1 F_1(x) + \dots + w_k F_k(x)$$

    A mixture of discrete laws is a `DiscreteDistribution`, and one of continuous laws a
    `ContinuousDistribution`. With both kinds, `pmf` gives its atoms and `pdf` the rest.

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
        components: The laws, which may be composites themselves.
        weights: Non-negative numbers with a positive sum, one for each law. The default is equal
            weights. They are kept divided by their sum.

    Examples:
        >>> claims = vt.Mixture([vt.Categorical([1], [0]), vt.Exponential(0.01)], [3, 1])
        >>> claims.pmf(0), claims.mean(), claims.ppf(0.5)
        (0.75, 25.0, 0.0)
    """  # noqa: E501

    _PLAIN_NAME: ClassVar[str] = "Mixture"

    components: tuple[Law, ...] = attrs.field()
    weights: Floats = attrs.field(eq=comparable)

    @overload
    def __new__(
        cls, components: Iterable[Discrete], weights: Iterable[Any] | None = None
    ) -> "DiscreteMixture": ...
    @overload
    def __new__(
        cls, components: Iterable[Continuous], weights: Iterable[Any] | None = None
    ) -> "ContinuousMixture": ...
    @overload
    def __new__(
        cls, components: Iterable[Law], weights: Iterable[Any] | None = None
    ) -> "MixedMixture": ...
    def __new__(cls, components: Iterable[Law], weights: Iterable[Any] | None = None) -> Any:
        if isinstance(components, str | Mapping) or not isinstance(components, Iterable):
            raise TypeError(f"components must be a list of laws, got {describe(components)}")
        laws = tuple(components)
        if not laws:
            raise ValueError("components must hold at least one law, got none")
        for law in laws:
            require_part(law, "components of a Mixture")
        shares = np.ones(len(laws)) if weights is None else checked_weights(weights)
        if len(shares) != len(laws):
            raise ValueError(
                f"weights must be as many as the {len(laws)} components, got {len(shares)} of them"
            )
        return _mixture(laws, frozen(shares / math.fsum(shares)))

    def __reduce__(self) -> tuple[Any, ...]:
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
        return 1 + max(law._depth for law in self.components)

    def _affine(self, times: float, over: float, plus: float) -> Law:
        from variates.distributions.composite.scaling import mapped

        return _mixture(tuple(mapped(c, times, over, plus) for c in self.components), self.weights)

    def _composition(self) -> Sampler[Any, Any]:
        cdf = running_sums(self._parts.weights)
        return Composition(cdf / cdf[-1], [law.sampler() for law in self._parts.laws], self._dtype)


class DiscreteMixture(
    Mixture[Literal["composition", "inversion", "alias"], Any, Array],
    DiscreteDistribution[Literal["composition", "inversion", "alias"], Any, Array],
):
    """A `Mixture` of discrete laws."""

    _METHODS: ClassVar[MethodTable] = {
        "composition": Mixture._composition,
        "inversion": TABLE_METHODS["inversion"],
        "alias": TABLE_METHODS["alias"],
    }

    @cached
    def _on_integers(self) -> bool:
        return all(law._on_integers for law in self._parts.laws)

    def _respelled(self, x: Any) -> Any:
        if self._on_integers:
            return x
        x = real_array("x", x)
        unknown, values = self._function("pmf", x) == 0, x
        for law in self._parts.laws:
            own = law._respelled(x)
            values = np.where(unknown & (own != x), own, values)
        return values

    def _require_samplable(self) -> None:
        for law in self._parts.laws:
            law._require_samplable()


class ContinuousMixture(
    Mixture[Literal["composition", "inversion", "interpolation"], float, Floats],
    ContinuousDistribution[Literal["composition", "inversion", "interpolation"]],
):
    """A `Mixture` of continuous laws."""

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


def _mixture(laws: tuple[Law, ...], weights: Floats) -> Law:
    discrete, continuous = all(map(is_discrete, laws)), all(map(is_continuous, laws))
    kind: Any = DiscreteMixture if discrete else ContinuousMixture if continuous else MixedMixture
    mixture: Law = object.__new__(kind)
    mixture.__dict__.update(components=laws, weights=weights)
    _ = mixture._depth  # Worked out as the nest grows, it never recurses far.
    return mixture
