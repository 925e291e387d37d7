"""The Cauchy family."""

import math
from typing import ClassVar, Literal, overload

import numpy as np

from variates.basics.array_types import Floats, Reals
from variates.distributions.core.definition import MethodTable
from variates.distributions.core.typevars import Number, Numbers, Real
from variates.distributions.families.base import ClosedForm, family
from variates.distributions.families.location_scale import SymmetricFamily
from variates.inputs.parameters import finite, positive
from variates.numerics.compiled.elementwise import elementwise
from variates.numerics.special.logs import (
    mended,
)
from variates.samplers.continuous import quantile_formulas
from variates.samplers.drivers.attempts import Attempts

_Method = Literal["inversion", "ratio_of_uniforms", "interpolation"]
_quantile = elementwise(quantile_formulas.cauchy_inversion)


@family
class Cauchy(SymmetricFamily[_Method, Real]):
    r"""The Cauchy or Lorentz (Breit-Wigner) distribution: a bell with tails too heavy for a mean.

    $$f(x) = \frac{1}{\pi s\,(1 + z^2)}, \qquad z = \frac{x - m}{s}$$

    Its support is all real numbers. The mean and the variance are undefined, and given as `nan`.

    | Method | How it works | Valid | Uniforms |
    |---|---|---|---|
    | `inversion` | The inverse transform $m + s\tan(\pi(U - 1/2))$ | always | 1 |
    | `ratio_of_uniforms` | $m + s\,(2V - 1)/U$, if $U^2 + (2V - 1)^2 \le 1$ | always | 2 an attempt; 2.5 on average |

    Args:
        loc: The median $m$.
        scale: The distance $s$ from the median to each quartile, above 0.

    Examples:
        >>> vt.Cauchy().cdf(1)
        0.75
        >>> vt.Cauchy(3, 2).iid_sum(100) / 100  # Averaging does not help.
        Cauchy(loc=3.0, scale=2.0)
    """  # noqa: E501

    loc: Real
    scale: Real

    _METHODS: ClassVar[MethodTable] = {
        "inversion": lambda d: d._inversion(quantile_formulas.cauchy_inversion),
        "ratio_of_uniforms": lambda d: Attempts(
            quantile_formulas.cauchy_attempt, d._parameters, mean_attempts=4 / math.pi
        ),
    }

    @overload
    def __init__(self: "Cauchy[float]", loc: Number = 0, scale: Number = 1) -> None: ...
    @overload
    def __init__(self: "Cauchy[Floats]", loc: Numbers = 0, scale: Numbers = 1) -> None: ...
    def __init__(self, loc: Numbers = 0, scale: Numbers = 1) -> None:
        self._store(loc=finite("loc", loc), scale=positive("scale", scale))

    def _pdf(self, x: Floats) -> Floats:
        standard = 1 / math.pi / (1 + np.square(self._standard(x)))
        return mended(
            standard / self._floats[1], standard < 1e-300, lambda: np.exp(self._logpdf(x))
        )

    def _logpdf(self, x: Floats) -> Floats:
        square = np.square(self._standard(x))
        logs = mended(np.log1p(square), square == np.inf, lambda: 2 * self._log_distance(x))
        return -logs - (math.log(math.pi) + np.log(self._floats[1]))

    def _tail(self, x: Floats) -> Floats:
        loc, scale = self._floats
        return np.arctan(scale / np.abs(x - loc)) / math.pi

    def _log_tail(self, x: Floats) -> Floats:
        tail = self._tail(x)
        return mended(
            np.log(tail), tail < 1e-300, lambda: -self._log_distance(x) - math.log(math.pi)
        )

    def _distance(self, tail: Floats) -> Floats:
        scale = self._floats[1]
        distance = -_quantile(tail, 0.0, scale)
        return mended(distance, tail < 1e-300, lambda: scale / tail / math.pi)

    def _mean(self) -> Reals:
        return math.nan

    _std = _skewness = _kurtosis = _mean

    def _plus(self, other: object) -> ClosedForm | None:
        if isinstance(other, Cauchy):
            return Cauchy(self.loc + other.loc, self.scale + other.scale)
        return None

    def _sum_key(self) -> object:
        return "Cauchy"

    def _iid_sum(self, count: int) -> ClosedForm:
        return self._moved(count, 1, 0)
