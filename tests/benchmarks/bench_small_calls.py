"""One variate at a time, as event simulations and Gibbs samplers draw them."""

import numpy as np

import variates as vt
from tests.benchmarks.bench_draws import FAMILIES as BULK
from tests.benchmarks.bench_draws import MORE_FAMILIES
from tests.benchmarks.harness import Row, race

TITLE = "Small calls"

# A family, its parameters, and NumPy's call.
_rng = np.random.default_rng(1)
FAMILIES = [
    (vt.Uniform, (0, 1), lambda n=None: _rng.random(n)),
    (vt.Exponential, (3,), lambda n=None: _rng.exponential(1 / 3, n)),
    (vt.Normal, (1, 2), lambda n=None: _rng.normal(1, 2, n)),
    (vt.Gamma, (2.5,), lambda n=None: _rng.gamma(2.5, 1, n)),
    (vt.Poisson, (3.7,), lambda n=None: _rng.poisson(3.7, n)),
    (vt.Binomial, (500, 0.3), lambda n=None: _rng.binomial(500, 0.3, n)),
]
OTHERS = [
    (vt.Bernoulli, (0.3,)),
    (vt.Geometric, (0.2,)),
    (vt.DiscreteUniform, (1, 6)),
    (vt.Categorical, ([0.2, 0.15, 0.25, 0.4],)),
    (vt.NegativeBinomial, (2.5, 0.3)),
    (vt.Pareto, (1, 2.5)),
    (vt.Triangular, (0, 1, 3)),
    (vt.Beta, (2, 5)),
    (vt.LogNormal, (0, 0.5)),
    (vt.Weibull, (1.5, 2)),
]


def _against_peers(family, parameters, numpy_draw):
    distribution, source, name = family(*parameters), vt.Philox(1), family.__name__
    stream, count = distribution.stream(source=2), 10**4

    def numpy_loop():
        for _ in range(count):
            numpy_draw()

    def stream_loop():
        for _ in range(count):
            next(stream)

    quick = {"seconds": 0.3}
    yield race(
        f"{name}: `next(stream)`",
        stream_loop,
        {"NumPy": numpy_loop},
        per=count,
        target="4×",
        **quick,
    )
    yield race(
        f"{name}: `sample()`",
        lambda: distribution.sample(source=source),
        {"NumPy": numpy_draw},
        target="0.25×",
        **quick,
    )
    yield race(
        f"{name}: 1,000 draws",
        lambda: distribution.sample(1000, source=source),
        {"NumPy": lambda: numpy_draw(1000)},
        unit="µs",
        target="1×",
        **quick,
    )


def _cdf(name, distribution, scipy_distribution):
    x = distribution.median()
    peers = {"SciPy": lambda: scipy_distribution.cdf(x)}
    name = f"`cdf(x)`: narrowest margin, {name}"
    return race(name, lambda: distribution.cdf(x), peers, unit="µs", target="5×", seconds=0.3)


def _slowest(task, work, target):
    rows = [
        race(
            f"{task}: slowest family, {family.__name__}",
            work(family, parameters),
            unit="µs",
            target=target,
            seconds=0.1,
        )
        for family, parameters, *_ in FAMILIES + OTHERS
    ]
    return max(rows, key=lambda row: row.ours)


def rows():
    for family in FAMILIES:
        yield from _against_peers(*family)
    others = (
        _cdf(name, *family[:2]) for name, family in (BULK | MORE_FAMILIES).items() if family[1]
    )
    yield min(others, key=Row.ratio)
    source = vt.Philox(1)
    yield _slowest("Build", lambda family, p: lambda: family(*p), "5 µs")
    yield _slowest(
        "Build and draw once", lambda family, p: lambda: family(*p).sample(source=source), "15 µs"
    )
