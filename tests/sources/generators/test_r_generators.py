"""RSource and MRG32k3a against values from R 4.2.2."""

import numpy as np
import pytest

from variates.sources.generators.mrg32k3a import MRG32k3a
from variates.sources.generators.rsource import RSource

# The first, second and thousandth values of runif.
RUNIF = {
    0: [0.8966972001362592, 0.26550866314209998, 0.19125945609994233],
    1: [0.26550866314209998, 0.37212389963679016, 0.2655367199331522],
    42: [0.91480604349635541, 0.93707541329786181, 0.0074175230693072081],
    23207: [0.26497850194573402, 0.97770407889038324, 0.32254698988981545],
    -7: [0.32649485557340086, 0.53986111702397466, 0.78889958187937737],
}


@pytest.mark.parametrize("seed", RUNIF)
def test_runif(seed):
    assert RSource(seed).random(1000)[[0, 1, -1]].tolist() == RUNIF[seed]


def test_the_ends_of_the_seed_range():
    assert RSource(2**31 - 1).random() == 0.68966742674820125
    assert RSource(1 - 2**31).random() == 0.56201667874120176
    for seed in (2**31, -(2**31)):
        with pytest.raises(ValueError, match="seed"):
            RSource(seed)


def test_a_polynomial_jump_lands_where_r_does():
    source = RSource(5)
    source.random(7)
    source.skip(40_000_000 - 7)
    assert source.random(2).tolist() == [0.15194636839441955, 0.48927096207626164]


def test_long_jumps_add_up():
    once, twice = RSource(1), RSource(1)
    once.skip(3 * 10**10)
    twice.skip(10**10 + 1)
    twice.skip(2 * 10**10 - 1)
    assert once.state == twice.state


def test_a_zero_word_is_not_a_zero_uniform():
    source = RSource(1)
    source.state |= {"words": [1, 0, 0, *[1] * 621], "index": 1}
    assert source.random() == source.random(1)[0] == pytest.approx(2**-33, rel=1e-9, abs=0)


@pytest.mark.parametrize("seed", [12345, [12345] * 6, np.full(6, 12345)])
def test_streams_and_substreams(seed):
    source = MRG32k3a(seed)
    next_stream = [0.7595818622487196, 0.97831057326137083, 0.68513580819318265]
    next_substream = [0.079398989797334632, 0.48033950475757409, 0.85832224705513283]
    first = [0.12701112204657714, 0.3185275653967945, 0.30918601558327008]
    assert source.random(3).tolist() == first
    assert source.stream(1).random(3).tolist() == next_stream
    assert source.spawn(1)[0].random(3).tolist() == next_stream
    assert source.substream(1).random(3).tolist() == next_substream
    source.skip(2**76 - 3)
    assert source.random(3).tolist() == next_substream


def test_mrg_from_unequal_words():
    source = MRG32k3a(range(1, 7))
    values = source.random(1_000_001)
    assert values[[0, -1]].tolist() == [0.0010094978404174444, 0.11481916063520718]
    assert source.stream(3).substream(2).random() == 0.5686302923772254


def test_mrg_takes_the_signed_words_of_r():
    signed = [-2133391687, 5, 6, 7, -99999, 9]
    expected = MRG32k3a([2**32 - 2133391687, 5, 6, 7, 2**32 - 99999, 9]).random(3).tolist()
    for seed in (signed, [10407, *signed], np.array([407, *signed], np.int32)):
        assert MRG32k3a(seed).random(3).tolist() == expected
    for seed in ([10403, *signed], [-1, *signed[1:]], [-(2**31) - 1, *signed[1:]]):
        with pytest.raises(ValueError, match="seed must be"):
            MRG32k3a(seed)


def test_mrg_seeds_are_not_multiples_of_each_other():
    one, two = MRG32k3a(1).random(10_000), MRG32k3a(2).random(10_000)
    assert abs(np.corrcoef(2 * one % 1, two)[0, 1]) < 0.05  # Five sigma: 6e-7 by chance.


@pytest.mark.parametrize(
    "seed", [[1] * 5, [0, 0, 0, 1, 1, 1], [1, 1, 1, 0, 0, 0], [1] * 5 + [2**32 - 22853], -1]
)
def test_bad_mrg_seeds(seed):
    with pytest.raises(ValueError, match="seed"):
        MRG32k3a(seed)
