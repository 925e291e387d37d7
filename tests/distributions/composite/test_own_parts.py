"""Users' and SciPy's distributions as parts of composites, against closed forms and SciPy's cdfs.

A right sampler fails one check of fit once in a million times.
"""

import math

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import special, stats

import variates as vt
from tests.distributions.composite.examples import (
    ZERO_INFLATED,
    Dwindling,
    FromCdf,
    Rayleigh,
    Tent,
    two_sided_decay,
)
from tests.distributions.densities.examples import Gapped, only
from tests.fit import assert_fits

INF = math.inf
LEVELS = np.array([1e-6, 0.13, 0.55, 0.9, 1 - 1e-6])
KNOTS = np.array([0, 0.3, 1 / 3, 1, 2, 3])
GAPPED = stats.rv_histogram(([0.8, 0, 0.2], [0, 1, 2, 3]), density=False)()


def density(low, high, f):
    return vt.Piecewise([(low, high, f)], normalize=True)


def with_cdf(low, cdf, high=INF):
    members = {"support": lambda _: (low, high), "cdf": lambda _, x: cdf(x)}
    return type("Own", (vt.ContinuousDistribution,), members)()


def cdf_of_sum(first, second, z):
    """The mean of F(z − Y) over the quantiles of Y, by the tanh-sinh rule between the knots."""
    cuts = np.unique(np.r_[0, 1, second.cdf(KNOTS), second.cdf(z - KNOTS)])
    t = np.arange(-3, 3, 1 / 32)
    s = special.expit(np.pi * np.sinh(t))
    u = (cuts[:-1, None] + np.diff(cuts)[:, None] * s).clip(1e-300, 1 - 2**-53)
    return first.cdf(z - second.ppf(u)) @ (np.pi * np.cosh(t) * s * (1 - s) / 32) @ np.diff(cuts)


DECAY = density(0, INF, lambda x: np.exp(-x))
DECAY_CDF = with_cdf(0, lambda x: 1 - np.exp(-x))

DENSITIES = {
    "hidden kink": (lambda: density(-INF, INF, two_sided_decay), stats.laplace(1 / 3)),
    "pole": (lambda: density(0, INF, lambda x: np.exp(-x) / np.sqrt(x)), stats.gamma(0.5)),
    "underflow": (lambda: density(-99, 99, lambda x: 1e-80 * np.exp(-x * x / 2)), stats.norm()),
    "cancelling": (lambda: density(-INF, INF, lambda x: 1 - np.tanh(x / 2) ** 2), stats.logistic()),
    "pdf alone": (Tent, stats.triang(0.3)),
    "cdf alone": (Rayleigh, stats.rayleigh()),
    "cdf with a gap": (Gapped, GAPPED),
    "heavy cdf": (lambda: with_cdf(-INF, lambda x: 0.5 + np.arctan(x) / np.pi), stats.cauchy()),
    "SciPy's": (lambda: vt.from_scipy(stats.laplace()), stats.laplace()),
}


@pytest.mark.parametrize("kind", DENSITIES)
def test_sums_with_a_density_of_any_kind(kind):
    make, truth = DENSITIES[kind]
    distribution = make()
    for other, other_truth in (vt.Normal(), stats.norm()), (vt.Uniform(), stats.uniform()):
        z = truth.ppf(LEVELS) + other_truth.ppf(LEVELS)
        expected = [cdf_of_sum(truth, other_truth, point) for point in z]
        assert_allclose((distribution + other).cdf(z), expected, 0, 1e-10)


@pytest.mark.parametrize(
    ("make", "truth"),
    [
        (lambda: vt.from_scipy(stats.cauchy()).iid_sum(2), stats.cauchy(0, 2)),
        (lambda: vt.from_scipy(stats.gumbel_r()) - vt.from_scipy(stats.gumbel_r()), stats.logistic),
        (lambda: DECAY_CDF.iid_sum(10), stats.gamma(10)),
        (lambda: DECAY_CDF - DECAY, stats.laplace()),
        (lambda: DECAY_CDF.truncate(3) + DECAY.truncate(100), stats.gamma(2, 103)),
        (lambda: vt.Mixture([DECAY_CDF, vt.Exponential()]) + DECAY, stats.gamma(2)),
        (lambda: only(stats.uniform(), "cdf").iid_sum(2), stats.triang(0.5, 0, 2)),
    ],
)
def test_sums_of_own_distributions_alone(make, truth):
    distribution, x = make(), truth.ppf(LEVELS)
    assert_allclose(distribution.cdf(x), LEVELS, 0, 1e-10)
    assert_allclose(distribution.pdf(x[1:-1]), truth.pdf(x[1:-1]), 1e-8)
    assert_allclose(truth.cdf(distribution.ppf(LEVELS)), LEVELS, 0, 1e-10)


def test_poles_of_a_cdf_alone():
    arcsine = with_cdf(0, lambda x: 2 / np.pi * np.arcsin(np.sqrt(x)), 1)
    z = np.array([-3, -1, -0.5, 0.3])
    expected = [cdf_of_sum(stats.logistic, stats.arcsine(-1), point) for point in z]
    assert_allclose((with_cdf(-INF, special.expit) - arcsine).cdf(z), expected, 0, 1e-10)


def test_tails_keep_their_digits_down_to_the_floor():
    assert_allclose((DECAY + DECAY).sf([600, 700]), [stats.gamma.sf(600, 2), 0], 1e-10)
    assert_allclose((DECAY_CDF + DECAY).sf([15, 45]), [stats.gamma.sf(15, 2), 0], 1e-8)


def test_a_sum_of_terms_that_are_too_noisy_is_refused():
    single = with_cdf(-INF, lambda x: special.ndtr(x).astype(np.float32))
    for distribution in single + vt.Normal(), DECAY_CDF.truncate(12) + vt.Normal():
        with pytest.raises(ValueError, match="cannot be worked out to 1e-9"):
            distribution.cdf(0)


def test_a_density_from_a_cdf_that_cancels():
    x = np.geomspace(1e-9, 1e-2, 30)
    assert_allclose(Rayleigh().pdf(x), stats.rayleigh.pdf(x), 0, 1e-11)


PARTS = {
    **{kind: DENSITIES[kind] for kind in ("pole", "pdf alone", "cdf alone", "SciPy's")},
    "pmf alone": (Dwindling, stats.poisson(3)),
    "cdf of counts": (lambda: FromCdf(0.3), stats.geom(0.3)),
    "SciPy's counts": (lambda: vt.from_scipy(stats.skellam(3, 2)), stats.skellam(3, 2)),
}


@pytest.mark.parametrize("kind", PARTS)
def test_each_operation_on_each_kind_of_part(kind):
    make, truth = PARTS[kind]
    distribution, (low, high), k = make(), truth.ppf([0.2, 0.9]), np.arange(30)
    below = truth.cdf(np.nextafter(low, -INF))
    x = np.array([-0.55, 0.45, 0.65, 1.15, 2.55])
    cut = distribution.truncate(low, high)
    for result, cdf in [
        (cut, ((truth.cdf(x) - below) / (truth.cdf(high) - below)).clip(0, 1)),
        (1.5 - 0.3 * distribution, truth.sf((1.5 - x) / 0.3)),
        (distribution + vt.Poisson(2), truth.cdf(x[:, None] - k) @ stats.poisson.pmf(k, 2)),
        (
            vt.Mixture([distribution, ZERO_INFLATED]),
            (truth.cdf(x) + (x > 0) * (1 - 0.3 * np.exp(-x))) / 2,
        ),
    ]:
        assert_allclose(result.cdf(x), cdf, 0, 1e-10)
        assert_fits(result.sample(2000, source=1), result)
    assert_fits(distribution.given(lambda x: (x >= low) & (x <= high)).sample(2000, source=2), cut)
    assert_fits(cut.sample(2000, method=vt.Rejection(distribution), source=3), cut)


@pytest.mark.parametrize(
    ("target", "proposal", "heavier"),
    [
        (vt.Exponential(2), DECAY_CDF, vt.Exponential(0.5)),
        (vt.Poisson(2) + 1, FromCdf(0.3), vt.Geometric(0.1)),
    ],
)
def test_a_proposal_whose_cdf_rounds_to_one(target, proposal, heavier):
    assert_fits(target.sample(5000, method=vt.Rejection(proposal), source=1), target)
    with pytest.raises(ValueError, match="must cover"):
        heavier.sampler(vt.Rejection(proposal))
