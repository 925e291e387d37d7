"""The distribution that a method implies, worked out rather than sampled.

A wrong constant in a rejection method, or a wrong entry in a table, can pass any affordable test
of fit. These checks have no randomness, and so no false alarms.
"""

import math
from fractions import Fraction

import numpy as np
import pytest
import scipy.stats as st
from mpmath import mp, mpf
from numpy.testing import assert_allclose, assert_array_equal

import variates as vt
from variates.samplers.continuous import ziggurat
from variates.samplers.discrete import count_search
from variates.samplers.drivers.block_kernels import UNDECIDED
from variates.samplers.drivers.transform import Transform
from variates.samplers.tables.alias import alias_table
from variates.samplers.tables.guide_table import GuideTable


def first_attempts(distribution, method, u, v):
    """The value of an attempt on each pair of uniforms, or NaN where it is rejected."""
    sure = [0.5, 0.01]  # Accepted by every method here, so each pair ends in one variate.
    pairs = np.column_stack((u, v, np.full((len(u), 2), sure))).ravel()
    source = vt.Replay(np.append(pairs, sure * 2 * len(u)))
    trace = distribution.trace(2 * len(u), method=method, source=source)
    starts = np.cumsum(trace.uniforms) - trace.uniforms
    own = np.searchsorted(starts, 4 * np.arange(len(u)))
    return np.where(trace.attempts[own] == 1, trace.values[own], np.nan)


def acceptance(distribution, method, u):
    """The candidate for each first uniform, and the second uniform up to which it is accepted."""
    candidates = first_attempts(distribution, method, u, np.full(len(u), 1e-200))
    low, high = np.full(len(u), -460.0), np.zeros(len(u))
    for _ in range(50):
        middle = (low + high) / 2
        accepted = ~np.isnan(first_attempts(distribution, method, u, np.exp(middle)))
        low, high = np.where(accepted, middle, low), np.where(accepted, high, middle)
    return candidates, np.where(np.isnan(candidates), 0, np.exp(low))


def hormann_hat(distribution):
    """The constants a, b and c of the transformation, from Hörmann's papers."""
    deviation = distribution.std()
    if isinstance(distribution, vt.Poisson):
        b = 0.931 + 2.53 * deviation
        return -0.059 + 0.02483 * b, b, distribution.rate + 0.43
    b = 1.15 + 2.53 * deviation
    return -0.0873 + 0.0248 * b + 0.01 * distribution.p, b, distribution.mean() + 0.5


def hormann_ratios(distribution, method, reference, k):
    """At points across each count k: acceptance × proposal density / mass."""
    a, b, c = hormann_hat(distribution)
    y = (k[:, None] - c + np.array([1e-5, 0.3, 0.7, 1 - 1e-5])).ravel()
    reach = 2 * a + b / 2 + abs(y)
    u = np.sign(y) * abs(y) / (reach + np.sqrt(reach**2 - 2 * b * abs(y)))
    candidates, accepted = acceptance(distribution, method, u + 0.5)
    assert_array_equal(candidates, np.repeat(k, 4))
    return accepted / (a / (0.5 - abs(u)) ** 2 + b) / reference.pmf(candidates)


@pytest.mark.parametrize(
    ("distribution", "method", "reference"),
    [(vt.Poisson(r), "ptrs", st.poisson(r)) for r in (10, 10.5, 14.05, 30.86, 70, 1000, 10**4)]
    + [
        (vt.Binomial(n, p), "btrs", st.binom(n, p))
        for n, p in [(20, 0.5), (23, 0.44), (50, 0.2), (10**4, 0.001), (400, 0.3), (10**5, 0.5)]
    ],
)
def test_transformed_rejection_gives_each_count_its_mass(distribution, method, reference):
    k = np.arange(distribution.ppf(1e-30), distribution.isf(1e-30) + 1)
    ratios = hormann_ratios(distribution, method, reference, k)
    assert_allclose(ratios, np.median(ratios), rtol=1e-9)


@pytest.mark.parametrize("shape", [1, 1.7, 30, 1e6, 1e15])
def test_marsaglia_tsang_accepts_by_the_exact_density(shape):
    z = np.array([-7, -4, -2.3, -1.5, -0.4, 0.01, 0.8, 2, 3.5, 5.5])
    u = st.norm.cdf(z[z > -2.9 * math.sqrt(shape - 1 / 3)])
    candidates, accepted = acceptance(vt.Gamma(shape), "marsaglia_tsang", u)
    with mp.workdps(60):
        d = mpf(shape) - mpf(1) / 3
        for point, candidate, chance in zip(u, candidates, accepted, strict=True):
            normal = mp.sqrt(2) * mp.erfinv(2 * mpf(point) - 1)
            x = d * (1 + normal / mp.sqrt(9 * d)) ** 3
            # The gamma density times dx/dz, over the normal density; it is 1 at z = 0.
            ratio = (
                mp.exp((shape - 1) * mp.log(x / d) - (x - d) + normal**2 / 2) * mp.cbrt(x / d) ** 2
            )
            assert candidate == pytest.approx(float(x), rel=1e-12)
            assert chance == pytest.approx(float(ratio), rel=1e-10)


@pytest.mark.parametrize(("a", "b"), [(2, 5), (5, 2), (0.3, 0.7), (40, 0.9), (1, 1), (1e4, 3e4)])
def test_cheng_accepts_by_the_exact_density(a, b):
    u = np.array([0.001, 0.02, 0.2, 0.4, 0.5, 0.7, 0.9, 0.97])
    x, accepted = acceptance(vt.Beta(a, b), "cheng", u)
    log_odds, logit = np.log(x / (1 - x)), np.log(u / (1 - u))
    # The log odds are linear in logit(u), which gives the proposal's density.
    assert_allclose(np.diff(log_odds) / np.diff(logit), np.polyfit(logit, log_odds, 1)[0], 1e-6)
    ratios = accepted * u * (1 - u) / (st.beta(a, b).pdf(x) * x * (1 - x))
    assert_allclose(ratios, np.median(ratios), rtol=1e-6)


ZIGGURATS = [
    (ziggurat.EXPONENTIAL_EDGES, ziggurat.EXPONENTIAL_HEIGHTS, st.expon(), vt.Exponential(), 1),
    (ziggurat.NORMAL_EDGES, ziggurat.NORMAL_HEIGHTS, st.halfnorm(), vt.Normal(), 2),
]


@pytest.mark.parametrize(("edges", "heights", "density", "distribution", "signs"), ZIGGURATS)
def test_ziggurat_layers_are_equal_and_meet_the_density(
    edges, heights, density, distribution, signs
):
    assert_allclose(heights[1:], density.pdf(edges[1:]) / density.pdf(0), rtol=1e-13)
    base = edges[1] * heights[1] + density.sf(edges[1]) / density.pdf(0)
    assert_allclose(edges[:-1] * np.diff(heights), base, rtol=1e-11)


@pytest.mark.parametrize(("edges", "heights", "density", "distribution", "signs"), ZIGGURATS)
def test_ziggurat_wedges_accept_under_the_density(edges, heights, density, distribution, signs):
    for layer in range(1, ziggurat.LAYERS):
        x = (edges[layer] + edges[layer + 1]) / 2
        u = (signs * layer + x / edges[layer]) / (signs * ziggurat.LAYERS)
        share = (density.pdf(x) / density.pdf(0) - heights[layer]) / np.diff(heights)[layer]
        for v, attempts in ((share - 1e-8, 1), (share + 1e-8, 2)):
            trace = distribution.trace(1, method="ziggurat", source=vt.Replay([u, v, 0.5]))
            assert trace.attempts[0] == attempts
            assert trace.values[0] == pytest.approx(x if attempts == 1 else 0)


def test_ziggurat_tails_follow_the_density():
    for v in (0.1, 0.9, 1 - 1e-12):
        x = vt.Exponential().sample(method="ziggurat", source=vt.Replay([0.999 / 256, v]))
        assert math.exp(ziggurat.EXPONENTIAL_TAIL - x) == pytest.approx(1 - v, rel=1e-12)
    start = ziggurat.NORMAL_TAIL
    for cell, sign in ((0.999, 1), (1.999, -1)):
        for excess in (0.05, 0.7, 3.0):
            # The normal density over the exponential proposal's, scaled to 1 at the start.
            ratio = st.norm.pdf(start + excess) / st.norm.pdf(start) / math.exp(-start * excess)
            for nudge, want in ((1e-9, start + excess), (-1e-9, start)):
                uniforms = [cell / 512, -math.expm1(-start * excess), 1 - ratio + nudge, 0, 0.5]
                x = vt.Normal().sample(method="ziggurat", source=vt.Replay(uniforms))
                assert x == pytest.approx(sign * want, rel=1e-9)


WEIGHTS = {
    "1,533 equal": np.ones(1533),
    "1,533 equal, inexact": np.full(1533, 1 / 1533),
    "300 orders": np.logspace(0, -300, 301),
    "300 orders, rising": np.logspace(-150, 150, 901),
    "zeros": np.array([0, 0.1, 0, 0, 0.7, 0.2, 0]),
    "one giant": np.append(np.random.default_rng(0).random(20_000), 1e6),
    "skewed": np.random.default_rng(1).pareto(0.7, 5000),
    "Poisson": st.poisson(50).pmf(np.arange(200)),
}


@pytest.mark.parametrize("weights", WEIGHTS.values(), ids=WEIGHTS)
def test_the_alias_table_implies_the_pmf(weights):
    cuts, pairs = alias_table(weights)
    implied = [Fraction(0)] * len(weights)
    for cut, own, alias in zip(map(Fraction, cuts.tolist()), pairs[::2], pairs[1::2], strict=True):
        implied[own] += cut / len(weights)
        implied[alias] += (1 - cut) / len(weights)
    masses = weights / math.fsum(weights)
    assert_allclose(np.array(implied, float), masses, rtol=1e-11)


@pytest.mark.parametrize("weights", WEIGHTS.values(), ids=WEIGHTS)
def test_the_guide_table_steps_exactly_where_the_cdf_does(weights):
    cdf = vt.Categorical(weights).cdf(np.arange(len(weights)))
    assert_allclose(cdf, np.cumsum(weights.astype(np.longdouble)) / math.fsum(weights), 1e-14)
    table = GuideTable(cdf)
    cells = len(table._table[0])
    u = np.concatenate((cdf, np.arange(cells + 1) / cells))
    u = np.concatenate((u[u < 1], np.nextafter(u, 0)))
    assert_array_equal(table.sample(len(u), source=vt.Replay(u)), cdf.searchsorted(u, "right"))


def count_distributions():
    rng = np.random.default_rng(2)
    for variance in np.concatenate((np.geomspace(0.01, 1e15, 50), rng.uniform(8, 60, 100))):
        p = rng.choice([rng.random(), 10 ** rng.uniform(-6, 0), 1 - 10 ** rng.uniform(-3, 0)])
        yield vt.Poisson(variance), count_search.poisson_quick, count_search.poisson_search
        if (n := math.ceil(variance / (p * (1 - p)))) < 2**52:
            yield vt.Binomial(n, p), count_search.binomial_quick, count_search.binomial_search
        distribution = vt.NegativeBinomial(variance * (2 - p) ** 2 / (1 - p), p)
        if distribution.mean() < 1e13:
            yield (
                distribution,
                count_search.negative_binomial_quick,
                count_search.negative_binomial_search,
            )


def test_a_table_from_the_recurrence_is_within_its_stated_error():
    for distribution, *_ in count_distributions():
        table = getattr(distribution.sampler("inversion"), "_tabulate", None)
        if table:
            _, steps, offset, error = table()._table
            assert_allclose(
                steps[:-1], distribution.cdf(offset + np.arange(len(steps) - 1)), 0, error / 4
            )


def test_quick_formulas_are_never_sure_and_wrong():
    """A formula is monotone, so if it is wrong anywhere it is wrong beside a step of the cdf."""
    for distribution, quick, search in count_distributions():
        k = np.unique(distribution.ppf(st.norm.cdf(np.linspace(-6, 6, 150))))
        steps = distribution.cdf(k)
        u = np.concatenate((steps, np.nextafter(steps, 0), (steps + distribution.cdf(k - 1)) / 2))
        u = u[(u > 0) & (u < 1)]
        sampler = Transform(quick, distribution._parameters, dtype=np.int64, retry=search)
        x = sampler.sample(len(u), source=vt.Replay(u))
        sure = x != UNDECIDED
        assert np.all(
            (distribution.cdf(x[sure] - 1) <= u[sure]) & (u[sure] < distribution.cdf(x[sure]))
        ), distribution
        if not isinstance(
            distribution, vt.NegativeBinomial
        ):  # A very skewed one is left to the exact cdf.
            assert sure.any(), distribution
