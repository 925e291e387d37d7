"""The fastest source, which `source=None` stands for."""

import functools
import hashlib

import numpy as np

from variates.basics.array_types import Bools, Floats, Ints
from variates.numerics.compiled.intrinsics import signed
from variates.sources.core.seeded import SeededSource
from variates.sources.generators.xoshiro_kernel import LANES, ROW, fill_xoshiro, jump

# The step is linear over GF(2), so n steps are xⁿ modulo its characteristic polynomial.
# Bit k of an int is the coefficient of xᵏ.
_DEGREE = 256
_CHARACTERISTIC = 0x1_0003C03C3F3ECB19_04B4EDCF26259F85_0280002BCEFD1A5E_9D116F2BB0F0F001
_LANE_GAP = 128
_LANE_JUMP = 0x39ABDC4529B1661C_A9582618E03FC9AA_D5A61266F0C9392C_180EC6D33CFD0ABA

_STEPPED_BITS = 8  # Fewer rows than this many bits hold are quicker to step through.
_ALL_LANES = 2**LANES - 1


class Xoshiro(SeededSource):
    r"""Blackman and Vigna's xoshiro256++, in 16 interleaved lanes. It is the fastest source.

    Uniform $i$ is the top 53 bits of output $\lfloor i/16 \rfloor$ of lane $i \bmod 16$, over
    $2^{53}$. Each lane starts $2^{128}$ steps after the one before. The values are the same on
    every processor, and `skip` takes $O(\log n)$ time.

    Args:
        seed: As for `Philox`. Below $2^{64}$, it starts a SplitMix64 whose first four outputs are
            the state of lane 0. A longer seed is hashed to that state.

    Examples:
        >>> source = vt.Xoshiro(0)
        >>> source.random(2).round(6)
        array([0.324575, 0.129026])
        >>> source.skip(10**18)
        >>> first, second = source.spawn(2)
    """

    # The uniform from which the kernel counts, and its two checkpoints. Made on first use.
    __slots__ = ("_lanes",)
    _kind = "Xoshiro"
    _PERIOD = LANES * (2**_DEGREE - 1)

    def _start(self, seed: int) -> None:
        super()._start(seed)
        self._lanes: tuple[int, Ints, Ints] | None = None

    def _write(self, out: Floats, index: int) -> None:
        if self._lanes:
            origin, first, last = self._lanes
            if 0 <= index - origin < 2**62 and fill_xoshiro(out, first, last, index - origin):
                return
            row, checkpoint = origin // LANES + int(first[ROW]), first.copy()
        else:
            row, checkpoint = 0, _seeded(self._seed)
        rows = (index // LANES - row) % (2**_DEGREE - 1)
        spare = np.empty_like(checkpoint)
        for bit in range(_STEPPED_BITS, rows.bit_length()):
            if rows >> bit & 1:
                jump(checkpoint, spare, _coefficients(bit), _ALL_LANES)
        checkpoint[ROW], left = 0, rows % 2**_STEPPED_BITS
        self._lanes = (index // LANES - left) * LANES, checkpoint, checkpoint.copy()
        self._write(out, index)


def _seeded(seed: int) -> Ints:
    """The checkpoint at row 0."""
    if seed < 2**64:
        words = np.array([signed(_splitmix(seed, count)) for count in (1, 2, 3, 4)])
    else:
        digest = hashlib.blake2b(seed.to_bytes(16, "little"), digest_size=32, person=b"xoshiro")
        words = np.frombuffer(digest.digest(), "<i8")
    checkpoint, spare = np.zeros((2, ROW + 1), np.int64)
    checkpoint[:ROW] = words.repeat(LANES)
    for bit, lanes in enumerate((0xAAAA, 0xCCCC, 0xF0F0, 0xFF00)):  # Those numbered with that bit.
        jump(checkpoint, spare, _coefficients(_LANE_GAP + bit), lanes)
    return np.asarray(checkpoint)


def _splitmix(seed: int, count: int) -> int:
    """Output number `count`, from 1, of SplitMix64."""
    z = (seed + count * 0x9E3779B97F4A7C15) % 2**64
    z = (z ^ z >> 30) * 0xBF58476D1CE4E5B9 % 2**64
    z = (z ^ z >> 27) * 0x94D049BB133111EB % 2**64
    return z ^ z >> 31


@functools.cache
def _coefficients(bit: int) -> Bools:
    return np.array([_doubling(bit) >> power & 1 for power in range(_DEGREE)], bool)


@functools.cache
def _doubling(bit: int) -> int:
    """The polynomial that takes 2**bit steps."""
    if bit in (0, _LANE_GAP):
        return _LANE_JUMP if bit else 0b10
    square = int(f"{_doubling(bit - 1):b}", 4)  # Squaring spreads the bits out.
    while square >> _DEGREE:
        square ^= _CHARACTERISTIC << square.bit_length() - 1 - _DEGREE
    return square
