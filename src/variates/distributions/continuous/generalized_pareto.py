"""The generalized Pareto family."""

from typing import ClassVar, Literal, overload

import numpy as np

from variates.basics.array_types import Floats, Reals
from variates.distributions.core.definition import MethodTable
from variates.distributions.core.typevars import Number, Numbers, Real
from variates.distributions.families.base import family
from variates.distributions.families.continuous import HazardFamily
from variates.distributions.families.extreme_value import ExtremeValueFamily
from variates.inputs.parameters import finite, positive
from variates.numerics.moments.box_cox import unless_divergent
from variates.numerics.special.elementary import log1p
from variates.numerics.special.logs import log1mexp, mended
from variates.samplers.continuous import quantile_formulas

_Method = Literal["inversion", "interpolation"]


@family
class GeneralizedPareto(ExtremeValueFamily[_Method, Real], HazardFamily[_Method, Real]):
    r"""The GPD, which peaks over a high threshold tend to. A positive shape gives the Lomax.

    $$P(X > x) = (1 + \xi z)^{-1/\xi}, \qquad z = \frac{x - m}{s}$$

    Its support is $x \ge m$, up to $m - s/\xi$ for a negative shape. At $\xi = 0$ it is an
    exponential. Its mean is $m + s/(1 - \xi)$ for $\xi < 1$, and its variance
    $s^2/((1 - \xi)^2 (1 - 2\xi))$ for $\xi < 1/2$. Otherwise they are infinite.

    | Method | How it works | Valid | Uniforms |
    |---|---|---|---|
    | `inversion` | The inverse transform $m + s\,((1 - U)^{-\xi} - 1)/\xi$ | always | 1 |

    Args:
        shape: $\xi$. A positive one is a heavy tail, of index $1/\xi$.
        loc: The threshold $m$.
        scale: $s$, above 0.

    Examples:
        >>> large_losses = vt.GeneralizedPareto(0.5, 10, 7)
        >>> large_losses.mean(), large_losses.var()
        (24.0, inf)
    """

    shape: Real
    loc: Real
    scale: Real

    _METHODS: ClassVar[MethodTable] = {
        "inversion": lambda d: d._inversion_by(quantile_formulas.generalized_pareto_inversion)
    }

    @overload
    def __init__(
        self: "GeneralizedPareto[float]", shape: Number, loc: Number = 0, scale: Number = 1
    ) -> None: ...
    @overload
    def __init__(
        self: "GeneralizedPareto[Floats]", shape: Numbers, loc: Numbers = 0, scale: Numbers = 1
    ) -> None: ...
    def __init__(self, shape: Numbers, loc: Numbers = 0, scale: Numbers = 1) -> None:
        self._store(
            shape=finite("shape", shape), loc=finite("loc", loc), scale=positive("scale", scale)
        )

    def _support(self) -> tuple[Reals, Reals]:
        return self.loc, self._highest

    def _logpdf(self, x: Floats) -> Floats:
        return self._log_slope(self._reduced(x))

    def _logsf(self, x: Floats) -> Floats:
        return -self._reduced(x)

    def _logcdf(self, x: Floats) -> Floats:
        hazard = self._reduced(x)
        return mended(log1mexp(-hazard), hazard < 1e-300, lambda: self._log_distance(x))

    def _ppf(self, q: Floats) -> Floats:
        return self._expanded(-log1p(-q))

    def _isf(self, q: Floats) -> Floats:
        return self._expanded(-np.log(q))

    def _mean(self) -> Reals:
        shape, loc, scale = self._floats
        return unless_divergent(1, self._tail_index, loc + scale / (1 - shape))

    def _std(self) -> Reals:
        shape, _, scale = self._floats
        return unless_divergent(2, self._tail_index, scale / (1 - shape) / np.sqrt(1 - 2 * shape))

    def _skewness(self) -> Reals:
        shape = self._floats[0]
        skewness = 2 * (1 + shape) * np.sqrt(1 - 2 * shape) / (1 - 3 * shape)
        return unless_divergent(3, self._tail_index, skewness)

    def _kurtosis(self) -> Reals:
        shape = self._floats[0]
        ratio = (1 - 2 * shape) / (1 - 3 * shape) * (3 + shape + 2 * shape**2) / (1 - 4 * shape)
        return unless_divergent(4, self._tail_index, 3 * ratio - 3)
