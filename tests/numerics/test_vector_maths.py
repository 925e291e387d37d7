"""The vectorisable functions, in ulps against mpmath."""

import math
from fractions import Fraction

import numpy as np
import pytest
from mpmath import mp, mpf
from numba import float64

from variates.numerics.compiled import vector_maths
from variates.numerics.compiled.decorators import inline
from variates.numerics.compiled.elementwise import elementwise
from variates.numerics.compiled.emulation import emulated_floor, emulated_fma
from variates.numerics.compiled.intrinsics import primitive
from variates.numerics.special.normal_quantile import middle_normal_quantile, normal_quantile

RNG = np.random.default_rng(0)
UNIT = RNG.random(1000)
TINY = 2.0 ** RNG.uniform(-53, -1, 500)


def spread(low, high):
    return 2.0 ** RNG.uniform(low, high, 500)


def normal_quantile_truth(u):
    return mp.sqrt(2) * mp.erfinv(2 * u - 1)


@pytest.mark.parametrize(
    ("function", "truth", "points", "ulps"),
    [
        (vector_maths.log, mp.log, [2 * UNIT, 1 - TINY, 1 + TINY, spread(-1022, 1023)], 2),
        (vector_maths.log1p, mp.log1p, [-UNIT, TINY - 1, -spread(-1074, 0), spread(-99, 1021)], 2),
        (vector_maths.exp, mp.exp, [UNIT - 0.5, 1454 * UNIT - 745, TINY], 2),
        (vector_maths.expm1, mp.expm1, [2 * UNIT - 1, 1509 * UNIT - 800, -spread(-1074, 0)], 3),
        (vector_maths.cos_turns, lambda t: mp.cospi(2 * t), [UNIT, TINY, 0.25 + TINY / 2], 4),
        (normal_quantile, normal_quantile_truth, [UNIT, TINY, 1 - TINY, 0.5 + TINY, [2**-54]], 8),
        (middle_normal_quantile, normal_quantile_truth, [0.013 + 0.974 * UNIT, 0.5 + TINY / 2], 8),
    ],
    ids=["log", "log1p", "exp", "expm1", "cos_turns", "normal_quantile", "middle"],
)
def test_error_in_ulps(function, truth, points, ulps):
    x, compiled = np.concatenate(points), elementwise(function)
    values = compiled(x)
    with mp.workdps(40):
        for point, value in zip(x.tolist(), values.tolist(), strict=True):
            want = truth(mpf(point))
            assert abs(value - want) <= ulps * math.ulp(float(want)), point
    assert [compiled(point) for point in x[:50]] == values[:50].tolist()


def test_a_factor_brings_an_exponential_back_into_range():
    times_exp = elementwise(vector_maths.times_exp)
    for factor, x in [(1e-300, 1300.0), (1e300, -1300.0), (5e-324, 800.0), (1.7e308, -1.0)]:
        assert times_exp(factor, x) == pytest.approx(float(factor * mp.exp(x)), rel=1e-15, abs=0)
    assert times_exp(1e300, 30.0) == times_exp(1e-300, math.inf) == math.inf
    assert times_exp(1e-300, -100.0) == times_exp(1e300, -math.inf) == 0


FUSED = primitive(float64(float64, float64, float64))(emulated_fma)
FLOOR = primitive(float64(float64))(emulated_floor)


def test_a_fused_multiply_add_is_emulated_where_the_terms_cancel():
    @inline
    def fused(a, b, c):
        return FUSED(a, b, c)

    fma = elementwise(fused)
    a, b = spread(-400, 400), -spread(-400, 400)
    a[:2], b[:2] = (1.7e308, 1e-305), (0.3, 1e305)
    for c in -a * b, -a * b * (1 + TINY), a * b * UNIT[:500]:
        rows = zip(a, b, c, strict=True)
        exact = [float(Fraction(x) * Fraction(y) + Fraction(z)) for x, y, z in rows]
        assert fma(a, b, c).tolist() == exact
    assert fma(1e200, -1e200, 1.0) == fma(2.0, 3.0, -math.inf) == -math.inf
    assert math.isnan(fma(math.inf, 0.0, 1.0))


def test_the_floor_is_emulated():
    @inline
    def floor(x):
        return FLOOR(x)

    edges = [0, 1, 0.5, 1 - 2**-53, 2**52 - 0.5, 2**52 + 1, 1e308, math.inf, math.nan]
    x = np.concatenate([edges, spread(-60, 60)])
    for signed in x, -x:
        np.testing.assert_array_equal(elementwise(floor)(signed), np.floor(signed))


def test_whole_floats_become_integers():
    @inline
    def less_high_part(x):
        return float(vector_maths.as_integer(x) - 2**52)

    x = np.floor(np.concatenate([[0, 2**52 - 1, 2**52, 2**53 - 1, 2**53], spread(0, 53)]))
    assert elementwise(less_high_part)(x).tolist() == (x - 2**52).tolist()
