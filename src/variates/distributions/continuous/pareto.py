"""The Pareto family."""

import math
from typing import ClassVar, Literal, overload

import numpy as np

from variates.basics.array_types import Floats, Reals
from variates.basics.cached import cached
from variates.distributions.core.definition import MethodTable
from variates.distributions.core.typevars import Number, Numbers, Real
from variates.distributions.families.base import ClosedForm, family
from variates.distributions.families.continuous import HazardFamily
from variates.inputs.parameters import positive
from variates.numerics.moments.box_cox import unless_divergent
from variates.numerics.special.elementary import log1p
from variates.numerics.special.logs import log_ratio, scaled_exp
from variates.samplers.continuous import closed_forms, ziggurat
from variates.samplers.drivers.stepwise import Stepwise
from variates.samplers.drivers.transform import Transform


@family
class Pareto(HazardFamily[Literal["inversion", "exponential", "interpolation"], Real]):
    r"""Pareto's power law (type I), from `scale` up. Moments of order below `shape` are finite.

    $$P(X > x) = \left(\frac{m}{x}\right)^{\alpha}$$

    Its support is $x \ge m$. Its mean is $\alpha m/(\alpha - 1)$ for $\alpha > 1$, and its variance
    $\alpha m^2/((\alpha - 1)^2 (\alpha - 2))$ for $\alpha > 2$. Otherwise they are infinite. For
    the Lomax, or type II, see `GeneralizedPareto`.

    | Method | How it works | Valid | Uniforms |
    |---|---|---|---|
    | `inversion` | The inverse transform $m / (1 - U)^{1/\alpha}$ | always | 1 |
    | `exponential` | $m\,e^{E/\alpha}$, with $E$ from the exponential ziggurat | always | 1.03 on average |

    Args:
        scale: The lowest value $m$, above 0.
        shape: The tail index $\alpha$, above 0.

    Examples:
        >>> vt.Pareto(500, 2).sf(1000)
        0.25
        >>> vt.Pareto(500, 2).var()
        inf
    """  # noqa: E501

    scale: Real
    shape: Real

    _METHODS: ClassVar[MethodTable] = {
        "inversion": lambda d: Transform(closed_forms.pareto_inversion, d._parameters),
        "exponential": lambda d: Stepwise(ziggurat.pareto_ziggurat, d._parameters, mean=1.04),
    }

    @overload
    def __init__(self: "Pareto[float]", scale: Number, shape: Number) -> None: ...
    @overload
    def __init__(self: "Pareto[Floats]", scale: Numbers, shape: Numbers) -> None: ...
    def __init__(self, scale: Numbers, shape: Numbers) -> None:
        self._store(scale=positive("scale", scale), shape=positive("shape", shape))

    def _support(self) -> tuple[Reals, Reals]:
        return self.scale, math.inf

    @cached
    def _log_peak(self) -> Floats:
        return log_ratio(self.shape, self.scale)

    def _logpdf(self, x: Floats) -> Floats:
        return self._log_peak - (self.shape + 1) * log_ratio(x, self.scale)

    def _logsf(self, x: Floats) -> Floats:
        return -self.shape * log_ratio(x, self.scale)

    def _ppf(self, q: Floats) -> Floats:
        return scaled_exp(self.scale, -log1p(-q) / self.shape)

    def _isf(self, q: Floats) -> Floats:
        return scaled_exp(self.scale, -np.log(q) / self.shape)

    def _mean(self) -> Reals:
        scale, a = self._floats
        return unless_divergent(1, a, scale * (a / (a - 1)))

    def _std(self) -> Reals:
        scale, a = self._floats
        return unless_divergent(2, a, scale / (a - 1) * np.sqrt(a / (a - 2)))

    def _skewness(self) -> Reals:
        _, a = self._floats
        return unless_divergent(3, a, 2 * ((a + 1) / (a - 3)) * np.sqrt((a - 2) / a))

    def _kurtosis(self) -> Reals:
        _, a = self._floats
        return unless_divergent(4, a, 6 * (a / (a - 3)) * ((a + 1 - 6 / a - 2 / a / a) / (a - 4)))

    def _affine(self, times: float, over: float, plus: float) -> ClosedForm | None:
        return Pareto(self.scale * times / over, self.shape) if times > 0 and plus == 0 else None
