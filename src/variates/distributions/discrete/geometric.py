"""The geometric family."""

from typing import ClassVar, Literal, overload

import numpy as np

from variates.basics.array_types import Bools, Floats, Ints, Reals
from variates.distributions.core.definition import MethodTable
from variates.distributions.core.typevars import Number, Numbers, Real, Whole
from variates.distributions.families.base import family
from variates.distributions.families.counts import CountFamily
from variates.distributions.kinds.discrete import MANY_POINTS
from variates.inputs.numbers import whole_number
from variates.inputs.parameters import positive_probability
from variates.numerics.special.logs import log1mexp
from variates.samplers.continuous.closed_forms import geometric_inversion
from variates.samplers.discrete.count_search import geometric_search, geometric_sequential
from variates.samplers.discrete.counting import trials


@family
class Geometric(CountFamily[Literal["inversion", "sequential", "trials"], Whole, Real]):
    r"""The number of the trial that first succeeds, or with `start=0` the failures before it.

    $$P(X = k) = (1 - p)^{k - s}\, p$$

    Its support is $s, s + 1, \dots$, its mean $s + (1 - p)/p$ and its variance $(1 - p)/p^2$.

    | Method | How it works | Valid | Uniforms |
    |---|---|---|---|
    | `inversion` | The inverse transform $s + \lfloor \log(1 - U) / \log(1 - p) \rfloor$, by guide table for many draws | always | 1 |
    | `sequential` | Adds masses from $s$ up until they pass $U$ | $p > 10^{-6}$ | 1 |
    | `trials` | Draws uniforms until one is below $p$ | $p \ge 10^{-6}$ | $1/p$ on average |

    Sampling raises `OverflowError` for $p$ under about $5 \times 10^{-15}$, where a count could
    pass $2^{53}$.

    Args:
        p: The probability of success, above 0 and at most 1.
        start: The lowest value $s$: 1 to count trials, 0 to count failures.

    Examples:
        >>> vt.Geometric(0.2).pmf([1, 2, 3])
        array([0.2  , 0.16 , 0.128])
        >>> vt.Geometric(0.2, start=0).mean()
        4.0
    """  # noqa: E501

    p: Real
    start: int

    _METHODS: ClassVar[MethodTable] = {
        "inversion": lambda d: d._guided(geometric_inversion, geometric_search),
        "sequential": lambda d: d._sequential(geometric_sequential),
        "trials": lambda d: trials(d.p, d.start),
    }

    @overload
    def __init__(self: "Geometric[int, float]", p: Number, *, start: int = 1) -> None: ...
    @overload
    def __init__(self: "Geometric[Ints, Floats]", p: Numbers, *, start: int = 1) -> None: ...
    def __init__(self, p: Numbers, *, start: int = 1) -> None:
        self._store(p=positive_probability("p", p), start=whole_number("start", start, 0, 1))

    def _support(self) -> tuple[Reals, Reals]:
        return self.start, np.where(self.p < 1, np.inf, self.start)

    def _reach(self) -> Reals:
        return 47 / self.p

    def _lower_reach(self) -> float:
        return self.start

    def _mass_ratio(self, k: Floats) -> Floats:
        return np.full(len(k), 1 - self.p)

    def _guess(self, q: Floats, upper: bool) -> Floats:
        return self.start + (np.log(q) if upper else np.log1p(-q)) / np.log1p(-self.p)

    def _log_all_fail(self, count: Floats) -> Floats:
        return count * np.maximum(np.log1p(-self.p), -1e300)

    def _has_exact_powers(self) -> bool | Bools:
        """Whether 1 − p is exact, and far enough from 1 for 1 − (1 − p)^k to keep its digits."""
        return (1 - (1 - self.p) == self.p) & (self.p >= 2**-6)

    def _all_fail(self, count: Floats) -> Floats:
        if not self._batch and self._has_exact_powers():
            return np.power(1 - self.p, count)
        inexact = np.exp(self._log_all_fail(count))
        if not self._batch:
            return inexact
        return np.where(self._has_exact_powers(), np.power(1 - self.p, count), inexact)

    def _pmf(self, k: Floats) -> Floats:
        return self.p * self._all_fail(k - self.start)

    def _logpmf(self, k: Floats) -> Floats:
        return np.log(self.p) + self._log_all_fail(k - self.start)

    def _cdf(self, k: Floats) -> Floats:
        return self._once_each(self._at_most, k)

    def _at_most(self, k: Floats) -> Floats:
        count, exact = k - self.start + 1, self._has_exact_powers()
        if exact is True:
            return 1 - self._all_fail(count)
        inexact = np.where(count == 1, self.p, -np.expm1(self._log_all_fail(count)))
        return inexact if exact is False else np.where(exact, 1 - self._all_fail(count), inexact)

    def _sf(self, k: Floats) -> Floats:
        return self._once_each(lambda k: self._all_fail(k - self.start + 1), k)

    def _logcdf(self, k: Floats) -> Floats:
        return self._once_each(lambda k: log1mexp(self._logsf(k)), k)

    def _isf(self, q: Floats) -> Floats:
        if self._batch or np.size(q) < MANY_POINTS:
            return super()._isf(q)
        k = np.floor(self._guess(q, upper=True))
        if np.any(missed := (self._sf(k) > q) | (self._sf(k - 1) <= q)):
            k[missed] = super()._isf(q[missed])
        return k

    def _logsf(self, k: Floats) -> Floats:
        return self._log_all_fail(k - self.start + 1)

    def _mean(self) -> Reals:
        return (1 - self.p) / self.p + self.start

    def _var(self) -> Reals:
        return (1 - self.p) / self.p / self.p

    def _std(self) -> Reals:
        return np.sqrt(1 - self.p) / self.p

    def _skewness(self) -> Reals:
        return np.where(self.p < 1, (2 - self.p) / np.sqrt(1 - self.p), np.nan)

    def _kurtosis(self) -> Reals:
        return np.where(self.p < 1, 6 + np.square(self.p) / (1 - self.p), np.nan)
