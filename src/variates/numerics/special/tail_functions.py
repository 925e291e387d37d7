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


def tail_readings(tail: Callable[..., Floats]) -> list[Callable[..., Floats]]:
    """The cdf, the sf and their logs, from `tail(x, *parameters, side, as_log)`."""

    def reading(side: float, as_log: float) -> Callable[..., Floats]:
        return lambda *arguments: tail(*arguments, side, as_log)

    return [reading(side, as_log) for as_log in (0.0, 1.0) for side in (LOWER, UPPER)]


def once_for_each_count(function: Callable[..., Floats]) -> Callable[..., Floats]:
    """Spare `function(k, *parameters)` the repeats in a long array of whole numbers."""

    def gather(k: Reals, *parameters: Reals) -> Floats:
        if not isinstance(k, np.ndarray) or k.size < 1024 or any(map(np.ndim, parameters)):
            return function(k, *parameters)
        low, high = float(k.min()), float(k.max())
        # In a heavy tail, only the first counts are repeated.
        last = high if high - low < k.size / 2 else low + k.size // 16
        if not last < 2.0**53 or (last < high and 2 * np.count_nonzero(k <= last) < k.size):
            return function(k, *parameters)
        table = function(np.arange(low, last + 1.0), *parameters)
        values: Floats = table.take((np.minimum(k, last) - low).astype(np.intp))
        if last < high:
            beyond = k > last
            values[beyond] = function(k[beyond], *parameters)
        return values

    return gather


def count_formulas(tail: _Scalar, log_mass: _Scalar, mass: _Scalar) -> Formulas:
    """The functions of a family of counts. Its four tails come from one compiled function."""
    masses, log_masses, tails = (
        once_for_each_count(elementwise(f)) for f in (mass, log_mass, tail)
    )
    return Formulas(masses, log_masses, *tail_readings(tails))
