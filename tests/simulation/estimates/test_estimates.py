"""`integrate` and `expect`: values, errors and input.

A check within 4.5 standard errors has a false-alarm rate under 1 in 2,000.
"""

import math
import pickle
import random
from decimal import Decimal
from fractions import Fraction

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import variates as vt
from variates.simulation.estimates.scrambling import scrambled_points, scrambling_keys

METHODS = ("plain", "antithetic", "stratified", "sobol")
every_method = pytest.mark.parametrize("method", METHODS)

PROBLEMS = {
    "smooth": (np.exp, (0, 1), math.e - 1),
    "disc": (lambda x, y: x * x + y * y < 1, [(0, 1), (0, 1)], math.pi / 4),
    "jump": (lambda x: x < 0.3137, (0, 1), 0.3137),
}


def assert_near(estimate, truth):
    assert abs(estimate.value - truth) <= 4.5 * estimate.stderr
    assert estimate.stderr < 0.05 * abs(truth)


@every_method
@pytest.mark.parametrize("problem", PROBLEMS)
def test_intervals_cover_at_their_level(method, problem):
    """True 95% intervals fall outside 93 to 97% 1 time in 200. Errors 25% too small do too."""
    f, bounds, truth = PROBLEMS[problem]
    runs = [vt.integrate(f, bounds, size=2000, method=method, source=s) for s in range(1000)]
    misses = np.array([abs(run.value - truth) for run in runs])
    reaches = np.array([run.interval()[1] - run.value for run in runs])
    assert 930 <= np.sum(misses <= reaches) <= 970
    assert np.sum(misses <= 0.75 * reaches) < 930


@every_method
def test_intervals_still_cover_when_rtol_stops_the_run(method):
    """True 95% intervals cover under 273 times in 300 about 1 time in 1,000."""
    f, bounds, truth = PROBLEMS["disc"]
    rtol = 5e-3 if method in ("plain", "antithetic") else 1.5e-3
    runs = [vt.integrate(f, bounds, rtol=rtol, method=method, source=s) for s in range(300)]
    intervals = [run.interval() for run in runs]
    assert sum(low <= truth <= high for low, high in intervals) >= 273
    assert all(run.converged and run.interval()[1] <= run.value * (1 + rtol) for run in runs)


@pytest.mark.parametrize("make", [vt.Philox, vt.LCG, vt.RSource, np.random.default_rng])
def test_plain_is_the_textbook_sum_over_the_sources_own_uniforms(make):
    source, twin, n = make(7), make(7), 100_001
    estimate = vt.integrate(lambda x, y: x / y, [(0, 2), (1, 4)], size=n, source=source)
    u = twin.random((n, 2))
    values = 6 * 2 * u[:, 0] / (1 + 3 * u[:, 1])
    assert estimate.value == pytest.approx(values.mean(), rel=1e-13)
    assert estimate.stderr == pytest.approx(stats.sem(values), rel=1e-12)
    expected = stats.t.interval(0.9, n - 1, values.mean(), stats.sem(values))
    assert estimate.interval(0.9) == pytest.approx(expected, rel=1e-12)
    assert source.random() == twin.random()


def test_a_hand_calculation_can_be_replayed():
    source = vt.Replay([0.1, 0.3])
    pairs = vt.integrate(np.square, (0, 1), size=4, method="antithetic", source=source)
    assert (pairs.value, pairs.stderr) == pytest.approx((0.35, 0.06))


def test_the_patterns_beat_independent_points():
    errors = {m: vt.integrate(np.exp, (0, 1), size=2**14, method=m, source=1) for m in METHODS}
    assert errors["antithetic"].stderr < errors["plain"].stderr / 4
    assert errors["stratified"].stderr < errors["plain"].stderr / 100
    assert errors["sobol"].stderr < errors["plain"].stderr / 100


def test_nested_scrambling_keeps_the_net():
    points = scrambled_points(scrambling_keys(vt.Philox(1), 3, 2), 0, 2**9, 9)
    for replicate in points.transpose(1, 0, 2):
        for bits in range(10):
            boxes = np.floor(replicate * [2**bits, 2 ** (9 - bits)])
            assert len(np.unique(boxes, axis=0)) == 2**9


@every_method
@pytest.mark.parametrize("dimension", [1, 2, 3, 7, 40])
@pytest.mark.parametrize("size", [4, 33, 1000, 70_001])
def test_size_is_the_number_of_points_and_never_more_than_asked(method, dimension, size):
    seen = []
    run = vt.integrate(
        lambda *x: seen.append(len(x[0])) or sum(x) ** 2,
        [(0, 1)] * dimension,
        size=size,
        method=method,
        source=1,
    )
    assert 0.94 * size <= sum(seen) == run.size <= size
    if size >= 1000:
        assert_near(run, dimension / 12 + dimension**2 / 4)


@every_method
@pytest.mark.parametrize(("shift", "scale"), [(1e9, 1), (0, 1e-200), (0, 1e200)])
def test_the_error_survives_a_large_mean_and_extreme_scales(method, shift, scale):
    options = {"size": 100_000, "method": method, "source": 1}
    usual = vt.integrate(lambda x, y: x * y, [(0, 1)] * 2, **options)
    moved = vt.integrate(lambda x, y: shift + scale * x * y, [(0, 1)] * 2, **options)
    assert moved.stderr / scale == pytest.approx(usual.stderr, rel=1e-2)
    assert (moved.value - shift) / scale == pytest.approx(usual.value, abs=2e-7)


@every_method
def test_constant_reversed_and_empty(method):
    options = {"size": 1000, "method": method, "source": 1}
    constant = vt.integrate(lambda x: 0.1, (0, 1), **options)
    assert (constant.value, constant.stderr) == (0.1, 0)
    forth, back = (vt.integrate(np.sin, bounds, **options) for bounds in [(2, 5), (5, 2)])
    assert (back.value, back.stderr) == (-forth.value, forth.stderr)
    empty = vt.integrate(np.hypot, [(1, 1), (0, np.inf)], **options)
    assert (empty.value, empty.stderr, empty.interval()) == (0, 0, (0, 0))


@every_method
def test_importance_sampling(method):
    options = {"size": 20_000, "method": method, "source": 2}
    wide = vt.Normal(0, 2)
    bell = vt.integrate(lambda x: np.exp(-x * x), (np.inf, -np.inf), proposal=wide, **options)
    assert_near(bell, -math.sqrt(math.pi))
    # The proposal reaches past the bounds, where math.sqrt would raise.
    assert_near(vt.integrate(math.sqrt, (0, 1), proposal=wide, **options), 2 / 3)
    bounds, each = [(0, np.inf), (0, 2)], [vt.Gamma(1, 0.5), None]
    assert_near(vt.integrate(lambda x, y: np.exp(-x) * y, bounds, proposal=each, **options), 2)


@every_method
def test_expect_takes_any_distributions(method):
    distributions = vt.Gamma(2.5), vt.Poisson(3), vt.Categorical([1, 3], ["a", "b"])
    run = vt.expect(
        lambda x, k, c: x * k * (c == "b"), *distributions, size=2e4, method=method, source=3
    )
    assert_near(run, 2.5 * 3 * 0.75)


@every_method
def test_composed_distributions_serve_as_proposals_and_as_arguments(method):
    options = {"size": 50_000, "method": method, "source": 4}
    blend = vt.Mixture([vt.Uniform(0, 2), vt.Normal(1, 1).truncate(1, 3)])
    assert_near(vt.integrate(np.exp, (0, 3), proposal=blend, **options), math.exp(3) - 1)
    with pytest.raises(ValueError, match=r"from 1\.0 to 2\.0"):
        vt.integrate(np.exp, (0, 3), proposal=vt.Mixture([vt.Uniform(), vt.Uniform(2, 3)]))
    claims = vt.Mixture([vt.Bernoulli(0), vt.Gamma(2)], [0.75, 0.25])
    assert_near(vt.expect(np.add, claims, vt.Poisson(2) / 4, **options), 1)


@every_method
def test_rtol_says_whether_it_or_the_cap_ended_the_run(method):
    options = {"method": method, "source": 1}
    assert vt.integrate(np.exp, (0, 1), size=100, **options).converged is None
    capped = vt.integrate(np.exp, (0, 1), rtol=1e-12, size=200_000, **options)
    assert capped.converged is False
    assert 180_000 < capped.size <= 200_000
    assert "cap" in str(capped)
    rare = vt.integrate(lambda x: x < 1e-5, (0, 1), rtol=0.3, **options)
    assert rare.converged
    assert rare.value == pytest.approx(1e-5, rel=0.7)


def test_input_as_people_have_it():
    clean = vt.integrate(np.exp, (0.5, 2.0), size=1000, source=1)
    for bounds in (
        [Fraction(1, 2), Decimal(2)],
        np.array([[0.5, 2]], np.float32),
        pd.Series([0.5, 2], index=["a", "b"]),
        iter([(0.5, 2)]),
    ):
        assert vt.integrate(np.exp, bounds, size=1e3, source=np.int8(1)) == clean

    def in_place(x):
        return np.exp(x, out=x)

    for f in (math.exp, in_place, lambda x: pd.Series(np.exp(x)), lambda x: list(np.exp(x))):
        assert vt.integrate(f, (0.5, 2), size=1000, source=1).value == pytest.approx(clean.value)
    assert_near(vt.integrate(max, [(0, 1)] * 2, size=1000, source=random.Random(1)), 2 / 3)
    assert pickle.loads(pickle.dumps(clean)).interval() == clean.interval()
    assert float(clean) == clean.value


def test_functions_of_single_numbers_are_not_misread_on_arrays():
    options = {"size": 20_000, "source": 1}
    assert_near(vt.expect(lambda a, b: a / np.sum([a, b]), *[vt.Exponential()] * 2, **options), 0.5)
    assert_near(vt.expect(lambda k: k**4, vt.Poisson(1e5), **options), 1.00006e20)


@pytest.mark.parametrize(("vectorized", "kind"), [(True, np.ndarray), (False, float)])
def test_vectorized_settles_what_f_is_given(vectorized, kind):
    seen = set()
    options = {"size": 100, "vectorized": vectorized}
    vt.integrate(lambda x: seen.add(type(x)) or x, (0, 1), **options)
    vt.expect(lambda x: seen.add(type(x)) or x, vt.Normal(), **options)
    vt.simulate(lambda x: seen.add(type(x)) or x, vt.Normal(), **options)
    assert seen == {kind}


def test_a_value_that_is_not_finite_is_reported_with_its_point():
    with pytest.raises(ValueError, match=r"is NaN at the point -0\.5$"):
        vt.integrate(np.sqrt, (-1, 1), size=3, source=vt.Replay([0.75, 0.25, 0.1]))
    with pytest.raises(ValueError, match=r"is inf at the point \(0\.25, 0\.0\)"):
        vt.integrate(np.divide, [(0, 1)] * 2, size=2, source=vt.Replay([0.5, 0.5, 0.25, 0]))


class Split(vt.ContinuousDistribution):
    def support(self):
        return 0, 3

    def pdf(self, x):
        return np.where((x < 1) | (x > 2), 0.5, 0)


@pytest.mark.parametrize(
    ("arguments", "error", "words"),
    [
        ({"f": 3}, TypeError, "f must be a function"),
        ({"f": lambda x, y: x}, TypeError, "one argument for each"),
        ({"bounds": [(0, 1), (0, 1)]}, TypeError, "one argument for each"),
        ({"bounds": []}, ValueError, "bounds"),
        ({"bounds": (0, 1, 2)}, ValueError, "bounds"),
        ({"bounds": (0, np.nan)}, ValueError, "NaN"),
        ({"bounds": ("0", "1")}, TypeError, "bounds"),
        ({"bounds": (0, np.inf)}, ValueError, "need a proposal"),
        ({"proposal": vt.Uniform(0, 0.5)}, ValueError, "from 0.5 to 1.0"),
        ({"proposal": vt.Pareto(0.25, 1)}, ValueError, "from 0.0 to 0.25"),
        ({"proposal": Split(), "bounds": (0, 3)}, ValueError, "misses"),
        ({"proposal": vt.Normal(50, 1)}, ValueError, "truncate"),
        ({"proposal": vt.Poisson(1)}, TypeError, "continuous"),
        ({"proposal": vt.Normal([0, 1])}, ValueError, "not arrays"),
        ({"proposal": [vt.Normal()] * 2}, ValueError, "list of 1"),
        ({"size": 1}, ValueError, "size"),
        ({"size": 2.5}, ValueError, "size"),
        ({"method": "sobal"}, ValueError, "did you mean 'sobol'"),
        ({"rtol": 0}, ValueError, "rtol"),
        ({"workers": 0}, ValueError, "workers"),
        ({"executor": 4}, TypeError, "executor"),
        ({"source": vt.Sobol()}, ValueError, "method='sobol'"),
    ],
)
def test_bad_input_is_refused_before_the_source_moves(arguments, error, words):
    source = vt.Philox(1)
    with pytest.raises(error, match=words):
        vt.integrate(**{"f": np.exp, "bounds": (0, 1), "source": source} | arguments)
    assert source.state == vt.Philox(1).state


def test_a_gap_in_the_proposal_is_refused_however_narrow_but_only_within_the_bounds():
    gapped = vt.Piecewise([(0, 1, 1), (1.000001, 2, 1)], normalize=True)
    with pytest.raises(ValueError, match=r"from 1\.0 to 1\.000001"):
        vt.integrate(np.exp, (0, 2), proposal=gapped)
    assert_near(vt.integrate(np.exp, (0, 1), proposal=gapped, source=1), math.e - 1)
    rounded = vt.Uniform(0.1 + 0.2, 1)
    assert_near(vt.integrate(np.abs, (0.3, 1), proposal=rounded, source=1), 0.455)


def test_other_refusals():
    with pytest.raises(TypeError, match="at least one"):
        vt.expect(np.exp)
    with pytest.raises(TypeError, match="Distribution"):
        vt.expect(np.exp, stats.norm())
    with pytest.raises(ValueError, match="level"):
        vt.Estimate(1, 0.1, 10).interval(95)


def test_progress_is_shown_only_when_asked_for(capsys):
    quiet = vt.integrate(np.exp, (0, 1), size=10**5, source=1)
    assert capsys.readouterr().err == ""
    assert vt.integrate(np.exp, (0, 1), size=10**5, source=1, progress=True) == quiet
    assert "100%" in capsys.readouterr().err


def test_an_estimate_prints_the_digits_that_it_has():
    assert str(vt.Estimate(0.2001234, 0.00027, 10**6)) == "0.20012 ± 0.00027 (1,000,000 points)"
