"""What takes the place of a user's distribution in a convolution."""

import math
from functools import partial

import numpy as np

from variates.basics.array_types import Bools, Floats, Ints, Reals
from variates.distributions.composite.operands import is_discrete
from variates.distributions.composite.sums.log_tabulated import LogTabulated, orders_of
from variates.distributions.core.distribution import Distribution
from variates.distributions.core.part import DensityAccuracy
from variates.distributions.kinds.continuous import ContinuousDistribution
from variates.numerics.quadrature.singularities import rough_points

_TAIL_LEVELS = np.concatenate((0.9 * 2.0 ** -np.arange(40, 7, -1), np.arange(1, 64) / 127))


def surrogate(part: Distribution) -> Distribution:
    """The same distribution, with its breakpoints known and a density that is quick to evaluate."""
    if (
        is_discrete(part)
        or isinstance(part, LogTabulated)
        or part._density_accuracy is DensityAccuracy.LOGS
    ):
        return part
    return (
        Smoothed(Surveyed(part))
        if part._density_accuracy is DensityAccuracy.DIFFERENCES
        else Formula(part)
    )


class Surveyed(ContinuousDistribution):
    """A term's tails, with the jumps and kinks of its density that it did not declare."""

    def __init__(self, part: Distribution) -> None:
        cuts = np.concatenate((part.ppf(_TAIL_LEVELS), part.isf(_TAIL_LEVELS)))
        known = np.union1d(part._breakpoints(), [end for end in part._ends if math.isfinite(end)])
        name, noise = ("pdf", 0.0) if part._density_accuracy else ("cdf", 2.0**-53)
        function = partial(part._function, name)
        found = rough_points(function, cuts[np.abs(cuts) < 1e299], known, noise)
        self._distribution, self._points = (part, np.union1d(part._breakpoints(), found))
        for name in "_middle", "_bulk_width", "_peak_hints", "_log_noise_floor":
            self.__dict__[name] = getattr(part, name)
        self.__dict__["_tail_noise"] = (math.exp(part._log_noise_floor) / 50,) * 2

    def _support(self) -> tuple[Reals, Reals]:
        low, high = self._distribution._ends
        return low, high

    def _breakpoints(self) -> Floats:
        return self._points

    def _cdf(self, x: Floats) -> Floats:
        return self._distribution._function("cdf", x)

    def _sf(self, x: Floats) -> Floats:
        return self._distribution._function("sf", x)

    def _function(self, name: str, x: Floats | Ints) -> Floats:
        if name in ("logcdf", "logsf"):  # Its own may work hard for logs below the floor.
            return np.log(self._distribution._function(name.removeprefix("log"), x))
        return self._distribution._function(name, x)


class Formula(Surveyed):
    """The same, with the distribution's own density."""

    def _logpdf(self, x: Floats) -> Floats:
        return self._distribution._function("logpdf", x)


class Smoothed(LogTabulated):
    """A table of a distribution whose density takes many calls of its cdf."""

    _DIFFERENCED = True

    def __init__(self, part: Surveyed) -> None:
        self._span, self._singular = part._ends, orders_of(part)

        def functions(x: Floats, upper: Bools) -> Floats:
            tails = np.where(upper, part._function("logsf", x), part._function("logcdf", x))
            return np.stack((part.logpdf(x), tails))

        self._tabulate(functions, part._middle, part._bulk_width, part._log_noise_floor)
