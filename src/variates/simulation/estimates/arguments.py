"""How the variables of some inputs become a function's arguments."""

import inspect
from collections.abc import Callable, Sequence
from typing import NamedTuple, TypeAlias

import numpy as np

from variates.distributions.core.distribution import Distribution
from variates.inputs.numbers import describe
from variates.multivariate.base import MultivariateDistribution

Input: TypeAlias = Distribution | MultivariateDistribution

_Kind = inspect.Parameter


class Arguments(NamedTuple):
    """For each variable, its keyword if it is passed by one, and what results call it."""

    keywords: tuple[str | None, ...]
    labels: tuple[str, ...]


def marginals_of(inputs: Sequence[Input]) -> list[Distribution]:
    """The distribution of each variable."""
    return [m for i in inputs for m in ([i] if isinstance(i, Distribution) else i._marginals)]


def arguments_for(f: Callable[..., object], inputs: Sequence[Input]) -> Arguments:
    """Named variables go by keyword, and the others fill the parameters that are left, in order.

    A function that takes no keywords, such as a ufunc or one of `*args`, gets them all in order.
    """
    if not callable(f):
        raise TypeError(f"f must be a function, got {describe(f)}")
    names = [name for each in inputs for name in _names_of(each)]
    given = [name for name in names if name is not None]
    if len(set(given)) < len(given):
        repeated = next(name for name in given if given.count(name) > 1)
        raise ValueError(f"the inputs must not share a name, but two are called {repeated!r}")
    signature = _signature(f)
    if signature is None:
        return Arguments((None,) * len(names), _labels(names, []))
    parameters = signature.parameters.values()
    ordered = [p for p in parameters if p.kind <= _Kind.POSITIONAL_OR_KEYWORD]
    free = [p.name for p in ordered if p.name not in given]
    keywords = list(names)
    if not any(p.name in given or p.kind is _Kind.VAR_KEYWORD or _needs(p) for p in parameters):
        keywords, free = [None] * len(names), []
    unnamed = [place for place, name in enumerate(names) if name is None]
    for rank, (place, name) in enumerate(zip(unnamed, free, strict=False)):
        if ordered[rank].name != name:  # Its position is taken by a named variable.
            keywords[place] = name
    try:
        signature.bind(*range(keywords.count(None)), **dict.fromkeys(filter(None, keywords)))
    except TypeError as error:
        named = f", with the names {describe(given)}" if given else ""
        raise TypeError(
            f"f must take one argument for each variable, {len(names)} here{named}: {error}"
        ) from None
    return Arguments(tuple(keywords), _labels(names, free))


def _names_of(each: Input) -> Sequence[str | None]:
    if isinstance(each, Distribution):
        return [None]
    return each._names or [None] * len(each._marginals)


def _needs(parameter: inspect.Parameter) -> bool:
    """Whether a parameter has a name that callers can use, and no default."""
    named = parameter.kind in (_Kind.POSITIONAL_OR_KEYWORD, _Kind.KEYWORD_ONLY)
    return named and parameter.default is parameter.empty


def _signature(f: Callable[..., object]) -> inspect.Signature | None:
    if isinstance(f, np.ufunc):  # It would take one more array as the place for its output.
        return inspect.Signature([_Kind(f"x{i}", _Kind.POSITIONAL_ONLY) for i in range(f.nin)])
    try:
        return inspect.signature(f, follow_wrapped=False)
    except (TypeError, ValueError):  # Some built-in functions have none.
        return None


def _labels(names: Sequence[str | None], free: Sequence[str]) -> tuple[str, ...]:
    parameters, taken = iter(free), {*names, *free}
    spare = (f"x{i}" if f"x{i}" not in taken else f"input {i}" for i in range(len(names)))
    return tuple(name or next(parameters, x) for name, x in zip(names, spare, strict=True))
