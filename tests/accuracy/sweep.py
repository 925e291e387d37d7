"""The worst relative error of each family's functions against mpmath, beside SciPy's.

`python -m tests.accuracy.sweep [distributions a family]` prints the table in the docs. Each
distribution gets random parameters, log-uniform over the ranges below, and is tried at quantiles
out to 1e-300 in both tails. Where moving a point by one float changes the true value by more than
1e-12, the error is scaled down by the same factor, for both libraries.
"""

import math
import sys
import warnings

import numpy as np
import scipy.stats as st
from mpmath import mp, mpf

import variates as vt
from tests.oracle import relative_error
from tests.truth import exact_at

GOAL = 1e-12


def _pairs(rng):
    """For each family, a function that draws one of our distributions and SciPy's twin, if any."""

    def orders(low, high):
        return 10 ** rng.uniform(low, high)

    def chance():
        return (orders(-20, 0), rng.random(), 1 - orders(-15, 0))[rng.integers(3)]

    def place():
        return (0.0, orders(-5, 5), -orders(-5, 5))[rng.integers(3)]

    def interval():
        low = place()
        return low, low + orders(-3, 5)

    def triangle(low, high):
        mode = (low, high, low + rng.random() * (high - low))[rng.integers(3)]
        reference = st.triang((mode - low) / (high - low), low, high - low)
        return vt.Triangular(low, mode, high), reference

    def shifted(ours, theirs, *shapes):
        parameters = (*shapes, place(), orders(-5, 5))
        return ours(*parameters), theirs(*parameters)

    def tail_shape():
        return (orders(-2, 1), orders(-20, 0))[rng.integers(2)] * (-1, 1)[rng.integers(2)]

    def hypergeometric(good, bad):
        return vt.Hypergeometric(good, bad, int((good + bad) ** rng.random()))

    def zipf():
        if rng.integers(2):
            return vt.Zipf(1 + orders(-6, 2))
        s = (1 - orders(-12, 0), 1, 1 + orders(-12, 2))[rng.integers(3)]
        return vt.Zipf(s, int(orders(0, 15)))

    def categories(weights):
        reference = st.rv_discrete(values=(range(len(weights)), weights / weights.sum()))
        return vt.Categorical(weights), reference

    return {
        "Bernoulli": lambda: (vt.Bernoulli(p := chance()), st.bernoulli(p)),
        "Binomial": lambda: (vt.Binomial(n := int(orders(0, 15)), p := chance()), st.binom(n, p)),
        "Geometric": lambda: (vt.Geometric(p := chance()), st.geom(p)),
        "Poisson": lambda: (vt.Poisson(rate := orders(-20, 15)), st.poisson(rate)),
        "NegativeBinomial": lambda: (
            distribution := vt.NegativeBinomial(n := orders(-3, 9), p := chance()),
            st.nbinom(n, p) if p > 1e-6 else distribution,  # SciPy can stall below that.
        ),
        "DiscreteUniform": lambda: (
            vt.DiscreteUniform(-3, high := int(orders(0, 15))),
            st.randint(-3, high + 1),
        ),
        "Categorical": lambda: categories(10 ** rng.uniform(-30, 0, 12)),
        "Uniform": lambda: (
            distribution := vt.Uniform(*interval()),
            st.uniform(distribution.low, distribution.high - distribution.low),
        ),
        "Exponential": lambda: (vt.Exponential(rate := orders(-15, 15)), st.expon(0, 1 / rate)),
        "Gamma": lambda: (
            vt.Gamma(shape := orders(-3, 9), rate := orders(-15, 15)),
            st.gamma(shape, 0, 1 / rate),
        ),
        "Pareto": lambda: (
            vt.Pareto(scale := orders(-5, 5), shape := orders(-3, 9)),
            st.pareto(shape, 0, scale),
        ),
        "Triangular": lambda: triangle(*interval()),
        "Normal": lambda: (vt.Normal(mu := place(), sigma := orders(-5, 5)), st.norm(mu, sigma)),
        "LogNormal": lambda: (
            vt.LogNormal(mu := rng.uniform(-10, 10), sigma := orders(-3, 1)),
            st.lognorm(sigma, 0, math.exp(mu)),
        ),
        "Weibull": lambda: (
            vt.Weibull(shape := orders(-3, 9), scale := orders(-5, 5)),
            st.weibull_min(shape, 0, scale),
        ),
        "Beta": lambda: (vt.Beta(a := orders(-3, 9), b := orders(-3, 9)), st.beta(a, b)),
        "Cauchy": lambda: shifted(vt.Cauchy, st.cauchy),
        "Laplace": lambda: shifted(vt.Laplace, st.laplace),
        "Logistic": lambda: shifted(vt.Logistic, st.logistic),
        "Gumbel": lambda: shifted(vt.Gumbel, st.gumbel_r),
        "StudentT": lambda: shifted(vt.StudentT, st.t, orders(-2, (3, 15)[rng.integers(2)])),
        "GeneralizedPareto": lambda: shifted(vt.GeneralizedPareto, st.genpareto, tail_shape()),
        "GeneralizedExtremeValue": lambda: shifted(
            vt.GeneralizedExtremeValue, lambda xi, *rest: st.genextreme(-xi, *rest), tail_shape()
        ),
        "LogLogistic": lambda: (
            vt.LogLogistic(shape := orders(-3, 9), scale := orders(-5, 5)),
            st.fisk(shape, 0, scale),
        ),
        "ChiSquared": lambda: (vt.ChiSquared(df := orders(-2, 12)), st.chi2(df)),
        "F": lambda: (vt.F(m := orders(-2, 12), n := orders(-2, 12)), st.f(m, n)),
        "InverseGamma": lambda: (
            vt.InverseGamma(shape := orders(-3, 9), scale := orders(-5, 5)),
            st.invgamma(shape, 0, scale),
        ),
        "InverseGaussian": lambda: [vt.InverseGaussian(mu := orders(-5, 5), mu * orders(-9, 9))],
        "PERT": lambda: [vt.PERT(*triangle(*interval())[0]._parameters)],
        "Hypergeometric": lambda: [hypergeometric(int(orders(0, 9)), int(orders(0, 12)))],
        "BetaBinomial": lambda: [vt.BetaBinomial(int(orders(0, 4)), orders(-3, 9), orders(-3, 9))],
        "Zipf": lambda: [zipf()],
    }


FAMILIES = list(_pairs(None))


def _true_values(distribution, x):
    log_density, tails = exact_at(distribution, x)
    density = "pmf" if hasattr(distribution, "pmf") else "pdf"
    plain = mp.exp(log_density) if log_density > -1e6 else mpf(0)
    return {density: plain, f"log{density}": log_density, **tails._asdict()}


def _error(name, got, true):
    if name == "logpdf" and abs(true) < 1 and math.isfinite(got):  # It passes through 0.
        return float(abs(got - true))
    return relative_error(got, true)


def _function_errors(distribution, subjects, x):
    true, discrete = _true_values(distribution, x), hasattr(distribution, "pmf")
    nudged = math.nextafter(x, distribution.median())
    beside = true if discrete else _true_values(distribution, nudged)
    for name, value in true.items():
        excuse = max(1, _error(name, float(beside[name]), value) / GOAL)
        yield [_error(name, float(getattr(d, name)(x)), value) / excuse for d in subjects]


def _quantile_error(distribution, x, q, upper):
    """The smallest relative move of x, in factors of 2, that brackets the true quantile."""
    low, high = map(float, distribution.support())
    if not low <= x <= high:
        return math.inf
    discrete, largest = hasattr(distribution, "pmf"), sys.float_info.max
    if q > 0.5:
        q, upper = 1 - q, not upper

    def reached(point, slack):
        if not low <= point < high or (point == low and not discrete):
            return point >= high
        tails = exact_at(distribution, math.floor(point) if discrete else point)[1]
        return tails.sf <= q * (1 + slack) if upper else tails.cdf >= q * (1 - slack)

    x = min(max(x, -largest), largest)
    centre = getattr(distribution, "loc", getattr(distribution, "mu", 0) * (low < 0))
    size = max(abs(x), 1 if discrete else 1e-307, abs(centre))
    for move in [0.0] * discrete + [2.0**k for k in (*range(-52, -36), *range(-36, 1, 6))]:
        before = min(x - move * size, math.nextafter(x, -math.inf))
        if reached(x + move * size, 1e-15) and not reached(before, -1e-15):
            return move
    return math.inf


def worst_errors(family, distributions, *, with_scipy=False):
    """The worst error of the functions, then of the quantiles: ours, then SciPy's if asked for."""
    rng = np.random.default_rng(FAMILIES.index(family))
    functions, quantiles = [], []
    for _ in range(distributions):
        subjects = _pairs(rng)[family]()[: 1 + with_scipy]
        distribution, (low, high) = subjects[0], subjects[0].support()
        for name in ("ppf", "isf"):
            for q in (rng.random(), 10 ** rng.uniform(-20, 0), 10 ** rng.uniform(-300, 0)):
                points = [float(getattr(d, name)(q)) for d in subjects]
                quantiles.append(
                    [_quantile_error(distribution, x, q, name == "isf") for x in points]
                )
                x = points[0]
                if low < x < high or (hasattr(distribution, "pmf") and math.isfinite(x)):
                    functions.extend(_function_errors(distribution, subjects, x))
    return np.max(functions, axis=0), np.max(quantiles, axis=0)


def _cell(error):
    return "exact" if error == 0 else "≥ 1" if error >= 1 else f"{error:.0e}"


if __name__ == "__main__":
    warnings.simplefilter("ignore")
    print("| Family | Functions | SciPy's | Quantiles | SciPy's |\n|---|---|---|---|---|")
    for family in FAMILIES:
        errors = worst_errors(family, int(sys.argv[1]) if sys.argv[1:] else 100, with_scipy=True)
        cells = [cell for pair in errors for cell in [*map(_cell, pair), "not run"][:2]]
        print(f"| {family} | {' | '.join(cells)} |", flush=True)
