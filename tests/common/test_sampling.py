"""Every method of every distribution: its fit, and the sampling promises."""

import copy
import itertools
import math

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import variates as vt
from tests.common import pins
from tests.common.case import cases, for_each_method
from tests.fit import FALSE_ALARM, assert_fits, assert_near, fit_p_value, just_below

BELOW_ONE = 1 - 2**-53


def affordable_size(distribution, method, most):
    uniforms = distribution.trace(3, method=method, source=0).uniforms.mean()
    cost = abs(distribution.median()) + 1 if method == "sequential" else max(uniforms, 1)
    return int(np.clip(100 * most // cost, 10, most))


def assert_possible(distribution, values):
    low, high = distribution.support()
    assert np.all(np.isfinite(values) & (low <= values) & (values <= high))
    if not hasattr(distribution, "pdf"):
        assert np.all(distribution.logpmf(values) > -math.inf)


@for_each_method
def test_draws_fit_the_distribution(case, method):
    distribution = case.distribution
    values = distribution.sample(
        affordable_size(distribution, method, 100_000), method=method, source=20240229
    )
    assert values.dtype in (np.int64, np.float64)
    assert_possible(distribution, values[:2000])
    assert_fits(values, distribution)
    if distribution.kurtosis() < 100:
        offsets = values - distribution.mean()
        assert_near(offsets.mean(), 0, distribution.std() / math.sqrt(len(values)))
        spread = distribution.var() * math.sqrt((distribution.kurtosis() + 2.001) / len(values))
        assert_near(np.mean(offsets**2), distribution.var(), spread)


@pytest.mark.parametrize(
    ("wrong", "distribution"),
    [
        (vt.Poisson(3.7 * 1.02), vt.Poisson(3.7)),
        (vt.Binomial(5000, 0.3005), vt.Binomial(5000, 0.3)),
        (vt.Gamma(2.55), vt.Gamma(2.5)),
        (vt.Normal(0, 1.025), vt.Normal()),
        (vt.Bernoulli(0.21), vt.Bernoulli(0.2)),
    ],
)
def test_the_fit_check_catches_a_slightly_wrong_sampler(wrong, distribution):
    assert fit_p_value(wrong.sample(100_000, source=20240229), distribution) < FALSE_ALARM


class Unseekable(vt.UniformSource):
    """Some given uniforms and then Philox's, with no way to look ahead or to go back."""

    def __init__(self, seed, first=()):
        self.first, self.rest, self.given = list(first), vt.Philox(seed), 0

    def fill(self, out):
        head, self.first = self.first[: len(out)], self.first[len(out) :]
        out[:] = np.concatenate((head, self.rest.random(len(out) - len(head))))
        self.given += len(out)


@for_each_method
def test_extreme_uniforms_give_possible_values(case, method):
    values = []
    for first in itertools.product((0.0, BELOW_ONE, 0.5), repeat=2):
        values.append(case.distribution.sample(method=method, source=Unseekable(3, first)))
        values.extend(case.distribution.sample(2, method=method, source=Unseekable(3, first)))
    assert_possible(case.distribution, np.array(values))


@for_each_method
def test_split_calls_give_the_same_values(case, method):
    distribution = case.distribution
    size = max(
        40, affordable_size(distribution, method, 40_000)
    )  # Longer than a block, where that is cheap.
    whole = distribution.sample(size, method=method, source=7)
    assert_array_equal(distribution.trace(size, method=method, source=7).values, whole)
    assert_array_equal(distribution.sample(size, method=method, source=7, workers=2), whole)
    if method in case.part_by_part:
        return
    source = vt.Philox(7)
    parts = [distribution.sample(n, method=method, source=source) for n in (1, 0, 9)]
    scalars = [distribution.sample(method=method, source=source) for _ in range(20)]
    parts += [
        np.array(scalars, whole.dtype),
        distribution.sample(size - 30, method=method, source=source),
    ]
    assert_array_equal(np.concatenate(parts), whole)
    streamed = list(itertools.islice(distribution.stream(method=method, source=7), 40))
    assert streamed == whole[:40].tolist()
    assert {type(value) for value in scalars + streamed} == {type(whole.item(0))}


@for_each_method
def test_a_method_takes_no_more_uniforms_than_it_uses(case, method):
    distribution, size = case.distribution, affordable_size(case.distribution, method, 200)
    seekable, unseekable = vt.Philox(11), Unseekable(11)
    trace = distribution.trace(size, method=method, source=seekable)
    assert_array_equal(distribution.sample(size, method=method, source=unseekable), trace.values)
    assert unseekable.given == trace.uniforms.sum()
    assert seekable.random() == unseekable.random()
    assert np.all(trace.attempts >= 1)


@cases(lambda case: not hasattr(case.distribution, "pdf"))
def test_discrete_inversion_follows_the_cdf_even_at_ties(case):
    distribution = case.distribution
    steps = distribution.cdf(distribution.ppf(np.linspace(0.001, 0.999, 40)))
    u = np.concatenate(
        (steps, np.nextafter(steps, 0), vt.Philox(5).random(200), [1e-30, BELOW_ONE])
    )
    u = u[u < 1]
    for method in {"inversion", "sequential"} & set(distribution.methods):
        for warmed_up in (False, True):
            sampler = copy.copy(distribution).sampler(method)
            if warmed_up:
                sampler._prepare()
            x = sampler.sample(len(u), source=vt.Replay(u))
            assert np.all(distribution.cdf(just_below(x)) <= u), method
            assert np.all(u < distribution.cdf(x)), method


@cases(lambda case: not hasattr(case.distribution, "pmf"))
def test_continuous_inversion_is_the_quantile(case):
    distribution = case.distribution
    u = np.concatenate(([1e-300, 2**-53, 1e-9, 1 - 1e-9, BELOW_ONE], vt.Philox(5).random(200)))
    x = distribution.sample(len(u), method="inversion", source=vt.Replay(u))
    assert_allclose(
        x, distribution.ppf(u), case.rtol, 1e-14 * (distribution.ppf(0.75) - distribution.ppf(0.25))
    )


@for_each_method
def test_draws_are_pinned(case, method):
    pinned = pins.recorded()[case.name][method]
    draws = pins.draws(case.distribution, method)
    if isinstance(pinned[0], int):
        assert draws == pinned
    else:
        # A table of the inverse cdf is pinned to its stated error, not to its last digits.
        close = 1e-7 if method == "interpolation" else max(1e-12, case.atol * 100)
        assert_allclose(
            draws,
            pinned,
            close,
            close * (case.distribution.ppf(0.75) - case.distribution.ppf(0.25)),
        )
