"""Errors that meet the habits of SciPy, NumPy and R, and name the call that works here.

Each thing keeps one name, so none of these is accepted.
"""

import functools
import inspect
from collections.abc import Callable, Collection
from typing import ParamSpec, TypeVar

from variates.inputs.numbers import is_number

P = ParamSpec("P")
T = TypeVar("T")

CALLED_ON_CLASS = "sample needs a distribution, not its class: write Normal(0, 1).sample(5)"

_ATTRIBUTES = {
    "rvs random draw rand": "use sample(size, source=seed)",
    "stats summary": "use mean(), var(), skewness() and kurtosis(), or describe() for a table",
    "quantile icdf inv_cdf inverse_cdf": "use ppf(q)",
    "percentile": "use ppf(q), with q from 0 to 1",
    "value_at_risk VaR": "use ppf(level)",
    "tvar cvar TVaR CVaR": "use expected_shortfall(level)",
    "ccdf survival": "use sf(x)",
    "iccdf": "use isf(q)",
    "variance": "use var()",
    "sd stdev stddev standard_deviation": "use std()",
    "skew": "use skewness()",
    "expect": "use expectation(f)",
    "log_prob": "use logpdf(x) or logpmf(x)",
    "pdf": "it is discrete, so use pmf(x)",
    "logpdf": "it is discrete, so use logpmf(x)",
    "pmf": "it is continuous, so use pdf(x), or cdf(b) - cdf(a) for a probability",
    "logpmf": "it is continuous, so use logpdf(x)",
}
_SEEDS = "random_state rng seed generator"
_KEYWORDS = {
    _SEEDS: ("source", "a seed or a NumPy generator"),
    f"{_SEEDS} source": ("sources", "seeds or NumPy generators"),
    "n shape num_samples n_samples": ("size", "a count or a shape"),
}
# What other libraries call a parameter, and what it may be called here.
_PARAMETERS = {
    "loc mean meanlog": "mu loc",
    "scale std sd stddev sdlog s": "sigma scale",
    "lam lambda_ lambd mu": "rate mu loc",
    "a alpha k c b": "shape a",
    "beta": "b rate",
    "a min left lower": "low",
    "b max right upper": "high",
    "c peak": "mode",
    "prob": "p",
    "size r": "n",
    "nu": "df",
}


def missing_attribute(holder: str, name: str) -> str:
    """The message for an attribute that a distribution does not have."""
    advice = [text for habits, text in _ATTRIBUTES.items() if name in habits.split()]
    return "; ".join([f"this {holder} has no attribute {name!r}", *advice])


def no_order(other: object, is_distribution: bool) -> object:
    """Refuse `<` and its kin, which people write for a probability."""
    if is_distribution:
        raise TypeError(
            "distributions have no order; P(A > B) for independent draws is (a - b).sf(0), and "
            "the larger draw is variates.maximum(a, b)"
        )
    if is_number(other) or getattr(other, "ndim", None) == 0:
        raise TypeError(
            f"a distribution cannot be compared with a number; P(X > {other}) is d.sf({other}), "
            f"and P(X <= {other}) is d.cdf({other})"
        )
    return NotImplemented


def unknown_keyword(function: str, keyword: str, known: Collection[str]) -> TypeError:
    """The error for a keyword argument that is not one of `known`."""
    message = f"{function}() got an unexpected keyword argument {keyword!r}"
    for habits, (ours, what) in _KEYWORDS.items():
        if keyword in habits.split() and ours in known:
            return TypeError(f"{message}; pass {ours}=, which takes {what}")
    return TypeError(f"{message}; it takes {', '.join(known)}")


def unknown_parameter(family: type, keyword: str, known: Collection[str]) -> TypeError:
    """The same for a family, where a parameter may need converting and not just renaming."""
    name = family.__name__
    message = f"{name}() got an unexpected keyword argument {keyword!r}"
    usual = f"{name}({', '.join(known)})"
    if keyword in ("scale", "mean") and hasattr(family, "from_mean"):
        return TypeError(f"{message}; it takes a rate, so use {name}.from_mean({keyword})")
    if keyword == "scale" and hasattr(family, "from_scale"):
        return TypeError(f"{message}; it takes a rate, so use {name}.from_scale(shape, scale)")
    if keyword in ("mean", "std", "sd") and name != "Normal" and len(known) == 2:
        return TypeError(f"{message}; write {usual}, or {name}.from_moments(mean, std)")
    if name == "LogNormal" and keyword == "scale":
        return TypeError(f"{message}; SciPy's lognorm(s, scale=m) is LogNormal(np.log(m), s)")
    if "low" in known and keyword in ("loc", "scale"):
        return TypeError(f"{message}; write {usual}, with low = loc and high = loc + scale")
    for habits, names in _PARAMETERS.items():
        if keyword in habits.split() and (ours := [n for n in names.split() if n in known]):
            return TypeError(f"{message}; write {usual}, where that is called {ours[0]}")
    shift = f"; to shift it, add a number: {usual} + loc" if keyword == "loc" else ""
    return TypeError(f"{message}; write {usual}{shift}")


def explains_keywords(function: Callable[P, T]) -> Callable[P, T]:
    """Make a function refuse `seed=` and the like with the keyword that works."""
    code = function.__code__
    named = code.co_varnames[: code.co_argcount + code.co_kwonlyargcount]
    known = [name for name in named if name != "self"]
    takes_style = code.co_flags & inspect.CO_VARKEYWORDS

    @functools.wraps(function)
    def checked(*args: P.args, **kwargs: P.kwargs) -> T:
        if takes_style:  # Any other keyword is Matplotlib's to judge.
            if not (unknown := [keyword for keyword in _SEEDS.split() if keyword in kwargs]):
                return function(*args, **kwargs)
        else:
            try:
                return function(*args, **kwargs)
            except TypeError:
                if not (unknown := [keyword for keyword in kwargs if keyword not in known]):
                    raise
        if function.__name__ == "__init__":
            raise unknown_parameter(type(args[0]), unknown[0], known)
        raise unknown_keyword(function.__name__, unknown[0], known)

    return checked
