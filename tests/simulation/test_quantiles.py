"""`StreamingQuantiles`, against the ranks in the whole sorted stream."""

import copy
import functools
import pickle
from fractions import Fraction

import numpy as np
import pandas as pd
import pytest

import variates as vt

N = 2_000_000
SHARES = np.linspace(0, 1, 2001)
STREAMS = {
    "rising": lambda: np.arange(N, dtype=float),
    "falling": lambda: -np.arange(N, dtype=float),
    "zigzag": lambda: np.arange(N) * (-1.0) ** np.arange(N),
    "heavy": lambda: vt.Pareto(1, 0.3).sample(N, source=1),
    "discrete": lambda: vt.Poisson(1.5).sample(N, source=1),
    "constant": lambda: np.ones(N),
}


def sketch_of(*batches):
    sketch = vt.StreamingQuantiles()
    for batch in batches:
        sketch.update(batch)
    return sketch


def rank_error(sketch, values):
    ordered, found = np.sort(values), sketch.quantile(SHARES)
    below, upto = (
        np.searchsorted(ordered, found, side) / len(values) for side in ("left", "right")
    )
    assert (below < upto).all()
    assert (found[0], found[-1], sketch.count) == (ordered[0], ordered[-1], len(values))
    return np.maximum(below - SHARES, SHARES - upto).max()


@pytest.mark.parametrize("stream", STREAMS)
def test_rank_error_and_size_however_the_stream_is_fed(stream):
    values = STREAMS[stream]()
    parts = [sketch_of(part) for part in np.array_split(values, 64)]
    chain = functools.reduce(vt.StreamingQuantiles.merge, parts, vt.StreamingQuantiles())
    while len(parts) > 1:
        parts = [a.merge(b) for a, b in zip(parts[::2], parts[1::2], strict=True)]
    for sketch in (sketch_of(values), sketch_of(*np.array_split(values, 2999)), chain, parts[0]):
        assert rank_error(sketch, values) < 1e-3
        assert len(pickle.dumps(sketch)) < 250_000


def test_one_value_at_a_time():
    values = vt.Normal().sample(100_000, source=1)
    assert rank_error(sketch_of(*values.tolist()), values) < 1e-3


def test_short_streams_are_exact():
    values = vt.Normal().sample(24_999, source=1)
    expected = np.quantile(values, SHARES[1::2], method="inverted_cdf")
    assert np.array_equal(sketch_of(values).quantile(SHARES[1::2]), expected)


def test_input_as_people_have_it():
    array = np.array([[1.0, 9], [2, 9]])
    sketch = sketch_of(array[:, 0], range(3, 5), iter([5]), pd.Series([6], [9]), Fraction(7), [])
    array[:] = 0
    sketch.update(np.inf)
    assert sketch.quantile(np.arange(1, 9) / 8).tolist() == [1, 2, 3, 4, 5, 6, 7, np.inf]
    assert type(sketch.quantile(Fraction(1, 2))) is float
    assert np.isnan(sketch.quantile(np.nan))


def test_copies_and_merged_sketches_stay_apart():
    sketch = sketch_of(1, [2, 3], 4)
    for twin in (copy.copy(sketch), pickle.loads(pickle.dumps(sketch)), sketch_of().merge(sketch)):
        twin.update(9)
        assert (twin.count, sketch.count, sketch.quantile(1)) == (5, 4, 4)
    assert sketch.merge(sketch).count == 8


def test_bad_input_loses_nothing():
    sketch = sketch_of(1, 2)
    for bad in (np.nan, np.append(np.zeros(10**5), np.nan)):
        with pytest.raises(ValueError, match="NaN"):
            sketch.update(bad)
    with pytest.raises(TypeError, match="values"):
        sketch.update("12")
    with pytest.raises(TypeError, match="other"):
        sketch.merge([1])
    with pytest.raises(ValueError, match="from 0 to 1"):
        sketch.quantile(50)
    assert (sketch.count, sketch.quantile(0)) == (2, 1)
    with pytest.raises(ValueError, match="at least one value"):
        sketch_of().quantile(0.5)
