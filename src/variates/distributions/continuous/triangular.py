"""The triangular family."""

import math
from typing import ClassVar, Literal, overload

import numpy as np

from variates.basics.array_types import Floats, Reals
from variates.distributions.core.definition import MethodTable
from variates.distributions.core.typevars import Number, Numbers, Real
from variates.distributions.families.base import family
from variates.distributions.families.three_point import ThreePointFamily
from variates.numerics.compiled.decorators import inline
from variates.numerics.compiled.elementwise import elementwise
from variates.numerics.compiled.intrinsics import select
from variates.numerics.special.logs import log_of_tail, log_ratio
from variates.samplers.continuous import closed_forms
from variates.samplers.core.sampler import Envelope
from variates.samplers.drivers.attempts import Attempts
from variates.samplers.drivers.transform import Transform

_Method = Literal["inversion", "rejection", "minmax", "interpolation"]


@family
class Triangular(ThreePointFamily[_Method, Real]):
    r"""A three-point estimate: straight lines up from `low` to `mode`, and down to `high`.

    $$f(x) = \frac{2}{b - a} \min\left(\frac{x - a}{m - a}, \frac{b - x}{b - m}\right)$$

    Its support is $a \le x \le b$, its mean $(a + m + b)/3$ and its variance
    $(a^2 + m^2 + b^2 - am - ab - mb)/18$.

    | Method | How it works | Valid | Uniforms |
    |---|---|---|---|
    | `inversion` | The inverse transform: a square root on each side of the mode | always | 1 |
    | `rejection` | Acceptance-rejection: a point in the bounding box, kept if it is under the triangle | always | 2 an attempt; 4 on average |
    | `minmax` | Stein and Keblis: $a + (b - m)\min(U, V) + (m - a)\max(U, V)$ | always | 2 |

    Args:
        low: The lower end $a$.
        mode: The peak $m$, which may be at either end.
        high: The upper end $b$, above `low`.

    Examples:
        >>> trace = vt.Triangular(0, 1, 2).trace(10_000, method="rejection", source=1)
        >>> round(float(trace.attempts.mean()), 1)
        2.0
    """  # noqa: E501

    low: Real
    mode: Real
    high: Real

    _METHODS: ClassVar[MethodTable] = {
        "inversion": lambda d: Transform(closed_forms.triangular_inversion, d._parameters),
        "rejection": lambda d: d._rejection(),
        "minmax": lambda d: Transform(closed_forms.triangular_minmax, d._parameters, width=2),
    }

    @overload
    def __init__(self: "Triangular[float]", low: Number, mode: Number, high: Number) -> None: ...
    @overload
    def __init__(
        self: "Triangular[Floats]", low: Numbers, mode: Numbers, high: Numbers
    ) -> None: ...
    def __init__(self, low: Numbers, mode: Numbers, high: Numbers) -> None:
        self._store_points(low, mode, high)

    def _rejection(self) -> Attempts:
        sampler = Attempts(closed_forms.triangular_attempt, self._parameters, mean_attempts=2)
        sampler._envelope = Envelope(
            2.0,
            lambda x: np.full(len(x), 2 / self._width),
            lambda source, count: self.low + self._width * source.random(count),
        )
        return sampler

    def _breakpoints(self) -> Floats:
        low, mode, high = self._floats
        return np.array([mode] if low < mode < high else [], np.float64)

    def _pdf(self, x: Floats) -> Floats:
        low, mode, high = self._floats
        # Where a side has no width its slope gives inf or NaN, and `fmin` takes the other.
        height: Floats = np.fmin((x - low) / (mode - low), (high - x) / (high - mode))
        return height * 2 / (high - low)

    def _logpdf(self, x: Floats) -> Floats:
        low, mode, high = self._floats
        height: Floats = np.fmin(log_ratio(x - low, mode - low), log_ratio(high - x, high - mode))
        return height + math.log(2) - np.log(high - low)

    # The upper tail is the lower tail of the mirror image.

    def _cdf(self, x: Floats) -> Floats:
        return _lower_tail(x, self.low, self.mode, self.high)

    def _sf(self, x: Floats) -> Floats:
        return _lower_tail(-x, -self.high, -self.mode, -self.low)

    def _logcdf(self, x: Floats) -> Floats:
        return _log_lower_tail(x, self.low, self.mode, self.high)

    def _logsf(self, x: Floats) -> Floats:
        return _log_lower_tail(-x, -self.high, -self.mode, -self.low)

    def _ppf(self, q: Floats) -> Floats:
        return _lower_quantile(q, self.low, self.mode, self.high)

    def _isf(self, q: Floats) -> Floats:
        return -_lower_quantile(q, -self.high, -self.mode, -self.low)

    def _mean(self) -> Reals:
        low, mode, high = self._parameters
        return mode + ((low - mode) + (high - mode)) / 3

    def _peak(self) -> Reals:
        """The mode's place between the ends, from 0 to 1."""
        return np.subtract(self.mode, self.low) / self._width

    def _var(self) -> Reals:
        return np.square(self._width) * (1 - self._peak() * (1 - self._peak())) / 18

    def _std(self) -> Reals:
        return self._width * np.sqrt((1 - self._peak() * (1 - self._peak())) / 18)

    def _skewness(self) -> Reals:
        c = self._peak()
        return math.sqrt(2) * (1 - 2 * c) * (1 + c) * (2 - c) / (5 * (1 - c * (1 - c)) ** 1.5)

    def _kurtosis(self) -> Reals:
        return -0.6


@inline
def _tail_at(x: float, low: float, mode: float, high: float) -> float:
    width, past = high - low, x - mode
    rising = (x - low) / width * ((x - low) / (mode - low))
    share = past / (high - mode)  # It is NaN at a mode that is the upper end.
    falling = ((mode - low) + past * (2.0 - select(share < 1.0, share, 1.0))) / width
    return min(select(past < 0.0, rising, falling), 1.0)


_lower_tail = elementwise(_tail_at)


def _log_lower_tail(x: Floats, low: Reals, mode: Reals, high: Reals) -> Floats:
    tail = _lower_tail(x, low, mode, high)
    rising = log_ratio(x - low, high - low) + log_ratio(x - low, mode - low)
    other_tail = _lower_tail(-x, -high, -mode, -low)
    return np.where((x < mode) & (tail < 0.5), rising, log_of_tail(tail, other_tail))


@inline
def _quantile_at(q: float, low: float, mode: float, high: float) -> float:
    """Measured from whichever of the three corners is nearest, since that one may be 0."""
    width = high - low
    below, above = (mode - low) / width, (high - mode) / width
    rising = q < below
    way = math.sqrt(select(rising, q, 1.0 - q) / select(rising, below, above))  # To the mode.
    from_end = select(rising, low + (mode - low) * way, high - (high - mode) * way)
    beyond_mode = select(below < 0.5, q - below, above - (1.0 - q))
    return select(way < 0.5, from_end, mode + width * beyond_mode / (1.0 + way))


_lower_quantile = elementwise(_quantile_at)
