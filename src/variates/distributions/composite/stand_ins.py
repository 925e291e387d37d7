"""What takes the place of a user's law in a convolution."""

import math
from typing import Any

import numpy as np

from variates.distributions.composite.parts import is_discrete
from variates.distributions.composite.table_law import TableLaw, orders_of
from variates.distributions.continuous.base import ContinuousDistribution
from variates.distributions.structure import Grade
from variates.numerics.arrays import Bools, Floats, Reals
from variates.numerics.rough_points import rough_points

_TAIL_LEVELS = np.concatenate((0.9 * 2.0 ** -np.arange(40, 7, -1), np.arange(1, 64) / 127))


def stand_in(law: Any) -> Any:
    """The same law, with its breakpoints known and a density that is quick to evaluate."""
    if is_discrete(law) or isinstance(law, TableLaw) or law._density_grade is Grade.LOGS:
        return law
    return Smoothed(Surveyed(law)) if law._density_grade is Grade.DIFFERENCES else Formula(law)


class Surveyed(ContinuousDistribution[Any]):
    """A law's tails, together with the jumps and kinks of its density that it did not declare."""

    def __init__(self, law: Any) -> None:
        cuts = np.concatenate((law.ppf(_TAIL_LEVELS), law.isf(_TAIL_LEVELS)))
        known = np.union1d(law._inner_points, [end for end in law._ends if math.isfinite(end)])
        function, noise = (law.pdf, 0.0) if law._density_grade else (law.cdf, 2.0**-53)
        found = rough_points(function, cuts[np.abs(cuts) < 1e299], known, noise)
        self._law, self._points = law, np.union1d(law._inner_points, found)
        for name in "_middle", "_breadth", "_landmarks", "_log_floor":
            self.__dict__[name] = getattr(law, name)
        self.__dict__["_tail_noise"] = (math.exp(law._log_floor) / 50,) * 2

    def _support(self) -> tuple[Reals, Reals]:
        low, high = self._law._ends
        return low, high

    def _breakpoints(self) -> Floats:
        return self._points

    def _cdf(self, x: Reals) -> Reals:
        return self._law.cdf(x)

    def _sf(self, x: Reals) -> Reals:
        return self._law.sf(x)

    def _function(self, name: str, x: Reals) -> Reals:
        if name in ("logcdf", "logsf"):  # The law's own may work hard for logs below the floor.
            return np.log(self._law._function(name.removeprefix("log"), x))
        return self._law._function(name, x)


class Formula(Surveyed):
    """The same, with the law's own density."""

    def _logpdf(self, x: Reals) -> Reals:
        return self._law.logpdf(x)


class Smoothed(TableLaw):
    """A table of a law whose density takes many calls of its cdf."""

    _DIFFERENCED = True

    def __init__(self, law: Surveyed) -> None:
        self._span, self._singular = law._ends, orders_of(law)

        def functions(x: Floats, upper: Bools) -> Floats:
            tails = np.where(upper, law._function("logsf", x), law._function("logcdf", x))
            return np.stack((law.logpdf(x), tails))

        self._tabulate(functions, law._middle, law._breadth, law._log_floor)
