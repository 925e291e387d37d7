"""The moments of a function of a discrete distribution, as sums that may diverge."""

import math
from collections.abc import Callable

import numpy as np

from variates.basics.array_types import Array, Floats
from variates.basics.float_limits import UNDERFLOWING
from variates.distributions.core.distribution import Distribution
from variates.numerics.moments.continuous import Summary
from variates.numerics.moments.discrete import summary_from_sides, summary_of_atoms
from variates.numerics.quadrature.intervals import log_over_intervals

_ORDERS = np.arange(1.0, 5.0)[:, None]
_LOG_NEGLIGIBLE = -50.0


def summary_of_list(values: Array, masses: Floats, ends: tuple[float, float]) -> Summary:
    """For values in the order of their origins, which go on where their `ends` are infinite."""
    held = np.isfinite(values) & (masses > UNDERFLOWING)
    values, masses = values[held].astype(np.float64), masses[held]
    centre = values[masses.argmax()]
    terms = np.log(masses) + _ORDERS * np.log(np.abs(values - centre))
    sides = np.array(
        [
            np.logaddexp.reduce(terms[:, side], 1, initial=-np.inf)
            for side in (values < centre, values > centre)
        ]
    )
    complete = True
    for end, last, before in (ends[0], 0, 1), (ends[1], -1, -2):
        side = int(values[last] > centre)
        if (
            math.isinf(end)
            and len(values) > 2
            and terms[3, last] > sides[side, 3] + _LOG_NEGLIGIBLE
        ):
            sides[side] = np.logaddexp(sides[side], _rest(terms[:, before], terms[:, last]))
            complete = False
    if complete:
        return summary_of_atoms(values, masses / math.fsum(masses))
    return summary_from_sides(centre, *sides)


def summary_over_counts(counts: Distribution, f: Callable[[Array], Floats]) -> Summary:
    """For a monotone function of more integers than can be listed, by quadrature."""
    middle, (low, high) = counts._middle, counts._ends
    centre = f(np.array([middle]))[0]
    sides = np.full((2, 4), -np.inf)
    for sign, reach in (-1, middle - low), (1, high - middle):
        edges = np.unique(np.minimum(2.0 ** np.r_[0:200], reach + 1))
        edges = edges[np.isfinite(f(middle + sign * (edges - 1)))]
        if len(edges) < 2:
            continue
        start, stop = np.sort([middle + sign * edges[:-1], middle + sign * edges[1:]], 0) + (
            sign < 0
        )
        side = int(f(middle + sign * (edges[-1:] - 1))[0] > centre)
        for order in range(1, 5):

            def term(k: Floats, order: int = order) -> Floats:
                sizes: Floats = np.log(np.abs(f(k) - centre))
                return counts._function("logpmf", k) + order * sizes

            logs = log_over_intervals(term, start, stop, np.floor(counts._knots), whole=True)
            if edges[-1] <= reach and len(logs) > 1:
                # Where f is about to overflow it is exponential, and otherwise a power.
                last = (
                    term(middle + sign * (edges[-1] - np.array([2, 1])))
                    if edges[-1] < 2**40
                    else logs
                )
                logs = np.append(logs, _rest(last[-2:-1], last[-1:]))
            sides[side, order - 1] = np.logaddexp.reduce(logs, initial=sides[side, order - 1])
    return summary_from_sides(centre, *sides)


def _rest(before: Floats, last: Floats) -> Floats:
    """The log of the rest of a geometric series, from the logs of its last two terms."""
    step = last - before
    rest = np.where(step < -1e-9, last - np.log(np.expm1(-step)), np.inf)
    return np.where(last == -np.inf, last, rest)
