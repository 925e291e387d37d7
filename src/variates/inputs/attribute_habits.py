"""Errors for the methods and families that SciPy, NumPy and R have."""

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


# Other names for the families, in lower case, and what to write.
_FAMILIES = {
    "gaussian norm": "Normal(mu, sigma)",
    "erlang": "Gamma(shape, rate)",
    "expon": "Exponential(rate)",
    "lognorm": "LogNormal(mu, sigma)",
    "binom": "Binomial(n, p)",
    "nbinom": "NegativeBinomial(n, p)",
    "t": "StudentT(df)",
    "chi2 chisquare": "ChiSquared(df)",
    "weibull_min": "Weibull(shape, scale)",
    "gev genextreme": "GeneralizedExtremeValue(shape, loc, scale)",
    "gpd genpareto": "GeneralizedPareto(shape, loc, scale)",
    "truncatednormal truncnorm": "Normal(mu, sigma).truncate(low, high)",
    "halfnormal halfnorm": "abs(Normal(0, sigma))",
    "empirical ecdf": "Categorical.from_data(data), or Piecewise.from_data(data) for a density",
    "compoundpoisson": "severity.iid_sum(Poisson(rate))",
    "seed default_rng": "sample(size, source=seed), or one source = Xoshiro(seed) for all draws",
}


def missing_export(name: str) -> AttributeError:
    """The error for a name that the package lacks. Python itself offers a close spelling."""
    advice = [f"; use {call}" for names, call in _FAMILIES.items() if name.lower() in names.split()]
    return AttributeError(f"module 'variates' has no attribute {name!r}{''.join(advice)}")


def _missing_attribute(kind: type, name: str, holder: str) -> str:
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
    message = _missing_attribute(
        kind, name, f"this {getattr(kind, '_PLAIN_NAME', '') or kind.__name__}"
    )
    raise AttributeError(message, name=name, obj=self)
