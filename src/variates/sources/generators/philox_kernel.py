"""The ten rounds of Philox4x32, on many counters at once.

Each 32-bit word sits in the low half of a 64-bit lane, where a widening multiply reads it;
what collects in the high halves is ignored.
"""

from llvmlite import ir
from numba.core import cgutils, types

from variates.basics.array_types import Floats
from variates.numerics.compiled.decorators import kernel
from variates.numerics.compiled.intrinsics import primitive
from variates.numerics.compiled.llvm_types import WORD, Builder, Register
from variates.numerics.compiled.processor import words_a_register
from variates.numerics.compiled.vectors import each, shuffle, spread
from variates.sources.generators.word_vectors import store_uniforms

ROUNDS = 10
MULTIPLIERS = (0xD2511F53, 0xCD9E8D57)
KEY_STEPS = (0x9E3779B9, 0xBB67AE85)

# The counters take this many registers, so that one multiply need not wait for another.
# With more, AVX2 spends its time on moving them to memory and back.
_REGISTERS = 4


def _outputs(
    builder: Builder, key: Register, high: Register, low: Register, lanes: int
) -> Register:
    """The 64-bit outputs of that many counters from (high, low), in order."""

    def bottom(words: Register) -> Register:
        return builder.and_(words, each(words, 0xFFFFFFFF))

    def top(words: Register) -> Register:
        return builder.lshr(words, each(words, 32))

    def joined(lower: Register, upper: Register) -> Register:
        return builder.or_(bottom(lower), builder.shl(upper, each(upper, 32)))

    x0, x2 = spread(builder, low, lanes), spread(builder, high, lanes)
    x0 = builder.add(x0, ir.Constant(x0.type, list(range(lanes))))
    x1, x3 = top(x0), top(x2)
    keys = [key, builder.lshr(key, WORD(32))]
    for _ in range(ROUNDS):
        product0 = builder.mul(bottom(x0), each(x0, MULTIPLIERS[0]))
        product1 = builder.mul(bottom(x2), each(x0, MULTIPLIERS[1]))
        x0 = builder.xor(builder.xor(top(product1), x1), spread(builder, keys[0], lanes))
        x2 = builder.xor(builder.xor(top(product0), x3), spread(builder, keys[1], lanes))
        x1, x3 = product1, product0
        keys = [builder.add(k, WORD(step)) for k, step in zip(keys, KEY_STEPS, strict=True)]
    in_turn = [lane + half for lane in range(lanes) for half in (0, lanes)]
    return shuffle(builder, joined(x0, x1), joined(x2, x3), in_turn)


@primitive(types.int64(types.float64[::1], *[types.int64] * 5))
def _write_batch(
    builder: Builder, out: Floats, size: int, start: int, key: int, high: int, low: int
) -> Register:
    """Put a batch at `out[start:]`, less any part that falls outside it, and give its counters."""
    lanes = _REGISTERS * words_a_register()
    end = builder.add(start, WORD(2 * lanes))
    early, late = builder.icmp_signed("<", start, WORD(0)), builder.icmp_signed(">", end, size)
    cut = builder.or_(early, late)
    spare = cgutils.alloca_once(builder, ir.DoubleType(), size=2 * lanes)
    target = builder.select(cut, spare, builder.gep(out, [start]))
    store_uniforms(builder, _outputs(builder, key, high, low, lanes), target)
    with builder.if_then(cut, likely=False):
        first = builder.select(early, WORD(0), start)
        count = builder.sub(builder.select(late, size, end), first)
        kept = builder.gep(spare, [builder.sub(first, start)])
        cgutils.memcpy(builder, builder.gep(out, [first]), kept, count)
    return WORD(lanes)


@kernel
def fill_philox(out: Floats, key: int, high: int, low: int, odd: int) -> None:
    """Uniforms from the counter (high, low) on, less the first if `odd`. `low` must not carry."""
    start = -odd
    while start < out.size:
        counters = _write_batch(out, out.size, start, key, high, low)
        start, low = start + 2 * counters, low + counters
