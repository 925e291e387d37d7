"""The continuous uniform family."""

import math
from typing import ClassVar, Literal, overload

import numpy as np

from variates.basics.array_types import Floats, Reals
from variates.distributions.core.definition import MethodTable
from variates.distributions.core.typevars import Number, Numbers, Real
from variates.distributions.families.base import ClosedForm, family
from variates.distributions.families.continuous import ContinuousFamily
from variates.inputs.parameters import finite, finite_width
from variates.numerics.compiled.decorators import inline
from variates.numerics.compiled.elementwise import elementwise
from variates.numerics.compiled.intrinsics import select
from variates.numerics.special.logs import log_ratio
from variates.samplers.continuous import closed_forms
from variates.samplers.drivers.transform import FixedSampler, Transform, Unchanged


@family
class Uniform(ContinuousFamily[Literal["inversion", "interpolation"], Real]):
    r"""The uniform or rectangular distribution: every point from `low` to `high` equally likely.

    $$f(x) = \frac{1}{b - a}$$

    Its support is $a \le x \le b$, its mean $(a + b)/2$ and its variance $(b - a)^2/12$.

    | Method | How it works | Valid | Uniforms |
    |---|---|---|---|
    | `inversion` | The inverse transform $a + (b - a)\,U$ | always | 1 |

    Args:
        low: The lower end $a$.
        high: The upper end $b$, above `low`.

    Examples:
        >>> vt.Uniform(2, 6).sample(source=vt.Replay([0.25]))
        3.0
    """

    low: Real
    high: Real

    _METHODS: ClassVar[MethodTable] = {"inversion": lambda d: d._stretch()}

    @overload
    def __init__(self: "Uniform[float]", low: Number = 0, high: Number = 1) -> None: ...
    @overload
    def __init__(self: "Uniform[Floats]", low: Numbers = 0, high: Numbers = 1) -> None: ...
    def __init__(self, low: Numbers = 0, high: Numbers = 1) -> None:
        self._store(low=finite("low", low), high=finite("high", high))
        finite_width(self.low, self.high)

    def _stretch(self) -> FixedSampler:
        if not self._batch and self._parameters == (0, 1):
            return Unchanged()
        return Transform(closed_forms.uniform_inversion, self._parameters)

    @property
    def _width(self) -> Reals:
        low, high = self._parameters
        return high - low

    def _support(self) -> tuple[Reals, Reals]:
        return self.low, self.high

    def _pdf(self, x: Floats) -> Floats:
        return 1 / self._width + 0 * x

    def _logpdf(self, x: Floats) -> Floats:
        return 0 * x - np.log(self._width)

    def _cdf(self, x: Floats) -> Floats:
        return (x - self.low) / self._width

    def _sf(self, x: Floats) -> Floats:
        return (self.high - x) / self._width

    def _logcdf(self, x: Floats) -> Floats:
        return self._log_share(x - self.low, self.high - x)

    def _logsf(self, x: Floats) -> Floats:
        return self._log_share(self.high - x, x - self.low)

    def _log_share(self, part: Floats, rest: Floats) -> Floats:
        return np.where(part < rest, log_ratio(part, self._width), np.log1p(-rest / self._width))

    def _ppf(self, q: Floats) -> Floats:
        return _quantiles(q, self.low, self.high)

    def _isf(self, q: Floats) -> Floats:
        return _quantiles(q, self.high, self.low)

    def _mean(self) -> Reals:
        return self.low / 2 + self.high / 2

    def _var(self) -> Reals:
        return np.square(self._width) / 12

    def _std(self) -> Reals:
        return self._width / math.sqrt(12)

    def _skewness(self) -> Reals:
        return 0.0

    def _kurtosis(self) -> Reals:
        return -1.2

    def _affine(self, times: float, over: float, plus: float) -> ClosedForm:
        ends = [end * times / over + plus for end in self._parameters]
        return Uniform(*(ends if times > 0 else reversed(ends)))


@inline
def _part_way(q: float, start: float, end: float) -> float:
    """Measured from the nearer end, since that one may be 0. Half way is measured from below."""
    from_start = (q < 0.5) | ((q == 0.5) & (start < end))
    return select(from_start, start + q * (end - start), end - (1.0 - q) * (end - start))


_quantiles = elementwise(_part_way)
