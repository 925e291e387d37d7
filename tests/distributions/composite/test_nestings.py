"""Random nestings of composites: their cdf, quantiles, moments and samples must agree.

Each example makes a few checks that a right distribution fails under once in a million times.
"""

import math
import pickle

import numpy as np
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st
from numpy.polynomial import Polynomial
from scipy import stats

import variates as vt
from tests.distributions.composite.examples import (
    ZERO_INFLATED,
    Dwindling,
    FromCdf,
    Rayleigh,
    Tent,
    two_sided_decay,
)
from tests.fit import assert_near

SIZE = 4000
LEVELS = np.array([0.003, 0.21, 0.5, 0.77, 0.996])

LEAVES = st.sampled_from(
    [
        vt.Poisson(2.5),
        vt.Binomial(4, 0.3),
        vt.Categorical([1, 2, 1], [-0.5, 0.1, 2]),
        vt.Normal(1, 2),
        vt.Uniform(-1, 0.3),
        vt.Gamma(2.5, 2),
        ZERO_INFLATED,
        vt.Piecewise([(0, 1, Polynomial([0, 1])), (3, 4, 0.5)]),
        vt.Piecewise([(-np.inf, np.inf, two_sided_decay)], normalize=True),
        Tent(),
        Rayleigh(),
        Dwindling(),
        FromCdf(0.6),
        vt.from_scipy(stats.logistic(1, 0.5)),
        vt.from_scipy(stats.hypergeom(20, 8, 5)),
    ]
)


def _composed(distributions):
    weights = st.floats(0.1, 1)
    return st.one_of(
        st.builds(
            lambda a, b, w: vt.Mixture([a, b], [w, 1]), distributions, distributions, weights
        ),
        st.builds(lambda d, q: d.truncate(d.ppf(q / 3), d.isf(q / 9)), distributions, weights),
        st.builds(
            lambda d, a, b: a * d + b, distributions, st.sampled_from([-2, -0.3, 0.1, 3]), weights
        ),
        st.builds(lambda a, b: a - b, distributions, LEAVES),
    )


@settings(max_examples=45, derandomize=True, deadline=None, suppress_health_check=list(HealthCheck))
@given(_composed(st.recursive(LEAVES, _composed, max_leaves=2)))
def test_a_nesting_agrees_with_itself(distribution):
    assert pickle.loads(pickle.dumps(distribution)) == distribution
    x = distribution.ppf(LEVELS)
    cdf = distribution.cdf(x)
    assert np.all(cdf >= LEVELS - 1e-9)
    assert np.all(distribution.cdf(x - 1e-9) <= LEVELS + 1e-9)
    assert np.allclose(cdf + distribution.sf(x), 1, 0, 1e-10)
    for method in {"auto", "inversion"}:
        values = distribution.sample(SIZE, method=method, source=5)
        if not hasattr(distribution, "pdf"):
            assert np.all(distribution.pmf(values) > 0)
        # The Dvoretzky–Kiefer–Wolfowitz bound, at 1e-7.
        assert np.abs((values[:, None] <= x).mean(axis=0) - cdf).max() < math.sqrt(8.4 / SIZE)
        if distribution.var() > 0:
            assert_near(values.mean(), distribution.mean(), distribution.std() / math.sqrt(SIZE))
            spread = distribution.var() * math.sqrt((distribution.kurtosis() + 2.001) / SIZE)
            assert_near(np.mean((values - distribution.mean()) ** 2), distribution.var(), spread)
