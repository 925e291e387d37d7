"""Functions on a million points, beside `scipy.stats`."""

import numpy as np

import variates as vt
from tests.benchmarks.bench_draws import FAMILIES, MORE_FAMILIES
from tests.benchmarks.harness import race

TITLE = "Functions on a million points"
N = 10**6
FEWER = 50_000  # SciPy's slowest functions are timed on fewer points.


def _function(name, distribution, scipy_distribution, function, x, target):
    ours, theirs = getattr(distribution, function), getattr(scipy_distribution, function)
    peers = {"SciPy": lambda: theirs(x)}
    return race(
        f"{name}: `{function}`", lambda: ours(x), peers, per=len(x), target=target, seconds=0.3
    )


def rows():
    for name, (distribution, scipy_distribution, _) in (FAMILIES | MORE_FAMILIES).items():
        if scipy_distribution is not None:
            # SciPy's categorical distribution makes a table of points by values.
            x = distribution.sample(
                FEWER if isinstance(distribution, vt.Categorical) else N, source=1
            )
            for function in ("pmf" if hasattr(distribution, "pmf") else "pdf", "cdf"):
                yield _function(name, distribution, scipy_distribution, function, x, "1×")
    q = np.random.default_rng(0).random(N)
    for name in ("Poisson(3.7)", "Poisson(1000)", "Binomial(20, 0.2)", "Binomial(5000, 0.3)"):
        yield _function(name, *FAMILIES[name][:2], "ppf", q, "50×")
    for name in ("Gamma(0.5)", "Gamma(2.5)"):
        distribution, scipy_distribution, _ = FAMILIES[name]
        yield race(
            f"{name}: `inversion`",
            lambda distribution=distribution: distribution.sample(N, method="inversion", source=1),
            {
                "SciPy `ppf`": lambda scipy_distribution=scipy_distribution: scipy_distribution.ppf(
                    q
                )
            },
            per=N,
            target="5×",
        )
