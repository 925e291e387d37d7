"""Other people's generators as sources, the default source, Replay and Antithetic."""

import copy
import os
import pickle
import random
import subprocess
import sys
import threading
from concurrent.futures import ThreadPoolExecutor
from fractions import Fraction

import numpy as np
import pytest

from variates.sources.antithetic import Antithetic
from variates.sources.generators.philox import Philox
from variates.sources.replay import Replay
from variates.sources.resolve import as_source


class Halved(random.Random):
    divisor = 2

    def random(self):
        return super().random() / self.divisor


class HalvedGenerator(np.random.Generator):
    def random(self, size=None):
        return super().random(size) / 2


@pytest.mark.parametrize(
    "make",
    [
        np.random.default_rng,
        np.random.RandomState,
        random.Random,
        Halved,
        lambda seed: np.random.Generator(np.random.MT19937(seed)),
        lambda seed: HalvedGenerator(np.random.PCG64(seed)),
    ],
)
def test_an_adapter_gives_the_objects_own_values_and_takes_no_more(make):
    theirs, reference = make(1), make(1)
    source = as_source(theirs)
    twin = pickle.loads(pickle.dumps(copy.copy(source)))
    values = [source.random(), *source.random(5), theirs.random(), source.random()]
    assert values == [reference.random() for _ in range(8)] == twin.random(8).tolist()
    assert as_source(theirs)._lock is source._lock


@pytest.mark.parametrize("engine", [np.random.PCG64, np.random.Philox, np.random.MT19937])
def test_skipping_keeps_numpys_saved_half_word(engine):
    skipped, drawn = (np.random.Generator(engine(1)) for _ in range(2))
    assert skipped.random(dtype=np.float32) == drawn.random(dtype=np.float32)
    as_source(skipped).skip(1001)
    drawn.random(1001)
    assert (skipped.random(3, np.float32) == drawn.random(3, np.float32)).all()


def test_seeds_and_sources():
    source = Philox(42)
    assert as_source(source) is source
    for seed in (42, np.int16(42), 42.0, np.random.SeedSequence(42)):
        assert as_source(seed).state == source.state
    for bad in ("42", [0.5], True, Philox, np.random, -1, 0.5):
        with pytest.raises((TypeError, ValueError), match="source"):
            as_source(bad)


def test_a_function_is_called_once_a_uniform():
    source = as_source(iter([0.5, Fraction(1, 4), np.float32(0.75), -0.0]).__next__)
    assert [source.random(), *source.random(2)] == [0.5, 0.25, 0.75]
    assert not np.signbit(source.random())
    with pytest.raises(ValueError, match="run out"):
        source.random(1)


@pytest.mark.parametrize("size", [None, 3])
def test_bad_functions(size):
    for value in (1.0, -0.1, float("nan"), float("inf"), 7):
        with pytest.raises(ValueError, match=r"\[0, 1\)"):
            as_source(lambda value=value: value).random(size)
    for function in (lambda: None, lambda: "0.5", lambda: np.zeros(2), lambda n: 0.5):
        with pytest.raises(TypeError, match="source must"):
            as_source(function).random(size)
    generator = Halved(1)
    generator.divisor = -1
    with pytest.raises(ValueError, match=r"\[0, 1\)"):
        as_source(generator).random(size)


@pytest.mark.parametrize("hidden", [random.random, random.SystemRandom()])
def test_hidden_state_is_refused_with_a_reason(hidden):
    for source in (as_source(hidden), Antithetic(hidden)):
        for action in (copy.copy, copy.deepcopy, pickle.dumps, lambda s: s.state):
            with pytest.raises(TypeError, match="state"):
                action(source)
        with pytest.raises(TypeError, match="cannot skip"):
            source.skip(1)


def test_each_thread_has_its_own_default():
    together = threading.Barrier(3)

    def first_uniform(_):
        together.wait(10)
        return as_source(None), as_source(None).random()

    with ThreadPoolExecutor(3) as pool:
        sources, values = zip(*pool.map(first_uniform, range(3)), strict=True)
    assert as_source(None) is as_source(None)
    assert len({*sources, as_source(None)}) == 4
    assert len(set(values)) == 3


FORKING = """
import os
from variates.sources.resolve import as_source
held = as_source(None)
held.random()
for _ in range(2):
    if os.fork() == 0:
        print(held.random(), as_source(None).random(), flush=True)
        os._exit(0)
    os.wait()
print(held.random(), as_source(None).random())
"""


@pytest.mark.skipif(not hasattr(os, "fork"), reason="this system cannot fork")
def test_the_default_differs_after_a_fork():
    output = subprocess.check_output([sys.executable, "-c", FORKING], text=True, timeout=60)
    assert len(set(output.split())) == 6


def test_replay():
    values = np.array([0.1, 0.2, 0.3])
    source = Replay(values)
    values[:] = 0
    assert source.random() == 0.1
    for action in (source.random, source.skip, Antithetic(source).random):
        with pytest.raises(ValueError, match="run out"):
            action(3)
    assert source.random(2).tolist() == [0.2, 0.3]
    assert Replay(Fraction(k, 4) for k in range(2)).random(2).tolist() == [0, 0.25]
    for bad in ([1.0], [-0.1], [np.nan], 0.5, [[0.5]], ["0.5"]):
        with pytest.raises((TypeError, ValueError), match="values"):
            Replay(bad)


def test_antithetic_stays_below_one():
    given, mirrored = [0.0, 1e-300, 0.25, 1 - 2**-53], [1 - 2**-53, 1 - 2**-53, 0.75, 2**-53]
    source = Antithetic(Replay(given * 2))
    assert source.random(4).tolist() == [source.random() for _ in range(4)] == mirrored
