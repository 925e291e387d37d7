"""The rows of the common suite.

Each `rows_*.py` file here holds a list `CASES`. A row puts its distribution, and every method in
the distribution's `methods`, through all the checks in this folder. After adding a row or a method,
run `python -m tests.common.pins` to record its draws.
"""

import importlib
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

import pytest


@dataclass(frozen=True)
class Case:
    name: str
    distribution: object
    # Independent truth, with SciPy's frozen interface. What it lacks is not compared.
    reference: object = None
    # How close to the reference the distribution is, and its functions to each other.
    rtol: float = 1e-10
    atol: float = 0.0
    # mpmath's value of the log density and the `Tails` at a point.
    exact: Callable | None = None
    # Methods that are documented to draw part by part, so that split calls give other values.
    part_by_part: tuple[str, ...] = ()


def row_files():
    """The cases of each file of rows."""
    names = sorted(path.stem for path in Path(__file__).parent.glob("rows_*.py"))
    return {name: importlib.import_module(f"tests.common.{name}").CASES for name in names}


def cases(condition=lambda case: True):
    """Parametrise a test over the rows."""
    rows = [case for rows in row_files().values() for case in rows if condition(case)]
    return pytest.mark.parametrize("case", rows, ids=[case.name for case in rows])


def for_each_method(check):
    """Make `check(case, method)` a test of each row, which names the method that fails.

    The methods are looked up as the test runs, since finding them can mean building tables.
    """

    @cases()
    def test(case):
        assert case.distribution.methods
        for method in case.distribution.methods:
            try:
                check(case, method)
            except Exception as error:
                error.add_note(f"with method {method!r}")
                raise

    return test
