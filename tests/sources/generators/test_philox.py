"""Philox against the Random123 known-answer vectors, and against a plain Python version."""

import numpy as np
import pytest

from variates.sources.generators.philox import Philox

# Counter, key and output, as published with Random123.
KNOWN_ANSWERS = [
    ("00000000 " * 4, "00000000 " * 2, "6627e8d5 e169c58d bc57ac4c 9b00dbd8"),
    ("ffffffff " * 4, "ffffffff " * 2, "408f276d 41c83b0e a20bc7c6 6d5451fd"),
    (
        "243f6a88 85a308d3 13198a2e 03707344",
        "a4093822 299f31d0",
        "d16cfe09 94fdcceb 5001e420 24126ea1",
    ),
]


def number(words):
    return sum(int(word, 16) << 32 * place for place, word in enumerate(words.split()))


def plain_philox(counter, key):
    x = [counter >> shift & 0xFFFFFFFF for shift in (0, 32, 64, 96)]
    k0, k1 = key & 0xFFFFFFFF, key >> 32
    for _ in range(10):
        high0, low0 = divmod(0xD2511F53 * x[0], 2**32)
        high1, low1 = divmod(0xCD9E8D57 * x[2], 2**32)
        x = [high1 ^ x[1] ^ k0, low1, high0 ^ x[3] ^ k1, low0]
        k0, k1 = (k0 + 0x9E3779B9) % 2**32, (k1 + 0xBB67AE85) % 2**32
    return sum(word << 32 * place for place, word in enumerate(x))


def uniforms_of(output):
    return [(half >> 11) / 2**53 for half in (output % 2**64, output >> 64)]


def uniform(seed, i):
    counter = ((seed >> 64 << 64) + i // 2) % 2**128
    return uniforms_of(plain_philox(counter, seed % 2**64))[i % 2]


@pytest.mark.parametrize("vector", KNOWN_ANSWERS)
def test_known_answers(vector):
    counter, key, output = map(number, vector)
    assert plain_philox(counter, key) == output
    source = Philox(key)
    source.skip(2 * counter)
    assert source.random(2).tolist() == uniforms_of(output)


@pytest.mark.parametrize("seed", [42, 2**63 + 5, 2**127 + 9, 2**128 - 1])
@pytest.mark.parametrize("edge", [75, 2**33, 2**63, 2**64, 2**65, 2**128, 2**129])
def test_uniform_i_comes_from_counter_i_over_two_across_every_carry(seed, edge):
    source = Philox(seed)
    source.skip(edge - 75)
    values = [source.random(), *source.random(140), source.random()]
    assert values == [uniform(seed, edge - 75 + i) for i in range(142)]
    assert source.state["position"] == str((edge + 67) % 2**129)


def test_reading_ahead_across_a_carry_does_not_show():
    source = Philox(3)
    source.skip(2**65 - 3)
    source.random()
    assert source.state["position"] == str(2**65 - 2)
    assert source.random(5).tolist() == [uniform(3, 2**65 - 2 + i) for i in range(5)]


@pytest.mark.parametrize("start", [0, 1])
def test_nothing_is_written_outside_out(start):
    expected = Philox(1).random(140)[start:]
    for count in range(135):
        source, room = Philox(1), np.full(300, -1.0)
        source.skip(start)
        source.fill(room[70 : 70 + count])
        assert room.tolist() == [-1] * 70 + expected[:count].tolist() + [-1] * (230 - count)


def test_seeds():
    assert Philox(np.uint8(42)).state == Philox(42.0).state == Philox(42).state
    assert Philox(np.random.SeedSequence(42)).state == Philox(42).state
    sequences = [*np.random.SeedSequence(42).spawn(2), np.random.SeedSequence([4, 2])]
    seeds = [0, 1, 42, 2**64, 2**128, 2**129, 10**5000, None, None, *sequences]
    assert len({Philox(seed).random() for seed in seeds}) == len(seeds)


@pytest.mark.parametrize(
    ("seed", "error"),
    [(-1, ValueError), (0.5, ValueError), ("1", TypeError), (True, TypeError), ([1], TypeError)],
)
def test_bad_seeds(seed, error):
    with pytest.raises(error, match="seed"):
        Philox(seed)


def test_a_plain_seed_sequence_is_its_number_whatever_its_pool():
    assert Philox(np.random.SeedSequence(5, pool_size=8)).state == Philox(5).state
    small, large = (Philox(np.random.SeedSequence([5, 6], pool_size=n)) for n in (4, 8))
    assert small.state != large.state
