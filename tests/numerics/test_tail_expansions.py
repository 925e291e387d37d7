"""The tables behind the expansions, derived afresh in exact arithmetic."""

from fractions import Fraction

import numpy as np
from mpmath import mp

from variates.numerics.special.beta_expansions import CENTRAL_ROWS
from variates.numerics.special.saddle_point import STIRLING


def test_stirling_coefficients_come_from_the_bernoulli_numbers():
    for m, coefficient in enumerate(STIRLING, start=1):
        assert coefficient == float(Fraction(*mp.bernfrac(2 * m)) / (2 * m * (2 * m - 1)))


def test_central_rows_solve_their_differential_equation():
    # Power series in w whose coefficients are polynomials in the spread, at skew 1.
    orders = len(CENTRAL_ROWS)
    one = np.array([Fraction(1)] + [Fraction(0)] * (orders // 2 + 1))
    zero = 0 * one

    def times(p, q):
        return np.convolve(p, q)[: one.size]

    t, square = [zero, one], [zero, zero, one]
    for n in range(2, orders + 2):  # (t²)′/2 = w·(1 + t − spread·t²)
        square.append((t[n - 1] - np.roll(square[n - 1], 1)) * Fraction(2, n + 1))
        t.append((square[n + 1] - sum(times(t[i], t[n + 1 - i]) for i in range(2, n))) / 2)
    ratio = [one]
    for n, row in enumerate(CENTRAL_ROWS, start=1):  # ratio·t = w
        ratio.append(-sum(times(t[i + 1], ratio[n - i]) for i in range(1, n + 1)))
        assert row == [float(c) for c in ratio[n][: n // 2 + 1]]
