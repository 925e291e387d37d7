"""A family's maximum-likelihood parameters, or the reason that there are none."""

import math
from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from variates.fitting.data.observations import Observations
from variates.fitting.data.reading import Column, Window, read_records
from variates.fitting.estimators.base import Estimator
from variates.fitting.estimators.chart import Parameters
from variates.fitting.estimators.lookup import Member, estimator_of, instance_of
from variates.fitting.maximum import Likelihood, Top
from variates.inputs.numbers import describe, real_number, unknown_name


class Estimates(NamedTuple):
    """All of a fit's parameters, the names of those that were estimated, and its likelihood."""

    parameters: Parameters
    free: tuple[str, ...]
    loglik: float


def fit_family(
    family: type[Member],
    data: Column,
    weights: Column | None,
    censored: Column | None,
    upper: Column | None,
    truncated: Window | None,
    fixed: Mapping[str, object] | None,
) -> Member:
    """The body of `Family.fit`."""
    estimator = estimator_of(family)
    held = _read_fixed(estimator, fixed)
    records = read_records(data, weights, censored, upper, truncated)
    found = estimate(estimator, records.observations(estimator.discrete), held)
    return instance_of(family, found.parameters)


@np.errstate(all="ignore")
def estimate(estimator: Estimator, data: Observations, fixed: Parameters) -> Estimates:
    """The maximum, or `ValueError`."""
    for name in estimator.needs_fixed:
        if name not in fixed:
            raise ValueError(
                f"{estimator.name}'s {name} must be fixed, as in "
                f"{estimator.name}.fit(data, fixed={{{name!r}: {max(data.last, 1):.0f}}})"
            )
    held = estimator.settings(data) | fixed
    free = tuple(name for name in estimator.names if name not in held)
    _require_support(estimator, data, *estimator.support, closed=estimator.takes_ends)
    support = estimator.support_given(held)
    if free:
        require_bounds(data, *support)
    start = estimator.guesses(data, held)[0] | held if free else held
    estimator.member(start)  # The family says what is wrong with a fixed value.
    _require_support(estimator, data, *support, closed=True)
    _require_variety(estimator, data, len(free))
    likelihood = Likelihood(estimator, data)
    top = likelihood.maximum(held)
    if not top.reached:
        raise _failure(estimator, data, {name: start[name] for name in free}, top)
    return Estimates(top.place, free, top.height.value * likelihood.size)


def require_bounds(data: Observations, low: float = -math.inf, high: float = math.inf) -> None:
    """Refuse data that are all censored on the same side, given the ends of the support."""
    lows, highs, _ = data.intervals
    if data.exact.total:
        return
    for open_ended, bound, way in (
        (highs >= min(high, data.window[1]), "a lower", "up"),
        (lows <= max(low - data.discrete, data.window[0]), "an upper", "down"),
    ):
        if open_ended.all():
            raise ValueError(
                f"the likelihood has no maximum: all the values are censored, each with only "
                f"{bound} bound, so it rises as the distribution moves {way}"
            )


def _read_fixed(estimator: Estimator, fixed: object) -> Parameters:
    if fixed is None:
        return {}
    if not isinstance(fixed, Mapping):
        raise TypeError(
            f"fixed must map names to values, such as {{{estimator.names[0]!r}: 1}}, "
            f"got {describe(fixed)}"
        )
    for name in fixed:
        if name not in estimator.names:
            raise unknown_name("each name in fixed", name, estimator.names)
    return {
        name: real_number(f"fixed {name}", value)
        for name, value in fixed.items()
        if not (value is None and name in estimator.optional)
    }


def _require_support(
    estimator: Estimator, data: Observations, low: float, high: float, closed: bool
) -> None:
    values, (lows, highs, weights) = data.exact.values, data.intervals
    exact = (values < low) | (values > high) if closed else (values <= low) | (values >= high)
    inexact = (highs + data.discrete <= low) | (lows >= high)
    if count := data.exact.weights[exact].sum() + weights[inexact].sum():
        example = np.append(
            values[exact], np.where(lows >= high, lows + data.discrete, highs)[inexact]
        )[0]
        above, below = ("at least", "at most") if closed else ("above", "below")
        ends = [
            f"{side} {end:.15g}"
            for side, end in ((above, low), (below, high))
            if math.isfinite(end)
        ]
        more = f" and {count - 1:,.0f} more" * bool(count >= 2)
        raise ValueError(
            f"data must be {' and '.join(ends)} for {estimator.name}, "
            f"got {example:.15g}{more} outside that support"
        )


def _require_variety(estimator: Estimator, data: Observations, free: int) -> None:
    distinct = len(data.exact.values) + len(data.intervals.lows)
    if free < 2 or estimator.fits_one_value or (distinct >= free and data.first < data.last):
        return
    got = distinct if distinct < free else f"censored values that could all be {data.first:g}"
    raise ValueError(
        f"data has too few distinct values: {estimator.name} needs at least {free} "
        f"for its {free} free parameters, got {got}"
    )


def _failure(estimator: Estimator, data: Observations, start: Parameters, top: Top) -> ValueError:
    """Why a search found no maximum, from where it went."""
    if top.height.value == -math.inf:
        return ValueError(
            f"no {estimator.name} with these fixed parameters gives every value a likelihood "
            "above 0: some are outside its support, or where its density is 0"
            if len(start) < len(estimator.names)
            else f"the data are too far out for any {estimator.name}: the likelihood underflows"
        )
    if len(data.marks) == 1 and not (data.censored or data.discrete):
        return ValueError(
            f"data has too few distinct values for {estimator.name}, got only {data.first:g}"
        )
    if spike := estimator.spike(data, top.place):
        return estimator.no_maximum(f"it keeps rising as {spike}")
    moves, limit = [], ""
    for name, before in start.items():
        after, located = top.place[name], name in estimator.locations
        unit = data.typical.std if located else abs(before)
        if after > before + 10 * unit:
            moves.append(f"{name} grows")
            limit = limit or estimator.limits.get(name, "")
        elif after < before - 10 * unit:
            moves.append(f"{name} falls")
        elif not located and 0 <= after < before / 10:
            moves.append(f"{name} shrinks to 0")
    if not moves:
        return estimator.no_maximum(
            f"it is level, or rises to the edge of the range of {', '.join(start)}, "
            "so the data do not determine a fit"
        )
    advice = f"; {limit} is the limit, so fit that" * bool(limit)
    return estimator.no_maximum(f"it keeps rising as {' and '.join(moves)}{advice}")
