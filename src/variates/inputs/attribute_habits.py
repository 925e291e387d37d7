"""Errors for the methods that SciPy, NumPy and R have, and for a method called on a class."""

import functools
import inspect
from abc import ABCMeta
from collections.abc import Callable
from types import FunctionType
from typing import TYPE_CHECKING, Protocol

# Each habit, a method that its holder must have for the advice to be true, and the advice.
_ATTRIBUTES = [
    ("rvs random draw rand", "first", "use sample(horizon, source=seed)"),
    ("rvs random draw rand", "sample", "use sample(size, source=seed)"),
    ("stats summary", "describe", "use mean(), var(), skewness() and kurtosis(), or describe()"),
    ("quantile icdf inv_cdf inverse_cdf", "ppf", "use ppf(q)"),
    ("percentile", "ppf", "use ppf(q), with q from 0 to 1"),
    ("value_at_risk VaR", "ppf", "use ppf(level)"),
    ("tvar cvar TVaR CVaR", "expected_shortfall", "use expected_shortfall(level)"),
    ("ccdf survival", "sf", "use sf(x)"),
    ("iccdf", "isf", "use isf(q)"),
    ("variance", "var", "use var()"),
    ("sd stdev stddev standard_deviation", "std", "use std()"),
    ("skew", "skewness", "use skewness()"),
    ("expect", "expectation", "use expectation(f)"),
    ("map apply", "transform", "use transform(f)"),
    ("truncated trunc", "truncate", "use truncate(low, high)"),
    ("censor censored cap", "clip", "use clip(low, high)"),
    ("args kwds params parameters", "ppf", "its parameters are attributes, named as in its repr"),
    ("pdf", "pmf", "it is discrete, so use pmf(x)"),
    ("logpdf", "logpmf", "it is discrete, so use logpmf(x)"),
    ("pmf", "pdf", "it is continuous, so use pdf(x), or cdf(b) - cdf(a) for a probability"),
    ("logpmf", "logpdf", "it is continuous, so use logpdf(x)"),
    ("density prob", "pdf", "use pdf(x)"),
    ("density prob", "pmf", "use pmf(x)"),
    ("log_prob", "logpdf", "use logpdf(x)"),
    ("log_prob", "logpmf", "use logpmf(x)"),
    ("fit", "from_data", "use {}.from_data(data)"),
    ("from_data", "fit", "use {}.fit(data), or Piecewise.from_data(data) for no family"),
    ("fit", "ppf", "fit a named family, as in Gamma.fit(data), or rank them by variates.fit(data)"),
    ("var variance", "cov", "use cov()"),
    ("mean var std median ppf quantile", "marginals", "each of its marginals has its own"),
    ("cdf sf pdf pmf", "marginals", "variates.expect(f, d) estimates a probability"),
    ("ppf percentile median value_at_risk", "sensitivity", "use quantile(q), with q from 0 to 1"),
    ("std var min max", "sensitivity", "use that of its array, values"),
    (
        "mean var std median cdf sf ppf pdf pmf",
        "_attempt",
        "it only draws; truncate gives a distribution",
    ),
    ("describe summary", "sensitivity", "print it for a table"),
]


def missing_attribute(kind: type, name: str, holder: str) -> str:
    """The message for an attribute that a class and its instances lack."""
    message = f"{holder} has no attribute {name!r}"
    for habits, needed, advice in _ATTRIBUTES:
        if name in habits.split() and (owner := _owner(kind, needed)):
            public = kind if needed == "fit" else owner  # A Constant has no from_data of its own.
            return f"{message}; {advice.format(public.__name__)}"
    return message


def _owner(kind: type, name: str) -> type | None:
    """The class that defines an attribute."""
    return next((base for base in kind.__mro__ if name in vars(base)), None)


def explain_attribute(self: object, name: str) -> object:
    """A `__getattr__`. Hide it from type checkers, or they would let every mistake pass."""
    kind = type(self)
    if _owner(kind, name):
        return object.__getattribute__(self, name)  # A property failed, and its error says more.
    message = missing_attribute(
        kind, name, f"this {getattr(kind, '_PLAIN_NAME', '') or kind.__name__}"
    )
    raise AttributeError(message, name=name, obj=self)


def _class_attribute(cls: type, name: str) -> object:
    if name[:1] == "_" or not cls.__module__.startswith("variates."):
        return type.__getattribute__(cls, name)
    try:
        value = type.__getattribute__(cls, name)
    except AttributeError:
        message = missing_attribute(cls, name, f"the class {cls.__name__}")
        if name in ("rvs", "stats"):
            message += f" on {_made(cls)}"
        raise AttributeError(message, name=name, obj=cls) from None
    if type(value) is FunctionType and (owner := _owner(cls, name)) and vars(owner)[name] is value:
        return _needing_instance(cls, owner, name, value)
    return value


@functools.cache
def _needing_instance(
    cls: type, owner: type, name: str, method: Callable[..., object]
) -> Callable[..., object]:
    @functools.wraps(method)
    def checked(*args: object, **kwargs: object) -> object:
        if not (args and isinstance(args[0], owner)):
            call = f"{_made(cls)}.{name}({', '.join(_places(method)[1:])})"
            raise TypeError(f"{name} needs a distribution, not its class: write {call}")
        return method(*args, **kwargs)

    # So that pickle finds it again.
    checked.__module__, checked.__qualname__ = cls.__module__, f"{cls.__qualname__}.{name}"
    return checked


def _made(cls: type) -> str:
    """The call that makes an instance."""
    return f"{cls.__name__}({', '.join(_places(cls))})"


def _places(function: Callable[..., object]) -> list[str]:
    parameters = inspect.signature(function).parameters.values()
    return [p.name for p in parameters if p.kind is p.POSITIONAL_OR_KEYWORD]


if TYPE_CHECKING:
    ExplainsClassCalls = ABCMeta
else:

    class ExplainsClassCalls(type(Protocol)):
        """The metaclass that meets `Normal.cdf(0)`. A look-up on an instance never comes here.

        Its base lets a user's subclass also inherit from an abstract class or a protocol.
        """

        __getattribute__ = _class_attribute
        __instancecheck__ = type.__instancecheck__  # Those of the base are several times slower.
        __subclasscheck__ = type.__subclasscheck__
