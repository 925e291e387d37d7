"""Threads, and a million different parameters."""

import numpy as np

import variates as vt
from tests.benchmarks.harness import race

TITLE = "Two threads, and array parameters"
N = 10**6


def _threads(distribution, method):
    source, size = vt.Philox(1), 10**7
    return race(
        f"{distribution!r}, `{method}`, `workers=2`",
        lambda: distribution.sample(size, method=method, source=source, workers=2),
        {"one thread": lambda: distribution.sample(size, method=method, source=source)},
        per=size,
        target="1.7×",
        seconds=3,
    )


def _arrays(name, family, numpy_name, *parameters, target="1.3×"):
    """Both sides check their parameters inside the timing."""
    source, draw = vt.Philox(1), getattr(np.random.default_rng(1), numpy_name)
    return race(
        name,
        lambda: family(*parameters).sample(source=source),
        {"NumPy": lambda: draw(*parameters)},
        per=N,
        target=target,
    )


def rows():
    yield _threads(vt.Uniform(), "inversion")
    yield _threads(vt.Exponential(3), "inversion")
    yield _threads(vt.Poisson(1000), "inversion")
    yield _threads(vt.Normal(), "box_muller")
    rng = np.random.default_rng(0)
    for low, high in ((0, 10), (0.1, 100), (100, 10_000)):
        rates = rng.uniform(low, high, N)
        yield _arrays(f"Poisson, rates {low} to {high:,}", vt.Poisson, "poisson", rates)
    for most in (20, 1000):
        n, p = rng.integers(1, most + 1, N), rng.random(N)
        yield _arrays(f"Binomial, n to {most:,}, any p", vt.Binomial, "binomial", n, p)
    for low, high in ((0.1, 10), (1, 100)):
        shapes = rng.uniform(low, high, N)
        yield _arrays(f"Gamma, shapes {low} to {high}", vt.Gamma, "standard_gamma", shapes)
    a, b, p = rng.uniform(0.5, 10, N), rng.uniform(0.5, 10, N), rng.uniform(0.05, 0.95, N)
    yield _arrays("Beta, shapes 0.5 to 10", vt.Beta, "beta", a, b, target="1×")
    yield _arrays("NegativeBinomial", vt.NegativeBinomial, "negative_binomial", a, p, target="1×")
