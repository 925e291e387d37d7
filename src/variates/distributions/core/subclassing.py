"""Puts the functions of a user's subclass behind the usual handling of arguments."""

from collections.abc import Callable

from variates.basics.array_types import Floats, Reals
from variates.distributions.core.evaluation import QUANTILES
from variates.distributions.core.gateway import operations
from variates.inputs.functions import call_on_arrays


def own_function(cls: type, name: str) -> Callable[..., object] | None:
    """The class's own `cdf`, `pdf` or the like, unless that is adopted already."""
    function: Callable[..., object] | None = vars(cls).get(name)
    return None if hasattr(function, "_is_adopted") else function


def adopt(cls: type, name: str, function: Callable[..., object]) -> None:
    """Make a user's function the hook, and give the class the usual public method."""
    quantile = name in QUANTILES

    def hook(self: "operations.Distribution", x: Floats) -> Floats:
        whole = self._on_integers and not quantile
        return call_on_arrays(name, lambda x: function(self, x), x, whole=whole)

    def of_points(self: "operations.Distribution", x: object) -> Reals:
        return self._evaluate(name, lambda x: hook(self, x), x)

    def of_probabilities(self: "operations.Distribution", q: object) -> Reals:
        return self._quantile(name, lambda q: hook(self, q), q)

    public = of_probabilities if quantile else of_points
    public.__name__, public.__doc__, vars(public)["_is_adopted"] = name, function.__doc__, True
    setattr(cls, f"_{name}", hook)
    setattr(cls, name, public)
