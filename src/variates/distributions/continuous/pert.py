"""The PERT family."""

from typing import ClassVar, Literal, overload

import numpy as np

from variates.basics.array_types import Bools, Floats, Reals
from variates.basics.cached import cached
from variates.distributions.continuous.beta import Beta
from variates.distributions.core.definition import MethodTable
from variates.distributions.core.typevars import Number, Numbers, Real
from variates.distributions.families.base import family
from variates.distributions.families.three_point import ThreePointFamily
from variates.numerics.special.beta_quantile import beta_ppf
from variates.numerics.special.incomplete_beta import BETA
from variates.numerics.special.logs import log_ratio, mended
from variates.samplers.continuous import derived
from variates.samplers.drivers.attempts import Attempts

_Method = Literal["cheng", "inversion", "interpolation"]


@family
class PERT(ThreePointFamily[_Method, Real]):
    r"""The beta-PERT distribution of a three-point estimate: optimistic, likeliest and pessimistic.

    $$X = a + (b - a)\,B, \qquad B \sim \text{Beta}\left(1 + 4\,\frac{m - a}{b - a},\;
    1 + 4\,\frac{b - m}{b - a}\right)$$

    Its support is $a \le x \le b$, its mean $\mu = (a + 4m + b)/6$ and its variance
    $(\mu - a)(b - \mu)/7$.

    | Method | How it works | Valid | Uniforms |
    |---|---|---|---|
    | `cheng` | $B$ by acceptance-rejection from a log-logistic proposal | always | 2 an attempt; under 3 on average |
    | `inversion` | The inverse transform: solves $F(x) = U$ | always | 1 |

    Args:
        low: The lower end $a$.
        mode: The peak $m$, which may be at either end.
        high: The upper end $b$, above `low`.

    Examples:
        >>> days = vt.PERT(20, 30, 70)
        >>> days.mean(), round(days.ppf(0.9), 1)
        (35.0, 47.3)
    """  # noqa: E501

    low: Real
    mode: Real
    high: Real

    _METHODS: ClassVar[MethodTable] = {
        "cheng": lambda d: Attempts(
            derived.stretched_beta_attempt, (*d._shapes, d.low, d.high), mean_attempts=1.5
        ),
        "inversion": lambda d: d._inversion(),
    }

    @overload
    def __init__(self: "PERT[float]", low: Number, mode: Number, high: Number) -> None: ...
    @overload
    def __init__(self: "PERT[Floats]", low: Numbers, mode: Numbers, high: Numbers) -> None: ...
    def __init__(self, low: Numbers, mode: Numbers, high: Numbers) -> None:
        self._store_points(low, mode, high)

    @cached
    def _shapes(self) -> tuple[Reals, Reals]:
        low, mode, high = self._parameters
        return 1 + 4 * ((mode - low) / self._width), 1 + 4 * ((high - mode) / self._width)

    # Each function works from the end where it has digits to lose.

    def _logpdf(self, x: Floats) -> Floats:
        from scipy.special import betaln

        (a, b), width = self._shapes, self._width
        rising = np.where(a > 1, (a - 1) * log_ratio(x - self.low, width), 0.0)
        falling = np.where(b > 1, (b - 1) * log_ratio(self.high - x, width), 0.0)
        logs: Floats = rising + falling - np.log(width)
        return logs - np.asarray(betaln(a, b), np.float64)

    def _cdf(self, x: Floats) -> Floats:
        return BETA.cdf((x - self.low) / self._width, *self._shapes)

    def _sf(self, x: Floats) -> Floats:
        return BETA.cdf((self.high - x) / self._width, *self._shapes[::-1])

    def _logcdf(self, x: Floats) -> Floats:
        logs = BETA.logcdf((x - self.low) / self._width, *self._shapes)
        return mended(logs, logs > -0.01, lambda: np.log1p(-self._sf(x)))

    def _logsf(self, x: Floats) -> Floats:
        logs = BETA.logcdf((self.high - x) / self._width, *self._shapes[::-1])
        return mended(logs, logs > -0.01, lambda: np.log1p(-self._cdf(x)))

    def _ppf(self, q: Floats) -> Floats:
        return self._quantile_from(q > 0.5, q)

    def _isf(self, q: Floats) -> Floats:
        return self._quantile_from(q < 0.5, q)

    def _quantile_from(self, top: Bools, q: Floats) -> Floats:
        a, b = self._shapes
        tail = np.minimum(q, 1 - q)
        if self._batch or np.size(q) < 1024:
            share = beta_ppf(tail, np.where(top, b, a), np.where(top, a, b))
        else:  # Points with the same shapes share their work.
            share = np.empty(tail.shape)
            share[top], share[~top] = beta_ppf(tail[top], b, a), beta_ppf(tail[~top], a, b)
        return np.where(top, self.high - self._width * share, self.low + self._width * share)

    def _mean(self) -> Reals:
        low, mode, high = self._parameters
        return mode + ((low - mode) + (high - mode)) / 6

    def _std(self) -> Reals:
        return self._width * Beta(*self._shapes).std()

    def _skewness(self) -> Reals:
        return Beta(*self._shapes).skewness()

    def _kurtosis(self) -> Reals:
        return Beta(*self._shapes).kurtosis()
