"""Weights, censoring, truncation and fixed parameters, against a likelihood written apart."""

import numpy as np
import pandas as pd
import polars as pl
import pytest
from scipy import stats

import variates as vt
from tests.fitting.cases import CASES, DISCRETE, best_by_scipy, loglik, name_of


def everything_at_once(case, member, size, seed):
    """Weighted data in a window, some censored on each side and some known only to a bin."""
    rng, values = np.random.default_rng(seed), case.draw(member, size, seed).astype(float)
    low, left, *edges, right, high = np.quantile(
        values, [0.02, 0.15, 0.3, 0.5, 0.7, 0.85, 0.99], method="lower"
    )
    values = values[(low <= values) & (values <= high)]
    kind, data, upper = rng.integers(4, size=len(values)), values.copy(), values.copy()
    for number, lower_end, upper_end in (0, -np.inf, left), (1, right, np.inf), (2, *edges[::2]):
        hidden = (kind == number) & (lower_end <= values) & (values <= upper_end)
        data[hidden], upper[hidden] = lower_end, upper_end
    weights = rng.integers(1, 4, len(values))
    return {"data": data, "upper": upper, "weights": weights, "truncated": (low, high)}


@pytest.mark.parametrize("case", CASES, ids=name_of)
def test_everything_at_once(case):
    member = case.members[0]
    data, fixed = everything_at_once(case, member, 300, 1), case.held(member)
    more = fixed | {case.names[0]: member[0]}
    for held in [fixed, more][: 1 + (len(fixed) < len(more) < len(member))]:
        fitted = case.parameters(case.family.fit(**data, fixed=held))
        assert all(fitted[case.names.index(name)] == value for name, value in held.items())
        rivals = (best_by_scipy(case, start, held, 80, **data) for start in (fitted, member))
        assert loglik(case, fitted, **data) >= max(rivals) - 1e-6


@pytest.mark.parametrize("case", CASES, ids=name_of)
def test_right_censoring(case):
    member = case.members[0]
    values, ends = (case.draw(member, 150, seed).astype(float) for seed in (2, 3))
    data, censored, fixed = np.minimum(values, ends), values >= ends, case.held(member)
    fitted = case.parameters(case.family.fit(data, censored=censored, fixed=fixed))
    seen = {"data": data, "upper": np.where(censored, np.inf, data)}
    rivals = (best_by_scipy(case, start, fixed, 60, **seen) for start in (fitted, member))
    assert loglik(case, fitted, **seen) >= max(rivals) - 1e-6


@pytest.mark.parametrize("case", [DISCRETE[4], *CASES[8:10]], ids=name_of)
def test_weights_are_repeats(case):
    data, counts = case.draw(case.members[0], 40, 4), np.arange(40) % 4
    weighted, repeated = case.family.fit(data, weights=counts), case.family.fit(data.repeat(counts))
    assert case.parameters(weighted) == pytest.approx(case.parameters(repeated), rel=1e-8)
    shares = case.family.fit(data, weights=counts / 1e6)
    assert case.parameters(shares) == pytest.approx(case.parameters(repeated), rel=1e-8)


def test_many_censored_values_agree_with_scipy():
    rng = np.random.default_rng(5)
    values, ends = rng.weibull(2, 4000), rng.uniform(0, 0.5, 4000)  # 92% are censored.
    data, censored = np.minimum(values, ends), values > ends
    shape, _, scale = stats.weibull_min.fit(
        stats.CensoredData.right_censored(data, censored), floc=0
    )
    fitted = vt.Weibull.fit(data, censored=censored)
    assert (fitted.shape, fitted.scale) == pytest.approx((shape, scale), rel=1e-4)


def test_hazards_are_events_over_exposure():
    seen = {"data": [3, 4, 8], "censored": [0, 0, 1], "truncated": (2, None)}
    assert vt.Exponential.fit(**seen) == vt.Exponential(2 / 9)
    assert vt.Geometric.fit(**seen) == vt.Geometric(2 / 11)  # 2 + 3 trials, and 6 that failed.
    assert vt.Pareto.fit(**seen, fixed={"scale": 1}).shape == pytest.approx(2 / np.log(12))


def test_the_zero_truncated_poisson():
    rate = vt.Poisson.fit([1, 2, 3], weights=[5, 3, 2], truncated=(1, None)).rate
    assert rate / -np.expm1(-rate) == pytest.approx(1.7, rel=1e-9)


def test_an_end_outside_the_window_could_be_anywhere_so_it_is_put_at_the_data():
    data = stats.pareto(1.2).ppf(np.arange(40) / 40)
    for family in vt.PERT, vt.Triangular:
        fitted = family.fit(data, truncated=(1, None))
        assert fitted.low == fitted.mode == 1
        assert fitted.high == pytest.approx(family.fit(data).high)


def test_very_narrow_intervals_act_as_values():
    data = np.random.default_rng(6).gamma(3, 1, 100)
    assert vt.Gamma.fit(data, upper=data + 1e-12).shape == pytest.approx(vt.Gamma.fit(data).shape)


def test_a_window_far_out_in_a_tail():
    data = stats.truncnorm(30, np.inf).ppf((np.arange(400) + 0.5) / 400)
    assert vt.Normal.fit(data, truncated=(30, None), fixed={"mu": 0}).sigma == pytest.approx(
        1, 1e-3
    )


def test_a_low_ridge_is_followed_to_its_top():
    data = stats.lomax(1.3).ppf((np.arange(2000) + 0.5) / 2000) ** 0.9 + 1
    case, window = CASES[6], {"data": data, "truncated": (1, np.inf)}
    fitted = case.parameters(vt.LogNormal.fit(**window))
    assert loglik(case, fitted, **window) >= best_by_scipy(case, [0, 1], {}, 400, **window) - 1e-7


@pytest.mark.parametrize("column", [list, iter, pd.Series, pl.Series])
def test_any_kind_of_column(column):
    fitted = vt.Exponential.fit(
        column([1.0, 2.0]), weights=column([2, 1]), censored=column([False, True])
    )
    assert fitted == vt.Exponential(0.5)
