import base64
import pickle

import pytest
from numpy.testing import assert_array_equal

from tests.package import stored


@pytest.mark.parametrize("row", stored.rows(), ids=lambda row: row["expression"])
def test_a_stored_distribution_opens_whole(row):
    opened, fresh = pickle.loads(base64.b64decode(row["pickle"])), stored.build(row["expression"])
    assert opened == fresh
    assert hash(opened) == hash(fresh)
    assert_array_equal(opened.sample(source=1), fresh.sample(source=1))
    assert_array_equal(opened.sample((3, 2, 2), source=1), fresh.sample((3, 2, 2), source=1))


def test_every_expression_is_stored():
    assert {row["expression"] for row in stored.rows()} == set(stored.EXPRESSIONS)
