"""Functions of one distribution, against SciPy, exact sums and values from mpmath."""

import math
import pickle

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import special, stats

import variates as vt
from tests.distributions.composite.examples import ZERO_INFLATED

LEVELS = np.array([1e-12, 1e-3, 0.2, 0.5, 0.9, 1 - 1e-6])
COUNTS = np.arange(200)


@pytest.mark.parametrize(
    ("value", "want", "rtol"),
    [
        (lambda: (vt.Normal(1, 1) ** 2).cdf(2), 0.6527565366822697, 1e-12),
        (
            lambda: vt.Gamma(3).transform(lambda x: x / (1 + x)).sf(0.98),
            6.556228522036291e-19,
            1e-9,
        ),
        (lambda: abs(vt.Poisson(3) - 3).pmf(1), 0.39207316339692855, 1e-12),
        (lambda: abs(vt.Normal()).cdf(1e-200), 1e-200 * math.sqrt(2 / math.pi), 1e-12),
        (lambda: abs(vt.Normal(1, 1)).logsf(60), special.log_ndtr(-59), 1e-12),
        (lambda: (1 / vt.Normal()).sf(1e30), 1e-30 / math.sqrt(2 * math.pi), 1e-12),
        (lambda: (vt.Poisson(3) ** 2).logpmf(1e6), stats.poisson(3).logpmf(1000), 1e-12),
        (lambda: np.sqrt(vt.Gamma(0.5)).pdf(0), 2 / math.sqrt(math.pi), 1e-12),
        (lambda: abs(vt.Gamma(2) - 1).cdf(1e-20), 2e-20 / math.e, 1e-12),
        # This annuity cancels to noise near a rate of 0.
        (
            lambda: vt.Uniform(0, 0.1).transform(lambda r: (1 - (1 + r) ** -2) / r).mean(),
            10 * math.log(1.1) + 1 / 1.1,
            1e-9,
        ),
        # The floats run out before these tails do.
        (lambda: vt.Uniform().transform(lambda u: -math.log(1 - u)).std(), 1, 1e-9),
        (lambda: vt.Beta(0.5, 0.5).transform(special.logit).std(), math.pi, 1e-6),
        (lambda: np.log(1 - vt.Beta(2, 3)).mean(), -7 / 12, 1e-10),
        (lambda: (1 / (1 - vt.Beta(2, 3))).mean(), 2, 1e-9),
        (lambda: (1 / (1 - vt.Beta(2, 1))).mean(), math.inf, 0),
        (lambda: vt.Uniform().transform(lambda x: 3).mean(), 3, 0),
        # Nearly a quarter of this gamma underflows.
        (lambda: np.log(vt.Gamma(0.002)).mean(), special.digamma(0.002), 1e-10),
        (lambda: np.log(vt.Gamma(0.002)).logcdf(-5000), -10 - special.gammaln(1.002), 1e-12),
        (lambda: (1 / vt.Geometric(1e-7)).mean(), -1e-7 * math.log(1e-7) / (1 - 1e-7), 1e-10),
        (lambda: (1.99 ** vt.Geometric(0.5)).mean(), 199, 1e-10),
        (lambda: (2 ** vt.Geometric(0.5)).mean(), math.inf, 0),
        (lambda: vt.Geometric(0.5).transform(lambda k: 2**k).mean(), math.inf, 0),
        (lambda: np.exp(vt.Poisson(5)).kurtosis(), 4.361001656838677e88, 1e-9),  # By its mgf.
        (lambda: abs(vt.DiscreteUniform(1, 6) - 3).ppf(0.5), 1, 0),
        (lambda: abs(0.1 * vt.Poisson(3) - 0.3).pmf(0.1), 0.39207316339692855, 1e-12),
        (lambda: np.log1p(ZERO_INFLATED).sf(math.log(3)), 0.3 * math.exp(-2), 1e-12),
        (lambda: abs(ZERO_INFLATED - 1).pmf(1), 0.7, 1e-12),
        (lambda: vt.Categorical([1, 3], ["a", "b"]).transform({"a": 4, "b": 8}.get).mean(), 7, 0),
    ],
)
def test_values(value, want, rtol):
    assert value() == pytest.approx(want, rtol, 0)


@pytest.mark.parametrize(
    ("build", "peer"),
    [
        (lambda: vt.Normal(1, 1) ** 2, stats.ncx2(1, 1)),
        (lambda: abs(vt.Normal(1, 1)), stats.foldnorm(1)),
        (lambda: np.log(vt.Gamma(2.5)), stats.loggamma(2.5)),
        (lambda: np.sqrt(vt.Gamma(1.5, 0.5)), stats.maxwell()),
        (lambda: vt.Exponential() ** -0.2, stats.invweibull(5)),
        (lambda: np.sinh(vt.Normal()), stats.johnsonsu(0, 1)),
        (lambda: vt.Normal().transform(lambda x: 1 / (1 + math.exp(x))), stats.johnsonsb(0, 1)),
        (lambda: vt.Exponential().transform(math.log, math.exp), stats.gumbel_l()),
    ],
)
def test_a_transform_matches_scipy(build, peer):
    d, x = build(), peer.ppf(LEVELS[1:])
    assert d.support() == peer.support()
    for name in "cdf", "sf", "pdf":
        assert_allclose(getattr(d, name)(x), getattr(peer, name)(x), 1e-9, err_msg=name)
    assert_allclose(d.ppf(LEVELS[1:]), x, 1e-9, 1e-15)
    assert_allclose((d.mean(), d.var()), peer.stats(), 1e-8, 1e-14)


@pytest.mark.parametrize(
    "f",
    [lambda k: k % 3, lambda k: max(k - 2, 0), lambda k: (k - 2.5) ** 2, lambda k: k > 3, np.sqrt],
)
def test_any_function_of_a_count(f):
    d, masses = vt.Poisson(3).transform(f), stats.poisson(3).pmf(COUNTS)
    values = np.array([f(k) for k in COUNTS.tolist()], float)
    for y in np.unique(values[:9]):
        assert d.pmf(y) == pytest.approx(masses[values == y].sum(), 1e-12)
        assert d.sf(y) == pytest.approx(masses[values > y].sum(), 1e-12)
    assert d.mean() == pytest.approx(masses @ values, 1e-12)
    assert set(d.sample(200, source=1).tolist()) <= set(values)


def test_a_flat_stretch_is_an_atom():
    d, same = vt.Gamma(2).transform(lambda x: min(max(x - 1, 0), 2)), (vt.Gamma(2) - 1).clip(0, 2)
    x = [0, 0.5, 2]
    assert_allclose([d.pmf(x), d.cdf(x)], [same.pmf(x), same.cdf(x)], 1e-12)
    assert d.mean() == pytest.approx(3 / math.e - 5 / math.e**3, 1e-10)


def test_a_step_function_is_discrete():
    d = vt.Normal().transform(lambda x: round(x, 1))
    assert d.pmf(0.1 * 3) == pytest.approx(special.ndtr(0.35) - special.ndtr(0.25), 1e-12)
    assert d.var() == pytest.approx(1 + 0.01 / 12, 1e-12)  # Sheppard's correction.


def test_a_jump_leaves_a_gap():
    d = vt.Uniform().transform(lambda x: x if x < 0.5 else x + 1)
    assert_allclose([d.pdf([0.2, 1, 1.7]), d.cdf([0.2, 1, 1.7])], [[1, 0, 1], [0.2, 0.5, 0.7]])


@pytest.mark.parametrize(
    ("d", "f", "family"),
    [
        (vt.Normal(1, 2), np.exp, vt.LogNormal),
        (vt.Normal(1, 0.5), lambda x: 0.1**x, vt.LogNormal),
        (vt.LogNormal(1, 2), np.log10, vt.Normal),
        (vt.LogNormal(1, 2), lambda x: 3 / x, vt.LogNormal),
        (vt.Exponential(3), np.exp, vt.Pareto),
        (vt.Exponential(3), np.sqrt, vt.Weibull),
        (vt.Exponential(3), lambda x: -np.log(x), vt.Gumbel),
        (vt.Exponential(3), np.reciprocal, vt.InverseGamma),
        (vt.Weibull(2, 3), lambda x: -np.log(x), vt.Gumbel),
        (vt.Weibull(2, 3), np.square, vt.Weibull),
        (vt.Gumbel(1, 2), lambda x: np.exp(1 - x / 2), vt.Weibull),
        (vt.Pareto(2, 3), np.square, vt.Pareto),
        (vt.Pareto(2, 3), lambda x: np.log(x) - math.log(2), vt.Exponential),
        (vt.Uniform(), lambda x: -np.log(x), vt.Exponential),
        (vt.Uniform(), lambda x: x**3, vt.Beta),
        (vt.Uniform(0, 2), lambda x: x**-0.5, vt.Pareto),
        (vt.Beta(3, 1), lambda x: -np.log(x), vt.Exponential),
        (vt.Normal(), np.square, vt.ChiSquared),
        (vt.Normal(0, 3), np.square, vt.Gamma),
        (vt.StudentT(5), np.square, vt.F),
        (vt.Gamma(2, 3), lambda x: 2 / x, vt.InverseGamma),
        (vt.InverseGamma(2, 3), np.reciprocal, vt.Gamma),
        (vt.ChiSquared(3), np.reciprocal, vt.InverseGamma),
        (vt.F(3, 5), np.reciprocal, vt.F),
        (vt.Cauchy(1, 2), np.reciprocal, vt.Cauchy),
        (vt.Laplace(0, 2), abs, vt.Exponential),
        (vt.Logistic(1, 2), np.exp, vt.LogLogistic),
        (vt.LogLogistic(2, 3), np.log, vt.Logistic),
        (vt.LogLogistic(2, 3), lambda x: x**-2, vt.LogLogistic),
    ],
)
def test_closed_forms(d, f, family):
    result, grid = f(d), (np.arange(2000) + 0.5) / 2000
    assert type(result) is family
    assert_allclose(result.cdf(np.sort(f(d.ppf(grid)))), grid, 0, 1e-3)


def test_closed_forms_take_arrays():
    assert np.exp(vt.Normal([0, 1], 2)) == vt.LogNormal([0, 1], 2)
    with pytest.raises(ValueError, match="one entry at a time"):
        np.exp(vt.Gamma([1, 2]))


def test_ufuncs_and_numpy_numbers():
    d, two = vt.Gamma(3), np.float64(2)
    assert (two * d, two + d, two - d, two / d, two**d) == (2 * d, 2 + d, 2 - d, 2 / d, 2**d)
    assert (np.negative(d), np.power(d, 3), np.exp2(d)) == (-d, d**3, 2**d)
    assert (np.maximum(1, d), np.minimum(d, 4), np.clip(d, 1, 4)) == (
        d.clip(1),
        d.clip(None, 4),
        d.clip(1, 4),
    )
    assert two != d
    for refused in np.isnan, np.modf, lambda d: np.hypot(d, 1), lambda d: np.ones(2) * d:
        with pytest.raises(TypeError):
            refused(d)


@pytest.mark.parametrize(
    "text",
    [
        "abs({0}) ** 0.5",
        "np.log1p(2 ** {0})",
        "(-3) / {0}",
        "{0} ** (-3)",
        "{0}.transform(np.tanh)",
    ],
)
def test_a_repr_is_the_expression(text):
    text = text.format(vt.Uniform(-1, 2))
    d = eval(text, {"np": np, **vars(vt)})
    assert repr(d) == text
    assert pickle.loads(pickle.dumps(d)) == d


def test_draws_are_the_function_of_the_operand_s():
    d = vt.Gamma(2.5)
    assert np.log(d).methods == d.methods
    assert np.log(d).sample(9, source=3).tolist() == np.log(d.sample(9, source=3)).tolist()
    for end in 0, 1 - 2**-53:
        assert math.isfinite(np.log(d).sample(method="inversion", source=vt.Replay([end])))
    assert np.isfinite(np.log(vt.Gamma(0.002)).sample(100, source=1)).all()


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: vt.Normal(1, 1).transform(lambda x: x * x), r"monotone.* near -?0\.00.*truncate"),
        (lambda: vt.Normal(10, 1).transform(lambda x: x * x), "monotone"),
        (lambda: np.sin(vt.Exponential()), r"turns round near 1\.57"),
        (lambda: vt.Geometric(1e-8).transform(lambda k: k % 2), "too many values"),
        (lambda: vt.Normal(3, 1).transform(math.log), "finite number.*truncate"),
        (lambda: vt.Poisson(3).transform(lambda k: 1 / k), "at 0"),
        (lambda: vt.Gamma(2).transform(np.cbrt, np.square), "inverse must undo f"),
        (lambda: np.log(vt.Normal(3, 1)), r"negative.*0\.00135.*truncate\(low=0\)"),
        (lambda: np.sqrt(vt.Poisson(3) - 1), "negative"),
        (lambda: np.log(vt.Poisson(3)), r"atom of mass 0\.0498"),
        (lambda: 1 / ZERO_INFLATED, "atom of mass 0.7"),
        (lambda: (0.1 * vt.Poisson(3) - 0.1 * 3) ** -1, "atom"),
        (lambda: (-2) ** vt.Normal(), "above 0"),
    ],
)
def test_refusals(call, message):
    with pytest.raises(ValueError, match=message):
        call()


def test_a_fault_in_f_is_the_user_s_own_error():
    with pytest.raises(TypeError, match="f must be a function"):
        vt.Normal().transform(3)
    with pytest.raises(TypeError, match="positional argument"):
        vt.Normal().transform(lambda x, y: x + y)


@pytest.mark.parametrize("sign", [1, -1])
def test_rounding_to_cents_follows_sheppard(sign):
    """Rounding a smooth density to steps of h keeps its mean, and adds h²/12 to its variance."""
    exact = vt.LogNormal(1, 0.8)
    d = exact.transform(lambda x: sign * np.round(x, 2))
    assert d.mean() == pytest.approx(sign * exact.mean(), rel=1e-10)
    assert d.var() == pytest.approx(exact.var() + 0.01**2 / 12, rel=1e-10)
    assert d.expectation(np.square) == pytest.approx(d.var() + d.mean() ** 2, rel=1e-9)
    assert d.pmf(sign * 0.1 * 3) == pytest.approx(exact.cdf(0.305) - exact.cdf(0.295), rel=1e-9)


def test_whole_blocks_of_a_heavy_tail():
    k = np.arange(1, 10**6)
    masses = -np.diff(stats.lognorm(1, scale=4).sf(np.append(0, k)))
    blocks = 5 * np.ceil(vt.LogNormal(math.log(4), 1))
    assert blocks.moment(5) == pytest.approx(masses @ (5.0 * k) ** 5, rel=1e-9)
    at_risk = blocks.ppf(0.99)
    excess = masses @ np.maximum(5 * k - at_risk, 0)
    assert blocks.expected_shortfall(0.99) == pytest.approx(at_risk + excess / 0.01, rel=1e-9)
    some = blocks.truncate(12, 40)
    assert some.support() == (15, 40)
    assert some.mean() == pytest.approx(np.average(5 * k[2:8], weights=masses[2:8]), rel=1e-12)


def test_a_pole_that_rounding_keeps_finite():
    cauchy = vt.Uniform().transform(lambda u: np.tan(np.pi * (u - 0.5)))
    assert cauchy.support() == (-np.inf, np.inf) and math.isnan(cauchy.mean())
    assert vt.Uniform().transform(lambda u: 1 / (u + 1e-14)).support()[1] == 1e14
