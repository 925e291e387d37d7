"""What the plots draw, read back from their axes."""

import subprocess
import sys

import numpy as np
import pytest
import scipy.stats
from matplotlib.figure import Figure

import variates as vt

WEATHER = vt.Categorical([6, 3, 1], ["sun", "$a_$b$", "snow"])
AWKWARD = [
    vt.Poisson(0),
    vt.Poisson(1e15),
    vt.Categorical([1, 2, 3], [0.5, 1.25, 1e6]),
    vt.Categorical(np.ones(400), np.arange(400) ** 0.5),
    vt.Gamma(0.001),
    vt.Beta(0.01, 0.01),
    vt.Pareto(1, 0.001),
]


def drawn(ax, label):
    (line,) = [line for line in ax.lines if line.get_label() == label]
    return line.get_xydata().T


def assert_renders(ax):
    ax.figure.draw_without_rendering()
    assert ax.get_xlabel() and ax.get_ylabel() and ax.get_title() and ax.get_legend()
    assert np.isfinite([ax.get_xlim(), ax.get_ylim()]).all()


@pytest.mark.parametrize("distribution", AWKWARD, ids=lambda distribution: repr(distribution)[:30])
@pytest.mark.parametrize("kind", ["density", "cdf", "qq"])
def test_awkward_distributions_render_without_a_warning(ax, distribution, kind):
    values = distribution.sample(300, source=1)
    result = (
        vt.qq_plot(values, distribution, ax=ax)
        if kind == "qq"
        else distribution.plot(values, kind=kind, ax=ax)
    )
    assert result is ax
    assert_renders(ax)


def test_a_pdf_and_its_histogram_are_on_one_scale(ax):
    values = vt.Pareto(1, 0.5).sample(5000, source=1)
    vt.Pareto(1, 0.5).plot(values, ax=ax)
    x, y = drawn(ax, "pdf")
    assert y == pytest.approx(scipy.stats.pareto(0.5).pdf(x))
    area = sum(bar.get_width() * bar.get_height() for bar in ax.patches)
    assert area == pytest.approx(np.mean(values <= x.max()))
    assert 50 < ax.get_xlim()[1] < 200 and "out of view" in ax.get_xlabel()


def test_a_pole_is_cut_off(ax):
    assert 2 < vt.Gamma(0.5).plot(ax=ax).get_ylim()[1] < 10


def test_a_sample_from_elsewhere_is_in_view(ax):
    low, high = vt.Normal().plot(vt.Normal(20).sample(100, source=1), ax=ax).get_xlim()
    assert low < -3 and high > 20


def test_a_pmf_and_its_shares(ax):
    vt.Binomial(3, 0.5).plot(iter([0, 1, 1, 3]), ax=ax)
    assert drawn(ax, "pmf") == pytest.approx(np.array([[0, 1, 2, 3], [1 / 8, 3 / 8, 3 / 8, 1 / 8]]))
    assert [bar.get_height() for bar in ax.patches] == [0.25, 0.5, 0, 0.25]


def test_a_huge_rate_is_a_short_curve(ax):
    x, y = drawn(vt.Poisson(1e12).plot(ax=ax), "pmf")
    assert len(x) < 5000 and 5e6 < np.ptp(x) < 1e7
    assert y.max() == pytest.approx((2e12 * np.pi) ** -0.5, rel=1e-4)


def test_labels(ax):
    WEATHER.plot(["sun", "hail"], ax=ax)
    assert_renders(ax)
    assert [text.get_text() for text in ax.get_xticklabels()][::3] == ["sun", "hail"]
    assert drawn(ax, "pmf")[1] == pytest.approx([0.6, 0.3, 0.1, 0])


def test_cdfs(ax):
    vt.Poisson(2).plot([1, 1, 2, 5], kind="cdf", ax=ax)
    x, y = drawn(ax, "cdf")
    assert y == pytest.approx(scipy.stats.poisson(2).cdf(x)) and {0, 1, 2, 3} <= set(x)
    x, y = drawn(ax, "sample")
    assert y == pytest.approx(scipy.stats.ecdf([1, 1, 2, 5]).cdf.evaluate(x))


def test_qq_points(ax):
    x, y = drawn(vt.qq_plot([3, 1, 2, 0], vt.Uniform(0, 8), ax=ax), "sample")
    assert x.tolist() == [1, 3, 5, 7] and y.tolist() == [0, 1, 2, 3]


def test_qq_thins_a_large_sample_and_keeps_its_extremes(ax):
    distribution = vt.Pareto(1, 1)
    values = distribution.sample(100_000, source=1)
    _, y = drawn(vt.qq_plot(values, distribution, ax=ax), "sample")
    assert len(y) <= 2000 and (y.min(), y.max()) == (values.min(), values.max())
    assert ax.get_xscale() == ax.get_yscale() == "log"


def test_randus_planes_are_seen_edge_on_and_the_source_stays():
    source = vt.LCG.randu(1)
    ax = vt.lattice_plot(source, ax=Figure().add_subplot(projection="3d"))
    ax.figure.draw_without_rendering()
    assert source.state == vt.LCG.randu(1).state
    planes = np.array([9, -6, 1]) @ ax.lines[0].get_data_3d()
    assert np.array_equal(planes, planes.round()) and len(set(planes)) == 15
    up, around = np.radians([ax.elev, ax.azim])
    sight = [np.cos(up) * np.cos(around), np.cos(up) * np.sin(around), np.sin(up)]
    assert np.dot(sight, [9, -6, 1]) == pytest.approx(0, abs=1e-9)


def test_pairs_overlap(ax):
    vt.lattice_plot(vt.Replay([0.1, 0.2, 0.3]), size=2, ax=ax)
    assert ax.lines[0].get_xydata().tolist() == [[0.1, 0.2], [0.2, 0.3]]


def test_quasi_random_points_do_not(ax):
    vt.lattice_plot(vt.Sobol(3, seed=1), size=8, ax=ax)
    assert np.array_equal(ax.lines[0].get_xydata(), vt.Sobol(3, seed=1).random((8, 3))[:, :2])


def test_accepted_points_are_under_the_pdf_and_the_rest_under_the_envelope(ax):
    vt.rejection_plot(vt.Triangular(0, 1, 4), size=1000, source=1, ax=ax)
    assert_renders(ax)
    accepted, rejected = (points.get_offsets().data for points in ax.collections)
    pdf = scipy.stats.triang(0.25, 0, 4).pdf
    assert (accepted[:, 1] < pdf(accepted[:, 0])).all()
    assert (rejected[:, 1] >= pdf(rejected[:, 0])).all() and rejected[:, 1].max() <= 0.5
    assert len(accepted) + len(rejected) == 1000
    assert len(accepted) == pytest.approx(500, abs=80)  # 5 standard errors.


@pytest.mark.parametrize("distribution", [WEATHER, vt.Categorical([6, 3, 1])])
def test_discrete_points_fall_in_their_columns(ax, distribution):
    vt.rejection_plot(distribution, size=300, source=1, ax=ax)
    assert_renders(ax)
    masses = np.array([0.6, 0.3, 0.1])
    for points, under in zip(ax.collections, [True, False], strict=True):
        x, y = points.get_offsets().data.T
        assert set(y < masses[x.round().astype(int)]) == {under}


def test_a_comparison_has_a_bar_for_each_row_that_works(ax):
    sources = {"$a_$b$": 1, "_points": vt.Sobol(seed=1)}
    result = vt.compare(vt.Poisson(3), methods=["alias", "product"], sources=sources, size=100)
    assert_renders(result.plot(ax=ax))
    widths = [bar.get_width() for bar in ax.patches if np.isfinite(bar.get_width())]
    assert sorted(widths) == sorted(row.ns_per_variate for row in result.rows if row.size)
    assert "cannot work" in [text.get_text() for text in ax.texts]
    assert len(ax.get_legend().get_texts()) == 2


@pytest.mark.parametrize(
    ("call", "error", "message"),
    [
        (lambda ax: vt.Normal().plot(kind="pdf", ax=ax), ValueError, "kind must be one of"),
        (lambda ax: vt.Normal().plot([], ax=ax), ValueError, "values must hold"),
        (lambda ax: vt.Normal([0, 1]).plot(ax=ax), ValueError, "one distribution"),
        (lambda ax: vt.Normal().plot(ax=ax.figure), TypeError, "ax must be"),
        (lambda ax: WEATHER.plot(kind="cdf", ax=ax), TypeError, "labels"),
        (lambda ax: vt.qq_plot(["sun"], WEATHER, ax=ax), TypeError, "labels"),
        (lambda ax: vt.lattice_plot(1, 4), ValueError, "dim must be at most 3"),
        (lambda ax: vt.lattice_plot(1, 3, ax=ax), ValueError, "projection='3d'"),
        (lambda ax: vt.lattice_plot(1, size=1e15, ax=ax), ValueError, "memory"),
        (lambda ax: vt.rejection_plot(vt.Normal(), "inversion", ax=ax), ValueError, "envelope"),
    ],
)
def test_bad_input_draws_nothing(ax, call, error, message):
    with pytest.raises(error, match=message):
        call(ax)
    assert not ax.has_data()


@pytest.mark.parametrize(
    "call",
    [
        lambda: vt.Normal().plot(),
        lambda: vt.qq_plot([1], vt.Normal()),
        lambda: vt.lattice_plot(1),
        lambda: vt.rejection_plot(vt.Triangular(0, 1, 2)),
        lambda: vt.compare(vt.Uniform(), size=10).plot(),
    ],
)
def test_the_extra_is_named_when_matplotlib_is_missing(monkeypatch, call):
    monkeypatch.setitem(sys.modules, "matplotlib.axes", None)
    with pytest.raises(ImportError, match=r"variates\[plot\]"):
        call()


def test_importing_the_package_loads_no_optional_library():
    code = "import sys, variates; print({'matplotlib', 'pandas', 'tqdm'} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "set()"
