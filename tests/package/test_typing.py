import os
import subprocess
import sys
import typing
from pathlib import Path

import pytest

import variates as vt

USAGE = Path(__file__).with_name("typed_usage.py")


@pytest.mark.parametrize(
    "checker",
    [["mypy", "--strict", "--follow-imports=silent"], ["pyright", "--pythonpath", sys.executable]],
    ids=lambda checker: checker[0],
)
def test_what_a_type_checker_sees(checker):
    command = [sys.executable, "-m", *checker, USAGE]
    offline = os.environ | {"PYRIGHT_PYTHON_IGNORE_WARNINGS": "1"}  # It would look for updates.
    run = subprocess.run(command, capture_output=True, text=True, cwd=USAGE.parents[2], env=offline)
    assert run.returncode == 0, run.stdout + run.stderr


def test_a_family_types_exactly_the_methods_that_it_has():
    families = [f for f in map(vars(vt).get, vt.__all__) if getattr(f, "_broadcasts", False)]
    assert len(families) == 33
    for family in set(families) - {vt.Constant}:  # It has a categorical's methods and types.
        names = typing.get_args(typing.get_args(family.__orig_bases__[-1])[0])
        assert set(names) == {*family._METHODS, *["interpolation"] * hasattr(family, "pdf")}
