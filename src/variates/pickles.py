"""Pickles that outlive a move: they name `variates._rebuild` and a class, but never its module."""

import copyreg
import importlib
import sys
import types
from collections.abc import Callable, Iterator, Mapping

from variates.diagnostics.comparison.report import Comparison, Row
from variates.diagnostics.goodness.p_value import GoodnessOfFit
from variates.diagnostics.source_checks.verdict import SourceCheck
from variates.distributions.bridge.recipes import Held, Recipe, Transformed
from variates.distributions.composite.piecewise.pieces import Pieces
from variates.distributions.composite.transform.affine import Affine
from variates.distributions.composite.truncation.interval import Truncated
from variates.distributions.core.distribution import Distribution
from variates.distributions.kinds.results import Continuous, Discrete, Mixed
from variates.distributions.summaries.description import Description
from variates.fitting.data.observations import Intervals, Observations
from variates.fitting.data.points import Points
from variates.fitting.ranking.report import FitRow, Ranking
from variates.numerics.panels.from_polynomial import ExactPolynomial
from variates.simulation.models.sensitivity import RankCorrelation
from variates.simulation.processes.rate_table import RateTable
from variates.sources.core.source import UniformSource

VERSION = 2

# With the public classes, these and their subclasses are what a stored object can hold.
_PRIVATE = (Distribution, UniformSource, Recipe, Held, Pieces, ExactPolynomial, RateTable)
_RESULTS = (
    Comparison,
    Row,
    GoodnessOfFit,
    SourceCheck,
    Description,
    Ranking,
    FitRow,
    Observations,
    Intervals,
    Points,
    RankCorrelation,
)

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
# In these classes, version 1 had a field "law" where there is now this one.
_OLD_OPERAND_FIELDS: dict[type, str] = {
    Affine: "base",
    Truncated: "base",
    Transformed: "distribution",
}

_by_name: dict[str, object] = {}


def install(public: Mapping[str, object]) -> None:
    """Make our classes pickle by their names, and the old modules answer for them."""
    importlib.import_module("variates.operations")  # With it, every class is loaded.
    _by_name.update({c.__name__: c for root in (*_PRIVATE, *_RESULTS) for c in _tree(root)})
    _by_name.update(public)
    for kind in _by_name.values():
        if isinstance(kind, type) and not issubclass(kind, Warning):
            copyreg.pickle(kind, _reduce)
    for folder, files in _OLD_MODULES.items():
        for name in (f"variates.{folder}.{file}" for file in files.split()):
            module = sys.modules.setdefault(name, types.ModuleType(name))
            vars(module).update(__getattr__=_old_name)
    for holder, field in _OLD_OPERAND_FIELDS.items():
        holder.__setstate__ = _renaming(holder.__setstate__, field)  # type: ignore[attr-defined]


def rebuild(version: int, name: str, *arguments: object) -> object:
    """A blank object, which pickle then gives its state. Stored data names this function."""
    kind = _by_name.get(name)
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
    """A class and its subclasses, less the type checkers' and those that attrs replaced."""
    if getattr(sys.modules.get(kind.__module__), kind.__name__, None) is kind:
        yield kind
    subclass: type
    for subclass in type.__subclasses__(kind):
        if subclass not in (Discrete, Continuous, Mixed):
            yield from _tree(subclass)


def _old_name(name: str) -> object:
    try:
        return _by_name[_OLD_CLASS_NAMES.get(name, name)]
    except KeyError:
        raise AttributeError(name) from None


def _renaming(restore: Callable[[object, object], None], field: str) -> Callable[..., None]:
    def set_state(instance: object, state: dict[str, object]) -> None:
        restore(instance, {field if name == "law" else name: v for name, v in state.items()})

    return set_state
