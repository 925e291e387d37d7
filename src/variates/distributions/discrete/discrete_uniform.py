"""The discrete uniform family."""

import math
from collections.abc import Iterable
from typing import ClassVar, Literal, overload

import numpy as np

from variates.basics.array_types import Floats, Ints, Reals
from variates.basics.cached import cached
from variates.distributions.core.definition import MethodTable
from variates.distributions.core.evaluation import OUTSIDE, Hook
from variates.distributions.core.typevars import Number, Numbers, Real, Whole
from variates.distributions.families.base import ClosedForm, family
from variates.distributions.families.counts import DiscreteFamily
from variates.inputs.numbers import numeric_array
from variates.inputs.parameters import refuse_unless, whole
from variates.samplers.continuous.closed_forms import (
    discrete_uniform_inversion,
    discrete_uniform_quick,
)
from variates.samplers.core.limits import affordable, largest, require
from variates.samplers.discrete.integers import bit_rejection, discrete_uniform_sequential
from variates.samplers.drivers.transform import Transform

_Method = Literal["inversion", "sequential", "rejection"]

_EXACT = 2**52  # Within this of 0, sums and differences of whole floats are exact.


@family
class DiscreteUniform(DiscreteFamily[_Method, Whole, Real]):
    r"""Each whole number from `low` to `high`, both included, equally likely: a random integer.

    $$P(X = k) = \frac{1}{n}, \qquad n = \text{high} - \text{low} + 1$$

    Its support is those $n$ numbers, its mean $(\text{low} + \text{high})/2$ and its variance
    $(n^2 - 1)/12$.

    | Method | How it works | Valid | Uniforms |
    |---|---|---|---|
    | `inversion` | The inverse transform $\text{low} + \lfloor nU \rfloor$ | $n \le 2^{52}$ | 1 |
    | `sequential` | Steps up from `low` until the cdf passes $U$ | $n \le 2 \times 10^6$ | 1 |
    | `rejection` | Takes as many bits as $n - 1$ has, and tries again if they exceed it | always | 1 for each 16 bits an attempt; under 2 attempts |

    A source with $m$ possible uniforms biases `inversion` by up to $n/m$, so `"auto"` is
    `rejection` for $n > 2^{32}$. That has no bias if a uniform's leading 16 bits have none.

    Args:
        low: The lowest value, within int64.
        high: The highest value, within int64.

    Examples:
        >>> die = vt.DiscreteUniform(1, 6)
        >>> die.cdf([0.5, 3, 6])
        array([0. , 0.5, 1. ])
    """  # noqa: E501

    low: Whole
    high: Whole

    _METHODS: ClassVar[MethodTable] = {
        "inversion": lambda d: d._inversion(),
        "sequential": lambda d: Transform(
            discrete_uniform_sequential,
            d._parameters,
            dtype=np.int64,
            steps=affordable(d._count / 2, "steps"),
        ),
        "rejection": lambda d: bit_rejection(d.low, d.high),
    }

    @overload
    def __init__(self: "DiscreteUniform[int, float]", low: Number, high: Number) -> None: ...
    @overload
    def __init__(self: "DiscreteUniform[Ints, Floats]", low: Numbers, high: Numbers) -> None: ...
    def __init__(self, low: Numbers, high: Numbers) -> None:
        self._store(low=whole("low", low), high=whole("high", high))
        low, high = self._support()
        refuse_unless(low <= high, "low must be at most high", low, high)

    def _inversion(self) -> Transform:
        require(largest(self._count) <= _EXACT, "one uniform cannot reach so many values")
        return Transform(
            discrete_uniform_quick,
            self._parameters,
            dtype=np.int64,
            retry=discrete_uniform_inversion,
        )

    def _preferred_methods(self) -> Iterable[str]:
        return ["inversion" if largest(self._count) <= 2**32 else "rejection"]

    def _support(self) -> tuple[Reals, Reals]:
        low, high = self._parameters
        return low, high

    @cached
    def _count(self) -> Reals:
        low, high = self._parameters
        if self._batch:  # The difference wraps in int64, to what it truly is in uint64.
            return np.asarray(high - low).view(np.uint64).astype(np.float64) + 1
        return float(high - low + 1)

    @cached
    def _fits_floats(self) -> bool:
        return bool(np.all((self.low > -_EXACT) & (self.high < _EXACT)))

    def _evaluate(self, name: str, hook: Hook, x: object) -> Reals:
        if self._fits_floats:
            return super()._evaluate(name, hook, x)
        points = numeric_array("x", x).astype(object)
        with np.errstate(all="ignore"):
            values = np.array(np.frompyfunc(_exactly, 4, 1)(name, points, *self._parameters), float)
        return values if values.ndim else float(values)

    def _pmf(self, k: Floats) -> Floats:
        return 1 / self._count + 0 * k

    def _cdf(self, k: Floats) -> Floats:
        return (k - self.low + 1) / self._count

    def _sf(self, k: Floats) -> Floats:
        return (self.high - k) / self._count

    def _logcdf(self, k: Floats) -> Floats:
        return self._once_each(super()._logcdf, k)

    def _logsf(self, k: Floats) -> Floats:
        return self._once_each(super()._logsf, k)

    def _ppf(self, q: Floats) -> Floats:
        nearest = np.rint(q * self._count)
        return _moved(self.low, nearest - (nearest / self._count >= q))

    def _isf(self, q: Floats) -> Floats:
        nearest = np.rint(q * self._count)
        return _moved(self.high, (nearest / self._count > q) - nearest)

    def _affine(self, times: float, over: float, plus: float) -> ClosedForm | None:
        if abs(times) != over or plus % 1:
            return None
        sign = 1 if times > 0 else -1
        ends = [sign * np.array(end, object) + int(plus) for end in self._parameters]
        return DiscreteUniform(*ends[::sign])

    def _mean(self) -> Reals:
        return np.add(self.low, self.high, dtype=object) / 2

    def _var(self) -> Reals:
        return (self._count - 1) * (self._count + 1) / 12

    def _skewness(self) -> Reals:
        return np.where(self._count > 1, 0.0, np.nan)

    def _kurtosis(self) -> Reals:
        return np.where(self._count > 1, -1.2 - np.divide(0.2, self._var()), np.nan)


def _moved(end: int | Ints, steps: Floats) -> Floats:
    """end + steps, without rounding the end first."""
    remainder = end % 2048
    return (end - remainder) + (remainder + steps)


def _exactly(name: str, x: float, low: int, high: int) -> float:
    """One of the functions in Python's integers, for values that floats cannot tell apart."""
    below, above = OUTSIDE[name]
    is_mass, count = below == above, high - low + 1
    if x != x:
        return math.nan
    if x < low or (is_mass and (x > high or x % 1)):
        return below
    if not is_mass and x >= high:
        return above
    up_to = math.floor(x) - low + 1
    share: int = 1 if is_mass else up_to if name.endswith("cdf") else count - up_to
    if not name.startswith("log"):
        return share / count
    return math.log(share / count) if 2 * share < count else math.log1p((share - count) / count)
