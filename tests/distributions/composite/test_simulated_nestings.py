"""Random nestings of every operation, against the same arithmetic done on draws.

Each comparison is within the Dvoretzky–Kiefer–Wolfowitz bound, which a right distribution passes
all but once in ten million times.
"""

import math
import operator
import os

import numpy as np
from hypothesis import HealthCheck, example, given, settings
from hypothesis import strategies as st

import variates as vt
from tests.distributions.composite.examples import ZERO_INFLATED
from tests.fit import just_below

SIZE = 20_000
BOUND = math.sqrt(8.4 / SIZE)
EXAMPLES = int(os.environ.get("NESTINGS", 15))  # Set it higher for a longer search.

LEAVES = {
    "count": (vt.Poisson(2.5), lambda rng, n: rng.poisson(2.5, n)),
    "list": (
        vt.Categorical([1, 2, 1], [-0.5, 0.1, 2]),
        lambda rng, n: rng.choice([-0.5, 0.1, 0.1, 2], n),
    ),
    "normal": (vt.Normal(0.5, 1), lambda rng, n: rng.normal(0.5, 1, n)),
    "uniform": (vt.Uniform(-1, 0.3), lambda rng, n: rng.uniform(-1, 0.3, n)),
    "gamma": (vt.Gamma(2.5, 2), lambda rng, n: rng.gamma(2.5, 0.5, n)),
    "inflated": (ZERO_INFLATED, lambda rng, n: (rng.random(n) > 0.7) * rng.exponential(1, n)),
}

# These read the same for distributions and for arrays.
UNARY = {
    "affine": lambda x: 0.7 - 0.3 * x,
    "clip": lambda x: x.clip(0.05, 1.5),
    "abs": lambda x: abs(x - 0.4),
    "square": np.square,
    "cube": lambda x: x**3,
    "exp": lambda x: np.exp(-abs(x)),
    "log": lambda x: np.log1p(abs(x)),
    "reciprocal": lambda x: 2 / (x + 0.123),
    "arctan": np.arctan,
    "floor": np.floor,
}
BINARY = {
    "add": operator.add,
    "multiply": operator.mul,
    "ratio": lambda a, b: a / (abs(b) + 1),
    "max": np.maximum,
    "min": np.minimum,
}


def _leaf(name):
    return LEAVES[name]


def _unary(name, inner):
    f, (d, draw) = UNARY[name], inner
    return f(d), lambda rng, n: f(draw(rng, n))


def _binary(name, left, right):
    f = BINARY[name]
    return f(left[0], right[0]), lambda rng, n: f(left[1](rng, n), right[1](rng, n))


def _mixture(left, right):
    def draw(rng, n):
        return np.where(rng.random(n) < 0.25, left[1](rng, n), right[1](rng, n))

    return vt.Mixture([left[0], right[0]], [1, 3]), draw


def _truncation(inner):
    d, whole = inner
    high = d.ppf(0.8)

    def draw(rng, n):
        values = whole(rng, 2 * n + 99)
        return values[values <= high + 1e-12][:n]

    return d.truncate(high=high), draw


def _median_of_3(inner):
    d, draw = inner
    return d.order_statistic(2, 3), lambda rng, n: np.median([draw(rng, n) for _ in range(3)], 0)


def _compound(inner):
    d, draw = inner

    def totals(rng, n):
        owners = np.repeat(np.arange(n), rng.poisson(1.5, n))
        return np.bincount(owners, draw(rng, len(owners)), n)

    return d.iid_sum(vt.Poisson(1.5)), totals


def _built(recipe):
    """The distribution and its simulation, for a nest of (builder, *arguments)."""
    build, *arguments = recipe
    return build(*(_built(a) if isinstance(a, tuple) else a for a in arguments))


def _recipes(build, *arguments):
    return st.tuples(st.just(build), *arguments)


LEAF = _recipes(_leaf, st.sampled_from(list(LEAVES)))


def _operations(inner):
    return st.one_of(
        _recipes(_unary, st.sampled_from(list(UNARY)), inner),
        _recipes(_unary, st.sampled_from(list(UNARY)[::-1]), inner),
        _recipes(_binary, st.sampled_from(list(BINARY)), inner, LEAF),
        _recipes(_mixture, inner, LEAF),
        _recipes(_truncation, inner),
        _recipes(_median_of_3, inner),
        _recipes(_compound, LEAF),
    )


def _largest_miss(values, d, levels=(0.02, 0.21, 0.45, 0.77, 0.98)):
    x, ordered = d.ppf(levels), np.sort(values)
    # The simulation rounds an atom its own way.
    before, after = just_below(x), -just_below(-x)
    return np.abs(
        ordered.searchsorted([before, after]) / len(values) - d.cdf([before, after])
    ).max()


@settings(
    max_examples=EXAMPLES, derandomize=True, deadline=None, suppress_health_check=list(HealthCheck)
)
@given(_operations(_operations(LEAF)))
@example((_unary, "clip", (_binary, "multiply", (_leaf, "count"), (_leaf, "gamma"))))
@example((_unary, "log", (_compound, (_unary, "clip", (_leaf, "gamma")))))
def test_a_nesting_agrees_with_simulation(recipe):
    d, draw = _built(recipe)
    values = draw(np.random.default_rng(7), SIZE)
    assert _largest_miss(values, d) < BOUND
    assert _largest_miss(d.sample(SIZE, source=7), d) < BOUND
    if d.var() < math.inf and not d.kurtosis() > 100:
        assert abs(values.mean() - d.mean()) <= 5.5 * d.std() / math.sqrt(SIZE) + 1e-12


def test_the_comparison_catches_a_slightly_wrong_distribution():
    values = abs(np.random.default_rng(7).normal(0.5, 1, SIZE))
    assert _largest_miss(values, abs(vt.Normal(0.5, 1.1))) > BOUND
