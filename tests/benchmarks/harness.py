"""How benchmarks are written and timed.

A `bench_*.py` file here defines `TITLE` and a generator `rows()` of `Row`s. Most rows come from
`race`, which times our call and its peers' in turn, in the same run. Run them with
`python -m tests.benchmarks [name ...]`, on a machine with nothing else to do.
"""

import gc
import subprocess
import sys
import time
from dataclasses import dataclass, field

_SECONDS_A_ROW = 1.0
_SHORTEST_TIMING = 1e-3


@dataclass
class Row:
    name: str
    ours: float
    unit: str
    peers: dict[str, float] = field(default_factory=dict)
    target: str = ""  # As it should be printed, such as "3x".

    def ratio(self, peer=None):
        """How many times better we are than a peer, or than the best of them."""
        return (self.peers[peer] if peer else min(self.peers.values())) / self.ours


def best_times(calls, *, seconds=_SECONDS_A_ROW, least_rounds=3):
    """The best seconds a call for each of a dict of calls, warmed up and then run in turn."""
    repeats = {}
    for name, call in calls.items():
        call()
        repeats[name] = max(1, int(_SHORTEST_TIMING / _seconds(call, 1)))
    best = dict.fromkeys(calls, float("inf"))
    deadline, rounds = time.perf_counter() + seconds, 0
    while rounds < least_rounds or time.perf_counter() < deadline:
        for name, call in calls.items():
            best[name] = min(best[name], _seconds(call, repeats[name]))
        rounds += 1
        gc.collect(0)
    return best


def race(name, ours, peers=None, *, per=1, unit="ns", target="", seconds=_SECONDS_A_ROW):
    """A row of the best time for each call, over `per` items, in "ns", "µs", "ms" or "s"."""
    scale = {"ns": 1e9, "µs": 1e6, "ms": 1e3, "s": 1}[unit] / per
    times = best_times({None: ours, **(peers or {})}, seconds=seconds)
    figures = {peer: scale * value for peer, value in times.items()}
    return Row(name, figures.pop(None), unit, figures, target)


def in_fresh_process(code, environment=None):
    """What a program prints, as a float."""
    command = [sys.executable, "-c", code]
    return float(subprocess.run(command, env=environment, capture_output=True, check=True).stdout)


def _seconds(call, repeats):
    start = time.perf_counter()
    for _ in range(repeats):
        call()
    return (time.perf_counter() - start) / repeats
