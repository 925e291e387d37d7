"""Functions on a million points, beside `scipy.stats`."""

import scipy.stats as st

import variates as vt
from tests.benchmarks.bench_draws import FAMILIES, MORE_FAMILIES
from tests.benchmarks.harness import race

TITLE = "Functions on a million points"
N = 10**6
# SciPy is timed on fewer points where it takes a microsecond for each, or far longer.
FEWER, FEWEST = 50_000, 500

# Our distribution, SciPy's, and the points that SciPy gets for each function.
FURTHER = [
    (vt.Normal(1, 2), st.norm(1, 2), {"logpdf": N, "ppf": N}),
    (vt.Gamma(50), st.gamma(50), {"logpdf": N, "sf": N, "ppf": FEWER}),
    (vt.Beta(2.5, 5.5), st.beta(2.5, 5.5), {"logpdf": N, "cdf": N, "ppf": FEWER}),
    (vt.StudentT(5), st.t(5), {"logpdf": N, "cdf": N, "ppf": FEWER}),
    (vt.F(5, 20), st.f(5, 20), {"pdf": N, "sf": N, "ppf": FEWER}),
    (vt.InverseGamma(3), st.invgamma(3), {"pdf": N, "cdf": N}),
    (vt.InverseGaussian(1, 3), st.invgauss(1 / 3, 0, 3), {"cdf": N, "ppf": FEWER}),
    (vt.PERT(20, 30, 60), st.beta(2, 4, 20, 40), {"pdf": N, "ppf": FEWER}),
    (vt.Cauchy(), st.cauchy(), {"pdf": N, "cdf": N}),
    (vt.LogLogistic(3), st.fisk(3), {"cdf": N, "ppf": N}),
    (vt.GeneralizedExtremeValue(0.1), st.genextreme(-0.1), {"logpdf": N, "ppf": N}),
    (vt.GeneralizedPareto(0.2), st.genpareto(0.2), {"sf": N, "ppf": N}),
    (vt.Hypergeometric(40, 60, 20), st.hypergeom(100, 40, 20), {"pmf": FEWEST}),
    (vt.Zipf(2.5), st.zipf(2.5), {"logpmf": FEWER}),
]


def _function(name, distribution, scipy_distribution, function, peer_points=N, target="2×"):
    source = vt.Uniform() if function == "ppf" else distribution
    x = source.sample(N, source=1)
    ours, theirs = getattr(distribution, function), getattr(scipy_distribution, function)
    peers = {"SciPy": lambda: theirs(x[:peer_points])}
    row = race(f"{name}: `{function}`", lambda: ours(x), peers, per=N, target=target, seconds=0.1)
    row.peers["SciPy"] *= N / peer_points
    return row


def rows():
    for name, (distribution, scipy_distribution, _) in (FAMILIES | MORE_FAMILIES).items():
        if scipy_distribution is not None:
            # SciPy's categorical distribution makes a table of points by values.
            points = FEWER if isinstance(distribution, vt.Categorical) else N
            for function in ("pmf" if hasattr(distribution, "pmf") else "pdf", "cdf"):
                yield _function(name, distribution, scipy_distribution, function, points)
    for distribution, scipy_distribution, functions in FURTHER:
        for function, points in functions.items():
            yield _function(repr(distribution), distribution, scipy_distribution, function, points)
    for name in ("Poisson(3.7)", "Poisson(1000)", "Binomial(20, 0.2)", "Binomial(5000, 0.3)"):
        yield _function(name, *FAMILIES[name][:2], "ppf", FEWER, "50×")
    for name in ("Gamma(0.5)", "Gamma(2.5)"):
        yield _function(name, *FAMILIES[name][:2], "ppf", FEWER, "5×")
