"""Random parameters, methods and awkward sources: no hang, crash, NaN or impossible value.

`.ci/release` runs this file again with bounds checking on, which compiles every kernel anew.
"""

import itertools
import math
import os

import numpy as np
import pytest
from hypothesis import HealthCheck, assume, given, settings
from hypothesis import strategies as st

import variates as vt
from variates.numerics.compiled.decorators import kernel

fuzz = settings(
    derandomize=True,
    deadline=None,
    database=None,
    max_examples=int(os.environ.get("FUZZ_EXAMPLES", 60)),
    suppress_health_check=list(HealthCheck),
)

positive = st.one_of(st.floats(0.01, 100), st.floats(-300, 300).map(lambda power: 10**power))
real = st.one_of(st.just(0.0), positive, positive.map(lambda x: -x))
chance = st.one_of(st.floats(0, 1), positive.map(lambda odds: odds / (1 + odds)))
count = st.one_of(st.integers(0, 100), st.integers(0, 2**63 - 1))
int64 = st.one_of(st.integers(-50, 50), st.integers(-(2**63), 2**63 - 1))


def ordered(entries, length):
    return st.lists(entries, min_size=length, max_size=length).map(sorted)


ARGUMENTS = {
    vt.Bernoulli: st.tuples(chance),
    vt.Binomial: st.tuples(count, chance),
    vt.Geometric: st.tuples(chance.filter(bool)),
    vt.Poisson: st.tuples(st.one_of(st.just(0), positive)),
    vt.NegativeBinomial: st.tuples(positive, chance.filter(bool)),
    vt.DiscreteUniform: ordered(int64, 2),
    vt.Categorical: st.tuples(st.lists(st.one_of(st.just(0), positive), min_size=1).filter(any)),
    vt.Uniform: ordered(real, 2).filter(lambda ends: ends[0] < ends[-1]),
    vt.Exponential: st.tuples(positive),
    vt.Gamma: st.tuples(st.one_of(positive, st.integers(1, 50)), positive),
    vt.Pareto: st.tuples(positive, positive),
    vt.Triangular: ordered(real, 3).filter(lambda ends: ends[0] < ends[-1]),
    vt.Normal: st.tuples(real, positive),
    vt.LogNormal: st.tuples(real, positive),
    vt.Weibull: st.tuples(positive, positive),
    vt.Beta: st.tuples(positive, positive),
}

uniform = st.one_of(
    st.sampled_from([0.0, 5e-324, 2**-53, 0.5, 1 - 2**-53]), st.floats(0, 1, exclude_max=True)
)


class Cycle(vt.UniformSource):
    """Some uniforms again and again, or once and then good ones."""

    def __init__(self, values, forever):
        self.values = itertools.chain(
            itertools.cycle(values) if forever else values, iter(vt.Philox(1).random, None)
        )

    def fill(self, out):
        out[:] = np.fromiter(self.values, float, len(out))


@kernel
def past_the_end(values):
    return values[values.size]


@pytest.mark.skipif(not os.environ.get("NUMBA_BOUNDSCHECK"), reason="bounds checking is off")
def test_bounds_checking_reaches_our_kernels():
    with pytest.raises(IndexError):
        past_the_end(np.zeros(1))


@pytest.mark.parametrize("family", ARGUMENTS)
@fuzz
@given(st.data(), st.lists(uniform, min_size=1, max_size=4), st.booleans(), st.booleans())
def test_draws_are_possible_values(family, data, uniforms, forever, tabulated):
    distribution = family(*data.draw(ARGUMENTS[family]))
    assume(distribution.methods)
    method = data.draw(st.sampled_from(distribution.methods))
    assume(distribution.trace(1, method=method, source=1).uniforms[0] < 300)
    if tabulated:
        distribution.sampler(method)._prepare()
    try:
        values = distribution.sample(40, method=method, source=Cycle(uniforms, forever))
    except RuntimeError as error:
        assert forever
        assert "short cycle" in str(error)
        return
    low, high = distribution.support()
    assert np.all((low <= values) & (values <= high))
    if np.isinf(values).any():
        # A tiny uniform rightly reaches a tail about as thin as itself.
        thinnest = min([1e-30, *(u * u for u in uniforms if u)])
        assert math.isinf(distribution.isf(thinnest))
    if hasattr(distribution, "pmf"):
        assert np.all(distribution.logpmf(values) > -math.inf)


@pytest.mark.parametrize("family", ARGUMENTS)
@fuzz
@given(st.data(), st.lists(real, max_size=3), st.lists(chance, min_size=1, max_size=3))
def test_functions_are_numbers_in_order(family, data, points, levels):
    distribution = family(*data.draw(ARGUMENTS[family]))
    quantiles = np.concatenate((distribution.ppf(levels), distribution.isf(levels)))
    assert not np.isnan(quantiles).any()
    x = np.sort(np.concatenate((points, quantiles, np.array(distribution.support(), float))))
    cdf, sf = distribution.cdf(x), distribution.sf(x)
    assert np.all((cdf >= 0) & (sf >= 0) & (abs(cdf + sf - 1) < 1e-12))
    assert np.all(np.diff(cdf) >= -1e-15)
    assert np.all((distribution.logcdf(x) <= 0) & (distribution.logsf(x) <= 0))
    density = "pmf" if hasattr(distribution, "pmf") else "pdf"
    assert np.all(getattr(distribution, density)(x) >= 0)
    assert not np.isnan(getattr(distribution, f"log{density}")(x)).any()
    assert distribution.var() >= 0
    assert distribution.std() >= 0
    assert not math.isnan(distribution.mean())
    assert type(distribution.skewness()) is type(distribution.kurtosis()) is float
