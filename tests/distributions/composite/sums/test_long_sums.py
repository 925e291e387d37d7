"""Sums of many terms, against exact rational arithmetic, mpmath and SciPy."""

import math
from collections import Counter
from fractions import Fraction

import mpmath
import numpy as np
import pytest
import scipy.stats as st
from scipy import integrate

import variates as vt

# An exact distribution maps (place, order) to a weight. Its cdf is the sum of the weights times
# (x − place)₊ ** order / order!, so places and orders add in a convolution.


def atom(place, weight=1):
    return {(place, 0): Fraction(weight)}


def uniform(low, high, weight=1):
    return {(low, 1): Fraction(weight, high - low), (high, 1): -Fraction(weight, high - low)}


def triangular(low, mode, high, weight=1):
    rise, fall = (2 * Fraction(weight, (high - low) * side) for side in (mode - low, high - mode))
    return {(low, 2): rise, (mode, 2): -rise - fall, (high, 2): fall}


def exact_sum(terms):
    total, denominator = {(0, 0): 1}, 1
    for term in terms:
        own = math.lcm(*(weight.denominator for weight in term.values()))
        before, total, denominator = total, Counter(), denominator * own
        for (place, order), weight in term.items():
            whole = int(weight * own)
            for (x, n), other in before.items():
                total[x + place, n + order] += whole * other

    def cdf(x, integrals=0):
        x, orders = Fraction(x), Counter()
        for (place, order), weight in total.items():
            if place <= x:
                distance = x.numerator - place * x.denominator
                orders[order + integrals] += weight * distance ** (order + integrals)
        parts = (Fraction(v, x.denominator**n * math.factorial(n)) for n, v in orders.items())
        return sum(parts) / denominator

    return cdf


def tasks(count):
    return [(1 + k % 4, 3 + k % 4 + k % 3, 10 + k % 7) for k in range(count)]


def plan(count):
    ranges = tasks(count)
    return sum(vt.Triangular(*r) for r in ranges), [triangular(*r) for r in ranges]


def register(count, hundredths, flat=False):
    """Risks that each happen or not. The impact of every fifth is fixed."""
    total, exact = 0, []
    for k, (low, mode, high) in enumerate(tasks(count)):
        p = Fraction(hundredths + k % 5, 100)
        if k % 5 == 4:
            impact, own = high, atom(high, p)
        elif flat:
            impact, own = vt.Uniform(low, high), uniform(low, high, p)
        else:
            impact, own = vt.Triangular(low, mode, high), triangular(low, mode, high, p)
        total = total + vt.Bernoulli(float(p)) * impact
        exact.append(atom(0, 1 - p) | own)
    return total, exact


def layer(limit):
    """Of a loss that is uniform up to 100, over a deductible of 80."""
    exact = atom(0, Fraction(80, 100)) | atom(limit, Fraction(20 - limit, 100))
    exact |= uniform(0, limit, Fraction(limit, 100))
    return (vt.Uniform(0, 100) - 80).clip(0, limit), exact


def policies():
    layers = [layer(5 + k % 11) for k in range(20)]
    return sum(ours for ours, _ in layers), [exact for _, exact in layers]


def lines_of_business():
    """A binomial count of 0.5 is a fixed one, of claims that are each 0 half the time."""
    total, exact = 0, []
    for limit in 7, 10, 16:
        ours, own = layer(limit)
        total = total + ours.iid_sum(vt.Binomial(6, 0.5))
        halved = {key: weight / 2 + Fraction(key == (0, 0), 2) for key, weight in own.items()}
        exact += [halved] * 6
    return total, exact


def with_base_costs():
    total, exact = register(12, 3)
    return total + vt.Uniform(20, 30) + vt.Uniform(5, 9), [*exact, uniform(20, 30), uniform(5, 9)]


MODELS = {
    "5 tasks": lambda: plan(5),
    "30 tasks": lambda: plan(30),
    "likely risks": lambda: register(20, 25),
    "rare risks": lambda: register(20, 1),
    "uniform impacts": lambda: register(25, 4, flat=True),
    "policies": policies,
    "lines of business": lines_of_business,
    "base costs": with_base_costs,
}


@pytest.mark.parametrize("name", MODELS)
def test_piecewise_polynomial_models(name):
    total, terms = MODELS[name]()
    exact = exact_sum(terms)
    levels = np.array([0.001, 0.3, 0.6, 0.9, 0.99, 0.9999])
    quantiles = total.ppf(levels)
    x = np.concatenate((quantiles, np.rint(quantiles), [0.01, 1, 3, 7, 10, 10.001, 14, 25, 29]))
    truth = np.array([float(exact(point)) for point in x])
    np.testing.assert_allclose(total.cdf(x), truth, rtol=0, atol=1e-9)
    np.testing.assert_allclose(total.sf(x), 1 - truth, rtol=0, atol=1e-9)
    assert np.all(truth[:6] > levels - 1e-9)
    assert np.all(truth[:6] - total._function("pmf", quantiles) < levels + 1e-9)
    excess = total.mean() - quantiles[4] + float(exact(quantiles[4], integrals=1))
    assert total.expected_shortfall(0.99) == pytest.approx(quantiles[4] + 100 * excess, rel=1e-9)


def test_tails_keep_their_digits_from_the_bulk_outwards():
    rates = 1 + np.arange(40) / 8
    total = sum(vt.Exponential(rate) for rate in rates)
    with mpmath.workdps(150):
        own = [mpmath.mpf(rate) for rate in rates]
        weights = [mpmath.fprod(b / (b - a) for b in own if b != a) for a in own]
        for x in [2, 4, 5, 6, 7, 8, 10, 14, 20, 23, 25, 27, 29, 32, 40, 100]:
            terms = [w * mpmath.exp(-rate * x) for w, rate in zip(weights, own, strict=True)]
            assert total.sf(x) == pytest.approx(float(sum(terms)), rel=1e-9, abs=0)
            assert total.cdf(x) == pytest.approx(float(1 - sum(terms)), rel=1e-9, abs=0)
            assert total.pdf(x) == pytest.approx(float(mpmath.fdot(terms, own)), rel=1e-9, abs=0)


def test_a_hundred_heavy_tails():
    """Lévy distributions add up to one whose scale is the square of the sum of the roots."""
    scales = 1 + np.arange(100) / 10
    total = sum(vt.InverseGamma(0.5, scale) for scale in scales)
    truth = st.invgamma(0.5, scale=np.sqrt(scales).sum() ** 2)
    levels = np.array([0.01, 0.5, 0.9])
    np.testing.assert_allclose(total.cdf(truth.ppf(levels)), levels, rtol=0, atol=1e-11)
    np.testing.assert_allclose(total.ppf(levels), truth.ppf(levels), rtol=1e-9)


@pytest.mark.parametrize("s", [2, 6])
@pytest.mark.parametrize("df", [3, math.inf])
def test_a_count_with_a_heavy_tail_among_other_terms(s, df):
    noise = vt.StudentT(df) if df < math.inf else vt.Normal()
    total, k = vt.Zipf(s) + vt.Poisson(3) + noise, np.arange(1, 4000)
    masses = np.convolve(st.zipf.pmf(k, s), st.poisson.pmf(k - 1, 3))[: len(k)]
    for level in 0.05, 0.5, 0.99:
        assert masses @ st.t.cdf(total.ppf(level) - k, df) == pytest.approx(level, abs=1e-11)


def test_a_sum_of_compound_sums():
    """Given the counts, gammas of one rate add up."""
    total = sum(vt.Gamma(shape).iid_sum(vt.Poisson(4 / shape)) for shape in (1, 2, 4))
    shapes = np.arange(200)
    masses = np.ones(1)
    for shape in 1, 2, 4:
        masses = np.convolve(masses, st.poisson.pmf(shapes / shape, 4 / shape))[:200]
    for x in 0.1, 5, 12, 30:
        truth = masses[0] + masses[1:] @ st.gamma.cdf(x, shapes[1:])
        assert total.cdf(x) == pytest.approx(truth, abs=1e-10)


@pytest.mark.parametrize("width", [0.3, 0.05])
def test_a_ripple_far_finer_than_the_bulk_is_not_smoothed_over(width):
    """Each spectrum dies away, and comes back at the frequency of the whole numbers."""
    lumps = vt.Mixture([vt.Normal(k, width / 40) for k in (0, 1)], [0.5, 0.5])
    claims, k = vt.Normal(1, width / 28), np.arange(1, 2000)
    for total, masses, spreads in [
        (lumps.iid_sum(1600), st.binom.pmf(k, 1600, 0.5), width),
        (claims.iid_sum(vt.Poisson(800)), st.poisson.pmf(k, 800), width / 28 * np.sqrt(k)),
    ]:
        for x in 800.25, 790.75:
            assert total.cdf(x) == pytest.approx(masses @ st.norm.cdf(x, k, spreads), abs=1e-9)


@pytest.mark.parametrize("name", ["5 tasks", "rare risks"])
def test_an_answer_does_not_depend_on_earlier_calls(name):
    used, x = MODELS[name]()[0], np.array([0.5, 12.0, 20.0, 31.0, 44.0])
    together = used.cdf(x), used.pdf(x), used.ppf(x / 44.01)
    fresh = MODELS[name]()[0]
    for k in reversed(range(len(x))):
        alone = fresh.cdf(x[k]), fresh.pdf(x[k]), fresh.ppf(x[k] / 44.01)
        assert alone == tuple(values[k] for values in together)


def test_atoms_too_faint_to_matter_are_not_listed():
    limits = 60 + np.sqrt(np.arange(60))
    total = sum(vt.Uniform(-10, 90).clip(0, limit) for limit in limits)
    sample = total.sample(20_000, source=1)
    # Dvoretzky, Kiefer and Wolfowitz: a false alarm has a chance of 1e-6.
    assert total.cdf(np.median(sample)) == pytest.approx(0.5, abs=0.019)


def test_only_logs_reach_below_the_floats():
    total = vt.Exponential(1) + vt.Exponential(2) + vt.Exponential(3)
    vt.maximum(total, vt.Uniform()).describe()
    (total.clip(high=4) + vt.Normal()).cdf(3)
    (total * vt.Uniform(1, 2)).cdf(3)
    assert 2 not in total._decomposition.continuous._tiers
    # So far out it is an exponential of rate 1, and a condition on that needs the logs again.
    assert total.truncate(2000).sf(2001) == pytest.approx(math.exp(-1), rel=1e-4)


@pytest.mark.parametrize("rate", [2e3, 2e6])
def test_wide_counts_plus_a_narrow_density(rate):
    """Its density has a ripple at every count."""
    total = vt.Poisson(rate) + vt.Binomial(900, 0.3) + vt.Exponential(2) + vt.Uniform(0, 0.5)
    k = np.arange(max(0, int(rate - 12 * rate**0.5)), rate + 12 * rate**0.5)
    with mpmath.workdps(30):
        first = float(mpmath.exp(k[0] * mpmath.log(rate) - rate - mpmath.loggamma(k[0] + 1)))
    poisson = first * np.cumprod(np.append(1, rate / k[1:]))
    masses = np.convolve(poisson, st.binom.pmf(np.arange(901), 900, 0.3))
    k = k[0] + np.arange(len(masses))

    def excess(y):  # Of the exponential.
        return np.exp(-2 * y.clip(0)) / 2 - y.clip(max=0)

    def excess_area(y):
        return np.exp(-2 * y.clip(0)) / 4 + (y.clip(max=0) ** 2 - y.clip(max=0)) / 2

    for level in 1e-6, 0.01, 0.5, 0.99:
        x = total.isf(level)
        y = (x - k).clip(-1)
        assert 2 * masses @ (excess(y - 0.5) - excess(y)) == pytest.approx(level, rel=1e-9)
    x = total.ppf(0.99)
    beyond = 2 * masses @ (excess_area(x - k - 0.5) - excess_area(x - k))
    assert total.expected_shortfall(0.99) - x == pytest.approx(100 * beyond, rel=1e-8)


def test_an_infinite_shortfall():
    assert (vt.Cauchy() + vt.Triangular(1, 2, 5)).expected_shortfall(0.99) == math.inf
    assert np.exp(vt.Gamma(2, 0.9)).expected_shortfall(0.95) == math.inf


def test_a_wide_count_plus_a_heavy_tail_with_a_remote_bump():
    noise = vt.Mixture([vt.LogNormal(0, 2), vt.Normal(3000, 2)], [0.999, 0.001])
    total, k = vt.Geometric(0.001) + noise, np.arange(1, 40_000)
    masses = st.geom.pmf(k, 0.001)
    for x in 10.5, 700.25, 3100.5, 9000.75:
        for name in "cdf", "sf", "pdf":
            own = [getattr(part, name)(x - k) for part in (st.lognorm(2), st.norm(3000, 2))]
            truth = masses @ (0.999 * own[0] + 0.001 * own[1])
            assert getattr(total, name)(x) == pytest.approx(truth, rel=1e-10)


@pytest.mark.parametrize(
    ("count", "truth"),
    [
        (vt.NegativeBinomial(5, 5e-4), st.nbinom(5, 5e-4)),
        (vt.NegativeBinomial(0.4, 1e-3), st.nbinom(0.4, 1e-3)),
        (vt.Geometric(1e-3), st.geom(1e-3)),
    ],
)
def test_a_widely_spread_count(count, truth):
    total, k = vt.Gamma(0.7).iid_sum(count), np.arange(1, 120_000)
    masses = truth.pmf(k)
    for level in 0.9, 0.5, 0.005, 1e-8:
        assert masses @ st.gamma.sf(total.isf(level), 0.7 * k) == pytest.approx(level, rel=1e-7)


def test_the_shortfall_of_many_claims_that_barely_have_a_mean():
    """It is the mean, less the share of the lower quantiles."""
    total = vt.Pareto(1, 1.1).iid_sum(vt.NegativeBinomial(50, 2e-3))
    x = np.linspace(0, total.ppf(0.9), 2001)
    capped = x[-1] - integrate.simpson(total.cdf(x), x=x)
    beyond = 11 * 50 * 499 - capped
    assert total.expected_shortfall(0.9) == pytest.approx(x[-1] + 10 * beyond, rel=1e-7)


def test_claims_of_nearly_one_size():
    total, k = vt.Normal(100, 2).iid_sum(vt.Poisson(20)), np.arange(1, 120)
    x, masses = np.arange(0.0, 6000, 33), st.poisson.pmf(k, 20)
    truth = st.norm.sf(x[:, None], 100 * k, 2 * np.sqrt(k)) @ masses
    np.testing.assert_allclose(total.sf(x), truth, rtol=1e-6, atol=0)
    np.testing.assert_allclose(total.cdf(x), 1 - truth, rtol=0, atol=1e-9)
