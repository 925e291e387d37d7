"""From discrete terms to the lists of their masses. Use it with NumPy's warnings off."""

import math
from collections.abc import Sequence

import numpy as np

from variates.distributions.composite.sums.representations.tabulated import likely_range
from variates.distributions.composite.transform.affine import Affine
from variates.distributions.core.distribution import Distribution
from variates.distributions.core.part import TooManyAtomsError
from variates.distributions.discrete.categorical import Categorical
from variates.numerics.convolution.lists import LONGEST_LATTICE, Masses, TooLongError

_NEAR = 2**17


def lists_of(parts: Sequence[Distribution], floor: float, limit: float = math.inf) -> list[Masses]:
    """Each part's masses above the floor. Those over `limit` above its lowest are moved there."""
    ranges = [_range_of(part, floor, limit) for part in parts]
    return [_list_of(part, *ends, limit) for part, ends in zip(parts, ranges, strict=True)]


def unscaled(part: Distribution) -> Distribution:
    """What a shifted or scaled part is made from."""
    return part.base if isinstance(part, Affine) else part


def spacing(part: Distribution) -> float:
    """The size of the scale."""
    return abs(part.times) / part.over if isinstance(part, Affine) else 1.0


def is_run(part: Distribution) -> bool:
    """Whether the part's values are listed by going through a range of whole numbers."""
    return unscaled(part)._on_integers and not isinstance(unscaled(part), Categorical)


def is_heavy_tailed(part: Distribution, floor: float) -> bool:
    """Whether the part is a run that starts near its lowest value, and goes too far to list."""
    base = unscaled(part)
    if not is_run(part) or base._ends[0] == -math.inf:
        return False
    near, far = base._function("logsf", base._ends[0] + np.array([_NEAR, LONGEST_LATTICE]))
    return bool(near < -math.log(2) and far > floor)


def _range_of(part: Distribution, floor: float, limit: float) -> tuple[float, float]:
    """Of the part before it was scaled."""
    base, reach = unscaled(part), limit / spacing(part)
    if reach < math.inf and is_heavy_tailed(part, floor):
        return base._ends[0], math.inf  # The search for so far an end would be wasted.
    low, high = likely_range(base, floor)
    if is_run(part) and min(high - low, reach) > LONGEST_LATTICE:
        raise TooLongError
    return low, high


def _list_of(part: Distribution, low: float, high: float, limit: float) -> Masses:
    base, rising = unscaled(part), not isinstance(part, Affine) or part.times > 0
    last = min(high, low + np.ceil(limit / spacing(part))) if rising else high
    try:
        values, masses = base._atoms(low, last, LONGEST_LATTICE)
    except TooManyAtomsError:
        raise TooLongError from None
    if isinstance(part, Affine):
        values, masses = part._forward(values)[:: 2 * rising - 1], masses[:: 2 * rising - 1]
    values = values.astype(np.float64)
    if values[-1] < values[0] + limit and last == high:
        return values, np.ascontiguousarray(masses)
    kept = values < values[0] + limit
    beyond = masses[~kept].sum() + base._at("sf", last)
    return np.append(values[kept], values[0] + limit), np.append(masses[kept], beyond)
