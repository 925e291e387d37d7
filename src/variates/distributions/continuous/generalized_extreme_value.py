"""The generalized extreme value family."""

from typing import ClassVar, Literal, overload

import numpy as np

from variates.basics.array_types import Floats, Reals
from variates.distributions.core.definition import MethodTable
from variates.distributions.core.typevars import Number, Numbers, Real
from variates.distributions.families.base import family
from variates.distributions.families.extreme_value import ExtremeValueFamily, MaximumFamily
from variates.inputs.parameters import finite, positive
from variates.numerics.moments.box_cox import (
    exponential_kurtosis,
    exponential_moments,
    unless_divergent,
)
from variates.numerics.special.logs import scaled_exp
from variates.samplers.continuous import quantile_formulas

_Method = Literal["inversion", "interpolation"]


@family
class GeneralizedExtremeValue(ExtremeValueFamily[_Method, Real], MaximumFamily[_Method, Real]):
    r"""The GEV distribution of block maxima: Fréchet, Gumbel or reversed Weibull, by its shape.

    $$F(x) = \exp\left(-(1 + \xi z)^{-1/\xi}\right), \qquad z = \frac{x - m}{s}$$

    Its support is where $1 + \xi z \ge 0$: from $m - s/\xi$ up for a positive shape, and up to
    there for a negative one. At $\xi = 0$ it is the `Gumbel`. With $g_k = \Gamma(1 - k\xi)$, its
    mean is $m + s\,(g_1 - 1)/\xi$ for $\xi < 1$, and its variance $s^2\,(g_2 - g_1^2)/\xi^2$ for
    $\xi < 1/2$. Otherwise they are infinite.

    | Method | How it works | Valid | Uniforms |
    |---|---|---|---|
    | `inversion` | The inverse transform $m + s\,((-\log U)^{-\xi} - 1)/\xi$ | always | 1 |

    Args:
        shape: $\xi$. A positive one is a heavy tail; SciPy's `genextreme` takes $-\xi$.
        loc: $m$.
        scale: $s$, above 0.

    Examples:
        >>> floods = vt.GeneralizedExtremeValue(0.1, 30, 8)
        >>> round(floods.isf(1 / 100), 2)  # The 100-year return level.
        76.73
        >>> vt.GeneralizedExtremeValue(-0.25, 30, 8).support()
        (-inf, 62.0)
    """

    shape: Real
    loc: Real
    scale: Real

    _METHODS: ClassVar[MethodTable] = {
        "inversion": lambda d: d._inversion_by(quantile_formulas.extreme_value_inversion)
    }

    @overload
    def __init__(
        self: "GeneralizedExtremeValue[float]", shape: Number, loc: Number = 0, scale: Number = 1
    ) -> None: ...
    @overload
    def __init__(
        self: "GeneralizedExtremeValue[Floats]",
        shape: Numbers,
        loc: Numbers = 0,
        scale: Numbers = 1,
    ) -> None: ...
    def __init__(self, shape: Numbers, loc: Numbers = 0, scale: Numbers = 1) -> None:
        self._store(
            shape=finite("shape", shape), loc=finite("loc", loc), scale=positive("scale", scale)
        )

    def _support(self) -> tuple[Reals, Reals]:
        return np.where(self.shape > 0, self._endpoint[0], -np.inf), self._highest

    def _mean(self) -> Reals:
        shape, loc, scale = self._floats
        return unless_divergent(1, self._tail_index, loc - scale * exponential_moments(-shape).mean)

    def _std(self) -> Reals:
        std = scaled_exp(self.scale, exponential_moments(-self.shape).log_std)
        return unless_divergent(2, self._tail_index, std)

    def _skewness(self) -> Reals:
        return unless_divergent(3, self._tail_index, -exponential_moments(-self.shape).skewness)

    def _kurtosis(self) -> Reals:
        return unless_divergent(4, self._tail_index, exponential_kurtosis(-self.shape))
