"""Tells when a density has lost its digits among the subnormal floats."""

import contextlib
from collections.abc import Callable

import numpy as np

from variates.basics.array_types import Floats
from variates.basics.float_limits import TINY
from variates.numerics.panels.table import Panels

_UNRESOLVED = 1e-312  # Quadrature takes a density below this as it comes.
_MOST_LOST = 1e-10
_LEVELS = np.linspace(0.04, 0.96, 12)


def has_underflowed(panels: Panels) -> bool:
    """Whether the density is so faint that its rounding matters to the total."""
    live = (panels.mass > 0) & (panels.power == 0)
    mass, width = panels.mass[live], (panels.right - panels.left)[live]
    lost = mass[mass < _UNRESOLVED * width].sum() + (TINY * np.maximum(width, 1)).sum()
    return bool(lost > _MOST_LOST * panels.mass.sum())


def underflows_within(formula: Callable[..., object], panels: Panels) -> bool:
    """Whether a formula underflows and then scales the result up, as x**900 / beta(...) may.

    It then climbs by steps through the bulk, and NumPy's arithmetic reports an underflow.
    """
    sums = np.cumsum(panels.mass)
    if not (sums.size and 0 < sums[-1] < np.inf):
        return False
    at = np.unique(sums.searchsorted(_LEVELS * sums[-1]))
    at = at[panels.power[at] == 0]
    x = panels.left[at] + 0.382 * (panels.right[at] - panels.left[at])
    if len(x) < 6 or not _signals_underflow(formula, x[len(x) // 2]):
        return False
    with np.errstate(all="ignore"):
        here, beside = (
            np.array([_at(formula, t) for t in x + step * np.ptp(x)]) for step in (0, 1e-8)
        )
    return len(np.unique(here[here == beside])) >= 3


def _signals_underflow(formula: Callable[..., object], x: np.float64) -> bool:
    with contextlib.suppress(Exception), np.errstate(all="ignore", under="raise"):
        try:
            _at(formula, x)
        except FloatingPointError:
            return True
    return False


def _at(formula: Callable[..., object], x: np.float64) -> Floats:
    """Python's floats would underflow without a signal, so this passes NumPy's."""
    try:
        return np.ravel(np.asarray(formula(x), np.float64))[:1]
    except (TypeError, IndexError, AttributeError, ValueError):
        return np.asarray(formula(np.array([x, x])), np.float64)[:1]
