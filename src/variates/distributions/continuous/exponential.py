"""The exponential family."""

import math
from typing import ClassVar, Literal, overload

import numpy as np

from variates.basics.array_types import Floats, Reals
from variates.distributions.continuous.gamma import Gamma
from variates.distributions.core.definition import MethodTable
from variates.distributions.core.typevars import Number, Numbers, Real
from variates.distributions.families.base import ClosedForm, family
from variates.distributions.families.continuous import HazardFamily
from variates.inputs.parameters import positive, reciprocal
from variates.numerics.special.elementary import log1p
from variates.numerics.special.logs import log1mexp, scaled_exp
from variates.samplers.continuous import closed_forms, ziggurat
from variates.samplers.drivers.stepwise import Stepwise
from variates.samplers.drivers.transform import Transform

_Method = Literal["inversion", "negative_log", "ziggurat", "interpolation"]


@family
class Exponential(HazardFamily[_Method, Real]):
    r"""The memoryless wait for an event that comes at a steady rate: an interarrival time.

    $$f(x) = \lambda e^{-\lambda x}$$

    Its support is $x \ge 0$, its mean $1/\lambda$ and its variance $1/\lambda^2$.

    | Method | How it works | Valid | Uniforms |
    |---|---|---|---|
    | `inversion` | The inverse transform $-\log(1 - U)/\lambda$ | always | 1 |
    | `negative_log` | $-\log(U)/\lambda$, which falls as $U$ rises | always | 1 |
    | `ziggurat` | Marsaglia and Tsang's 256 layers; one uniform picks both layer and point | always | 1.03 on average |

    Args:
        rate: Events per unit of time, $\lambda$, above 0. The mean is its reciprocal.

    Examples:
        >>> service = vt.Exponential(3)
        >>> round(service.sample(source=vt.Replay([0.451])), 5)
        0.19989
    """  # noqa: E501

    rate: Real

    _METHODS: ClassVar[MethodTable] = {
        "inversion": lambda d: d._inversion(closed_forms.exponential_inversion),
        "negative_log": lambda d: Transform(closed_forms.exponential_negative_log, (d.rate,)),
        "ziggurat": lambda d: Stepwise(ziggurat.exponential_ziggurat, (d.rate,), mean=1.04),
    }

    @overload
    def __init__(self: "Exponential[float]", rate: Number = 1) -> None: ...
    @overload
    def __init__(self: "Exponential[Floats]", rate: Numbers = 1) -> None: ...
    def __init__(self, rate: Numbers = 1) -> None:
        self._store(rate=positive("rate", rate))

    @overload
    @classmethod
    def from_mean(cls, mean: Number) -> "Exponential[float]": ...  # type: ignore[overload-overlap]
    @overload
    @classmethod
    def from_mean(cls, mean: Numbers) -> "Exponential[Floats]": ...
    @classmethod
    def from_mean(cls, mean: Numbers) -> "Exponential[Reals]":
        """The exponential with this mean, which NumPy and SciPy call its scale."""
        return cls(reciprocal("mean", mean))

    def _support(self) -> tuple[Reals, Reals]:
        return 0.0, math.inf

    def _pdf(self, x: Floats) -> Floats:
        return scaled_exp(self.rate, -self.rate * x)

    def _logpdf(self, x: Floats) -> Floats:
        return np.log(self.rate) - self.rate * x

    def _logcdf(self, x: Floats) -> Floats:
        hazard = self.rate * x
        return np.where(hazard < 1e-300, np.log(self.rate) + np.log(x), log1mexp(-hazard))

    def _logsf(self, x: Floats) -> Floats:
        return -self.rate * x

    def _ppf(self, q: Floats) -> Floats:
        return -log1p(-q) / self.rate

    def _isf(self, q: Floats) -> Floats:
        return -np.log(q) / self.rate

    def _mean(self) -> Reals:
        return 1 / self.rate

    def _std(self) -> Reals:
        return 1 / self.rate

    def _skewness(self) -> Reals:
        return 2.0

    def _kurtosis(self) -> Reals:
        return 6.0

    def _affine(self, times: float, over: float, plus: float) -> ClosedForm | None:
        return Exponential(self.rate * over / times) if times > 0 and plus == 0 else None

    def _plus(self, other: object) -> ClosedForm | None:
        as_gamma = Gamma(1, other.rate) if isinstance(other, Exponential) else other
        return Gamma(1, self.rate)._plus(as_gamma)

    def _sum_key(self) -> object:
        return "Gamma", self.rate

    def _iid_sum(self, count: int) -> ClosedForm:
        return Gamma(count, self.rate)
