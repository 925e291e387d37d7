"""Lists, masked arrays, pandas and Polars behave alike wherever data come in."""

import datetime
from decimal import Decimal

import numpy as np
import pandas as pd
import polars as pl
import pytest
from matplotlib.figure import Figure

import variates as vt
from variates.inputs.columns import boolean_column, exact_column, number_column

HOLED = [1, None, 2, None, 4]
NUMBERS = {
    "list": HOLED,
    "list with NaN": [1, np.nan, 2, None, 4],
    "list with NA": [1, pd.NA, 2, pd.NA, 4],
    "decimals": [Decimal(1), Decimal("nan"), Decimal(2), Decimal("nan"), Decimal(4)],
    "floats": np.array(HOLED, float),
    "masked": np.ma.array([1, 9, 2, 9, 4], mask=[0, 1, 0, 1, 0]),
    "pandas": pd.Series(HOLED),
    "nullable integers": pd.Series(HOLED, dtype="Int64"),
    "nullable floats": pd.array(HOLED, dtype="Float64"),
    "categorical": pd.Series(HOLED, dtype="category"),
    "polars": pl.Series(HOLED),
    "polars with NaN": pl.Series([1.0, None, 2.0, np.nan, 4.0]),
}
WORDS = ["a", None, "b", None, "a"]
LABELS = {
    "list": WORDS,
    "list with NaN": ["a", np.nan, "b", float("nan"), "a"],
    "masked": np.ma.array(list("axbxa"), mask=[0, 1, 0, 1, 0]),
    "pandas": pd.Series(WORDS),
    "nullable strings": pd.Series(WORDS, dtype="string"),
    "categorical": pd.Categorical(WORDS),
    "polars": pl.Series(WORDS),
    "polars categorical": pl.Series(WORDS, dtype=pl.Categorical),
}
OTHERS = {
    "nullable booleans": pd.Series([True, None, False, None], dtype="boolean"),
    "polars booleans": pl.Series([True, None, False, None]),
    "dates": np.array(["2020-01-01", "NaT", "NaT"], "datetime64[D]"),
    "pandas dates": pd.Series([datetime.datetime(2020, 1, 1), None, None]),
    "polars dates": pl.Series([datetime.date(2020, 1, 1), None, None]),
}
COIN = vt.Categorical([1, 1], ["a", "b"])
TAKING_NUMBERS = {
    "Categorical.from_data": vt.Categorical.from_data,
    "Categorical's values": lambda x: vt.Categorical([1] * 5, x),
    "Categorical's weights": vt.Categorical,
    "Mixture": lambda x: vt.Mixture([vt.Normal()] * 5, x),
    "goodness_of_fit": lambda x: vt.goodness_of_fit(x, vt.Poisson(2)),
    "plot": lambda x: vt.Normal().plot(x, ax=Figure().add_subplot()),
    "qq_plot": lambda x: vt.qq_plot(x, vt.Normal(), ax=Figure().add_subplot()),
    "StreamingQuantiles": lambda x: vt.StreamingQuantiles().update(x),
    "histogram's edges": lambda x: vt.Piecewise.histogram(x, [1] * 4),
    "histogram's counts": lambda x: vt.Piecewise.histogram(range(6), x),
    "linear": lambda x: vt.Piecewise.linear(range(5), x),
    "Piecewise.from_data": vt.Piecewise.from_data,
    "from_table": lambda x: vt.PoissonProcess.from_table(range(6), x),
}
TAKING_LABELS = {
    "from_data": vt.Categorical.from_data,
    "goodness_of_fit": lambda x: vt.goodness_of_fit(x, COIN),
    "plot": lambda x: COIN.plot(x, ax=Figure().add_subplot()),
}


@pytest.mark.parametrize("entry", TAKING_NUMBERS)
def test_missing_numbers_are_counted_and_refused(entry):
    for column in NUMBERS.values():
        if entry == "Categorical's values" and column is HOLED:
            continue  # None may be listed there as a label.
        with pytest.raises(ValueError, match="got 2 missing values; drop them"):
            TAKING_NUMBERS[entry](column)


@pytest.mark.parametrize("entry", TAKING_LABELS)
def test_missing_labels_are_counted_and_refused(entry):
    for column in LABELS.values():
        with pytest.raises(ValueError, match="got 2 missing values; drop them"):
            TAKING_LABELS[entry](column)


@pytest.mark.parametrize("values", [*NUMBERS.values(), *LABELS.values(), *OTHERS.values()])
def test_the_advice_works(values):
    with pytest.raises(ValueError, match="got 2 missing") as refusal:
        vt.Categorical.from_data(values)
    advice = str(refusal.value).partition("as in ")[2]
    kept = eval(advice, {"np": np, "pd": pd, "values": values})
    assert vt.Categorical.from_data(kept).weights.sum() == len(values) - 2


@pytest.mark.parametrize(
    "column",
    [
        [2**60 + 1, 2**60 + 2],
        iter([2**60 + 1, 2**60 + 2]),
        np.array([2**60 + 1, 2**60 + 2], np.uint64),
        np.ma.array([2**60 + 1, 2**60 + 2]),
        pd.Series([2**60 + 1, 2**60 + 2], dtype="UInt64"),
        pd.Series([2**60 + 1, 2**60 + 2], dtype="category"),
        pl.Series([2**60 + 1, 2**60 + 2]),
        pl.Series([2**60 + 1, 2**60 + 2], dtype=pl.Int128),
    ],
)
def test_large_integers_stay_exact(column):
    assert exact_column("x", column).tolist() == [2**60 + 1, 2**60 + 2]


@pytest.mark.parametrize(
    "column",
    [
        [2**63 + 1, 2**63 + 2],
        [-1, 2**63 + 1, 2**63 + 2],
        [10**30, 10**30 + 1],
        [0.5, 2**53, 2**53 + 1],
        np.array([2**63 + 1, 2**63 + 2], np.uint64),
        pd.Series([2**63 + 1, 2**63 + 2], dtype="UInt64"),
        pl.Series([2**63 + 1, 2**63 + 2], dtype=pl.UInt64),
        pl.Series([2**70 + 1, 2**70 + 2], dtype=pl.Int128),
    ],
)
def test_integers_never_merge(column):
    with pytest.raises(ValueError, match="would merge"):
        vt.Categorical.from_data(column)


def test_what_is_not_missing():
    assert vt.Categorical([1, 3], [1, 10**30]).pmf(1e30) == 0.75
    assert vt.Categorical([1, 3], ["a", None]).pmf(None) == 0.75
    assert number_column("x", [np.inf, 1]).tolist() == [np.inf, 1]
    assert boolean_column("x", pd.Series([True, False], dtype="boolean")).tolist() == [True, False]
    np.testing.assert_array_equal(vt.Normal().cdf(pl.Series([0.0, None])), [0.5, np.nan])
