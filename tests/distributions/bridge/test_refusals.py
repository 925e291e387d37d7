"""What `from_scipy` refuses, and how it says so."""

import math
import time

import numpy as np
import pytest
import scipy.stats as st

import variates as vt
from variates.distributions.bridge import calling


def continuous(**functions):
    hooks = {f"_{name}": staticmethod(function) for name, function in functions.items()}
    return type("Own", (st.rv_continuous,), hooks)(a=0, b=1, shapes="")


def discrete(high, **functions):
    hooks = {f"_{name}": staticmethod(function) for name, function in functions.items()}
    return type("Own", (st.rv_discrete,), hooks)(a=0, b=high, shapes="")


@pytest.mark.parametrize(
    ("thing", "error", "words"),
    [
        (None, TypeError, "univariate SciPy distribution"),
        ("norm", TypeError, "got 'norm'"),
        (vt.Normal(), TypeError, "already a distribution of this library"),
        (st.Normal, TypeError, "not an instance"),
        (st.gamma, TypeError, r"as in gamma\(a\)"),
        (st.multivariate_normal([0, 0]), TypeError, "multivariate"),
        (st.gamma(-1), ValueError, r"valid, got gamma\(a=-1\)"),
        (st.poisson(math.nan), ValueError, "valid"),
        (st.Normal(sigma=-1), ValueError, "valid"),
        (st.norm(0, 0), ValueError, "scale must be"),
        (st.norm(math.inf), ValueError, "loc must be"),
        (st.norm([0, 1]), ValueError, "single numbers"),
        (st.binom([3], 0.5), ValueError, "single numbers"),
        (st.exp(st.Normal(mu=[0, 1])), ValueError, "single numbers"),
        (st.vonmises(2), ValueError, "circular"),
        (st.rv_continuous(), ValueError, "neither"),
    ],
)
def test_bad_input(thing, error, words):
    with pytest.raises(error, match=words):
        vt.from_scipy(thing)


def wobble(x):
    return 1e-6 * np.sin(1e9 * x)


UNSOUND = {
    "total": (continuous(pdf=lambda x: 2.000001 * x), "integrates to 1.0000005"),
    "negative": (continuous(pdf=lambda x: 4 * x - 1), "negative"),
    "other cdf": (continuous(pdf=lambda x: 2 * x, cdf=lambda x: x**2.000001), "disagrees"),
    "noisy cdf": (continuous(pdf=lambda x: 0 * x + 1, cdf=lambda x: x + wobble(x)), "disagrees"),
    "noisy cdf alone": (continuous(cdf=lambda x: x + wobble(x)), "cannot be inverted"),
    "falling": (continuous(cdf=lambda x: x + np.sin(6 * np.pi * x) / 9), "must rise"),
    "jump": (continuous(cdf=lambda x: x / 2 + (x > 0.3) / 2), "cannot be inverted"),
    "masses": (discrete(3, pmf=lambda k: 0 * k + 0.26), "add up to 1"),
    "other steps": (
        discrete(3, pmf=lambda k: 0 * k + 0.25, cdf=lambda k: ((k + 1) / 4) ** 1.00001),
        "disagrees",
    ),
    "wide steps": (
        discrete(10**12 - 1, pmf=lambda k: 0 * k + 1e-12, cdf=lambda k: ((k + 1) / 1e12) ** 1.01),
        "disagrees",
    ),
    "falling steps": (discrete(9, cdf=lambda k: (k + 1) / 10 - 0.15 * (k == 4)), "refuses"),
}


@pytest.mark.parametrize(("distribution", "words"), UNSOUND.values(), ids=UNSOUND)
def test_unsound_distributions(distribution, words):
    with pytest.raises(ValueError, match=words):
        vt.from_scipy(distribution)


def test_a_slow_distribution_is_refused(monkeypatch):
    clock = [0.0]

    def slow(x):
        clock[0] += 0.1 * np.size(x)
        return 2 * x

    monkeypatch.setattr(time, "thread_time", lambda: clock[0])
    with pytest.raises(ValueError, match="too slow"):
        vt.from_scipy(continuous(pdf=slow))
    assert clock[0] < calling.SECONDS + 1
