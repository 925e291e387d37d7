"""SciPy's functions of the standard normal, imported on first use to keep start-up short."""

import math

from variates.basics.array_types import Reals

LOG_SQRT_2PI = 0.5 * math.log(2 * math.pi)


def ndtr(z: Reals) -> Reals:
    """Φ(z)."""
    import scipy.special

    return scipy.special.ndtr(z)


def log_ndtr(z: Reals) -> Reals:
    """log Φ(z)."""
    import scipy.special

    return scipy.special.log_ndtr(z)


def ndtri(q: Reals) -> Reals:
    """Φ⁻¹(q)."""
    import scipy.special

    return scipy.special.ndtri(q)
