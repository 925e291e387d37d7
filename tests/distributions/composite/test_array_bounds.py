"""Truncating and clipping with arrays gives what it gives entry by entry."""

import pickle

import numpy as np
import pytest
from mpmath import mp
from numpy.testing import assert_allclose, assert_array_equal
from scipy import stats

import variates as vt

INF = np.inf
LEVELS = np.array([[1e-6], [0.013], [0.45], [0.93]])


@pytest.mark.parametrize("operation", ["truncate", "clip"])
@pytest.mark.parametrize(
    ("family", "parameters", "low", "high"),
    [
        (vt.Normal, ([0, -3, 3], [1, 1, 2]), [0, 0, -INF], [1e-4, INF, 0]),
        (vt.Gamma, ([0.5, 3], [1, 2]), [0, 1], [1, INF]),
        (vt.Pareto, ([1, 1], [2.5, 1.2]), [2, 1], [INF, 1e6]),
        (vt.Poisson, ([2, 3, 1e6],), [1, 2.5, 1e6], [INF, 7, 1e6 + 3]),
    ],
)
def test_arrays_agree_with_their_entries(operation, family, parameters, low, high):
    d = getattr(family(*parameters), operation)(low, high)
    rows = zip(*parameters, low, high, strict=True)
    entries = [getattr(family(*row[:-2]), operation)(*row[-2:]) for row in rows]
    assert pickle.loads(pickle.dumps(d)) == d
    for name in "ppf", "isf":
        assert_allclose(
            getattr(d, name)(LEVELS), np.hstack([getattr(e, name)(LEVELS) for e in entries]), 1e-10
        )
    x = d.ppf(LEVELS)
    for name in filter(lambda name: hasattr(d, name), ("cdf", "logsf", "pdf", "pmf")):
        want = [getattr(e, name)(column) for e, column in zip(entries, x.T, strict=True)]
        assert_allclose(getattr(d, name)(x).T, want, 1e-10, err_msg=name)
    for name in "mean", "var", "kurtosis":
        assert_allclose(
            getattr(d, name)(), [getattr(e, name)() for e in entries], 1e-8, err_msg=name
        )
    uniforms = vt.Replay(np.repeat(LEVELS, len(low)))
    assert_allclose(d.sample(x.shape, method="inversion", source=uniforms), x, 1e-10, 1e-14)


def test_far_tails():
    d = vt.Normal([0, -40], 1).truncate(low=0)
    assert d.mean()[1] == pytest.approx(0.024968847207263722, 1e-12)
    for whole, low in (vt.Gamma(3), 900), (vt.Poisson(3), 400), (vt.Normal(), 40):
        one, many = whole.truncate(low), whole.truncate([low, low])
        assert_allclose(many.ppf(0.7), one.ppf(0.7), 1e-14)
        assert_allclose(many.std(), one.std(), 1e-9)


@pytest.mark.parametrize("width", [INF, 2, 0.01, 1e-8])
def test_truncated_normal_draws_are_the_quantiles(width):
    """Against mpmath, on both sides of the mean and either side of where the formulas meet."""
    starts = np.array([-9, -1, 0, 2, 4.99, 5, 8, 40, 3000])
    for u in 0, 2**-53, 1e-5, 0.3, 0.999, 1 - 2**-53:
        for sign in 1, -1:
            bounds = np.sort([sign * starts, sign * (starts + width)], 0)
            x = vt.Normal().truncate(*bounds).sample(source=vt.Replay([u] * len(starts)))
            assert np.all(np.isfinite(x) & (bounds[0] <= x) & (x <= bounds[1]))
            for point, low, high in zip(x, *bounds, strict=True) if u else ():
                with mp.workdps(60):
                    flip = -1 if low + high > 0 else 1
                    a, b, at = (mp.ncdf(flip * mp.mpf(end)) for end in (low, high, point))
                    miss = (a + mp.mpf(u) * (b - a) - at) / mp.npdf(point)
                assert abs(miss) < 2e-14 * max(1, abs(point)), (u, low, high)


def test_sampling_promises():
    means = np.linspace(-12, 12, 70_000)
    for d in vt.Normal(means).truncate(low=0), vt.Normal().clip(means, means + 1):
        whole, source = d.sample((2, len(means)), source=3), vt.Philox(3)
        assert_array_equal([d.sample(source=source), d.sample(source=source)], whole)
        assert_array_equal(d.sample(whole.shape, source=3, workers=2), whole)
    drawn = vt.Normal().sample(len(means), source=3)
    assert_array_equal(whole[0], drawn.clip(means, means + 1))


def test_a_composite_takes_array_bounds():
    layers = (vt.Exponential(0.1) - 10).clip(0, [10, 40])
    assert_allclose(layers.mean(), 10 * (np.exp(-1) - np.exp([-2, -5])), 1e-11)
    assert layers.clip(high=[20, 20]) == (vt.Exponential(0.1) - 10).clip([0, 0], [10, 20])


def test_refusals():
    with pytest.raises(ValueError, match=r"enclose some probability, got 1\.2, 1\.8 at index 1"):
        vt.Poisson([1, 2]).truncate([0, 1.2], 1.8)
    with pytest.raises(ValueError, match=r"low must be at most high.*index 0"):
        vt.Normal().clip([2, 0], 1)
    with pytest.raises(ValueError, match="must broadcast"):
        vt.Normal([0, 1]).truncate([0, 1, 2])
    with pytest.raises(ValueError, match="high must be a number, got nan"):
        vt.Normal().truncate(0, [1, np.nan])


@pytest.mark.parametrize(
    ("base", "truth", "low", "high"),
    [
        (vt.Pareto(1, 0.8), stats.pareto(0.8), [2, 3], [50, 4]),
        (vt.Poisson(3), stats.poisson(3), [0.5, 1], [2.5, 6.25]),
    ],
)
def test_expectations_count_the_atoms_of_a_clip(base, truth, low, high):
    d = base.clip(low, high)
    at_risk = d.ppf(0.1)
    means, shortfalls = d.expectation(np.sqrt), d.expected_shortfall(0.1)
    for i, (a, b) in enumerate(zip(low, high, strict=True)):

        def expected(f, a=a, b=b):
            if hasattr(truth, "pmf"):
                return truth.pmf(k := np.arange(99)) @ f(k.clip(a, b))
            return truth.cdf(a) * f(a) + truth.expect(f, lb=a, ub=b) + truth.sf(b) * f(b)

        excess = expected(lambda x, i=i: np.maximum(x - at_risk[i], 0))
        assert means[i] == pytest.approx(expected(np.sqrt), rel=1e-9)
        assert shortfalls[i] == pytest.approx(at_risk[i] + excess / 0.9, rel=1e-9)
