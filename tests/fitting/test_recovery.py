"""Fits to complete data: the truth is recovered, and nothing that SciPy finds is likelier."""

import warnings

import attrs
import numpy as np
import pytest
from scipy import optimize, special, stats

import variates as vt
from tests.fitting.cases import CASES, CONTINUOUS, best_by_scipy, loglik, name_of

SIZE = 1500  # Enough for the search to start on condensed data.
BY_NAME = {name_of(case): case for case in CASES}


@pytest.mark.parametrize("case", CASES, ids=name_of)
def test_members_over_the_range_are_recovered(case):
    """The fit's cdf is within 2.7/√n of the truth, which the data's own misses once in 10**6."""
    for member in case.members:
        data, fixed = case.draw(member, SIZE, 1), case.held(member)
        fitted = case.family.fit(data, fixed=fixed)
        assert type(fitted) is case.family
        assert np.abs(fitted.cdf(data) - case.family(*member).cdf(data)).max() < 2.7 / SIZE**0.5
        reached = loglik(case, case.parameters(fitted), data) + 1e-5
        assert reached >= loglik(case, member, data)
        assert reached >= best_by_scipy(case, case.parameters(fitted), fixed, 60, data=data)
        if case.scipy_fixed is not None:
            scipy = case.scipy(*member)[0]
            with warnings.catch_warnings(action="ignore"):
                theirs = scipy.logpdf(data, *scipy.fit(data, **case.scipy_fixed)).sum()
            assert not reached < theirs


@pytest.mark.parametrize("case", CONTINUOUS, ids=name_of)
def test_units_and_offsets_change_nothing(case):
    if case.family in (vt.Beta, vt.F, vt.ChiSquared):
        return  # They have no scale.
    data = case.draw(case.members[0], 200, 2)
    data = (data + 1e9) - 1e9
    fitted, levels = case.family.fit(data), [0.05, 0.5, 0.95]
    for scale in 1e-12, 1e9, 1e-150:
        scaled = case.family.fit(data * scale)
        assert scaled.ppf(levels) / scale == pytest.approx(fitted.ppf(levels), rel=1e-6)
    if case.scipy_fixed in ({}, None):
        moved = case.family.fit(data + 1e9)
        assert moved.ppf(levels) - 1e9 == pytest.approx(fitted.ppf(levels), abs=1e-4)


@pytest.mark.parametrize(
    ("family", "limit"),
    [
        (vt.Gamma, vt.Normal),
        (vt.LogNormal, vt.Normal),
        (vt.InverseGamma, vt.Normal),
        (vt.InverseGaussian, vt.Normal),
        (vt.LogLogistic, vt.Logistic),
    ],
)
def test_a_positive_family_far_from_zero_is_its_limit(family, limit):
    data, levels = np.random.default_rng(3).normal(1e9, 1, 300), [0.05, 0.5, 0.95]
    assert family.fit(data).ppf(levels) == pytest.approx(limit.fit(data).ppf(levels), abs=1e-4)


def test_searches_solve_the_likelihood_equations_to_nine_digits():
    x = np.random.default_rng(4).gamma(2.5, 3, 5000)
    gap, logs = np.log(x.mean()) - np.log(x).mean(), np.log(x)
    shape = optimize.brentq(lambda a: np.log(a) - special.digamma(a) - gap, 0.1, 99, xtol=1e-14)
    assert vt.Gamma.fit(x).shape == pytest.approx(shape, rel=1e-9)
    shape = optimize.brentq(
        lambda k: np.average(logs, weights=x**k) - 1 / k - logs.mean(), 0.1, 9, xtol=1e-14
    )
    assert vt.Weibull.fit(x).shape == pytest.approx(shape, rel=1e-9)


def test_closed_forms_are_exact():
    assert vt.Normal.fit([1, 3, 5, 7]) == vt.Normal(4, 5**0.5)
    assert vt.Normal.fit([1, 7], fixed={"mu": 0}) == vt.Normal(0, 5)
    assert vt.Laplace.fit([1, 2, 9, 4]) == vt.Laplace(3, 2.5)
    assert vt.Uniform.fit([0.3, 0.1, 0.7]) == vt.Uniform(0.1, 0.7)
    assert vt.Pareto.fit([2, 8]) == vt.Pareto(2, 2 / np.log(4))
    assert vt.Poisson.fit([0, 0]) == vt.Poisson(0)
    assert vt.Bernoulli.fit([True, True]) == vt.Bernoulli(1)
    assert vt.Geometric.fit([1, 3]) == vt.Geometric(0.5)
    assert vt.Geometric.fit([0, 2]) == vt.Geometric(0.5, start=0)
    assert vt.DiscreteUniform.fit([4, 4]) == vt.DiscreteUniform(4, 4)
    assert vt.Zipf.fit([1, 2, 3, 3], fixed={"n": 3}) == vt.Zipf(0, 3)


@pytest.mark.parametrize("seed", range(3))
def test_a_triangle_has_the_best_of_all_its_peaks(seed):
    data = np.random.default_rng(seed).beta(2, 2 + seed, 120)
    fits = [vt.Triangular.fit(data, fixed={"mode": mode}) for mode in data]
    best = max(fits, key=lambda d: d.logpdf(data).sum())
    assert vt.Triangular.fit(data) == best
    case = BY_NAME["Triangular"]
    polished = best_by_scipy(case, case.parameters(best), {"mode"}, data=data)
    assert best.logpdf(data).sum() == pytest.approx(polished, abs=1e-7)


def test_skewed_data_put_the_mode_at_an_end():
    data = np.random.default_rng(5).exponential(1, 300)
    for family in vt.Triangular, vt.PERT:
        left, right = family.fit(data), family.fit(-data)
        assert left.low == left.mode == data.min() and right.mode == right.high == -data.min()
        assert right.low == pytest.approx(-left.high)


def test_a_narrow_cauchy_finds_the_largest_cluster():
    data = np.repeat([0, 50, 100], [8, 5, 9]) + np.linspace(0, 0.1, 22)
    assert vt.Cauchy.fit(data, fixed={"scale": 0.1}).loc == pytest.approx(100, abs=0.2)


def test_subclasses_come_back_as_themselves():
    class Lifetime(vt.Weibull):
        pass

    @attrs.frozen
    class Tagged(vt.Gamma):
        tag: str = "new"

    class Erlang(vt.Gamma):
        def __init__(self, rate):
            super().__init__(2, rate)

    data = stats.gamma(3).ppf(np.linspace(0.1, 0.9, 9))
    assert type(Lifetime.fit(data)) is type(Lifetime.from_moments(3, 1)) is Lifetime
    assert Tagged.fit(data).shape == vt.Gamma.fit(data).shape
    assert type(vt.fit(data, [Tagged]).best) is Tagged
    with pytest.raises(TypeError, match="Erlang cannot be fitted"):
        Erlang.fit(data)
