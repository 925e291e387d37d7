"""`compare` and its tables. Time is a fake clock wherever a test depends on it."""

import copy
import math
import pickle
import random

import numpy as np
import pandas as pd
import pytest

import variates as vt
from variates.diagnostics.comparison import timing
from variates.diagnostics.comparison.report import Comparison, Row

ACCIDENTS = vt.Poisson(3.7)


class Identity(vt.Method):
    def draw(self, distribution, source):
        return source.random()


class Clocked(vt.Method):
    """Takes 100 s to compile, 3 s to set up, and `cost` a variate, on a clock of its own."""

    def __init__(self, cost):
        self.cost, self.now, self.compiled = cost, 0.0, set()

    def _compile(self, kernel):
        self.now += 100 * (kernel not in self.compiled)
        self.compiled.add(kernel)

    def _sampler(self, distribution):
        self._compile("table")
        self.now += 3
        return super()._sampler(distribution)

    def draw(self, distribution, source):
        u = source.random()
        self._compile("rare" if u > 0.995 else "usual")
        self.now += self.cost
        return u


def clocked_row(monkeypatch, cost, size):
    method = Clocked(cost)
    monkeypatch.setattr(timing, "perf_counter", lambda: method.now)
    return vt.compare(vt.Uniform(), methods=method, size=size).rows[0]


def test_the_default_is_every_method_and_prints_in_100_columns():
    result = vt.compare(ACCIDENTS, size=1e4)
    assert tuple(row.method for row in result.rows) == ACCIDENTS.methods
    for row in result.rows:
        assert (row.source, row.note) == ("Philox(0)", "")
        assert row.ns_per_variate > 0 and row.setup_seconds > 0
    title, *lines = str(result).splitlines()
    assert title == "Poisson(rate=3.7)"
    assert len({len(line) for line in lines}) == 1 and len(lines[0]) <= 100
    assert pickle.loads(pickle.dumps(result)) == result


def test_figures_match_theory_and_a_sample_from_the_same_source():
    distribution = vt.Triangular(0, 1, 4)
    (row,) = vt.compare(distribution, methods="rejection", sources=7, size=20_000).rows
    # Attempts are geometric with mean 2 and variance 2; these bounds are 5 standard errors.
    assert row.uniforms_per_variate == pytest.approx(4, abs=0.1)
    assert row.acceptance == pytest.approx(0.5, abs=0.0125)
    values = distribution.sample(row.size, method="rejection", source=7)
    assert row.p_value == vt.goodness_of_fit(values, distribution).p_value


def test_compiling_is_left_out_and_set_up_is_apart(monkeypatch):
    row = clocked_row(monkeypatch, 1e-6, 2000)
    assert row.size == 2000
    assert row.ns_per_variate == pytest.approx(1000)
    assert row.setup_seconds == pytest.approx(3)


@pytest.mark.parametrize(("cost", "size"), [(4e-4, 1000), (0.02, 20), (5, 1)])
def test_a_slow_method_draws_fewer(monkeypatch, cost, size):
    row = clocked_row(monkeypatch, cost, 100_000)
    assert row.size == size
    assert row.ns_per_variate == pytest.approx(1e9 * cost)


def test_work_that_a_distribution_does_on_first_use_is_set_up(monkeypatch):
    now = [0.0]

    class Tabulated(vt.ContinuousDistribution):
        def support(self):
            return 0, 1

        def cdf(self, x):
            return x

        def ppf(self, q):
            now[0] += 7 * ("table" not in vars(self))
            vars(self)["table"] = True
            return q

    monkeypatch.setattr(timing, "perf_counter", lambda: now[0])
    (row,) = vt.compare(Tabulated(), methods="inversion", size=100).rows
    assert (row.setup_seconds, row.ns_per_variate) == (7, 0)


def test_set_up_starts_from_a_distribution_without_tables():
    kept = ACCIDENTS.sampler("alias")
    sampler, _ = timing.set_up(ACCIDENTS, "alias")
    assert sampler is not kept and "_table" in vars(sampler)


@pytest.mark.parametrize(
    "source",
    [
        vt.Philox(3),
        vt.LCG(3),
        vt.Sobol(1, seed=3),
        vt.Replay(np.random.default_rng(3).random(500)),
        np.random.default_rng(3),
        np.random.RandomState(3),
        random.Random(3),
    ],
    ids=lambda source: type(source).__name__,
)
def test_methods_share_uniforms_and_the_source_stays(source):
    twin = copy.deepcopy(source)
    rows = vt.compare(ACCIDENTS, methods=["inversion", "sequential"], sources=source, size=500).rows
    values = ACCIDENTS.sample(500, source=twin)
    assert rows[0].p_value == rows[1].p_value == vt.goodness_of_fit(values, ACCIDENTS).p_value
    assert np.array_equal(ACCIDENTS.sample(500, source=source), values)


@pytest.mark.parametrize("source", [random.Random(1).random, None], ids=["function", "default"])
def test_a_source_without_a_copy_still_gives_each_method_the_same_uniforms(source):
    methods = ["inversion", "product", "sequential"]
    rows = vt.compare(ACCIDENTS, methods=methods, sources=[source], size=500).rows
    assert rows[0].p_value == rows[2].p_value != rows[1].p_value


@pytest.mark.parametrize(
    ("distribution", "method", "source", "reason"),
    [
        (ACCIDENTS, "product", vt.Sobol(seed=1), "quasi-random"),
        (ACCIDENTS, "inversion", vt.Replay([0.5]), "run out of uniforms: 200 more needed"),
        (ACCIDENTS, "inversion", lambda: 1.0, r"[0, 1)"),
        (vt.Triangular(0, 0, 1), "rejection", lambda: 0.99, "constant"),
        (vt.Gamma(2.5), "product", 1, "whole shape"),
        (vt.Geometric(1e-20), "inversion", 1, "2**53"),
        (ACCIDENTS, vt.Method(), 1, "TypeError: Method must define draw"),
    ],
)
def test_a_pair_that_cannot_work_says_why(distribution, method, source, reason):
    result = vt.compare(distribution, methods=[method], sources=[source], size=200)
    (row,) = result.rows
    assert reason in row.note and row.size == 0
    assert math.isnan(row.ns_per_variate) and math.isnan(row.p_value)
    assert reason in " ".join(str(result).split())


def test_other_rows_stand_beside_one_that_fails():
    sources = {"points": vt.Sobol(seed=1), "plain": 1}
    rows = vt.compare(ACCIDENTS, methods=["product", "auto"], sources=sources, size=200).rows
    assert [row[:3] for row in rows] == [
        ("product", "points", 0),
        ("product", "plain", 200),
        ("auto", "points", 200),
        ("auto", "plain", 200),
    ]


def test_a_wrong_method_is_marked():
    (row,) = vt.compare(vt.Triangular(0, 1, 1), methods=Identity(), size=500).rows
    assert row.p_value < 1e-10 and row.note.startswith("poor fit")


def test_labels_are_made_distinct():
    result = vt.compare(vt.Uniform(), methods=[Identity(), Identity()], sources=[1, 1], size=10)
    assert {row.method for row in result.rows} == {"Identity", "Identity #2"}
    assert {row.source for row in result.rows} == {"Philox(1)", "Philox(1) #2"}


def test_labelled_values():
    rows = vt.compare(vt.Categorical([6, 3, 1], ["sun", "rain", "snow"]), size=1000).rows
    assert len(rows) == 5 and min(row.p_value for row in rows) > 1e-6


def test_html_escapes_every_text():
    works = Row("<a>", "<b>", 10, 1.0, 1.0, 1.0, 1.0, 0.0, "<c>")
    page = Comparison("<d>", (works, Row("<a>", "x & y", note="<e>")))._repr_html_()
    for tag in "abcde":
        assert f"<{tag}>" not in page and f"&lt;{tag}&gt;" in page
    assert "x &amp; y" in page and page.count("<tr>") == 3


def test_pandas():
    result = vt.compare(ACCIDENTS, methods=["inversion", "ptrs"], size=100)
    frame = pd.DataFrame(result.rows)
    assert frame.equals(result.to_pandas())
    assert list(frame.columns) == list(Row._fields) and frame["p_value"].dtype == float
    assert frame["method"].tolist() == ["inversion", "ptrs"]


@pytest.mark.parametrize("progress", [False, True])
def test_progress_goes_to_stderr_when_asked_for(capsys, progress):
    vt.compare(ACCIDENTS, methods=["inversion", "alias"], size=100, progress=progress)
    out, err = capsys.readouterr()
    assert not out and ("2/2" in err) == progress


def test_ctrl_c_is_not_taken_for_a_failed_row():
    def interrupted():
        raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        vt.compare(ACCIDENTS, sources=interrupted)


@pytest.mark.parametrize(
    ("arguments", "error", "message"),
    [
        ({"methods": ["alias", "prodcut"]}, ValueError, "did you mean 'product'"),
        ({"methods": []}, ValueError, "methods must hold at least one"),
        ({"methods": [Identity]}, TypeError, "methods must hold names"),
        ({"sources": []}, ValueError, "sources must hold at least one"),
        ({"sources": "philox"}, TypeError, "source must be"),
        ({"size": 0}, ValueError, "size must be at least 1"),
        ({"size": 2.5}, ValueError, "size must be a whole number"),
        ({"size": 1e15}, ValueError, "memory"),
        ({"d": vt.Poisson}, TypeError, "d must be a distribution"),
        ({"d": vt.Poisson([1, 2])}, ValueError, "d must be one distribution"),
    ],
)
def test_bad_input_is_refused_before_any_draw(arguments, error, message):
    calls = []
    with pytest.raises(error, match=message):
        vt.compare(**{"d": ACCIDENTS, "sources": lambda: calls.append(1) or 0.5, **arguments})
    assert not calls
