"""`Xoshiro` against a plain Python version of Blackman and Vigna's algorithm."""

import os
import subprocess
import sys

import numpy as np
import pytest

import variates as vt
from variates.sources.generators.xoshiro import Xoshiro
from variates.sources.resolve import as_source

MASK = 2**64 - 1
# The authors' `jump` and `long_jump`: 2**128 and 2**192 steps.
JUMP = (0x180EC6D33CFD0ABA, 0xD5A61266F0C9392C, 0xA9582618E03FC9AA, 0x39ABDC4529B1661C)
LONG_JUMP = (0x76E15D3EFEFDCBBF, 0xC5004E441C522FB3, 0x77710069854EE241, 0x39109BB02ACBE635)


def rotl(x, k):
    return (x << k | x >> 64 - k) & MASK


def step(s):
    result, t = rotl(s[0] + s[3] & MASK, 23) + s[0] & MASK, s[1] << 17 & MASK
    s[2] ^= s[0]
    s[3] ^= s[1]
    s[1] ^= s[2]
    s[0] ^= s[3]
    s[2] ^= t
    s[3] = rotl(s[3], 45)
    return result


def jumped(state, constants):
    s, total = list(state), [0] * 4
    for word in constants:
        for bit in range(64):
            if word >> bit & 1:
                total = [a ^ b for a, b in zip(total, s, strict=True)]
            step(s)
    return total


def splitmix_state(x):
    state = []
    for _ in range(4):
        z = x = x + 0x9E3779B97F4A7C15 & MASK
        z = (z ^ z >> 30) * 0xBF58476D1CE4E5B9 & MASK
        z = (z ^ z >> 27) * 0x94D049BB133111EB & MASK
        state.append(z ^ z >> 31)
    return state


def interleaved(state, rows):
    lanes = [state]
    while len(lanes) < 16:
        lanes.append(jumped(lanes[-1], JUMP))
    return [(step(lane) >> 11) / 2**53 for _ in range(rows) for lane in lanes]


def test_the_plain_version_gives_the_reference_outputs():
    state = [1, 2, 3, 4]
    expected = [41943041, 58720359, 3588806011781223, 3591011842654386, 9228616714210784205]
    assert [step(state) for _ in expected] == expected
    assert splitmix_state(1234567)[:2] == [6457827717110365317, 3203168211198807973]


@pytest.mark.parametrize("seed", [0, 42, 2**64 - 1])
def test_known_answers(seed):
    assert Xoshiro(seed).random(16 * 150).tolist() == interleaved(splitmix_state(seed), 150)


@pytest.mark.parametrize(("steps", "constants"), [(2**128, JUMP), (2**192, LONG_JUMP)])
def test_a_skip_is_the_published_jump(steps, constants):
    source = Xoshiro(7)
    source.skip(16 * steps + 5)
    assert source.random(27).tolist() == interleaved(jumped(splitmix_state(7), constants), 2)[5:]


def test_skips_of_every_size_agree_with_drawing():
    expected, source, position = Xoshiro(3).random(2**21), Xoshiro(3), 0
    for n in np.unique(np.geomspace(1, 400_000, 60).astype(int)).tolist():
        source.skip(n)
        count = n % 41
        assert source.random(count).tolist() == expected[position + n :][:count].tolist()
        position += n + count + 1
        assert source.random() == expected[position - 1]


def test_long_skips_add_up_and_wrap_round_the_period():
    whole, parts = Xoshiro(5), Xoshiro(5)
    whole.skip(10**30 + 3)
    for n in (10**29, 9 * 10**29 - 2**62, 2**62):
        parts.skip(n)
        parts.random(1)
    assert whole.random(40).tolist() == parts.random(40).tolist()
    source = Xoshiro(5)
    source.skip(16 * (2**256 - 1) - 3)
    assert source.random(20)[3:].tolist() == Xoshiro(5).random(17).tolist()
    source.skip(1)
    assert source.random() == Xoshiro(5).random(19)[-1]


def test_all_the_bits_of_a_long_seed_count():
    seeds = (1, 1 + 2**64, 1 + 2**127, 1 + 2**128, np.random.SeedSequence([1, 2]))
    assert len({Xoshiro(seed).random() for seed in seeds}) == len(seeds)


def test_it_backs_none_and_a_seed_is_still_philox():
    assert type(as_source(None)) is Xoshiro and type(as_source(1)) is vt.Philox


def test_threads_and_dask_give_the_values_of_one_call():
    normal, size = vt.Normal(), 300_001
    expected = normal.sample(size, source=Xoshiro(1))
    assert np.array_equal(normal.sample(size, source=Xoshiro(1), workers=3), expected)
    lazy = normal.sample_dask(size, chunks=70_001, source=Xoshiro(1))
    assert np.array_equal(lazy.compute(scheduler="threads"), expected)


def test_the_plainest_processor_gives_the_same_values():
    code = f"from {Xoshiro.__module__} import Xoshiro; print(Xoshiro(42).random(48).tolist())"
    plain = os.environ | {"NUMBA_CPU_NAME": "generic", "NUMBA_CPU_FEATURES": ""}
    run = subprocess.run([sys.executable, "-c", code], env=plain, capture_output=True, check=True)
    assert run.stdout.decode().strip() == str(interleaved(splitmix_state(42), 3))
