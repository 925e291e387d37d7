"""Clips, transforms, and truncations with arrays."""

import numpy as np
from scipy import stats

import variates as vt
from tests.benchmarks.harness import race

TITLE = "Clips and transforms"
SIZE = 10**6


def _truncated_normals(name, means, low, high, rng):
    source = vt.Philox(1)

    def peer():
        return stats.truncnorm.rvs(low - means, high - means, means, random_state=rng)

    def ours():
        return vt.Normal(means, 1).truncate(low, high).sample(source=source)

    return race(f"truncated normals, {name}", ours, {"SciPy": peer}, per=SIZE, target="10×")


def rows():
    rng, source = np.random.default_rng(1), vt.Philox(1)
    means, outcomes = rng.normal(size=SIZE), rng.random(SIZE) < 0.5
    sides = np.where(outcomes, 0, -np.inf), np.where(outcomes, np.inf, 0)
    yield _truncated_normals("a probit step", means, *sides, rng)
    yield _truncated_normals("two bounds", means, 0, 2, rng)
    yield _truncated_normals("means within ±40", rng.uniform(-40, 40, SIZE), 0, np.inf, rng)
    yield _truncated_normals("all 5 to 40 out", rng.uniform(-40, -5, SIZE), 0, np.inf, rng)

    draws = {
        "a layer of a lognormal": (
            (vt.LogNormal(8, 2) - 1000).clip(0, 50_000),
            lambda: np.clip(rng.lognormal(8, 2, SIZE) - 1000, 0, 50_000),
        ),
        "log of a gamma": (np.log(vt.Gamma(2.5)), lambda: np.log(rng.gamma(2.5, 1, SIZE))),
        "folded normal": (abs(vt.Normal(1, 1)), lambda: abs(rng.normal(1, 1, SIZE))),
    }
    for name, (d, peer) in draws.items():
        yield race(name, lambda d=d: d.sample(SIZE, source=source), {"NumPy": peer}, per=SIZE)

    answers = {
        "mean of a layer": lambda: (vt.LogNormal(8, 2) - 1000).clip(0, 50_000).mean(),
        "first cdf of a user's transform": lambda: (
            vt.Gamma(3).transform(lambda x: x / (1 + x)).cdf(0.5)
        ),
    }
    for name, call in answers.items():
        yield race(name, call, unit="ms")
