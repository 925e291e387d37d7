"""The one rule for which floats name an atom, since `0.1 * 3`, `3 / 10` and `0.3` differ.

A float names the nearest atom if it is within a few roundings of it, and far nearer to it than to
any other. A distribution on the integers needs no rule: its values have one spelling.

`scale` is the size of the terms that may have cancelled in making the atoms, such as a shift.
"""

import numpy as np

from variates.basics.array_types import Floats, Reals

ROUNDINGS = 2.0**-47  # Enough for a hundred steps of 0.1, added one by one.
_SHARE_OF_GAP = 1 / 8


def tolerance(atoms: Floats, scale: Reals = 0.0) -> Floats:
    """How far a float may be from each atom, and still name it."""
    return ROUNDINGS * np.abs(atoms) + ROUNDINGS * scale


def snap_between(x: Floats, below: Floats, above: Floats, scale: Reals = 0.0) -> Floats:
    """Each point, or the one that it names of the two atoms around it. A missing one is ∓inf."""
    with np.errstate(over="ignore", invalid="ignore"):
        nearest = np.where(x - below <= above - x, below, above)
        reach = np.minimum(tolerance(nearest, scale), _SHARE_OF_GAP * (above - below))
        return np.where((np.abs(x - nearest) <= reach) & np.isfinite(nearest), nearest, x)


def snap(x: Floats, atoms: Floats, scale: float = 0.0) -> Floats:
    """Each point, or the one that it names of some sorted atoms."""
    if not len(atoms):
        return x
    place = atoms.searchsorted(x, "right")
    below = np.where(place > 0, atoms[place - 1], -np.inf)
    above = np.where(place < len(atoms), atoms.take(place, mode="clip"), np.inf)
    return snap_between(x, below, above, scale)


def one_spelling(values: Floats, scale: float = 0.0) -> Floats:
    """Computed values, with those that differ only by rounding replaced by the lowest of them."""
    distinct = np.unique(values)
    with np.errstate(over="ignore"):
        apart = np.diff(distinct, prepend=-np.inf) > tolerance(distinct, scale)
    atoms = distinct[apart]
    lowest: Floats = atoms[atoms.searchsorted(values, "right") - 1]
    # Values that crowd together without end are not one atom.
    return np.where(values - lowest <= tolerance(lowest, scale), lowest, values)
