"""What takes the place of a user's distribution in a convolution."""

import math
from typing import Any

import numpy as np

from variates.basics.array_types import Bools, Floats, Reals
from variates.distributions.composite.operands import is_discrete
from variates.distributions.composite.sums.log_tabulated import LogTabulated, orders_of
from variates.distributions.core.part import DensityAccuracy
from variates.distributions.kinds.continuous import ContinuousDistribution
from variates.numerics.quadrature.singularities import rough_points

_TAIL_LEVELS = np.concatenate((0.9 * 2.0 ** -np.arange(40, 7, -1), np.arange(1, 64) / 127))


def surrogate(distribution: Any) -> Any:
    """The same distribution, with its breakpoints known and a density that is quick to evaluate."""
    if (
        is_discrete(distribution)
        or isinstance(distribution, LogTabulated)
        or distribution._density_accuracy is DensityAccuracy.LOGS
    ):
        return distribution
    return (
        Smoothed(Surveyed(distribution))
        if distribution._density_accuracy is DensityAccuracy.DIFFERENCES
        else Formula(distribution)
    )


class Surveyed(ContinuousDistribution):
    """A distribution's tails, together with the jumps and kinks of its density that it did not declare."""

    def __init__(self, distribution: Any) -> None:
        cuts = np.concatenate((distribution.ppf(_TAIL_LEVELS), distribution.isf(_TAIL_LEVELS)))
        known = np.union1d(
            distribution._inner_points, [end for end in distribution._ends if math.isfinite(end)]
        )
        function, noise = (
            (distribution.pdf, 0.0)
            if distribution._density_accuracy
            else (distribution.cdf, 2.0**-53)
        )
        found = rough_points(function, cuts[np.abs(cuts) < 1e299], known, noise)
        self._distribution, self._points = (
            distribution,
            np.union1d(distribution._inner_points, found),
        )
        for name in "_middle", "_bulk_width", "_peak_hints", "_log_noise_floor":
            self.__dict__[name] = getattr(distribution, name)
        self.__dict__["_tail_noise"] = (math.exp(distribution._log_noise_floor) / 50,) * 2

    def _support(self) -> tuple[Reals, Reals]:
        low, high = self._distribution._ends
        return low, high

    def _breakpoints(self) -> Floats:
        return self._points

    def _cdf(self, x: Floats) -> Floats:
        return self._distribution.cdf(x)

    def _sf(self, x: Floats) -> Floats:
        return self._distribution.sf(x)

    def _function(self, name: str, x: Reals) -> Reals:
        if name in (
            "logcdf",
            "logsf",
        ):  # The distribution's own may work hard for logs below the floor.
            return np.log(self._distribution._function(name.removeprefix("log"), x))
        return self._distribution._function(name, x)


class Formula(Surveyed):
    """The same, with the distribution's own density."""

    def _logpdf(self, x: Floats) -> Floats:
        return self._distribution.logpdf(x)


class Smoothed(LogTabulated):
    """A table of a distribution whose density takes many calls of its cdf."""

    _DIFFERENCED = True

    def __init__(self, distribution: Surveyed) -> None:
        self._span, self._singular = distribution._ends, orders_of(distribution)

        def functions(x: Floats, upper: Bools) -> Floats:
            tails = np.where(
                upper, distribution._function("logsf", x), distribution._function("logcdf", x)
            )
            return np.stack((distribution.logpdf(x), tails))

        self._tabulate(
            functions, distribution._middle, distribution._bulk_width, distribution._log_noise_floor
        )
