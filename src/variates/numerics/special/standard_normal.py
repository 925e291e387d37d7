"""SciPy's functions of the standard normal, imported on first use to keep start-up short."""

import math

from variates.basics.array_types import Floats

LOG_SQRT_2PI = 0.5 * math.log(2 * math.pi)


def ndtr(z: Floats) -> Floats:
    """Φ(z)."""
    import scipy.special

    return scipy.special.ndtr(z)


def log_ndtr(z: Floats) -> Floats:
    """log Φ(z)."""
    import scipy.special

    return scipy.special.log_ndtr(z)


def ndtri(q: Floats) -> Floats:
    """Φ⁻¹(q)."""
    import scipy.special

    return scipy.special.ndtri(q)
