"""Methods take their uniforms as a calculation by hand, or R, does."""

import math

import numpy as np
import pytest

import variates as vt


def bernoulli_sum(u):
    return sum(u() < 0.3 for _ in range(12))


def geometric_skip(u):
    successes = trial = 0
    while (trial := trial + math.floor(math.log(1 - u()) / math.log(0.7)) + 1) <= 12:
        successes += 1
    return successes


def trials(u):
    return 1 if u() < 0.3 else 1 + trials(u)


def poisson_product(u):
    count, product = 0, u()
    while product >= math.exp(-3.7):
        count, product = count + 1, product * u()
    return count


def poisson_product_in_logs(u):
    count, total = 0, math.log(u())
    while total >= -1000:
        count, total = count + 1, total + math.log(u())
    return count


def interarrival(u):
    count = time = 0
    while (time := time - math.log(1 - u()) / 3.7) <= 1:
        count += 1
    return count


def categorical_rejection(u):
    index = int(3 * u())
    return index if u() < [2, 5, 3][index] / 5 else categorical_rejection(u)


def categorical_composition(u):
    group = [0, 2] if u() < 0.6 else [1, 3]
    return group[int(2 * u())]


def triangular_rejection(u):
    x = 2 * u()
    return x if u() < 1 - abs(x - 1) else triangular_rejection(u)


def minmax(u):
    pair = u(), u()
    return 0.75 * min(pair) + 0.25 * max(pair)


def box_muller(u):
    return math.sqrt(-2 * math.log(u())) * math.cos(2 * math.pi * u())


@pytest.mark.parametrize(
    ("distribution", "method", "by_hand"),
    [
        (vt.Bernoulli(0.3), "threshold", lambda u: int(u() < 0.3)),
        (vt.Binomial(12, 0.3), "bernoulli_sum", bernoulli_sum),
        (vt.Binomial(12, 0.3), "geometric_skip", geometric_skip),
        (vt.Geometric(0.3), "trials", trials),
        (vt.Poisson(3.7), "product", poisson_product),
        (vt.Poisson(1000), "product", poisson_product_in_logs),
        (vt.Poisson(3.7), "interarrival", interarrival),
        (vt.Categorical([2, 5, 3]), "rejection", categorical_rejection),
        (vt.Categorical([3, 2, 3, 2]), "composition", categorical_composition),
        (vt.Exponential(3), "inversion", lambda u: -math.log(1 - u()) / 3),
        (vt.Exponential(3), "negative_log", lambda u: -math.log(u()) / 3),
        (vt.Gamma(3, 2), "product", lambda u: -math.log(u() * u() * u()) / 2),
        (vt.Gamma(900), "product", lambda u: -sum(math.log(u()) for _ in range(900))),
        (vt.Gamma(2, 3), "exponential_sum", lambda u: -math.log((1 - u()) * (1 - u())) / 3),
        (vt.Pareto(2, 3), "inversion", lambda u: 2 / (1 - u()) ** (1 / 3)),
        (vt.Triangular(0, 1, 2), "rejection", triangular_rejection),
        (vt.Triangular(0, 0.25, 1), "minmax", minmax),
        (vt.Normal(), "box_muller", box_muller),
    ],
)
def test_a_calculation_by_hand_can_be_replayed(distribution, method, by_hand):
    theirs, ours = vt.LCG(seed=12345), vt.LCG(seed=12345)
    want = [by_hand(theirs.random) for _ in range(40)]
    assert distribution.sample(40, method=method, source=ours).tolist() == pytest.approx(
        want, rel=1e-12
    )
    assert ours.state == theirs.state


# From R 4.2.2: fifteen draws after set.seed(42), and sum(x * 1:10000) after set.seed(7).
@pytest.mark.parametrize(
    ("distribution", "first", "checksum"),
    [
        (vt.Poisson(0.3), "1 1 0 1 0 0 0 0 0 0 0 0 1 0 0", 14881515),
        (vt.Poisson(3.7), "6 7 3 6 4 4 5 2 4 5 3 5 7 2 3", 185433064),
        (vt.Poisson(9.9), "14 15 8 13 11 10 12 6 11 11 9 12 15 8 9", 496011304),
        (vt.Binomial(20, 0.2), "7 7 3 6 5 4 5 2 5 5 4 5 7 3 4", 200521731),
        (vt.Binomial(59, 0.5), "35 35 27 33 31 30 32 25 31 32 29 32 35 27 29", 1476219559),
        (vt.Binomial(1000, 0.029), "36 37 26 34 31 29 32 23 31 32 28 32 37 25 28", 1451880611),
    ],
)
def test_inversion_reproduces_r(distribution, first, checksum):
    assert distribution.sample(15, source=vt.RSource(42)).tolist() == list(map(int, first.split()))
    assert distribution.sample(10_000, source=vt.RSource(7)) @ np.arange(1, 10_001) == checksum
