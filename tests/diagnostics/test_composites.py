"""The diagnostics on composed distributions. A right statistical check fails once in 100,000."""

import numpy as np
import pytest
import scipy.stats

import variates as vt
from variates.basics.titles import title_of

ZERO = vt.Categorical([1], [0])
CLAIMS = vt.Mixture([ZERO, vt.Exponential(0.01)], [0.7, 0.3])
GAPPED = vt.Mixture([vt.Uniform(0, 1), vt.Uniform(5, 6)])


def claims(rng, size, zeros=0.7, mean=100):
    return np.where(rng.random(size) < zeros, 0, rng.exponential(mean, size))


@pytest.mark.parametrize("size", [20, 1000])
def test_p_values_are_uniform_for_a_mixed_distribution(size):
    rng = np.random.default_rng(1)
    p_values = [vt.goodness_of_fit(claims(rng, size), CLAIMS).p_value for _ in range(200)]
    assert scipy.stats.kstest(p_values, "uniform").pvalue > 1e-5


@pytest.mark.parametrize("fault", [{"zeros": 0.714}, {"mean": 102}])
def test_either_part_of_a_mixed_distribution_two_percent_off_is_seen(fault):
    values = claims(np.random.default_rng(1), 1_000_000, **fault)
    assert vt.goodness_of_fit(values, CLAIMS).p_value < 1e-3


@pytest.mark.parametrize(
    ("distribution", "possible", "impossible"),
    [
        (GAPPED, [1, 5], 3),
        (vt.Mixture([vt.Categorical([1], [3]), GAPPED]), [3, 5], 3.5),
        (vt.Mixture([vt.Uniform(0, 1), vt.Triangular(2, 3, 4)]), [2], 1.999),
        (0.5 * vt.Poisson(3), [0.5, 1], 0.75),
    ],
)
def test_gaps_are_impossible_and_their_edges_are_not(distribution, possible, impossible):
    values = [*distribution.sample(500, source=1), *possible]
    assert vt.goodness_of_fit(values, distribution).p_value > 1e-5
    assert vt.goodness_of_fit([*values, impossible], distribution).p_value == 0


def test_compare_takes_a_rejection_object():
    methods = {"wide": vt.Rejection(vt.Uniform(), 3), "low": vt.Rejection(vt.Uniform(), 1)}
    wide, low = vt.compare(vt.Beta(2, 2), methods=methods, size=5000).rows
    assert wide.acceptance == pytest.approx(1 / 3, abs=0.02)  # 5 standard errors.
    assert wide.p_value > 1e-5
    assert low.size == 0 and "bound" in low.note


def test_a_mixed_distributions_atoms_have_their_own_scale(ax):
    values = claims(np.random.default_rng(1), 2000)
    CLAIMS.plot(values, ax=ax).figure.draw_without_rendering()
    masses, shares = ax.figure.axes[1].lines
    assert masses.get_xydata() == pytest.approx(np.array([[0, 0.7]]))
    assert shares.get_ydata() == pytest.approx([np.mean(values == 0)])
    area = sum(bar.get_width() * bar.get_height() for bar in ax.patches)
    assert area == pytest.approx(np.mean(values > 0), abs=0.005)


def test_a_gap_is_drawn_with_upright_sides(ax):
    x, y = GAPPED.plot(ax=ax).lines[0].get_xydata().T
    assert np.interp([1 - 1e-9, 1 + 1e-9, 5 - 1e-9, 5 + 1e-9], x, y).tolist() == [0.5, 0, 0, 0.5]


@pytest.mark.parametrize(
    ("whole", "inside"),
    [
        (vt.Normal(), np.diff(scipy.stats.norm.cdf([1, 3]))[0]),
        (vt.Poisson(4), scipy.stats.poisson.pmf([1, 2, 3], 4).sum()),
    ],
)
def test_a_truncated_distribution_rejects_what_is_out_of_range(ax, whole, inside):
    vt.rejection_plot(whole.truncate(1, 3), source=1, ax=ax)
    accepted, rejected = (points.get_offsets().data[:, 0] for points in ax.collections)
    assert np.abs(accepted - 2).max() <= np.abs(rejected - 2).min()
    assert scipy.stats.binomtest(len(accepted), 2000, inside).pvalue > 1e-5


def test_a_heavy_proposal_does_not_squeeze_the_target(ax):
    vt.rejection_plot(vt.Pareto(1, 2), vt.Rejection(vt.Pareto(1, 0.5)), source=1, ax=ax)
    assert ax.get_xlim()[1] < 50


def test_a_long_title_keeps_its_outline():
    title = title_of(vt.Mixture([vt.Gamma(2), vt.Pareto(5, 2)]).truncate(high=50), 56)
    assert title.startswith("Mixture([...]") and title.endswith(".truncate(high=50.0)")
