"""Piecewise: exact pieces, quadrature, refusals, and the order of the uniforms."""

import math
import pickle
from decimal import Decimal
from fractions import Fraction

import numpy as np
import pandas as pd
import pytest
import scipy.stats as st
from numpy.polynomial import Chebyshev, Polynomial
from numpy.testing import assert_allclose, assert_array_equal

import variates as vt
from tests.fit import assert_fits

INF, PI = math.inf, math.pi


def scaled(*pieces):
    return vt.Piecewise(pieces, normalize=True)


@pytest.mark.parametrize(
    ("low", "high", "function", "point", "total"),
    [
        (0, 1, math.exp, 0.5, math.e - 1),
        (0, 2, lambda x: 1, 0.5, 2),
        (-INF, INF, lambda x: math.exp(-(x**2)), 1, math.sqrt(PI)),
        (-1e300, 1e300, lambda x: np.exp(-x * x), 1, math.sqrt(PI)),
        (-INF, INF, lambda x: x * x / (1 + x**4), 1, PI / math.sqrt(2)),
        (1, INF, lambda x: x**-1.01, 2, 100),
        (0, INF, lambda x: x**4 * np.exp(-x), 1, 24),
        (0, INF, lambda x: x / (math.exp(x) - 1), 1, PI**2 / 6),
        (0, INF, lambda x: x**-1.5 * np.exp(-0.5 / x), 1, math.sqrt(2 * PI)),
        (0, INF, lambda x: np.exp(-1e100 * x), 1e-100, 1e-100),
        (1e9, 1e9 + 1, lambda x: np.exp(1e9 - x), 1e9, 1 - 1 / math.e),
        (0, 1, lambda x: 1 / math.sqrt(x), 0.5, 2),
        (0, 1, lambda x: x**-0.999, 0.5, 1000),
        (0, 1, lambda x: -math.log(x), 0.5, 1),
        (2, 3, lambda x: (3 - x) ** -0.9, 2.5, 10),
        (-3, 3, lambda x: 1 / np.sqrt(9 - x * x), 1, PI),
        (0, 1, lambda x: abs(x - 0.3) ** -0.5, 0.5, 2 * (0.3**0.5 + 0.7**0.5)),
        (0, 3, lambda x: 1 if x < 0.777 else 2, 0.5, 5.223),
        (0, 1, lambda x: 1 + 1e4 * np.exp(-(((x - 0.31234) / 1e-5) ** 2)), 0, 1 + PI**0.5 / 10),
        (-INF, INF, lambda x: np.exp(-((x - 1e6) ** 2)), 1e6, PI**0.5),
        (-INF, INF, lambda x: np.exp(-x * x) + np.exp(-((7 * x - 8641) ** 2)), 0, PI**0.5 * 8 / 7),
    ],
)
def test_integrals_of_functions(low, high, function, point, total):
    distribution = scaled((low, high, function))
    assert function(point) / distribution.pdf(point) == pytest.approx(total, 1e-11, 0)


def test_tails_keep_their_digits():
    bell, x = scaled((-INF, INF, lambda x: np.exp(-x * x / 2))), np.array([1, 9, 25, 37.0])
    assert_allclose(bell.sf(x), st.norm.sf(x), 1e-12)
    assert_allclose(bell.ppf(st.norm.cdf(-x)), -x, 1e-14)
    cauchy = scaled((-INF, INF, lambda x: 1 / (1 + x * x)))
    assert cauchy.sf(1e250) == pytest.approx(1e-250 / PI, 1e-12, 0)
    assert cauchy.logcdf(-1e305) == pytest.approx(math.log(1e-305 / PI), 1e-14)
    assert vt.Piecewise.linear([0, 0.5, 1], [0, 1, 0]).sf(1 - 2**-30) == 2.0**-59
    assert vt.Piecewise.histogram([0, 1, 2], [1, 1e-200]).sf(1.5) == 5e-201
    assert scaled((0, 1, Polynomial([0, 0, 1]))).logcdf(1e-200) == pytest.approx(-600 * np.log(10))


def test_polynomials_are_exact_at_high_degree_and_beside_a_root():
    distribution = scaled((0, 1, Polynomial([0, 1]) ** 12 * Polynomial([1, -1]) ** 8))
    reference, q = st.beta(13, 9), np.array([1e-80, 1e-9, 0.01, 0.4])
    low, high = reference.ppf(q), reference.isf(q)
    assert_allclose(distribution.cdf(low), reference.cdf(low), 1e-13)
    assert_allclose(distribution.sf(high), reference.sf(high), 1e-13)
    assert_allclose(distribution.pdf(high), reference.pdf(high), 1e-13)
    assert_allclose(distribution.ppf(q), low, 1e-13)
    assert_allclose(
        [distribution.mean(), distribution.var(), distribution.skewness(), distribution.kurtosis()],
        reference.stats("mvsk"),
    )


@pytest.mark.parametrize(
    "square",
    [
        Polynomial([1, 2, 1], domain=[1000, 1002]),
        Polynomial([0, 0, 1], domain=[1000, 1001], window=[0, 5]),
        Chebyshev([1.5, 2, 0.5], domain=[1000, 1002]),
        np.poly1d([1, -2000, 10**6]),
    ],
)
def test_a_polynomial_is_read_through_its_domain_and_window(square):
    assert scaled((1000, 1002, square)).cdf(1001) == pytest.approx(1 / 8, 1e-15)


def test_gaps_and_ends():
    distribution = vt.Piecewise.histogram([-1, 0, 1, 2, 5, 6], [0, 1, 0, 1, 0])
    assert distribution.support() == (0, 5)
    assert distribution.ppf(0.5) == distribution.isf(0.5) == 1
    assert distribution.ppf(np.nextafter(0.5, 1)) >= 2
    assert distribution.pdf([0, 1.5, 5]).tolist() == [0.5, 0, 1 / 6]
    assert distribution.sample(source=vt.Replay([0.0])) == 0
    assert scaled((0, 1, lambda x: 1 / math.sqrt(x))).pdf(0) == INF


@pytest.mark.parametrize("power", [0.5, 1, 3.3, 50, 120])
def test_extreme_uniforms_where_the_outer_panels_underflow(power):
    distribution = scaled(
        (0, 1000, lambda x: (x / 10) ** power), (1000, INF, lambda x: 1e-30 * x**-3.0)
    )
    for method in distribution.methods:
        for u in (0.0, 1 - 2**-53):
            assert 0 <= distribution.sample(method=method, source=vt.Replay([u, u])) < INF


def test_many_bins():
    counts, edges = np.arange(10**5) % 7, np.arange(10**5 + 1) ** 1.1
    distribution = vt.Piecewise.histogram(edges, counts)
    assert_allclose(distribution.cdf(edges[1:]), np.cumsum(counts) / counts.sum(), 1e-15)
    assert distribution.mean() == pytest.approx(
        np.average(edges[1:] + edges[:-1], weights=counts) / 2, 1e-13
    )
    for method in distribution.methods:
        values = distribution.sample(5000, method=method, source=5)
        assert_fits(values, distribution)
        assert np.all(distribution.pdf(values) > 0)
    assert len(repr(distribution)) < 300


@pytest.mark.parametrize(
    ("pieces", "message"),
    [
        ([(0, 1, 0.5)], "total of 1, got 0.5"),
        ([(0, 1, math.exp)], "total of 1, got 1.718281828"),
        ([(0, 1, 0)], "total of 1, got 0"),
        ([(0, 2, 0.25), (1, 3, 0.25)], "overlap.* both cover 1.0 to 2.0"),
        ([(0, 1, -1)], "negative, got -1"),
        ([(0, 7, np.sin)], "negative, got -1 at x = 4.71"),
        ([(0, 2, Polynomial([0.999, -2, 1]))], "negative, got -0.001 at x = 1"),
        ([(0, INF, 1)], "diverges"),
        ([(0, 1, INF)], "diverges"),
        ([(0, INF, Polynomial([0, 1]))], "diverges"),
        ([(0, 1, lambda x: 1 / x)], "diverges at x = 0"),
        ([(0, 1, lambda x: 1 / (1 - x))], "diverges at x = 1"),
        ([(0, 1, lambda x: 1 / abs(x - 0.3))], "diverges at x = 0.3"),
        ([(1, INF, lambda x: 1 / x)], "diverges at x = inf"),
        ([(2, INF, lambda x: 1 / x / np.log(x))], "x = inf.*diverges"),
        ([(0, INF, np.exp)], "diverges"),
        ([(-2, 2, lambda x: math.sqrt(1 - x * x))], "got nan at x = -1"),
        ([(1, 0, 1)], "low must be below"),
        ([(0, math.nan, 1)], "high must be a number"),
        ([(0, 1)], r"must be \(low, high, density\)"),
        ([], "at least one"),
    ],
)
def test_bad_pieces_are_refused_with_the_figure_or_the_place(pieces, message):
    with pytest.raises(ValueError, match=message):
        vt.Piecewise(pieces)


@pytest.mark.parametrize(
    ("call", "error", "message"),
    [
        (lambda: vt.Piecewise((0, 1, 1)), TypeError, "each of pieces"),
        (lambda: vt.Piecewise([(0, 1, "1")]), TypeError, "a number, a Polynomial or a function"),
        (lambda: vt.Piecewise([(0, 1, 1)], normalize="no"), TypeError, "normalize"),
        (lambda: vt.Piecewise.histogram([0, 1], [1, 1]), ValueError, "one fewer than edges"),
        (lambda: vt.Piecewise.histogram([0, 1, 1], [1, 1]), ValueError, "increasing"),
        (lambda: vt.Piecewise.histogram([0, INF], [1]), ValueError, "edges must be a finite"),
        (lambda: vt.Piecewise.histogram([0, 1], [0]), ValueError, "positive sum"),
        (lambda: vt.Piecewise.linear([0, 1], [1, -1]), ValueError, "heights must be"),
    ],
)
def test_bad_arguments(call, error, message):
    with pytest.raises(error, match=message):
        call()


def test_input_as_people_have_it():
    want = vt.Piecewise([(0, 1, 0.25), (1, 2, 0.75)])
    assert vt.Piecewise(iter([[np.int8(1), 2, Decimal("0.75")], (0, 1, Fraction(1, 4))])) == want
    counts = np.array([0.25, 0.75])
    distribution = vt.Piecewise.histogram(range(3), counts)
    counts[0] = 9
    assert (
        distribution
        == want
        == vt.Piecewise.histogram(np.float32([0, 1, 2]), pd.Series([0.25, 0.75], [7, 3]))
    )
    assert hash(distribution) == hash(want)
    assert vt.Piecewise.histogram([0, 1, 2], [1e308, 1e308]).cdf(1) == 0.5
    assert len(pickle.dumps(scaled((0, 1, math.exp)))) < 1000


def test_composition_picks_a_piece_and_then_inverts_it():
    distribution = vt.Piecewise([(3, 4, 0.5), (0, 1, lambda z: z)])
    source = vt.Replay([0.49, 0.25, 0.5, 0.25])
    assert_allclose(distribution.sample(2, method="composition", source=source), [0.5, 3.25], 1e-14)


def test_rejection_proposes_and_then_accepts():
    distribution = vt.Piecewise.linear([0, 1, 2], [0, 1, 0])
    trace = distribution.trace(1, method="rejection", source=vt.Replay([0.25, 0.51, 0.25, 0.49]))
    assert_array_equal([trace.values, trace.attempts], [[0.5], [2]])
    wave = scaled((0, 3, np.sin)).sampler("rejection")
    assert wave._envelope.bound == pytest.approx(3 / (1 - math.cos(3)), 1e-13)


@pytest.mark.parametrize(
    "piece",
    [(0, INF, lambda x: np.exp(-x)), (0, 1, lambda x: x**-0.5), (0, 1, lambda x: -np.log(x))],
)
def test_rejection_needs_a_finite_envelope(piece):
    assert scaled(piece).methods == ("inversion", "composition", "interpolation")


def test_auto_is_a_table_for_curves():
    assert vt.Piecewise.linear([0, 1], [1, 2]).sampler().method == "inversion"
    assert scaled((0, 1, math.exp)).sampler().method == "interpolation"
    assert scaled((0, 1, lambda x: (1 - x) ** -0.5)).sampler().method == "inversion"


def test_the_repr_of_straight_lines_rebuilds_them():
    d = vt.Piecewise.linear([0, 8, 17], [1, 5, 5])
    assert eval(repr(d), vars(vt)) == d
