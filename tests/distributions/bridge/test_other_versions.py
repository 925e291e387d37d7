"""A SciPy that has renamed a private attribute, imitated by hiding it from the bridge."""

import math
import sys

import pytest
from scipy import stats

import variates as vt


def hide(monkeypatch, kind, hidden):
    def read(self, name):
        if name == hidden and sys._getframe(1).f_globals["__name__"].startswith("variates."):
            raise AttributeError(name, name=name, obj=self)
        return object.__getattribute__(self, name)

    monkeypatch.setattr(kind, "__getattribute__", read)


@pytest.mark.parametrize("hidden", ["_original_parameters", "_dist", "_overrides", "_g"])
def test_a_newer_object_is_still_converted(monkeypatch, hidden):
    theirs = stats.exp(stats.Uniform(a=0.0, b=2.0))
    for kind in type(theirs), stats.Uniform:
        hide(monkeypatch, kind, hidden)
    assert vt.from_scipy(theirs).cdf(2) == pytest.approx(math.log(2) / 2)


def test_a_copy_that_scipy_spoils_is_never_used(monkeypatch):
    theirs = stats.exp(stats.Normal(mu=1.0, sigma=0.5))
    hide(monkeypatch, type(theirs), "_g")
    try:
        assert vt.from_scipy(theirs).median() == pytest.approx(math.e)
    except RuntimeError as error:
        assert "it works with SciPy" in str(error)


def test_a_histogram_is_still_converted(monkeypatch):
    theirs = stats.rv_histogram(([1, 3], [0, 1, 2]))
    hide(monkeypatch, stats.rv_histogram, "_hbins")
    assert vt.from_scipy(theirs).cdf(1.5) == pytest.approx(0.625)


def test_otherwise_the_error_names_the_versions_that_work(monkeypatch):
    hide(monkeypatch, type(stats.gamma), "_pdf")
    with pytest.raises(RuntimeError, match=r"'_pdf'; it works with SciPy 1\.15"):
        vt.from_scipy(stats.gamma(2))
