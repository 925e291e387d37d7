"""Sums of unrounded amounts, against counts of every outcome and convolutions in whole cents."""

import functools
import itertools
import math
import pickle
from fractions import Fraction

import numpy as np
import pytest
from matplotlib.figure import Figure
from numpy.testing import assert_allclose
from scipy import fft, stats

import variates as vt
from variates.numerics.compiled.sorting import in_order


def outcomes(terms):
    """Every sum of a value from each term, in order, with its probability."""
    values = functools.reduce(np.add.outer, [x for x, _ in terms]).ravel()
    masses = functools.reduce(np.multiply.outer, [p for _, p in terms]).ravel()
    order = values.argsort()
    return values[order], masses[order]


class Halves:
    """The exact sum of two lists of outcomes."""

    def __init__(self, terms):
        (self.a, self.p), (self.b, q) = outcomes(terms[::2]), outcomes(terms[1::2])
        self.tails, self.moments = (
            np.append(np.cumsum(each[::-1], dtype=np.longdouble)[::-1], 0).astype(float)
            for each in (q, q * self.b)
        )

    def sf(self, x):
        return float((self.p * self.tails[self.b.searchsorted(x - self.a, "right")]).sum())

    def excess(self, x):
        k = self.b.searchsorted(x - self.a, "right")
        return float((self.p * (self.moments[k] + (self.a - x) * self.tails[k])).sum())


def loans(count, low, high, decimals=20):
    random = np.random.default_rng(count)
    amounts = random.lognormal(10, 1, count).round(decimals)
    return amounts, random.uniform(low, high, count)


def book(amounts, chances):
    pairs = list(zip(amounts.tolist(), chances.tolist(), strict=True))
    return sum(a * vt.Bernoulli(p) for a, p in pairs), [([0, a], [1 - p, p]) for a, p in pairs]


def three_points(count):
    values = np.sort(np.random.default_rng(count).normal(3, 4, (count, 3)))
    terms = [(row, [0.25, 0.6, 0.15]) for row in values]
    return sum(vt.Categorical(p, x) for x, p in terms), terms


def draws(size, count):
    data = np.random.default_rng(size).lognormal(3, 1, size)
    return vt.Categorical.from_data(data).iid_sum(count), [(data, np.full(size, 1 / size))] * count


MODELS = {
    "25 loans": lambda: book(*loans(25, 0.05, 0.5)),
    "38 unlikely defaults": lambda: book(*loans(38, 0.005, 0.03)),
    "loans in cents": lambda: book(*loans(36, 0.01, 0.1, 2)),
    "three points": lambda: three_points(20),
    "5 draws": lambda: draws(70, 5),
}


@functools.cache
def model(name):
    total, terms = MODELS[name]()
    return total, Halves(terms), terms


@pytest.mark.parametrize("name", MODELS)
def test_functions_against_every_outcome(name):
    total, exact, _ = model(name)
    x = total.mean() + total.std() * np.linspace(-1, 6, 15)
    truth = np.array([exact.sf(point) for point in x])
    assert_allclose(total.sf(x), truth, rtol=0, atol=1e-9)
    assert_allclose(total.cdf(x), 1 - truth, rtol=0, atol=1e-9)
    for level in 0.7, 0.99, 0.9999:
        quantile = total.ppf(level)
        assert exact.sf(quantile * (1 + 1e-13)) - 1e-9 <= 1 - level
        assert exact.sf(quantile * (1 - 1e-13)) + 1e-9 >= 1 - level
        shortfall = quantile + exact.excess(quantile) / (1 - level)
        assert total.expected_shortfall(level) == pytest.approx(shortfall, rel=1e-9)


@pytest.mark.parametrize("name", MODELS)
def test_expectations_against_every_outcome(name):
    total, exact, terms = model(name)
    low, scale = total.mean(), total.std()
    high, tail = low + 2 * scale, exact.sf(low)
    damped = math.prod(np.exp(-np.array(x) / scale) @ p for x, p in terms)
    assert total.expectation(lambda x: np.exp(-x / scale)) == pytest.approx(damped, rel=1e-9)
    assert total.expectation(lambda x: x > low) == pytest.approx(tail, abs=1e-9)
    layer = exact.excess(low) - exact.excess(high)
    assert total.clip(low, high).mean() == pytest.approx(low + layer, rel=1e-9)
    beyond = low + exact.excess(low) / tail
    assert total.truncate(low, None).mean() == pytest.approx(beyond, rel=1e-8)


def test_heavy_atoms_have_their_masses():
    amounts, chances = loans(100, 0.005, 0.03)
    total, none, odds = book(amounts, chances)[0], np.prod(1 - chances), chances / (1 - chances)
    for defaults in [], [7], [3, 50], [0, 41, 99]:
        loss, mass = amounts[defaults].sum(), none * odds[defaults].prod()
        assert total.pmf(loss) == pytest.approx(mass, rel=1e-9)
        assert total.cdf(loss) - total.cdf(loss - 1e-7) == pytest.approx(mass, abs=1e-9)


def test_a_truncation_ends_on_the_atoms_inside_it():
    total = model("25 loans")[0]
    low, high = total.ppf([0.3, 0.8])
    assert total.truncate(low, high).support() == (low, high)
    first, last = total.truncate(low + 1e-7, high - 1e-7).support()
    assert low < first < last < high
    assert total.cdf(first) - total.cdf(low) == pytest.approx(total.pmf(first), abs=1e-15)
    assert total.cdf(high) - total.cdf(last) == pytest.approx(total.pmf(high), abs=1e-15)


@pytest.mark.parametrize("size", [20, 60])
def test_a_truncation_keeps_the_atoms_beside_its_bounds(size):
    total, terms = draws(size, 3)
    values = outcomes(terms)[0]
    low, high = total.mean(), 1.5 * total.mean()
    inside, part = values[(values >= low) & (values <= high)], total.truncate(low, high)
    assert part.support() == pytest.approx(inside[[0, -1]], rel=1e-14)
    assert part.mean() == pytest.approx(inside.mean(), rel=1e-12)
    assert total.clip(low, high).std() == pytest.approx(values.clip(low, high).std(), rel=1e-12)


def test_a_truncation_of_a_long_sum_near_its_bound():
    total, exact, _ = model("5 draws")
    low = total.mean()
    truth = 1 - exact.sf(low + 0.5) / exact.sf(low)
    assert total.truncate(low, None).cdf(low + 0.5) == pytest.approx(truth, abs=1e-9)


def test_repeated_amounts():
    amounts, chances = loans(8, 0, 1)[0], np.random.default_rng(0).uniform(0.05, 0.4, (8, 9))
    total = book(amounts.repeat(9), chances.ravel())[0]
    counts = [functools.reduce(np.convolve, [[1 - p, p] for p in row]) for row in chances]
    exact = Halves([(a * np.arange(10), p) for a, p in zip(amounts, counts, strict=True)])
    x = total.mean() * np.array([0.5, 1, 1.5])
    assert_allclose(total.sf(x), [exact.sf(point) for point in x], rtol=0, atol=1e-9)


def test_a_sum_too_long_to_list_is_a_whole_distribution():
    total, exact, _ = model("38 unlikely defaults")
    x = total.mean() * np.array([0.5, 3, 9])
    copy = pickle.loads(pickle.dumps(total))
    assert [copy.cdf(point) for point in x[::-1]] == total.cdf(x)[::-1].tolist()
    assert "99%" in str(total.describe())
    for kind in "density", "cdf":
        assert total.plot(kind=kind, ax=Figure().subplots()).has_data()
    # Five standard errors give a false alarm once in a million seeds.
    assert np.mean(total.sample(10**4, source=1) > x[1]) == pytest.approx(exact.sf(x[1]), abs=0.025)
    with pytest.raises(ValueError, match=r"entropy.*too many values"):
        total.entropy()


def cdf_in_cents(cents, power, length):
    """A third of it. Damping keeps the rest from wrapping round."""
    damping = np.exp(-21 / length * np.arange(length))
    masses = np.bincount(cents, minlength=length)[:length] / len(cents)
    masses = fft.irfft(power(fft.rfft(masses * damping))) / damping
    return np.cumsum(masses[: length // 3], dtype=np.longdouble).astype(float)


def claims(size, log_median):
    return np.random.default_rng(size).lognormal(log_median, 1, size).round().astype(np.int64)


def test_draws_from_data_at_every_cent():
    cents = claims(20_000, 12.3)
    truth = cdf_in_cents(cents, lambda z: z**4, 2**23)
    total, k = vt.Categorical.from_data(cents / 100).iid_sum(4), np.arange(0, len(truth), 7)
    assert_allclose(total.cdf(k / 100), truth[k], rtol=0, atol=1e-9)


def test_a_compound_sum_of_many_values():
    cents = claims(100_000, 11)
    truth = cdf_in_cents(cents, lambda z: np.exp(3 * (z - 1)), 2**22)
    total = vt.Categorical.from_data(cents / 100).iid_sum(vt.Poisson(3))
    k = np.arange(0, len(truth), 9973)
    assert_allclose(total.cdf(k / 100), truth[k], rtol=0, atol=1e-7)


def test_converted_prices_keep_their_steps():
    """Whole dollars at a rate of exchange, to the nearest cent, are nearly on a lattice."""
    cents = np.rint((claims(3000, 10.5) // 100 + 1) * 108.37).astype(np.int64)
    truth = cdf_in_cents(cents, lambda z: np.exp(15 * (z - 1)), 2**22)
    total = vt.Categorical.from_data(cents / 100).iid_sum(vt.Poisson(15))
    k = np.arange(0, len(truth), 9973)
    assert_allclose(total.cdf(k / 100), truth[k], rtol=0, atol=1e-7)


def test_a_lattice_in_an_odd_unit():
    cents, chances = loans(80, 0.1, 0.4, 2)
    cents = 100 * cents + 10**6
    own, converted = (book(cents.round() * unit, chances)[0] for unit in (1, math.pi))
    k = np.rint(own.mean()) + np.arange(5)
    for share in 0.01, 0.99:
        assert_allclose(converted.cdf((k + share) * math.pi), own.cdf(k), rtol=0, atol=2e-9)


def test_steps_too_fine_to_follow_are_refused():
    dollars, chances = loans(80, 0.1, 0.4, 0)
    total = book((dollars * 1.0837).round(2), chances)[0]
    with pytest.raises(ValueError, match=r"too many values to list.*round"):
        total.cdf(total.mean())
    assert total.methods
    assert total.mean() == pytest.approx(1.0837 * dollars @ chances, rel=1e-6)


def test_a_wide_count():
    total, n = vt.Poisson(3).iid_sum(vt.NegativeBinomial(0.5, 1e-4)), np.arange(1, 10**5)
    chances = stats.nbinom.pmf(n, 0.5, 1e-4)
    for x in 0, 2, 1000, 100_000:
        truth = 0.01 + chances @ stats.poisson.cdf(x, 3 * n)
        assert total.cdf(x) == pytest.approx(truth, abs=1e-7)


def test_a_wide_count_of_data():
    """So many draws are all but normal, and one term of Edgeworth's series is enough."""
    data, n = np.random.default_rng(1).lognormal(3, 1, 300), np.arange(100, 10**6)
    total = vt.Categorical.from_data(data).iid_sum(vt.NegativeBinomial(5, 5e-5))
    z = (total.mean() - n * data.mean()) / (data.std() * np.sqrt(n))
    given = stats.norm.cdf(z) - stats.skew(data) / 6 / np.sqrt(n) * (z * z - 1) * stats.norm.pdf(z)
    truth = given @ stats.nbinom.pmf(n, 5, 5e-5)
    assert total.cdf(total.mean()) == pytest.approx(truth, abs=1e-7)


def test_a_scaled_compound_sum_is_a_term():
    (first, one), (second, other) = draws(40, 1), draws(50, 1)
    total = first.iid_sum(vt.Binomial(2, 0.5)) + 1.1 * second.iid_sum(vt.Binomial(5, 0.5))
    halved = [
        (np.append(0, factor * x), np.append(0.5, p / 2))
        for factor, (x, p) in ((1, one[0]), (1.1, other[0]))
    ]
    # Four draws would be too long a list, so one of the first kind is added at each point.
    exact, (values, masses) = Halves([halved[0]] + [halved[1]] * 5), halved[0]
    truth = masses @ [exact.sf(100 - value) for value in values]
    assert total.sf(100) == pytest.approx(truth, abs=1e-7)


@pytest.mark.parametrize("step", [0, 0.010837])
def test_a_register_of_fixed_amounts_and_ranges(step):
    amounts, chances = loans(24, 0.02, 0.2)
    amounts = step * np.rint(amounts / 1000 / step) if step else amounts / 1000
    total, terms = book(amounts, chances)
    ranges = [(0.1, 3.3, 9.1), (0.1, 7.7, 21.2)]
    total += sum(vt.Bernoulli(p) * vt.Uniform(low, high) for p, low, high in ranges)
    # The cdf of the ranges' sum is Σ weight·(x − place)₊^order / order!.
    knots = [[(1 - p, 0, 0), (p / (b - a), a, 1), (-p / (b - a), b, 1)] for p, a, b in ranges]
    (a, p), (b, q) = outcomes(terms[::2]), outcomes(terms[1::2])
    a, b = a.astype(np.longdouble), b.astype(np.longdouble)
    sums = [np.append(0, np.cumsum(q * b**n)) for n in range(4)]

    def exact(x, integrals=0):
        found = 0
        for (v, s, m), (w, t, n) in itertools.product(*knots):
            z, order = x - s - t - a, m + n + integrals
            k = b.searchsorted(z, "right")
            powers = range(order + 1)
            own = sum(
                math.comb(order, j) * z ** (order - j) * (-1) ** j * sums[j][k] for j in powers
            )
            found += v * w * (p * own).sum() / math.factorial(order)
        return float(found)

    x = total.mean() * np.linspace(0.3, 3, 40)
    assert_allclose(total.cdf(x), [exact(point) for point in x], rtol=0, atol=1e-9)
    quantile = total.ppf(0.95)
    excess = total.mean() - quantile + exact(quantile, 1)
    assert total.expected_shortfall(0.95) == pytest.approx(quantile + 20 * excess, rel=1e-8)


def test_scattered_values_plus_a_normal():
    """Against Gil-Pelaez's integral of the characteristic function, by the midpoint rule."""
    data, t = claims(2000, 10) / 997, (np.arange(1500) + 0.5) / 1500
    total = vt.Categorical.from_data(data).iid_sum(vt.Poisson(3)) + vt.Normal(0, 9)
    spectrum = np.exp(3 * (np.exp(1j * np.outer(t, data)).mean(axis=1) - 1) - (9 * t) ** 2 / 2)
    x = np.array([0, 40, 100, 300])
    truth = 0.5 - ((spectrum * np.exp(-1j * np.outer(x, t))).imag / t).mean(axis=1) / np.pi
    assert_allclose(total.cdf(x), truth, rtol=0, atol=1e-9)


def test_data_times_a_density():
    data = claims(5000, 10) / 997
    total = vt.Categorical.from_data(data) * vt.Uniform(1, 2)
    assert total.cdf(40) == pytest.approx((40 / data - 1).clip(0, 1).mean(), abs=1e-9)
    quantile = total.ppf(0.9)
    start = (quantile / data).clip(1, 2)
    excess = ((2 - start) * (data * (2 + start) / 2 - quantile)).mean()
    assert total.expected_shortfall(0.9) == pytest.approx(quantile + 10 * excess, rel=1e-9)


def test_three_draws_from_many_unequal_bins():
    """The cdf is Σ weight·(x − place)₊³ / 3!, here in whole numbers."""
    data = np.sort(np.random.default_rng(3).lognormal(1, 0.7, 200))
    total = vt.Piecewise.from_data(data).iid_sum(3)
    edges = [Fraction(x) for x in data]
    heights = [0, *(1 / (b - a) / 199 for a, b in itertools.pairwise(edges)), 0]
    jumps = np.array([round((b - a) * 2**120) for a, b in itertools.pairwise(heights)], object)
    places = np.array([int(x * 2**60) for x in edges], object)
    pairs, weights = outcomes([(places, jumps)] * 2)
    sums = [np.append(0, np.cumsum(weights * pairs**n)) for n in range(5)]

    def exact(x, order=3):
        z = int(x * 2**60) - places
        k, powers = pairs.searchsorted(z), range(order + 1)
        own = sum(math.comb(order, j) * z ** (order - j) * (-1) ** j * sums[j][k] for j in powers)
        return (jumps * own).sum() / (2 ** (360 + 60 * order) * math.factorial(order))

    x = np.linspace(2, 30, 57)
    assert_allclose(total.cdf(x), [exact(point) for point in x], rtol=0, atol=1e-9)
    quantile = total.ppf(0.99)
    assert exact(quantile) == pytest.approx(0.99, abs=1e-9)
    excess = total.mean() - quantile + exact(quantile, 4)
    assert total.expected_shortfall(0.99) == pytest.approx(quantile + 100 * excess, rel=1e-8)


@pytest.mark.parametrize("size", [1, 30, 50_000])
def test_sorting_merges_equal_values(size):
    random = np.random.default_rng(size)
    values, masses = random.standard_cauchy(size).round(2), random.random(size)
    distinct, places = np.unique(values, return_inverse=True)
    ordered, merged = in_order(values.copy(), masses.copy())
    assert ordered.tolist() == distinct.tolist()
    assert_allclose(merged, np.bincount(places, masses), rtol=1e-13)
