"""An attrs subclass with a field of its own behaves as the family that it extends."""

import pickle

import attrs
import numpy as np
import pytest
from numpy.testing import assert_array_equal

import variates as vt


@attrs.frozen
class Repair(vt.Gamma):
    label: str = "repair"


@attrs.frozen(slots=False)
class Arrivals(vt.Poisson):
    label: str


@attrs.frozen
class Retries(vt.Geometric):
    label: str


@attrs.frozen
class Demand(vt.Normal):
    sigma: float = 2
    label: str = "demand"


PAIRS = [
    (Repair(2, 3), vt.Gamma(2, 3)),
    (Repair([2, 5], 3, "two"), vt.Gamma([2, 5], 3)),
    (Arrivals(12, "calls"), vt.Poisson(12)),
    (Arrivals([12, 40], "calls"), vt.Poisson([12, 40])),
    (Retries([0.2, 0.5], 0, "retries"), vt.Geometric([0.2, 0.5], start=0)),
    (Demand(5), vt.Normal(5, 2)),
]


@pytest.mark.parametrize(("own", "plain"), PAIRS)
def test_functions_and_draws_are_the_family_s(own, plain):
    for twin in (own, pickle.loads(pickle.dumps(own))):
        assert twin == own
        assert (hash(twin), twin.label) == (hash(own), own.label)
        for name in ("cdf", "logsf", "ppf", "isf"):
            assert_array_equal(getattr(twin, name)(0.3), getattr(plain, name)(0.3))
        assert_array_equal(twin.var(), plain.var())
        assert twin.methods == plain.methods
        for method in plain.methods:
            assert_array_equal(
                twin.sample((5, 2), method=method, source=1),
                plain.sample((5, 2), method=method, source=1),
            )


def test_the_extra_field_counts_in_equality_and_parameters_are_checked():
    assert Repair(2, 3, "a") != Repair(2, 3, "b")
    assert Repair(np.array([2, 5]), 3) == Repair([2.0, 5.0], 3.0)
    with pytest.raises(ValueError, match="shape must be a finite number above 0"):
        Repair(-1, 3)
