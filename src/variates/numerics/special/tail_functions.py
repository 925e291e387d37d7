"""One tail of a distribution, held so that it gives cdf, sf and both of their logs.

Only a tail of at most about 0.95 is ever computed, so 1 minus it is accurate too.
"""

import math
from collections.abc import Callable
from typing import NamedTuple, TypeAlias

import numpy as np

from variates.basics.array_types import Floats, Reals
from variates.numerics.compiled.decorators import inline
from variates.numerics.compiled.elementwise import elementwise

LOWER, UPPER = 1.0, -1.0

# (side, exponent, factor, density). The tail on that side is factor·e^exponent, which keeps its
# log within reach after it underflows. density·e^exponent is the density of log x (gamma) or of
# logit x (beta), which the quantile search steps by.
Tail: TypeAlias = tuple[float, float, float, float]
_Scalar: TypeAlias = Callable[..., float]


class Formulas(NamedTuple):
    """A family's compiled functions of a point and its parameters, which broadcast."""

    density: Callable[..., Floats]
    log_density: Callable[..., Floats]
    cdf: Callable[..., Floats]
    sf: Callable[..., Floats]
    logcdf: Callable[..., Floats]
    logsf: Callable[..., Floats]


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


def _once_for_each_count(function: Callable[..., Floats]) -> Callable[..., Floats]:
    """Spare `function(k, *parameters)` the repeats in a long array of whole numbers."""

    def gather(k: Reals, *parameters: Reals) -> Floats:
        if isinstance(k, np.ndarray) and k.size >= 1024 and not any(map(np.ndim, parameters)):
            low, high = float(k.min()), float(k.max())
            if high < 2.0**53 and high - low < k.size / 2:
                table = function(np.arange(low, high + 1.0), *parameters)
                return table[k.astype(np.int64) - int(low)]
        return function(k, *parameters)

    return gather


def formulas(
    tail: _Scalar, log_density: _Scalar, density: _Scalar | None = None, *, counts: bool = False
) -> Formulas:
    """All four tail functions come from `tail(x, *parameters, side, as_log)`, compiled once.

    `counts` says that x is always a whole number.
    """
    broadcast = _once_for_each_count(elementwise(tail)) if counts else elementwise(tail)

    def reading(side: float, as_log: float) -> Callable[..., Floats]:
        return lambda *arguments: broadcast(*arguments, side, as_log)

    tails = (reading(side, as_log) for as_log in (0.0, 1.0) for side in (LOWER, UPPER))
    logs = elementwise(log_density)
    plain = elementwise(density) if density else lambda *arguments: np.exp(logs(*arguments))
    return Formulas(plain, logs, *tails)
