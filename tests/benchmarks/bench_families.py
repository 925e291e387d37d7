"""Default draws of the further families, beside NumPy and SciPy."""

import numpy as np
import scipy.stats as st

import variates as vt
from tests.benchmarks.harness import race

TITLE = "More families"
N = 10**6

# Our distribution, and NumPy's method with its arguments.
WITH_NUMPY = [
    (vt.Cauchy(), "standard_cauchy"),
    (vt.Laplace(), "laplace"),
    (vt.Logistic(), "logistic"),
    (vt.Gumbel(), "gumbel"),
    (vt.GeneralizedPareto(0.5, 0, 0.5), "pareto", 2),
    (vt.StudentT(5), "standard_t", 5),
    (vt.ChiSquared(1), "chisquare", 1),
    (vt.ChiSquared(2), "chisquare", 2),
    (vt.ChiSquared(7), "chisquare", 7),
    (vt.F(1, 10), "f", 1, 10),
    (vt.F(5, 20), "f", 5, 20),
    (vt.InverseGaussian(1, 3), "wald", 1, 3),
    (vt.Hypergeometric(4, 48, 5), "hypergeometric", 4, 48, 5),
    (vt.Hypergeometric(900, 300, 700), "hypergeometric", 900, 300, 700),
    (vt.Hypergeometric(9 * 10**8, 9 * 10**8, 9 * 10**8), "hypergeometric", *[9 * 10**8] * 3),
    (vt.Zipf(2), "zipf", 2),
    (vt.Zipf(4), "zipf", 4),
]
WITH_SCIPY = [
    (vt.LogLogistic(3), st.fisk(3)),
    (vt.GeneralizedExtremeValue(0.1), st.genextreme(-0.1)),
    (vt.InverseGamma(3), st.invgamma(3)),
    (vt.PERT(20, 30, 60), st.beta(2, 4, 20, 40)),
    (vt.BetaBinomial(100, 2, 38), st.betabinom(100, 2, 38)),
    (vt.BetaBinomial(10**6, 2, 38), st.betabinom(10**6, 2, 38)),
]
# For array parameters: the range of each colour's balls, and of the draws.
URNS = [((5, 50), (1, 10)), ((50, 500), (10, 100)), ((1000, 10**4), (5, 50))]


def _draws(ours, peer, theirs, target=""):
    return race(repr(ours), lambda: ours.sample(N), {peer: theirs}, per=N, target=target)


def rows():
    rng = np.random.default_rng(1)
    for ours, name, *arguments in WITH_NUMPY:
        draw = getattr(rng, name)
        yield _draws(ours, "NumPy", lambda f=draw, a=arguments: f(*a, size=N), "2×")
    for ours, theirs in WITH_SCIPY:
        yield _draws(ours, "SciPy", lambda d=theirs: d.rvs(N, random_state=rng))
    for balls, draws in URNS:
        urns = *rng.integers(*balls, (2, N)), rng.integers(*draws, N)
        name = f"Hypergeometric, arrays of {balls[0]} to {balls[1]} balls a colour"
        peers = {"NumPy": lambda urns=urns: rng.hypergeometric(*urns)}
        yield race(name, vt.Hypergeometric(*urns).sample, peers, per=N, target="2×")
