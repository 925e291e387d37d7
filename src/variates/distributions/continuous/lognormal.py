"""The lognormal family."""

import math
from typing import ClassVar, Literal, overload

import numpy as np

from variates.basics.array_types import Floats, Reals
from variates.distributions.core.definition import MethodTable
from variates.distributions.core.typevars import Number, Numbers, Real
from variates.distributions.families.base import ClosedForm, family
from variates.distributions.families.continuous import GaussianFamily
from variates.inputs.parameters import finite, positive
from variates.numerics.special.elementary import exp
from variates.numerics.special.logs import log_ratio, scaled_exp
from variates.numerics.special.normal_quantile import SMALLEST_UNIFORM
from variates.numerics.special.standard_normal import LOG_SQRT_2PI, ndtri
from variates.samplers.continuous import closed_forms, ziggurat
from variates.samplers.drivers.transform import Transform

_Method = Literal["inversion", "box_muller", "ziggurat", "interpolation"]


@family
class LogNormal(GaussianFamily[_Method, Real]):
    r"""The log-normal distribution: $e^Y$ for a normal $Y$, which products of small effects tend to.

    $$f(x) = \frac{1}{x\sigma\sqrt{2\pi}} \exp\left(-\frac{(\log x - \mu)^2}{2\sigma^2}\right)$$

    Its support is $x > 0$, its mean $e^{\mu + \sigma^2/2}$ and its variance
    $(e^{\sigma^2} - 1)\,e^{2\mu + \sigma^2}$.

    | Method | How it works | Valid | Uniforms |
    |---|---|---|---|
    | `inversion` | The inverse transform $\exp(\mu + \sigma\,\Phi^{-1}(U))$ | always | 1 |
    | `box_muller` | The exponential of a normal by the Box-Muller transform | always | 2 |
    | `ziggurat` | The exponential of a normal from the ziggurat | always | 1.02 on average |

    Args:
        mu: The mean $\mu$ of the logarithm.
        sigma: The standard deviation $\sigma$ of the logarithm, above 0.

    Examples:
        >>> vt.LogNormal(0, 0.5).median()
        1.0
    """  # noqa: E501

    mu: Real
    sigma: Real

    _METHODS: ClassVar[MethodTable] = {
        "inversion": lambda d: d._inversion(
            closed_forms.middle_lognormal_inversion, retry=closed_forms.lognormal_inversion
        ),
        "box_muller": lambda d: Transform(
            closed_forms.lognormal_box_muller, d._parameters, width=2
        ),
        "ziggurat": lambda d: ziggurat.normal_sampler(ziggurat.lognormal_ziggurat, d._parameters),
    }

    @overload
    def __init__(self: "LogNormal[float]", mu: Number = 0, sigma: Number = 1) -> None: ...
    @overload
    def __init__(self: "LogNormal[Floats]", mu: Numbers = 0, sigma: Numbers = 1) -> None: ...
    def __init__(self, mu: Numbers = 0, sigma: Numbers = 1) -> None:
        self._store(mu=finite("mu", mu), sigma=positive("sigma", sigma))

    def _support(self) -> tuple[Reals, Reals]:
        return 0.0, math.inf

    def _invert(self, u: Floats) -> Floats:
        return self.ppf(np.where(u == 0, SMALLEST_UNIFORM, u))

    def _standard(self, x: Floats) -> Floats:
        return (np.log(x) - self.mu) / self.sigma

    def _logpdf(self, x: Floats) -> Floats:
        log_x = np.log(x)
        z = (log_x - self.mu) / self.sigma
        log_density = -0.5 * z * z - log_x - (np.log(self.sigma) + LOG_SQRT_2PI)
        return np.where(x > 0, log_density, -np.inf)

    def _ppf(self, q: Floats) -> Floats:
        return exp(self.mu + self.sigma * ndtri(q))

    def _isf(self, q: Floats) -> Floats:
        return exp(self.mu - self.sigma * ndtri(q))

    def _mean(self) -> Reals:
        return np.exp(self.mu + np.square(self.sigma) / 2)

    def _std(self) -> Reals:
        square = np.square(self.sigma)
        spread = np.where(self.sigma < 1e-100, self.sigma, np.sqrt(-np.expm1(-square)))
        return scaled_exp(spread, self.mu + square)

    def _skewness(self) -> Reals:
        excess: Floats = np.expm1(np.square(self.sigma))
        return (excess + 3) * np.sqrt(excess)

    def _kurtosis(self) -> Reals:
        excess: Floats = np.expm1(np.square(self.sigma))
        return excess * (16 + excess * (15 + excess * (6 + excess)))

    def _affine(self, times: float, over: float, plus: float) -> ClosedForm | None:
        if times > 0 and plus == 0:
            return LogNormal(self.mu + log_ratio(times, over), self.sigma)
        return None
