"""`PoissonProcess.from_table`. Each fit has a false-alarm rate of 1 in 10,000."""

import math
import pickle

import numpy as np
import pytest
from scipy import stats

import variates as vt

from_table = vt.PoissonProcess.from_table
SHOP = from_table([0, 12, 13, 24], [2, 20, 2], periodic=True)
ONCE = from_table([1, 2, 3, 5], [30, 0, 10])


def shop_integral(t, lunch=20):
    return (46 + lunch) * (t // 24) + np.interp(
        t % 24, [0, 12, 13, 24], [0, 24, 24 + lunch, 46 + lunch]
    )


@pytest.mark.parametrize(
    ("process", "start", "end", "mean"),
    [
        (SHOP, 0, 8760, 24090),
        (SHOP, 12.5, 36.25, 10 + 46 + 5),
        (SHOP, 24e9 + 12, 24e9 + 12.25, 5),
        (ONCE, 0, 100, 50),
        (ONCE, 1.5, 4, 25),
        (ONCE, 6, 7, 0),
        (from_table([6, 18, 30], [1, 3], periodic=True), 0, 7, 19),
        (from_table([-30, -18, -6], [1, 3], periodic=True), 0, 7, 9),
        (from_table([-5, 1, math.inf], [2, 3]), 0, 11, 32),
        (from_table([0, 1e-12, 1], [1e12, 0], periodic=True), 0, 1000, 1000),
    ],
)
def test_counts_are_exact(process, start, end, mean):
    assert process.count(start, end) == vt.Poisson(mean)


@pytest.mark.parametrize("method", ["interarrival", "order_statistics", "thinning", "inversion"])
def test_every_method_has_the_distribution_of_the_process(method):
    paths = SHOP.paths(2000, 60.5, method=method, source=1)
    times, mass = np.concatenate(list(paths)), shop_integral(60.5)
    assert np.all(np.diff(paths[0]) >= 0)
    assert stats.poisson(2000 * mass).cdf(len(times)) == pytest.approx(0.5, abs=0.5 - 5e-5)
    assert stats.kstest(times, lambda t: shop_integral(t) / mass).pvalue > 1e-4
    wrong = stats.kstest(times, lambda t: shop_integral(t, 18) / shop_integral(60.5, 18))
    assert wrong.pvalue < 1e-4


def test_inversion_by_hand():
    uniforms = -np.expm1(-np.array([15, 20, 10, 6]))
    np.testing.assert_allclose(ONCE.sample(9, source=vt.Replay(uniforms)), [1.5, 3.5, 4.5])


@pytest.mark.parametrize("method", ["inversion", "thinning"])
def test_the_stream_ends_when_the_rate_does(method):
    times = ONCE.sample(100, method=method, source=1).tolist()
    assert list(ONCE.stream(method=method, source=1)) == pytest.approx(times)
    assert ONCE.first(len(times), method=method, source=1).tolist() == pytest.approx(times)
    with pytest.raises(ValueError, match=f"ended after {len(times)} of"):
        ONCE.first(len(times) + 1, method=method, source=1)
    assert list(from_table([0, 1], [0], periodic=True).stream(method=method)) == []


def test_it_is_a_value():
    rebuilt = eval(repr(SHOP), vars(vt))
    assert rebuilt == SHOP == pickle.loads(pickle.dumps(SHOP)) != ONCE
    assert hash(rebuilt) == hash(SHOP)
    assert SHOP.rate([11.9, 12, 36.5, 37]).tolist() == [2, 20, 20, 2]


@pytest.mark.parametrize(
    ("edges", "rates", "message"),
    [
        ([0, 1], [1, 2], "one fewer than the 2 edges"),
        ([0, 2, 1], [1, 2], "edges must be increasing"),
        ([0, 1], [-1], "rates must be a finite number, 0 or more"),
        ([0, math.inf], [1], "edges must be a finite"),
        ([0, 1e300], [1e300], "fits a float64"),
    ],
)
def test_bad_tables(edges, rates, message):
    with pytest.raises(ValueError, match=message):
        from_table(edges, rates, periodic=True)
