"""A user's density, beside SciPy's polynomial inversion at the same error in u."""

import math

import numpy as np
from scipy.stats.sampling import NumericalInversePolynomial

import variates as vt
from tests.benchmarks.harness import race

TITLE = "A user's density"

SIZE = 10**6

# Each density is written once for arrays, and once for the single numbers that SciPy passes.
DENSITIES = {
    "exp(-x^4)": (-math.inf, math.inf, lambda x: np.exp(-(x**4)), lambda x: math.exp(-(x**4))),
    "x^2 exp(-x)": (0, math.inf, lambda x: x * x * np.exp(-x), lambda x: x * x * math.exp(-x)),
    "2 + sin(5x)": (0, 10, lambda x: 2 + np.sin(5 * x), lambda x: 2 + math.sin(5 * x)),
}


def rows():
    for name, density in DENSITIES.items():
        yield from _rows(name, *density)


def _rows(name, low, high, on_arrays, on_numbers):
    class Density:
        pdf = staticmethod(on_numbers)

    def ours():
        return vt.Piecewise([(low, high, on_arrays)], normalize=True).sampler()

    def theirs():
        return NumericalInversePolynomial(
            Density(), domain=(low, high), center=1, u_resolution=1e-10, random_state=generator
        )

    source, generator = vt.Philox(1), np.random.default_rng(1)
    sampler, peer = ours(), theirs()
    yield race(
        f"{name}, a draw",
        lambda: sampler.sample(SIZE, source=source),
        {"SciPy PINV": lambda: peer.rvs(SIZE)},
        per=SIZE,
        target="3×",
    )
    yield race(f"{name}, set-up", ours, {"SciPy PINV": theirs}, unit="ms")
