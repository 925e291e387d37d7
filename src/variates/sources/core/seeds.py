"""Seeds, as the 128-bit numbers that name a stream."""

import hashlib
import os
from typing import TypeAlias

import numpy as np

from variates.inputs.numbers import describe, is_number, whole_number

Seed: TypeAlias = int | np.integer | np.random.SeedSequence | None

SEED_END = 2**128


def seed_number(seed: Seed) -> int:
    """A number below 2**128: the seed itself if it is one, else a digest of it."""
    if type(seed) is int and 0 <= seed < SEED_END:
        return seed
    if seed is None:
        return int.from_bytes(os.urandom(16), "little")
    if isinstance(seed, np.random.SeedSequence):
        if isinstance(seed.entropy, int | np.integer) and not seed.spawn_key:
            return seed_number(seed.entropy)  # It stands for n, whatever its `pool_size`.
        low, high = seed.generate_state(2, np.uint64).tolist()
        return int(low | high << 64)
    if isinstance(seed, bool | np.bool_) or not (is_number(seed) or np.shape(seed) == ()):
        raise TypeError(
            f"seed must be a whole number, a SeedSequence or None, got {describe(seed)}"
        )
    number = whole_number("seed", seed, 0)
    if number < SEED_END:
        return number
    return _digest(number.to_bytes((number.bit_length() + 7) // 8, "little"), b"seed")


def child_seed(parent: int, index: int) -> int:
    """The seed of a parent's child number `index`."""
    return _digest(parent.to_bytes(16, "little") + index.to_bytes(16, "little"), b"child")


def _digest(message: bytes, purpose: bytes) -> int:
    digest = hashlib.blake2b(message, digest_size=16, person=purpose).digest()
    return int.from_bytes(digest, "little")
