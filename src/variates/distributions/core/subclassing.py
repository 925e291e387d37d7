"""Puts the functions of a user's subclass behind the usual handling of arguments."""

from collections.abc import Callable
from types import MethodType

from variates.basics.array_types import Floats, Reals
from variates.basics.cached import cached
from variates.distributions.core.evaluation import QUANTILES
from variates.distributions.core.gateway import operations
from variates.inputs.functions import UserFunction


@cached
def _adopted(_: object) -> dict[object, UserFunction]:
    """An instance's own functions, each with what has been learnt of how to call it."""
    return {}


def own_function(cls: type, name: str) -> Callable[..., object] | None:
    """The class's own `cdf`, `pdf` or the like, unless that is adopted already."""
    function: Callable[..., object] | None = vars(cls).get(name)
    return None if hasattr(function, "_is_adopted") else function


def adopt(cls: type, name: str, function: Callable[..., object]) -> None:
    """Make a user's function the hook, and give the class the usual public method."""
    quantile = name in QUANTILES

    def hook(self: "operations.Distribution", x: Floats) -> Floats:
        known = _adopted.__get__(self)
        if hook not in known:
            whole = self._on_integers and not quantile
            known[hook] = UserFunction(name, MethodType(function, self), whole=whole)
        return known[hook](x)

    def of_points(self: "operations.Distribution", x: object) -> Reals:
        return self._evaluate(name, lambda x: hook(self, x), x)

    def of_probabilities(self: "operations.Distribution", q: object) -> Reals:
        return self._quantile(name, lambda q: hook(self, q), q)

    public = of_probabilities if quantile else of_points
    public.__name__, public.__doc__, vars(public)["_is_adopted"] = name, function.__doc__, True
    vars(hook)["formula"] = function
    for attribute, value in (name, public), (f"_{name}", hook), ("_adopted", _adopted):
        setattr(cls, attribute, value)


def formula_of(instance: object, name: str) -> Callable[..., object] | None:
    """A function as the user wrote it, if it was adopted."""
    formula = getattr(getattr(instance, f"_{name}"), "formula", None)
    return formula and MethodType(formula, instance)
