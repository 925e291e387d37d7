"""The Weibull family."""

import math
from typing import ClassVar, Literal, overload

import numpy as np

from variates.basics.array_types import Floats, Reals
from variates.distributions.core.definition import MethodTable
from variates.distributions.core.typevars import Number, Numbers, Real
from variates.distributions.families.base import ClosedForm, family
from variates.distributions.families.continuous import HazardFamily
from variates.inputs.parameters import positive
from variates.numerics.moments.box_cox import exponential_kurtosis, exponential_moments
from variates.numerics.special.elementary import log1p
from variates.numerics.special.logs import (
    log_hazard_to_logcdf,
    log_ratio,
    scaled_exp,
)
from variates.samplers.continuous import closed_forms, ziggurat
from variates.samplers.drivers.stepwise import Stepwise
from variates.samplers.drivers.transform import Transform


@family
class Weibull(HazardFamily[Literal["inversion", "exponential", "interpolation"], Real]):
    r"""A lifetime whose hazard is a power of age: falling for `shape` below 1, rising above.

    $$P(X > x) = \exp\left(-(x/\lambda)^k\right)$$

    Its support is $x \ge 0$, its mean $\lambda\,\Gamma(1 + 1/k)$ and its variance
    $\lambda^2\,(\Gamma(1 + 2/k) - \Gamma(1 + 1/k)^2)$. Shape 2 gives the Rayleigh distribution.

    | Method | How it works | Valid | Uniforms |
    |---|---|---|---|
    | `inversion` | The inverse transform $\lambda\,(-\log(1 - U))^{1/k}$ | always | 1 |
    | `exponential` | $\lambda\,E^{1/k}$, with $E$ from the exponential ziggurat | always | 1.03 on average |

    Args:
        shape: $k$, above 0.
        scale: $\lambda$, above 0: the age by which 63% have failed.

    Examples:
        >>> round(vt.Weibull(1.5, 1000).cdf(1000), 3)
        0.632
    """  # noqa: E501

    shape: Real
    scale: Real

    _METHODS: ClassVar[MethodTable] = {
        "inversion": lambda d: Transform(closed_forms.weibull_inversion, d._parameters),
        "exponential": lambda d: Stepwise(ziggurat.weibull_ziggurat, d._parameters, mean=1.04),
    }

    @overload
    def __init__(self: "Weibull[float]", shape: Number, scale: Number = 1) -> None: ...
    @overload
    def __init__(self: "Weibull[Floats]", shape: Numbers, scale: Numbers = 1) -> None: ...
    def __init__(self, shape: Numbers, scale: Numbers = 1) -> None:
        self._store(shape=positive("shape", shape), scale=positive("scale", scale))

    def _support(self) -> tuple[Reals, Reals]:
        return 0.0, math.inf

    def _log_hazard(self, x: Floats) -> Floats:
        """The log of the cumulative hazard (x/scale)^shape."""
        return self.shape * log_ratio(x, self.scale)

    def _logpdf(self, x: Floats) -> Floats:
        log_x = log_ratio(x, self.scale)
        power = np.where(self.shape == 1, 0.0, (self.shape - 1) * log_x)
        hazard = np.exp(self.shape * log_x)
        return log_ratio(self.shape, self.scale) + np.where(hazard < np.inf, power, 0) - hazard

    def _logcdf(self, x: Floats) -> Floats:
        return log_hazard_to_logcdf(self._log_hazard(x))

    def _logsf(self, x: Floats) -> Floats:
        return -np.exp(self._log_hazard(x))

    def _ppf(self, q: Floats) -> Floats:
        return scaled_exp(self.scale, np.log(-log1p(-q)) / self.shape)

    def _isf(self, q: Floats) -> Floats:
        return scaled_exp(self.scale, np.log(-np.log(q)) / self.shape)

    def _mean(self) -> Reals:
        from scipy.special import gammaln

        return scaled_exp(self.scale, gammaln(1 + 1 / self.shape))

    def _std(self) -> Reals:
        return scaled_exp(
            self.scale, exponential_moments(1 / self.shape).log_std - np.log(self.shape)
        )

    def _skewness(self) -> Reals:
        return exponential_moments(1 / self.shape).skewness

    def _kurtosis(self) -> Reals:
        return exponential_kurtosis(1 / self.shape)

    def _affine(self, times: float, over: float, plus: float) -> ClosedForm | None:
        return Weibull(self.shape, self.scale * times / over) if times > 0 and plus == 0 else None
