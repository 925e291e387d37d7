"""The inverse gamma family."""

import math
from typing import ClassVar, Literal, overload

import numpy as np

from variates.basics.array_types import Floats, Reals
from variates.distributions.core.definition import MethodTable
from variates.distributions.core.typevars import Number, Numbers, Real
from variates.distributions.families.base import ClosedForm, family
from variates.distributions.families.continuous import CompiledFamily
from variates.inputs.parameters import positive
from variates.numerics.moments.box_cox import unless_divergent
from variates.numerics.special.gamma_quantile import gamma_isf, gamma_ppf
from variates.numerics.special.incomplete_gamma import INVERSE_GAMMA
from variates.numerics.special.normal_quantile import SMALLEST_UNIFORM
from variates.samplers.continuous import derived
from variates.samplers.drivers.attempts import Attempts

_Method = Literal["marsaglia_tsang", "inversion", "interpolation"]


@family
class InverseGamma(CompiledFamily[_Method, Real]):
    r"""The reciprocal of a gamma variate (Pearson type V): the conjugate prior of a variance.

    $$f(x) = \frac{\beta^\alpha}{\Gamma(\alpha)}\, x^{-\alpha - 1} e^{-\beta/x}$$

    Its support is $x > 0$. Its mean is $\beta/(\alpha - 1)$ for $\alpha > 1$, and its variance
    $\beta^2/((\alpha - 1)^2 (\alpha - 2))$ for $\alpha > 2$. Otherwise they are infinite. Shape
    1/2 gives the Lévy distribution.

    | Method | How it works | Valid | Uniforms |
    |---|---|---|---|
    | `marsaglia_tsang` | 1 over a gamma variate, made by acceptance-rejection | always | 2 an attempt; at most 2.1 on average |
    | `inversion` | The inverse transform: solves $F(x) = U$ | always | 1 |

    Args:
        shape: The tail index $\alpha$, above 0.
        scale: $\beta$, above 0, which is the rate of that gamma.

    Examples:
        >>> vt.InverseGamma(3, 10).mean()
        5.0
    """  # noqa: E501

    shape: Real
    scale: Real

    _FORMULAS = INVERSE_GAMMA
    _METHODS: ClassVar[MethodTable] = {
        "marsaglia_tsang": lambda d: Attempts(
            derived.inverse_gamma_attempt, d._parameters, mean_attempts=1.05
        ),
        "inversion": lambda d: d._inversion(),
    }

    @overload
    def __init__(self: "InverseGamma[float]", shape: Number, scale: Number = 1) -> None: ...
    @overload
    def __init__(self: "InverseGamma[Floats]", shape: Numbers, scale: Numbers = 1) -> None: ...
    def __init__(self, shape: Numbers, scale: Numbers = 1) -> None:
        self._store(shape=positive("shape", shape), scale=positive("scale", scale))

    def _support(self) -> tuple[Reals, Reals]:
        return 0.0, math.inf

    def _invert(self, u: Floats) -> Floats:
        return self.ppf(np.where(u == 0, SMALLEST_UNIFORM, u))

    def _ppf(self, q: Floats) -> Floats:
        return 1 / gamma_isf(q, self.shape, self.scale)

    def _isf(self, q: Floats) -> Floats:
        return 1 / gamma_ppf(q, self.shape, self.scale)

    def _mean(self) -> Reals:
        a, scale = self._floats
        return unless_divergent(1, a, scale / (a - 1))

    def _std(self) -> Reals:
        a, scale = self._floats
        return unless_divergent(2, a, scale / (a - 1) / np.sqrt(a - 2))

    def _skewness(self) -> Reals:
        a, _ = self._floats
        return unless_divergent(3, a, 4 * np.sqrt(a - 2) / (a - 3))

    def _kurtosis(self) -> Reals:
        a, _ = self._floats
        return unless_divergent(4, a, 30 * ((a - 2.2) / (a - 3)) / (a - 4))

    def _affine(self, times: float, over: float, plus: float) -> ClosedForm | None:
        if times > 0 and plus == 0:
            return InverseGamma(self.shape, self.scale * times / over)
        return None
