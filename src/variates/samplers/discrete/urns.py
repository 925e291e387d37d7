"""Hypergeometric and beta-binomial counts. The inversions follow the rules of `count_search`."""

import math
from typing import TypeAlias

import numpy as np

from variates.basics.array_types import Floats, Reals
from variates.numerics.compiled.decorators import Arguments, inline, kernel
from variates.numerics.compiled.intrinsics import fma, polynomial, select
from variates.numerics.compiled.vector_maths import as_integer, exp, log1p
from variates.numerics.moments.urn import urn_cumulants
from variates.numerics.series.urn import (
    Table,
    log_mass,
    mirrored,
    moved,
    ratio_below,
    room_below,
    table_at,
)
from variates.numerics.special.saddle_point import STIRLING
from variates.samplers.continuous.beta_rejection import cheng_cost, cheng_log_ratio
from variates.samplers.core.limits import LARGEST_COUNT, affordable, smallest
from variates.samplers.discrete.count_search import (
    SMALLEST_VARIANCE,
    binomial_sequential,
    cornish_fisher,
)
from variates.samplers.discrete.transformed_rejection import SMALLEST_MEAN, btrs_step
from variates.samplers.drivers.block_kernels import UNDECIDED, block_kernel
from variates.samplers.drivers.stepwise import (
    ACCEPT,
    CONTINUE,
    REJECT,
    STARVED,
    State,
    Step,
    Stepwise,
)

# What is left of U, the next mass, the count so far, and how near U came to a step.
_Walk: TypeAlias = tuple[float, float, float, float]

_MOST_STEPS = 2000
_ERROR = 2e-11  # Of a sum of that many masses.
_STRETCH = 8  # Steps in a loop short enough to be unrolled, so that its caller vectorises.
_STIRLING_FROM = 5.0  # From here Stirling's series is good to 1e-12.
_UNTRIED = np.empty(0), np.empty(0)
_MANY_UNIFORMS = 2**12
_LOG_FACTORIALS = np.array([math.lgamma(n + 1) for n in range(1024)])


@inline
def _log_factorial(n: float) -> float:
    return float(_LOG_FACTORIALS[np.uint64(n)])


@inline
def _log_choose(k: float, rest: float) -> float:
    return _log_factorial(k + rest) - _log_factorial(k) - _log_factorial(rest)


@inline
def _rough_log_mass(table: Table, drift: float) -> float:
    """For a small population, factorials are quicker, and within the search's error."""
    w, x, y, z = table
    if drift and w + x + y + z < _LOG_FACTORIALS.size:
        return _log_choose(w, x) + _log_choose(y, z) - _log_choose(w + y, x + z)
    return log_mass(table, drift)


@kernel
def _search(u: float, lowest: Table, mean: float, drift: float) -> int:
    """Add masses from the end that is nearer the mean, until they pass U."""
    span = room_below(mirrored(lowest), drift)
    upward = mean - lowest[0] <= span / 2
    table, target = (mirrored(lowest), u) if upward else (moved(lowest, span, drift), 1.0 - u)
    mass = total = math.exp(_rough_log_mass(table, drift))
    if not mass > 1e-250:
        return UNDECIDED
    steps = 0.0
    while total <= target - _ERROR and steps < min(span, _MOST_STEPS):
        mass *= ratio_below(table, drift)
        table, total, steps = moved(table, -1.0, drift), total + mass, steps + 1.0
    if total - mass + _ERROR < target < total - _ERROR:
        return int(lowest[0] + (steps if upward else span - steps))
    return UNDECIDED


@inline
def hypergeometric_search(u: float, good: int, bad: int, draws: int) -> int:
    lowest = table_at(
        float(max(draws - bad, 0)), float(good), float(draws), float(bad - draws), 1.0
    )
    return _search(u, lowest, draws * (good / (good + bad)), 1.0)


@inline
def beta_binomial_search(u: float, n: int, a: float, b: float) -> int:
    return _search(u, (0.0, float(n), a, b), n * (a / (a + b)), 0.0)


@inline
def _stirling_error(n: float) -> float:
    inverse = 1.0 / n
    return inverse * polynomial(inverse * inverse, STIRLING)


@inline
def _walk_on(walk: _Walk, start: int, marked: float, drawn: float, rest: float) -> _Walk:
    u, mass, passed, clearance = walk
    for step in range(_STRETCH):
        k, u = float(start + step), u - mass
        passed += select(u >= 0.0, 1.0, 0.0)
        clearance = min(clearance, abs(u))
        mass *= (marked - k) * (drawn - k) / ((k + 1.0) * (rest + (k + 1.0)))
    return u, mass, passed, clearance


@inline
def _among_first_few(u: float, marked: float, drawn: float, rest: float) -> int:
    """How many marked balls are drawn, by a fixed number of steps up from 0.

    With none drawn, `rest` balls would be neither.
    """
    total = marked + drawn + rest
    log_first = drawn * log1p(-marked / total) + marked * log1p(-drawn / total)
    log_first += (rest + 0.5) * log1p(marked * drawn / (total * rest)) - _stirling_error(rest)
    log_first += _stirling_error(rest + marked) + _stirling_error(rest + drawn)
    walk = u, exp(log_first - _stirling_error(total)), 0.0, 1.0
    walk = _walk_on(walk, 0, marked, drawn, rest)
    walk = _walk_on(walk, _STRETCH, marked, drawn, rest)
    walk = _walk_on(walk, 2 * _STRETCH, marked, drawn, rest)
    u, _, passed, clearance = walk
    sure = (u < 0.0) & (clearance > _ERROR) & (rest >= _STIRLING_FROM)
    return select(sure, as_integer(passed), UNDECIDED)


@inline
def _from_rarest_cell(u: float, good: int, bad: int, draws: int) -> int:
    """Count the rarer colour, among those drawn or those left, whichever are fewer."""
    left = good + bad - draws
    marked, drawn = min(good, bad), min(draws, left)
    level = select((good > bad) == (draws > left), u, 1.0 - u)
    found = _among_first_few(level, float(marked), float(drawn), float(max(good, bad) - drawn))
    count = select(draws > left, marked - found, found)
    return select(found == UNDECIDED, found, select(good > bad, draws - count, count))


@inline
def hypergeometric_quick(u: float, good: int, bad: int, draws: int) -> int:
    """The count is a sum of independent trials, so the binomial's expansion and its bound serve."""
    total, n = float(good + bad), float(draws)
    cumulants = urn_cumulants(float(good), float(bad), n, float(good + bad - draws))
    share, mean = good / total, cumulants[0]
    mean_error = fma(n, share, -mean) + n * (fma(-share, total, float(good)) / total)
    count = cornish_fisher(
        u, cumulants, mean_error, select(total > LARGEST_COUNT, 1e-15 * mean, 0.0)
    )
    inside = (count > draws - bad + 2) & (count < min(good, draws) - 2)
    few = _from_rarest_cell(u, good, bad, draws)
    return select(inside & (cumulants[1] >= SMALLEST_VARIANCE), count, few)


def urn(good: Reals, bad: Reals, draws: Reals, change: float) -> Stepwise:
    """Draw one ball for each uniform; its colour then has `change` more balls in the urn."""
    return Stepwise(
        _one_ball,
        (good * 1.0, bad * 1.0, draws, change),
        dtype=np.int64,
        stride=0,
        mean=affordable(draws),
        least=int(smallest(draws)),
        state=(0, 0),
    )


@inline
def _one_ball(
    u: Floats, at: int, state: State, good: float, bad: float, draws: int, change: float
) -> Step:
    drawn, count = state
    if drawn == draws:
        return ACCEPT, at, count, state
    if at == u.size:
        return STARVED, at, count, state
    good, bad = good + change * count, bad + change * (drawn - count)
    return CONTINUE, at + 1, count, (drawn + 1, count + (u[at] < good / (good + bad)))


class BetaThenBinomial(Stepwise):
    """The chance by Cheng's method; the count by BTRS, or by search below a mean of 10."""

    def __init__(self, n: Reals, a: Reals, b: Reals) -> None:
        mean, state = 2 * cheng_cost(a, b) + 3, (math.nan, 0.0)
        super().__init__(
            _step, (n, a, b, _UNTRIED), dtype=np.int64, mean=mean, least=3, state=state
        )

    def _parameters_for(self, uniforms: Floats) -> Arguments:
        """Cheng's attempt is made at every place at once, which is quicker than at some in turn."""
        if self._batch or len(uniforms) < _MANY_UNIFORMS:
            return self._parameters
        tried = np.empty(len(uniforms) // 2), np.empty((len(uniforms) - 1) // 2)
        for parity, ratios in enumerate(tried):
            block_kernel(cheng_log_ratio, 2)(uniforms[parity:], ratios, self._parameters[1:3])
        return *self._parameters[:3], tried


@inline
def _step(
    u: Floats, at: int, state: State, n: int, a: float, b: float, tried: tuple[Floats, Floats]
) -> Step:
    """The state is the rarer outcome's chance, or NaN until one is accepted, and the log odds."""
    rarer, log_odds = state
    if n * rarer < SMALLEST_MEAN:
        count = binomial_sequential(u[at], n, rarer)
        verdict, at = REJECT if count == UNDECIDED else ACCEPT, at + 1
    elif at + 2 > u.size:
        return STARVED, at, 0, state
    elif n * rarer >= SMALLEST_MEAN:
        verdict, at, count, _ = btrs_step(u, at, state, n, rarer)
    else:
        ratios = tried[at & 1]
        log_odds = ratios[at >> 1] if len(ratios) else cheng_log_ratio(u[at], u[at + 1], a, b)
        if math.isnan(log_odds):
            return REJECT, at + 2, 0, state
        log_odds += math.log(a / b)
        rarer = 1.0 / (1.0 + math.exp(abs(log_odds)))
        return CONTINUE, at + 2, 0, (rarer, log_odds)
    return verdict, at, count if log_odds < 0.0 else n - count, state
