"""The densities and tails of the Poisson, binomial, negative binomial, gamma and beta."""

import itertools
import math
from fractions import Fraction

import numpy as np
import pytest
from mpmath import mp

from tests import oracle
from variates.numerics.special import incomplete_beta, incomplete_gamma

TAILS = ("cdf", "sf", "logcdf", "logsf")
NEARLY_ONE = 1 - 2**-53
DISTRIBUTIONS = {
    "poisson": [(rate,) for rate in (1e-20, 0.3, 3.7, 49.5, 400, 1e6, 1e15)],
    "binomial": [
        *[(1, 1e-20), (20, 0.3), (56, 2e-5), (100, 0.5), (1000, 0.93), (10**4, 4e-5)],
        *[(1e15, 0.3), (1e15, 1e-20), (1e15, NEARLY_ONE), (1e17, 5e-17), (2.0**63, 0.7)],
    ],
    "negative_binomial": [
        *[(1e-3, 0.5), (0.3, 1e-20), (1, 1e-9), (2.5, 0.3), (5, 0.3), (70, 1e-12)],
        *[(1e9, 0.4), (1e15, NEARLY_ONE), (2.5e42, NEARLY_ONE)],
    ],
    "gamma": [
        *[(1e-30, 1), (1e-3, 1e-200), (0.39, 3), (0.41, 1), (1, 7), (2.5, 1e200)],
        *[(49.9, 0.1), (50, 0.1), (1e9, 0.3), (1e15, 1), (1e17, 0.7)],
    ],
    "beta": [
        *[(1e-3, 1e-3), (1e-3, 1e9), (0.3, 2), (0.5, 0.5), (1, 2.5), (2.5, 1), (2, 5), (7, 0.01)],
        *[(49.9, 60), (50, 50), (50, 1e9), (1e9, 0.7), (1e9, 3e8 + 0.1), (1e-40, 1e-18)],
    ],
}
MOMENTS = {
    "poisson": lambda rate: (rate, math.sqrt(rate)),
    "binomial": lambda n, p: (n * p, math.sqrt(n * p * (1 - p))),
    "negative_binomial": lambda n, p: (n * (1 - p) / p, math.sqrt(n * (1 - p)) / p),
    "gamma": lambda a, rate: (a / rate, math.sqrt(a) / rate),
    "beta": lambda a, b: (a / (a + b), math.sqrt(a * b / (a + b + 1)) / (a + b)),
}
COUNTS = ("poisson", "binomial", "negative_binomial")
ROWS = [
    (family, distribution)
    for family, distributions in DISTRIBUTIONS.items()
    for distribution in distributions
]


def function(family, name):
    tails = incomplete_gamma if family in ("gamma", "poisson") else incomplete_beta
    field = name if name in TAILS else "log_density" if name.startswith("log") else "density"
    return getattr(getattr(tails, family.upper()), field)


def density_name(family):
    return "pmf" if family in COUNTS else "pdf"


def points(family, distribution):
    """Points on both sides of each change of expansion, and far out in both tails."""
    mean, deviation = MOMENTS[family](*distribution)
    xs = mean + deviation * np.array([-36, -3.1, -2.9, 0, 0.7, 2.9, 3.1, 36, 600])
    if family in COUNTS:
        xs = np.append(np.floor(xs), [0, 1, 15])
        return np.unique(np.clip(xs, 0, distribution[0] if family == "binomial" else None))
    if family == "beta":
        return np.append(xs[(xs > 0) & (xs < 1)], [1e-300, 0.5, NEARLY_ONE])
    return np.append(xs[xs > 0], [1e-300, 1.3 / distribution[1], 680 / distribution[1]])


@pytest.mark.parametrize(("family", "distribution"), ROWS, ids=str)
def test_against_mpmath(family, distribution):
    xs, density = points(family, distribution), density_name(family)
    got = {
        name: function(family, name)(xs, *distribution)
        for name in (*TAILS, density, f"log{density}")
    }
    for i, x in enumerate(xs):
        true = getattr(oracle, f"{family}_tails")(x, *distribution)._asdict()
        log = true[f"log{density}"] = getattr(oracle, f"{family}_log_density")(x, *distribution)
        true[density] = mp.exp(log) if log > -1e6 else mp.zero
        for name, values in got.items():
            error = oracle.relative_error(values[i], true[name])
            if name == "logpdf":  # It crosses zero, where only an absolute error is well posed.
                error *= min(1, abs(log))
            assert error < 1e-12, (name, x)
            assert function(family, name)(x, *distribution) == values[i], (name, x)


@pytest.mark.parametrize(
    ("family", "distribution"),
    [
        (f, distribution)
        for f, distribution in ROWS
        if f in COUNTS and MOMENTS[f](*distribution)[1] < 1e13
    ],
    ids=str,
)
def test_tails_of_counts_are_monotone(family, distribution):
    mean, deviation = MOMENTS[family](*distribution)
    centres = np.floor(mean + deviation * np.array([-38.3, -8, -3, 0, 3, 8, 38.3]))
    ks = np.unique(np.clip(centres[:, None] + np.arange(-2000, 2000), 0, None))
    ks = ks[ks <= distribution[0]] if family == "binomial" else ks
    assert np.all(np.diff(function(family, "cdf")(ks, *distribution)) >= 0)
    assert np.all(np.diff(function(family, "sf")(ks, *distribution)) <= 0)


def test_repeated_counts_get_the_same_values():
    ks = np.random.default_rng(0).integers(3, 40, (50, 50)).astype(float)
    one_by_one = [[incomplete_gamma.POISSON.sf(k, 9.5) for k in row] for row in ks]
    assert incomplete_gamma.POISSON.sf(ks, 9.5).tolist() == one_by_one


@pytest.mark.parametrize("p", [0.5, 0.25, 0.75, 0.125])
def test_small_cases_are_correctly_rounded(p):
    def check(family, n, masses):
        ks, below = np.arange(len(masses), dtype=float), list(itertools.accumulate(masses))
        assert function(family, "pmf")(ks, n, p).tolist() == [float(mass) for mass in masses]
        for name, values in ("cdf", below), ("sf", [1 - value for value in below]):
            for got, true in zip(function(family, name)(ks, n, p), values, strict=True):
                if true <= 0.5 or true == float(true):
                    assert got == float(true)

    s, f = Fraction(p), 1 - Fraction(p)
    for n in range(57):
        check("binomial", n, [math.comb(n, k) * s**k * f ** (n - k) for k in range(n + 1)])
    for n in range(1, 20):
        check("negative_binomial", n, [math.comb(n + k - 1, k) * s**n * f**k for k in range(30)])


@pytest.mark.parametrize("p", [1e-300, 1e-20, 0.1, 0.3, 0.7, NEARLY_ONE])
def test_one_trial(p):
    assert function("binomial", "pmf")(1, 1, p) == function("binomial", "sf")(0, 1, p) == p
    assert function("binomial", "pmf")(0, 1, p) == function("binomial", "cdf")(0, 1, p) == 1 - p


@pytest.mark.parametrize("n", [57, 99, 101, 10**6 + 1, 10**15 + 1])
def test_a_fair_coin_splits_evenly(n):
    assert function("binomial", "cdf")(n // 2, n, 0.5) == 0.5
    assert function("binomial", "sf")(n // 2, n, 0.5) == 0.5
    assert function("negative_binomial", "cdf")(n - 1, n, 0.5) == 0.5


@pytest.mark.parametrize(
    ("family", "arguments", "density", "cdf"),
    [
        ("poisson", (0, 0), 1, 1),
        ("poisson", (3, 0), 0, 1),
        ("poisson", (math.inf, 2), 0, 1),
        ("binomial", (0, 0, 0.3), 1, 1),
        *[("binomial", (0, n, 0), 1, 1) for n in (5, 500)],
        *[("binomial", (n - 1, n, 1), 0, 0) for n in (5, 500)],
        *[("binomial", (n, n, 1), 1, 1) for n in (5, 500)],
        ("negative_binomial", (0, 2.5, 1), 1, 1),
        ("negative_binomial", (4, 2.5, 1), 0, 1),
        ("negative_binomial", (math.inf, 2, 0.5), 0, 1),
        ("gamma", (0, 0.5, 3), math.inf, 0),
        ("gamma", (0, 1, 3), 3, 0),
        ("gamma", (0, 2, 3), 0, 0),
        ("gamma", (math.inf, 0.5, 3), 0, 1),
        ("gamma", (1e300, 2, 1e300), 0, 1),
        ("beta", (0, 0.5, 3), math.inf, 0),
        ("beta", (0, 1, 3), 3, 0),
        ("beta", (1, 0.5, 1), 0.5, 1),
        ("beta", (1, 0.5, 3), 0, 1),
        ("beta", (0.3, 1, 1), 1, 0.3),
    ],
    ids=str,
)
def test_ends_and_point_masses(family, arguments, density, cdf):
    for name, value in (density_name(family), density), ("cdf", cdf), ("sf", 1 - cdf):
        assert function(family, name)(*arguments) == value
        log = math.log(value) if value else -math.inf
        assert function(family, f"log{name}")(*arguments) == pytest.approx(log, rel=1e-15, abs=0)


@pytest.mark.parametrize("family", DISTRIBUTIONS)
def test_extreme_arguments_give_probabilities(family):
    shapes = [1e-300, 1e-17, 0.3, 1, 2.5, 50, 1e9, 1e17, 1e155, 1e300]
    chances = [5e-324, 1e-300, 1e-20, 0.3, 0.5, NEARLY_ONE]
    counts = [0, 1, 50, 1e15, 2.0**63]
    grid = {
        "poisson": ([*counts, 1e300], shapes),
        "binomial": (counts, counts, chances),
        "negative_binomial": ([*counts, 1e300], shapes, chances),
        "gamma": ([5e-324, *shapes], shapes, [1e-300, 1, 3]),
        "beta": (chances, shapes, shapes),
    }[family]
    rows = [row for row in itertools.product(*grid) if family != "binomial" or row[0] < row[1]]
    cdf, sf, logcdf, logsf, log_density = (
        function(family, name)(*np.array(rows).T) for name in (*TAILS, f"log{density_name(family)}")
    )
    assert np.all((cdf >= 0) & (sf >= 0) & (cdf + sf == 1))
    assert np.all(np.isfinite([logcdf, logsf, log_density]))
