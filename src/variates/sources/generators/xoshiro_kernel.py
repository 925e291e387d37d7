"""The steps and jumps of xoshiro256++, on all its lanes at once.

A checkpoint is an int64 array: word 0 of every lane, then words 1, 2 and 3, and last the number
of the row of `LANES` uniforms that those words give.
"""

import contextlib
from collections.abc import Iterator

from numba.core import cgutils, types

from variates.basics.array_types import Bools, Floats, Ints
from variates.numerics.compiled.decorators import inline, kernel
from variates.numerics.compiled.intrinsics import primitive, unsigned
from variates.numerics.compiled.llvm_types import WORD, Builder, Register
from variates.numerics.compiled.vectors import each, load_vector, store_vector
from variates.sources.generators.word_vectors import store_uniforms

LANES = 16
ROW = 4 * LANES  # The place of the row's number.

# These lanes fill a cache line, and their states half of AVX2's registers.
_GROUP = 8
_ROWS_A_PASS = 64  # The second group then finds the output still in the nearest cache.
_QUICKER_TO_STEP = 2**12


def _rotated(builder: Builder, words: Register, bits: int) -> Register:
    low = builder.lshr(words, each(words, 64 - bits))
    return builder.or_(builder.shl(words, each(words, bits)), low)


@contextlib.contextmanager
def _stepping(
    builder: Builder, checkpoint: Register, lane: int, rows: Register
) -> Iterator[tuple[Register, Register]]:
    """A loop that steps one group of lanes. Its body gets the row and the output words."""
    homes = [builder.gep(checkpoint, [WORD(word * LANES + lane)]) for word in range(4)]
    held = [cgutils.alloca_once_value(builder, load_vector(builder, at, _GROUP)) for at in homes]
    with cgutils.for_range(builder, rows) as loop:
        s0, s1, s2, s3 = map(builder.load, held)
        yield loop.index, builder.add(_rotated(builder, builder.add(s0, s3), 23), s0)
        s2, s3 = builder.xor(s2, s0), builder.xor(s3, s1)
        carried = builder.xor(s2, builder.shl(s1, each(s1, 17)))
        stepped = builder.xor(s0, s3), builder.xor(s1, s2), carried, _rotated(builder, s3, 45)
        for words, place in zip(stepped, held, strict=True):
            builder.store(words, place)
    for place, home in zip(held, homes, strict=True):
        store_vector(builder, builder.load(place), home)


@primitive(types.none(types.int64[::1], types.int64))
def _skip_rows(builder: Builder, checkpoint: Ints, rows: int) -> None:
    for lane in range(0, LANES, _GROUP):
        with _stepping(builder, checkpoint, lane, rows):
            pass


@primitive(types.none(types.int64[::1], types.int64, types.float64[::1], types.int64))
def _write_rows(builder: Builder, checkpoint: Ints, rows: int, out: Floats, start: int) -> None:
    for lane in range(0, LANES, _GROUP):
        first = builder.gep(out, [builder.add(start, WORD(lane))])
        with _stepping(builder, checkpoint, lane, rows) as (row, words):
            store_uniforms(builder, words, builder.gep(first, [builder.mul(row, WORD(LANES))]))


@inline
def _uniform(checkpoint: Ints, lane: int) -> float:
    s0 = unsigned(checkpoint[lane])
    total = s0 + unsigned(checkpoint[3 * LANES + lane])
    word = (total << unsigned(23) | total >> unsigned(41)) + s0
    return (word >> unsigned(11)) * 2.0**-53


@kernel
def fill_xoshiro(out: Floats, first: Ints, last: Ints, index: int) -> bool:
    """Uniforms from number `index` on, unless neither checkpoint is a short way before it.

    The checkpoints move to the two ends of `out`, so that the next call can start anywhere in it.
    """
    row, lane = index // LANES, index % LANES
    nearest = last if last[ROW] <= row else first
    if not 0 <= row - nearest[ROW] <= _QUICKER_TO_STEP:
        return False
    _skip_rows(nearest, row - nearest[ROW])
    for place in range(ROW):
        first[place] = last[place] = nearest[place]
    first[ROW], last[ROW] = row, (index + out.size) // LANES
    done = 0
    while done < out.size:
        rows = min((out.size - done) // LANES, _ROWS_A_PASS)
        if lane == 0 and rows > 0:
            _write_rows(last, rows, out, done)
            done += rows * LANES
        else:
            out[done] = _uniform(last, lane)
            done, lane = done + 1, (lane + 1) % LANES
            if lane == 0:
                _skip_rows(last, 1)
    return True


@kernel
def jump(checkpoint: Ints, spare: Ints, coefficients: Bools, lanes: int) -> None:
    """Apply a polynomial in the step to the lanes whose bits are set in `lanes`."""
    for place in range(ROW):  # A lane that stays is all zeros in `spare`, and so adds nothing.
        spare[place] = checkpoint[place] * (lanes >> place % LANES & 1)
        checkpoint[place] ^= spare[place]
    for power in range(coefficients.size):
        if coefficients[power]:
            for place in range(ROW):
                checkpoint[place] ^= spare[place]
        _skip_rows(spare, 1)
