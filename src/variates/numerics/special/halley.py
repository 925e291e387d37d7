"""Halley's method on the log of a tail, kept inside a bracket."""

import math
from collections.abc import Callable

from variates.basics.float_limits import TINY
from variates.numerics.compiled.decorators import inline, kernel_for
from variates.numerics.compiled.intrinsics import bits_of, float_of, polynomial
from variates.numerics.special.tail_functions import Tail

# After the free steps every other one is a bisection, and 63 of those exhaust the floats.
_FREE_STEPS = 12
_MOST_STEPS = _FREE_STEPS + 2 * 64


@inline
def rough_normal_isf(log_q: float) -> float:
    """The normal deviate with upper tail q ≤ 1/2, to 5e-4: Hastings's approximation."""
    t = math.sqrt(-2.0 * log_q)
    above = polynomial(t, (2.515517, 0.802853, 0.010328))
    return t - float(above / polynomial(t, (1.0, 1.432788, 0.189269, 0.001308)))


def quantile_search(
    evaluate: Callable[[float, float, float], tuple[Tail, float]],
) -> Callable[..., float]:
    """Compile a search for the x in [0, high] whose tail on `side` has the log `log_q`.

    `evaluate(x, a, b)` gives a tail with the density of log x, and the slope of that density's
    log against log x. The search steps in log x, where both tails are nearly straight or concave.
    """

    @kernel_for(evaluate)
    def search(log_q: float, side: float, a: float, b: float, x: float, high: float) -> float:
        low = 0.0
        for count in range(_MOST_STEPS):
            if not x >= TINY:
                x = TINY
            (held, exponent, factor, density), bend = evaluate(x, a, b)
            if held == side:
                log_tail, slope = exponent + math.log(factor), side * density / factor
            else:
                scale = math.exp(exponent)
                log_tail = math.log1p(-factor * scale)
                slope = side * density * scale / (1.0 - factor * scale)
            miss = log_q - log_tail
            if miss == 0.0:
                break
            if side * miss > 0.0:
                low = x
            else:
                high = x
            step = miss / slope
            curve = 0.5 * step * (bend - slope)
            if abs(curve) < 0.5:
                step /= 1.0 + curve
            moved = x + x * math.expm1(step) if step > -0.5 else x * math.exp(step)
            if moved == x or high == TINY or abs(step) + abs(curve) + abs(miss) < 1e-5:
                return moved if moved <= high else high
            gap = bits_of(high) - bits_of(low)
            if gap <= 1:
                break
            if not low <= moved < high or (count >= _FREE_STEPS and count & 1):
                moved = float_of(bits_of(low) + (gap >> 1))
            x = moved
        return x

    return search
