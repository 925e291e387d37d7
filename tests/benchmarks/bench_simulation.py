"""Integrals, process paths and streaming quantiles, beside what a NumPy user would write."""

import numpy as np
from scipy import integrate, stats

import variates as vt
from tests.benchmarks.harness import Row, in_fresh_process, race

TITLE = "Simulation"

# Linux's own high-water mark: `ru_maxrss` would include the memory of the parent process.
_PEAK_MEMORY = """
import re, variates as vt
vt.integrate(lambda x: x * x, (0, 1), size=10**9, source=1)
print(int(re.search(r"VmHWM:\\s*(\\d+)", open("/proc/self/status").read())[1]) * 1024 / 1e6)
"""


def _damped(x):
    return x * np.exp(-x)


def _bell(x, y):
    return np.exp(-x * x - y * y)


def _numpy_paths(rng, n):
    """Gaps in a matrix that is wide enough for nearly every path."""
    times = rng.exponential(1 / 1.5, (n, 40)).cumsum(axis=1)
    return ((times > 4) & (times <= 5)).sum(axis=1)


def _sketched(values):
    sketch = vt.StreamingQuantiles()
    sketch.update(values)
    return sketch.quantile(0.99)


def rows():
    rng, n = np.random.default_rng(1), 10**6
    for name, f in (("x²", np.square), ("sin x", np.sin), ("`lambda x: x * np.exp(-x)`", _damped)):
        for power in (4, 6, 7):
            size = 10**power
            yield race(
                f"`integrate` {name}, 1e{power} points",
                lambda f=f, size=size: vt.integrate(f, (2, 5), size=size, source=1),
                {"NumPy": lambda f=f, size=size: 3 * f(rng.uniform(2, 5, size)).mean()},
                per=size,
                target="1×" if power > 4 else "",
            )
    yield race(
        "`integrate` by `sobol` in 2 dimensions, 16 × 65,536 points",
        lambda: vt.integrate(_bell, [(0, 1)] * 2, size=2**20, method="sobol", source=1),
        {
            "SciPy": lambda: integrate.qmc_quad(
                lambda x: _bell(*x),
                [0, 0],
                [1, 1],
                n_estimates=16,
                n_points=2**16,
                qrng=stats.qmc.Sobol(2, seed=1),
            )
        },
        per=2**20,
    )
    peak = in_fresh_process(_PEAK_MEMORY)
    yield Row("Peak memory of a process that integrates 1e9 points", peak, "MB", target="400 MB")
    process = vt.PoissonProcess(1.5)
    for method in ("interarrival", "order_statistics"):
        yield race(
            f"1e6 paths of 15 events by `{method}`, and a count on each",
            lambda method=method: process.paths(n, 10, method=method, source=1).count(4, 5),
            {"NumPy": lambda: _numpy_paths(rng, n)},
            per=n,
        )
    values = rng.standard_normal(10 * n)
    peers = {"NumPy": lambda: np.quantile(values, 0.99)}
    yield race("`StreamingQuantiles` of 1e7 values", lambda: _sketched(values), peers, per=10 * n)
