"""`PoissonProcess`. Each fit has a false-alarm rate of 1 in 10,000."""

import itertools
import math
import pickle
import sys
from decimal import Decimal
from fractions import Fraction

import numpy as np
import pytest
from matplotlib.figure import Figure
from scipy import stats

import variates as vt


def wave(t):
    return 2 + np.sin(t)


def wave_integral(t):
    return 2 * t + 1 - np.cos(t)


def shifts(t):
    return 3 if t % 2 < 0.7 else 0


def shifts_integral(t):
    return 3 * (0.7 * (t // 2) + np.minimum(t % 2, 0.7))


CASES = {
    "interarrival": (vt.PoissonProcess(1.5), "interarrival", lambda t: 1.5 * t),
    "order statistics": (vt.PoissonProcess(1.5), "order_statistics", lambda t: 1.5 * t),
    "steady thinning": (vt.PoissonProcess(1.5, bound=4), "thinning", lambda t: 1.5 * t),
    "bounded thinning": (vt.PoissonProcess(wave, bound=3), "auto", wave_integral),
    "unbounded thinning": (vt.PoissonProcess(wave), "thinning", wave_integral),
    "inversion": (vt.PoissonProcess(wave), "auto", wave_integral),
    "steps by thinning": (vt.PoissonProcess(shifts), "thinning", shifts_integral),
    "steps by inversion": (vt.PoissonProcess(shifts), "inversion", shifts_integral),
    "pole": (vt.PoissonProcess(lambda t: 3 / math.sqrt(t)), "inversion", lambda t: 6 * t**0.5),
}
every_case = pytest.mark.parametrize("case", CASES)
sequential_cases = pytest.mark.parametrize("case", [c for c in CASES if c != "order statistics"])


def poisson_fit(counts, mean):
    distribution = stats.poisson(mean)
    edges = np.unique(distribution.ppf(np.linspace(0.01, 0.99, 20)))
    observed = np.bincount(np.searchsorted(edges, counts), minlength=len(edges) + 1)
    return stats.chisquare(
        observed, len(counts) * np.diff(np.r_[0, distribution.cdf(edges), 1])
    ).pvalue


@every_case
def test_paths_have_the_distribution_of_the_process(case):
    process, method, integral = CASES[case]
    paths = process.paths(20_000, 10, method=method, source=1)
    for start, end in ((0, 10), (4, 5)):
        mean = integral(end) - integral(start)
        assert process.count(start, end).mean() == pytest.approx(mean, rel=1e-12)
        assert poisson_fit(paths.count(start, end), mean) > 1e-4
    assert poisson_fit(paths.count(), 1.02 * integral(10)) < 1e-4
    assert abs(np.corrcoef(paths.count(0, 5), paths.count(5, 10))[0, 1]) < 3.9 / len(paths) ** 0.5
    each = list(itertools.islice(paths, 2000))
    assert all((np.diff(path) > 0).all() for path in each)
    assert [len(path) for path in each] == paths.count()[:2000].tolist()
    assert stats.kstest(integral(np.concatenate(each)) / integral(10), "uniform").pvalue > 1e-4


@sequential_cases
def test_first_and_stream_agree_and_have_exponential_gaps_on_the_rates_clock(case):
    process, method, integral = CASES[case]
    times = process.first(500, method=method, source=2)
    assert list(itertools.islice(process.stream(method=method, source=2), 500)) == times.tolist()
    assert stats.kstest(np.diff(integral(times), prepend=0), "expon").pvalue > 1e-4


@sequential_cases
def test_paths_are_repeated_samples_from_any_kind_of_source(case):
    process, method, _ = CASES[case]
    uniforms = vt.Philox(3).random(10**5)
    sources = vt.Philox(3), iter(uniforms).__next__, vt.Philox(3)
    together = [process.paths(40, 30, method=method, source=source) for source in sources[:2]]
    for first, second in zip(*together, strict=True):
        assert np.array_equal(first, second)
        assert np.array_equal(first, process.sample(30, method=method, source=sources[2]))
    assert sources[0].random() == sources[1]() == sources[2].random()


def test_a_long_path_takes_no_more_uniforms_than_it_uses():
    source, twin = np.random.default_rng(1), np.random.default_rng(1)
    times = vt.PoissonProcess(2).sample(10**5, source=source)
    np.testing.assert_allclose(times, np.cumsum(-np.log1p(-twin.random(len(times))) / 2), 1e-12)
    assert source.random() == twin.random(2)[1]


def test_textbook_order():
    def gaps(*lengths):
        return -np.expm1(-np.array(lengths))

    steady = vt.PoissonProcess(1)
    assert steady.sample(1, source=vt.Replay(gaps(0.2, 0.5, 0.4))) == pytest.approx([0.2, 0.7])
    assert steady.first(2, source=vt.Replay(gaps(0.2, 0.5))) == pytest.approx([0.2, 0.7])
    source = vt.Replay([0.5, 0.9, 0.1])  # The median of Poisson(2) is 2.
    assert steady.sample(2, method="order_statistics", source=source) == pytest.approx([0.2, 1.8])
    ramp = vt.PoissonProcess(lambda t: t, bound=1)
    a, b, c = gaps(0.2, 0.5, 0.4)
    assert ramp.sample(1, source=vt.Replay([a, 0.3, b, 0.6, c])) == pytest.approx([0.7])
    assert ramp.first(1, source=vt.Replay([a, 0.3, b, 0.6])) == pytest.approx([0.7])
    times = ramp.sample(1, method="inversion", source=vt.Replay(gaps(0.02, 0.3, 0.4)))
    assert times == pytest.approx([0.2, 0.8], rel=1e-12)


def test_a_schedule_of_many_steps_is_integrated():
    hourly = vt.PoissonProcess(lambda t: 1 + np.floor(t) % 24)
    assert hourly.count(0, 24 * 50).mean() == pytest.approx(300 * 50, rel=1e-10)


@pytest.mark.parametrize("rate", [0, 2, lambda t: 0, wave])
def test_nothing_happens_in_no_time_or_at_no_rate(rate):
    process = vt.PoissonProcess(rate)
    horizon = 0 if rate in (2, wave) else 5
    assert process.count(0, horizon) == vt.Poisson(0)
    assert process.first(0).shape == (0,)
    for method in process.methods:
        assert process.sample(horizon, method=method).shape == (0,)
        assert process.paths(3, horizon, method=method).count().tolist() == [0, 0, 0]
        assert len(process.paths(0, 5, method=method)) == 0


def test_extreme_uniforms_stay_within_the_horizon():
    for process, method, _ in CASES.values():
        source = itertools.cycle([0.0, 0.0, 0.5, 1 - 2**-53]).__next__
        paths = process.paths(5, 60, method=method, source=source)
        assert all(((path >= 0) & (path <= 60)).all() for path in paths)
        assert paths.count(0, 60).tolist() == [len(path) for path in paths]


def test_loops_that_could_not_end_raise():
    with pytest.raises(RuntimeError, match="constant"):
        vt.PoissonProcess(1).sample(1e4, source=lambda: 0.0)
    with pytest.raises(RuntimeError, match="died away"):
        vt.PoissonProcess(lambda t: np.exp(-t), bound=1).first(50, source=1)
    fading, seen = vt.PoissonProcess(lambda t: 20 * np.exp(-t)), []
    with pytest.raises(ValueError, match="died away"):
        seen.extend(fading.stream(source=1))
    assert seen == pytest.approx(fading.sample(100, source=1))


def test_a_late_start_is_waited_for():
    late = vt.PoissonProcess(lambda t: 1.0 * (t > 1e9))
    assert late.first(3, source=1) - 1e9 == pytest.approx(
        vt.PoissonProcess(1).first(3, source=1), abs=1e-5
    )


def test_thinning_raises_where_a_candidate_finds_the_bound_passed():
    with pytest.raises(ValueError, match=r"exceed the bound 2\.9, got 2\.9\d* at t = "):
        vt.PoissonProcess(wave, bound=2.9).first(1000, source=1)


@pytest.mark.parametrize(
    ("rate", "bound", "arguments", "error", "words"),
    [
        (-1, None, {}, ValueError, "rate"),
        (np.inf, None, {}, ValueError, "rate"),
        ("2", None, {}, TypeError, "number or a function"),
        (2, 1, {}, ValueError, "bound"),
        (wave, np.nan, {}, ValueError, "bound"),
        (wave, 2.5, {}, ValueError, "exceed the bound 2.5"),
        (wave, 0, {}, ValueError, "exceed the bound 0"),
        (np.sin, None, {}, ValueError, "rate must not be negative"),
        (np.sin, 1, {}, ValueError, "not negative"),
        (lambda t: np.sqrt(5 - t), None, {}, ValueError, "rate must be a number"),
        (lambda t: 1 / t, None, {}, ValueError, "rate diverges at t = 0"),
        (lambda t: t**-0.5, None, {"method": "thinning"}, ValueError, "pole"),
        (wave, None, {"method": "interarrival"}, ValueError, "constant rate"),
        (1, None, {"method": "thining"}, ValueError, "did you mean 'thinning'"),
        (1, None, {"horizon": -1}, ValueError, "horizon"),
        (1, None, {"horizon": np.inf}, ValueError, "horizon"),
        (1, None, {"horizon": 1e15}, MemoryError, "horizon"),
        (lambda t: t, None, {"horizon": 1e9}, MemoryError, "horizon"),
        (1, None, {"n": 1e15}, MemoryError, "path"),
        (1, None, {"n": 2.5}, ValueError, "n must"),
        (1, None, {"source": vt.Sobol()}, ValueError, "quasi-random"),
    ],
)
def test_bad_input_is_refused_before_the_source_moves(rate, bound, arguments, error, words):
    source = vt.Philox(1)
    arguments = {"n": 1, "horizon": 10, "source": source} | arguments
    with pytest.raises(error, match=words):
        vt.PoissonProcess(rate, bound=bound).paths(**arguments)
    assert source.state == vt.Philox(1).state


def test_other_refusals():
    process = vt.PoissonProcess(1)
    for call, words in (
        (lambda: process.count(5, 4), "before start"),
        (lambda: process.paths(2, 3).count(0, 4), "horizon"),
        (lambda: process.first(3, method="order_statistics"), "horizon"),
        (lambda: vt.PoissonProcess(0).stream(), "rate 0"),
    ):
        with pytest.raises(ValueError, match=words):
            call()
    with pytest.raises(IndexError):
        process.paths(2, 3)[2]


def test_a_process_is_a_value():
    assert {vt.PoissonProcess(Fraction(3, 2))} == {vt.PoissonProcess(Decimal("1.5"))}
    process = vt.PoissonProcess(wave)
    before, times = pickle.dumps(process), process.sample(np.float32(10), source=1)
    assert pickle.dumps(process) == before
    assert np.array_equal(pickle.loads(before).sample(10, source=1), times)


def test_the_plot_shows_the_path_its_events_and_the_mean():
    process, ax = vt.PoissonProcess(wave), Figure().add_subplot()
    assert process.plot(10, source=1, ax=ax) is ax
    path, rug, mean = ax.lines
    assert np.array_equal(rug.get_xdata(), process.sample(10, source=1))
    assert path.get_ydata()[-1] == len(rug.get_xdata())
    assert mean.get_ydata() == pytest.approx(wave_integral(mean.get_xdata()))


def test_a_missing_extra_is_named(monkeypatch):
    monkeypatch.setitem(sys.modules, "matplotlib.axes", None)
    with pytest.raises(ImportError, match=r"variates\[plot\]"):
        vt.PoissonProcess(1).plot(10)
