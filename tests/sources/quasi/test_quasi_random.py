"""Sobol and Halton against SciPy's unscrambled points, and the evenness they promise."""

import numpy as np
import pytest
from scipy import stats
from scipy.stats import qmc

from variates.sources.antithetic import Antithetic
from variates.sources.quasi.halton import Halton, radices
from variates.sources.quasi.quasi_random import MOST_DIMENSIONS
from variates.sources.quasi.sobol import Sobol, direction_numbers


class NoNoise:
    def random(self, size):
        return np.zeros(size)


@pytest.mark.parametrize(("ours", "theirs"), [(Sobol, qmc.Sobol), (Halton, qmc.Halton)])
def test_without_scrambling_the_points_are_scipys(ours, theirs):
    source = ours(30)
    source._tables = source._scramble(NoNoise())
    expected = theirs(30, scramble=False).random(1024)
    np.testing.assert_allclose(source.random((1024, 30)), expected, rtol=0, atol=1e-15)


def test_direction_numbers_are_right_to_the_last_bit():
    numbers = direction_numbers(5)
    assert (numbers & -numbers == 1 << np.arange(52, -1, -1)).all()
    second = numbers[1]  # Its polynomial is x + 1.
    assert (second[1:] == second[:-1] ^ second[:-1] >> 1).all()


@pytest.mark.parametrize("start", [0, 2**40])
def test_scrambled_sobol_points_form_a_net(start):
    source = Sobol(2, seed=3)
    source.skip(2 * start)
    points = source.random((1024, 2))
    for bits in range(11):
        boxes = np.floor(points * [2**bits, 2 ** (10 - bits)])
        assert len(np.unique(boxes, axis=0)) == 1024


@pytest.mark.parametrize("start", [0, 10**12 + 1])
def test_scrambled_halton_points_fill_every_box(start):
    source = Halton(3, seed=3)
    source.skip(3 * start)
    boxes = np.floor(source.random((8 * 9 * 25, 3)) * [8, 9, 25])
    assert len(np.unique(boxes, axis=0)) == 8 * 9 * 25


@pytest.mark.parametrize("kind", [Sobol, Halton])
def test_a_point_is_uniform_over_scramblings(kind):
    # Six tests at 1e-5 each. Without scrambling, every value in a column would be the same.
    points = np.array([child.random(6) for child in kind(3, seed=1).spawn(300)])
    assert stats.kstest(points, "uniform", axis=0).pvalue.min() > 1e-5


@pytest.mark.parametrize("kind", [Sobol, Halton])
def test_the_sequence_ends_with_an_error(kind):
    source = kind(2, seed=1)
    source.skip(source._remaining - 3)
    with pytest.raises(ValueError, match="run out"):
        source.random(4)
    assert source.random(3).max() < 1


@pytest.mark.parametrize("kind", [Sobol, Halton])
def test_dimension(kind):
    assert kind(3).dim == kind(3.0)._dimension == Antithetic(kind(3))._dimension == 3
    for dim in (0, 1.5, MOST_DIMENSIONS + 1):
        with pytest.raises(ValueError, match="dim"):
            kind(dim)


def test_the_sieve_is_large_enough():
    assert [len(radices(dim)[0]) for dim in (1, 2, MOST_DIMENSIONS)] == [1, 2, MOST_DIMENSIONS]


def test_a_scipy_without_the_direction_numbers_is_named(monkeypatch):
    monkeypatch.setattr("scipy.stats.qmc.Sobol", lambda *args, **kwargs: object())
    with pytest.raises(RuntimeError, match=r"SciPy .* are known to work"):
        Sobol(977, seed=1).random()
