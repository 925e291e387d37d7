"""Pickles that outlive a move: they name `variates._rebuild` and a class, but never its module."""

import copyreg
import importlib.util
import sys
import types
from collections.abc import Callable, Iterable, Iterator, Mapping

from variates.distributions.bridge.recipes import Held, Recipe, Transformed
from variates.distributions.composite.piecewise.pieces import Pieces
from variates.distributions.core.distribution import Distribution
from variates.distributions.kinds.results import Continuous, Discrete, Mixed
from variates.numerics.panels.from_polynomial import ExactPolynomial
from variates.sources.core.source import UniformSource

VERSION = 2

# With the public classes, these and their subclasses are what a stored object can hold.
_PRIVATE = (Distribution, UniformSource, Recipe, Held, Pieces, ExactPolynomial)

# Version 1 named modules. These have since moved.
_OLD_MODULES = {
    "diagnostics": "comparing comparison envelope goodness lattice qq source_checks",
    "distributions": "base method mixed rejection continuous.base discrete.base",
    "distributions.composite": "affine continuous_truncated discrete_affine mixture piecewise"
    " piecewise_pieces sums truncated",
    "numerics": "polynomial_panels",
    "samplers": "base",
    "simulation": "estimate heavy_tails monte_carlo paths poisson_process quantiles",
    "sources": "base halton lcg mrg32k3a numpy_adapter philox python_adapters rsource shielded"
    " sobol",
}
_OLD_CLASS_NAMES = {"Shielded": "UserSubclassAdapter"}

BY_NAME: dict[str, object] = {}


def install(public: Mapping[str, object], private: Iterable[type] = ()) -> None:
    """Make those of our classes that are loaded pickle by their names."""
    BY_NAME.update({c.__name__: c for root in (*_PRIVATE, *private) for c in _tree(root)})
    BY_NAME.update(public)
    for kind in BY_NAME.values():
        if isinstance(kind, type) and not issubclass(kind, Warning):
            copyreg.pickle(kind, _reduce)


def open_version_1() -> None:
    """Make the old modules answer for their classes."""
    for folder, files in _OLD_MODULES.items():
        for name in (f"variates.{folder}.{file}" for file in files.split()):
            if name not in sys.modules and not importlib.util.find_spec(
                name
            ):  # Some are now folders.
                sys.modules[name] = types.ModuleType(name)
            vars(importlib.import_module(name)).update(__getattr__=_old_name)
    rename_operand(Transformed, "distribution")


def rename_operand(holder: type, field: str) -> None:
    """In this class, version 1 had a field "law" where there is now `field`."""
    restore = holder.__setstate__  # type: ignore[attr-defined]

    def set_state(instance: object, state: dict[str, object]) -> None:
        restore(instance, {field if name == "law" else name: v for name, v in state.items()})

    holder.__setstate__ = set_state  # type: ignore[attr-defined]


def rebuild(version: int, name: str, *arguments: object) -> object:
    """A blank object, which pickle then gives its state. Stored data names this function."""
    kind = _named(name)
    if version > VERSION or not isinstance(kind, type):
        raise ValueError(f"this pickle of a {name} is from a newer release of variates; upgrade it")
    new: Callable[..., object] = object.__new__ if issubclass(kind, Distribution) else kind.__new__
    return new(kind, *arguments)


rebuild.__module__, rebuild.__qualname__ = "variates", "_rebuild"


def _reduce(instance: object) -> tuple[Callable[..., object], tuple[object, ...], object]:
    usual = instance.__reduce_ex__(4)
    assert isinstance(usual, tuple)
    state = usual[2] if len(usual) > 2 else None
    return rebuild, (VERSION, type(instance).__name__, *usual[1][1:]), state


def _tree(kind: type) -> Iterator[type]:
    """A class and our subclasses of it, less the type checkers' and those that attrs replaced."""
    home = sys.modules.get(kind.__module__) if kind.__module__.startswith("variates.") else None
    if getattr(home, kind.__name__, None) is kind:
        yield kind
    subclass: type
    for subclass in type.__subclasses__(kind):
        if subclass not in (Discrete, Continuous, Mixed):
            yield from _tree(subclass)


def _named(name: str) -> object:
    if name not in BY_NAME:
        importlib.import_module("variates.deferred")
    return BY_NAME.get(name)


def _old_name(name: str) -> object:
    # Tools ask every module for other names, and that must load nothing.
    ours = name[:1].isupper() or name in sys.modules["variates"].__all__
    if not (found := ours and _named(_OLD_CLASS_NAMES.get(name, name))):
        raise AttributeError(name)
    return found
