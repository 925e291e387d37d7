"""Rows for mixtures, truncations, clips, transforms, sums and users' discrete distributions."""

from types import SimpleNamespace

import numpy as np
from mpmath import mp
from scipy import stats

import variates as vt
from tests.common.case import Case
from tests.distributions.composite.examples import ZERO_INFLATED, FromCdf, Zeta

DIE = vt.DiscreteUniform(1, 6)


def _mixed(references, weights):
    def blend(name):
        return lambda x: np.dot(
            weights, [getattr(distribution, name)(x) for distribution in references]
        )

    names = [n for n in ("cdf", "sf", "pdf", "pmf") if all(hasattr(r, n) for r in references)]
    return SimpleNamespace(**{name: blend(name) for name in names})


def _normal_between(low, high):
    """SciPy's moments are wrong this far out, so they come from mpmath."""

    def moments(_):
        with mp.workdps(30):
            cuts = [low, high - 1, high - 0.1, high]

            def mean_of(f):
                return mp.quad(lambda x: f(x) * mp.exp((high**2 - x * x) / 2), cuts)

            total = mean_of(lambda x: 1)
            mean = mean_of(lambda x: x) / total
            m2, m3, m4 = (mean_of(lambda x, j=j: (x - mean) ** j) / total for j in (2, 3, 4))
            return [float(m) for m in (mean, m2, m3 / m2**1.5, m4 / m2**2 - 3)]

    peer = stats.truncnorm(low, high)
    return SimpleNamespace(cdf=peer.cdf, pdf=peer.pdf, ppf=peer.ppf, stats=moments)


def odds_to_share(x):
    return x / (1 + x)


def _layer():
    """An exponential loss of mean 10, less a deductible of 10, up to a limit of 40."""
    loss = stats.expon(-10, 10)
    return SimpleNamespace(
        cdf=lambda x: np.where(x < 40, loss.cdf(x), 1),
        ppf=lambda q: loss.ppf(q).clip(0, 40),
        pmf=lambda x: (x == 0) * loss.cdf(0) + (x == 40) * loss.sf(40),
    )


def _distance_from_3():
    counts = stats.poisson(3)
    return SimpleNamespace(
        cdf=lambda x: counts.cdf(3 + x) - counts.cdf(2 - x),
        pmf=lambda x: counts.pmf(3 + x) + (x > 0) * counts.pmf(3 - x),
    )


CASES = [
    Case(
        "mixture of three densities",
        vt.Mixture([vt.Normal(), vt.Normal(4, 0.5), vt.Exponential(2)], [5, 3, 2]),
        _mixed([stats.norm(), stats.norm(4, 0.5), stats.expon(0, 0.5)], [0.5, 0.3, 0.2]),
    ),
    Case(
        "nested mixture of counts",
        vt.Mixture([vt.Poisson(3), vt.Mixture([vt.Binomial(9, 0.2), DIE])]),
        _mixed([stats.poisson(3), stats.binom(9, 0.2), stats.randint(1, 7)], [0.5, 0.25, 0.25]),
    ),
    Case(
        "mixture with a varying part",
        vt.Mixture([vt.Gamma(2.5), vt.Uniform(20, 21)]),
        _mixed([stats.gamma(2.5), stats.uniform(20, 1)], [0.5, 0.5]),
        part_by_part=("composition",),
    ),
    Case("zero-inflated", ZERO_INFLATED, _mixed([stats.randint(0, 1), stats.expon()], [0.7, 0.3])),
    Case("truncated normal", vt.Normal().truncate(0, 3), stats.truncnorm(0, 3)),
    Case("normal far out", vt.Normal().truncate(-50, -40), _normal_between(-50, -40)),
    Case("truncated count", vt.Poisson(2).truncate(low=1)),
    Case("truncated zero-inflated", ZERO_INFLATED.truncate(0, 2)),
    Case("shifted exponential", vt.Exponential(2) + 1, stats.expon(1, 0.5)),
    Case("mirrored exponential", 3 - 2 * vt.Exponential(1), stats.weibull_max(1, 3, 2)),
    Case("mirrored fractional count", 2 - 0.7 * vt.Binomial(9, 0.3)),
    Case("difference of counts", vt.Poisson(3) - vt.Poisson(2), stats.skellam(3, 2)),
    Case("sum of irrational dice", 2**0.5 * DIE + DIE),
    Case("normal plus exponential", vt.Normal() + vt.Exponential(0.5), stats.exponnorm(2)),
    Case("sum of zero-inflated", ZERO_INFLATED.iid_sum(2)),
    Case("layer", (vt.Exponential(0.1) - 10).clip(0, 40), _layer()),
    Case("mirrored clipped count", -0.1 * vt.Poisson(3).clip(1.5, 5)),
    Case("exponential of a uniform", np.exp(vt.Uniform(0, np.log(8))), stats.loguniform(1, 8)),
    Case("square across 0", vt.Uniform(-1, 2) ** 2),
    Case("distance of a count", abs(vt.Poisson(3) - 3), _distance_from_3()),
    Case("user's function", vt.Exponential().transform(odds_to_share), rtol=1e-9),
    Case("ceiling", np.ceil(vt.Exponential(0.5)), stats.geom(-np.expm1(-0.5))),
    Case("user's pmf", Zeta(6.5), stats.zipf(6.5), rtol=1e-9),
    Case("user's cdf", FromCdf(0.3), stats.geom(0.3), rtol=1e-9),
]
