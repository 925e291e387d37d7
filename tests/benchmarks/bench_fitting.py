"""Maximum-likelihood fits beside `scipy.stats`, and how a ranking's time grows."""

from statistics import geometric_mean

import numpy as np
from scipy import stats

import variates as vt
from tests.benchmarks.harness import Row, race

TITLE = "Fitting"


def _complete(name, family, scipy_family, data, **fixed):
    peers = {"SciPy": lambda: scipy_family.fit(data, **fixed)}
    return race(name, lambda: family.fit(data), peers, unit="ms", target="2×")


def _censored(name, family, scipy_family, values, ends):
    data, censored = np.minimum(values, ends), values > ends
    held = stats.CensoredData.right_censored(data, censored)
    peers = {"SciPy": lambda: scipy_family.fit(held, floc=0)}
    return race(name, lambda: family.fit(data, censored=censored), peers, unit="ms", target="2×")


def rows():
    rng, n = np.random.default_rng(1), 10**5
    lives, waits, ends = 9 * rng.weibull(1.5, 10 * n), rng.gamma(2.5, 3, n), rng.uniform(0, 25, n)
    fits = [
        _complete("Weibull, 1e6 values", vt.Weibull, stats.weibull_min, lives, floc=0),
        _complete("Student's t, 1e5 values", vt.StudentT, stats.t, 3 + 2 * rng.standard_t(4, n)),
        _censored("Weibull, 1e5, right-censored", vt.Weibull, stats.weibull_min, lives[:n], ends),
        _censored("Gamma, 1e5, right-censored", vt.Gamma, stats.gamma, waits, ends),
    ]
    yield from fits
    ours, theirs = zip(*((row.ours, row.peers["SciPy"]) for row in fits), strict=True)
    yield Row(
        "Geometric mean", geometric_mean(ours), "ms", {"SciPy": geometric_mean(theirs)}, "10×"
    )
    for power in (4, 5, 6):
        data, target = lives[: 10**power], "1 s" * (power == 4)
        yield race(
            f"All families, 1e{power} values", lambda x=data: vt.fit(x), unit="s", target=target
        )
