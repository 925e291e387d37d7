"""Cutting a distribution's support into cells whose probabilities are known."""

import numpy as np

from variates.basics.array_types import Array, Floats, Ints
from variates.basics.atoms import tolerance
from variates.basics.float_limits import LARGEST
from variates.diagnostics.observations import has_atoms, has_density
from variates.distributions.core.distribution import Distribution

_MOST_CELLS = 1024
_LEAST_EXPECTED = 5


def cells(d: Distribution, size: int) -> tuple[Array, Floats]:
    """Cut points for a sample of `size`, and the masses of the cells, one more than the cuts.

    A cell includes its upper cut. The cells depend on the size alone, never on the values.
    """
    count = min(max(size // 10, 4), _MOST_CELLS)
    least = min(_LEAST_EXPECTED / size, 0.2)
    tail = 0.5 ** np.arange(1, 40) / count
    tail = tail[tail > least]
    cuts = _quantile_cuts(d, np.concatenate([tail, np.arange(1, count) / count, 1 - tail]))
    if has_density(d):
        cuts, below = _after_rounding(d, cuts, 0.05 / np.sqrt(count * size))
    else:
        below = d._function("cdf", cuts)
    kept = _spaced(below, least)
    return cuts[kept], np.diff(below[kept], prepend=0, append=1)


def _quantile_cuts(d: Distribution, levels: Floats) -> Array:
    cuts = np.clip(d._function("ppf", levels), -LARGEST, LARGEST)
    if d._on_integers and 2**53 <= np.abs(cuts).max() <= 2**63:
        whole = _integer_quantiles(d, levels)
        return np.union1d(whole, whole - 1)
    # A cut on each side gives a heavy atom a cell of its own.
    with np.errstate(over="ignore"):
        if d._has_inexact_atoms:
            cuts = d._snap_to_atoms(cuts)
            return np.union1d(cuts, np.nextafter(cuts - tolerance(cuts, d._atom_scale), -np.inf))
        return np.union1d(cuts, np.nextafter(cuts, -np.inf) if has_atoms(d) else cuts)


def _integer_quantiles(d: Distribution, levels: Floats) -> Ints:
    """Quantiles where `ppf`, which gives floats, cannot tell one integer from the next."""
    low, high = np.full(len(levels), 1 - 2**63), np.full(len(levels), 2**63 - 1)
    while (low < high).any():
        middle = (low >> 1) + (high >> 1) + (low & high & 1)
        reached = (d._function("cdf", middle) >= levels) | (middle == high)
        low, high = np.where(reached, low, middle + 1), np.where(reached, middle, high)
    return high


def _after_rounding(d: Distribution, cuts: Floats, negligible: float) -> tuple[Floats, Floats]:
    """The cuts that rounding to float64 leaves sharp, and the chance of a float up to each.

    Beside a pole one float can carry much of the mass, and how much depends on how a sampler
    rounds. Such floats share a cell with their neighbours.
    """
    with np.errstate(over="ignore"):
        points = np.stack([np.nextafter(cuts, -np.inf), cuts, np.nextafter(cuts, np.inf)])
    cdf = d._function("cdf", points)
    left, right = np.diff(cdf, axis=0) - d._function("pmf", points[1:])
    sharp = (np.maximum(left, right) <= negligible) | (np.abs(left - right) <= 0.02 * left)
    return cuts[sharp], (cdf[1] + right / 2)[sharp]


def _spaced(below: Floats, least: float) -> list[int]:
    """The cuts that leave each cell a mass of `least`; failing any, the most central one."""
    kept, last = [], 0.0
    for place, level in enumerate(below.tolist()):
        if level - last >= least and 1 - level >= least:
            kept.append(place)
            last = level
    balance = np.minimum(below, 1 - below)
    # A thinner cell could be rounding error in the cdf.
    if not kept and balance.max(initial=0) > 1e-9:
        return [int(balance.argmax())]
    return kept
