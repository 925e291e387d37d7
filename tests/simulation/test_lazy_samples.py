"""`sample_dask`. The fit tests have a false-alarm rate of 1 in 10,000 each."""

import random
import sys

import numpy as np
import pytest
from scipy import stats

import variates as vt


def computed(lazy):
    return lazy.compute(scheduler="synchronous")


@pytest.mark.parametrize(
    ("distribution", "size", "chunks"),
    [
        (vt.Exponential(2), 1e4, 999.0),
        (vt.Poisson(3.7), 1000, ((1, 0, 998, 1),)),
        (vt.Normal(), (30, 40, 7), (11, 13, 3)),
        (vt.Normal(), (3, 50_000), (2, 2e4)),
        (vt.Uniform(), (2, 2**20 + 3), (2, 2**20)),
        (vt.Uniform(), (400_000, 3), (-1, 2)),
        (vt.Poisson(np.arange(12.0).reshape(3, 4)), (5, 3, 4), (2, 2, 3)),
        (vt.Normal([[0], [10]], [1, 2, 3]), (2, 3), 1),
        (vt.Categorical([1, 2], ["a", "b"]), 50, "auto"),
        (vt.Normal(), (0, 3), "auto"),
        (vt.Normal(), (), "auto"),
    ],
)
def test_it_equals_sample_whatever_the_chunks(distribution, size, chunks):
    lazy, eager = (
        distribution.sample_dask(size, chunks=chunks, source=1),
        distribution.sample(size, source=1),
    )
    assert lazy.dtype == eager.dtype
    assert np.array_equal(computed(lazy), eager)


@pytest.mark.parametrize(
    "make", [vt.Philox, vt.LCG, vt.MRG32k3a, vt.RSource, np.random.default_rng]
)
def test_the_source_moves_on_as_for_sample(make):
    source, twin, distribution = make(3), make(3), vt.Normal()
    lazy = distribution.sample_dask((20, 9), chunks=(7, 4), method="box_muller", source=source)
    eager = distribution.sample((20, 9), method="box_muller", source=twin)
    assert source.random() == twin.random()
    assert np.array_equal(computed(lazy), eager)
    assert np.array_equal(computed(lazy), eager)


@pytest.mark.parametrize("make", [vt.Philox, vt.LCG, lambda seed: random.Random(seed).random])
def test_rejection_methods_get_a_stream_for_each_chunk(make):
    distribution, source = vt.Gamma([2.5, 9]), make(1)
    first, second = (
        distribution.sample_dask((10**4, 2), chunks=(999, 1), source=source) for _ in "ab"
    )
    values = computed(first)
    assert np.array_equal(
        values, computed(distribution.sample_dask((10**4, 2), chunks=(999, 1), source=make(1)))
    )
    assert len(np.unique([values, computed(second)])) == 4 * 10**4
    for column, shape in zip(values.T, (2.5, 9), strict=True):
        assert stats.kstest(column, stats.gamma(shape).cdf).pvalue > 1e-4
        assert stats.kstest(column, stats.gamma(1.06 * shape).cdf).pvalue < 1e-4


def test_it_is_lazy():
    lazy, twin = vt.Uniform().sample_dask(10**9, chunks=10**6, source=1), vt.Philox(1)
    twin.skip(10**9 - 3)
    assert np.array_equal(computed(lazy[-3:]), twin.random(3))


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ({"size": -1}, "size"),
        ({"chunks": (2, 2)}, "chunks"),
        ({"chunks": 0}, "chunks"),
        ({"chunks": -3}, "chunks"),
        ({"chunks": 2.5}, "chunks"),
        ({"chunks": "many"}, "chunks"),
        ({"size": 1e14, "chunks": -1}, "memory"),
        ({"method": "inverse"}, "did you mean"),
    ],
)
def test_bad_input_is_refused_before_the_source_moves(arguments, words):
    source = vt.Philox(1)
    with pytest.raises(ValueError, match=words):
        vt.Normal().sample_dask(**{"size": 10, "source": source} | arguments)
    assert source.state == vt.Philox(1).state


def test_a_missing_extra_is_named(monkeypatch):
    monkeypatch.setitem(sys.modules, "dask", None)
    with pytest.raises(ImportError, match=r"variates\[dask\]"):
        vt.Normal().sample_dask(10)
