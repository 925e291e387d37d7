"""The functions of a law, and the handling of their arguments.

A public function such as `cdf` converts its argument and deals with NaN and with points outside
the support. What is left goes to a hook such as `_cdf`, which is all that a law defines. A hook
gets a 1-d float64 array of finite points in the support (for the tails, short of its upper end)
or of probabilities strictly between 0 and 1, and runs with NumPy's warnings off.
"""

import math
from collections.abc import Callable
from typing import Any, ClassVar, TypeAlias

import numpy as np

from variates.distributions.parameters import refuse_unless
from variates.distributions.typevars import Numbers, of_points, of_probabilities
from variates.numerics.arguments import real_array
from variates.numerics.arrays import Floats, Ints, Reals, Shape
from variates.numerics.cached import cached
from variates.numerics.floats import LARGEST
from variates.numerics.logs import log_of_tail
from variates.numerics.roots import first_float

Hook: TypeAlias = Callable[[Reals], Reals]

# What each function is below the support, and above it.
OUTSIDE = {
    "cdf": (0.0, 1.0),
    "sf": (1.0, 0.0),
    "logcdf": (-math.inf, 0.0),
    "logsf": (0.0, -math.inf),
    "pdf": (0.0, 0.0),
    "pmf": (0.0, 0.0),
    "logpdf": (-math.inf, -math.inf),
    "logpmf": (-math.inf, -math.inf),
}

_BLOCK = 2**15  # Points a hook gets at once, so that its temporaries stay in cache.


class Functions:
    """The part of `Distribution` that evaluates tails and quantiles."""

    # Whether the hooks also take a bare `numpy.float64`, and arrays shaped like the parameters.
    _broadcasts: ClassVar[bool] = False
    _batch: Shape = ()  # The shape of the parameters.

    def support(self) -> tuple[Any, Any]:
        """The lowest and the highest value, either of which may be infinite."""
        low, high = self._support()
        return self._shaped(low), self._shaped(high)

    @of_points
    def cdf(self, x: Numbers) -> Reals:
        r"""The cumulative distribution function $F(x) = P(X \le x)$."""
        return self._evaluate("cdf", self._cdf, x)

    @of_points
    def sf(self, x: Numbers) -> Reals:
        """The survival function $P(X > x)$, accurate where $1 - F(x)$ would round to 0."""
        return self._evaluate("sf", self._sf, x)

    @of_points
    def logcdf(self, x: Numbers) -> Reals:
        """The logarithm of `cdf`, finite where that underflows."""
        return self._evaluate("logcdf", self._logcdf, x)

    @of_points
    def logsf(self, x: Numbers) -> Reals:
        """The logarithm of `sf`, finite where that underflows."""
        return self._evaluate("logsf", self._logsf, x)

    @of_probabilities
    def ppf(self, q: Numbers) -> Reals:
        r"""The quantile: the smallest $x$ with $F(x) \ge q$, as a float.

        `ppf(0)` and `ppf(1)` are the ends of the support. A `q` outside [0, 1] raises `ValueError`.
        """
        return self._quantile("ppf", self._ppf, q)

    @of_probabilities
    def isf(self, q: Numbers) -> Reals:
        r"""The upper quantile: the smallest $x$ with $P(X > x) \le q$, accurate for tiny `q`."""
        return self._quantile("isf", self._isf, q)

    def _support(self) -> tuple[Reals, Reals]:
        raise TypeError(f"{type(self).__name__} must define support()")

    def _cdf(self, x: Reals) -> Reals:
        raise TypeError(f"{type(self).__name__} must define its cdf, pmf or pdf")

    def _sf(self, x: Reals) -> Reals:
        return 1 - self._cdf(x)

    def _logcdf(self, x: Reals) -> Reals:
        return log_of_tail(self._cdf(x), self._sf(x))

    def _logsf(self, x: Reals) -> Reals:
        return log_of_tail(self._sf(x), self._cdf(x))

    def _ppf(self, q: Reals) -> Reals:
        return self._search(lambda x, which: self.cdf(x) >= q[which], len(q))

    def _isf(self, q: Reals) -> Reals:
        return self._search(lambda x, which: self.sf(x) <= q[which], len(q))

    def _search(self, reached: Callable[[Floats, Ints], Any], count: int) -> Floats:
        low, high = self._ends
        return first_float(reached, np.full(count, low), np.full(count, high))

    @cached
    def _ends(self) -> tuple[Reals, Reals]:
        """The support, as floats."""
        low, high = self.support()
        if self._batch:
            return low.astype(np.float64), high.astype(np.float64)
        if not float(low) <= float(high):
            raise ValueError(f"support() must give (low, high) in order, got {(low, high)}")
        return float(low), float(high)

    def _shaped(self, value: Reals) -> Reals:
        """A Python number, or an array of the parameters' shape."""
        if self._batch:
            return np.array(np.broadcast_to(value, self._batch))
        return value.item() if isinstance(value, np.ndarray | np.generic) else value

    def _evaluate(self, name: str, hook: Hook, x: Any) -> Reals:
        below, above = OUTSIDE[name]
        low, high = self._ends
        closed = below == above  # A density has its own value at the upper end; a tail does not.
        if type(x) is not float:
            x = real_array("x", x)
        if not self._batch and (type(x) is float or x.ndim == 0):
            x = float(x)
            if low <= x and (x < high or (closed and x == high)) and math.isfinite(x):
                return self._at_point(hook, x)
            return x if math.isnan(x) else above if x >= high else below

        def evaluate(x: Floats) -> Floats:
            inside = (x >= np.maximum(low, -LARGEST)) & (
                x <= np.minimum(high, LARGEST) if closed else x < high
            )
            if inside.all():
                return self._on_all(hook, x)
            rest = np.where(np.isnan(x), np.nan, np.where(x >= high, above, below))
            return self._on_some(hook, x, inside, rest, np.clip(0.0, low, high))

        return self._in_blocks("x", evaluate, x)

    def _quantile(self, name: str, hook: Hook, q: Any) -> Reals:
        low, high = self._ends
        at_zero, at_one = (low, high) if name == "ppf" else (high, low)
        if not self._batch and type(q) is float and 0 < q < 1:
            return min(max(self._at_point(hook, q), low), high)
        q = real_array("q", q)
        all_inside = q.size == 0 or (q.min() > 0 and q.max() < 1)
        if not all_inside:
            refuse_unless(~((q < 0) | (q > 1)), "q must be a probability from 0 to 1", q)

        def evaluate(q: Floats) -> Floats:
            if all_inside:
                x = self._on_all(hook, q)
            else:
                rest = np.where(q == 0, at_zero, np.where(q == 1, at_one, np.nan))
                x = self._on_some(hook, q, (q > 0) & (q < 1), rest, 0.5)
            clipped: Floats = np.clip(x, low, high)
            return clipped

        result = self._in_blocks("q", evaluate, q)
        return result if result.ndim else float(result)

    def _at_point(self, hook: Hook, x: float) -> float:
        with np.errstate(all="ignore"):
            return float(hook(np.float64(x)) if self._broadcasts else hook(np.array([x]))[0]) + 0.0

    def _in_blocks(self, name: str, evaluate: Callable[[Floats], Floats], x: Reals) -> Floats:
        with np.errstate(all="ignore"):
            if self._batch:
                try:
                    shape = np.broadcast_shapes(np.shape(x), self._batch)
                except ValueError:
                    raise ValueError(
                        f"{name} must broadcast with the parameters' shape {self._batch}, "
                        f"got shape {np.shape(x)}"
                    ) from None
                return evaluate(np.broadcast_to(x, shape))
            flat, out = x.reshape(-1), np.empty(x.size)
            for start in range(0, x.size, _BLOCK):
                out[start : start + _BLOCK] = evaluate(flat[start : start + _BLOCK])
            return out.reshape(x.shape)

    def _on_all(self, hook: Hook, x: Floats) -> Floats:
        values: Floats = np.array(np.broadcast_to(hook(x), x.shape)) if self._batch else hook(x)
        return values

    def _on_some(self, hook: Hook, x: Floats, inside: Reals, rest: Floats, filler: Reals) -> Floats:
        if self._batch:
            return np.where(inside, hook(np.where(inside, x, filler)), rest)
        if inside.any():
            rest[inside] = hook(x[inside])
        return rest
