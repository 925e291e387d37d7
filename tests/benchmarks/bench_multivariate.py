"""Copulas, the vector families and `simulate`, beside what a NumPy and SciPy user would write."""

from functools import partial

import numpy as np
from scipy import stats

import variates as vt
from tests.benchmarks.harness import race

TITLE = "Several variables"

_CORRELATION = np.array([[1, 0.5, 0.2], [0.5, 1, -0.3], [0.2, -0.3, 1]])
_MARGINALS = [vt.Gamma(2.5), vt.LogNormal(0, 0.5), vt.Beta(2, 5)]
_FROZEN = [stats.gamma(2.5), stats.lognorm(0.5), stats.beta(2, 5)]

rng = np.random.default_rng(1)


def _recipe(correlation, rows, df=None):
    scores = rng.multivariate_normal(np.zeros(len(correlation)), correlation, rows)
    if df is None:
        levels = stats.norm.cdf(scores)
    else:
        levels = stats.t.cdf(scores / np.sqrt(rng.chisquare(df, (rows, 1)) / df), df)
    return np.column_stack([_FROZEN[j % 3].ppf(u) for j, u in enumerate(levels.T)])


def _model(a, b, c):
    return a * b + c


def _families(count):
    """Each vector family, and NumPy's sampler for it as a function of the rows."""
    mean, alpha = np.arange(count), np.linspace(0.5, 5, count)
    covariance = _CORRELATION if count == 3 else (np.eye(count) + 1) / 2
    yield (
        "`MultivariateNormal`",
        vt.MultivariateNormal(mean, covariance),
        partial(rng.multivariate_normal, mean, covariance),
    )
    yield "`Dirichlet`", vt.Dirichlet(alpha), partial(rng.dirichlet, alpha)
    for each in (3, 30, 3000):
        n, p = each * count, alpha / alpha.sum()
        yield f"`Multinomial` of {n:,}", vt.Multinomial(n, p), partial(rng.multinomial, n, p)


def rows():
    n = 10**6
    copulas = {None: vt.GaussianCopula(_CORRELATION), 4: vt.StudentCopula(_CORRELATION, 4)}
    for df, copula in copulas.items():
        yield race(
            f"`{type(copula).__name__}` over a gamma, a lognormal and a beta, 1e6 rows",
            # A new distribution each time, so that its tables count.
            lambda copula=copula: vt.Joint(_MARGINALS, copula=copula).sample(n, source=1),
            {"NumPy and SciPy": partial(_recipe, _CORRELATION, n, df)},
            per=n,
            target="20×" if df is None else "",
        )
    inputs = vt.Joint(_MARGINALS, copula=copulas[None])
    yield race(
        "`simulate` over that Gaussian copula, and a 95th percentile",
        lambda: vt.simulate(_model, inputs, source=1).quantile(0.95),
        {"NumPy and SciPy": lambda: np.quantile(_model(*_recipe(_CORRELATION, n).T), 0.95)},
        per=n,
    )
    for count, size in ((3, n), (100, 30_000), (1000, 3000)):
        for name, ours, peer in _families(count):
            yield race(
                f"{name}, {count:,} variables, a value",
                partial(ours.sample, size, source=1),
                {"NumPy": partial(peer, size)},
                per=count * size,
                target="2×" if count == 3 else "",
            )
        if count > 3:
            correlation = (np.eye(count) + 1) / 2
            marginals = [_MARGINALS[j % 3] for j in range(count)]
            joint = vt.Joint(marginals, copula=vt.GaussianCopula(correlation))
            yield race(
                f"`GaussianCopula` over the same three, {count:,} variables, a value",
                partial(joint.sample, size, source=1),
                {"NumPy and SciPy": partial(_recipe, correlation, size)},
                per=count * size,
            )
