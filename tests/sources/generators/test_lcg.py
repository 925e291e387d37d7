"""LCG against Python's integers, and its theory against brute force."""

import itertools
import random

import numpy as np
import pytest

from variates.sources.generators.lcg import LCG
from variates.sources.generators.lcg_theory import has_full_period, prime_factors, spectral_figures

MODULI = [3, 16, 1000, 2**31 - 1, 2**32, 2**32 + 15, 2**53 - 1, 2**53, 2**53 + 1, 2**54]
MODULI += [3 * 2**55, 10**18, 2**61 - 1, 2**63 - 25, 2**63, 2**63 + 1, 2**64 - 1, 2**64]


def exact(x, a, c, m, count):
    return [min((x := (a * x + c) % m) / m, 1 - 2**-53) for _ in range(count)]


@pytest.mark.parametrize("m", MODULI)
def test_values_and_skips_match_python_integers(m):
    pick = random.Random(m).randrange
    for a, c, x in [(m - 1, m - 1, 0), *((pick(1, m), pick(m), pick(m)) for _ in range(8))]:
        expected = exact(x, a, c, m, 1500)
        if len(set(expected[-3:])) == 1:
            with pytest.raises(ValueError, match="stick"):
                LCG(x, multiplier=a, increment=c, modulus=m)
            continue
        source = LCG(x, multiplier=a, increment=c, modulus=m)
        assert [*source.random(5), source.random(), *source.random(994)] == expected[:1000]
        source.skip(499)
        assert source.random() == expected[-1]


@pytest.mark.parametrize("m", [m for m in MODULI if m > 2**53])
def test_rounding_near_zero_one_and_ties(m):
    ties = [m * (2**53 + odd) >> 54 for odd in (1, 3, 2**52 + 1)]
    for start in (m - 1500, *(tie - 1500 for tie in ties)):
        source = LCG(start, multiplier=1, increment=1, modulus=m)
        assert source.random(3000).tolist() == exact(start, 1, 1, m, 3000)


@pytest.mark.parametrize(("preset", "value"), [(LCG.minstd0, 1043618065), (LCG.minstd, 399268537)])
def test_the_ten_thousandth_value_that_cpp_requires(preset, value):
    assert preset(1).random(10_000)[-1] == value / (2**31 - 1)


def test_presets():
    assert (LCG.randu(1).random(3) * 2**31).tolist() == [65539, 393225, 1769499]
    assert LCG.numerical_recipes(0).random(2)[1] * 2**32 == 0x47502932
    assert LCG.drand48(0x330E).random() == pytest.approx(0.170828, abs=1e-6)  # srand48(0)
    assert LCG.mmix(1).random() == (6364136223846793005 + 1442695040888963407) / 2**64
    assert repr(LCG(1)) == "LCG.minstd(1)"


@pytest.mark.parametrize(("source", "period"), [(LCG(9), 2**31 - 2), (LCG.mmix(9), 2**64)])
def test_skipping_whole_periods_returns_to_the_start(source, period):
    before = source.state
    source.skip(period * 10**30)
    assert source.state == before


@pytest.mark.parametrize(
    ("seed", "options", "match"),
    [
        (0, {}, "stick"),
        (5, {"multiplier": 1}, "stick"),
        (2**30, {"multiplier": 65539, "modulus": 2**31}, "stick"),
        (1, {"multiplier": 2, "modulus": 2**64}, "stick"),
        (-1, {}, "seed"),
        (2**31 - 1, {}, "seed"),
        (1, {"multiplier": 0}, "multiplier"),
        (1, {"increment": -1}, "increment"),
        (1, {"modulus": 2**64 + 1}, "modulus"),
    ],
)
def test_refusals(seed, options, match):
    with pytest.raises(ValueError, match=match):
        LCG(seed, **options)


def test_full_period_matches_counting():
    for m in range(3, 38):
        for a, c in itertools.product(range(1, m), range(m)):
            visited = set(exact(1, a, c, m, m))
            assert has_full_period(a, c, m) == (len(visited) == m - (c == 0)), (a, c, m)


def test_full_period_of_large_generators():
    presets = (LCG.minstd0, LCG.minstd, LCG.numerical_recipes, LCG.drand48, LCG.mmix)
    assert all(preset(1).has_full_period() for preset in presets)
    assert not LCG.randu(1).has_full_period()
    assert not LCG(1, multiplier=48271**2 % (2**31 - 1)).has_full_period()
    assert prime_factors(4294967291 * 4294967279) == {4294967291, 4294967279}
    assert prime_factors(41**2 * 3215031751) == {41, 151, 751, 28351}


@pytest.mark.parametrize("m", [2, 64, 251, 1000])
@pytest.mark.parametrize("dim", [2, 3])
def test_spectral_test_finds_the_shortest_vector(m, dim):
    reach = range(-36, 37) if dim == 2 else range(-12, 13)  # Past Hermite's bound.
    vectors = np.array([h for h in itertools.product(reach, repeat=dim) if any(h)])
    squares = (vectors**2).sum(axis=1)
    for a in range(1, m, 1 + m // 150):
        powers = a ** np.arange(dim)
        figures = spectral_figures(a, m, dim)
        assert np.dot(figures.normal, powers) % m == 0
        assert np.dot(figures.normal, figures.normal) == squares[vectors @ powers % m == 0].min()
        assert 0 < figures.merit <= 1 + 1e-12


def test_spectral_figures_of_presets():
    assert LCG.randu(1).spectral_test(3).spacing == pytest.approx(118**-0.5)
    merits = [preset(1).spectral_test(d).merit for preset in (LCG.minstd0, LCG) for d in (2, 3)]
    assert merits == pytest.approx([0.3375, 0.4412, 0.8960, 0.8269], abs=1e-4)
    with pytest.raises(ValueError, match="dim"):
        LCG(1).spectral_test(4)
