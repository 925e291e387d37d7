"""A SciPy distribution as the values that define it.

SciPy's own objects compare by identity, can be changed, and often cannot be pickled. A recipe has
none of those faults, and builds a private copy of the object.
"""

import copy
import io
import pickle
from collections.abc import Callable, Hashable
from typing import Any, TypeAlias

import attrs

ScipyObject: TypeAlias = Any  # The bridge reads attributes that SciPy's stubs leave out.
Parameters: TypeAlias = tuple[tuple[str, float | tuple[float, ...]], ...]

_NEWER_NAMES = {"sf": "ccdf", "ppf": "icdf"}
# What SciPy adds to an instance of a family, which says nothing of the distribution.
_MACHINERY = (
    "_random_state",
    "_parse_arg",
    "_ppfvec",
    "_cdfvec",
    "_ctor_param",
    "__doc__",
    "vecentropy",
    "generic_moment",
)

# For each operation: how it is written, and how SciPy does it. `scipy.stats` comes first.
_OPERATIONS: dict[str, tuple[str, Callable[..., object]]] = {
    "affine": ("({1} * {0} + {2})", lambda _, d, scale, loc: d * scale + loc),
    "truncate": ("truncate({}, {}, {})", lambda st, *parts: st.truncate(*parts)),
    "abs": ("abs({})", lambda st, d: st.abs(d)),
    "exp": ("exp({})", lambda st, d: st.exp(d)),
    "log": ("log({})", lambda st, d: st.log(d)),
    "__pow__": ("({} ** {})", lambda _, d, power: d**power),
    "__rpow__": ("({1} ** {0})", lambda _, d, base: base**d),
    "__rtruediv__": ("(1 / {})", lambda _, d: 1 / d),
    "order": (
        "order_statistic({}, r={}, n={})",
        lambda st, d, r, n: st.order_statistic(d, r=r, n=n),
    ),
}


def scipy_stats() -> ScipyObject:
    """`scipy.stats`, which is slow to import."""
    import scipy.stats

    return scipy.stats


@attrs.frozen(repr=False)
class Held:
    """A copy of a user's object, compared by its class and its attributes."""

    thing: ScipyObject = attrs.field(eq=False)
    key: object

    @classmethod
    def of(cls, thing: object) -> "Held":
        """Take the copy."""
        state = sorted(getattr(thing, "__dict__", {"": thing}).items())
        key = tuple((name, _key(value)) for name, value in state if not name.startswith(_MACHINERY))
        return cls(copy.deepcopy(thing), (type(thing), key))

    def __repr__(self) -> str:
        return type(self.thing).__name__


def _key(value: object) -> Hashable:
    pickler = pickle.Pickler(stream := io.BytesIO(), 4)
    pickler.fast = True  # No memo, so the bytes do not depend on which parts are shared.
    try:
        pickler.dump(value)
    except (pickle.PicklingError, AttributeError, TypeError, ValueError, RecursionError):
        return value if isinstance(value, Hashable) else object()
    return stream.getvalue()


class Recipe:
    """The base of the recipes. The defaults suit SciPy's newer objects."""

    def build(self) -> ScipyObject:
        """A new SciPy object."""
        raise NotImplementedError

    def function(self, built: ScipyObject, name: str) -> Callable[..., ScipyObject]:
        """A function of the built object, by this library's name for it."""
        function: Callable[..., ScipyObject] = getattr(built, _NEWER_NAMES.get(name, name))
        return function

    def has_formula(self, built: ScipyObject, name: str) -> bool:
        """Whether a function has a formula, and is not SciPy's sum, integral or difference."""
        if hasattr(built, "components"):
            return all(Recipe.has_formula(self, part, name) for part in built.components)
        while hasattr(built, "_dist"):
            built = built._dist
        wraps = any("Transformed" in kind.__name__ for kind in type(built).__mro__)
        if wraps or not hasattr(built, "_overrides"):  # The total of these will be checked.
            return name in ("pdf", "pmf")
        name = _NEWER_NAMES.get(name, name)
        return any(built._overrides(f"_{log}{name}_formula") for log in ("", "log"))


@attrs.frozen(repr=False)
class Classic(Recipe):
    """An `rv_continuous` or `rv_discrete`, by its name in SciPy if it has one, and its shapes."""

    family: str | Held
    shapes: Parameters

    def __repr__(self) -> str:
        return f"{self.family}({_listed(self.shapes)})"

    def build(self) -> ScipyObject:
        return _family(self.family)

    def function(self, built: ScipyObject, name: str) -> Callable[..., ScipyObject]:
        shapes = [value for _, value in self.shapes]
        return lambda *x: getattr(built, name)(*x, *shapes)

    def has_formula(self, built: ScipyObject, name: str) -> bool:
        stats = scipy_stats()
        base = stats.rv_discrete if isinstance(built, stats.rv_discrete) else stats.rv_continuous
        hooks = (f"_{name}", "_logpdf") if name == "pdf" else (f"_{name}",)
        return any(getattr(getattr(built, h), "__func__", 0) is not getattr(base, h) for h in hooks)


@attrs.frozen(repr=False)
class Instance(Recipe):
    """One of the newer classes, such as `Uniform`, and its parameters."""

    kind: str | type
    parameters: Parameters

    def __repr__(self) -> str:
        return f"{getattr(self.kind, '__name__', self.kind)}({_listed(self.parameters)})"

    def build(self) -> ScipyObject:
        kind = getattr(scipy_stats(), self.kind) if isinstance(self.kind, str) else self.kind
        return kind(**dict(self.parameters))


@attrs.frozen(repr=False)
class Made(Recipe):
    """What was given to `make_distribution`, and the parameters."""

    family: str | Held
    parameters: Parameters

    def __repr__(self) -> str:
        return f"make_distribution({self.family})({_listed(self.parameters)})"

    def build(self) -> ScipyObject:
        return scipy_stats().make_distribution(_family(self.family))(**dict(self.parameters))


@attrs.frozen(repr=False)
class Transformed(Recipe):
    """An operation on one of the newer objects."""

    operation: str
    distribution: Recipe
    numbers: tuple[float, ...] = ()

    def __repr__(self) -> str:
        return _OPERATIONS[self.operation][0].format(self.distribution, *self.numbers)

    def build(self) -> ScipyObject:
        _, apply = _OPERATIONS[self.operation]
        return apply(scipy_stats(), self.distribution.build(), *self.numbers)


@attrs.frozen(repr=False)
class Mixed(Recipe):
    """SciPy's `Mixture`."""

    components: tuple[Recipe, ...]
    weights: tuple[float, ...]

    def __repr__(self) -> str:
        return f"Mixture({list(self.components)}, weights={list(self.weights)})"

    def build(self) -> ScipyObject:
        parts = [component.build() for component in self.components]
        return scipy_stats().Mixture(parts, weights=self.weights)


@attrs.frozen(repr=False)
class Opaque(Recipe):
    """A newer object of a kind that cannot be taken apart."""

    held: Held

    def __repr__(self) -> str:
        return str(self.held.thing)

    def build(self) -> ScipyObject:
        return self.held.thing


def _family(family: str | Held) -> ScipyObject:
    return family.thing if isinstance(family, Held) else getattr(scipy_stats(), family)


def _listed(parameters: Parameters) -> str:
    return ", ".join(f"{name}={value!r}" for name, value in parameters)
