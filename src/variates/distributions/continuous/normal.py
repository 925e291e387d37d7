"""The normal family."""

import math
from typing import ClassVar, Literal, overload

import numpy as np

from variates.basics.array_types import Floats, Reals
from variates.distributions.core.definition import MethodTable
from variates.distributions.core.typevars import Number, Numbers, Real
from variates.distributions.families.base import ClosedForm, family
from variates.distributions.families.continuous import GaussianFamily
from variates.distributions.families.normal_tail import NormalTail
from variates.inputs.parameters import finite, positive
from variates.numerics.special.standard_normal import LOG_SQRT_2PI, ndtri
from variates.samplers.continuous import closed_forms, ziggurat
from variates.samplers.drivers.transform import Transform

_Method = Literal["inversion", "box_muller", "ziggurat", "interpolation"]


@family
class Normal(GaussianFamily[_Method, Real]):
    r"""The normal or Gaussian distribution: the bell curve, which sums of small effects tend to.

    $$f(x) = \frac{1}{\sigma\sqrt{2\pi}} \exp\left(-\frac{(x - \mu)^2}{2\sigma^2}\right)$$

    Its support is all real numbers, its mean $\mu$ and its variance $\sigma^2$.

    | Method | How it works | Valid | Uniforms |
    |---|---|---|---|
    | `inversion` | The inverse transform $\mu + \sigma\,\Phi^{-1}(U)$, by a rational function good to the last digits | always | 1 |
    | `box_muller` | The Box-Muller transform $\mu + \sigma\sqrt{-2\log U}\,\cos(2\pi V)$; the sine's variate is not kept | always | 2 |
    | `ziggurat` | Marsaglia and Tsang's 256 layers; one uniform picks layer, sign and point | always | 1.02 on average |

    Args:
        mu: The mean $\mu$.
        sigma: The standard deviation $\sigma$, above 0.

    Examples:
        >>> round(vt.Normal().ppf(0.975), 6)
        1.959964
        >>> vt.Normal(1, 3) - vt.Normal(0, 4)
        Normal(mu=1.0, sigma=5.0)
    """  # noqa: E501

    mu: Real
    sigma: Real

    _METHODS: ClassVar[MethodTable] = {
        "inversion": lambda d: d._inversion(
            closed_forms.middle_normal_inversion, retry=closed_forms.normal_inversion
        ),
        "box_muller": lambda d: Transform(closed_forms.normal_box_muller, d._parameters, width=2),
        "ziggurat": lambda d: ziggurat.normal_sampler(ziggurat.normal_ziggurat, d._parameters),
    }

    @overload
    def __init__(self: "Normal[float]", mu: Number = 0, sigma: Number = 1) -> None: ...
    @overload
    def __init__(self: "Normal[Floats]", mu: Numbers = 0, sigma: Numbers = 1) -> None: ...
    def __init__(self, mu: Numbers = 0, sigma: Numbers = 1) -> None:
        self._store(mu=finite("mu", mu), sigma=positive("sigma", sigma))

    def _support(self) -> tuple[Reals, Reals]:
        return -math.inf, math.inf

    def _standard(self, x: Floats) -> Floats:
        return (x - self.mu) / self.sigma

    def _logpdf(self, x: Floats) -> Floats:
        z = self._standard(x)
        return -0.5 * z * z - (np.log(self.sigma) + LOG_SQRT_2PI)

    def _ppf(self, q: Floats) -> Floats:
        return self.mu + self.sigma * ndtri(q)

    def _isf(self, q: Floats) -> Floats:
        return self.mu - self.sigma * ndtri(q)

    def _mean(self) -> Reals:
        return self.mu

    def _std(self) -> Reals:
        return self.sigma

    def _skewness(self) -> Reals:
        return 0.0

    def _kurtosis(self) -> Reals:
        return 0.0

    def _for_interval(self, low: float, high: float) -> NormalTail | None:
        mu, sigma = float(self.mu), float(self.sigma)
        edge = min(max(mu, low), high)
        return NormalTail(mu, sigma, edge) if abs(edge - mu) / sigma > 20 else None

    def _affine(self, times: float, over: float, plus: float) -> ClosedForm:
        return Normal(self.mu * times / over + plus, self.sigma * abs(times) / over)

    def _plus(self, other: object) -> ClosedForm | None:
        if isinstance(other, Normal):
            return Normal(self.mu + other.mu, np.hypot(self.sigma, other.sigma))
        return None

    def _sum_key(self) -> object:
        return "Normal"

    def _iid_sum(self, count: int) -> ClosedForm:
        return Normal(self.mu * count, self.sigma * math.sqrt(count))
