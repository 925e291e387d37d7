"""A user's function of a random variable, with its inverse and its slope found numerically."""

import math
from collections.abc import Callable

import numpy as np

from variates.basics.array_types import Array, Bools, Floats, Ints
from variates.basics.cached import cached
from variates.distributions.composite.transform.survey import Survey
from variates.distributions.core.distribution import Distribution
from variates.inputs.functions import UserFunction
from variates.numerics.quadrature.differences import slope
from variates.numerics.roots.bisection import first_float

Function = Callable[..., object]

# Each secant is trusted to within this share of its bracket.
_SECANT_DOUBTS = (2.0**-3, 2.0**-7, 2.0**-13, 2.0**-22)


class UserMap:
    """`f` on the values of `base`. Where it has no value, such as `math.log(0)`, it gives NaN."""

    def __init__(
        self, base: Distribution, f: Function, inverse: Function | None, vectorized: bool | None
    ) -> None:
        self._base, self._given = base, (f, inverse, vectorized)
        self._f = UserFunction("f", f, True if isinstance(f, np.ufunc) else vectorized)
        self._inverse = None if inverse is None else UserFunction("inverse", inverse, vectorized)

    def __call__(self, x: Array) -> Floats:
        return _leniently(self._f, x) + 0.0

    @cached
    def survey(self) -> Survey:
        """The function at points all through the base, checked to be monotone."""
        survey = Survey(self._base, self)
        if self._inverse is not None:
            survey.require_inverse(self.inverse)
        return survey

    @property
    def rising(self) -> bool:
        """Whether the function rises."""
        return self.survey.rising

    def inverse(self, y: Floats) -> Floats:
        """The x at which the function passes each y."""
        if self._inverse is not None:
            return _leniently(self._inverse, y)
        sign = 1.0 if self.rising else -1.0
        points, heights, wanted = self.survey.x, sign * self.survey.y, sign * y

        def passed(heights: Floats, wanted: Floats) -> Bools:
            return heights > wanted if self.rising else heights >= wanted

        def reached(x: Floats, which: Ints) -> Bools:
            return passed(sign * self(x), wanted[which])

        at = heights.searchsorted(wanted, "right" if self.rising else "left")
        at = at.clip(1, len(points) - 1)
        left, right, low, high = points[at - 1], points[at], heights[at - 1], heights[at]
        for doubt in _SECANT_DOUBTS:
            share, start, width = (wanted - low) / (high - low), left, right - left
            for offset in -doubt, doubt:
                x = np.fmin(np.fmax(start + (share + offset) * width, left), right)
                past = passed(height := sign * self(x), wanted)
                left, low = np.where(past, left, x), np.where(past, low, height)
                right, high = np.where(past, x, right), np.where(past, height, high)
        x, (first, last) = first_float(reached, left, right), self._base._ends
        return np.where(wanted < heights[0], first, np.where(wanted > heights[-1], last, x))

    def log_slope(self, x: Floats, y: Floats) -> Floats:
        """log |f'(x)|, or inf where the function jumps over y."""
        points = self.survey.x
        edges, slopes = points[[0, -1]], np.empty(len(x))
        x = x.clip(*edges)
        reach = np.maximum(np.abs(x - self._base._middle), self._base._bulk_width) / 8
        for sign, side in (1, y >= 0), (-1, y < 0):  # `slope` judges rounding by positive values.
            scales = reach[side], reach[side]
            slopes[side] = slope(lambda x, sign=sign: sign * self(x), x[side], scales, edges, 0.0)  # type: ignore[misc]
        miss = np.abs(self(x) - y) - 2.0**-30 * (np.abs(y) + self.survey.spread)
        step = np.abs(self(np.nextafter(x, edges[1])) - self(x))
        jumped = (miss > 2**10 * step) & (x > edges[0]) & (x < edges[1])
        return np.where(jumped, np.inf, np.log(slopes))

    def text(self) -> str:
        """The expression."""
        f, inverse, vectorized = self._given
        options = "" if inverse is None else f", inverse={_name_of(inverse)}"
        options += "" if vectorized is None else f", vectorized={vectorized}"
        return f"{self._base._as_operand()}.transform({_name_of(f)}{options})"


def _name_of(function: Function) -> str:
    name = getattr(function, "__name__", None) or repr(function)
    return f"np.{name}" if getattr(np, name, None) is function else name


def _leniently(function: UserFunction, x: Array) -> Floats:
    """The values, with NaN where Python refuses what NumPy would give as NaN or inf."""

    def at(point: float) -> object:
        try:
            value = function.function(point)
            return float(value) if isinstance(value, int) else value
        except (ArithmeticError, ValueError):
            return math.nan

    def real(point: float) -> object:
        return math.nan if isinstance(value := at(point), complex) else value

    try:
        return function(x)
    except (ArithmeticError, ValueError, TypeError):
        values = UserFunction(function.name, real, vectorized=False)(x)
        if np.isnan(values).all() and len(x) > 2**8:  # The function's own error says more.
            raise
        return values
