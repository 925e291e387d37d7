import itertools
import math
from collections import Counter

import numpy as np
import pytest
import scipy.stats as st
from mpmath import mp
from numpy.testing import assert_allclose

import variates as vt

ZERO_INFLATED = vt.Mixture([vt.Constant(0), vt.Exponential()], [0.7, 0.3])


def test_reference_values():
    assert vt.maximum(vt.Exponential(1), vt.Exponential(2)).mean() == pytest.approx(7 / 6, 1e-10)
    assert vt.DiscreteUniform(1, 20).order_statistic(2, 2).mean() == pytest.approx(13.825, 1e-12)
    highest = vt.Normal().order_statistic(10**6, 10**6)
    assert highest.median() == pytest.approx(4.826965122543787, 1e-10)


@pytest.mark.parametrize("x", [-45, -9, -0.3, 2, 9, 45])
def test_both_tails_keep_their_digits(x):
    with mp.workdps(1200):
        f, g = mp.ncdf(x), mp.ncdf(x, 1, 2)
        ways = [
            (
                vt.maximum(vt.Normal(), vt.Normal(1, 2)),
                f * g,
                mp.npdf(x) * g + mp.npdf(x, 1, 2) * f,
            ),
            (
                vt.minimum(vt.Normal(), vt.Normal(1, 2)),
                f + g - f * g,
                mp.npdf(x) * (1 - g) + mp.npdf(x, 1, 2) * (1 - f),
            ),
            (vt.Normal().order_statistic(2, 3), f * f * (3 - 2 * f), 6 * f * (1 - f) * mp.npdf(x)),
        ]
        for d, cdf, pdf in ways:
            want = [float(mp.log(value)) for value in (cdf, 1 - cdf, pdf)]
            assert_allclose([d.logcdf(x), d.logsf(x), d.logpdf(x)], want, 1e-12, 1e-300)


def test_discrete_results_against_every_outcome():
    a, b = vt.Categorical([1, 2, 4], [0.1, 0.5, 2]), vt.DiscreteUniform(0, 3) / 2
    outcomes = {a: [0.1, 0.5, 0.5, 2, 2, 2, 2], b: [0, 0.5, 1, 1.5]}
    for d, operands, pick in [
        (vt.maximum(a, b), [a, b], max),
        (vt.minimum(a, b, a), [a, b, a], min),
        (a.order_statistic(2, 4), [a] * 4, lambda row: sorted(row)[1]),
    ]:
        counts = Counter(map(pick, itertools.product(*map(outcomes.get, operands))))
        values = sorted(counts)
        masses = np.array([counts[value] for value in values]) / counts.total()
        assert_allclose([d.pmf(values), d.cdf(values)], [masses, masses.cumsum()], 1e-13)
        assert d.mean() == pytest.approx(masses @ values, 1e-13)


@pytest.mark.parametrize(("p", "k"), [(1e-12, 10**12), (1e-6, 5), (0.5, 3000)])
def test_masses_that_are_tiny_beside_their_tails(p, k):
    with mp.workdps(1500):
        before, after = (1 - (1 - mp.mpf(p)) ** j for j in (k - 1, k))
        want = float(mp.log(after**3 - before**3))
    assert vt.Geometric(p).order_statistic(3, 3).logpmf(k) == pytest.approx(want, abs=1e-9)


def test_atoms_beside_a_density():
    d = vt.maximum(vt.Poisson(2), vt.Exponential())
    assert d.pmf(2) == pytest.approx(st.poisson.pmf(2, 2) * st.expon.cdf(2), 1e-13)
    assert d.pdf(2.5) == pytest.approx(st.poisson.cdf(2, 2) * st.expon.pdf(2.5), 1e-13)
    mean = 2 + math.exp(2 * (math.exp(-1) - 1))  # E max(k, X) = k + exp(-k).
    assert_allclose([d.mean(), d.expectation(lambda x: x), (d + 1).mean() - 1], mean, 1e-9)
    assert d.truncate(2, 3).pmf(2) == pytest.approx(d.pmf(2) / (d.cdf(3) - d.cdf(2) + d.pmf(2)))
    highest = ZERO_INFLATED.order_statistic(2, 2)
    assert_allclose([highest.pmf(0), highest.mean()], [0.49, 0.42 + 0.09 * 1.5], 1e-10)


def test_closed_forms():
    assert vt.minimum(vt.Exponential([1, 2]), vt.Exponential(3)) == vt.Exponential([4, 5])
    assert vt.Uniform().order_statistic(2, 5) == vt.Beta(2, 4)
    assert vt.maximum(vt.Uniform(), vt.Uniform(2, 3)) == vt.Uniform(2, 3)
    assert vt.maximum(1, 2) == vt.Constant(2)
    x = np.array([1.0, 2.0, 3.0])
    assert_allclose(
        vt.maximum(vt.Gumbel(1, 2), vt.Gumbel(0, 2)).cdf(x),
        st.gumbel_r.cdf([x - 1, x], 0, 2).prod(0),
    )
    assert_allclose(vt.Gumbel(1, 2).order_statistic(5, 5).cdf(x), st.gumbel_r.cdf(x, 1, 2) ** 5)
    for a, b in [
        (vt.Weibull(1.5, 2), vt.Weibull(1.5, 3)),
        (vt.Pareto(0.5, 2), vt.Pareto(0.5, 1)),
        (vt.Geometric(0.2), vt.Geometric(0.4)),
    ]:
        assert type(vt.minimum(a, b)) is type(a.order_statistic(1, 3)) is type(a)
        assert_allclose(vt.minimum(a, b).sf(x), a.sf(x) * b.sf(x), 1e-13)
        assert_allclose(a.order_statistic(1, 3).sf(x), a.sf(x) ** 3, 1e-13)


@pytest.mark.parametrize(
    ("call", "error", "message"),
    [
        (lambda: vt.Normal().order_statistic(0, 3), ValueError, "k must be from 1"),
        (lambda: vt.Normal().order_statistic(4, 3), ValueError, "n = 3"),
        (lambda: vt.maximum([vt.Normal(), vt.Uniform()]), TypeError, r"maximum\(\*"),
        (lambda: vt.maximum(vt.Normal([0, 1]), vt.Uniform()), ValueError, "not arrays"),
        (lambda: vt.minimum(), TypeError, "at least one"),
    ],
)
def test_refusals(call, error, message):
    with pytest.raises(error, match=message):
        call()
