"""Tells when a density has lost its digits among the subnormal floats."""

import contextlib
from collections.abc import Callable

import numpy as np

from variates.basics.float_limits import TINY
from variates.numerics.panels.table import Panels

_UNRESOLVED = 1e-312  # Quadrature takes a density below this as it comes.


def has_underflowed(panels: Panels) -> bool:
    """Whether the density is so faint that its rounding matters to the total."""
    live = (panels.mass > 0) & (panels.power == 0)
    mass, width = panels.mass[live], (panels.right - panels.left)[live]
    unresolved, rounding = mass[mass < _UNRESOLVED * width], TINY * np.maximum(width, 1)
    total = panels.mass.sum()
    return bool(unresolved.sum() > 1e-7 * total or rounding.sum() > 1e-10 * total)


def underflows_within(formula: Callable[..., object], panels: Panels) -> bool:
    """Whether a formula underflows and then scales the result up, as x**900 / beta(...) may.

    It then moves only by steps, and NumPy's arithmetic signals an underflow at its mode.
    """
    live = (panels.mass > 0) & (panels.power == 0)
    left, right, mass = panels.left[live], panels.right[live], panels.mass[live]
    if not mass[np.abs(panels.rising[live, 0] - 1) > 1e-13].sum() < 1e-6 * mass.sum():
        return False
    heights = mass / (right - left)
    if np.ptp(heights) < 1e-9 * heights.max() and panels.mass.all():
        return False
    mode = (left / 2 + right / 2)[heights.argmax()]
    # Python's own floats would underflow without a signal.
    for x in mode, np.array([mode, mode]):
        with contextlib.suppress(Exception), np.errstate(all="ignore", under="raise"):
            try:
                formula(x)
            except FloatingPointError:
                return True
    return False
