"""Seeds, states and pickles from any release must give the same uniforms in every later one.

Each stored source had passed seven uniforms. Add rows to the file; never regenerate it.
"""

import base64
import json
import pickle
from pathlib import Path

import numpy as np
import pytest

from variates.sources.antithetic import Antithetic
from variates.sources.generators.lcg import LCG
from variates.sources.generators.mrg32k3a import MRG32k3a
from variates.sources.generators.philox import Philox
from variates.sources.generators.rsource import RSource
from variates.sources.generators.xoshiro import Xoshiro
from variates.sources.quasi.halton import Halton
from variates.sources.quasi.sobol import Sobol
from variates.sources.replay import Replay

SOURCES = {
    "philox": lambda: Philox(42),
    "philox_long_seed": lambda: Philox(2**200),
    "philox_sequence": lambda: Philox(np.random.SeedSequence([1, 2])),
    "philox_child": lambda: Philox(42).spawn(2)[1],
    "xoshiro": lambda: Xoshiro(42),
    "xoshiro_child": lambda: Xoshiro(42).spawn(2)[1],
    "lcg": lambda: LCG.mmix(42),
    "r": lambda: RSource(42),
    "replay": lambda: Replay(np.arange(12) / 16),
    "mrg": lambda: MRG32k3a(42),
    "mrg_grandchild": lambda: MRG32k3a(42).spawn(1)[0].spawn(1)[0],
    "antithetic": lambda: Antithetic(42),
    "sobol": lambda: Sobol(3, seed=42),
    "halton": lambda: Halton(3, seed=42),
}
STORED = Path(__file__).with_name("stored_sources.jsonl").read_text().splitlines()


@pytest.mark.parametrize("row", [json.loads(line) for line in STORED], ids=lambda row: row["name"])
def test_stored_sources(row):
    source = SOURCES[row["name"]]()
    assert source.random(11)[7:].tolist() == row["next"]
    source.state = row["state"]
    assert source.random(4).tolist() == row["next"]
    assert pickle.loads(base64.b64decode(row["pickle"])).random(4).tolist() == row["next"]
