"""Mixtures, truncations and sums."""

import tracemalloc

import numpy as np
from scipy import stats

import variates as vt
from tests.benchmarks.harness import Row, race

TITLE = "Composites"
SIZE = 10**6


def _draws(name, distribution, peers=None, target=""):
    source = vt.Philox(1)
    return race(
        name, lambda: distribution.sample(SIZE, source=source), peers, per=SIZE, target=target
    )


def _extra_megabytes(distribution):
    distribution.sample(10**5, source=1)
    tracemalloc.start()
    try:
        out = distribution.sample(4 * SIZE, source=1)
        return (tracemalloc.get_traced_memory()[1] - out.nbytes) / 1e6
    finally:
        tracemalloc.stop()


def rows():
    rng, weights = np.random.default_rng(1), [0.5, 0.3, 0.2]
    parts = [(0, 1), (4, 0.5), (-3, 2)]
    three = vt.Mixture([vt.Normal(*part) for part in parts], weights)
    peer = stats.Mixture([stats.Normal(mu=mu, sigma=sigma) for mu, sigma in parts], weights=weights)
    yield _draws("mixture of 3 normals", three, {"SciPy": lambda: peer.sample(SIZE, rng=rng)}, "3×")
    for low, high in (0, 3), (9, 10):
        peers = {
            "SciPy": lambda ends=(low, high): stats.truncnorm.rvs(
                *ends, 0, 1, SIZE, random_state=rng
            )
        }
        yield _draws(f"normal on [{low}, {high}]", vt.Normal().truncate(low, high), peers, "10×")

    def claims():
        return vt.Mixture([vt.Gamma(2, 0.01), vt.Pareto(500, 2.5)], [0.9, 0.1]).truncate(high=5e4)

    yield _draws("truncated mixture of a gamma and a Pareto", claims())
    yield race("set-up of its sampler", lambda: claims().sampler(), unit="ms")
    for count in 100, 1000:
        many, x = vt.Mixture([vt.Normal(i) for i in range(count)]), np.linspace(0, count, 1000)
        yield _draws(f"mixture of {count:,} normals", many)
        yield race(
            f"its cdf at 1,000 points, {count:,} parts", lambda d=many, x=x: d.cdf(x), unit="ms"
        )
    yield race(
        "set-up of the cdf of Normal + Exponential",
        lambda: (vt.Normal() + vt.Exponential()).cdf(1),
        unit="ms",
    )
    nested = vt.Mixture([three, vt.Uniform()])
    distributions = three, many, nested, vt.Uniform().iid_sum(12), vt.Normal().truncate(9, 10)
    yield Row(
        "most memory beyond the output",
        max(map(_extra_megabytes, distributions)),
        "MB",
        target="16 MB",
    )
