"""Sobol' points under Owen's nested scrambling.

The linear scrambling of the `Sobol` source has the same variance, but its errors are mostly tiny
and now and then large, so a few replicates do not give an interval of the stated level. Nested
scrambling gives errors that are close to normal.
"""

import numpy as np

from variates.basics.array_types import Array, Floats
from variates.numerics.compiled.decorators import inline, kernel
from variates.sources.core.source import UniformSource
from variates.sources.quasi.sobol import direction_numbers, fill_sobol

_BITS = 53
_LEVELS_A_HASH = 6  # A tree of six levels has 63 nodes, so one word holds a coin for each.
_U = np.uint64


def scrambling_keys(source: UniformSource, replicates: int, dimension: int) -> Array:
    """A 64-bit key for each coordinate of each replicate, from two uniforms."""
    halves = (source.random((replicates, dimension, 2)) * 2**32).astype(np.uint64)
    return halves[..., 0] << _U(32) | halves[..., 1]


def scrambled_points(keys: Array, first: int, count: int, depth: int) -> Floats:
    """Points of a net of `2**depth`, from number `first` on, by point, replicate and axis."""
    replicates, dimension = keys.shape
    plain, out = np.empty(count * dimension), np.empty((count, replicates * dimension))
    fill_sobol(plain, first, 0, direction_numbers(dimension), np.zeros(dimension, np.int64))
    words = np.tile((plain * 2**_BITS).astype(np.uint64).reshape(count, dimension), replicates)
    _scramble(words, keys.reshape(-1), depth, np.empty(keys.size, np.uint64), out)
    return out.reshape(count, replicates, dimension)


@inline
def _hash(key: np.uint64, node: np.uint64) -> np.uint64:
    """Output number `node` of SplitMix64."""
    word = key + node * _U(0x9E3779B97F4A7C15)
    word = (word ^ word >> _U(30)) * _U(0xBF58476D1CE4E5B9)
    word = (word ^ word >> _U(27)) * _U(0x94D049BB133111EB)
    return word ^ word >> _U(31)


@kernel
def _scramble(words: Array, keys: Array, depth: int, flips: Array, out: Floats) -> None:
    """Flip each digit by a coin that depends on the digits above it."""
    one, marker = _U(1), _U(1 << _BITS)  # A leading 1 makes each prefix a number of its own.
    for point in range(len(words)):
        row, scrambled = words[point], out[point]
        for i in range(keys.size):
            flips[i] = 0
        done = 0
        while done < depth:
            for i in range(keys.size):
                coins = _hash(keys[i], (row[i] | marker) >> _U(_BITS - done))
                digits = row[i] >> _U(_BITS - done - _LEVELS_A_HASH) & _U(63) | _U(64)
                flipped = flips[i]
                for level in range(_LEVELS_A_HASH):
                    flipped = flipped << one | coins >> (digits >> _U(_LEVELS_A_HASH - level)) & one
                flips[i] = flipped
            done += _LEVELS_A_HASH
        # No two points of the net share these digits, so the rest are simply random.
        rest = _U(_BITS - done)
        for i in range(keys.size):
            noise = _hash(keys[i], (row[i] | marker) >> rest) >> (_U(64) - rest)
            scrambled[i] = np.int64(row[i] ^ (flips[i] << rest | noise)) * 2.0**-_BITS
