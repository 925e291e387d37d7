r"""The first four moments of a distribution on the integers, as sums of its tails about the median.

$E\,T^j = \sum_t ((t + 1)^j - t^j)\,P(T > t)$, and the tails also show how fast they decay.
"""

import math
from collections.abc import Callable

import numpy as np

from variates.basics.array_types import Array, Floats, Ints
from variates.numerics.moments.continuous import Summary
from variates.numerics.quadrature.log_integrals import FARTHEST, log_integrals

_ORDERS = np.arange(1.0, 5.0)
_DOUBLINGS_AT_ONCE = 8


def summary(mean: float, std: float, skewness: float, kurtosis: float) -> Summary:
    """The moments, with the variance filled in."""
    return Summary(mean, std, np.square(std), skewness, kurtosis)


def summary_of_atoms(values: Array, masses: Floats) -> Summary:
    """The moments of sorted values with positive masses that add up to about 1."""
    # Offsets from the likeliest value are exact, however far from 0 the values are.
    pivot = values[masses.argmax()]
    wraps = values.dtype.kind == "i" and int(values[-1]) - int(values[0]) >= 2**63
    offsets = (values.astype(np.float64) if wraps else values) - pivot
    centred = offsets - masses @ offsets
    scaled = np.sqrt(masses) * centred
    largest = np.abs(scaled).max()
    std = largest * np.linalg.norm(scaled / largest) if largest else np.float64(0)
    z, weighted = centred / std, np.square(scaled / std)
    return summary(math.fsum(masses * values), std, weighted @ z, (weighted * z) @ z - 3)


def log_side_moments(
    log_tail: Callable[[Floats], Floats], reach: float, scale: float, floor: float
) -> Floats:
    """The logs of $E\\,T^j$ for j from 1 to 4, where T is a whole number from 0 to `reach`.

    `log_tail(t)` is log P(T > t), and is reliable down to `floor`. A tail that is a power law by
    then is continued as one.
    """
    edges, logs = _doublings(log_tail, reach, scale, floor)
    decays = -np.diff(logs[logs >= floor])[-2:] / math.log(2)
    heavy = reach == np.inf and len(decays) == 2 and abs(decays[0] - decays[1]) < 0.05 * decays[1]
    edges = np.append(0.0, edges[logs >= floor] if heavy else edges)
    pieces = len(edges) - 1
    orders = np.repeat(_ORDERS, pieces)

    def weighted(t: Floats, i: Ints, _: Floats) -> tuple[Floats, float]:
        j = orders[i, None]
        growth = j * np.log1p(t) + np.log(-np.expm1(-j * np.log1p(1 / t)))
        distinct, places = np.unique(t, return_inverse=True)
        return growth + log_tail(distinct)[places].reshape(t.shape), 0.0

    near, far = np.tile(edges[:-1], 4), np.tile(edges[1:], 4)
    # The last piece is kept apart, since the rest of a heavy tail is a multiple of it.
    owners = 2 * (orders.astype(np.int64) - 1) + (far == edges[-1])
    bulk, last = (
        log_integrals(weighted, near, far, owners=owners, count=8, whole=True).reshape(4, 2).T
    )
    if heavy:
        margin = decays[1] - _ORDERS
        doubt = 1e-9 + 2 * abs(decays[0] - decays[1])
        last = np.where(margin > doubt, last - np.log1p(-(2.0**-margin)), np.inf)
    moments: Floats = np.logaddexp(bulk, last)
    return moments


def summary_from_sides(centre: float, below: Floats, above: Floats) -> Summary:
    """The moments from `log_side_moments` on each side of a centre near the median."""
    second = np.logaddexp(below[1], above[1])
    if second == -np.inf:
        return summary(centre, 0.0, math.nan, math.nan)
    if second == np.inf:
        mean = centre + np.exp(above[0]) - np.exp(below[0])
        return summary(mean, math.nan if math.isnan(mean) else math.inf, math.nan, math.nan)
    unit = np.exp(second / 2)
    shift = _ORDERS * second / 2
    m1, m2, m3, m4 = np.exp(above - shift) + (-1) ** _ORDERS * np.exp(below - shift)
    var = m2 - m1**2
    third = m3 - 3 * m1 * m2 + 2 * m1**3
    fourth = m4 if m4 == np.inf else m4 - 4 * m1 * m3 + 6 * m1**2 * m2 - 3 * m1**4
    return summary(centre + unit * m1, unit * var**0.5, third / var**1.5, fourth / var**2 - 3)


def _doublings(
    log_tail: Callable[[Floats], Floats], reach: float, scale: float, floor: float
) -> tuple[Floats, Floats]:
    """Distances that double until the tail ends or falls below the floor, and its logs there."""
    edges, logs = np.empty(0), np.empty(0)
    end = min(reach, FARTHEST)
    while not len(edges) or (edges[-1] < end and logs[-1] >= floor):
        powers = np.arange(len(edges), len(edges) + _DOUBLINGS_AT_ONCE)
        more = np.unique(np.minimum(np.ldexp(scale, powers), end))
        if reach == np.inf and more[-1] == end:
            more, end = more[:-1], -np.inf
        if not len(more):
            break
        edges, logs = np.append(edges, more), np.append(logs, log_tail(more))
        if reach == np.inf and len(logs) > 32 and abs(np.diff(logs[-3:], 2)[0]) < 1e-12:
            break  # It is a power law by now.
    keep = min(np.count_nonzero(logs >= floor) + 1, len(edges))
    return edges[:keep], logs[:keep]
