"""Pickles as users of earlier releases have them on disk.

`python -m tests.package.stored` adds a line, in today's format, for each expression below that has
none in that format yet. It never changes a line.
"""

import base64
import json
import pickle
import random
from pathlib import Path

import attrs
import numpy as np
import scipy.stats as st

import variates as vt

FILE = Path(__file__).with_name("stored_pickles.jsonl")
VERSION = 2

EXPRESSIONS = [
    "Bernoulli(0.3)",
    "Binomial([5, 20], 0.2)",
    "Geometric(0.2, start=0)",
    "Poisson(3.7)",
    "NegativeBinomial(2.5, 0.3)",
    "DiscreteUniform(1, 6)",
    "Categorical([2, 1, 4], [0.5, 3, 7])",
    "Categorical([2, 1], ['sun', 'rain'])",
    "Uniform(2, 6)",
    "Exponential(3)",
    "Gamma(2.5, 3)",
    "Pareto(500, 2.5)",
    "Triangular(0, 1, 3)",
    "Normal([[0], [1]], [1, 2])",
    "LogNormal(1, 0.5)",
    "Weibull(1.5, 2)",
    "Beta(2, 5)",
    "Piecewise([(0, 1, np.polynomial.Polynomial([0, 1])), (3, 4, 0.5)])",
    "Piecewise([(-np.inf, 0, np.exp)])",
    "Piecewise.histogram([0, 1, 3], [2, 1])",
    "Piecewise.linear([0, 1, 3], [0, 2, 1])",
    "Mixture([Gamma(2, 0.01), Pareto(500, 2.5)], [0.9, 0.1]).truncate(high=50_000)",
    "Mixture([Poisson(1), Binomial(9, 0.5)])",
    "Mixture([Bernoulli(0), Exponential()], [7, 3])",
    "Mixture([Bernoulli(0), Exponential()], [7, 3]).truncate(high=2)",
    "1 - 2 * Mixture([Bernoulli(0), Exponential()], [7, 3])",
    "Poisson(2).truncate(low=1)",
    "1 - 0.5 * Poisson(2)",
    "Exponential() + 1",
    "DiscreteUniform(1, 6).iid_sum(3)",
    "Geometric(1e-6) + Geometric(2e-6)",
    "Uniform() + Exponential()",
    "Poisson(2) + Normal()",
    "Mixture([Bernoulli(0), Exponential()], [7, 3]).iid_sum(2)",
    "from_scipy(st.t(5, 1, 2))",
    "from_scipy(st.poisson(3))",
    "from_scipy(st.betabinom(9, 2, 3))",
    "from_scipy(st.truncate(st.Normal(), 0, 3))",
    "from_scipy(st.Mixture([st.Normal(), st.Uniform(a=0, b=2)], weights=[0.25, 0.75]))",
    "from_scipy(st.exp(st.Normal()))",
    "from_scipy(st.make_distribution(st.gamma)(a=2))",
    "Categorical([1, 1], [0.1, 0.7]).iid_sum(2) + 0.2",
    "Ramp(2.0)",
    "Ramp(2.0).truncate(low=1) + 1",
    "Rejection(Exponential(), 2)",
    "Rejection(Exponential() + 1)",
    "PoissonProcess(1.5)",
    "PoissonProcess(np.sqrt, bound=9)",
    "PoissonProcess(1.5).paths(3, 4, source=1)",
    "sketch([3, -1.5, 8, 3])",
    "Estimate(1.5, 0.25, 100)",
    "Estimate(1.5, 0.25, 100, True, freedom=15)",
    "Poisson(3).trace(4, method='product', source=1)",
    "goodness_of_fit([0.1, 0.5, 0.7], Uniform())",
    "Antithetic(np.random.default_rng(1))",
    "Antithetic(random.Random(1))",
    "Antithetic(Counter())",
    "Counter()",
    "[Distribution, DiscreteDistribution, ContinuousDistribution, UniformSource, Method, Sampler]",
    "[compare, expect, integrate, from_scipy, goodness_of_fit, check_source, HeavyTailWarning]",
    "[qq_plot, lattice_plot, rejection_plot, Mixture, Piecewise, Philox, Rejection, Gamma]",
    # From version 2 on.
    "Constant(2.5)",
    "Constant([1, 2])",
    *(f"{name}(3)" for name in ("StudentT", "ChiSquared", "Cauchy", "Laplace", "Logistic")),
    *(f"{name}(3)" for name in ("Gumbel", "Zipf")),
    *(f"{name}(3, 2)" for name in ["F", "LogLogistic", "InverseGamma", "InverseGaussian"]),
    "GeneralizedExtremeValue(0.1, 1, 2)",
    "GeneralizedPareto(0.1, 1, 2)",
    "PERT(1, 2, 6)",
    "Hypergeometric(7, 13, 5)",
    "BetaBinomial(9, 2, 3)",
    "Piecewise([(0, 1, np.log1p)], normalize=True, log=True)",
    "Piecewise.from_data([1, 2, 2, 5])",
    "(Exponential(0.1) - 10).clip(0, 40)",
    "2 * Exponential().clip(high=1)",
    "Poisson(3).clip(1, 4)",
    "Normal([0, 1]).truncate(low=0)",
    "Normal([0, 1]).clip(low=0)",
    "Poisson([1, 2]).truncate(low=1)",
    "Normal(1) ** 2",
    "np.log(Gamma(2))",
    "np.sqrt(Poisson(3))",
    "abs(Poisson(3) - 3)",
    "np.ceil(Exponential())",
    "Exponential().transform(np.tanh, np.arctanh)",
    "np.sqrt(Exponential().clip(high=1))",
    "Normal() * Uniform()",
    "Poisson(2) * Normal()",
    "Poisson(2) / Geometric(0.5)",
    "maximum(Normal(), Uniform())",
    "maximum(Poisson(2), Geometric(0.5))",
    "minimum(Poisson(2), Exponential())",
    "Normal().order_statistic(2, 5)",
    "Poisson(2).order_statistic(2, 5)",
    "Exponential().clip(high=1).order_statistic(2, 5)",
    "Weibull(2).iid_sum(Poisson(3))",
    "Weibull(2).iid_sum(Poisson(3) + 1)",
    "DiscreteUniform(1, 6).iid_sum(Poisson(3))",
    "Normal().describe()",
    "PoissonProcess.from_table([0, 1, 3], [2, 1], periodic=True)",
    "Joint({'a': Normal(), 'b': Exponential()}, rank_correlation=0.5)",
    "Joint([Normal(), Uniform()], copula=StudentCopula([[1, 0.5], [0.5, 1]], 4))",
    "MultivariateNormal([0, 1], [[1, 0.5], [0.5, 1]])",
    "Dirichlet([1, 2])",
    "Multinomial(5, [1, 2])",
    "Estimate.from_replications([4, 5, 9])",
    "simulate(np.negative, Uniform(), size=20, source=1)",
    "fit([1, 2, 5], [Exponential], censored=[False, False, True])",
    "Xoshiro(1)",
    "Uniform().stream(source=1)",
    "Uniform().sampler()",
]


@attrs.frozen
class Ramp(vt.ContinuousDistribution):
    width: float

    def support(self):
        return 0, self.width

    def cdf(self, x):
        return (x / self.width) ** 2


class Counter(vt.UniformSource):
    """A user's source, with its own use for one of our private names."""

    def __init__(self):
        self._next = 3

    def fill(self, out):
        out[:] = (self._next + np.arange(len(out))) % 16 / 16
        self._next += len(out)


def sketch(values):
    quantiles = vt.StreamingQuantiles()
    quantiles.update(values)
    quantiles.update(0.5)
    return quantiles


def build(expression):
    public = {name: getattr(vt, name) for name in vt.__all__}
    return eval(expression, public | globals() | {"random": random, "st": st})


def rows():
    return [json.loads(line) for line in FILE.read_text().splitlines()]


def record(version=VERSION):
    known = {row["expression"] for row in rows() if row["version"] == version}
    with FILE.open("a") as lines:
        for expression in EXPRESSIONS:
            if expression not in known:
                stored = base64.b64encode(pickle.dumps(build(expression), 4)).decode()
                row = {"version": version, "expression": expression, "pickle": stored}
                print(json.dumps(row), file=lines)


if __name__ == "__main__":
    from tests.package import stored  # So that the classes above are not pickled as __main__'s.

    stored.record()
