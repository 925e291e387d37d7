"""What every source promises. A new source enters by adding a row."""

import copy
import json
import pickle
import random
import sys
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

from variates.sources.antithetic import Antithetic
from variates.sources.core.source import LONGEST_STEP
from variates.sources.generators.lcg import LCG
from variates.sources.generators.mrg32k3a import MRG32k3a
from variates.sources.generators.philox import Philox
from variates.sources.generators.rsource import RSource
from variates.sources.generators.xoshiro import Xoshiro
from variates.sources.quasi.halton import Halton
from variates.sources.quasi.sobol import Sobol
from variates.sources.replay import Replay
from variates.sources.resolve import as_source

SOURCES = {
    "philox": lambda: Philox(2**100 + 1),
    "xoshiro": lambda: Xoshiro(1),
    "minstd": lambda: LCG(1),
    "mmix": lambda: LCG.mmix(2**63 + 1),
    "wide": lambda: LCG(1, multiplier=2**63 + 2**40 + 77, modulus=2**64 - 59),
    "r": lambda: RSource(-7),
    "replay": lambda: Replay(np.arange(1, 6000) / 6000),
    "mrg": lambda: MRG32k3a(1),
    "antithetic": lambda: Antithetic(1),
    "antithetic_lcg": lambda: Antithetic(LCG(1)),
    "sobol": lambda: Sobol(3, seed=1),
    "halton": lambda: Halton(3, seed=1),
    "pcg64": lambda: as_source(np.random.default_rng(1)),
    "dxsm": lambda: as_source(np.random.PCG64DXSM(1)),
    "numpy_philox": lambda: as_source(np.random.Philox(1)),
    "sfc64": lambda: as_source(np.random.SFC64(1)),
    "random_state": lambda: as_source(np.random.RandomState(1)),
    "random": lambda: as_source(random.Random(1)),
}
SPAWNING = {"philox", "xoshiro", "mrg", "antithetic", "sobol", "halton", "pcg64", "dxsm"}
SPAWNING |= {"numpy_philox", "sfc64"}
PEEKING = {"philox", "xoshiro", "minstd", "mmix", "wide", "mrg", "antithetic", "antithetic_lcg"}


@pytest.fixture(params=SOURCES)
def name(request):
    return request.param


@pytest.fixture
def source(name):
    return SOURCES[name]()


@pytest.fixture
def expected(name):
    return SOURCES[name]().random(5000).tolist()


def test_any_split_gives_the_same_uniforms(source, expected):
    values = []
    for scalars, count in [(1, 0), (2, 1), (0, 63), (17, 64), (300, 65), (1, 1000)]:
        values += [source.random() for _ in range(scalars)]
        out = np.empty(count)
        source.fill(out)
        values += out.tolist()
    assert values == expected[: len(values)]
    assert min(values) >= 0 and max(values) < 1
    assert type(source.random()) is float
    assert source.random((2, 3.0)).shape == (2, 3)


@pytest.mark.parametrize("name", ["philox", "xoshiro", "mrg", "sobol", "antithetic"])
def test_a_fill_longer_than_one_step(name, source):
    other = SOURCES[name]()
    other.skip(LONGEST_STEP - 2)
    assert source.random(LONGEST_STEP + 3)[-5:].tolist() == other.random(5).tolist()


def test_skip_equals_drawing(name, source, expected):
    if name == "sfc64":
        with pytest.raises(TypeError, match="cannot skip"):
            source.skip(1)
        return
    position = 0
    for n in (0, 1, 2, 3, 4, 5, np.int8(6), 7.0, 700, 3001):
        source.skip(n)
        position += int(n) + 1
        assert source.random() == expected[position - 1]


def test_peeking_does_not_advance(name, source, expected):
    assert source._can_peek == (name in PEEKING)
    if source._can_peek:
        source.random()
        out = np.empty(100)
        source._peek(out)
        source.skip(40)
        assert out.tolist() == expected[1:101]
        assert source.random() == expected[41]


def test_state_survives_a_parser_that_reads_doubles(name, source, expected):
    source.random(10), source.random()
    text = json.dumps(source.state)
    for target in (source, SOURCES[name]()):
        target.random()
        target.state = json.loads(text, parse_int=float)
        assert target.state == json.loads(text)
        assert target.random(700).tolist() == expected[11:711]


def damaged_versions(part):
    yield from (None, "abc", "-1", -(2**31), 2.5, float("nan"), True, "9" * 90, 2**70)
    if isinstance(part, dict):
        yield part | {"extra": 1}
        for key, value in part.items():
            yield {name: kept for name, kept in part.items() if name != key}
            yield from (part | {key: bad} for bad in damaged_versions(value))
    elif isinstance(part, list):
        yield from ([None, *part[1:]], [-1, *part[1:]], [2**64, *part[1:]], [])


def test_a_damaged_state_is_refused_and_changes_nothing(name, source, expected):
    source.random()
    earlier = source.state
    source.random()
    other_kind = (RSource(1) if name == "philox" else Philox(1)).state
    for state in (*damaged_versions(earlier), earlier | {"version": 2}, other_kind):
        with pytest.raises((TypeError, ValueError), match="state"):
            source.state = state
    assert source.random() == expected[2]


@pytest.mark.parametrize(
    "duplicate",
    [
        copy.copy,
        copy.deepcopy,
        lambda source: pickle.loads(pickle.dumps(source)),
        lambda source: pickle.loads(pickle.dumps(source, protocol=0)),
    ],
)
def test_copies_are_independent(source, expected, duplicate):
    source.random()
    twin = duplicate(source)
    assert repr(twin) == repr(source)
    assert twin._lock is not source._lock
    assert twin.random(50).tolist() == source.random(50).tolist() == expected[1:51]


@pytest.mark.parametrize(
    "source",
    [
        *(
            SOURCES[name]()
            for name in ("philox", "xoshiro", "minstd", "wide", "r", "mrg", "halton")
        ),
        Antithetic(LCG(7, multiplier=5, increment=3, modulus=16)),
        MRG32k3a(1).stream(2),
        Replay([0.1, 1 / 3, 0.0]),
        Sobol(2),
        Xoshiro().spawn(1)[0],
    ],
    ids=lambda source: type(source).__name__,
)
def test_a_repr_rebuilds_the_source(source):
    assert eval(repr(source)).random(3).tolist() == source.random(3).tolist()


def test_spawn(name, source, expected):
    if name not in SPAWNING:
        with pytest.raises(TypeError, match="cannot spawn"):
            source.spawn(2)
        return
    children = source.spawn(2)
    twin = copy.copy(source)
    children += source.spawn(1)
    assert twin.spawn(1)[0].state == children[2].state == SOURCES[name]().spawn(3)[2].state
    family = children + children[0].spawn(2) + children[1].spawn(2)
    assert len({expected[0], *(member.random() for member in family)}) == 8
    assert source.random() == expected[0]


def test_bad_arguments_leave_the_source_where_it_was(source, expected):
    frozen = np.empty(4)
    frozen.flags.writeable = False
    for out in ([0.0], np.empty(4, np.float32), np.empty((2, 2)), np.empty(8)[::2], frozen):
        with pytest.raises((TypeError, ValueError), match="out must"):
            source.fill(out)
    for method in (source.random, source.skip, source.spawn):
        for bad in (-1, 2.5, "3"):
            with pytest.raises((TypeError, ValueError), match="must be"):
                method(bad)
    for method in (source.random, source.spawn):
        with pytest.raises(ValueError, match="memory"):
            method(10**15)
    assert source.random() == expected[0]


def test_threads_never_get_the_same_uniform(source, expected):
    def draw(_):
        values = []
        for _ in range(50):
            values += [source.random() for _ in range(18)]
            values += source.random(7).tolist()
        return values

    interval = sys.getswitchinterval()
    sys.setswitchinterval(1e-6)
    try:
        with ThreadPoolExecutor(4) as pool:
            values = np.concatenate(list(pool.map(draw, range(4))))
    finally:
        sys.setswitchinterval(interval)
    assert sorted(values) == sorted(expected)
