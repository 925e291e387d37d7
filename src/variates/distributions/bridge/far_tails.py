"""Where a density's formula breaks down on the way to infinity, and what stands in for it."""

import math
from typing import NamedTuple

import numpy as np

from variates.basics.array_types import Floats
from variates.numerics.quadrature.chebyshev import Function

_DOUBLINGS = 100
# Not powers of 2, at which rounding errors vanish.
_DISTANCES = math.pi / 3 * 2.0 ** np.r_[0:_DOUBLINGS, _DOUBLINGS:1024:8]


class FarTail(NamedTuple):
    """Beyond `reach` from 0, the density is `height`·(reach/|x|)^`power`, or NaN if unknown."""

    reach: float = math.inf
    height: float = math.nan
    power: float = math.nan

    def log_density(self, x: Floats) -> Floats:
        """For points beyond the reach."""
        logs: Floats = np.log(self.height) - self.power * (np.log(np.abs(x)) - np.log(self.reach))
        return logs


def far_tail(density: Function, sign: float, *, may_cancel: bool) -> FarTail:
    """The tail on one side of 0. Call it with NumPy's warnings off.

    Only a formula known to have no cut-off should be said to cancel, since the two look alike.
    """
    values = np.nan_to_num(density(sign * _DISTANCES), posinf=1)
    return (may_cancel and _cancelled(values[:_DOUBLINGS])) or _revived(values)


def _cancelled(values: Floats) -> FarTail | None:
    """A power tail that suddenly drops to 0 or levels off is continued from where it was best."""
    powers = -np.diff(np.log2(values))
    drift = np.abs(np.diff(powers))
    drift = np.maximum(drift[:-1], drift[1:])
    heavy = (powers[1:-1] > 1.01) & (powers[1:-1] < 12) & np.isfinite(drift)
    best = int(np.argmin(np.where(heavy, drift, np.inf))) + 1
    strays = best + np.flatnonzero(~(np.abs(powers[best:] - powers[best]) < 0.5))
    if not (heavy[best - 1] and drift[best - 1] < 1e-2 and strays.size):
        return None
    last = strays[0]
    ends = not values[last : last + 4].all() or values[-1] > 1e-3 * values[last]
    if not (ends and values[last] > 1e-200):
        return None
    return FarTail(_DISTANCES[best + 1], values[best + 1], powers[best])


def _revived(values: Floats) -> FarTail:
    """Overflow can bring a density back to life. It is trusted until then."""
    mass = values * _DISTANCES
    begun = np.logical_or.accumulate(mass > 0) | (_DISTANCES > 1e30)
    faintest = np.minimum.accumulate(np.where(begun, mass, np.inf))
    revived = (faintest < 1e-20) & (mass > 1e3 * faintest + 1e-280) & (_DISTANCES > 1e100)
    return FarTail(_DISTANCES[revived.argmax() - 1]) if revived.any() else FarTail()
