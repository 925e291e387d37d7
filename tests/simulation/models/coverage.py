"""How often a `Simulation`'s 95% intervals hold the truth. Run by hand:

python -m tests.simulation.models.coverage [runs] [size]
"""

import math
import sys
import warnings

import numpy as np
from scipy import stats

import variates as vt

METHODS = ("plain", "antithetic", "stratified", "sobol")
FIGURES = ("mean", "95th percentile", "expected shortfall", "sf", "sensitivity")


def _lognormal(sigma, pearson):
    """The truth for a lognormal output whose log has this correlation with the first input's."""
    mean, z = math.exp(sigma**2 / 2), stats.norm.ppf(0.95)
    shortfall = mean * stats.norm.sf(z - sigma) / 0.05
    return mean, math.exp(sigma * z), shortfall, 0.05, 6 / math.pi * math.asin(pearson / 2)


_CORRELATED = vt.Joint([vt.LogNormal(0, 0.4)] * 2, copula=vt.GaussianCopula(0.5))
_PERCENTILE = stats.gamma(3).ppf(0.95)
MODELS = {
    "product of correlated lognormals": (
        lambda a, b: a * b,
        [_CORRELATED],
        _lognormal(0.4 * math.sqrt(3), math.sqrt(3) / 2),
    ),
    "sum of three exponentials": (
        lambda a, b, c: a + b + c,
        [vt.Exponential()] * 3,
        (3, _PERCENTILE, 3 * stats.gamma(4).sf(_PERCENTILE) / 0.05, 0.05, None),
    ),
    "one lognormal": (np.exp, [vt.Normal()], (*_lognormal(1, 1)[:4], None)),
}


def coverage(model, method, runs, size, narrowed=1.0):
    """For each figure, the share of seeded runs that cover, with intervals scaled by `narrowed`."""
    f, inputs, truths = MODELS[model]
    covered = np.zeros((np.size(narrowed), len(FIGURES) - (truths[-1] is None)))
    for seed in range(runs):
        run = vt.simulate(f, *inputs, size=size, method=method, source=seed, vectorized=True)
        with warnings.catch_warnings(action="ignore", category=vt.HeavyTailWarning):
            figures = [run.mean(), run.quantile(0.95), run.expected_shortfall(0.95)]
        figures.append(run.sf(truths[1]))
        if truths[-1] is not None:
            figures.append(run.sensitivity()["a"])
        for place, (figure, truth) in enumerate(zip(figures, truths, strict=False)):
            low, high = np.outer(np.subtract(figure.interval(), figure.value), narrowed)
            covered[:, place] += (low <= truth - figure.value) & (truth - figure.value <= high)
    return np.squeeze(covered) / runs


if __name__ == "__main__":
    runs, size = (*map(int, sys.argv[1:]), *(1000, 10_000)[len(sys.argv) - 1 :])
    print(f"{runs:,} runs of {size:,} points: {', '.join(FIGURES)}")
    for model in MODELS:
        for method in METHODS:
            shares = (f"{share:.1%}" for share in coverage(model, method, runs, size))
            print(f"{model:<34}{method:<12}", *shares, flush=True)
