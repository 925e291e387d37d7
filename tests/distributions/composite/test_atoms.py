"""A value of a discrete distribution is known however the user computed it."""

import math
from fractions import Fraction
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from scipy import stats

import variates as vt

COUNTS = np.arange(12)
MASSES = stats.binom(11, 0.4).pmf(COUNTS)
STEPS = st.sampled_from([0.1, 0.01, 0.07, 1.1, 1 / 3, 3**-0.5, math.pi, 2.5e-7, -0.1, -0.3])
SHIFTS = st.sampled_from([0, 0.2, -0.3, 0.7, -(3**0.5), 100.1, -1e4 / 3])

SPELLINGS = [
    lambda k, a, b: a * k + b,
    lambda k, a, b: k / (1 / a) + b,
    lambda k, a, b: (k + b / a) * a,
    lambda k, a, b: sum([a] * k, b),
    lambda k, a, b: float(Fraction(repr(a)) * k + Fraction(repr(b))),
    lambda k, a, b: np.linspace(b, b + 11 * a, 12)[k],
]
BUILDS = [
    lambda a, b: a * vt.Binomial(11, 0.4) + b,
    lambda a, b: (vt.Binomial(11, 0.4) + b / a) / (1 / a),
    lambda a, b: vt.Categorical(MASSES, a * COUNTS) + b,
    lambda a, b: vt.Mixture([a * vt.Binomial(11, 0.4) + b, vt.Categorical(MASSES, a * COUNTS) + b]),
    lambda a, b: (a * vt.Binomial(11, 0.4) + b).truncate(-1e6, 1e6),
]


@settings(max_examples=120, derandomize=True, deadline=None)
@given(st.sampled_from(BUILDS), st.sampled_from(SPELLINGS), STEPS, SHIFTS)
def test_every_function_knows_every_spelling(build, spell, step, shift):
    d, order = build(step, shift), 1 if step > 0 else -1
    x, masses = np.array([spell(k, step, shift) for k in range(12)])[::order], MASSES[::order]
    below, above = masses.cumsum(), np.append(masses[:0:-1].cumsum()[::-1], 0)
    for name, want in ("pmf", masses), ("cdf", below), ("sf", above):
        assert_allclose(getattr(d, name)(x), want, 1e-12, err_msg=name)
        assert_allclose(np.exp(getattr(d, f"log{name}")(x)), want, 1e-12, err_msg=name)
        assert getattr(d, name)(float(x[3])) == pytest.approx(want[3], 1e-12)
    assert d.truncate(x[2], x[7]).pmf(x[[2, 7]]) == pytest.approx(masses[[2, 7]] / sum(masses[2:8]))
    # A point that is merely near is not the atom.
    assert not d.pmf(x - abs(step) / 100).any()
    assert_allclose(d.cdf(x[1:] - abs(step) / 100), below[:-1], 1e-12)


@settings(max_examples=25, derandomize=True, deadline=None)
@given(st.sampled_from(BUILDS), st.sampled_from(SPELLINGS), STEPS, SHIFTS)
def test_the_test_of_fit_knows_every_spelling(build, spell, step, shift):
    """A right sample fails one example in a million."""
    values = np.array([spell(k, step, shift) for k in range(12)])
    rng = np.random.default_rng(0)
    right, wrong = values[rng.binomial(11, 0.4, 3000)], values[rng.binomial(11, 0.43, 3000)]
    assert vt.goodness_of_fit(right, build(step, shift)).p_value > 1e-6
    assert vt.goodness_of_fit(wrong, build(step, shift)).p_value < 1e-6


def test_reported_spellings():
    assert (vt.Categorical([1, 1], [0.1, 0.7]) + 0.2).pmf(0.3) == 0.5
    standardised = (vt.Poisson(3) - 3) / 3**0.5
    assert standardised.cdf((2 - 3) / 3**0.5) == pytest.approx(0.42319008112684364, 1e-12)
    sample = 0.1 * np.random.default_rng(0).poisson(3, 1000)
    assert vt.goodness_of_fit(sample, 0.1 * vt.Poisson(3)).p_value > 1e-4


def test_a_mixed_distribution_knows_its_atoms():
    d = vt.Mixture([vt.Categorical([1], [0.1 + 0.2]), vt.Uniform()])
    assert (d.pmf(0.3), d.cdf(0.3), d.sf(0.3)) == pytest.approx((0.5, 0.65, 0.35))
    assert d.truncate(high=0.3).pmf(0.3) == pytest.approx(0.5 / 0.65)
    assert d.pmf(0.3 + 1e-12) == 0


def test_values_that_differ_stay_apart():
    close = vt.Categorical([1, 3], [1.0, math.nextafter(1, 2)])
    assert close.pmf(close.values).tolist() == [0.25, 0.75]
    assert (1e15 + 0.5 * vt.Poisson(3)).pmf(1e15 + 0.25) == 0
    assert vt.Poisson(3).pmf(math.nextafter(3, 0)) == 0


@pytest.mark.parametrize("count", [3, 7, 9, 10, 13, 49])
def test_equal_parts_keep_their_ties(count):
    d = vt.Mixture([vt.Uniform(2 * i, 2 * i + 1) for i in range(count)])
    k = np.arange(1, count)
    assert d.cdf(2 * k - 0.5).tolist() == (k / count).tolist()
    assert d.ppf(k / count).tolist() == (2 * k - 1).tolist()


def test_nothing_relies_on_long_doubles():
    """They are plain float64 on Windows and Apple silicon."""
    sources = {
        path.name: path.read_text("utf-8") for path in Path(vt.__file__).parent.rglob("*.py")
    }
    assert "mixture.py" in sources
    assert not [
        name for name, text in sources.items() if "longdouble" in text or "float128" in text
    ]
