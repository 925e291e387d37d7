"""The log-logistic family."""

import math
from typing import ClassVar, Literal, overload

import numpy as np

from variates.basics.array_types import Floats, Reals
from variates.distributions.core.definition import MethodTable
from variates.distributions.core.typevars import Number, Numbers, Real
from variates.distributions.families.base import ClosedForm, family
from variates.distributions.families.continuous import ContinuousFamily
from variates.inputs.parameters import positive
from variates.numerics.moments.box_cox import odds_moments, unless_divergent
from variates.numerics.special.logs import (
    expit,
    log_expit,
    log_ratio,
    logit,
    scaled_exp,
)
from variates.samplers.continuous import quantile_formulas
from variates.samplers.drivers.transform import Transform

_Method = Literal["inversion", "interpolation"]


@family
class LogLogistic(ContinuousFamily[_Method, Real]):
    r"""The log-logistic or Fisk distribution: $e^Y$ for a logistic $Y$, with a power-law tail.

    $$F(x) = \frac{1}{1 + (x/s)^{-k}}$$

    Its support is $x \ge 0$. With $t = \pi/k$, its mean is $s\,t/\sin t$ for $k > 1$, and its
    variance $s^2\,(2t/\sin 2t - t^2/\sin^2 t)$ for $k > 2$. Otherwise they are infinite.

    | Method | How it works | Valid | Uniforms |
    |---|---|---|---|
    | `inversion` | The inverse transform $s\,(U/(1 - U))^{1/k}$ | always | 1 |

    Args:
        shape: The tail index $k$, above 0.
        scale: The median $s$, above 0.

    Examples:
        >>> round(vt.LogLogistic(2, 10).sf(30), 12)
        0.1
    """

    shape: Real
    scale: Real

    _METHODS: ClassVar[MethodTable] = {
        "inversion": lambda d: Transform(quantile_formulas.log_logistic_inversion, d._parameters)
    }

    @overload
    def __init__(self: "LogLogistic[float]", shape: Number, scale: Number = 1) -> None: ...
    @overload
    def __init__(self: "LogLogistic[Floats]", shape: Numbers, scale: Numbers = 1) -> None: ...
    def __init__(self, shape: Numbers, scale: Numbers = 1) -> None:
        self._store(shape=positive("shape", shape), scale=positive("scale", scale))

    def _support(self) -> tuple[Reals, Reals]:
        return 0.0, math.inf

    def _log_odds(self, x: Floats) -> Floats:
        return self.shape * log_ratio(x, self.scale)

    def _logpdf(self, x: Floats) -> Floats:
        shape, scale = self._floats
        log_x = log_ratio(x, scale)
        power = np.where(log_x > 0, -shape - 1, shape - 1)
        logs = np.where(power == 0, 0.0, power * log_x) + 2 * log_expit(shape * np.abs(log_x))
        return log_ratio(shape, scale) + logs

    def _cdf(self, x: Floats) -> Floats:
        return expit(self._log_odds(x))

    def _sf(self, x: Floats) -> Floats:
        return expit(-self._log_odds(x))

    def _logcdf(self, x: Floats) -> Floats:
        return log_expit(self._log_odds(x))

    def _logsf(self, x: Floats) -> Floats:
        return log_expit(-self._log_odds(x))

    def _ppf(self, q: Floats) -> Floats:
        return scaled_exp(self.scale, logit(q) / self.shape)

    def _isf(self, q: Floats) -> Floats:
        return scaled_exp(self.scale, -logit(q) / self.shape)

    def _mean(self) -> Reals:
        shape, scale = self._floats
        sine = np.sin(math.pi * np.minimum(1, shape - 1) / shape)  # Exact as the shape nears 1.
        return unless_divergent(1, shape, scale * (math.pi / shape / sine))

    def _std(self) -> Reals:
        shape, scale = self._floats
        return unless_divergent(2, shape, scale / shape * np.exp(odds_moments(1 / shape).log_std))

    def _skewness(self) -> Reals:
        return unless_divergent(3, self.shape, odds_moments(1 / self.shape).skewness)

    def _kurtosis(self) -> Reals:
        return unless_divergent(4, self.shape, odds_moments(1 / self.shape).kurtosis)

    def _affine(self, times: float, over: float, plus: float) -> ClosedForm | None:
        if times > 0 and plus == 0:
            return LogLogistic(self.shape, self.scale * times / over)
        return None
