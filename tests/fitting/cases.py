"""Each family beside SciPy's, with members over its range, and a likelihood written apart."""

import warnings
from collections.abc import Callable
from typing import NamedTuple

import attrs
import numpy as np
from scipy import optimize, stats

import variates as vt


class Case(NamedTuple):
    family: type
    scipy: Callable  # From our parameters to SciPy's distribution, and its arguments.
    members: list[tuple]  # The first is an ordinary one.
    scipy_fixed: dict | None = None  # For SciPy's own `fit`, where it has the same parameters.
    fixed: tuple[str, ...] = ()

    @property
    def names(self):
        return list(attrs.fields_dict(self.family))

    def held(self, member):
        return {n: x for n, x in zip(self.names, member, strict=False) if n in self.fixed}

    def draw(self, member, size, seed):
        distribution, *arguments = self.scipy(*member)
        return distribution.rvs(*arguments, size=size, random_state=np.random.default_rng(seed))

    def parameters(self, d):
        return [getattr(d, name) for name in self.names[: len(self.members[0])]]


def _pert(low, mode, high):
    a = 1 + 4 * (mode - low) / (high - low)
    return stats.beta, a if 1 <= a <= 5 else np.nan, 6 - a, low, high - low


def _plain(distribution):
    return lambda *parameters: (distribution, *parameters)


def _from_zero(distribution):
    return lambda shape, scale: (distribution, shape, 0, scale)


ZERO, UNIT = {"floc": 0}, {"floc": 0, "fscale": 1}
PLACES = [(3, 2), (-5e3, 1e-3)]
CONTINUOUS = [
    Case(vt.Normal, _plain(stats.norm), PLACES, {}),
    Case(vt.Logistic, _plain(stats.logistic), PLACES, {}),
    Case(vt.Gumbel, _plain(stats.gumbel_r), PLACES, {}),
    Case(vt.Laplace, _plain(stats.laplace), PLACES, {}),
    Case(vt.Cauchy, _plain(stats.cauchy), PLACES, {}),
    Case(vt.StudentT, _plain(stats.t), [(3, 1, 2), (0.5, -40, 0.1), (7, 0, 1e3)], {}),
    Case(vt.LogNormal, lambda m, s: (stats.lognorm, s, 0, np.exp(m)), [(1, 0.5), (-9, 6)], ZERO),
    Case(vt.Exponential, lambda rate: (stats.expon, 0, 1 / rate), [(2,), (1e-7,)], ZERO),
    Case(vt.Gamma, lambda a, b: (stats.gamma, a, 0, 1 / b), [(3, 2), (0.05, 9), (1e4, 1)], ZERO),
    Case(vt.Weibull, _from_zero(stats.weibull_min), [(1.5, 9), (0.1, 1), (200, 1e-4)], ZERO),
    Case(vt.LogLogistic, _from_zero(stats.fisk), [(3, 2), (0.2, 1e3), (90, 1)], ZERO),
    Case(vt.InverseGamma, _from_zero(stats.invgamma), [(3, 2), (0.2, 1), (500, 1e3)], ZERO),
    Case(vt.InverseGaussian, lambda m, s: (stats.invgauss, m / s, 0, s), [(2, 5), (9, 0.9)], ZERO),
    Case(vt.ChiSquared, _plain(stats.chi2), [(4,), (0.1,), (1e4,)], UNIT),
    Case(vt.F, _plain(stats.f), [(4, 6), (0.5, 1), (12, 9)], UNIT),
    Case(vt.Beta, _plain(stats.beta), [(2, 5), (0.3, 0.4), (900, 40)], UNIT),
    Case(vt.Pareto, lambda x, a: (stats.pareto, a, 0, x), [(2, 3), (1e4, 0.2)], ZERO),
    Case(
        vt.GeneralizedPareto, _plain(stats.genpareto), [(0.2, 1, 2), (-0.6, 0, 1), (2, -9, 5)], {}
    ),
    Case(
        vt.GeneralizedExtremeValue,
        lambda shape, *rest: (stats.genextreme, -shape, *rest),
        [(0.1, 5, 2), (-0.6, 0, 1), (0, 1e3, 9), (1.5, 0, 1)],
        {},
    ),
    Case(vt.Uniform, lambda a, b: (stats.uniform, a, b - a), [(2, 5), (-1e6, 1)], {}),
    Case(
        vt.Triangular,
        lambda a, c, b: (stats.triang, (c - a) / (b - a), a, b - a),
        [(1, 3, 8), (0, 0, 1), (-9, 4.5, 5)],
        {},
    ),
    Case(vt.PERT, _pert, [(1, 4, 8), (0, 0, 1), (20, 25, 60), (0, 1, 1)]),
]
DISCRETE = [
    Case(vt.Poisson, _plain(stats.poisson), [(4,), (0.1,), (1e5,)]),
    Case(vt.Bernoulli, _plain(stats.bernoulli), [(0.3,), (0.97,)]),
    Case(vt.Binomial, _plain(stats.binom), [(20, 0.3), (10**6, 0.999)], fixed=("n",)),
    Case(vt.Geometric, _plain(stats.geom), [(0.2,), (0.9,), (1e-6,)]),
    Case(vt.NegativeBinomial, _plain(stats.nbinom), [(3, 0.3), (0.1, 0.01), (40, 1e-4)]),
    Case(vt.BetaBinomial, _plain(stats.betabinom), [(20, 2, 3), (500, 0.2, 0.4)], fixed=("n",)),
    Case(vt.Zipf, _plain(stats.zipf), [(1.8,), (1.4,), (5,)]),
    Case(vt.DiscreteUniform, lambda a, b: (stats.randint, a, b + 1), [(-3, 30), (0, 10**6)]),
    Case(
        vt.Hypergeometric,
        lambda good, bad, draws: (stats.hypergeom, good + bad, good, draws),
        [(50, 120, 30), (900, 9000, 200)],
        fixed=("good", "draws"),
    ),
]
CASES = CONTINUOUS + DISCRETE


def name_of(case):
    return case.family.__name__


def loglik(case, parameters, data, weights=1, upper=None, truncated=(-np.inf, np.inf)):
    """By SciPy's functions. Intervals and the window include their ends."""
    with np.errstate(all="ignore"), warnings.catch_warnings(action="ignore"):
        distribution, *arguments = case.scipy(*parameters)
        discrete, upper = case in DISCRETE, data if upper is None else upper
        exact = data == upper
        terms = np.empty(len(data))
        density = distribution.logpmf if discrete else distribution.logpdf
        terms[exact], recorded = density(data[exact], *arguments), 0
        if not exact.all() or np.isfinite(truncated).any():
            lows = np.append(np.maximum(data[~exact], truncated[0]), truncated[0]) - discrete
            highs = np.append(np.minimum(upper[~exact], truncated[1]), truncated[1])
            tails = distribution.sf([lows, highs], *arguments)
            *terms[~exact], recorded = np.log(tails[0] - tails[1])
        total = np.sum(weights * (terms - recorded))
    return total if np.isfinite(total) else -np.inf


def best_by_scipy(case, start, fixed, evaluations=150, **data):
    """The likelihood that Nelder and Mead's search reaches, or whole steps for whole parameters."""
    start = np.array(start, float)
    free = [i for i in range(len(start)) if case.names[i] not in fixed]

    def loss(values):
        parameters = start.copy()
        parameters[free] = values
        return min(-loglik(case, parameters, **data), 1e300)

    if case.family in (vt.DiscreteUniform, vt.Hypergeometric):
        steps = np.stack(np.meshgrid(*[[-9, -2, -1, 0, 1, 2, 9]] * len(free)), -1)
        return -min(loss(start[free] + step) for step in steps.reshape(-1, len(free)))
    options = {"maxfev": evaluations, "xatol": 0, "fatol": 1e-9}
    return -optimize.minimize(loss, start[free], method="Nelder-Mead", options=options).fun
