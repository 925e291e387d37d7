"""`fit`: its rows, tables, standard errors and p-values."""

import pickle

import numpy as np
import pandas as pd
import pytest
from scipy import special, stats

import variates as vt
from tests.fitting import study
from tests.fitting.cases import CASES, name_of
from variates.fitting.data.empirical import empirical_of
from variates.fitting.data.reading import read_records

GAMMA = np.random.default_rng(1).gamma(3, 2, 400)


def row_of(family, data, **options):
    (row,) = vt.fit(data, [family], **options).rows
    return row


def test_the_figures_of_a_row():
    row = row_of(vt.Gamma, GAMMA)
    a, b = row.distribution.shape, row.distribution.rate
    peer = stats.gamma(a, scale=1 / b)
    total = peer.logpdf(GAMMA).sum()
    assert row[3:6] == pytest.approx((total, 4 - 2 * total, 2 * np.log(400) - 2 * total), rel=1e-12)
    assert row.ks == pytest.approx(stats.kstest(GAMMA, peer.cdf).statistic)
    information = 400 * np.array([[special.polygamma(1, a), -1 / b], [-1 / b, a / b**2]])
    errors = np.sqrt(np.diag(np.linalg.inv(information)))
    assert row.stderr == pytest.approx({"shape": errors[0], "rate": errors[1]}, rel=1e-5)
    assert (row.p_value, row.note) == (None, "")


@pytest.mark.parametrize(("scale", "offset"), [(1e-200, 0), (1, 1e9)])
def test_standard_errors_at_any_scale(scale, offset):
    row = row_of(vt.Normal, GAMMA * scale + offset)
    error = GAMMA.std() * scale / 20
    assert row.stderr == pytest.approx({"mu": error, "sigma": error / 2**0.5}, rel=1e-3, abs=0)


def test_standard_errors_count_events_and_weights():
    row = row_of(vt.Exponential, [1, 2, 9], weights=[3, 6, 500], censored=[0, 0, 1])
    assert row.stderr == pytest.approx({"rate": row.distribution.rate / 3}, rel=1e-4)


@pytest.mark.parametrize(
    ("family", "data", "kept"),
    [
        (vt.Uniform, GAMMA, set()),
        (vt.Triangular, GAMMA, set()),
        (vt.PERT, GAMMA, set()),
        (vt.Pareto, GAMMA, {"shape"}),
        (vt.GeneralizedPareto, GAMMA, {"shape", "scale"}),
        (vt.Laplace, GAMMA, {"scale"}),
        (vt.Poisson, [0, 0], set()),
        (vt.Bernoulli, [1, 1], set()),
    ],
)
def test_errors_that_are_not_valid_are_left_out(family, data, kept):
    row = row_of(family, data)
    assert row.stderr.keys() == kept and "no standard error" in row.note


@pytest.mark.parametrize("name", ["Weibull", "Poisson"])
def test_intervals_cover(name):
    """A right error fails once in 10**4; one that is 25% short covers 86%, and nearly always."""
    (case,) = [case for case in CASES if name_of(case) == name]
    for hits in study.coverage(case, 250).values():
        assert stats.binomtest(sum(hits), 250, 0.95).pvalue > 3e-5


@pytest.mark.parametrize("design", ["complete", "right-censored"])
def test_p_values_are_uniform_under_the_null_and_not_otherwise(design):
    """Each half fails by chance once in 10**4."""
    assert study.uniformity(study.p_values(design, 100, vt.Exponential, 1, resamples=9), 9) > 1e-4
    assert study.uniformity(study.p_values(design, 25, vt.Exponential, 1.5, resamples=9), 9) < 1e-4


@pytest.mark.parametrize("design", study.DESIGNS)
def test_resamples_repeat_from_a_seed(design):
    data = study.observed(design, np.random.default_rng(1), 60)
    first, again = (row_of(vt.Weibull, **data, resamples=4, source=7).p_value for _ in range(2))
    assert first == again and first in (0.2, 0.4, 0.6, 0.8, 1)


def test_the_distance_for_counts_and_in_a_window():
    row = row_of(vt.Poisson, [1, 1, 2, 6], truncated=(1, None))
    peer, k = stats.poisson(row.distribution.rate), np.arange(9)
    cdf = (peer.cdf(k) - peer.pmf(0)) / peer.sf(0)
    assert row.ks == pytest.approx(np.abs(cdf - stats.ecdf([1, 1, 2, 6]).cdf.evaluate(k)).max())


def empirical(data, censored=None, upper=None):
    observations = read_records(data, None, censored, upper, None).observations(False)
    return observations, empirical_of(observations)


def test_kaplan_meier_is_scipys():
    data = study.observed("right-censored", np.random.default_rng(2), 200)
    data["data"] = data["data"].round(1)
    peer, ours = stats.ecdf(stats.CensoredData.right_censored(*data.values())), empirical(**data)[1]
    known = np.isfinite(ours.highs)
    assert ours.levels[1:][known] == pytest.approx(peer.cdf.evaluate(ours.highs[known]))


def test_turnbull_cannot_be_bettered_by_moving_mass_anywhere():
    data = study.observed("inspected", np.random.default_rng(3), 200)
    _, (_, highs, levels) = empirical(**data)

    def holds(x):
        return (data["data"][:, None] < x) & (x <= data["upper"][:, None])

    chances = holds(highs) @ np.diff(levels)
    assert (holds(data["upper"]).T @ (1 / chances)).max() == pytest.approx(200, rel=1e-6)


@pytest.mark.parametrize(
    ("data", "included", "excluded"),
    [
        (GAMMA[:60], {"Gamma", "Normal", "Pareto"}, {"Beta", "Poisson"}),
        (GAMMA[:60] / 99, {"Beta"}, {"Poisson"}),
        (GAMMA[:60] - 5, {"Normal", "Gumbel"}, {"Gamma", "Exponential"}),
        (GAMMA.round(), {"Poisson", "NegativeBinomial"}, {"Normal", "Bernoulli", "Binomial"}),
        (GAMMA.round() * 10 + 10, {"Weibull"}, {"Poisson"}),
        ([0, 1, 1], {"Bernoulli"}, {"Zipf"}),
    ],
)
def test_the_default_families_suit_the_data(data, included, excluded):
    rows = vt.fit(data).rows
    names = {row.family for row in rows}
    assert included <= names and not excluded & names
    scores = [np.inf if row.distribution is None else row.aic for row in rows]
    assert scores == sorted(scores)
    assert all(row.note for row in rows if row.distribution is None)


def test_tables_and_failures():
    ranking = vt.fit([2, 3, 4, 3], [vt.NegativeBinomial, vt.Binomial, vt.Poisson])
    assert ranking.best == vt.Poisson(3) and "rate=3 ± 0.87" in repr(ranking)
    for text in repr(ranking), ranking._repr_html_():
        assert "n must be fixed" in text and "variance, 0.5," in text
    frame = ranking.to_pandas()
    assert frame["family"][0] == "Poisson" and list(frame) == list(pd.DataFrame(ranking.rows))
    assert repr(pickle.loads(pickle.dumps(ranking))) == repr(ranking)
    with pytest.raises(ValueError, match="no family could be fitted"):
        _ = vt.fit([2, 3], vt.Binomial).best


@pytest.mark.parametrize("progress", [False, True])
def test_progress_goes_to_stderr_when_asked_for(capsys, progress):
    vt.fit([1, 2, 6], [vt.Poisson, vt.Binomial], resamples=3, source=1, progress=progress)
    out, err = capsys.readouterr()
    assert not out and ("8/8" in err) == progress
