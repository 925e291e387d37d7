"""Sums and compound sums, from building them to their first answer."""

import importlib.util

import variates as vt
from tests.benchmarks.harness import Row, race

TITLE = "Sums"

TASKS = [(2, 4, 9), (3, 5, 12), (1, 2, 6), (4, 7, 15), (5, 6, 11)]
MANY_TASKS = [(1 + i % 5, 3 + i % 7 + i % 5, 14 + i % 11 + i // 4) for i in range(30)]

# Each has our sum, OpenTURNS's terms, and a point.
SUMS = {
    "5 triangulars": (
        lambda: sum(vt.Triangular(*task) for task in TASKS),
        lambda ot: [ot.Triangular(*task) for task in TASKS],
        30.0,
    ),
    "30 triangulars": (
        lambda: sum(vt.Triangular(*task) for task in MANY_TASKS),
        lambda ot: [ot.Triangular(*task) for task in MANY_TASKS],
        330.0,
    ),
    "10 lognormals": (
        lambda: vt.LogNormal(0, 0.5).iid_sum(10),
        lambda ot: [ot.LogNormal(0, 0.5)] * 10,
        11.0,
    ),
    "gamma + Weibull + uniform": (
        lambda: vt.Gamma(2) + vt.Weibull(1.5) + vt.Uniform(),
        lambda ot: [ot.Gamma(2, 1), ot.WeibullMin(1, 1.5), ot.Uniform(0, 1)],
        3.0,
    ),
    "365 Weibulls": (
        lambda: vt.Weibull(1.5).iid_sum(365),
        lambda ot: [ot.WeibullMin(1, 1.5)] * 365,
        330.0,
    ),
}


def _first_cdf(name, ours, terms, x):
    peers = {}
    if importlib.util.find_spec("openturns"):
        import openturns as ot

        ot.Log.Show(ot.Log.NONE)
        peers["OpenTURNS"] = lambda: ot.LinearCombinationDistribution(terms(ot)).computeCDF(x)
    return race(f"first cdf of {name}", lambda: ours().cdf(x), peers, unit="ms")


def _value_at_risk():
    peers = {}
    if importlib.util.find_spec("aggregate"):
        from aggregate import build

        program = "agg Year 100 claims sev lognorm 2 poisson"
        peers["aggregate"] = lambda: build(program).q(0.999)
    return race(
        "0.999 quantile of Poisson(100) lognormal claims",
        lambda: vt.LogNormal(0, 2).iid_sum(vt.Poisson(100)).ppf(0.999),
        peers,
        unit="ms",
        target="1×",
    )


def rows():
    table = [_first_cdf(name, *row) for name, row in SUMS.items()]
    yield from table
    peers = {peer: sum(row.peers[peer] for row in table) for peer in table[0].peers}
    yield Row("those five together", sum(row.ours for row in table), "ms", peers, "0.33×")
    yield _value_at_risk()
    yield race(
        "first cdf of 100 different lognormals",
        lambda: sum(vt.LogNormal(k / 50, 0.2 + k / 50) for k in range(100)).cdf(1000),
        unit="ms",
        target="1 s",
    )
