"""What every distribution of several variables promises, under each of its methods."""

import copy
import pickle
import pickletools
import random

import numpy as np
import pandas as pd
import pytest

import variates as vt
from tests.fit import assert_fits
from variates.sources.resolve import as_source

CORRELATION = [[1, 0.5, 0.2], [0.5, 1, -0.3], [0.2, -0.3, 1]]
MARGINALS = {
    "kinked": vt.Triangular(0, 1, 4),
    "count": vt.Poisson(3),
    "mixed": vt.Mixture([vt.Constant(0), vt.Exponential()], [0.3, 0.7]),
}
MAKERS = {
    "independent": lambda: vt.Joint(MARGINALS),
    "ranks": lambda: vt.Joint(MARGINALS, rank_correlation=CORRELATION),
    "student": lambda: vt.Joint(MARGINALS, copula=vt.StudentCopula(CORRELATION, 3)),
    "copula": lambda: vt.GaussianCopula(pd.DataFrame(np.eye(2) / 2 + 0.5, columns=["a", "b"])),
    "normal": lambda: vt.MultivariateNormal(range(11), np.eye(11) + 2),
    "dirichlet": lambda: vt.Dirichlet({"a": 2, "b": 0.5, "c": 7}),
    "sparse": lambda: vt.Dirichlet([0.1, 0.2, 3]),
    "few trials": lambda: vt.Multinomial(12, [5, 0, 1, 2]),
    "many trials": lambda: vt.Multinomial(2_000_000, [1e-6, 7, 1, 2]),
}
CASES = [(name, method) for name, make in MAKERS.items() for method in make().methods]
every_case = pytest.mark.parametrize(("name", "method"), CASES)


def marginals_of(distribution):
    marginals = distribution.marginals
    return list(marginals.values() if isinstance(marginals, dict) else marginals)


@every_case
def test_each_variable_has_its_marginal(name, method):
    distribution = MAKERS[name]()
    rows = distribution.sample(30_000, method=method, source=1)
    for column, marginal in zip(rows.T, marginals_of(distribution), strict=True):
        assert_fits(column, marginal)


@every_case
@pytest.mark.parametrize("make", [vt.Philox, random.Random])
def test_splitting_changes_no_bit(name, method, make):
    """Each side has a distribution of its own, so that their tables are built in other orders."""
    whole, parts = as_source(make(2)), as_source(make(2))
    expected, pieces = MAKERS[name]().sample(1500, method=method, source=whole), MAKERS[name]()
    rows = [pieces.sample(size, method=method, source=parts) for size in (None, 2, 0, 7, 130, 1360)]
    assert np.array_equal(np.vstack(rows), expected)
    assert whole.random() == parts.random()


@every_case
def test_workers_change_no_bit(name, method):
    alone, shared = vt.Philox(3), vt.Philox(3)
    rows = MAKERS[name]().sample(25_000, method=method, source=shared, workers=3)
    assert np.array_equal(rows, MAKERS[name]().sample(25_000, method=method, source=alone))
    assert alone.random() == shared.random()


@pytest.mark.parametrize(("name", "method"), [c for c in CASES if c[1] != "marsaglia_tsang"])
def test_extreme_uniforms_give_possible_values(name, method):
    distribution = MAKERS[name]()
    uniforms = np.random.default_rng(1).choice([0, 1 - 2**-53], 1000)
    rows = distribution.sample(60, method=method, source=vt.Replay(uniforms))
    assert np.isfinite(rows).all()
    for column, marginal in zip(rows.T, marginals_of(distribution), strict=True):
        low, high = marginal.support()
        assert low <= column.min() <= column.max() <= high


@pytest.mark.parametrize("name", MAKERS)
def test_they_are_values(name):
    distribution = MAKERS[name]()
    rows = distribution.sample((4, 5), source=1)
    assert rows.shape == (4, 5, len(distribution.marginals))
    stored = pickle.dumps(distribution)
    words = [word for _, word, _ in pickletools.genops(stored) if isinstance(word, str)]
    assert not [word for word in words if word.startswith("variates.")]
    rebuilt = eval(repr(distribution), {**vars(vt), "pd": pd})
    for twin in (pickle.loads(stored), copy.deepcopy(distribution), rebuilt):
        assert (twin, hash(twin)) == (distribution, hash(distribution))
        assert np.array_equal(twin.sample((4, 5), source=1), rows)
    assert [other for other, make in MAKERS.items() if make() == distribution] == [name]
    with pytest.raises(AttributeError):
        distribution.anything = 1


@pytest.mark.parametrize(
    ("name", "dim"), [("ranks", 3), ("student", 4), ("dirichlet", 3), ("few trials", 3)]
)
def test_sobol_points_beat_independent_ones(name, dim):
    """Independent points come this close in all three variables under 1 time in 100."""
    distribution = MAKERS[name]()
    means = distribution.sample(2**14, source=vt.Sobol(dim, seed=1)).mean(axis=0)
    for mean, marginal in zip(means, marginals_of(distribution), strict=True):
        assert abs(mean - marginal.mean()) <= 0.2 * marginal.std() / 2**7
    with pytest.raises(ValueError, match=f"dim={dim}"):
        distribution.sample(8, source=vt.Sobol(1))


@pytest.mark.parametrize(
    ("options", "error", "words"),
    [
        ({"method": "invertion"}, ValueError, "did you mean 'inversion'"),
        ({"method": [1]}, TypeError, "method must be"),
        ({"size": -1}, ValueError, "size"),
        ({"size": 10**15}, ValueError, "memory"),
        ({"workers": 0}, ValueError, "workers"),
    ],
)
def test_a_refusal_leaves_the_source_where_it_was(options, error, words):
    source = vt.Philox(1)
    with pytest.raises(error, match=words):
        MAKERS["ranks"]().sample(**{"size": 5, "source": source} | options)
    assert source.state == vt.Philox(1).state
