"""`Piecewise` from observations."""

import numpy as np
import pytest

import variates as vt

DATA = np.random.default_rng(0).lognormal(size=1000)


def test_the_cdf_joins_the_sorted_values():
    d, q = vt.Piecewise.from_data(DATA), np.linspace(0, 1, 37)
    np.testing.assert_allclose(d.cdf(np.sort(DATA)), np.arange(1000) / 999, rtol=1e-14)
    np.testing.assert_allclose(d.ppf(q), np.quantile(DATA, q), rtol=1e-12)
    assert d == vt.Piecewise.from_data(DATA[::-1].tolist())


def test_tied_values_share_their_average_rank():
    d = vt.Piecewise.from_data([1, 1, 2, 3, 3, 3, 5, 9, 9])
    assert d.cdf([1, 2, 3, 5, 9]).tolist() == [0, 2 / 8, 4 / 8, 6 / 8, 1]
    assert vt.Piecewise.from_data([4, 4, 4, 6]).cdf(5) == 0.5


@pytest.mark.parametrize(
    ("data", "message"),
    [
        ([], "2 distinct values"),
        ([3, 3], "2 distinct values"),
        ([1, np.inf], "a finite"),
    ],
)
def test_bad_data(data, message):
    with pytest.raises(ValueError, match=message):
        vt.Piecewise.from_data(data)


def test_the_moments_of_a_layer():
    x = np.sort(DATA)
    low, high = x[:-1].clip(1, 3), x[1:].clip(1, 3)
    shares = (high - low) / np.diff(x)
    inside = shares @ (low + high) / 2 / shares.sum()
    assert vt.Piecewise.from_data(DATA).truncate(1, 3).mean() == pytest.approx(inside, rel=1e-12)
    ramp = (1 - 2 * vt.Piecewise.linear([0, 1, 4], [0, 1, 4])).truncate(-3, 0)
    assert ramp.mean() == pytest.approx(1 - 2 * 1.4, rel=1e-12)


def test_numpys_order_is_explained():
    with pytest.raises(ValueError, match=r"Piecewise\.histogram\(edges, counts\)"):
        vt.Piecewise.histogram(*np.histogram(DATA))
