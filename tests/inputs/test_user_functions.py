"""A function gives what it gives for single Python numbers, however it is called."""

import functools
import math
import pickle
import random

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from variates.inputs.functions import UserFunction

X = np.random.default_rng(0).uniform(0.1, 2, 5000)
K = np.random.default_rng(1).integers(1, 100, 5000)


class Counted:
    """Counts the calls on arrays and on single numbers."""

    def __init__(self, function):
        self.function, self.arrays, self.singles = function, 0, 0

    def __call__(self, *x):
        self.arrays += isinstance(x[0], np.ndarray)
        self.singles += not isinstance(x[0], np.ndarray)
        return self.function(*x)


def singly(function, *columns):
    return np.array([float(function(*p)) for p in zip(*(c.tolist() for c in columns), strict=True)])


@pytest.mark.parametrize(
    ("function", "columns"),
    [
        (lambda a, b: a / np.sum([a, b]), (X, X[::-1])),
        (lambda x: x * np.max([x, 1 - x]), (X,)),
        (lambda a, b: a * np.linalg.norm([a, b]), (X, X[::-1])),
        (lambda a, b: a + np.all([a > 1.95, b < 0.15]), (X, X[::-1])),
        (lambda a, b: (a > 1) + (b > 1), (X, X[::-1])),
        (lambda x: x * np.any([x > 1.9995, x < 0]), (X,)),
        (np.vectorize(lambda x: 0 if x == X[0] else x), (X,)),
        (lambda x: math.exp(x) if x > 1 else 0, (X,)),
        (lambda x: 3, (X,)),
        (lambda k: k**12, (K,)),
        (lambda k: 2**k > 10**6, (K,)),
        (lambda k: k**11 % 2 + (k**11 > 0), (K,)),
        (lambda k: (1 << k) % 1000, (K,)),
        (lambda k: k**-2, (K,)),
        (lambda k: k * 10**20, (K,)),
        (lambda a, b: a**5 * b**5 > 0, (K, K[::-1])),
        (lambda k, x: x * k**10, (K, X)),
        (lambda s: s[::-1] == s, (np.array(["ab", "aa", "cd", "ab"]),)),
    ],
)
@pytest.mark.parametrize("chunk", [3, 700, 5000])
def test_single_numbers_are_the_truth(function, columns, chunk):
    columns = [column[: 60 * chunk] for column in columns]
    wrapped, starts = UserFunction("f", function), range(0, len(columns[0]), chunk)
    got = np.concatenate([wrapped(*(c[i : i + chunk] for c in columns)) for i in starts])
    np.testing.assert_allclose(got, singly(function, *columns), rtol=1e-14)


_STEPS = st.sampled_from(
    [
        lambda a, b: a + b,
        lambda a, b: a * b,
        lambda a, b: a - 3 * b,
        lambda a, b: a**3,
        lambda a, b: a // (abs(b) + 1),
        lambda a, b: a % 7,
        lambda a, b: 1 * (a > b),
        lambda a, b: (abs(a) + 1) ** -1,
    ]
)
_LAST_STEPS = st.sampled_from(
    [
        lambda a, b: a,
        lambda a, b: a > b,
        lambda a, b: (a > 0) + (b > 0),
        lambda a, b: b + np.max([1.0 * a, 1.0 * b]),
        lambda a, b: b * np.mean([1.0 * a, 1.0 * b]),
    ]
)


@settings(max_examples=150, deadline=None, derandomize=True, database=None)
@given(
    st.lists(_STEPS, max_size=3),
    _LAST_STEPS,
    st.sampled_from([10, 3000, 10**5, 10**9]),
    st.booleans(),
    st.integers(1, 200),
)
def test_any_formula_in_any_chunks(steps, last, size, whole, chunk):
    def formula(a, b):
        return last(functools.reduce(lambda value, step: step(value, b), steps, a), b)

    columns = np.random.default_rng(size).integers(0, size, (2, 200)) * (1 if whole else 1.0)
    wrapped = UserFunction("f", formula)
    got = np.concatenate([wrapped(*columns[:, i : i + chunk]) for i in range(0, 200, chunk)])
    np.testing.assert_allclose(got, singly(formula, *columns), rtol=1e-9)


def test_a_wrap_that_starts_in_a_later_block_at_one_point():
    wrapped = UserFunction("f", lambda k: k**5 > 10)
    assert wrapped(K + 1).all()
    for large in range(7000, 7020):
        assert wrapped(np.append(K + 1, large)).all()


def test_big_integers_that_reach_numpy():
    np.testing.assert_allclose(UserFunction("f", lambda k: np.sqrt(k**12))(K), K**6.0)
    capped = UserFunction("f", lambda k: np.where(k < 10, 2**k, 0))
    np.testing.assert_array_equal(capped(K), np.where(K < 10, 2.0**K, 0))


def test_integer_division_by_zero_is_not_zero():
    with pytest.raises(ZeroDivisionError):
        UserFunction("f", lambda k: 10 // k)(K - 1)


def outside(x):
    return ~(x > 1)


TABLE = np.arange(100.0) ** 2


@pytest.mark.parametrize(
    ("function", "column"),
    [
        (lambda x: np.exp(-x) * x**2.5, X),
        (lambda x: 1 - x**2.5, 1 - 1e-13 * X),
        (lambda x: x.clip(0, 1), X),
        (lambda x: np.ones(len(x)), X),
        (lambda x: np.atleast_1d(x) ** 2, X),
        (lambda x: (x - 1) ** 0.5, X),
        (lambda x: ~(x > 1), X),
        (lambda x: x * outside(x), X),
        (lambda k: TABLE[k], K),
        (lambda k: np.where(k > 1, 10 // (k - 1), -1), K),
    ],
)
def test_functions_of_arrays_stay_on_arrays(function, column):
    counted = Counted(function)
    wrapped = UserFunction("f", functools.wraps(function)(lambda x: counted(x)))
    with np.errstate(all="ignore"):
        for _ in range(10):
            np.testing.assert_array_equal(wrapped(column), function(column))
    assert counted.singles < len(column) / 4


@pytest.mark.parametrize("chance", [0.5, 0.05])
def test_a_function_with_its_own_randomness_draws_for_each_point(chance):
    # Six standard errors: a false alarm once in 10**8. One draw for all would give 0 or 1.
    coin = random.Random(1)
    wrapped = UserFunction("f", lambda x: x * (coin.random() < chance))
    for _ in range(5):
        assert abs((wrapped(X) > 0).mean() - chance) < 6 * math.sqrt(chance / len(X))


def test_a_function_may_change_its_argument():
    def doubled(x):
        x *= 2
        return x

    column = X.copy()
    for vectorized in (None, True, False):
        np.testing.assert_array_equal(UserFunction("f", doubled, vectorized)(column), 2 * X)


def test_vectorized_settles_it():
    counted = Counted(lambda x: x + 1)
    UserFunction("f", counted, True)(X)
    assert (counted.arrays, counted.singles) == (1, 0)
    UserFunction("f", counted, False)(X)
    assert (counted.arrays, counted.singles) == (1, len(X))
    with pytest.raises(ValueError, match="one number for each point"):
        UserFunction("f", np.sum, True)(X)
    with pytest.raises(TypeError, match="vectorized must be True or False"):
        UserFunction("f", np.exp, "yes")


def test_keywords_booleans_and_pickles():
    wrapped = UserFunction("f", lambda a, *, self: a > np.mean([a, self]))
    values, boolean = wrapped.evaluate(X, self=X[::-1])
    assert boolean and values.dtype == np.float64
    np.testing.assert_array_equal(values, X[::-1] < X)
    assert not UserFunction("f", lambda x: 1 * (x > 1)).evaluate(X).boolean
    np.testing.assert_array_equal(pickle.loads(pickle.dumps(UserFunction("f", abs)))(-X), X)
