"""Plots that share axes, labels and styles, and the plot of a ranking."""

import pickle

import matplotlib.pyplot as plt
import numpy as np
import pytest
from matplotlib.figure import Figure
from scipy import stats

import variates as vt
from tests.fitting import study

CLAIMS = vt.Mixture([vt.Constant(0), vt.Exponential(0.01)], [0.7, 0.3])
PLOTS = {
    "pdf": lambda n, **options: vt.Normal(10 * n, n).plot(**options),
    "cdf": lambda n, **options: vt.Normal(10 * n, n).plot(kind="cdf", **options),
    "pmf": lambda n, **options: vt.Poisson(n**4).plot([1, 2], **options),
    "mixed": lambda n, **options: (CLAIMS * n).plot(**options),
    "labels": lambda n, **options: vt.Categorical([n, 1], ["a", "b" * n]).plot(**options),
    "qq": lambda n, **options: vt.qq_plot([n, 9 * n], vt.Normal(n), **options),
    "lattice": lambda n, **options: vt.lattice_plot(n, size=9, **options),
    "rejection": lambda n, **options: vt.rejection_plot(
        vt.Triangular(n, n, 2 * n), size=9, **options
    ),
    "process": lambda n, **options: vt.PoissonProcess(n).plot(9 / n, source=1, **options),
    "paths": lambda n, **options: vt.PoissonProcess(1).paths(3, n, source=1).plot(**options),
}


def legend_of(ax):
    return [text.get_text() for text in ax.get_legend().get_texts()]


@pytest.mark.parametrize("name", PLOTS)
def test_a_second_plot_keeps_the_first_in_view_and_apart(ax, name):
    alone = [PLOTS[name](n, ax=Figure().add_subplot()) for n in (1, 2)]
    PLOTS[name](2, ax=PLOTS[name](1, ax=ax)).figure.draw_without_rendering()
    for other in alone:
        (left, right), (_, top) = other.get_xlim(), other.get_ylim()
        slack = 0.05 * (right - left) * (name == "qq")
        assert ax.get_xlim()[0] <= left + slack and right - slack <= ax.get_xlim()[1]
        assert top <= ax.get_ylim()[1] * 1.05
    texts = legend_of(ax)
    assert len(set(texts)) == len(texts) >= 2


@pytest.mark.parametrize("name", PLOTS)
def test_labels_and_styles(ax, name):
    PLOTS[name](1, ax=ax, label="mine", c="red", alpha=0.5)
    (line,) = [line for line in ax.lines if line.get_label() == "mine"]
    assert (line.get_color(), line.get_alpha()) == ("red", 0.5) and "mine" in legend_of(ax)


@pytest.mark.parametrize("name", PLOTS)
def test_an_unknown_style_draws_nothing(ax, name):
    with pytest.raises(TypeError, match="'colour'"):
        PLOTS[name](1, ax=ax, colour="red")
    assert not ax.has_data()


def test_overlaid_curves_are_named_and_cross_the_whole_axis(ax):
    vt.Cauchy(0, 1 / 3).plot(ax=ax)
    vt.Normal(50, 5).plot(ax=ax, label="far")
    assert legend_of(ax) == ["Cauchy(loc=0.0, scale=0.3333)", "far"] and not ax.get_title()
    x, y = ax.lines[0].get_data()
    assert x.max() == pytest.approx(ax.get_xlim()[1]) and y == pytest.approx(
        stats.cauchy.pdf(x, 0, 1 / 3)
    )
    pickle.dumps(ax.figure)


def test_what_the_user_drew_stays(ax):
    ax.plot([30, 40], [0, 2])
    ax.set_title("Mine")
    vt.Normal().plot(ax=ax)
    assert ax.get_title() == "Mine" and ax.get_xlim()[1] >= 40 and ax.get_ylim()[1] >= 2


def test_a_log_axis_gives_way_to_negative_values(ax):
    assert vt.LogNormal(0, 8).plot(ax=ax).get_xscale() == "log"
    assert vt.Gamma(3).plot(ax=ax).get_xscale() == "log"
    left, right = vt.Normal(-3).plot(ax=ax).get_xlim()
    assert left < -5 and 8 < right < 20


def test_labels_keep_their_places(ax):
    vt.Categorical([3, 1], ["sun", "rain"]).plot(ax=ax)
    vt.Categorical([3, 1], ["rain", "hail"]).plot(ax=ax)
    assert [text.get_text() for text in ax.get_xticklabels()] == ["sun", "rain", "hail"]
    assert ax.lines[1].get_ydata() == pytest.approx([0, 0.75, 0.25])


def test_comparisons_stack(ax):
    for rate in 3, 4:
        result = vt.compare(vt.Poisson(rate), methods=["inversion"], size=10)
        result.plot(ax=ax, label=f"rate {rate}", alpha=0.5)
    assert [text.get_text()[:6] for text in ax.get_yticklabels()] == ["rate 3", "rate 4"]
    assert [(bar.get_center()[1].round(), bar.get_alpha()) for bar in ax.patches] == [
        (0, 0.5),
        (1, 0.5),
    ]


@pytest.mark.parametrize(
    ("d", "title"),
    [
        (vt.Gamma(2.345678, 1 / 81), "Gamma(shape=2.346, rate=0.01235)"),
        (vt.Weibull(2, 26296.8452), "Weibull(shape=2.0, scale=26297)"),
        (vt.Uniform(1000.001, 1000.0123), "Uniform(low=1000, high=1000.01)"),
        (vt.Bernoulli(0.99999), "Bernoulli(p=0.99999)"),
    ],
)
def test_titles_round_their_numbers(ax, d, title):
    assert d.plot(ax=ax).get_title() == title


@pytest.mark.parametrize("design", study.DESIGNS)
def test_a_ranking_is_drawn_over_its_data(design):
    data = study.observed(design, np.random.default_rng(1), 400)
    ranking = vt.fit(**data, families=[vt.Weibull, vt.Gamma, vt.Normal])
    density, qq, cdf = axes = Figure().subplots(1, 3)
    ranking.plot(2, axes=axes, linewidth=3).draw_without_rendering()
    assert len(density.lines) == 2 and density.lines[0].get_linewidth() == 3
    recorded = ranking.best.truncate(*data.get("truncated", (None, None)))
    x, y = density.lines[0].get_data()
    assert y == pytest.approx(recorded.pdf(x))
    for bar in density.patches:
        left, right = bar.get_x(), bar.get_x() + bar.get_width()
        share = recorded.cdf(right) - recorded.cdf(left)
        assert bar.get_height() * bar.get_width() == pytest.approx(share, abs=0.15)
    x, y = cdf.lines[0].get_data()
    assert np.abs(y - recorded.cdf(x)).max() == pytest.approx(ranking.rows[0].ks, abs=1e-9)
    assert np.corrcoef(qq.lines[0].get_data())[0, 1] > 0.95


def test_a_ranking_of_counts_opens_its_own_figure():
    plt.switch_backend("agg")
    figure = vt.fit([0, 1, 1, 2, 5], [vt.Poisson]).plot(label="claims")
    plt.close(figure)
    heights = [bar.get_height() for bar in figure.axes[0].patches]
    assert heights == pytest.approx([0.2, 0.4, 0.2, 0, 0, 0.2])
    assert [text.get_text() for text in figure.legends[0].texts] == ["claims", "Poisson(rate=1.8)"]
