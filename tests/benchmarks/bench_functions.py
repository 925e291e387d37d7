"""Functions on a million points, beside `scipy.stats`."""

import scipy.stats as st

import variates as vt
from tests.benchmarks.bench_draws import FAMILIES, MORE_FAMILIES
from tests.benchmarks.harness import best_times, race

TITLE = "Functions on a million points"
N = 10**6
# SciPy is timed on fewer points where a million would take it longer than this.
_PEER_SECONDS, _TRIAL = 0.1, 5000

FURTHER = [
    (vt.Normal(1, 2), st.norm(1, 2), ["logpdf", "ppf"]),
    (vt.Gamma(50), st.gamma(50), ["logpdf", "sf", "ppf"]),
    (vt.Beta(2.5, 5.5), st.beta(2.5, 5.5), ["logpdf", "cdf", "ppf"]),
    (vt.StudentT(5), st.t(5), ["logpdf", "cdf", "ppf"]),
    (vt.StudentT(2), st.t(2), ["ppf"]),
    (vt.Beta(0.5, 0.5), st.beta(0.5, 0.5), ["ppf"]),
    (vt.LogNormal(0, 0.5), st.lognorm(0.5), ["ppf"]),
    (vt.Triangular(0, 1, 3), st.triang(1 / 3, 0, 3), ["ppf"]),
    (vt.F(5, 20), st.f(5, 20), ["pdf", "sf", "ppf"]),
    (vt.InverseGamma(3), st.invgamma(3), ["pdf", "cdf"]),
    (vt.InverseGaussian(1, 3), st.invgauss(1 / 3, 0, 3), ["cdf", "ppf"]),
    (vt.PERT(20, 30, 60), st.beta(2, 4, 20, 40), ["pdf", "ppf"]),
    (vt.Cauchy(), st.cauchy(), ["pdf", "cdf"]),
    (vt.LogLogistic(3), st.fisk(3), ["cdf", "ppf"]),
    (vt.GeneralizedExtremeValue(0.1), st.genextreme(-0.1), ["logpdf", "ppf"]),
    (vt.GeneralizedPareto(0.2), st.genpareto(0.2), ["sf", "ppf"]),
    (vt.Hypergeometric(40, 60, 20), st.hypergeom(100, 40, 20), ["pmf"]),
    (vt.Zipf(2.5), st.zipf(2.5), ["logpmf"]),
]


def _function(name, distribution, scipy_distribution, function, target="2×"):
    source = vt.Uniform() if function == "ppf" else distribution
    x = source.sample(N, source=1)
    ours, theirs = getattr(distribution, function), getattr(scipy_distribution, function)
    trial = best_times({0: lambda: theirs(x[:_TRIAL])}, seconds=0, least_rounds=1)[0]
    peer_points = min(N, int(_TRIAL * _PEER_SECONDS / trial))
    peers = {"SciPy": lambda: theirs(x[:peer_points])}
    row = race(f"{name}: `{function}`", lambda: ours(x), peers, per=N, target=target, seconds=0.1)
    row.peers["SciPy"] *= N / peer_points
    return row


def rows():
    for name, (distribution, scipy_distribution, _) in (FAMILIES | MORE_FAMILIES).items():
        if scipy_distribution is not None:
            for function in ("pmf" if hasattr(distribution, "pmf") else "pdf", "cdf"):
                yield _function(name, distribution, scipy_distribution, function)
    for distribution, scipy_distribution, functions in FURTHER:
        for function in functions:
            yield _function(repr(distribution), distribution, scipy_distribution, function)
    for name in ("Poisson(3.7)", "Poisson(1000)", "Binomial(20, 0.2)", "Binomial(5000, 0.3)"):
        yield _function(name, *FAMILIES[name][:2], "ppf", "50×")
    for name in ("Gamma(0.5)", "Gamma(2.5)"):
        yield _function(name, *FAMILIES[name][:2], "ppf", "5×")
