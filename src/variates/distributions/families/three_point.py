"""The base of the families that take a three-point estimate: lowest, likeliest and highest."""

from variates.basics.array_types import Reals
from variates.distributions.core.typevars import Name, Numbers, Real
from variates.distributions.families.base import ClosedForm
from variates.distributions.families.continuous import ContinuousFamily
from variates.inputs.parameters import finite, finite_width, refuse_unless


class ThreePointFamily(ContinuousFamily[Name, Real]):
    """A family whose fields are `low`, `mode` and `high`."""

    def _store_points(self, low: Numbers, mode: Numbers, high: Numbers) -> None:
        a, m, b = finite("low", low), finite("mode", mode), finite("high", high)
        self._store(low=a, mode=m, high=b)
        finite_width(a, b)
        refuse_unless((a <= m) & (m <= b), "low, mode and high must be in that order", a, m, b)

    def _support(self) -> tuple[Reals, Reals]:
        low, _, high = self._parameters
        return low, high

    @property
    def _width(self) -> Reals:
        low, high = self._support()
        return high - low

    def _affine(self, times: float, over: float, plus: float) -> ClosedForm:
        points = [point * times / over + plus for point in self._parameters]
        return self._family(*(points if times > 0 else reversed(points)))
