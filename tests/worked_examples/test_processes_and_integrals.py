"""Course problems on Poisson processes and integrals.

A check within 4.5 standard errors has a false-alarm rate under 1 in 2,000, and a fit 1 in 10,000.
"""

import numpy as np
import pytest
from matplotlib.figure import Figure
from scipy import stats

import variates as vt


def test_a_count_and_sorted_uniforms_with_a_rug_plot():
    process, source = vt.PoissonProcess(1), vt.Philox(1)
    counts = [len(process.sample(10, method="order_statistics", source=source)) for _ in range(500)]
    assert abs(np.mean(counts) - 10) < 4.5 * (10 / 500) ** 0.5
    ax = process.plot(10, method="order_statistics", source=1, ax=Figure().add_subplot())
    (rug,) = (line for line in ax.lines if line.get_marker() == "|")
    assert len(rug.get_xdata()) == counts[0]


def test_the_25th_event_is_gamma():
    process, source = vt.PoissonProcess(1.5), vt.Philox(1)
    last = [process.first(25, method="interarrival", source=source)[-1] for _ in range(3000)]
    assert stats.kstest(last, stats.gamma(25, scale=1 / 1.5).cdf).pvalue > 1e-4
    assert stats.kstest(last, stats.gamma(24, scale=1 / 1.5).cdf).pvalue < 1e-4


def test_counts_between_4_and_5_on_many_paths():
    process = vt.PoissonProcess(1.5)
    counts, distribution = process.paths(10**4, 10, source=1).count(4, 5), process.count(4, 5)
    assert distribution == vt.Poisson(1.5)
    assert vt.goodness_of_fit(counts, distribution).p_value > 1e-4
    quantiles, shares = vt.StreamingQuantiles(), [0.1, 0.4, 0.7, 0.9, 0.96]
    quantiles.update(counts)
    assert quantiles.quantile(shares).tolist() == stats.poisson(1.5).ppf(shares).tolist()
    assert vt.qq_plot(counts, distribution, ax=Figure().add_subplot()).has_data()


@pytest.mark.parametrize("method", ["plain", "antithetic", "stratified", "sobol"])
@pytest.mark.parametrize(
    ("f", "bounds", "proposal", "answer"),
    [
        (lambda x: x**4, (0, 1), lambda: None, 0.2),
        (np.sin, (2, 5), lambda: None, -0.699809),
        (lambda x, y: np.sin(x - y), [(1, 7), (3, 10)], lambda: None, 0.118504),
        (lambda x: np.exp(-x * x), (1, np.inf), lambda: vt.Exponential(1) + 1, 0.139403),
    ],
)
def test_integrals(f, bounds, proposal, answer, method):
    estimate = vt.integrate(f, bounds, proposal=proposal(), method=method, source=1)
    assert abs(estimate.value - answer) < 4.5 * estimate.stderr + 5e-7  # The answers are rounded.
    assert estimate.stderr < 0.04


def test_a_proposal_with_too_light_a_tail():
    with pytest.warns(vt.HeavyTailWarning, match="infinite variance"):
        vt.integrate(lambda x: 1 / (1 + x * x), (0, np.inf), proposal=vt.Exponential(1), source=1)
