"""The Laplace family."""

import math
from typing import ClassVar, Literal, overload

import numpy as np

from variates.basics.array_types import Floats, Reals
from variates.distributions.core.definition import MethodTable
from variates.distributions.core.typevars import Number, Numbers, Real
from variates.distributions.families.base import family
from variates.distributions.families.location_scale import SymmetricFamily
from variates.inputs.parameters import finite, positive
from variates.samplers.continuous import quantile_formulas
from variates.samplers.drivers.transform import Transform

_Method = Literal["inversion", "exponential_difference", "interpolation"]


@family
class Laplace(SymmetricFamily[_Method, Real]):
    r"""The Laplace or double exponential distribution: an exponential tail on each side of a peak.

    $$f(x) = \frac{1}{2s}\, e^{-|x - m|/s}$$

    Its support is all real numbers, its mean $m$ and its variance $2s^2$.

    | Method | How it works | Valid | Uniforms |
    |---|---|---|---|
    | `inversion` | The inverse transform: $m + s\log 2U$ below the median, and its mirror image above | always | 1 |
    | `exponential_difference` | $m + s\,(E_1 - E_2)$, with $E_1 = -\log(1 - U)$ and $E_2 = -\log(1 - V)$ | always | 2 |

    Args:
        loc: The peak $m$.
        scale: The mean distance $s$ from the peak, above 0.

    Examples:
        >>> 1 - 3 * vt.Laplace(2, 0.5)
        Laplace(loc=-5.0, scale=1.5)
    """  # noqa: E501

    loc: Real
    scale: Real

    _METHODS: ClassVar[MethodTable] = {
        "inversion": lambda d: d._inversion(quantile_formulas.laplace_inversion),
        "exponential_difference": lambda d: Transform(
            quantile_formulas.laplace_difference, d._parameters, width=2
        ),
    }

    @overload
    def __init__(self: "Laplace[float]", loc: Number = 0, scale: Number = 1) -> None: ...
    @overload
    def __init__(self: "Laplace[Floats]", loc: Numbers = 0, scale: Numbers = 1) -> None: ...
    def __init__(self, loc: Numbers = 0, scale: Numbers = 1) -> None:
        self._store(loc=finite("loc", loc), scale=positive("scale", scale))

    def _logpdf(self, x: Floats) -> Floats:
        return self._log_tail(x) - np.log(self._floats[1])

    def _tail(self, x: Floats) -> Floats:
        return np.exp(-np.abs(self._standard(x))) / 2

    def _log_tail(self, x: Floats) -> Floats:
        return -np.abs(self._standard(x)) - math.log(2)

    def _distance(self, tail: Floats) -> Floats:
        return -self.scale * np.log(2 * tail)

    def _std(self) -> Reals:
        return math.sqrt(2) * self.scale

    def _var(self) -> Reals:
        return 2 * np.square(self.scale)

    def _kurtosis(self) -> Reals:
        return 3.0

    def _breakpoints(self) -> Floats:
        return np.array([self.loc])
