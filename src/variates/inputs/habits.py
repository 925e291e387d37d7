"""Errors for the arguments that SciPy, NumPy and R take, which name the call that works here.

Each thing keeps one name, so none of these is accepted.
"""

import functools
import inspect
from collections.abc import Callable, Collection
from typing import ParamSpec, TypeVar

P = ParamSpec("P")
T = TypeVar("T")

_SEEDS = "random_state rng seed generator"
_SIZES = "size n shape num_samples n_samples"
_KEYWORDS = {
    _SEEDS: ("source", "a seed or a NumPy generator"),
    f"{_SEEDS} source": ("sources", "seeds or NumPy generators"),
    _SIZES: ("size", "a count or a shape"),
    "floc fscale fshape f0 f1 fa fb loc scale": ("fixed", "a mapping from parameters to values"),
}
# What other libraries call a parameter, and what it may be called here.
_PARAMETERS = {
    "loc location mean meanlog": "mu loc",
    "scale sigma std sd stddev sdlog s": "sigma scale",
    "lam lambda_ lambd": "rate",
    "mu": "loc",
    "a alpha k c b xi shape1 concentration": "shape a alpha exponent",
    "beta shape2": "b",
    "a min left lower": "low",
    "b max right upper": "high",
    "peak likely": "mode",
    "p prob probs pvals probabilities": "p weights",
    "size r": "n",
    "nu k": "df",
    "dfn dfnum": "df1",
    "dfd dfden": "df2",
    "ngood": "good",
    "nbad": "bad",
    "nsample": "draws",
    "cov Sigma": "covariance",
    "corr rho correlation": "correlation rank_correlation",
    "a": "multiplier",
    "c": "increment",
    "m": "modulus",
    "d": "dim",
    _SEEDS: "seed",
}
# Where a new name is not enough, since the meaning differs too.
_CONVERSIONS = {
    "Exponential": {"scale mean mu beta": "it takes a rate, so use Exponential.from_mean({})"},
    "Gamma": {"scale theta": "it takes a rate, so use Gamma.from_scale(shape, {})"},
    "GeneralizedExtremeValue": {"c": "SciPy's genextreme(c) is GeneralizedExtremeValue(-c)"},
    "Hypergeometric": {"M n N": "SciPy's hypergeom(M, n, N) is Hypergeometric(n, M - n, N)"},
    "InverseGaussian": {"scale": "SciPy's invgauss(mu, scale=s) is InverseGaussian(mu * s, s)"},
    "LogLogistic": {"alpha beta": "write LogLogistic(shape, scale), where scale is the median"},
    "LogNormal": {
        "loc scale": "SciPy's lognorm(s, loc, scale) is LogNormal(np.log(scale), s) + loc"
    },
    "NegativeBinomial": {"mu": "R's size and mu are NegativeBinomial(size, size / (size + mu))"},
    "Poisson": {"mu mean": "write Poisson(rate), where the rate is the mean"},
    "Triangular": {
        "c": "SciPy's triang(c, loc, scale) is Triangular(loc, loc + c * scale, loc + scale)"
    },
    "Weibull": {"alpha beta": "write Weibull(shape, scale)"},
}


def unknown_keyword(function: str, keyword: str, known: Collection[str]) -> TypeError:
    """The error for a keyword argument that is not one of `known`."""
    message = f"{function}() got an unexpected keyword argument {keyword!r}"
    for habits, (ours, what) in _KEYWORDS.items():
        if keyword in habits.split() and ours in known:
            return TypeError(f"{message}; pass {ours}=, which takes {what}")
    return TypeError(f"{message}; it takes {', '.join(known)}")


def _parameter_advice(kind: type, keyword: str, known: Collection[str], usual: str) -> str:
    name = kind.__name__
    for habits, advice in _CONVERSIONS.get(name, {}).items():
        if keyword in habits.split():
            return advice.format(keyword)
    is_moment = keyword in ("mean", "std", "sd", "stddev", "var", "variance")
    if is_moment and name != "Normal" and hasattr(kind, "from_moments"):
        return f"write {usual}" + f", or {name}.from_moments(mean, std)" * (len(known) == 2)
    if "low" in known and keyword in ("loc", "scale"):
        return f"write {usual}, with low = loc and high = loc + scale"
    for habits, names in _PARAMETERS.items():
        if keyword in habits.split() and (ours := [n for n in names.split() if n in known]):
            # In NumPy `size` counts the draws, and in R a binomial's trials.
            drawn = f"; for variates, write {usual}.sample(size)" * (keyword == "size")
            return f"write {usual}, where that is called {ours[0]}{drawn}"
    if keyword in f"size source {_SEEDS}".split() and hasattr(kind, "sample"):
        return f"for variates, write {usual}.sample(size, source=seed)"
    if keyword in ("loc", "scale") and hasattr(kind, "ppf"):
        return f"write {usual} {'+' if keyword == 'loc' else '*'} {keyword}"
    return f"write {usual}"


def explains_keywords(function: Callable[P, T]) -> Callable[P, T]:
    """Make a function refuse `seed=`, or an argument too many, with the call that works."""
    code = function.__code__
    named = code.co_varnames[: code.co_argcount + code.co_kwonlyargcount]
    known = [name for name in named if name not in ("self", "cls")]
    places = code.co_argcount - (len(named) - len(known))
    takes_style = code.co_flags & inspect.CO_VARKEYWORDS

    def refusal(args: tuple[object, ...], unknown: list[str]) -> TypeError:
        kind: type | None = None
        if function.__name__ in ("__init__", "__new__"):
            kind = args[0] if isinstance(args[0], type) else type(args[0])
        name = (kind or function).__name__
        usual = f"{name}({', '.join([*known[:places], *(f'{k}=...' for k in known[places:])])})"
        if not unknown:
            given = len(args) - (len(named) - len(known))
            drawn = ", and .sample(size) for variates" * hasattr(kind, "sample")
            return TypeError(f"{name}() got {given} positional arguments; write {usual}{drawn}")
        if kind is None:
            return unknown_keyword(name, unknown[0], known)
        advice = _parameter_advice(kind, unknown[0], known, usual)
        return TypeError(f"{name}() got an unexpected keyword argument {unknown[0]!r}; {advice}")

    @functools.wraps(function)
    def checked(*args: P.args, **kwargs: P.kwargs) -> T:
        if takes_style:  # Any other keyword is Matplotlib's to judge.
            if not (unknown := [keyword for keyword in _SEEDS.split() if keyword in kwargs]):
                return function(*args, **kwargs)
        else:
            try:
                return function(*args, **kwargs)
            except TypeError:
                surplus = len(args) > code.co_argcount and not code.co_flags & inspect.CO_VARARGS
                if not ((unknown := [k for k in kwargs if k not in known]) or surplus):
                    raise
        raise refusal(args, unknown)

    return checked
