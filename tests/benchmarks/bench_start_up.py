"""Importing the package and drawing a first sample, in a new process."""

import os
import tempfile

from tests.benchmarks.harness import Row, in_fresh_process

TITLE = "Start-up"

CALLS = [
    "Normal().sample(10)",
    "Normal().sample(10, source=1)",
    "Gamma(2.5).sample(10**6)",
    "Poisson(3.7).sample(10)",
    "Poisson(3.7).sample(10**6)",
    "Binomial(5000, 0.3).sample(10**6)",
]


def _seconds(code, cache):
    timed = f"import time; t = time.perf_counter(); {code}; print(time.perf_counter() - t)"
    return in_fresh_process(timed, os.environ | {"NUMBA_CACHE_DIR": cache})


def rows():
    for call in CALLS:
        code = f"import variates; variates.{call}"
        with tempfile.TemporaryDirectory() as cache:
            yield Row(f"`{call}`, cold kernel cache", _seconds(code, cache), "s", target="3 s")
            pairs = [
                (_seconds(code, cache), _seconds("import scipy.stats", cache)) for _ in range(5)
            ]
        ours, theirs = map(min, zip(*pairs, strict=True))
        yield Row(f"`{call}`, warm", ours, "s", {"`import scipy.stats`": theirs}, "0.67×")
