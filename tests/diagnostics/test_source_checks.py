"""check_source fails what it should. Each good source here fails by chance once in 10,000."""

import random

import numpy as np
import pytest
from scipy import stats

from variates.diagnostics.source_checks.battery import BATTERY
from variates.diagnostics.source_checks.verdict import check_source
from variates.sources.generators.lcg import LCG
from variates.sources.generators.mrg32k3a import MRG32k3a
from variates.sources.generators.philox import Philox
from variates.sources.generators.rsource import RSource
from variates.sources.replay import Replay


@pytest.mark.parametrize(
    "make", [Philox, MRG32k3a, RSource, LCG, LCG.mmix, np.random.default_rng, random.Random]
)
def test_good_sources_pass(make):
    result = check_source(make(1))
    assert result.passed and result
    assert list(result.p_value) == ["uniformity", "pairs", "triples", "runs", "gaps", "cycles"]


@pytest.mark.parametrize("seed", [1, 2, 12345])
def test_randu_fails_on_triples(seed):
    result = check_source(LCG.randu(seed))
    assert result.failed == ("triples",) and not result.passed and not result
    assert str(result).startswith(f"LCG.randu({seed}) failed triples\n")


@pytest.mark.parametrize("bits", [4, 10, 16, 20, 24])
def test_small_lcgs_fail(bits):
    result = check_source(LCG(1, multiplier=1664525 % 2**bits, increment=1, modulus=2**bits))
    assert not result.passed
    assert ("cycles" in result.failed) == (bits < 20)


@pytest.mark.parametrize("value", [0.0, 0.5])
def test_a_constant_fails_everything(value):
    assert check_source(Replay(np.full(2**20, value))).failed == tuple(BATTERY)


def test_slight_faults_are_caught():
    u = Philox(1).random(2**20)
    assert "uniformity" in check_source(Replay(u * 0.995)).failed
    u[1::50] = u[::50]
    assert {"runs", "gaps", "pairs"} <= set(check_source(Replay(u)).failed)


def test_p_values_are_uniform_for_a_good_source():
    # Five tests at 1e-4 each.
    samples = [child.random(2**17) for child in Philox(1).spawn(150)]
    for name in BATTERY.keys() - {"cycles"}:
        assert stats.kstest([BATTERY[name](u) for u in samples], "uniform").pvalue > 1e-4, name
