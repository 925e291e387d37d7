"""`Estimate`: rare events, equal values, replications, formats and stored copies."""

import pickle

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import variates as vt

every_method = pytest.mark.parametrize("method", ["plain", "antithetic", "stratified", "sobol"])


@every_method
def test_no_hits_or_no_misses_still_bound_the_chance(method):
    options = {"size": 4096, "method": method, "source": 1}
    never = vt.expect(lambda x: x > 5.5, vt.Normal(), **options)
    low, high = never.interval()
    assert low == never.value == 0
    assert 3.6 / 4096 < high < 7.4 / 4096
    assert "95% interval of 0 to 0.00" in str(never)
    always = vt.expect(lambda x: bool(x < 5.5), vt.Normal(), **options)
    assert always.interval() == pytest.approx((1 - high, 1))
    area = vt.integrate(lambda x: x > 9, (3, 1), **options)
    assert area.interval() == pytest.approx((-2 * high, 0))


def test_few_independent_hits_have_the_exact_binomial_interval():
    run = vt.expect(lambda u: u < 0.001, vt.Uniform(), size=5000, source=1)
    exact = stats.binomtest(round(5000 * run.value), 5000).proportion_ci(0.9)
    assert run.interval(0.9) == pytest.approx(exact)


@every_method
@pytest.mark.parametrize("hits", [1.5, 12])
def test_rare_events_are_covered(method, hits):
    """Both of an antithetic pair hit this event. Intervals that cover 95% of the time do so under
    180 times in 200 about 1 time in 1,000. Student's cover under 80% of the time at 1.5 hits.
    """
    chance, options = hits / 512, {"size": 512, "method": method, "vectorized": True}
    runs = [
        vt.integrate(lambda x, y: abs(x - 0.5) < chance / 2, [(0, 1)] * 2, source=seed, **options)
        for seed in range(200)
    ]
    assert sum(low <= chance <= high for low, high in map(vt.Estimate.interval, runs)) >= 180


@every_method
def test_equal_values_are_pointed_out(method):
    options = {"size": 70_000, "method": method, "source": 1}
    unseen = vt.expect(lambda x: np.maximum(x - 7, 0), vt.Normal(), **options)
    assert "all the values were equal" in str(unseen)
    assert "equal" not in str(vt.expect(lambda k: k, vt.Bernoulli(0.5), **options))


def test_replications():
    for values in ([4.0, 5.0, 9.0], pd.Series([4, 5, 9], dtype="Int64"), iter((4, 5, 9))):
        interval = vt.Estimate.from_replications(values).interval()
        assert interval == pytest.approx((12 - 12.572410607728427, 12.572410607728427), rel=1e-12)
    assert "equal" in str(vt.Estimate.from_replications([0.1] * 7))
    for values, words in (([1], "at least 2"), ([1, None], "missing"), ([1, np.inf], "finite")):
        with pytest.raises(ValueError, match=words):
            vt.Estimate.from_replications(values)


def test_a_format_specification_formats_the_value():
    estimate = vt.Estimate(1234.5678, 21.0, 100)
    assert f"{estimate:.2f} {estimate:>8,.0f} {estimate:.1e}" == "1234.57    1,235 1.2e+03"
    assert f"{estimate}" == "1235 ± 21 (100 points)"


def test_a_pickle_with_only_the_first_releases_fields_opens():
    fresh = vt.expect(lambda x: x > 5.5, vt.Normal(), size=100, source=1)
    old = object.__new__(vt.Estimate)
    old.__setstate__({"value": 0.0, "stderr": 0.0, "size": 100, "converged": None, "_freedom": 99})
    assert (old, hash(old), str(old)) == (fresh, hash(fresh), "0 ± 0 (100 points)")
    assert pickle.loads(pickle.dumps(fresh)).interval() == fresh.interval() != old.interval()
