"""What the families of extremes share: each is loc + scale·(e^(shape·Y) − 1)/shape.

The reduced variate Y is a standard Gumbel or a standard exponential. At shape 0 that is
loc + scale·Y, and nothing here loses digits on the way to that limit.
"""

from collections.abc import Callable

import numpy as np

from variates.basics.array_types import Floats
from variates.basics.cached import cached
from variates.distributions.core.evaluation import shaped
from variates.distributions.core.typevars import Name, Real
from variates.distributions.families.location_scale import LocationScaleFamily
from variates.numerics.special.elementary import exp, expm1, log1p
from variates.numerics.special.exact_sums import two_product, two_sum
from variates.numerics.special.logs import log_hazard_to_logcdf, log_ratio, mended, scaled_exp
from variates.samplers.drivers.transform import Transform

_LINEAR = 1e-17  # Below this, log(1 + t) and e^t − 1 round to t.


class ExtremeValueFamily(LocationScaleFamily[Name, Real]):
    """A family whose fields are `shape`, `loc` and `scale`."""

    @cached
    def _endpoint(self) -> tuple[Floats, Floats]:
        """loc − scale/shape, where Y is infinite, and what rounding it lost."""
        shape, loc, scale = self._floats
        with np.errstate(all="ignore"):
            reach = scale / shape
            product, lost = two_product(reach, shape)
            rough, error = two_sum(loc, -reach)
            end, error = two_sum(rough, error - ((scale - product) - lost) / shape)
        return np.where(np.isfinite(end), end, rough), np.where(np.isfinite(end), error, 0.0)

    @property
    def _highest(self) -> Floats:
        return np.where(self._floats[0] < 0, self._endpoint[0], np.inf)

    @property
    def _tail_index(self) -> Floats:
        """The order from which moments diverge."""
        shape = self._floats[0]
        return np.where(shape > 0, 1 / shape, np.inf)

    def _inversion_by(self, formula: Callable[..., float]) -> Transform:
        return Transform(
            formula,
            (*self._parameters, shaped(self._endpoint[0], self._batch)),
            settle=self._invert_with,
        )

    def _reduced(self, x: Floats) -> Floats:
        """The Y of each x."""
        shape, _, scale = self._floats
        z = self._standard(x)
        t = shape * z

        def from_endpoint() -> Floats:
            end, error = self._endpoint
            gap = np.where(x == end, 0.0, np.abs((x - end) - error))
            return log_ratio(gap, np.abs(scale / shape))

        logs = mended(log1p(t), t < -0.5, from_endpoint)
        logs = mended(logs, t == np.inf, lambda: np.log(np.abs(shape)) + self._log_distance(x))
        return np.where(np.abs(t) > _LINEAR, logs / shape, z)

    def _expanded(self, y: Floats) -> Floats:
        """The x of each Y."""
        shape, loc, scale = self._floats
        t = shape * y
        x = loc + scale * np.where(np.abs(t) > _LINEAR, expm1(t) / shape, y)

        def from_endpoint() -> Floats:
            end, error = self._endpoint
            return end + (error + np.sign(shape) * scaled_exp(scale, t - np.log(np.abs(shape))))

        return mended(x, (t < -1) | ((t > 1) & np.isinf(x)), from_endpoint)

    def _log_slope(self, y: Floats) -> Floats:
        """log(e^−Y·dY/dx)."""
        shape, _, scale = self._floats
        return np.where(shape == -1, 0.0, -(1 + shape) * y) - np.log(scale)


class MaximumFamily(LocationScaleFamily[Name, Real]):
    """A family that a rising function `_reduced` turns into the standard Gumbel."""

    def _reduced(self, x: Floats) -> Floats:
        return self._standard(x)

    def _expanded(self, y: Floats) -> Floats:
        loc, scale = self._floats[-2:]
        return loc + scale * y

    def _log_slope(self, y: Floats) -> Floats:
        return -y - np.log(self._floats[-1])

    def _logpdf(self, x: Floats) -> Floats:
        y = self._reduced(x)
        hazard = exp(-y)
        return np.where(hazard < np.inf, self._log_slope(y) - hazard, -np.inf)

    def _cdf(self, x: Floats) -> Floats:
        return exp(self._logcdf(x))

    def _sf(self, x: Floats) -> Floats:
        return -expm1(self._logcdf(x))

    def _logcdf(self, x: Floats) -> Floats:
        return -exp(-self._reduced(x))

    def _logsf(self, x: Floats) -> Floats:
        return log_hazard_to_logcdf(-self._reduced(x))

    def _ppf(self, q: Floats) -> Floats:
        return self._expanded(-np.log(-np.log(q)))

    def _isf(self, q: Floats) -> Floats:
        return self._expanded(-np.log(-np.log1p(-q)))
