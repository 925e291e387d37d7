import subprocess
import sys
import typing
from pathlib import Path

import variates as vt


def test_what_a_type_checker_sees():
    usage = Path(__file__).with_name("typed_usage.py")
    command = [sys.executable, "-m", "mypy", "--strict", "--follow-imports=silent", usage]
    run = subprocess.run(command, capture_output=True, text=True, cwd=usage.parents[2])
    assert run.returncode == 0, run.stdout


def test_a_family_types_exactly_the_methods_that_it_has():
    families = [f for f in map(vars(vt).get, vt.__all__) if getattr(f, "_broadcasts", False)]
    assert len(families) == 16
    for family in families:
        names = typing.get_args(typing.get_args(family.__orig_bases__[-1])[0])
        assert set(names) == {*family._METHODS, *["interpolation"] * hasattr(family, "pdf")}
