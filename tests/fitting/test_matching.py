"""Members from their moments and their quantiles, which SciPy supplies."""

import numpy as np
import pytest

import variates as vt
from tests.fitting.cases import CASES, CONTINUOUS, name_of

LEVELS = {1: [0.9], 2: [0.1, 0.9], 3: [0.05, 0.5, 0.8]}


@pytest.mark.parametrize("case", CONTINUOUS, ids=name_of)
def test_quantiles_give_the_member_back(case):
    for member in case.members:
        scipy, *arguments = case.scipy(*member)
        levels = LEVELS[len(member)]
        values = scipy.ppf(levels, *arguments)
        found = case.family.from_quantiles(dict(zip(levels, values, strict=True)))
        assert found.ppf(levels) == pytest.approx(values, rel=1e-9)
        if member == case.members[0]:
            assert case.parameters(found) == pytest.approx(member, rel=1e-7)


@pytest.mark.parametrize("case", [c for c in CASES if len(c.members[0]) < 3], ids=name_of)
def test_moments_give_the_member_back(case):
    extra = {vt.Zipf: [(3.5,)], vt.Cauchy: []}.get(case.family, case.members[:1])
    for member in extra + case.members[1:]:
        scipy, *arguments = case.scipy(*member)
        with np.errstate(all="ignore"):
            mean, std = scipy.mean(*arguments), scipy.std(*arguments)
        if np.isfinite([mean, std]).all() and std > 0:
            found = case.family.from_moments(mean, std)
            assert case.parameters(found) == pytest.approx(member, rel=1e-7)


def test_values_worked_by_hand():
    sigma = vt.LogNormal.from_quantiles({0.1: 20, 0.9: 80}).sigma
    assert sigma == pytest.approx(0.5408656188293053, rel=1e-12)
    assert vt.Exponential.from_moments(4) == vt.Exponential(0.25)
    assert vt.Geometric.from_moments(1, 2**0.5) == vt.Geometric(0.5, start=0)
    assert vt.Gamma.from_moments([10, 6], [5, 3]) == vt.Gamma([4, 4], [0.4, 2 / 3])
    assert vt.Uniform.from_quantiles({1: 9, 0: 2}) == vt.Uniform(2, 9)
    assert vt.Pareto.from_quantiles({0: 2, 0.75: 4}).shape == pytest.approx(2)
    assert vt.PERT.from_quantiles({0: 0, 0.5: 2, 1: 4}).mode == pytest.approx(2)
    assert vt.Normal.from_quantiles({0.1: -1, 0.5: 0, 0.9: 1}).mu == pytest.approx(0)


@pytest.mark.parametrize("family", [vt.Gamma, vt.Weibull, vt.LogNormal, vt.LogLogistic])
@pytest.mark.parametrize(("mean", "std"), [(1e-12, 3e-12), (1e9, 1), (1, 100)])
def test_any_scale_or_spread(family, mean, std):
    found = family.from_moments(mean, std)
    assert (found.mean(), found.std()) == pytest.approx((mean, std), rel=1e-8, abs=0)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: vt.Gamma.from_moments(-1, 1), "between 0 and inf"),
        (lambda: vt.Gamma.from_moments(1, 0), "std must be"),
        (lambda: vt.Beta.from_moments(0.5, 0.6), "std must be below"),
        (lambda: vt.NegativeBinomial.from_moments(4, 1), "always above its mean"),
        (lambda: vt.Binomial.from_moments(4, 1.1), "comes nearest"),
        (lambda: vt.Exponential.from_moments(4, 1), "leave std out"),
        (lambda: vt.Cauchy.from_moments(0, 1), "no mean"),
        (lambda: vt.F.from_moments(0.5, 1), "no F has"),
        (lambda: vt.Triangular.from_moments(0, 1), "3 parameters"),
        (lambda: vt.Poisson.from_quantiles({0.5: 3}), "from_moments"),
        (lambda: vt.Gamma.from_quantiles({0.5: 3}), "needs 2 quantiles"),
        (lambda: vt.Gamma.from_quantiles({10: 3, 90: 5}), "from 0 to 1"),
        (lambda: vt.Gamma.from_quantiles({0.1: 5, 0.9: 3}), "must rise"),
        (lambda: vt.Gamma.from_quantiles({0.1: -1, 0.9: 3}), "between 0 and inf"),
        (lambda: vt.Gamma.from_quantiles({0: 1, 0.9: 3}), "cannot include 0"),
        (lambda: vt.Gamma.from_quantiles({0.1: 1, 0.5: 2, 0.9: 9}), "give only 2"),
        (lambda: vt.Triangular.from_quantiles({0.1: 1, 0.5: 2, 0.9: 99}), "comes nearest"),
        (lambda: vt.StudentT.from_quantiles({0.1: -1, 0.5: 0, 0.9: 1}), "every shape"),
        (lambda: vt.F.from_quantiles({0.1: 50, 0.9: 51}), "no F has"),
    ],
)
def test_what_no_member_has_is_refused(call, message):
    with pytest.raises(ValueError, match=message):
        call()
