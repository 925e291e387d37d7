"""What people type out of habit is refused, with the call that works."""

import abc
import importlib.metadata
import inspect
import math
import pickle
import re
import typing

import numpy as np
import pytest
import scipy.stats as st

import variates as vt

NAMES = vars(vt) | {"vt": vt, "np": np, "st": st, "math": math, "d": vt.Gamma(2).truncate(1) + 1}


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
        ("Mixture([1, 2], [d, d])", TypeError, "Mixture([a, b], weights)"),
        ("Categorical(['a', 'b'], [1, 2])", TypeError, "weights first"),
        ("Normal.sample(5)", TypeError, "Normal(mu, sigma).sample(size)"),
        ("Normal.sample(size=5)", TypeError, "Normal(mu, sigma).sample(size)"),
        ("Normal.cdf(0)", TypeError, "Normal(mu, sigma).cdf(x)"),
        ("Normal.ppf(q=0.5)", TypeError, "Normal(mu, sigma).ppf(q)"),
        ("Normal.interval(0.9, loc=1)", TypeError, "Normal(mu, sigma).interval(level)"),
        ("d.cdf()", TypeError, "cdf() missing 1 required positional argument: 'x'"),
        ("Poisson.pmf(2, 3.7)", TypeError, "Poisson(rate).pmf(x)"),
        ("Dirichlet.mean()", TypeError, "Dirichlet(alpha).mean()"),
        ("Gamma(2).rvs(size=5)", AttributeError, "sample(size, source=seed)"),
        ("Categorical([1]).fit([1])", AttributeError, "Categorical.from_data(data)"),
        ("Piecewise.from_data([1, 2]).fit([1])", AttributeError, "Piecewise.from_data(data)"),
        ("Mixture([d, Normal()]).fit([1])", AttributeError, "variates.fit(data)"),
        ("vt.Gaussian(0, 1)", AttributeError, "use Normal(mu, sigma)"),
        ("vt.truncnorm(0, 1)", AttributeError, "use Normal(mu, sigma).truncate(low, high)"),
        ("Gamma.fit([1, 2], floc=0)", TypeError, "pass fixed="),
        ("Normal(0, 1, 100)", TypeError, "Normal(mu, sigma), and .sample(size)"),
        ("Poisson(3, size=100)", TypeError, "Poisson(rate).sample(size"),
        ("Poisson(d)", TypeError, "sample(size)"),
        ("GeneralizedExtremeValue(c=0.1)", TypeError, "GeneralizedExtremeValue(-c)"),
        ("Exponential(mu=2)", TypeError, "Exponential.from_mean(mu)"),
        ("MultivariateNormal([0], cov=[[1]])", TypeError, "called covariance"),
        ("Dirichlet([1, 2]).rvs()", AttributeError, "sample(size, source=seed)"),
        ("Sobol(d=2)", TypeError, "called dim"),
        ("d.clip(upper=3)", TypeError, "low, high"),
        ("d.given(lambda x: x > 3).mean()", AttributeError, "truncate"),
        ("simulate(np.exp, Normal(), size=999).ppf(0.5)", AttributeError, "quantile(q)"),
        ("np.median(d)", TypeError, "d.median()"),
        ("d // 2", TypeError, "np.floor(d / n)"),
        ("Poisson(2).pmf(k=1)", TypeError, "pmf() got"),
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
    assert not re.search("Affine|Truncated|WithAtoms", str(caught.value))


def test_a_property_keeps_its_own_error():
    class Faulty(vt.ContinuousDistribution):
        @property
        def width(self):
            return math.tau.size

    with pytest.raises(AttributeError, match="'float' object has no attribute 'size'"):
        _ = Faulty().width


def test_a_method_of_the_class_still_takes_an_instance():
    assert list(map(vt.Normal.mean, [vt.Normal(2), vt.Normal(3)])) == [2, 3]
    assert pickle.loads(pickle.dumps(vt.Normal.cdf))(vt.Normal(), 0) == 0.5
    for method in vt.Normal.mean, vt.Poisson.pmf, vt.Dirichlet.sample:
        assert pickle.loads(pickle.dumps(method)) is method


def test_the_checks_leave_signatures_alone():
    assert str(inspect.signature(vt.Normal.cdf)) == "(self, x)"
    assert str(inspect.signature(vt.Normal().interval)) == "(level=0.95)"


@pytest.mark.parametrize(
    "base", [vt.Normal, vt.Categorical, vt.Piecewise, vt.Mixture, vt.Dirichlet]
)
def test_a_subclass_may_have_its_own_metaclass(base):
    class Registry(type):
        pass

    class Mine(base, metaclass=Registry):
        pass

    assert type(base) is type and type(Mine) is Registry
    if base is vt.Normal:
        assert Mine(1, 2).cdf(1) == 0.5


def test_a_family_mixes_with_abstract_classes_and_protocols():
    class Named(typing.Protocol):
        name: str

    class Tagged(vt.Normal, Named, abc.ABC):
        def cdf(self, x):
            return vt.Normal.cdf(self, x)

    assert Tagged(1, 2).cdf(1) == 0.5
    assert isinstance(Tagged(), vt.Normal) and not isinstance(vt.Normal(), Tagged)


def test_the_version():
    assert vt.__version__ == importlib.metadata.version("variates")
