"""The first interface: what a distribution defines. `Distribution` does the rest."""

from collections.abc import Callable, Iterable, Mapping
from typing import Any, ClassVar, TypeAlias

import numpy as np

from variates.basics.array_types import DType, Floats, Reals, Shape
from variates.basics.cached import cached
from variates.distributions.core.gateway import operations
from variates.numerics.moments.continuous import Summary
from variates.numerics.special.logs import log_of_tail
from variates.samplers.core.sampler import Sampler

# Each name has a function from the distribution to its sampler. That function is cheap, leaving
# tables for first use, and raises `UnavailableError` where the method does not work.
MethodTable: TypeAlias = Mapping[str, Callable[[Any], Sampler]]


class Definition:
    """The hooks of a family or a composite. They run with NumPy's warnings off.

    A function's hook gets finite points in the support (for the tails, short of its upper end),
    whole ones if the values are, or probabilities strictly between 0 and 1. They come as a 1-d
    float64 array. Only `_support`, one function and `_METHODS` are needed: the kinds work out the
    rest numerically. A named family defines them all, for speed and for accuracy in the tails.
    """

    _METHODS: ClassVar[MethodTable] = {}
    _PLAIN_NAME: ClassVar[str] = ""  # For messages, where the class is not public.
    # Whether the hooks also take a bare `numpy.float64`, and arrays shaped like the parameters.
    _broadcasts: ClassVar[bool] = False
    _batch: Shape = ()  # The shape of the parameters.

    # Functions

    def _support(self) -> tuple[Reals, Reals]:
        raise TypeError(f"{type(self).__name__} must define support()")

    def _pdf(self, x: Floats, /) -> Floats:
        raise NotImplementedError

    def _logpdf(self, x: Floats, /) -> Floats:
        return np.log(self._pdf(x))

    def _pmf(self, x: Floats, /) -> Floats:
        raise NotImplementedError

    def _logpmf(self, x: Floats, /) -> Floats:
        return np.log(self._pmf(x))

    def _cdf(self, x: Floats, /) -> Floats:
        raise TypeError(f"{type(self).__name__} must define its cdf, pmf or pdf")

    def _sf(self, x: Floats, /) -> Floats:
        return 1 - self._cdf(x)

    def _logcdf(self, x: Floats, /) -> Floats:
        return log_of_tail(self._cdf(x), self._sf(x))

    def _logsf(self, x: Floats, /) -> Floats:
        return log_of_tail(self._sf(x), self._cdf(x))

    def _ppf(self, q: Floats, /) -> Floats:
        raise NotImplementedError

    def _isf(self, q: Floats, /) -> Floats:
        raise NotImplementedError

    # Moments: one by one, or all together as `_summary`

    @cached
    def _summary(self) -> Summary:
        raise NotImplementedError

    def _mean(self) -> Reals:
        return self._summary.mean

    def _var(self) -> Reals:
        return self._summary.var

    def _std(self) -> Reals:
        return self._summary.std

    def _skewness(self) -> Reals:
        return self._summary.skewness

    def _kurtosis(self) -> Reals:
        return self._summary.kurtosis

    # Sampling

    @property
    def _dtype(self) -> DType:
        """The type of the variates."""
        return np.float64

    def _method_table(self) -> MethodTable:
        return self._METHODS

    def _preferred_methods(self) -> Iterable[str]:
        """`"auto"` is the first of these that works."""
        return self._method_table()

    def _require_samplable(self) -> None:
        """Raise `OverflowError` if the variates might not fit their type."""

    # Closed forms: None means that there is none

    def _affine(self, times: float, over: float, plus: float) -> "operations.Distribution | None":
        """The distribution of X·times/over + plus. `times` is not 0, and `over` is positive."""
        return None

    def _plus(self, other: "operations.Distribution") -> "operations.Distribution | None":
        """The sum with an independent `other`. Both orders are tried."""
        return None

    def _iid_sum(self, count: int) -> "operations.Distribution | None":
        """The sum of `count` independent draws, at least 2."""
        return None

    def _sum_key(self) -> object:
        """A key shared by the distributions that `_plus` combines, to find them in a long sum."""
        return self

    def _summary_within(self, low: float, high: float) -> Summary | None:
        """The moments given [low, high], which has some probability."""
        return None

    def _for_interval(self, low: float, high: float) -> "operations.Distribution | None":
        """A distribution that is the same given [low, high], and more accurate there."""
        return None
