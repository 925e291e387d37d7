"""The logistic family."""

import math
from typing import ClassVar, Literal, overload

import numpy as np

from variates.basics.array_types import Floats, Reals
from variates.distributions.core.definition import MethodTable
from variates.distributions.core.typevars import Number, Numbers, Real
from variates.distributions.families.base import family
from variates.distributions.families.location_scale import SymmetricFamily
from variates.inputs.parameters import finite, positive
from variates.numerics.special.logs import (
    expit,
    log_expit,
    logit,
)
from variates.samplers.continuous import quantile_formulas

_Method = Literal["inversion", "interpolation"]


@family
class Logistic(SymmetricFamily[_Method, Real]):
    r"""The distribution whose cdf is the sigmoid: nearly normal, but with exponential tails.

    $$F(x) = \frac{1}{1 + e^{-(x - m)/s}}$$

    Its support is all real numbers, its mean $m$ and its variance $\pi^2 s^2/3$.

    | Method | How it works | Valid | Uniforms |
    |---|---|---|---|
    | `inversion` | The inverse transform $m + s\log(U/(1 - U))$, a logit | always | 1 |

    Args:
        loc: The centre $m$.
        scale: $s$, above 0.

    Examples:
        >>> round(vt.Logistic().ppf(0.75), 6)
        1.098612
    """

    loc: Real
    scale: Real

    _METHODS: ClassVar[MethodTable] = {
        "inversion": lambda d: d._inversion(quantile_formulas.logistic_inversion)
    }

    @overload
    def __init__(self: "Logistic[float]", loc: Number = 0, scale: Number = 1) -> None: ...
    @overload
    def __init__(self: "Logistic[Floats]", loc: Numbers = 0, scale: Numbers = 1) -> None: ...
    def __init__(self, loc: Numbers = 0, scale: Numbers = 1) -> None:
        self._store(loc=finite("loc", loc), scale=positive("scale", scale))

    def _logpdf(self, x: Floats) -> Floats:
        distance: Floats = np.abs(self._standard(x))
        return 2 * log_expit(distance) - distance - np.log(self._floats[1])

    def _tail(self, x: Floats) -> Floats:
        return expit(-np.abs(self._standard(x)))

    def _log_tail(self, x: Floats) -> Floats:
        return log_expit(-np.abs(self._standard(x)))

    def _distance(self, tail: Floats) -> Floats:
        return -self.scale * logit(tail)

    def _std(self) -> Reals:
        return math.pi / math.sqrt(3) * self.scale

    def _kurtosis(self) -> Reals:
        return 1.2
