"""Sources that users write."""

import copy
import pickle
import random
import threading
import time
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

from variates.sources.antithetic import Antithetic
from variates.sources.core.source import UniformSource
from variates.sources.generators.lcg import LCG
from variates.sources.generators.philox import Philox
from variates.sources.resolve import as_source


class Wrapper(UniformSource):
    def __init__(self, seed):
        self.generator = random.Random(seed)

    def fill(self, out):
        out[:] = [self.generator.random() for _ in out]


class Counter(UniformSource):
    def __init__(self):
        self.state = 0

    def fill(self, out):
        start = self.state
        time.sleep(1e-5)  # Invites another thread in.
        out[:] = np.arange(start, start + len(out)) / 2**20
        self.state = start + len(out)


class SameNames(UniformSource):
    def __init__(self):
        self._lock, self._can_peek = threading.Lock(), 0

    def _next(self):
        self._can_peek += 1
        return self._can_peek

    def fill(self, out):
        with self._lock:
            out[:] = [self._next() / 8 for _ in out]


class Scaled(Philox):
    def __init__(self, seed, factor):
        super().__init__(seed)
        self.factor = factor

    def fill(self, out):
        super().fill(out)
        out *= self.factor


@pytest.mark.parametrize("make", [lambda: Wrapper(1), Counter, lambda: Scaled(1, 0.5)])
def test_copies_and_pickles(make):
    source = make()
    assert as_source(source) is source
    source.random()
    twins = [copy.copy(source), copy.deepcopy(source)]
    twins += [pickle.loads(pickle.dumps(source, protocol)) for protocol in (0, 5)]
    for each in (*twins, source):
        assert each.random(3).tolist() == make().random(4)[1:].tolist()


def test_what_a_subclass_lacks_is_said():
    source = Wrapper(1)
    for action in (lambda: source.skip(1), lambda: source.spawn(1), lambda: source.state):
        with pytest.raises(TypeError, match="Wrapper"):
            action()
    with pytest.raises(TypeError, match="abstract"):
        UniformSource()


@pytest.mark.parametrize("base", [UniformSource, Philox, LCG])
@pytest.mark.parametrize("value", [1.0, -1e-300, np.nan, np.inf, None])
def test_a_faulty_fill_is_caught(base, value):
    class Faulty(base):
        def fill(self, out):
            out[:-1] = 0.5
            if value is not None:
                out[-1] = value

    source = Faulty() if base is UniformSource else Faulty(1)
    assert (source._can_peek, source._can_skip) == (False, False)
    draws = (source._next, source.random, Antithetic(source).random)
    for draw in (*draws, lambda: source._fill(np.zeros(9)), lambda: source.random(9)):
        with pytest.raises(ValueError, match=r"\[0, 1\)"):
            draw()


def test_an_overridden_fill_is_always_used():
    source = Scaled(1, 0.5)
    assert [source.random(), *source.random(2)] == (Philox(1).random(3) / 2).tolist()


def test_a_subclass_may_reuse_internal_names():
    source = SameNames()
    assert source.random() == 1 / 8
    assert as_source(source)._next() == 2 / 8
    assert as_source(source).random(2).tolist() == [3 / 8, 4 / 8]
    assert not as_source(source)._can_peek


def test_threads_take_turns():
    source = Counter()
    with ThreadPoolExecutor(4) as pool:
        values = np.concatenate(list(pool.map(source.random, [5] * 200)))
    assert np.sort(values * 2**20).tolist() == list(range(1000))
