"""The named families, in each regime of their algorithms."""

import math

import scipy.stats as st

import variates as vt
from tests.common.case import Case
from tests.truth import exact


def row(distribution, reference=None, name=None):
    return Case(
        name or repr(distribution).replace(" ", ""),
        distribution,
        reference,
        exact=exact(distribution),
    )


def categorical(name, weights, values):
    reference = st.rv_discrete(values=(values, [w / sum(weights) for w in weights]))()
    return row(vt.Categorical(weights, values), reference, name)


CASES = [
    row(vt.Bernoulli(0.2), st.bernoulli(0.2)),
    row(vt.Bernoulli(0.97), st.bernoulli(0.97)),
    row(vt.Bernoulli(0)),
    row(vt.Bernoulli(1)),
    row(vt.Binomial(20, 0.2), st.binom(20, 0.2)),
    row(vt.Binomial(40, 0.5), st.binom(40, 0.5)),
    row(vt.Binomial(30, 0.93), st.binom(30, 0.93)),
    row(vt.Binomial(400, 0.8), st.binom(400, 0.8)),
    row(vt.Binomial(5000, 0.3), st.binom(5000, 0.3)),
    row(vt.Binomial(10**15, 0.4)),
    row(vt.Binomial(10**17, 5e-17)),
    row(vt.Binomial(0, 0.5)),
    row(vt.Binomial(4, 0)),
    row(vt.Binomial(4, 1)),
    row(vt.Geometric(0.2), st.geom(0.2)),
    row(vt.Geometric(0.75, start=0), st.geom(0.75, loc=-1)),
    row(vt.Geometric(0.0015), st.geom(0.0015)),
    row(vt.Geometric(1e-13)),
    row(vt.Geometric(1)),
    row(vt.Poisson(0.05), st.poisson(0.05)),
    row(vt.Poisson(3.7), st.poisson(3.7)),
    row(vt.Poisson(10), st.poisson(10)),
    row(vt.Poisson(1000), st.poisson(1000)),
    row(vt.Poisson(1e15)),
    row(vt.Poisson(0)),
    row(vt.NegativeBinomial(2.5, 0.3), st.nbinom(2.5, 0.3)),
    row(vt.NegativeBinomial(0.2, 0.01), st.nbinom(0.2, 0.01)),
    row(vt.NegativeBinomial(3000, 0.6), st.nbinom(3000, 0.6)),
    row(vt.NegativeBinomial(4, 1e-9)),
    row(vt.NegativeBinomial(4, 1)),
    row(vt.DiscreteUniform(1, 6), st.randint(1, 7)),
    row(vt.DiscreteUniform(-20, 28), st.randint(-20, 29)),
    row(vt.DiscreteUniform(0, 3 * 10**9 - 1)),
    row(vt.DiscreteUniform(-(2**63), 2**63 - 1)),
    row(vt.DiscreteUniform(7, 7)),
    categorical("Categorical-four", [0.2, 0.15, 0.25, 0.4], [1, 2, 3, 4]),
    categorical("Categorical-groups", [6, 6, 6, 6, 6, 15, 13, 14, 15, 13], list(range(10))),
    categorical("Categorical-thousand", [1 + k % 17 for k in range(1000)], list(range(1000))),
    row(vt.Categorical([0, 3, 0, 1, 2, 0], [9, 2.5, 0, -1.5, 4, -7]), name="Categorical-zeros"),
    row(vt.Categorical.from_data([3, 1, 4, 1, 5, 9, 2, 6, 5, 3, 5]), name="Categorical-data"),
    row(vt.Uniform(), st.uniform()),
    row(vt.Uniform(-3, 5), st.uniform(-3, 8)),
    row(vt.Exponential(3), st.expon(scale=1 / 3)),
    row(vt.Gamma(0.01, 2), st.gamma(0.01, scale=0.5)),
    row(vt.Gamma(0.4, 2), st.gamma(0.4, scale=0.5)),
    row(vt.Gamma(1), st.gamma(1)),
    row(vt.Gamma(2.5, 0.01), st.gamma(2.5, scale=100)),
    row(vt.Gamma(1000, 3), st.gamma(1000, scale=1 / 3)),
    row(vt.Gamma(1e15)),
    row(vt.Pareto(500, 9.5), st.pareto(9.5, scale=500)),
    row(vt.Pareto(1, 0.5)),
    row(vt.Triangular(0, 1, 2), st.triang(0.5, 0, 2)),
    row(vt.Triangular(-1, -1, 3), st.triang(0, -1, 4)),
    row(vt.Triangular(0, 1, 1), st.triang(1)),
    row(vt.Triangular(2, 3, 10), st.triang(0.125, 2, 8)),
    row(vt.Normal(), st.norm()),
    row(vt.Normal(-40, 0.3), st.norm(-40, 0.3)),
    row(vt.LogNormal(1, 0.5), st.lognorm(0.5, scale=math.e)),
    row(vt.LogNormal(0, 3), st.lognorm(3)),
    row(vt.Weibull(0.5, 2), st.weibull_min(0.5, scale=2)),
    row(vt.Weibull(1.5, 1000), st.weibull_min(1.5, scale=1000)),
    row(vt.Weibull(6, 1), st.weibull_min(6)),
    row(vt.Beta(2, 5), st.beta(2, 5)),
    row(vt.Beta(0.7, 0.3), st.beta(0.7, 0.3)),
    row(vt.Beta(30, 0.9), st.beta(30, 0.9)),
    row(vt.Beta(0.01, 0.02)),
    row(vt.Beta(1e9, 3e9)),
]
