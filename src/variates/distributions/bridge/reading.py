"""Takes SciPy's objects apart into recipes. What the bridge knows of their insides is here."""

import inspect
from collections.abc import Iterable, Mapping
from importlib.metadata import version
from numbers import Integral

import numpy as np

from variates.distributions.bridge.recipes import (
    Classic,
    Held,
    Instance,
    Made,
    Mixed,
    Opaque,
    Parameters,
    Recipe,
    ScipyObject,
    Transformed,
    scipy_stats,
)
from variates.inputs.numbers import describe, real_array


def is_classic(thing: object) -> bool:
    """Whether this is an `rv_continuous` or an `rv_discrete`."""
    return isinstance(thing, scipy_stats().rv_continuous | scipy_stats().rv_discrete)


def is_newer(thing: object) -> bool:
    """Whether this is one of the objects that SciPy has had since 1.15."""
    return bool(_lineage(thing)) and all(hasattr(thing, name) for name in ("icdf", "ccdf"))


def is_discrete(built: object) -> bool:
    """Whether a SciPy object of either generation is a distribution on the integers."""
    return bool({"rv_discrete", "DiscreteDistribution"} & _lineage(built))


def _lineage(thing: object) -> set[str]:
    """SciPy exports few of its base classes, and has moved them between releases."""
    return {kind.__name__ for kind in type(thing).__mro__ if kind.__module__.startswith("scipy.")}


def classic_parameters(
    family: ScipyObject, args: Iterable[object], kwds: Mapping[str, object]
) -> tuple[Parameters, float, float]:
    """The shapes, loc and scale, however they were passed."""
    names = (family.shapes or "").replace(",", " ").split()
    given = {
        "loc": 0,
        "scale": 1,
        **dict(zip([*names, "loc", "scale"], args, strict=False)),
        **kwds,
    }
    if missing := [name for name in names if name not in given]:
        raise TypeError(
            f"frozen must be a distribution with its parameters, got the family {family.name}; "
            f"call it first, as in {family.name}({', '.join(missing)})"
        )
    if family.name == "poisson_binom" and (p := real_array("p", given["p"])).ndim == 1:
        shapes: Parameters = (("p", tuple(p.tolist())),)  # Its one shape is a list.
    else:
        shapes = tuple((name, _single(name, given[name])) for name in names)
    return shapes, _single("loc", given["loc"]), _single("scale", given["scale"])


def family_of(thing: ScipyObject) -> str | Held:
    """SciPy's name for one of its own families, or a copy of a user's."""
    name = getattr(thing, "name", None)
    known: ScipyObject = getattr(scipy_stats(), name, None) if isinstance(name, str) else None
    if type(known) is type(thing) and (known.a, known.b) == (thing.a, thing.b):
        return str(name)
    return Held.of(thing)


def newer_recipe(newer: ScipyObject) -> Recipe:
    """The recipe of one of the newer objects. One whose insides have changed is kept whole."""
    try:
        return _taken_apart(newer)
    except AttributeError:
        _single("support", newer.support()[0])
        return _kept_whole(newer)


def unreadable(reason: str) -> RuntimeError:
    """The error for an object whose insides have changed too much."""
    return RuntimeError(
        f"from_scipy cannot read this object of SciPy {version('scipy')}: {reason}; "
        "it works with SciPy 1.15 to 1.17"
    )


def _kept_whole(newer: ScipyObject) -> Opaque:
    held, levels = Held.of(newer), np.array([0.25, 0.75])
    # Copying a `Normal` gives a standard one.
    if not np.array_equal(held.thing.icdf(levels), newer.icdf(levels)):
        raise unreadable("it cannot be taken apart, and a copy of it is another distribution")
    return Opaque(held)


def _taken_apart(newer: ScipyObject) -> Recipe:
    if hasattr(newer, "components"):
        return Mixed(tuple(map(newer_recipe, newer.components)), tuple(newer.weights.tolist()))
    given = {name: _single(name, value) for name, value in newer._original_parameters.items()}
    if np.isnan(newer.support()).any():
        raise ValueError(f"frozen must have valid parameters, got {given} for {newer}")
    if hasattr(newer, "_dist") or "TransformedDistribution" in _lineage(newer):
        return _transformed(newer) or _kept_whole(newer)
    kind, parameters = type(newer), tuple(sorted(given.items()))
    if kind.__name__ == "CustomDistribution" and (origin := _origin(kind)) is not None:
        return Made(family_of(origin), parameters)
    name = kind.__name__.removeprefix("Standard")
    exported = kind.__module__.startswith("scipy.") and hasattr(scipy_stats(), name)
    return Instance(name if exported else kind, parameters)


def standardised(recipe: Recipe) -> tuple[Recipe, float, float]:
    """A plainer recipe, and the loc and scale that give this one from it."""
    if isinstance(recipe, Transformed) and recipe.operation == "affine":
        (inner, loc, scale), (times, plus) = standardised(recipe.distribution), recipe.numbers
        return inner, loc * times + plus, scale * times
    if isinstance(recipe, Instance) and recipe.kind == "Normal":
        given = dict(recipe.parameters)
        return (
            Classic("norm", ()),
            _single("mu", given.get("mu", 0)),
            _single("sigma", given.get("sigma", 1)),
        )
    if isinstance(recipe, Made):
        family = Classic(recipe.family, ()).build()
        if is_classic(family):
            shapes, _, _ = classic_parameters(family, (), dict(recipe.parameters))
            return Classic(recipe.family, shapes), 0.0, 1.0
    return recipe, 0.0, 1.0


def _origin(kind: type) -> object:
    """What `make_distribution` was given: the class has borrowed its methods."""
    formulas = (value for name, value in vars(kind).items() if name.endswith("_formula"))
    return next((formula.__self__ for formula in formulas if inspect.ismethod(formula)), None)


def _transformed(newer: ScipyObject) -> Recipe | None:
    inner, kind = newer_recipe(newer._dist), type(newer).__name__
    if kind == "ShiftedScaledDistribution":
        return Transformed("affine", inner, (float(newer.scale), float(newer.loc)))
    if kind == "TruncatedDistribution":
        return Transformed("truncate", inner, (float(newer.lb), float(newer.ub)))
    if kind == "OrderStatisticDistribution":
        return Transformed("order", inner, (int(newer.r), int(newer.n)))
    if kind == "FoldedDistribution":
        return Transformed("abs", inner)
    forward = getattr(newer, "_g", None)
    if forward is np.exp or forward is np.log:
        return Transformed(forward.__name__, inner)
    if inspect.isfunction(forward) and forward.__module__.startswith("scipy."):
        maker = forward.__qualname__.split(".")
        if "__rtruediv__" in maker:
            return Transformed("__rtruediv__", inner)
        other = inspect.getclosurevars(forward).nonlocals.get("other")
        for operation in "__pow__", "__rpow__":
            if operation in maker and other is not None:
                return Transformed(operation, inner, (_single("the power", other),))
    return None


def _single(name: str, value: object) -> float:
    """A Python number. Ints stay ints, since some of SciPy's formulas count with them."""
    array = real_array(name, value)
    if array.ndim:
        raise ValueError(
            f"frozen must have single numbers for parameters, got {name}={describe(value)}; "
            "convert one distribution at a time"
        )
    return int(value) if isinstance(value, Integral) and abs(array) < 2**63 else float(array)
