"""One variate at a time, as event simulations and Gibbs samplers draw them."""

import statistics
import timeit
from functools import partial

import numba
import numpy as np

import variates as vt
from tests.benchmarks.bench_draws import FAMILIES as BULK
from tests.benchmarks.bench_draws import MORE_FAMILIES, SOURCES
from tests.benchmarks.harness import Row, best_times, race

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
# NumPy's call for one value of a row of the draws benchmark. Its `integers`, `choice` and
# `triangular` are left out: their checks are so slow that they would flatter the mean.
SINGLES = {
    "Uniform": "random()",
    "Bernoulli(0.3)": "binomial(1, 0.3)",
    "Binomial(20, 0.2)": "binomial(20, 0.2)",
    "Binomial(5000, 0.3)": "binomial(5000, 0.3)",
    "Geometric(0.2)": "geometric(0.2)",
    "Poisson(3.7)": "poisson(3.7)",
    "Poisson(1000)": "poisson(1000)",
    "Exponential(3)": "exponential(1 / 3)",
    "Gamma(0.5)": "standard_gamma(0.5)",
    "Gamma(2.5)": "standard_gamma(2.5)",
    "Pareto(1, 2.5)": "pareto(2.5)",
    "Normal": "standard_normal()",
}
# The same for Numba's version of that generator.
COMPILED = {
    "Exponential(3)": lambda g: g.exponential(1 / 3),
    "Normal": lambda g: g.standard_normal(),
    "Gamma(2.5)": lambda g: g.standard_gamma(2.5),
    "Poisson(3.7)": lambda g: g.poisson(3.7),
}


def _single_calls(name, count=2048):
    """Statements, since a function around each call would cost as much as the difference."""
    calls = {"NumPy": timeit.Timer(f"g.{SINGLES[name]}", globals={"g": _rng})}
    for kind in SOURCES:
        names = {"d": BULK[name][0], "s": kind(1)}
        calls[kind.__name__] = timeit.Timer("d.sample(source=s)", globals=names)
    calls["`source=None`"] = timeit.Timer("d.sample()", globals=names)
    return {who: partial(timer.timeit, count) for who, timer in calls.items()}, count


def _summing(draw):
    draw = numba.njit(draw, inline="always")

    @numba.njit
    def total(supply, count):
        result = 0.0
        for _ in range(count):
            result += draw(supply)
        return result

    return total


def _compiled_loops(name, count=2**18):
    calls = {"Numba": partial(_summing(COMPILED[name]), _rng, count)}
    ours = _summing(lambda stream: next(stream))
    for kind in SOURCES:
        calls[kind.__name__] = partial(ours, BULK[name][0].stream(source=kind(1)), count)
    return calls, count


def _by_source(task, names, make_calls, peer, mean_target, row_target=""):
    """A row for each family with each source, and each source's geometric mean."""
    races = {}
    for name in names:
        calls, count = make_calls(name)
        races[name] = {who: t * 1e9 / count for who, t in best_times(calls, seconds=0.5).items()}
    theirs = {peer: statistics.geometric_mean(times[peer] for times in races.values())}
    for source in [who for who in races[name] if who != peer]:
        for name, times in races.items():
            peers = {peer: times[peer]}
            yield Row(f"{name}, {source}: {task}", times[source], "ns", peers, row_target)
        ours = statistics.geometric_mean(times[source] for times in races.values())
        yield Row(f"**{source}: {task}, geometric mean**", ours, "ns", theirs, mean_target)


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
    yield from _by_source("`sample()`", SINGLES, _single_calls, "NumPy", "0.9×")
    task = "`next(stream)` in `numba.njit`"
    yield from _by_source(task, COMPILED, _compiled_loops, "Numba", "2.5×", "1×")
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
