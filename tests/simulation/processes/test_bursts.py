"""Rates with recurring bursts. Each check of a count is at 4.5 standard errors: 1 in 10**5."""

import itertools
import math

import numpy as np
import pytest

import variates as vt

YEAR = 8760


def weekly(t):
    return np.where((t % 168 >= 9) & (t % 168 < 10), 5.0, 0.0)


@pytest.mark.parametrize(
    ("rate", "mean"),
    [
        (lambda t: 20 if 12 <= t % 24 < 13 else 2, 24090),
        (lambda t: 1 + 600 * ((t % 24 > 12) & (t % 24 < 12 + 1 / 60)), YEAR + 3650),
        (lambda t: 5 + np.sin(t * np.pi / 12) - 3 * (np.abs(t % 24 - 3) < 0.05), 5 * YEAR - 109.5),
        (lambda t: 1 + np.exp(-(((t % 24 - 7) / 0.02) ** 2)), YEAR + 7.3 * math.sqrt(math.pi)),
        (lambda t: np.maximum(0, 1 - np.abs(t % 24 - 12) / 0.044), 365 * 0.044),
        (lambda t: t**-0.5 + 10 * (np.abs(t % 10 - 3) < 0.05), 2 * math.sqrt(YEAR) + 876),
    ],
)
def test_counts(rate, mean):
    assert vt.PoissonProcess(rate).count(0, YEAR).mean() == pytest.approx(mean, rel=1e-9)


@pytest.mark.parametrize("seed", range(8))
def test_the_narrowest_bursts_at_any_period_phase_and_scale(seed):
    rng = np.random.default_rng(seed)
    horizon, bursts = 10 ** rng.uniform(-3, 7), int(10 ** rng.uniform(0, 3.5))
    period, width = horizon / bursts, 1e-5 * horizon
    phase, base = rng.uniform(0, period - width), seed % 2 / horizon

    def rate(t):
        return base + ((t % period >= phase) & (t % period < phase + width)) / width

    mean = vt.PoissonProcess(rate).count(0, horizon).mean()
    assert mean == pytest.approx(bursts + base * horizon, rel=1e-8)


@pytest.mark.parametrize("method", ["inversion", "thinning"])
def test_every_burst_has_events(method):
    process = vt.PoissonProcess(lambda t: 100.0 * (np.abs(t % 24 - 12.125) < 0.125))
    times = process.sample(YEAR, method=method, source=1)
    assert abs(len(times) - 9125) < 4.5 * math.sqrt(9125)
    assert len(np.unique(times // 24)) == 365


def test_first_and_stream_keep_to_the_exact_times_however_far_they_go():
    table = vt.PoissonProcess.from_table([0, 9, 10, 168], [0, 5, 0], periodic=True)
    process, exact = vt.PoissonProcess(weekly), table.first(20_000, source=1)
    assert exact[1999] / 168 == pytest.approx(400, rel=0.11)
    np.testing.assert_allclose(process.first(20_000, source=1), exact, rtol=1e-11)
    streamed = list(itertools.islice(process.stream(source=1), 20_000))
    np.testing.assert_allclose(streamed, exact, rtol=1e-11)


def test_bursts_that_are_too_narrow_to_find_are_refused():
    process = vt.PoissonProcess(lambda t: 1 + 600 * ((t % 24 > 12) & (t % 24 < 12 + 1 / 3600)))
    with pytest.raises(ValueError, match="from_table"):
        process.count(0, YEAR)


def test_a_rate_for_single_numbers():
    def rate(t):
        return t * np.min([t, 2 - t])

    assert vt.PoissonProcess(rate).count(0, 2).mean() == pytest.approx(1, rel=1e-9)
    by_thinning = vt.PoissonProcess(rate, bound=1).paths(4000, 2, source=1).count().mean()
    assert abs(by_thinning - 1) < 4.5 / math.sqrt(4000)


@pytest.mark.parametrize(("vectorized", "kind"), [(True, np.ndarray), (False, float)])
def test_vectorized_settles_how_the_rate_is_called(vectorized, kind):
    seen = set()

    def rate(t):
        seen.add(type(t))
        return 2 * t

    process = vt.PoissonProcess(rate, bound=2, vectorized=vectorized)
    assert process.count(0, 1).mean() == pytest.approx(1)
    process.sample(1, source=1)
    assert seen == {kind}
