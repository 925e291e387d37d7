"""Densities that would underflow: refused as they are, and right in logarithms."""

import math
import pickle

import numpy as np
import pytest
from numpy.polynomial import Polynomial
from scipy import special, stats

import variates as vt

INF = math.inf


def from_logs(low, high, log_density):
    return vt.Piecewise([(low, high, log_density)], normalize=True, log=True)


def subclass(low, high, **functions):
    methods = {name: lambda _, x, f=f: f(x) for name, f in functions.items()}
    return type(
        "Own", (vt.ContinuousDistribution,), {"support": lambda _: (low, high), **methods}
    )()


@pytest.mark.parametrize(
    "piece",
    [
        (0, 1, lambda x: x**500 * (1 - x) ** 560),
        (0, 1, lambda x: x**5000 * (1 - x) ** 5600),
        (-INF, INF, lambda x: math.exp(-735 - x * x)),
        (-INF, INF, lambda x: np.exp(-740 - x * x) * 1e300),
        (-INF, INF, lambda x: np.exp(-744.5 - x * x) * 1e300),
        (0, 1e-20, 1e-300),
        (0, 1, lambda x: np.exp(900 * x)),
    ],
)
def test_a_density_beyond_floats_is_refused_with_the_way_out(piece):
    with pytest.raises(ValueError, match=r"underflow.*log=True"):
        vt.Piecewise([piece], normalize=True)


def test_a_faint_density_that_keeps_its_digits_is_accepted():
    faint = vt.Piecewise([(0, 1, lambda x: (x * (1 - x)) ** 500)], normalize=True)
    assert faint.var() == pytest.approx(stats.beta(501, 501).var(), rel=1e-12)
    steps = vt.Piecewise([(0, 9, lambda x: np.ceil(x) + np.exp(-99 * x * x))], normalize=True)
    assert steps.cdf(3) == pytest.approx(1 - 39 / (45 + math.sqrt(math.pi / 99) / 2))


def test_a_subclass_that_underflows_is_sent_to_logpdf():
    own = subclass(0, 1, pdf=lambda x: x**500 * (1 - x) ** 560 / special.beta(501, 561))
    with pytest.raises(ValueError, match=r"underflow.*logpdf"):
        own.var()
    own = subclass(0, 1, logpdf=lambda x: stats.beta.logpdf(x, 501, 561))
    assert own.var() == pytest.approx(0.000234432753810221, rel=1e-10)
    narrow = subclass(-INF, INF, logpdf=lambda x: -np.abs(x - 12345.6) * 1e3 + math.log(500))
    assert narrow.mean() == pytest.approx(12345.6, rel=1e-12)


@pytest.mark.parametrize(
    ("low", "high", "log_density", "truth"),
    [
        (0, 1, lambda p: 5000 * np.log(p) + 7000 * np.log1p(-p), stats.beta(5001, 7001)),
        (0, 1, lambda p: 5e6 * math.log(p) + math.log1p(-p) * 7e6, stats.beta(5e6 + 1, 7e6 + 1)),
        (0, 1, lambda x: -5000 - np.log(x * (1 - x)) / 2, stats.arcsine),
        (-INF, INF, lambda x: 1e4 - (x - 1234567.8) ** 2 / 2, stats.norm(1234567.8)),
        (0, INF, Polynomial([-1e4, -1e12]), stats.expon(scale=1e-12)),
        (1, INF, lambda x: 1e3 - 4.5 * np.log(x), stats.pareto(3.5)),
        (0, INF, lambda x: np.where(x > 2.5, -3000 * x, -INF), stats.expon(2.5, 1 / 3000)),
    ],
)
def test_log_densities(low, high, log_density, truth):
    d, x = from_logs(low, high, log_density), truth.ppf([0.001, 0.3, 0.999])
    np.testing.assert_allclose([d.mean(), d.var()], [truth.mean(), truth.var()], rtol=1e-9)
    np.testing.assert_allclose(d.cdf(x), truth.cdf(x), rtol=1e-8)
    np.testing.assert_allclose(d.pdf(x), truth.pdf(x), rtol=1e-7)


def test_logs_stay_finite_where_the_density_underflows():
    d = from_logs(-INF, INF, lambda x: -x * x / 2)
    assert d.logpdf(100) == pytest.approx(stats.norm.logpdf(100), rel=1e-13)
    assert d.logsf(100) == pytest.approx(stats.norm.logsf(100), rel=1e-12)
    assert d.logcdf(-100) == pytest.approx(stats.norm.logsf(100), rel=1e-12)


def test_far_apart_narrow_peaks_are_both_found():
    def two(x):
        return np.logaddexp(-1e8 * (x - 300.123) ** 2, -1e8 * (x + 7777.7) ** 2) - 1e4

    assert from_logs(-INF, INF, two).cdf(0) == pytest.approx(0.5, rel=1e-9)


def test_pieces_share_one_scale():
    pieces = [(0, 1, -2000), (1, 2, -2001), (2, 3, -INF), (3, INF, Polynomial([-1997, -1]))]
    d = vt.Piecewise(pieces, normalize=True, log=True)
    assert d.cdf(1) == pytest.approx(1 / (2 + 1 / math.e), rel=1e-12)
    assert d.logpdf([1.5, 2.5]) == pytest.approx([-1 - math.log(2 + 1 / math.e), -INF])
    assert pickle.loads(pickle.dumps(d)) == d
    assert vt.Piecewise([(0, 1, 1)], normalize=True, log=True) != vt.Piecewise([(0, 1, 1)])


def test_logs_are_checked_like_densities():
    assert vt.Piecewise([(0, INF, np.negative)], log=True).mean() == pytest.approx(1)
    with pytest.raises(ValueError, match="a total of 1, got 2"):
        vt.Piecewise([(0, 2, 0)], log=True)
    for improper in (0, lambda x: x, lambda x: -np.log1p(x)):
        with pytest.raises(ValueError, match="diverges"):
            from_logs(0, INF, improper)
