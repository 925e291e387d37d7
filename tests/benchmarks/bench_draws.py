"""A million default draws of each family, beside NumPy, Intel MKL and SciPy's UNU.RAN.

Lesser processors are imitated in sub-processes, where this file prints its times as JSON.
"""

import contextlib
import json
import os
import platform
import statistics
import subprocess
import sys
import warnings
from functools import partial
from types import SimpleNamespace

import numpy as np
import scipy.stats as st
from scipy.stats import sampling

import variates as vt
from tests.benchmarks.harness import Row, best_times

try:
    import mkl_random
except ImportError:
    mkl_random = None

TITLE = "A million draws"
N = 10**6
SOURCES = (vt.Xoshiro, vt.Philox)

# Numba's name for the processor, and the best source's targets for the mean and the worst row.
PROCESSORS = {"AVX2 only": ("haswell", "5.5×", "1.5×"), "no FMA": ("generic", "2.5×", "0.6×")}

# A virtual machine that hides FMA hides it from the C library too.
WITHOUT_FMA = {"GLIBC_TUNABLES": "glibc.cpu.hwcaps=-FMA,-FMA4,-AVX2"}

WEIGHTS = np.random.default_rng(0).random(1000)
MASSES = WEIGHTS / WEIGHTS.sum()

# Our distribution, SciPy's, and the call on a NumPy-like generator.
FAMILIES = {
    "Uniform": (vt.Uniform(), None, lambda g: g.random(N)),
    "Bernoulli(0.3)": (vt.Bernoulli(0.3), st.bernoulli(0.3), lambda g: g.binomial(1, 0.3, N)),
    "Binomial(20, 0.2)": (
        vt.Binomial(20, 0.2),
        st.binom(20, 0.2),
        lambda g: g.binomial(20, 0.2, N),
    ),
    "Binomial(5000, 0.3)": (
        vt.Binomial(5000, 0.3),
        st.binom(5000, 0.3),
        lambda g: g.binomial(5000, 0.3, N),
    ),
    "Geometric(0.2)": (vt.Geometric(0.2), st.geom(0.2), lambda g: g.geometric(0.2, N)),
    "Poisson(3.7)": (vt.Poisson(3.7), st.poisson(3.7), lambda g: g.poisson(3.7, N)),
    "Poisson(1000)": (vt.Poisson(1000), st.poisson(1000), lambda g: g.poisson(1000, N)),
    "DiscreteUniform(1, 6)": (
        vt.DiscreteUniform(1, 6),
        st.randint(1, 7),
        lambda g: g.integers(1, 7, N, np.int64),
    ),
    "Categorical, 1,000 values": (
        vt.Categorical(WEIGHTS),
        st.rv_discrete(values=(range(1000), MASSES))(),
        lambda g: g.choice(1000, N, p=MASSES),
    ),
    "Exponential(3)": (vt.Exponential(3), st.expon(0, 1 / 3), lambda g: g.exponential(1 / 3, N)),
    "Gamma(0.5)": (vt.Gamma(0.5), st.gamma(0.5), lambda g: g.standard_gamma(0.5, N)),
    "Gamma(2.5)": (vt.Gamma(2.5), st.gamma(2.5), lambda g: g.standard_gamma(2.5, N)),
    "Pareto(1, 2.5)": (vt.Pareto(1, 2.5), st.pareto(2.5), lambda g: g.pareto(2.5, N)),
    "Triangular(0, 1, 3)": (
        vt.Triangular(0, 1, 3),
        st.triang(1 / 3, 0, 3),
        lambda g: g.triangular(0, 1, 3, N),
    ),
    "Normal": (vt.Normal(), st.norm(), lambda g: g.standard_normal(N)),
}

# These are not in the summaries.
MORE_FAMILIES = {
    "Beta(2, 5)": (vt.Beta(2, 5), st.beta(2, 5), lambda g: g.beta(2, 5, N)),
    "Beta(0.5, 0.5)": (vt.Beta(0.5, 0.5), None, lambda g: g.beta(0.5, 0.5, N)),
    "LogNormal(0, 0.5)": (vt.LogNormal(0, 0.5), st.lognorm(0.5), lambda g: g.lognormal(0, 0.5, N)),
    "Weibull(1.5, 1)": (vt.Weibull(1.5, 1), st.weibull_min(1.5), lambda g: g.weibull(1.5, N)),
    "NegativeBinomial(2.5, 0.3)": (
        vt.NegativeBinomial(2.5, 0.3),
        st.nbinom(2.5, 0.3),
        lambda g: g.negative_binomial(2.5, 0.3, N),
    ),
}


def _mkl():
    state = mkl_random.MKLRandomState(1, brng="SFMT19937")
    methods = {name: getattr(state, name) for name in dir(state) if not name.startswith("_")}
    return SimpleNamespace(**methods | {"random": state.random_sample, "integers": state.randint})


def _unuran(distribution):
    """Its guide table for a discrete distribution, and otherwise its polynomial inversion."""
    generator = np.random.default_rng(1)
    with warnings.catch_warnings(action="ignore"):
        if hasattr(distribution.dist, "pmf"):
            masses = distribution.pmf(
                np.arange(distribution.ppf(1e-15), distribution.isf(1e-15) + 1)
            )
            return sampling.DiscreteGuideTable(masses, random_state=generator)
        return sampling.NumericalInversePolynomial(
            distribution, center=distribution.median(), random_state=generator
        )


def _race(name, distribution, scipy_distribution, draw, *, all_peers=True):
    """A row for each source, by its name."""
    generator = np.random.default_rng(1)
    calls = {"NumPy": lambda: draw(generator)}
    if mkl_random and all_peers:
        state = _mkl()
        calls["MKL"] = lambda: draw(state)
    if scipy_distribution and all_peers:
        with contextlib.suppress(sampling.UNURANError):
            table = _unuran(scipy_distribution)
            calls["UNU.RAN"] = lambda: table.rvs(N)
    ours = {kind.__name__: partial(distribution.sample, N, source=kind(1)) for kind in SOURCES}
    # Whoever follows a slow peer finds the caches cold, so a spare run takes that place.
    spare = {None: partial(distribution.sample, N)}
    times = {who: seconds * 1e9 / N for who, seconds in best_times(spare | ours | calls).items()}
    peers = {peer: times[peer] for peer in calls}
    return {source: Row(f"{name}, {source}", times[source], "ns", peers) for source in ours}


def _summary(setting, rows, peer, mean_target, worst_target):
    """The geometric mean and the worst row, against one peer or the fastest of each row."""
    label, worst = peer or "fastest peer", min(rows, key=lambda row: row.ratio(peer))
    ours = statistics.geometric_mean(row.ours for row in rows)
    theirs = ours * statistics.geometric_mean(row.ratio(peer) for row in rows)
    yield Row(f"**{setting}: geometric mean**", ours, "ns", {label: theirs}, mean_target)
    name = f"**{setting}: worst row**, {worst.name.rpartition(', ')[0]}"
    yield Row(name, worst.ours, "ns", {label: worst.ours * worst.ratio(peer)}, worst_target)


def _on_lesser_processor(setting, processor, *targets):
    environment = os.environ | {"NUMBA_CPU_NAME": processor, "NUMBA_CPU_FEATURES": ""}
    if processor == "generic":
        environment |= WITHOUT_FMA
    command = [sys.executable, "-m", __name__]
    races = json.loads(subprocess.check_output(command, env=environment))
    for source in races[0]:
        rows = [Row(**race[source]) for race in races]
        yield from _summary(f"{source}, {setting}", rows, "NumPy", *targets)


def rows():
    races = []
    for name, family in FAMILIES.items():
        races.append(_race(name, *family))
        yield from races[-1].values()
    xoshiro, philox = ([race[source] for race in races] for source in ("Xoshiro", "Philox"))
    yield from _summary("Xoshiro", xoshiro, "NumPy", "10×", "3×")
    yield from _summary("Xoshiro", xoshiro, None, "", "1×")
    yield from _summary("Philox", philox, "NumPy", "8×", "")
    if platform.machine() in ("x86_64", "AMD64"):
        for setting, details in PROCESSORS.items():
            yield from _on_lesser_processor(setting, *details)
    for name, family in MORE_FAMILIES.items():
        yield from _race(name, *family).values()


if __name__ == "__main__":
    races = [_race(name, *family, all_peers=False) for name, family in FAMILIES.items()]
    print(json.dumps(races, default=vars))
