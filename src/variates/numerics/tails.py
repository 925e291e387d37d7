"""One tail of a law, held so that it gives cdf, sf and both of their logs.

Only a tail of at most about 0.9 is ever computed, so 1 minus it is accurate too.
"""

import math
from collections.abc import Callable
from typing import TypeAlias

from variates.numerics.arrays import Reals
from variates.numerics.compiling import inline
from variates.numerics.elementwise import elementwise

LOWER, UPPER = 1.0, -1.0

# (side, exponent, factor, density). The tail on that side is factor·e^exponent, which keeps its
# log within reach after it underflows. density·e^exponent is the density of log x (gamma) or of
# logit x (beta), which the quantile search steps by.
Tail: TypeAlias = tuple[float, float, float, float]


@inline
def read_tail(tail: Tail, side: float, as_log: bool) -> float:
    """The probability on `side`, or its log."""
    held, exponent, factor, _ = tail
    if as_log and held == side:
        return exponent + math.log(factor)
    # A subnormal e^exponent would be rounded twice, and the tail would no longer be monotone.
    deep = exponent < -700.0
    value = math.exp(exponent + math.log(factor)) if deep else factor * math.exp(exponent)
    if held == side:
        return value
    return math.log1p(0.0 - value) if as_log else 1.0 - value


def tail_functions(function: Callable[..., float]) -> tuple[Callable[..., Reals], ...]:
    """cdf, sf, logcdf and logsf from `function(*arguments, side, as_log)`, compiled once."""
    broadcast = elementwise(function)

    def reading(side: float, as_log: float) -> Callable[..., Reals]:
        return lambda *arguments: broadcast(*arguments, side, as_log)

    return tuple(reading(side, as_log) for as_log in (0.0, 1.0) for side in (LOWER, UPPER))
