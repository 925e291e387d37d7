"""Pickles of distributions, as users of earlier releases have them on disk.

`python -m tests.package.stored` adds a line for each expression below that has none yet.
It never changes a line.
"""

import base64
import json
import pickle
from pathlib import Path

import numpy as np
import scipy.stats as st

import variates as vt

FILE = Path(__file__).with_name("stored_distributions.jsonl")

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
]


def build(expression):
    return eval(expression, vars(vt) | {"np": np, "st": st})


def rows():
    return [json.loads(line) for line in FILE.read_text().splitlines()]


if __name__ == "__main__":
    with FILE.open("a") as lines:
        known = {row["expression"] for row in rows()}
        for expression in EXPRESSIONS:
            if expression not in known:
                stored = base64.b64encode(pickle.dumps(build(expression), 4)).decode()
                print(json.dumps({"expression": expression, "pickle": stored}), file=lines)
