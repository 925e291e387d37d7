import base64
import copy
import io
import pickle
from collections.abc import Iterator

import pytest
import scipy.special
from numpy.testing import assert_array_equal

import variates as vt
from tests.common.case import cases
from tests.package import stored
from variates import deferred, pickles
from variates.fitting.ranking.report import Ranking


def contents(thing):
    """All that can be seen of an object, as plain values."""
    match thing:
        case vt.Distribution():
            draws = thing.sample((3, 2, 2), source=1).tolist()
            return thing, hash(thing), repr(thing), draws
        case vt.PoissonProcess():
            return thing, thing.sample(5, source=1).tolist()
        case vt.Paths():
            return thing.horizon, [path.tolist() for path in thing]
        case vt.StreamingQuantiles():
            thing.update([1, 2])
            return thing.count, thing.quantile([0, 0.1, 0.5, 1]).tolist()
        case vt.Estimate():
            return thing, thing.interval(), str(thing)
        case vt.Trace():
            return thing.values.tolist(), thing.uniforms.tolist(), thing.attempts.tolist()
        case vt.Joint() | vt.MultivariateNormal() | vt.Dirichlet() | vt.Multinomial():
            return thing, thing.sample(2, source=1).tolist()
        case vt.Simulation():
            return thing.values.tolist(), thing.mean(), thing.sensitivity()
        case Ranking():
            return thing.best, str(thing)
        case vt.Sampler():
            return thing.method, thing.sample(2, source=1).tolist()
        case Iterator():
            return next(thing), next(thing)
        case vt.UniformSource():
            return thing.random(5).tolist()
    return thing


def modules_named(thing):
    named = set()

    class Watcher(pickle.Unpickler):
        def find_class(self, module, name):
            named.add(module)
            return super().find_class(module, name)

    Watcher(io.BytesIO(pickle.dumps(thing))).load()
    return {module for module in named if module.startswith("variates")}


@pytest.mark.parametrize("row", stored.rows(), ids=lambda r: f"{r['version']}-{r['expression']}")
def test_a_stored_object_opens_whole(row, monkeypatch):
    if row["expression"] == "Normal().describe()":  # It holds SciPy's roundings of the quantiles.
        monkeypatch.setattr("variates.distributions.continuous.normal.ndtri", scipy.special.ndtri)
    opened, fresh = pickle.loads(base64.b64decode(row["pickle"])), stored.build(row["expression"])
    assert type(opened) is type(fresh)
    assert contents(opened) == contents(fresh)


def test_every_expression_is_stored():
    assert {row["expression"] for row in stored.rows()} == set(stored.EXPRESSIONS)
    assert stored.VERSION == pickles.VERSION


@pytest.mark.parametrize("expression", [e for e in stored.EXPRESSIONS if not e.startswith("[")])
def test_a_new_pickle_names_only_the_package(expression):
    assert modules_named(stored.build(expression)) <= {"variates"}


@cases()
def test_no_distribution_names_a_module_once_it_has_been_used(case):
    case.distribution.sample(source=1)
    assert modules_named(case.distribution) <= {"variates"}


@pytest.mark.parametrize("protocol", range(pickle.HIGHEST_PROTOCOL + 1))
def test_every_protocol_and_copy(protocol):
    model, source = vt.Mixture([vt.Poisson(2) / 2, vt.Normal().truncate(0)]), vt.LCG(seed=3)
    opened, opened_source = pickle.loads(pickle.dumps((model, source), protocol))
    assert opened == model == copy.copy(model) == copy.deepcopy(model)
    assert_array_equal(opened_source.random(3), source.random(3))


def test_no_two_stored_classes_share_a_name():
    kinds = {kind for root in pickles._PRIVATE + deferred.STORED for kind in pickles._tree(root)}
    names = [kind.__name__ for kind in kinds]
    assert len(names) == len(set(names))


def test_a_pickle_from_a_newer_release_says_so():
    with pytest.raises(ValueError, match="Normal is from a newer release"):
        vt._rebuild(pickles.VERSION + 1, "Normal")
