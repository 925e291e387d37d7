"""The distributions that `from_scipy` accepts."""

import math
import pickle
import warnings
from fractions import Fraction

import numpy as np
import pytest
import scipy.stats as st
from mpmath import mp
from numpy.testing import assert_allclose, assert_array_equal

import variates as vt
from tests.distributions.bridge.catalogue import UNIFORMS, check, examples, moments
from tests.fit import FALSE_ALARM, assert_fits

INF, NAN = math.inf, math.nan

# Poles, kinks, heavy tails, a misreported support, no cdf, a cdf by quadrature, and each kind of
# discrete distribution.
QUICK = [
    "arcsine",
    "cauchy",
    "crystalball",
    "dweibull",
    "gausshyper",
    "geninvgauss",
    "levy_l",
    "ncx2",
    "pearson3",
    "triang",
    "vonmises_line",
    "boltzmann",
    "logser",
    "poisson_binom",
    "skellam",
    "yulesimon",
    "zipf",
]


class Bell(st.rv_continuous):
    def _pdf(self, x):
        return np.exp(-x * x / 2) / math.sqrt(2 * math.pi)


class LogisticCdf(st.rv_continuous):
    def _cdf(self, x):
        return np.exp(x) / (1 + np.exp(x))


class HalvingCdf(st.rv_discrete):
    def _cdf(self, k):
        return 1 - 0.5 ** (k + 1)


class Decay(st.rv_continuous):
    def __init__(self, rate):
        super().__init__(a=0)
        self.rate = rate

    def _pdf(self, x):
        warnings.warn("slowly converging", RuntimeWarning, stacklevel=1)
        return self.rate * np.exp(-self.rate * x)

    def _rvs(self, *arguments, **options):
        raise AssertionError("SciPy's sampler was called")


@pytest.mark.parametrize(("name", "shapes"), [row for row in examples() if row[0] in QUICK])
def test_part_of_the_catalogue(name, shapes):
    frozen = getattr(st, name)(*shapes)
    check(vt.from_scipy(frozen), frozen)


@pytest.mark.parametrize(
    "frozen",
    [
        st.norm(1e9, 1e-3),
        st.lognorm(1e-4),
        st.foldnorm(1e5),
        st.truncnorm(50, INF),
        st.gamma(0.01),
        st.geom(1e-9),
        st.poisson(0),
        st.rv_histogram(([1, 0, 2], [0, 1, 2, 5]), density=False)(1, 2),
        st.rv_histogram(([1, 0, 2], [0, 1, 2, 5]), density=True),
        st.rv_discrete(values=([1, 4, 9], [0.5, 0.3, 0.2]))(loc=-3),
    ],
)
def test_awkward_distributions(frozen):
    check(vt.from_scipy(frozen), frozen)


NEWER = {
    "normal": lambda x: x,
    "uniform": lambda x: st.Uniform(a=1, b=3),
    "made": lambda x: -2 * st.make_distribution(st.gamma)(a=2) + 1,
    "truncated": lambda x: st.truncate(2 * st.exp(x) + 1, 2, 9),
    "far": lambda x: st.truncate(x, lb=60),
    "log": lambda x: st.log(st.Uniform(a=1, b=3)),
    "square": lambda x: x**2,
    "power": lambda x: 0.5**x,
    "reciprocal": lambda x: 3 / st.Uniform(a=1, b=3),
    "order": lambda x: st.order_statistic(x, r=2, n=5),
    "mixture": lambda x: st.Mixture([x, st.Normal(mu=1e3, sigma=0.01)], weights=[0.9, 0.1]),
}


@pytest.mark.parametrize("make", NEWER.values(), ids=NEWER)
def test_newer_objects(make):
    theirs = make(st.Normal(mu=1, sigma=2))
    distribution = vt.from_scipy(theirs)
    check(distribution, theirs)
    assert distribution.sampler().method == "interpolation"
    assert distribution == vt.from_scipy(make(st.Normal(mu=1, sigma=2)))


@pytest.mark.skipif(not hasattr(st, "Binomial"), reason="it came with SciPy 1.16")
def test_newer_discrete_objects():
    distribution = vt.from_scipy(st.Binomial(n=10, p=0.3))
    assert isinstance(distribution, vt.DiscreteDistribution)
    assert_array_equal(
        distribution.sample(500, source=1), vt.Binomial(10, 0.3).sample(500, source=1)
    )


def test_users_subclasses():
    for theirs, truth in (Bell(), st.norm), (LogisticCdf(), st.logistic), (Decay(1), st.expon):
        distribution = vt.from_scipy(theirs)
        x = pickle.loads(pickle.dumps(distribution)).sample(
            len(UNIFORMS), source=vt.Replay(UNIFORMS)
        )
        assert_allclose(truth.cdf(x), UNIFORMS, 0, 1e-10)
        assert distribution.pdf(1) == pytest.approx(truth.pdf(1), 1e-9)
        assert distribution.cdf(1e4) == 1
    assert_allclose(moments(vt.from_scipy(HalvingCdf())), moments(vt.Geometric(0.5, start=0)))


def test_a_fractional_loc_keeps_every_mass():
    distribution, k = vt.from_scipy(st.poisson(3, loc=0.1)), np.arange(12)
    assert_allclose(distribution.pmf(k + 0.1), st.poisson.pmf(k, 3), 1e-14)  # SciPy gives 0 at 4.1.
    assert_fits(distribution.sample(20_000, source=1), distribution)


def test_equality_is_by_defining_values():
    distribution = vt.from_scipy(st.gamma(2))
    same = [st.gamma(a=2.0), st.gamma(np.float32(2), 0, scale=1), st.gamma(Fraction(2))]
    assert {distribution, *map(vt.from_scipy, same)} == {distribution}
    assert repr(distribution) == "from_scipy(gamma(a=2))"
    assert distribution != vt.from_scipy(st.gamma(3))
    assert distribution != vt.from_scipy(st.chi2(2))
    assert vt.from_scipy(st.norm) == vt.from_scipy(st.norm()) == vt.from_scipy(st.Normal())
    assert vt.from_scipy(Decay(2)) == vt.from_scipy(Decay(2)) != vt.from_scipy(Decay(3))


def test_changing_the_original_changes_nothing():
    theirs = Decay(2)
    distribution = vt.from_scipy(theirs)
    theirs.rate = 5
    assert distribution.pdf(0) == 2


@pytest.mark.parametrize(
    ("frozen", "expected"),
    [
        (st.cauchy(), (NAN, NAN, NAN, NAN)),
        (st.levy_l(), (-INF, INF, NAN, NAN)),
        (st.t(2), (0, INF, NAN, NAN)),
        (st.t(4), (0, 2, 0, INF)),
        (st.jf_skew_t(1, 1), (0, INF, NAN, NAN)),  # t(2), by a formula that cancels.
        (st.pareto(2.5), (5 / 3, 20 / 9, INF, INF)),
        (st.yulesimon(1.5), (3, INF, NAN, NAN)),
        (st.binom(10, 1), (10, 0, NAN, NAN)),
    ],
)
def test_moments_follow_our_rules(frozen, expected):
    assert_allclose(moments(vt.from_scipy(frozen)), expected, 1e-9, 1e-9)


def test_tails_keep_their_digits():
    normal = vt.from_scipy(st.norm())
    assert normal.sf(30) == pytest.approx(float(mp.ncdf(-30)), rel=1e-11, abs=0)
    assert normal.logsf(50) == pytest.approx(float(mp.log(mp.ncdf(-50))), 1e-12)
    # SciPy has these two as 1 − cdf, which is 0.
    assert vt.from_scipy(st.rice(0)).sf(20) == pytest.approx(math.exp(-200), rel=1e-11, abs=0)
    exact = math.exp(-100) / (math.e + 1)
    assert vt.from_scipy(st.dlaplace(1)).sf(100) == pytest.approx(exact, rel=1e-12, abs=0)


def test_the_integral_beats_a_cdf_by_quadrature():
    area = mp.quad(lambda x: x**1.3 * mp.exp(-0.75 * (x + 1 / x)), [0, 1, 5.832200689])
    exact = float(area / 2 / mp.besselk(2.3, 1.5))  # SciPy misses it by 1e-9.
    assert vt.from_scipy(st.geninvgauss(2.3, 1.5)).cdf(5.832200689) == pytest.approx(exact, 1e-12)


def test_it_composes():
    normal, counts = vt.from_scipy(st.norm()), vt.from_scipy(st.poisson(2))
    assert normal.truncate(40).mean() == pytest.approx(vt.Normal().truncate(40).mean(), 1e-9)
    assert (normal + vt.Normal()).cdf(1) == pytest.approx(st.norm.cdf(0.5**0.5), 1e-9)
    assert counts.iid_sum(3).pmf(5) == pytest.approx(st.poisson.pmf(5, 6), 1e-10)
    mixed = vt.Mixture([counts, 2 * normal])
    assert mixed.cdf(0) == pytest.approx(math.exp(-2) / 2 + 0.25, 1e-12)
    assert_fits(normal.truncate(-1, 2).sample(20_000, source=vt.LCG(1)), st.truncnorm(-1, 2))


def test_our_cdf_works_in_kstest():
    distribution = vt.Gamma(2.5, 2)
    values = distribution.sample(5000, source=1)
    ours, theirs = (st.kstest(values, f) for f in (distribution.cdf, st.gamma(2.5, scale=0.5).cdf))
    assert ours.pvalue == pytest.approx(theirs.pvalue, 1e-9)
    assert st.kstest(values, vt.Gamma(2.8, 2).cdf).pvalue < FALSE_ALARM < ours.pvalue


@pytest.mark.parametrize(
    ("distribution", "theirs"),
    [
        (vt.Gamma(2.5), st.gamma(2.5)),
        (vt.Poisson(9), st.poisson(9)),
        (vt.Normal().truncate(0), st.halfnorm()),
    ],
)
def test_our_distributions_work_in_probplot(distribution, theirs):
    values = distribution.sample(200, source=1)
    for got, want in zip(
        *(st.probplot(values, dist=d) for d in (distribution, theirs)), strict=True
    ):
        assert_allclose(got, want, 1e-9)
