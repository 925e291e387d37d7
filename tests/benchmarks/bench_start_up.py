"""Importing the package and drawing a first sample, in a new process."""

import os
import tempfile
from functools import partial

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


def _seconds(code, cache, bytecode):
    timed = f"import time; t = time.perf_counter(); {code}; print(time.perf_counter() - t)"
    # An installed package has its bytecode, as SciPy does. A checkout may have none.
    caches = {"NUMBA_CACHE_DIR": cache, "PYTHONPYCACHEPREFIX": bytecode}
    return in_fresh_process(timed, os.environ | caches | {"PYTHONDONTWRITEBYTECODE": ""})


def _rows(call, seconds):
    code = f"import variates; variates.{call}"
    yield Row(f"`{call}`, cold kernel cache", seconds(code), "s", target="3 s")
    pairs = [(seconds(code), seconds("import scipy.stats")) for _ in range(5)]
    ours, theirs = map(min, zip(*pairs, strict=True))
    yield Row(f"`{call}`, warm", ours, "s", {"`import scipy.stats`": theirs}, "1×")


def rows():
    with tempfile.TemporaryDirectory() as bytecode:
        with tempfile.TemporaryDirectory() as cache:  # Numba's compiler needs its bytecode too.
            _seconds(f"import scipy.stats, variates; variates.{CALLS[0]}", cache, bytecode)
        for call in CALLS:
            with tempfile.TemporaryDirectory() as cache:
                yield from _rows(call, partial(_seconds, cache=cache, bytecode=bytecode))
