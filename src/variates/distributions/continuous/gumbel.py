"""The Gumbel family."""

import math
from typing import ClassVar, Literal, overload

import numpy as np

from variates.basics.array_types import Floats, Reals
from variates.distributions.core.definition import MethodTable
from variates.distributions.core.typevars import Number, Numbers, Real
from variates.distributions.families.base import family
from variates.distributions.families.extreme_value import MaximumFamily
from variates.inputs.parameters import finite, positive
from variates.samplers.continuous import quantile_formulas
from variates.samplers.drivers.transform import Transform

_Method = Literal["inversion", "interpolation"]

_ZETA_OF_3 = 1.2020569031595942


@family
class Gumbel(MaximumFamily[_Method, Real]):
    r"""The type I extreme value distribution, which maxima of many light-tailed values tend to.

    $$F(x) = \exp\left(-e^{-(x - m)/s}\right)$$

    Its support is all real numbers, its mean $m + \gamma s$ for Euler's $\gamma = 0.5772\ldots$,
    and its variance $\pi^2 s^2/6$. The distribution of minima is `-Gumbel(-loc, scale)`.

    | Method | How it works | Valid | Uniforms |
    |---|---|---|---|
    | `inversion` | The inverse transform $m - s\log(-\log U)$ | always | 1 |

    Args:
        loc: The mode $m$.
        scale: $s$, above 0.

    Examples:
        >>> round(vt.Gumbel(30, 8).isf(1 / 100), 2)  # The 100-year return level.
        66.8
    """

    loc: Real
    scale: Real

    _METHODS: ClassVar[MethodTable] = {
        "inversion": lambda d: Transform(quantile_formulas.gumbel_inversion, d._parameters)
    }

    @overload
    def __init__(self: "Gumbel[float]", loc: Number = 0, scale: Number = 1) -> None: ...
    @overload
    def __init__(self: "Gumbel[Floats]", loc: Numbers = 0, scale: Numbers = 1) -> None: ...
    def __init__(self, loc: Numbers = 0, scale: Numbers = 1) -> None:
        self._store(loc=finite("loc", loc), scale=positive("scale", scale))

    def _mean(self) -> Reals:
        loc, scale = self._floats
        return loc + np.euler_gamma * scale

    def _std(self) -> Reals:
        return math.pi / math.sqrt(6) * self.scale

    def _skewness(self) -> Reals:
        return 12 * math.sqrt(6) * _ZETA_OF_3 / math.pi**3

    def _kurtosis(self) -> Reals:
        return 2.4
