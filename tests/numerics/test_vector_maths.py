"""The vectorisable functions, in ulps against mpmath."""

import math

import numpy as np
import pytest
from mpmath import mp, mpf

from variates.numerics.compiled import vector_maths
from variates.numerics.compiled.elementwise import elementwise
from variates.numerics.special.normal_quantile import normal_quantile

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
    ],
    ids=["log", "log1p", "exp", "expm1", "cos_turns", "normal_quantile"],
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
