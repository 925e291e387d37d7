"""The Mersenne Twister's state, and jumps along its sequence. NumPy's MT19937 does the stepping.

The words follow a linear recurrence over GF(2). So the state n words on is a sum of the next
19,937 states, chosen by the coefficients of xⁿ modulo the recurrence's polynomial.
"""

import functools
from collections.abc import Sequence

import numpy as np

from variates.basics.array_types import Array
from variates.sources.core.states import State, read_int, read_words

BLOCK = 624
_DEGREE = 19937
_QUICKER_TO_STEP = 2**25


def twister(words: Sequence[int] | Array, index: int) -> np.random.MT19937:
    """An engine in this state."""
    engine = np.random.MT19937(0)
    _set(engine, words, index)
    return engine


def twister_fields(engine: np.random.MT19937) -> State:
    """An engine's words and index."""
    state = engine.state["state"]
    return {"words": state["key"].tolist(), "index": int(state["pos"])}


def read_twister(fields: State) -> tuple[list[int], int]:
    """The inverse of `twister_fields`, checked."""
    words = read_words(fields, "words", BLOCK)
    if not (words[0] >> 31 or any(words[1:])):
        raise ValueError("state is damaged: the Mersenne Twister's words must not all be zero")
    return words, read_int(fields, "index", BLOCK + 1)


def skip_words(engine: np.random.MT19937, n: int) -> None:
    """Move past n 32-bit words."""
    if n > _QUICKER_TO_STEP:
        # A jump leaves the first word's low bits unset, so step through the last block.
        blocks = n // BLOCK - 2
        state = engine.state["state"]
        _set(engine, _jumped(state["key"], blocks * BLOCK), state["pos"])
        n -= blocks * BLOCK
    engine.random_raw(n, output=False)


def _set(engine: np.random.MT19937, words: Sequence[int] | Array, index: int) -> None:
    key = np.array(words, np.uint32)
    engine.state = {"bit_generator": "MT19937", "state": {"key": key, "pos": index}}


def _jumped(words: Array, n: int) -> Array:
    engine = twister(words, BLOCK)
    blocks = [words]
    while len(blocks) * BLOCK < _DEGREE + BLOCK:
        engine.random_raw(BLOCK, output=False)
        blocks.append(engine.state["state"]["key"])
    sequence = np.concatenate(blocks)
    total = np.zeros(BLOCK, np.uint32)
    for power in _exponents(_power_of_x(n)):
        total ^= sequence[power : power + BLOCK]
    return total


def _power_of_x(n: int) -> int:
    """xⁿ modulo the polynomial. Bit k of an int is the coefficient of xᵏ."""
    lower_terms = _recurrence()
    result = 1
    for bit in f"{n % (2**_DEGREE - 1):b}":
        result = int(f"{result:b}", 4) << int(bit)  # Squaring spreads the bits out.
        while excess := result >> _DEGREE:
            result ^= excess << _DEGREE
            for power in lower_terms:
                result ^= excess << power
    return result


@functools.cache
def _recurrence() -> list[int]:
    """The polynomial's exponents below its degree, by Berlekamp and Massey's algorithm."""
    current, previous, length, gap, seen = 1, 1, 0, 1, 0
    for count, word in enumerate(np.random.MT19937(0).random_raw(2 * _DEGREE).tolist()):
        seen = seen << 1 | word & 1
        if (seen & current).bit_count() & 1:
            corrected = current ^ previous << gap
            if 2 * length <= count:
                previous, length, gap = current, count + 1 - length, 0
            current = corrected
        gap += 1
    return [_DEGREE - lag for lag in _exponents(current) if lag]


def _exponents(polynomial: int) -> list[int]:
    return [power for power, bit in enumerate(reversed(f"{polynomial:b}")) if bit == "1"]
