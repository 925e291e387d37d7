"""A short run of the accuracy sweep, and calls of kinds that other libraries have got wrong."""

import json
from pathlib import Path

import pytest

import variates as vt
from tests.accuracy import sweep

EDGE_CASES = list(
    map(json.loads, (Path(__file__).parent / "edge_cases.jsonl").read_text().splitlines())
)
SLOW_IN_MPMATH = ("Hypergeometric", "InverseGaussian", "PERT", "StudentT")


@pytest.mark.parametrize("family", sweep.FAMILIES)
def test_errors_are_within_the_goal(family):
    functions, quantiles = sweep.worst_errors(family, 3 if family in SLOW_IN_MPMATH else 8)
    assert functions[0] <= sweep.GOAL
    assert quantiles[0] <= sweep.GOAL


def test_the_sweep_sees_a_small_error(monkeypatch):
    monkeypatch.setattr(vt.Exponential, "_logsf", lambda d, x: -d.rate * x * (1 + 3e-12))
    monkeypatch.setattr(vt.Exponential, "_isf", lambda d, q: d._ppf(1 - q))
    assert all(
        errors[0] > sweep.GOAL for errors in sweep.worst_errors("Exponential", distributions=3)
    )


@pytest.mark.parametrize("case", EDGE_CASES, ids=lambda case: case["call"])
def test_edge_case(case):
    want = case["want"]
    got = eval(case["call"], vars(vt).copy())
    assert got == (want if isinstance(want, int) else pytest.approx(want, rel=1e-12, abs=0))
