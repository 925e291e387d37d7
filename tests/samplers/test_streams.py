"""Streams in Python and inside Numba: the same values, errors, copies and pickles."""

import copy
import gc
import itertools
import pickle
import random
import subprocess
import sys
import weakref
from concurrent.futures import ThreadPoolExecutor

import numba
import numpy as np
import pytest

import variates as vt
from variates.samplers.core.buffer import BlockStream
from variates.sources.generators.xoshiro import Xoshiro


@numba.njit(nogil=True)
def fill(stream, out):
    for i in range(len(out)):
        out[i] = next(stream)


@numba.njit
def three(stream):
    return next(stream), next(stream), next(stream)


def compiled(stream, count, dtype=float):
    out = np.empty(count, dtype)
    fill(stream, out)
    return out.tolist()


def take(stream, count):
    return np.array(list(itertools.islice(stream, count))).tolist()


def is_odd(x):
    return x % 2 == 1


class Largest(vt.Method):
    def draw(self, distribution, source):
        return max(source.random(), source.random())


class Failing(vt.UniformSource):
    """Raises once, when it is asked for its second block."""

    def __init__(self, error):
        self.error, self.calls = error, 0

    def fill(self, out):
        self.calls += 1
        if self.calls == 2:
            raise self.error
        out[:] = 0.25


SAMPLERS = {
    "transform": lambda: vt.Exponential(3).sampler(),
    "attempts": lambda: vt.Gamma(2.5).sampler(),
    "table": lambda: vt.Poisson(3.7).sampler(),
    "stepwise": lambda: vt.Poisson(3.7).sampler("product"),
    "part by part": lambda: vt.Mixture([vt.Gamma(2.5), vt.Normal()]).sampler("composition"),
    "given": lambda: vt.Poisson(3.7).given(is_odd),
    "own method": lambda: vt.Triangular(0, 1, 1).sampler(Largest()),
}
SOURCES = {
    "seed": lambda: 1,
    "xoshiro": lambda: Xoshiro(1),
    "numpy": lambda: np.random.default_rng(1),
    "function": lambda: random.Random(1).random,
    "sobol": lambda: vt.Sobol(1, seed=1),
    "replay": lambda: vt.Replay(vt.Philox(1).random(700)),
}


@pytest.mark.parametrize("name", SAMPLERS)
def test_python_and_compiled_code_take_turns(name):
    sampler = SAMPLERS[name]()
    stream, values = sampler.stream(source=1), []
    for count in (1, 1, 2, 17, 0, 300, 5000, 1):
        values += compiled(stream, count, sampler._dtype) + take(stream, count + 1)
    assert values == take(sampler.stream(source=1), len(values))
    if name != "part by part":
        assert values == sampler.sample(len(values), source=1).tolist()


@pytest.mark.parametrize("name", SOURCES)
def test_every_kind_of_source(name):
    stream = vt.Exponential().stream(source=SOURCES[name]())
    expected = vt.Exponential().sample(700, source=SOURCES[name]())
    assert compiled(stream, 700) == expected.tolist()


def test_a_shared_source_is_read_in_the_blocks_of_earlier_releases():
    source = vt.Philox(1)
    take(vt.Uniform().stream(source=source), 1366)
    assert source.state["position"] == str(1 + 4 + 16 + 64 + 256 + 1024 + 4096)


@pytest.mark.parametrize("source", ["seed", "xoshiro", "numpy"])
def test_array_parameters_give_arrays(source):
    waits = vt.Gamma([1, 2, 3])
    stream, values = waits.stream(source=SOURCES[source]()), []
    for _ in range(30):  # Each array stays as it is when the buffer is filled again.
        values += [*three(stream), next(stream)]
    values += take(copy.copy(stream), 1)
    assert take(values, 121) == waits.sample((121, 3), source=SOURCES[source]()).tolist()


def test_a_stream_of_arrays_takes_from_a_shared_source_only_what_it_gives():
    source = vt.Philox(1)
    take(vt.Exponential([1, 2, 3]).stream(source=source), 7)
    assert source.state["position"] == "21"


def test_streams_in_tuples_loops_and_results():
    @numba.njit
    def first_above(streams, counts, level):
        for k in range(len(streams)):
            for x in streams[k]:
                if x > level:
                    break
        return x, next(counts), streams[0]

    streams = vt.Normal().stream(source=1), vt.Uniform(0, 3).stream(source=2)
    x, count, same = first_above(streams, vt.DiscreteUniform(2**60, 2**60).stream(), 2.5)
    assert x == next(u for u in vt.Uniform(0, 3).sample(99, source=2) if u > 2.5)
    assert count == 2**60 and same is streams[0]
    buffer = weakref.ref(same._buffer)
    del streams, same
    gc.collect()
    assert buffer() is None


def test_each_thread_reads_its_own_stream():
    streams = [vt.Normal().stream(source=seed) for seed in range(3)]
    with ThreadPoolExecutor(3) as pool:
        results = list(pool.map(compiled, streams, [50_000] * 3))
    assert results == [vt.Normal().sample(50_000, source=seed).tolist() for seed in range(3)]


@pytest.mark.parametrize("read", [take, compiled])
@pytest.mark.parametrize("error", [OSError("unplugged"), KeyboardInterrupt()])
def test_a_source_error_reaches_the_caller_and_the_stream_goes_on(read, error):
    stream = vt.Uniform().stream(source=Failing(error))
    with pytest.raises(type(error)) as caught:
        read(stream, 9)
    assert caught.value is error
    assert read(stream, 9) == [0.25] * 9


@pytest.mark.parametrize("read", [take, compiled])
def test_a_source_that_ends_is_never_a_quiet_end(read):
    with pytest.raises(ValueError, match="Replay has run out"):
        read(vt.Uniform().stream(source=vt.Replay([0.1, 0.2])), 3)
    with pytest.raises(RuntimeError, match="raised StopIteration"):
        read(vt.Uniform().stream(source=Failing(StopIteration())), 3)


def test_compiled_code_can_catch_the_error():
    @numba.njit
    def count(stream):
        for n in range(9):
            try:
                next(stream)
            except Exception:
                return n
        return -1

    assert count(vt.Uniform().stream(source=vt.Replay([0.1, 0.2]))) == 2


def test_a_stream_of_blocks_ends_where_they_do():
    @numba.njit
    def total(stream):
        result = 0.0
        for x in stream:
            result += x
        return result

    blocks = np.split(np.arange(10_000.0), [0, 3, 3, 9_000])
    assert list(BlockStream(iter(blocks))) == list(range(10_000))
    stream = BlockStream(iter(blocks))
    assert [next(stream), *compiled(stream, 4), next(stream)] == list(range(6))
    assert total(stream) == sum(range(6, 10_000))
    assert (list(stream), total(stream)) == ([], 0)
    with pytest.raises(StopIteration):
        compiled(stream, 1)


def test_labels_are_refused_by_compiled_code_only():
    stream = vt.Categorical([1, 1], ["heads", "tails"]).stream(source=1)
    with pytest.raises((TypeError, numba.TypingError), match="gives labels"):
        compiled(stream, 1)
    assert take(pickle.loads(pickle.dumps(stream)), 9) == take(stream, 9)


@pytest.mark.parametrize("name", SAMPLERS)
@pytest.mark.parametrize("source", [1, None])
def test_a_checkpoint_goes_on_as_the_original_does(name, source):
    sampler = SAMPLERS[name]()
    stream = sampler.stream(source=source)
    take(stream, 30), compiled(stream, 7, sampler._dtype), next(stream)
    stored = pickle.dumps(stream)
    assert b"variates.samplers" not in stored
    twins = copy.copy(stream), copy.deepcopy(stream), pickle.loads(stored)
    sampler.sample(5)
    expected = take(stream, 6000)
    assert all(take(twin, 6000) == expected for twin in twins)


def test_streams_stored_together_still_share_their_source():
    source = vt.Philox(1)
    pair = [vt.Uniform().stream(source=source) for _ in range(2)]
    twins = pickle.loads(pickle.dumps(pair))
    assert take(zip(*twins, strict=True), 99) == take(zip(*pair, strict=True), 99)


def test_a_users_cached_function_is_found_by_the_next_process(tmp_path):
    (script := tmp_path / "model.py").write_text(
        "import numba, variates as vt\n"
        "@numba.njit(cache=True)\n"
        "def second(stream):\n"
        "    return next(stream), next(stream)\n"
        "print(second(vt.Uniform().stream(source=1))[1], len(second.stats.cache_hits))\n"
    )
    for hits in (0, 1):
        run = subprocess.run([sys.executable, "-W", "error", script], capture_output=True)
        assert run.stdout.decode().split() == [str(vt.Philox(1).random(2)[1]), str(hits)], run


@pytest.mark.parametrize("kind", [Xoshiro, vt.LCG])
@pytest.mark.parametrize(
    "distribution", [vt.Uniform(), vt.Normal(), vt.Gamma(2.5), vt.Poisson(3.7)], ids=repr
)
def test_single_draws_keep_their_values_once_they_take_the_quick_way(distribution, kind):
    source = kind(1)
    singles = [distribution.sample(source=source) for _ in range(5000)]
    assert distribution._quick_draw
    singles += distribution.sample(3, source=source).tolist()
    singles += [pickle.loads(pickle.dumps(distribution)).sample(source=source)]
    assert singles == distribution.sample(5004, source=kind(1)).tolist()
    assert {type(x) for x in singles} == {type(distribution.sample())} <= {int, float}


def test_the_quick_way_is_only_for_the_default_method():
    normal = vt.Normal()
    for _ in range(200):
        normal.sample()
    drawn = normal.sample(method="box_muller", source=Xoshiro(1))
    assert drawn == normal.sample(1, method="box_muller", source=Xoshiro(1))[0]
    with pytest.raises(ValueError, match="workers"):
        normal.sample(workers=0)
