"""What people type out of habit is refused, with the call that works."""

import importlib.metadata
import math
import re

import numpy as np
import pytest
import scipy.stats as st

import variates as vt

NAMES = vars(vt) | {"np": np, "st": st, "math": math, "d": vt.Gamma(2).truncate(1) + 1}


@pytest.mark.parametrize(
    ("call", "error", "advice"),
    [
        ("Normal().rvs(5)", AttributeError, "sample(size, source=seed)"),
        ("d.stats()", AttributeError, "describe()"),
        ("d.quantile(0.5)", AttributeError, "ppf(q)"),
        ("Poisson(2).pdf(1)", AttributeError, "pmf(x)"),
        ("d.nonsense", AttributeError, "this shifted or scaled distribution has no"),
        ("d.sample(5, random_state=1)", TypeError, "pass source="),
        ("d.sample(5, rng=1)", TypeError, "pass source="),
        ("d.stream(seed=1)", TypeError, "pass source="),
        ("d.sample(n=5)", TypeError, "pass size="),
        ("Exponential(scale=2)", TypeError, "Exponential.from_mean(scale)"),
        ("Gamma(2, scale=3)", TypeError, "Gamma.from_scale(shape, scale)"),
        ("Normal(loc=1, scale=2)", TypeError, "called mu"),
        ("Poisson(lam=2)", TypeError, "called rate"),
        ("Uniform(loc=1, scale=2)", TypeError, "high = loc + scale"),
        ("LogNormal(mean=5, std=1)", TypeError, "LogNormal.from_moments(mean, std)"),
        ("Mixture([st.norm(), Normal()])", TypeError, "from_scipy"),
        ("Normal() + st.Normal()", TypeError, "from_scipy"),
        ("goodness_of_fit([1, 2], st.norm())", TypeError, "from_scipy"),
        ("Mixture([Normal])", TypeError, "Normal(...)"),
        ("Normal.sample(5)", TypeError, "Normal(0, 1).sample(5)"),
        ("d > Normal()", TypeError, "(a - b).sf(0)"),
        ("max(d, Normal())", TypeError, "maximum(a, b)"),
        ("3 < d", TypeError, "d.sf(3)"),
        ("np.float64(3) < d", TypeError, "d.sf(3.0)"),
        ("math.exp(d)", TypeError, "np.exp(d)"),
    ],
)
def test_the_error_names_the_call_that_works(call, error, advice):
    with pytest.raises(error, match=re.escape(advice)) as caught:
        eval(call, NAMES)
    assert not re.search("Affine|Truncated", str(caught.value))


def test_a_property_keeps_its_own_error():
    class Faulty(vt.ContinuousDistribution):
        @property
        def width(self):
            return math.tau.size

    with pytest.raises(AttributeError, match="'float' object has no attribute 'size'"):
        _ = Faulty().width


def test_the_version():
    assert vt.__version__ == importlib.metadata.version("variates")
