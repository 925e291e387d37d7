"""The moments of a law. Each has a hook, which runs with NumPy's warnings off."""

from collections.abc import Callable
from typing import Self

import numpy as np

from variates.distributions.functions import Functions
from variates.numerics.arrays import Reals


class Moments(Functions):
    """The part of `Distribution` that gives moments.

    A moment that diverges is `inf`, and one that is undefined is `nan`.
    """

    def mean(self) -> Reals:
        """The expected value."""
        return self._moment(type(self)._mean)

    def var(self) -> Reals:
        """The variance."""
        return self._moment(type(self)._var)

    def std(self) -> Reals:
        """The standard deviation."""
        return self._moment(type(self)._std)

    def median(self) -> Reals:
        """`ppf(0.5)`."""
        return self.ppf(0.5)

    def skewness(self) -> Reals:
        """The third standardised moment."""
        return self._moment(type(self)._skewness)

    def kurtosis(self) -> Reals:
        """The excess kurtosis: the fourth standardised moment, less the normal's 3."""
        return self._moment(type(self)._kurtosis)

    def _moment(self, hook: Callable[[Self], Reals]) -> Reals:
        """The hook comes from the class, since a user's law may keep a number as `_mean`."""
        with np.errstate(all="ignore"):
            return self._shaped(np.asarray(hook(self), np.float64))

    def _mean(self) -> Reals:
        raise NotImplementedError

    def _var(self) -> Reals:
        raise NotImplementedError

    def _std(self) -> Reals:
        return np.sqrt(self.var())

    def _skewness(self) -> Reals:
        raise NotImplementedError

    def _kurtosis(self) -> Reals:
        raise NotImplementedError
