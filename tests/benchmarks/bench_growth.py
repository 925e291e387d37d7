"""How time and memory grow with the size of a sample, of a parameter and of a table."""

import tracemalloc

import numpy as np

import variates as vt
from tests.benchmarks.harness import Row, race

TITLE = "Growth"


def _extra_megabytes(distribution, size):
    distribution.sample(10**5, source=1)
    tracemalloc.start()
    try:
        out = distribution.sample(size, source=1)
        return (tracemalloc.get_traced_memory()[1] - out.nbytes) / 1e6
    finally:
        tracemalloc.stop()


def _draws(name, distribution, numpy_draw, size):
    source, peers = vt.Philox(1), {"NumPy": lambda: numpy_draw(size)}
    return race(
        name, lambda: distribution.sample(size, source=source), peers, per=size, seconds=0.3
    )


def rows():
    rng = np.random.default_rng(1)
    for power in (6, 7, 8):
        yield _draws(
            f"Gamma(2.5), 1e{power} draws", vt.Gamma(2.5), lambda n: rng.gamma(2.5, 1, n), 10**power
        )
    distributions = (vt.Gamma(2.5), vt.Normal(), vt.Poisson(3e7), vt.Poisson(1e15))
    for power in (6, 8):
        extra = max(_extra_megabytes(distribution, 10**power) for distribution in distributions)
        yield Row(f"Memory beyond the output, 1e{power} draws", extra, "MB", target="16 MB")
    for power in (6, 9, 12, 15):
        n = 10**power
        yield _draws(f"Poisson(1e{power})", vt.Poisson(n), lambda k, n=n: rng.poisson(n, k), 10**6)
        distribution = vt.Binomial(n, 0.3)
        yield _draws(
            f"Binomial(1e{power}, 0.3)", distribution, lambda k, n=n: rng.binomial(n, 0.3, k), 10**6
        )
    for method in ("inversion", "alias"):
        for power in (5, 6, 7):
            weights = rng.random(10**power)
            yield race(
                f"Set-up of `{method}`, each of 1e{power} categories",
                lambda w=weights, m=method: vt.Categorical(w).sampler(m)._prepare(),
                per=len(weights),
                seconds=0.3,
            )
