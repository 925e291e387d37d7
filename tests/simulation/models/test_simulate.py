"""`simulate` and `Simulation`. A check within 5 standard errors fails 6 times in 10 million."""

import math
import pickle
import tracemalloc

import matplotlib.pyplot as plt
import numpy as np
import pytest
from scipy import stats

import variates as vt
from tests.fit import assert_near
from tests.simulation.models.coverage import METHODS, coverage
from variates.simulation.models.order_statistics import OrderStatistics

every_method = pytest.mark.parametrize("method", METHODS)
NAMED = vt.Joint({"a": vt.Constant(1), "b": vt.Constant(2)})


@every_method
def test_intervals_cover_at_their_level(method):
    """A short run of `coverage.py`. True 95% intervals cover under 88% of 200 runs 3 times in
    100,000. Those that are 40% too narrow cover 76% of them, and are caught.
    """
    honest, narrow = coverage("product of correlated lognormals", method, 200, 1000, [1, 0.6])
    assert honest.min() >= 0.88 > narrow.max()


def test_an_input_that_is_used_twice_is_one_draw():
    run = vt.simulate(lambda r: r - 0.3 * r, vt.Normal(100, 10), size=10**5, source=1)
    assert np.allclose(run.values, 0.7 * vt.Normal(100, 10).sample(10**5, source=1))


@every_method
def test_the_figures_of_a_ratio_of_named_inputs(method):
    inputs = vt.Joint({"a": vt.LogNormal(1, 0.3), "b": vt.LogNormal(0, 0.4)})
    run = vt.simulate(lambda b, a: a / b, inputs, size=300_000, method=method, source=1)
    mean = math.exp(1.125)
    for figure, truth in (
        (run.quantile(0.9), 5.159170355622592),
        (run.mean(), mean),
        (run.cdf(math.e), 0.5),
        (run.expected_shortfall(0.9), 10 * mean * stats.norm.sf(stats.norm.ppf(0.9) - 0.5)),
        (run.sensitivity()["a"], 6 / math.pi * math.asin(0.3)),
        (run.sensitivity()["b"], -6 / math.pi * math.asin(0.4)),
    ):
        assert_near(figure.value, truth, figure.stderr)
        assert figure.stderr < 0.005 * abs(truth)


@pytest.mark.parametrize("method", ["plain", "antithetic"])
def test_the_mean_is_that_of_expect(method):
    inputs = vt.MultivariateNormal([0, 0], [[1, 0.5], [0.5, 1]])
    options = {"size": 10**5, "method": method, "source": 1}
    expected = vt.expect(lambda x, y: np.maximum(x, y), inputs, **options)
    assert vt.simulate(np.maximum, inputs, **options).mean() == expected
    assert_near(expected.value, 0.3989422804014327, expected.stderr)


def test_sobol_narrows_a_percentile():
    plain, sobol = (
        vt.simulate(np.add, vt.Exponential(), vt.Normal(), size=2**17, method=method, source=1)
        for method in ("plain", "sobol")
    )
    assert sobol.quantile(0.9).stderr < plain.quantile(0.9).stderr / 2


def test_figures_follow_their_definitions_at_atoms():
    run = vt.simulate(lambda k: k, vt.Poisson(3), size=1000, source=1)
    ordered = np.sort(run.values)
    for percent in (7, 50, 95):
        assert run.quantile(percent / 100).value == ordered[10 * percent - 1]
        shortfall = run.expected_shortfall(percent / 100).value
        assert shortfall == pytest.approx(ordered[10 * percent :].mean())
    assert run.expected_shortfall(0).value == pytest.approx(ordered.mean())
    assert (run.cdf(3).value, run.sf(3).value) == pytest.approx(
        ((ordered <= 3).mean(), (ordered > 3).mean())
    )


@every_method
def test_figures_beyond_the_values_admit_it(method):
    run = vt.simulate(lambda z: z, vt.Normal(), size=1000, method=method, source=1)
    low, high = run.quantile(0.9999).interval()
    assert -math.inf < low < 3.719 < high == math.inf
    assert run.quantile(1e-4).interval()[0] == -math.inf
    assert run.expected_shortfall(0.9999).interval()[1] == math.inf
    assert run.sf(6).interval()[1] > 0.003
    assert run.cdf(6).interval()[0] < 0.997


@pytest.mark.parametrize("digits", [1, 5, 15])
def test_order_statistics_are_those_of_sorting(digits):
    values = vt.Normal().sample(600_001, source=1).round(digits)
    ranks = np.r_[0:50, 300_000:300_050, 599_990:600_001]
    assert np.array_equal(OrderStatistics(values).at(ranks), np.sort(values)[ranks])


def test_sensitivity_is_spearmans_with_ties_and_labels():
    seen = []

    def model(count, grade, idle):
        seen.extend((count, grade == "good"))
        return count - 2.0 * (grade == "good")

    inputs = vt.Poisson(3), vt.Categorical([1, 1], ["poor", "good"]), vt.Constant(1)
    run = vt.simulate(model, *inputs, size=5000, source=1, vectorized=True)
    count, grade = (stats.spearmanr(column, run.values).statistic for column in seen)
    assert run.sensitivity() == pytest.approx({"count": count, "grade": grade, "idle": 0})


@pytest.mark.parametrize(
    ("f", "inputs", "value", "labels"),
    [
        (lambda b, a: 10 * a + b, [NAMED], 12, "a b"),
        (lambda **x: 10 * x["a"] + x["b"], [NAMED], 12, "a b"),
        (lambda a, z, b: 100 * a + 10 * z + b, [NAMED, vt.Constant(3)], 132, "a b z"),
        (lambda z, *, b, a: 100 * a + 10 * z + b, [vt.Constant(3), NAMED], 132, "z a b"),
        (lambda *x: 10 * x[0] + x[1], [NAMED], 12, "a b"),
        (np.subtract, [NAMED], -1, "a b"),
        (lambda *x: sum(x), [vt.Multinomial(7, [1, 2])], 7, "x0 x1"),
        (lambda x, y, scale=2: scale * (x + y), [vt.Multinomial(7, [1, 2])], 14, "x y"),
    ],
)
def test_variables_reach_their_parameters(f, inputs, value, labels):
    run = vt.simulate(f, *inputs, size=10)
    assert run.values.tolist() == [value] * 10
    assert list(run.sensitivity()) == labels.split()
    assert vt.expect(f, *inputs, size=10).value == value


def test_a_model_for_single_numbers():
    run = vt.simulate(lambda a, b: a / np.sum([a, b]), *[vt.Exponential()] * 2, size=5000, source=1)
    assert_near(run.quantile(0.9).value, 0.9, run.quantile(0.9).stderr)


def test_a_heavy_tail_spoils_the_means_and_not_the_percentiles():
    run = vt.simulate(lambda x: x, vt.Pareto(1, 1.2), size=10**5, source=1)
    assert_near(run.quantile(0.99).value, 100 ** (1 / 1.2), run.quantile(0.99).stderr)
    assert "heavy tail" in str(run)
    for figure in (run.mean, lambda: run.expected_shortfall(0.9)):
        with pytest.warns(vt.HeavyTailWarning) as caught:
            figure()
        assert caught[0].filename == __file__


def test_memory_is_the_output_and_a_bounded_amount():
    str(vt.simulate(np.add, vt.Uniform(), vt.Uniform(), size=100))  # Compiling takes memory too.
    tracemalloc.start()
    try:
        run = vt.simulate(np.add, vt.Uniform(), vt.Uniform(), size=6 * 10**6, source=1)
        run.quantile(0.99), run.expected_shortfall(0.5)
        assert tracemalloc.get_traced_memory()[1] < run.values.nbytes + 2e7
    finally:
        tracemalloc.stop()


def test_it_prints_pickles_and_plots():
    run = vt.simulate(
        lambda cost, rebate: cost - rebate, vt.Poisson(9), vt.Poisson(2), size=9999, source=1
    )
    assert "percentile 95" in str(run)
    assert "<td" in run._repr_html_()
    twin = pickle.loads(pickle.dumps(run))
    assert (str(twin), twin.sensitivity()) == (str(run), run.sensitivity())
    assert not (run.values.flags.writeable or twin.values.flags.writeable)
    plt.switch_backend("agg")
    histogram, tornado = run.plot().axes
    assert [line.get_xdata()[0] for line in histogram.lines] == [2, 7, 13]
    assert set(np.diff(histogram.patches[0].get_data().edges)) == {1}
    assert [bar.get_width() for bar in tornado.patches] == list(run.sensitivity().values())
    constant = vt.simulate(lambda a, b: a, NAMED, size=10)
    assert "values were equal" in str(constant)
    assert constant.plot(ax=histogram, label="fixed", color="red") is histogram.figure
    assert histogram.patches[1].get_label() == "fixed"
    assert histogram.get_xlim()[1] > 13
    plt.close("all")


@pytest.mark.parametrize(
    ("f", "inputs", "options", "error", "words"),
    [
        (np.add, [NAMED], {"size": 10**14}, ValueError, "memory"),
        (np.add, [NAMED], {"method": "lhs"}, ValueError, "method"),
        (np.add, [NAMED], {"vectorized": "yes"}, TypeError, "vectorized"),
        (lambda a, c: a, [NAMED], {}, TypeError, r"names \['a', 'b'\]"),
        (lambda **x: 1, [NAMED, NAMED], {}, ValueError, "share a name"),
        (np.add, [[vt.Normal()] * 2], {}, TypeError, "Joint"),
        (np.add, [], {}, TypeError, "at least one"),
    ],
)
def test_bad_input_is_refused_before_the_source_moves(f, inputs, options, error, words):
    source = vt.Philox(1)
    with pytest.raises(error, match=words):
        vt.simulate(f, *inputs, **{"method": "sobol", "source": source} | options)
    assert source.state == vt.Philox(1).state


def test_bad_levels():
    run = vt.simulate(np.add, NAMED, size=10)
    for figure in (run.quantile, run.expected_shortfall):
        with pytest.raises(ValueError, match=r"such as 0\.95"):
            figure(95)
