"""The warning about infinite variance: its power and its false alarms, over 20 seeds each."""

import warnings

import numpy as np
import pytest

import variates as vt

UNIFORM, NORMAL, EXPONENTIAL = vt.Uniform(), vt.Normal(), vt.Exponential()

HEAVY = {
    "light proposal": (lambda x: np.exp(x) / (1 + x * x), EXPONENTIAL),
    "pole": (lambda x: x**-0.75, UNIFORM),
    "Cauchy": (lambda u: np.tan(np.pi * (u - 0.5)), UNIFORM),
    "downward, under a large mean": (lambda x: 1e9 - x, vt.Pareto(1, 1.3)),
}
ORDINARY = {
    "polynomial": (lambda x: x**4, UNIFORM),
    "logarithm": (np.log, UNIFORM),
    "fourth moment": (lambda z: z**4, NORMAL),
    "lognormal": (np.exp, NORMAL),
    "wide lognormal": (lambda z: np.exp(1.5 * z), NORMAL),
    "Pareto with a variance": (lambda x: x, vt.Pareto(1, 3)),
    "rare event": (lambda z: z > 3.5, NORMAL),
    "rare payoff": (lambda z: np.maximum(np.exp(z) - 15, 0), NORMAL),
    "rare count": (lambda k: k, vt.Poisson(0.001)),
    "narrow peak": (lambda u: np.exp(-((2000 * (u - 0.5)) ** 2)), UNIFORM),
}


def warnings_in_20(f, distribution, **options):
    with warnings.catch_warnings(record=True, action="always") as caught:
        for seed in range(20):
            vt.expect(f, distribution, size=10**5, source=seed, **options)
    assert all(w.category is vt.HeavyTailWarning and w.filename == __file__ for w in caught)
    return len(caught)


@pytest.mark.parametrize("case", HEAVY)
def test_infinite_variance_is_reported(case):
    assert warnings_in_20(*HEAVY[case]) >= 19


@pytest.mark.parametrize("method", ["antithetic", "stratified", "sobol"])
def test_every_method_reports_it(method):
    assert warnings_in_20(*HEAVY["light proposal"], method=method) >= 19


@pytest.mark.parametrize("case", ORDINARY)
def test_finite_variance_is_not(case):
    assert warnings_in_20(*ORDINARY[case]) == 0
