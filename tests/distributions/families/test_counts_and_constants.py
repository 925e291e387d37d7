"""`Categorical.from_counts` and `Constant`."""

import pickle
from collections import Counter

import numpy as np
import pytest

import variates as vt

DATA = [4, 1, 4, 4, 0, 1]


def test_from_a_mapping():
    want = vt.Categorical.from_data(DATA)
    assert vt.Categorical.from_counts(Counter(DATA)) == want
    assert vt.Categorical.from_counts({"rain": 3, "sun": 1}).pmf("rain") == 0.75
    with pytest.raises(TypeError, match="from_data"):
        vt.Categorical.from_counts(DATA)
    with pytest.raises(ValueError, match="at least one"):
        vt.Categorical.from_counts({})


@pytest.mark.parametrize("library", ["pandas", "polars"])
@pytest.mark.parametrize("normalize", [False, True])
def test_from_value_counts(library, normalize):
    series = pytest.importorskip(library).Series
    d = vt.Categorical.from_counts(series(DATA).value_counts(normalize=normalize))
    assert d.pmf([0, 1, 4]) == pytest.approx([1 / 6, 1 / 3, 1 / 2])
    assert d.sample(1).dtype == np.int64
    assert vt.Categorical.from_counts(series(["a", "b", "a", "a"]).value_counts()).pmf("a") == 0.75


def test_an_ignored_index_is_pointed_out():
    pd = pytest.importorskip("pandas")
    with pytest.warns(UserWarning, match="from_counts") as caught:
        assert vt.Categorical(pd.Series(DATA).value_counts()) == vt.Categorical([3, 2, 1])
    assert caught[0].filename == __file__
    frame = pd.DataFrame({"weight": [1, 2, 3]})
    assert vt.Categorical(frame.weight[frame.weight > 1]) == vt.Categorical([2, 3])
    with pytest.raises(ValueError, match="missing"):
        vt.Categorical.from_counts(pd.Series([1, None]).value_counts(dropna=False))


def test_a_constant():
    d = vt.Constant(2.5)
    assert (d.value, d.mean(), d.var(), d.support(), d.sample()) == (2.5, 2.5, 0, (2.5, 2.5), 2.5)
    assert d.cdf([2, 2.5]).tolist() == [0, 1]
    assert repr(pickle.loads(pickle.dumps(d))) == "Constant(value=2.5)"
    assert (vt.Normal() + d, 2 * d + 1, d**2) == (
        vt.Normal(2.5),
        vt.Constant(6.0),
        vt.Constant(6.25),
    )
    with pytest.raises(ValueError, match="value must be a finite number"):
        vt.Constant(np.inf)


def test_a_constant_is_the_categorical_with_one_value():
    zero, listed = 0 * vt.Normal(), vt.Categorical([1], [0])
    assert type(zero) is vt.Constant
    assert (zero == listed, listed == zero, hash(zero)) == (True, True, hash(listed))
    assert zero != vt.Constant(1)


@pytest.mark.parametrize("values", [[1, 4, -2], [0.3, 2.0, -1.5]])
def test_an_array_of_constants_acts_as_each_does(values):
    whole, each = vt.Constant(values), [vt.Constant(value) for value in values]
    x = np.array([-np.inf, -2, 0.1 * 3, 1, 2, 4.5, np.nan])
    for name in "pmf", "logpmf", "cdf", "sf", "logcdf", "logsf":
        expected = np.transpose([getattr(d, name)(x) for d in each])
        np.testing.assert_array_equal(getattr(whole, name)(x[:, None]), expected)
    for name, figures in whole.describe().items():
        np.testing.assert_array_equal(figures, [d.describe()[name] for d in each])
    assert whole.expectation(np.exp).tolist() == np.exp(values).tolist()
    drawn = whole.sample((2, 3), source=1)
    assert drawn.tolist() == [values] * 2 and drawn.dtype == each[0].sample(1).dtype
    assert 2 * whole + 1 == vt.Constant(2 * np.array(values) + 1)
    assert eval(repr(whole), {"Constant": vt.Constant, "array": np.array}) == whole
