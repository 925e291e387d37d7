"""The ten rounds of Philox4x32, on many counters at once.

Each 32-bit word sits in the low half of a 64-bit lane, where a widening multiply reads it;
what collects in the high halves is ignored.
"""

from llvmlite import ir
from numba.core import cgutils, types

from variates.basics.array_types import Floats
from variates.numerics.compiled.decorators import kernel
from variates.numerics.compiled.intrinsics import WORD, Builder, Register, primitive
from variates.sources.generators.word_vectors import each, store_uniforms

ROUNDS = 10
MULTIPLIERS = (0xD2511F53, 0xCD9E8D57)
KEY_STEPS = (0x9E3779B9, 0xBB67AE85)

# Several registers' worth of counters, so that one multiply need not wait for another.
LANES = 32
BATCH = 2 * LANES

_WORDS = ir.VectorType(WORD, LANES)


def _picks(indices: list[int]) -> Register:
    return ir.Constant(ir.VectorType(ir.IntType(32), len(indices)), indices)


def _spread(builder: Builder, word: Register) -> Register:
    first = builder.insert_element(ir.Constant(_WORDS, None), word, ir.IntType(32)(0))
    return builder.shuffle_vector(first, first, _picks([0] * LANES))


def _outputs(builder: Builder, key: Register, high: Register, low: Register) -> Register:
    """The 64-bit outputs of the `LANES` counters from (high, low), in order."""

    def bottom(words: Register) -> Register:
        return builder.and_(words, each(words, 0xFFFFFFFF))

    def top(words: Register) -> Register:
        return builder.lshr(words, each(words, 32))

    def joined(lower: Register, upper: Register) -> Register:
        return builder.or_(bottom(lower), builder.shl(upper, each(upper, 32)))

    x0 = builder.add(_spread(builder, low), ir.Constant(_WORDS, list(range(LANES))))
    x2 = _spread(builder, high)
    x1, x3 = top(x0), top(x2)
    keys = [key, builder.lshr(key, WORD(32))]
    for _ in range(ROUNDS):
        product0 = builder.mul(bottom(x0), each(x0, MULTIPLIERS[0]))
        product1 = builder.mul(bottom(x2), each(x0, MULTIPLIERS[1]))
        x0 = builder.xor(builder.xor(top(product1), x1), _spread(builder, keys[0]))
        x2 = builder.xor(builder.xor(top(product0), x3), _spread(builder, keys[1]))
        x1, x3 = product1, product0
        keys = [builder.add(k, WORD(step)) for k, step in zip(keys, KEY_STEPS, strict=True)]
    in_turn = _picks([lane + half for lane in range(LANES) for half in (0, LANES)])
    return builder.shuffle_vector(joined(x0, x1), joined(x2, x3), in_turn)


@primitive(types.none(types.float64[::1], *[types.int64] * 5))
def _write_batch(
    builder: Builder, out: Floats, size: int, start: int, key: int, high: int, low: int
) -> None:
    """Put a batch at `out[start:]`, less any part of it that falls outside `out`."""
    end = builder.add(start, WORD(BATCH))
    early, late = builder.icmp_signed("<", start, WORD(0)), builder.icmp_signed(">", end, size)
    cut = builder.or_(early, late)
    spare = cgutils.alloca_once(builder, ir.DoubleType(), size=BATCH)
    target = builder.select(cut, spare, builder.gep(out, [start]))
    store_uniforms(builder, _outputs(builder, key, high, low), target)
    with builder.if_then(cut, likely=False):
        first = builder.select(early, WORD(0), start)
        count = builder.sub(builder.select(late, size, end), first)
        kept = builder.gep(spare, [builder.sub(first, start)])
        cgutils.memcpy(builder, builder.gep(out, [first]), kept, count)


@kernel
def fill_philox(out: Floats, key: int, high: int, low: int, odd: int) -> None:
    """Uniforms from the counter (high, low) on, less the first if `odd`. `low` must not carry."""
    start = -odd
    while start < out.size:
        _write_batch(out, out.size, start, key, high, low)
        start += BATCH
        low += LANES
