"""Many truncated normal distributions at once, as in a Gibbs sampler for a probit model."""

import functools
from typing import ClassVar

import numpy as np

from variates.basics.array_types import Floats
from variates.distributions.composite.truncation.array_kinds import ContinuousArrayTruncated
from variates.distributions.composite.truncation.array_moments import moments_of_points
from variates.distributions.core.definition import MethodTable
from variates.samplers.continuous.truncated_normal import truncated_normal_inversion

_DEPTH = 90.0  # Twice the fall of the log density past which no moment sees anything.


class NormalArrayTruncated(ContinuousArrayTruncated):
    """An `ArrayTruncated` normal, with compiled draws and quick moments however far out."""

    _METHODS: ClassVar[MethodTable] = {
        "inversion": lambda d: truncated_normal_inversion(d._parameters, d._invert_with)
    }

    def _quick_moments(self) -> Floats:
        """By Gauss's rule, in deviations from the mode, which keeps every digit in a far tail."""
        (nodes, weights), (mu, sigma, low, high) = _rule(), np.broadcast_arrays(*self._parameters)
        mode = mu.clip(low, high)
        z = (mode - mu) / sigma
        reach = _DEPTH / (np.hypot(z, _DEPTH**0.5) + np.abs(z))
        start, stop = (
            np.maximum((low - mode) / sigma, -reach),
            np.minimum((high - mode) / sigma, reach),
        )
        d = start + (stop - start) * nodes
        moments = moments_of_points(d, weights * np.exp(-d * (z + d / 2)))
        moments *= sigma ** np.arange(1, 5)[:, None]
        moments[0] += mode
        return moments


@functools.cache
def _rule() -> tuple[Floats, Floats]:
    nodes, weights = np.polynomial.legendre.leggauss(56)
    return (nodes[:, None] + 1) / 2, weights[:, None]
